"""Which command is meant when none is named."""

import os
from contextlib import suppress

import click

from runtime.data.errors import Error, suggestions
from schemec.cli import COMMANDS
from schemec.cli.inputs import program_from
from schemec.cli.run import command as run
from toolchain.notations.recognition import means_a_machine


def command_for(context: click.Context, arguments: list[str]) -> str:
    """`run` for register code, and where an option asks for a single run; otherwise `compare`."""
    if context.resilient_parsing:  # completion must read no file, and `run` has the options of both
        return "run"
    _refuse_misspelt_command(context, arguments[0])
    given = run.make_context(
        "run", [each for each in arguments if each not in ("-h", "--help")], resilient_parsing=True
    )
    if any(
        given.get_parameter_source(name) is click.core.ParameterSource.COMMANDLINE
        for name in ("mode", "inputs", "stats", "trace", "watch")
    ):
        return "run"
    with suppress(Error):  # the command will meet it again, and report it in its own way
        files = given.params["files"] or ()
        program = program_from(files, () if files else given.params["expressions"] or (), quiet=True)
        if means_a_machine(program):
            return "run"
    return "compare"


def _refuse_misspelt_command(context: click.Context, word: str) -> None:
    """Take a bare word that names no file for a misspelt command, unless it is a file's name without its extension."""
    if not word.isalpha() or os.path.exists(word):
        return
    from glob import glob

    if not glob(f"{word}.*"):
        [advice] = suggestions(word, COMMANDS) or ["schemec --help lists the commands"]
        raise click.UsageError(f"there is no command or file {word}: {advice}", context)
