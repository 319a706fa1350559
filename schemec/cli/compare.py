"""`schemec compare`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from itertools import chain
from typing import TYPE_CHECKING, Any

import click

from runtime.data.limits import LIMITS, OverLimit
from schemec.cli.exit_status import Command, print_json, show_error
from schemec.cli.inputs import program_from, require_program, standard_streams
from schemec.cli.limits import limited
from schemec.cli.options import options, settings_from
from schemec.cli.progress import showing_progress
from toolchain.linker.results import exit_status
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Recorder
from toolchain.measuring.comparison import Compared, compare
from toolchain.notations.recognition import means_a_machine
from toolchain.syntax.programs import Program

if TYPE_CHECKING:
    from toolchain.notations.controllers import Controller


@click.command("compare", cls=Command, short_help="Run a program interpreted, mixed and compiled, with statistics.")
@options("files expressions")
@options("level", help="-O1, -O2 or -O3 adds a fourth run, of optimised code.")
@options("compiler", help="A changed compiler adds a run too: left-to-right, save-everything, open-coding, or a file.")
@options("evaluator ops stack memory heap engine max_steps max_stack fold_case seed as_json")
@limited
def command(files: tuple[str, ...], expressions: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """Compile, run in all three modes, and print the stack statistics and a summary of the control flow.

    \b
    Examples:
      schemec compare programs/factorial.scm -e '(factorial 10)'
      schemec compare programs/fibonacci.scm -O2
      schemec compare programs/factorial.scm --compiler open-coding
    """
    require_program(files, expressions)
    settings = settings_from(given)
    program = program_from(files, expressions, fold_case=settings.fold_case)
    listing = None
    if means_a_machine(program):
        listing = _listing_to_call(program, settings)
    streams = standard_streams()._replace(stdout=Recorder()) if as_json else standard_streams()
    with showing_progress(streams) as (own_streams, progress):
        compared = compare(
            program, settings, own_streams, lambda mode, session: progress.follow(mode, session.machine), listing
        )
    if as_json:
        with LIMITS.get().paused():
            print_json(compared.json())
    else:
        output = compared.totals["compiled"].output
        if output:
            print("" if output.endswith("\n") or (own_streams.stdout is progress and sys.stdout.isatty()) else "\n")
        _print_report(compared, files)
    for error in compared.errors:
        show_error(error)
    sys.exit(exit_status(compared.stop))


def _listing_to_call(program: Program, settings: Settings) -> Callable[[], Controller]:
    """A function that gives the program's listing. It reads it afresh each time, since a run can change constants."""
    from schemec.cli.listings import listing_in

    if not program.added_forms:
        message = "this is register code, which has no modes to compare: use schemec run"
        raise click.UsageError(f"{message}\n  hint: to compare calls of a listing's procedures, give them with -e")
    return listing_in(program, settings, lacking="modes to compare").fresh_controller


def _print_report(compared: Compared, files: tuple[str, ...]) -> None:
    from toolchain.reports.procedures import control_flow_summary
    from toolchain.reports.statistics import statistics
    from toolchain.reports.terminal import print_paragraphs

    # The summary compiles the program. A listing has no source for that, and a limit might stop it as well.
    if compared.has_listing or isinstance(compared.stop, OverLimit):
        with LIMITS.get().paused():
            print_paragraphs(statistics(compared), sys.stdout)
    else:
        print_paragraphs(chain(statistics(compared), control_flow_summary(compared, files)), sys.stdout)
