"""`schemec debug`."""

import sys
from io import StringIO
from typing import Any

import click

from schemec.cli.exit_status import Command, show_error
from schemec.cli.inputs import machine_from, program_from, require_program, source_from, standard_streams
from schemec.cli.limits import limited
from schemec.cli.options import FILE, inputs_from, options, refuse_for_register_code, refuse_for_scheme, settings_from


@click.command("debug", cls=Command, short_help="Step through a program or a machine, forwards and backwards.")
@options("files expressions inputs mode level compiler evaluator ops")
@options("stack memory heap max_steps max_stack fold_case seed")
@click.option("--stdin", "input_path", type=FILE, metavar="FILE", help="What the program reads as its standard input.")
@limited
def command(files: tuple[str, ...], expressions: tuple[str, ...], input_path: str | None, **given: Any) -> None:
    """Run one instruction at a time, forwards and backwards. Type help at the prompt for its commands.

    Commands can also come from a pipe, one a line. With --evaluator, the default mode is interpreted.

    \b
    Examples:
      schemec debug programs/machines/gcd.rm --set a=206 --set b=40
      schemec debug programs/exercises/5.14.scm::factorial-machine --set n=3
      schemec debug programs/factorial.scm --mode interpreted
      schemec debug programs/memory/garbage.rm --memory stop-and-copy --heap 8
      echo 'step 40' | schemec debug programs/factorial.scm
    """
    from toolchain.interactive.debugger.dialogue import Dialogue
    from toolchain.notations.recognition import means_a_machine

    require_program(files, expressions)
    if "-" in (*files, *given["ops"], given["evaluator"], input_path):
        raise click.UsageError("the debugger reads its commands from standard input, so - cannot be a file")
    settings = settings_from(given)
    program = program_from(files, expressions, fold_case=settings.fold_case)
    inputs = inputs_from(given)
    machine = machine_from(program, settings) if means_a_machine(program, has_inputs=bool(inputs)) else None
    if machine is None:
        refuse_for_scheme(settings)
    program_input = StringIO(source_from(input_path).text) if input_path else None
    dialogue = Dialogue(program, settings, inputs, standard_streams(), show_error, program_input, machine)
    if machine:
        refuse_for_register_code(program, runs_scheme=dialogue.subject.runs_scheme)
    sys.exit(dialogue.run())
