"""`schemec growth`."""

import os
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from random import randrange
from shlex import quote
from typing import Any

import click

from runtime.data.errors import Error
from runtime.data.source import Source
from runtime.text.files import source_from_text
from schemec.cli.exit_status import Command, finish, print_json
from schemec.cli.inputs import argument_source, deliver, program_from, refuse_to_overwrite, standard_streams
from schemec.cli.options import FILE, inputs_from, options, refuse, settings_from
from schemec.cli.progress import showing_progress
from toolchain.linker.session import is_definition
from toolchain.linker.settings import MODES, Settings
from toolchain.measuring.growth.calls import likely_calls, mentions_n
from toolchain.measuring.growth.measuring import MACHINE, in_modes, measure
from toolchain.measuring.growth.subjects import HandWritten, Subject
from toolchain.notations.assembling import read_with_warnings
from toolchain.notations.recognition import is_register_code
from toolchain.syntax.programs import Program

_MOST_CHOICES = 5


def _range(context: click.Context, parameter: click.Parameter, text: str) -> range:
    match = re.fullmatch(r"\s*(\d{1,18})\s*\.\.\s*(\d{1,18})\s*", text)
    if not match:
        raise click.BadParameter(f"{text} is not a range of whole numbers from 0 up, such as 1..10")
    low, high = map(int, match.groups())
    if low > high:
        raise click.BadParameter(f"{text} is empty: did you mean {high}..{low}?")
    return range(low, high + 1)


@click.command("growth", cls=Command, short_help="Count as n varies, and find exact formulas.")
@click.argument("arguments", nargs=-1, type=FILE, metavar="FILE... [EXPR]")
@click.option(
    "--n",
    "-n",
    "numbers",
    default="1..12",
    callback=_range,
    metavar="LO..HI",
    help="The range of n (by default 1..12).",
)
@options("expressions")
@click.option(
    "--mode",
    "modes",
    type=click.Choice(MODES),
    multiple=True,
    metavar="MODE",
    help="Measure only interpreted, mixed or compiled. Repeatable.",
)
@options("level", help="-O1 or -O2 adds optimised code to the modes.")
@click.option("--machine", type=FILE, metavar="FILE.rm", help="Set a hand-written machine beside the modes.")
@click.option("--register", default="n", metavar="REG", help="The machine's register that takes n, if it is not n.")
@options("inputs evaluator ops stack memory heap engine max_steps max_stack fold_case seed")
@options("output", help="Draw the plots too, in OUT.svg or OUT.html.")
@options("as_json")
def command(arguments: tuple[str, ...], numbers: range, output: str | None, as_json: bool, **given: Any) -> None:
    """Count pushes, maximum depth and instructions as n varies, and find exact formulas for them.

    n is a variable of EXPR, or a machine's register. Without EXPR, the program's own call is used.

    \b
    Examples:
      schemec growth programs/factorial.scm '(factorial n)' --n 1..10
      schemec growth programs/fibonacci.scm -O2 -o fibonacci.svg
      schemec growth programs/machines/expt.rm --set b=2 --n 0..8
    """
    files, expression = _split(arguments)
    if output is not None and not output.lower().endswith((".svg", ".html")):
        raise click.UsageError(f"-o draws the plots, so {output} must end in .svg or .html")
    refuse_to_overwrite(output, [*files, *given["ops"], given["evaluator"], given["machine"] or ""])
    settings = settings_from(given)
    settings = replace(settings, seed=randrange(2**32) if settings.seed is None else settings.seed)
    title, subjects = _subjects(files, expression, settings, given)
    with showing_progress(standard_streams()) as (streams, progress):
        growth = measure(subjects, numbers, streams.stdin, progress.follow)
    if isinstance(growth.stop, Error) and not growth.measured and expression is None and growth.names != (MACHINE,):
        growth.stop.hints.append(f"this was measuring {title}: to measure something else, give it after the file")
    if as_json:
        print_json(growth.json())
    if growth.measured and (output or not as_json):
        from toolchain.reports.growth import GrowthReport
        from toolchain.reports.terminal import print_paragraphs, width_of

        report = GrowthReport(growth, title, settings.level)
        if not as_json:
            print_paragraphs(report.paragraphs(width_of(sys.stdout)), sys.stdout)
        if output:
            _draw(report.svg() if output.lower().endswith(".svg") else report.html(), output)
    if not growth.measured and isinstance(growth.stop, KeyboardInterrupt):
        print(f"interrupted before the first point, n = {numbers[0]}, was measured", file=sys.stderr)
    finish(growth.stop)


def _draw(picture: str, output: str) -> None:
    """Write the plots. With --json the one document has been printed already, so a failure must not print another."""
    try:
        deliver(picture, output)
    except Error as error:
        finish(error)


def _split(arguments: Sequence[str]) -> tuple[Sequence[str], str | None]:
    """The files and the expression. That is the last argument, unless it is a file or looks like the name of one."""
    if not arguments or arguments[-1] == "-" or os.path.exists(arguments[-1]):
        return arguments, None
    *files, last = arguments
    is_expression = last.lstrip().startswith(("(", "'", "`")) or (files and not re.search(r"/|\.\w+$", last))
    return (files, last) if is_expression else (arguments, None)


def _subjects(
    files: Sequence[str], expression: str | None, settings: Settings, given: dict[str, Any]
) -> tuple[str, dict[str, Subject]]:
    """A title for what is to be measured, and the subjects by name."""
    if not (files or expression or given["expressions"]):
        raise click.UsageError("there is nothing to measure: name a file, and then an expression in n")
    program = program_from(files, given["expressions"], fold_case=settings.fold_case)
    if is_register_code(program.main_forms):
        refuse("modes level evaluator" + " expressions" * bool(program.added_forms), "this is a machine, not Scheme")
        refuse("machine", "it sets a machine beside a Scheme program, and this is a machine already")
        if expression is not None:
            raise click.UsageError("a machine takes no expression: n goes in its register n, or in that of --register")
        register = "" if given["register"] == "n" else f" with n in {given['register']}"
        return " ".join(source.name for source in program.sources) + register, _machine(program, settings, given)
    beside = {}
    if given["machine"] is None:
        refuse("inputs register", "only a machine has registers, and there is no --machine")
        if set(given["modes"]) == {"compiled"}:
            refuse("ops", "compiled code has no use for it, and there is no --machine")
    else:
        machine = program_from([given["machine"]], fold_case=settings.fold_case)
        if not is_register_code(machine.forms):
            raise click.UsageError(f"--machine needs register code, which {given['machine']} is not")
        beside = _machine(machine, settings, given)
        if settings.evaluator == "standard":  # the operations are the machine's
            settings = replace(settings, ops=())
    sources, call = _program_and_call(program, expression)
    return " ".join(call.text.split()), in_modes(sources, call, given["modes"] or MODES, settings) | beside


def _machine(program: Program, settings: Settings, given: dict[str, Any]) -> dict[str, Subject]:
    register = given["register"].lower() if settings.fold_case else given["register"]
    if register in inputs_from(given):
        raise click.UsageError(f"--set {register} does not apply: --n gives that register its values")
    read_with_warnings(program.forms, sys.stderr)
    own = replace(settings, mode="compiled", level=0, evaluator="standard", controller=None)
    return {MACHINE: HandWritten(program.sources, register, given["inputs"], own)}


def _program_and_call(program: Program, expression: str | None) -> tuple[Sequence[Source], Source]:
    """The program's sources and the expression to measure. Without EXPR, a last -e that mentions n is taken for it."""
    if expression is not None:
        return program.sources, argument_source("EXPR", expression)
    if len(program.forms) > program.first_expression:
        datum, span = program.forms[-1]
        if mentions_n(datum) and not is_definition(datum):
            return program.sources[:-1], span.source
    calls = likely_calls(program.forms)
    if len(calls) == 1:
        return program.sources, source_from_text("EXPR", calls[0])
    examples = " or ".join(quote(call) for call in calls[-_MOST_CHOICES:] or ["(factorial n)"])
    raise click.UsageError(f"say what to measure: after the file, give an expression in n, such as {examples}")
