"""`schemec growth`."""

import os
import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from random import randrange
from typing import Any, NoReturn

import click

from runtime.data.errors import Error, warn
from runtime.data.limits import LIMITS
from schemec.cli.exit_status import Command, finish, print_json
from schemec.cli.growth_subjects import subjects_from
from schemec.cli.inputs import deliver, refuse_to_overwrite, standard_streams
from schemec.cli.limits import limited
from schemec.cli.options import FILE, options, settings_from
from schemec.cli.progress import showing_progress
from toolchain.linker.settings import MODES
from toolchain.measuring.growth.measuring import MACHINE, Growth, measure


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
@options("level", help="-O1, -O2 or -O3 adds optimised code to the modes.")
@options("compiler", help="Add this compiler's code to the modes: a built-in variant, or a file of your own.")
@click.option("--machine", type=FILE, metavar="FILE", help="Set a machine beside the modes. FILE::NAME chooses one.")
@click.option("--register", default="n", metavar="REG", help="The machine's register that takes n, if it is not n.")
@options("inputs evaluator ops stack memory heap engine max_steps max_stack fold_case seed")
@options("output", help="Draw the plots too, in OUT.svg or OUT.html.")
@options("as_json")
@limited
def command(arguments: tuple[str, ...], output: str | None, as_json: bool, **given: Any) -> None:
    """Count pushes, maximum depth and instructions as n varies, and find exact formulas for them.

    n is a variable of EXPR, or a machine's register. Without EXPR, the program's own call and machine are used.

    \b
    Examples:
      schemec growth programs/factorial.scm '(factorial n)' --n 1..10
      schemec growth programs/fibonacci.scm -O2 -o fibonacci.svg
      schemec growth programs/machines/expt.rm --set b=2 --n 0..8
      schemec growth programs/exercises/5.45.scm --mode mixed -O1
    """
    files, expression = _split(arguments)
    numbers: range = given["numbers"]
    if output is not None and not output.lower().endswith((".svg", ".html")):
        raise click.UsageError(f"-o draws the plots, so {output} must end in .svg or .html")
    refuse_to_overwrite(output, [*files, *given["ops"], given["evaluator"], given["compiler"], given["machine"] or ""])
    settings = settings_from(given)
    settings = replace(settings, seed=randrange(2**32) if settings.seed is None else settings.seed)
    title, subjects = subjects_from(files, expression, settings, given)
    with showing_progress(standard_streams()) as (streams, progress):
        growth = measure(subjects, numbers, streams.stdin, progress.follow)
    if isinstance(growth.stop, Error) and not growth.measured and expression is None and growth.names != (MACHINE,):
        growth.stop.hints.append(f"this was measuring {title}: to measure something else, give it after the file")
    with LIMITS.get().paused():
        _report(growth, title, numbers, output, as_json=as_json)


def _report(growth: Growth, title: str, numbers: range, output: str | None, *, as_json: bool) -> NoReturn:
    if as_json:
        print_json(growth.json())
    if growth.measured and (output or not as_json):
        from toolchain.reports.growth import GrowthReport
        from toolchain.reports.terminal import print_paragraphs, width_of

        report = GrowthReport(growth, title)
        if not as_json:
            print_paragraphs(report.paragraphs(width_of(sys.stdout)), sys.stdout)
        if output:
            _draw(report.svg() if output.lower().endswith(".svg") else report.html(), output)
    if growth.disagreement:
        warn(sys.stderr, growth.disagreement)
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
    is_expression = last.lstrip().startswith(("(", "'", "`")) or (files and not re.search(r"/|::|\.\w+$", last))
    return (files, last) if is_expression else (arguments, None)
