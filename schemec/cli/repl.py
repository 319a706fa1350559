"""`schemec repl`."""

import sys
from typing import Any

import click

from schemec.cli.exit_status import Command, show_error
from schemec.cli.inputs import program_from, standard_streams
from schemec.cli.limits import limited
from schemec.cli.listings import listing_in
from schemec.cli.options import options, settings_from
from toolchain.interactive.repl.start import converse
from toolchain.notations.recognition import means_a_machine


@click.command("repl", cls=Command, short_help="Compile any files, then read at the evaluator's prompt.")
@options("files expressions")
@options("mode", default="interpreted", help="How to run what is typed: interpreted (the default), mixed or compiled.")
@options("level compiler evaluator ops trace watch stack memory heap")
@options("engine", help="fast (the default) or step, with the same counts.")
@options("max_steps max_stack fold_case seed")
@limited
def command(files: tuple[str, ...], expressions: tuple[str, ...], **given: Any) -> None:
    """Compile the files, then read forms and print each value with its statistics: the book's compile-and-go.

    A file may also be a compiler's listing. Type ,help at the prompt for its commands.

    \b
    Examples:
      schemec repl programs/factorial.scm
      echo '(+ 1 2)' | schemec repl --mode compiled
    """
    if given["engine"] == "native":
        raise click.UsageError(
            "--engine native does not apply: an executable is made from a whole program, and a prompt's has no end\n"
            "  hint: programs/exercises/5.51.rm is an evaluator that schemec build makes into a native prompt"
        )
    settings = settings_from(given)
    program = program_from(files, expressions, fold_case=settings.fold_case)
    listing = listing_in(program, settings, lacking="prompt").controller if means_a_machine(program) else None
    sys.exit(converse(program, settings, standard_streams(), show_error, listing))
