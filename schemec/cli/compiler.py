"""`schemec compiler`."""

import click

from schemec.cli.completion import complete_compiler
from schemec.cli.exit_status import Command
from schemec.cli.inputs import deliver, refuse_to_overwrite
from schemec.cli.options import options
from toolchain.syntax.loading import COMPILERS, compiler_source


@click.command("compiler", cls=Command, short_help="Print a compiler in Scheme, to read or to change.")
@click.argument(
    "name", default="standard", type=click.Choice(COMPILERS), metavar="[NAME]", shell_complete=complete_compiler
)
@options("output")
def command(name: str, output: str | None) -> None:
    """Print the standard compiler of section 5.5, or a short file that changes it: left-to-right, save-everything or
    open-coding (exercises 5.36 to 5.38).

    \b
    Example:
      schemec compiler > mine.scm
      schemec programs/factorial.scm --compiler mine.scm
    """
    refuse_to_overwrite(output, [])
    deliver(compiler_source(name).text, output)
