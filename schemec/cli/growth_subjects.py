"""What a command line of `schemec growth` asks to have measured."""

import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from io import StringIO
from shlex import quote
from typing import Any

import click

from runtime.data.errors import Error, LimitError, note
from runtime.data.source import Source
from runtime.machine.instructions import Label
from runtime.text.files import source_from_text
from schemec.cli.inputs import argument_source, machine_from, program_from
from schemec.cli.options import inputs_from, refuse
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.machines.loaded_machines import is_scheme_code
from toolchain.linker.machines.machine_search import NoMachine, find_machine, find_machines
from toolchain.linker.running import Mover
from toolchain.linker.session import is_definition
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.measuring.growth.calls import drives_machine, likely_calls, mentions_n
from toolchain.measuring.growth.measuring import MACHINE, in_modes
from toolchain.measuring.growth.subjects import Expression, HandWritten, Subject
from toolchain.notations.listings import with_procedure_names
from toolchain.notations.recognition import is_register_code
from toolchain.syntax.programs import Program, read_forms, split_machine_name

Given = dict[str, Any]
"""The command's parameters."""

Measured = tuple[str, dict[str, Subject]]
"""A title for what is to be measured, and the subjects by name."""

_MOST_CHOICES = 5
_STEPS_OF_A_TRIAL = 10_000


def subjects_from(files: Sequence[str], expression: str | None, settings: Settings, given: Given) -> Measured:
    if not (files or expression or given["expressions"]):
        raise click.UsageError("there is nothing to measure: name a file, and then an expression in n")
    program = program_from(files, given["expressions"], fold_case=settings.fold_case)
    sources, call = _program_and_call(program, expression)
    if is_register_code(program.main_forms):
        machine = machine_from(program, _for_a_machine(settings))
        takes_n = call is None and given["register"] in machine.controller.all_registers
        refuse("machine", "it sets a machine beside a Scheme program, and this is register code")
        if takes_n or not is_scheme_code(machine.controller, machine.operations):
            return _machine_alone(machine, program, expression, settings, given)
        return _listing(machine, sources[len(files) or len(sources) :], call, settings, given)
    if program.machine_name is not None:
        refuse("machine", "FILE::NAME has chosen a machine already")
    beside = _machine_meant(program, settings, given)
    if call is None:
        if program.machine_name is not None and beside:
            return _machine_alone(beside, program, expression, settings, given)
        calls = likely_calls(program.forms)
        own = [] if beside else find_machines(program, _for_a_machine(settings))
        is_elsewhere = given["machine"] is not None and split_machine_name(given["machine"])[0] not in files
        if (own or beside) and len(calls) != 1 and not is_elsewhere:
            machine = beside or machine_from(program, _for_a_machine(settings))
            return _machine_alone(machine, program, expression, settings, given)
        call = _only_call(calls)
        beside = beside or _own_machine(own, program, settings, given)
    elif not beside and any(
        drives_machine(datum, program.forms) for datum, _ in read_forms(call, settings.fold_case, StringIO())
    ):
        hint = f"to measure the machine itself: schemec growth {program.machine_file}::NAME"
        note(sys.stderr, "a machine has its own stack, which is not counted", None, [hint])
    return _scheme(sources, call, beside, settings, given)


def _machine_meant(program: Program, settings: Settings, given: Given) -> FoundMachine | None:
    """The machine that --machine or FILE::NAME names, or the program's own if an option speaks of registers."""
    if given["machine"] is not None:
        other = program_from([given["machine"]], fold_case=settings.fold_case)
        try:
            return find_machine(other, _for_a_machine(settings), sys.stderr)
        except NoMachine:
            problem = f"--machine needs register code or a call of make-machine, and {given['machine']} has neither"
            raise click.UsageError(problem) from None
    has_options = given["inputs"] or given["register"] != "n"
    if program.machine_name is not None or (has_options and find_machines(program, _for_a_machine(settings))):
        return machine_from(program, _for_a_machine(settings))
    return None


def _own_machine(
    machines: Sequence[FoundMachine], program: Program, settings: Settings, given: Given
) -> FoundMachine | None:
    """The program's one machine, if it can be measured with no more said. Otherwise a note says how to ask for one."""
    if len(machines) == 1:
        trial = HandWritten(machines[0], "n", (), replace(_for_a_machine(settings), max_steps=_STEPS_OF_A_TRIAL))
        with suppress(Error), Mover() as mover:
            error = trial.run(given["numbers"][0], _quiet(), lambda machine: None, mover).error
            if error is None or isinstance(error, LimitError):
                return machines[0]
    if machines:
        hints = [f"to measure it too, add --machine {program.machine_file}::{each.name}" for each in machines]
        note(sys.stderr, "the program makes a machine, which is left out", None, hints)
    return None


def _scheme(
    sources: Sequence[Source], call: Source, machine: FoundMachine | None, settings: Settings, given: Given
) -> Measured:
    beside: dict[str, Subject] = {}
    if machine is None:
        refuse("inputs register", "only a machine has registers, and there is no --machine")
        if set(given["modes"]) == {"compiled"}:
            refuse("ops", "compiled code has no use for it, and there is no --machine")
    elif is_scheme_code(machine.controller, machine.operations):
        refuse("inputs register", "--machine is a listing, which takes n from the expression")
        mode = "compiled" if set(given["modes"]) == {"compiled"} else "mixed"
        listing = Expression((), call, replace(_for_a_machine(settings), mode=mode), machine)
        listing.title = "listing"
        beside[MACHINE] = listing
    else:
        beside[MACHINE] = _hand_written(machine, settings, given)
    if machine and settings.evaluator == "standard":  # the operations are the machine's
        settings = replace(settings, ops=())
    return _title_of(call), in_modes(sources, call, given["modes"], settings) | beside


def _listing(
    listing: FoundMachine, added: Sequence[Source], call: Source | None, settings: Settings, given: Given
) -> Measured:
    """A compiler's output, the Scheme that -e has `added`, and a call."""
    refuse("level compiler", "this is a listing, which has been compiled already")
    refuse("inputs register", "this is a listing, which takes n from the expression")
    if call is None:
        labels = [each for each in with_procedure_names(listing.controller.statements) if isinstance(each, Label)]
        call = _only_call([f"({each.procedure} n)" for each in labels if each.procedure])
    return _title_of(call), in_modes(added, call, given["modes"], settings, listing)


def _machine_alone(
    machine: FoundMachine, program: Program, expression: str | None, settings: Settings, given: Given
) -> Measured:
    reason = "this is a machine, not Scheme"
    if not is_register_code(program.main_forms):
        reason = "only the program's machine is measured, unless an expression in n follows the file"
    refuse("modes level compiler evaluator" + " expressions" * bool(program.added_forms), reason)
    if expression is not None:
        raise click.UsageError("a machine takes no expression: n goes in its register n, or in that of --register")
    title = " ".join(source.name for source in program.sources)
    if program.machine_name is not None or not is_register_code(program.main_forms):
        title = f"{program.machine_file}::{machine.name}"
    register = "" if given["register"] == "n" else f" with n in {given['register']}"
    return title + register, {MACHINE: _hand_written(machine, settings, given)}


def _hand_written(machine: FoundMachine, settings: Settings, given: Given) -> HandWritten:
    register = given["register"].lower() if settings.fold_case else given["register"]
    if register in inputs_from(given):
        raise click.UsageError(f"--set {register} does not apply: --n gives that register its values")
    with suppress(Error):  # this is for the warnings alone: the measuring will meet any error, and report it
        machine.load(_for_a_machine(settings), _quiet()._replace(stderr=sys.stderr), {})
    return HandWritten(machine, register, given["inputs"], _for_a_machine(settings))


def _for_a_machine(settings: Settings) -> Settings:
    return replace(settings, mode="compiled", level=0, compiler=None, evaluator="standard", controller=None)


def _quiet() -> Streams:
    return Streams(StringIO(), StringIO(), StringIO())


def _program_and_call(program: Program, expression: str | None) -> tuple[Sequence[Source], Source | None]:
    """The program's sources, and the expression that the user gave: EXPR, or else a last -e that mentions n."""
    if expression is not None:
        return program.sources, argument_source("EXPR", expression)
    if len(program.forms) > program.first_expression:
        datum, span = program.forms[-1]
        if mentions_n(datum) and not is_definition(datum):
            return program.sources[:-1], span.source
    return program.sources, None


def _only_call(calls: Sequence[str]) -> Source:
    if len(calls) == 1:
        return source_from_text("EXPR", calls[0])
    examples = " or ".join(quote(call) for call in calls[-_MOST_CHOICES:] or ["(factorial n)"])
    raise click.UsageError(f"say what to measure: after the file, give an expression in n, such as {examples}")


def _title_of(call: Source) -> str:
    return " ".join(call.text.split())
