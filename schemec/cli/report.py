"""`schemec report`."""

import sys
from contextlib import redirect_stdout
from io import StringIO
from typing import Any

import click

from schemec.cli.endings import Command, print_json
from schemec.cli.inputs import deliver, program_from, refuse_to_overwrite, require_program
from schemec.cli.options import options, refuse, settings_from
from toolchain.analysis.loading import analyse, is_machine
from toolchain.reports.analysis import VIEWS, analysis_json, print_analysis


@click.command("report", cls=Command, short_help="Show control flow, liveness and data paths.")
@options("files expressions level ops stack fold_case")
@click.option("--view", "views", type=click.Choice(VIEWS), multiple=True, help="Show only this view. Repeatable.")
@click.option("--procedure", metavar="NAME", help="Show only this procedure, or a machine's subroutine.")
@options("output as_json")
def command(
    files: tuple[str, ...],
    expressions: tuple[str, ...],
    views: tuple[str, ...],
    procedure: str | None,
    output: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Show the control flow, live registers and data paths of a Scheme program's code, or of a machine.

    \b
    Examples:
      schemec report programs/factorial.scm --procedure factorial
      schemec report programs/machines/fibonacci.rm --view datapaths
    """
    require_program(files, expressions)
    refuse_to_overwrite(output, [*files, *given["ops"]])
    settings = settings_from(given)
    program = program_from(files, expressions, fold_case=settings.fold_case)
    if is_machine(program.forms):
        refuse("level", "this is register code, which is not compiled")
    analysed = analyse(program.forms, settings)
    chosen = None if procedure is None else analysed.procedures_named(procedure)
    text = StringIO()
    with redirect_stdout(text if output else sys.stdout):
        if as_json:
            print_json(analysis_json(analysed, chosen))
        else:
            print_analysis(analysed, views or VIEWS, chosen, sys.stdout)
    if output:
        deliver(text.getvalue(), output)
