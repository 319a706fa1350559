"""`schemec evaluator`."""

import os.path
import sys

import click

from runtime.evaluator.controllers import EVALUATORS, controller_source
from schemec.cli.completion import complete_evaluator
from schemec.cli.exit_status import Command
from schemec.cli.inputs import deliver, refuse_to_overwrite, require_text_file
from schemec.cli.options import options, require_evaluator
from toolchain.linker.evaluator_files import read_evaluator
from toolchain.linker.settings import Settings


@click.command("evaluator", cls=Command, short_help="Print an evaluator's controller, to read or to change.")
@click.argument("name", default="standard", metavar="[NAME|FILE]", shell_complete=complete_evaluator)
@options("output")
def command(name: str, output: str | None) -> None:
    """Print the controller of an evaluator: standard, lazy, no-tail, native-cond, or a file that extends one.

    \b
    Example:
      schemec evaluator > mine.rm
      schemec programs/factorial.scm --evaluator mine.rm
    """
    require_evaluator(name)
    refuse_to_overwrite(output, [name])
    require_text_file(output)
    if name not in EVALUATORS and os.path.isfile(name):
        read_evaluator(Settings(evaluator=name), sys.stderr)  # raises if the file is no evaluator
    deliver(controller_source(name).text, output)
