"""The machine that some files and a `FILE::NAME` mean, whether it is in register code or is made by a Scheme program.

Every command that works on a machine starts from `find_machine`.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TextIO

from runtime.data.errors import Error, suggestions, warn
from runtime.data.source import Span
from runtime.data.values import Symbol, Value
from runtime.machine.instructions import Label
from runtime.machine.notation import head_of, located_parts, parts_of
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.settings import Settings
from toolchain.notations.controllers import read_controller
from toolchain.notations.recognition import (
    is_listed_code,
    is_register_code,
    is_scheme_definition,
    may_make_machines,
    scheme_beside,
)
from toolchain.syntax.programs import Program


def find_machines(program: Program, settings: Settings) -> list[FoundMachine]:
    """All the machines of a program's files, whatever `FILE::NAME` says. A Scheme program is rehearsed to find them."""
    return _search(program, settings)[0]


def find_machine(program: Program, settings: Settings, warnings: TextIO) -> FoundMachine:
    """The one machine that is meant, or an error that lists those to choose from. Its warnings are printed.

    Mistakes in its controller are not raised until it is loaded.
    """
    machines, failures = _search(program, settings)
    if program.machine_name is None and (machine := _joined(machines, program, settings)):
        message = f"these {len(machines)} controllers are joined in order: FILE::NAME chooses one"
        warn(warnings, message, None, _choices(machines, program))
    else:
        machine = _chosen(machines, failures, program)
    for warning in machine.controller.warnings:
        warn(warnings, warning.message, warning.span, warning.hints)
    return machine


def _search(program: Program, settings: Settings) -> tuple[list[FoundMachine], Mapping[str | None, Error]]:
    """The machines, and the errors that may have kept others from being made, by the name that was being defined."""
    machines: list[FoundMachine] = []
    scheme: Sequence[tuple[Value, Span]] = program.main_forms
    if is_register_code(scheme) or (scheme and all(is_listed_code(datum) for datum, _ in scheme)):
        machines += _written_machines(program.main_forms, settings)
        scheme = scheme_beside(program.main_forms)
        if not any("make-machine" in span.text.lower() for _, span in scheme):
            scheme = []
    failures: Mapping[str | None, Error] = {}
    if scheme and may_make_machines(program):
        from toolchain.linker.machines.made_machines import machines_made_by

        made, failures = machines_made_by(scheme, settings)
        machines += made
        if not any("make-machine" in span.text for _, span in scheme) and not machines:
            machines += _defined_controllers(scheme, settings)
    _make_names_distinct(machines)
    return machines, failures


def _written_machines(forms: Sequence[tuple[Value, Span]], settings: Settings) -> list[FoundMachine]:
    from toolchain.notations.grouping import machines_among

    machines = []
    for own in machines_among(forms):
        controller = read_controller(own)
        span = controller.statements[0].span if controller.statements else None
        machines.append(FoundMachine(controller.name or "", span, controller, own, settings))
    return machines


def _defined_controllers(forms: Sequence[tuple[Value, Span]], settings: Settings) -> list[FoundMachine]:
    """The controllers that are only quoted, as in `(define gcd '(...))`. The other definitions are their operations."""
    definitions = [form for form in forms if is_scheme_definition(form[0])]
    machines = []
    for datum, span in definitions:
        match parts_of(datum):
            case [_, Symbol(name=name), text] if head_of(text) == "quote" and is_listed_code(text):
                own = [*definitions, (text, located_parts(datum, span)[2][1] or span)]
                machines.append(FoundMachine(name, span, read_controller(own), own, settings))
    return machines


def _make_names_distinct(machines: Sequence[FoundMachine]) -> None:
    """One without a name is known by its number. A name that is used again means the last, as it does in Scheme."""
    totals = Counter(machine.name for machine in machines)
    so_far: Counter[str] = Counter()
    for number, machine in enumerate(machines, 1):
        name = machine.name
        so_far[name] += 1
        if not name:
            machine.name = str(number)
        elif so_far[name] < totals[name]:
            machine.name = f"{name}.{so_far[name]}"
        machine.other_names = [*machine.other_names, str(number), f"{name}.{so_far[name]}"]


def _joined(machines: Sequence[FoundMachine], program: Program, settings: Settings) -> FoundMachine | None:
    """Several controllers as one, if they might be the parts of one: no two have a name, or a label in common."""
    forms = program.main_forms
    if len(machines) < 2 or not is_register_code(forms) or scheme_beside(forms):
        return None
    whole = read_controller(forms)
    has_clash = len(whole.labels) < sum(isinstance(each, Label) for each in whole.statements)
    if has_clash or sum(each.controller.name is not None for each in machines) > 1:
        return None
    return FoundMachine(machines[0].name, machines[0].span, whole, forms, settings)


def _chosen(machines: Sequence[FoundMachine], failures: Mapping[str | None, Error], program: Program) -> FoundMachine:
    name, file = program.machine_name, program.machine_file
    if name is None:
        own = [each for each in machines if each.span and each.span.source in program.sources]
        candidates = own or list(machines)
    else:
        candidates = [each for each in machines if name in (each.name, each.name.lower())]
        candidates = candidates or [each for each in machines if name in each.other_names]
    if len(candidates) == 1:
        return candidates[0]
    if name is not None and name in failures and not candidates:
        raise failures[name]
    if not machines:
        if failures:
            raise next(iter(failures.values()))
        raise NoMachine(f"{file} makes no machine", hints=["a machine is register code, or a call of make-machine"])
    listed = _choices(machines, program)
    if name and not candidates:
        near = suggestions(name, [each.name for each in machines])
        raise Error(f"{file} has no machine called {name}", hints=[*near, *listed])
    raise Error(f"{file} has {len(machines)} machines: choose one with FILE::NAME", hints=listed)


def _choices(machines: Sequence[FoundMachine], program: Program) -> list[str]:
    return [f"{program.machine_file}::{each.name}" + (f" is at {each.span}" if each.span else "") for each in machines]


class NoMachine(Error):
    """A Scheme program was taken for a machine's, but makes none."""
