"""`schemec run`."""

import sys
from dataclasses import replace
from typing import Any

import click

from runtime.errors import Error
from schemec.cli.endings import Command, finish, print_json
from schemec.cli.inputs import program_from, require_program, standard_streams
from schemec.cli.options import options, settings_from
from schemec.cli.progress import showing_progress
from toolchain.programs import Program
from toolchain.results import Run
from toolchain.running import open_session, print_value, run_program, with_text
from toolchain.settings import Settings
from toolchain.streams import Recorder, Streams


@click.command("run", cls=Command, short_help="Run a Scheme program or a machine, once.")
@options("files expressions mode level engine evaluator inputs ops stack trace watch")
@options("memory heap max_steps max_stack fold_case seed as_json")
@click.option("--stats", is_flag=True, help="Print the counts on stderr.")
def command(files: tuple[str, ...], expressions: tuple[str, ...], as_json: bool, stats: bool, **given: Any) -> None:
    """Run once. For Scheme, print only the program's output and the value of each -e; for a machine, its registers.

    \b
    Examples:
      schemec run programs/factorial.scm -e '(factorial 20)' --mode interpreted --stats
      schemec run programs/machines/gcd.rm --set a=206 --set b=40
    """
    require_program(files, expressions)
    output = Recorder()
    streams = standard_streams()._replace(stdout=output) if as_json else standard_streams()
    try:
        settings = settings_from(given)
        program = program_from(files, expressions, fold_case=settings.fold_case)
        run = _run_scheme(program, settings, streams, print_values=not as_json)
    except Error as error:
        run = Run(stop=error)
    if as_json:
        print_json(replace(with_text(run), output=output.take()).json())
    if stats or isinstance(run.stop, KeyboardInterrupt):
        sys.stdout.flush()
        print(_statistics(run), file=sys.stderr)
    finish(run.stop)


def _run_scheme(program: Program, settings: Settings, streams: Streams, *, print_values: bool) -> Run:
    with showing_progress(streams, wanted=not (settings.trace or settings.watch)) as (own_streams, progress):
        session = open_session(settings, own_streams)
        progress.follow(settings.mode, session.machine)

        def each(index: int, run: Run) -> None:
            if print_values and index >= program.first_expression:
                print_value(session, run)

        return run_program(program, session, each)


def _statistics(run: Run) -> str:
    lines = [run.counts._asdict(), *([run.gc] if run.gc else [])]
    return "\ncollector: ".join(
        ", ".join(f"{name.replace('_', ' ')} {count:,}" for name, count in line.items()) for line in lines
    )
