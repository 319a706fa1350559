"""Which command is meant when none is named."""

import os
from contextlib import suppress

import click

from runtime.errors import Error, suggestions
from schemec.cli import COMMANDS
from schemec.cli.inputs import program_from
from schemec.cli.run import command as run
from toolchain.machines.recognition import is_register_code


def command_for(context: click.Context, arguments: list[str]) -> str:
    """`run` for register code, and where an option asks for a single run; otherwise `compare`."""
    first = arguments[0]
    if first.isalpha() and not os.path.exists(first) and (hints := suggestions(first, COMMANDS)):
        raise click.UsageError(f"there is no command or file {first}: {hints[0]}", context)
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
        if is_register_code(program_from(files, () if files else given.params["expressions"] or (), quiet=True).forms):
            return "run"
    return "compare"
