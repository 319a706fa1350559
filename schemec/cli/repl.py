"""`schemec repl`."""

import sys
from typing import Any

import click

from runtime.machine.instructions import Label
from schemec.cli.exit_status import Command, show_error
from schemec.cli.inputs import machine_from, program_from, standard_streams
from schemec.cli.limits import limited
from schemec.cli.options import options, settings_from
from toolchain.interactive.repl.start import converse
from toolchain.linker.machine_search import means_a_machine
from toolchain.linker.settings import Settings
from toolchain.notations.controllers import Controller
from toolchain.syntax.programs import Program


@click.command("repl", cls=Command, short_help="Compile any files, then read at the evaluator's prompt.")
@options("files expressions")
@options("mode", default="interpreted", help="How to run what is typed: interpreted (the default), mixed or compiled.")
@options("level compiler evaluator ops trace watch stack memory heap engine max_steps max_stack fold_case seed")
@limited
def command(files: tuple[str, ...], expressions: tuple[str, ...], **given: Any) -> None:
    """Compile the files, then read forms and print each value with its statistics: the book's compile-and-go.

    A file may also be a compiler's listing. Type ,help at the prompt for its commands.

    \b
    Examples:
      schemec repl programs/factorial.scm
      echo '(+ 1 2)' | schemec repl --mode compiled
    """
    settings = settings_from(given)
    program = program_from(files, expressions, fold_case=settings.fold_case)
    listing = _listing_in(program, settings) if means_a_machine(program) else None
    sys.exit(converse(program, settings, standard_streams(), show_error, listing))


def _listing_in(program: Program, settings: Settings) -> Controller:
    """The compiled code that the files hold. Any other register code defines nothing that the prompt could call."""
    from toolchain.linker.loaded_machines import is_scheme_code

    controller = machine_from(program, settings).controller
    is_evaluator = any(isinstance(each, Label) and each.name == "eval-dispatch" for each in controller.statements)
    if is_evaluator:
        raise click.UsageError("this register code is an evaluator: for its prompt, name it after --evaluator")
    if not is_scheme_code(controller):
        raise click.UsageError("this is register code, which has no prompt: use schemec run or schemec debug")
    return controller
