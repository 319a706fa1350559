"""The command line. Each command is the `command` of the module with its name, imported only when it is wanted."""

import os
import sys
from importlib import import_module
from io import TextIOWrapper

import click

from toolchain.recursion import seldom_collecting

COMMANDS = ("compare", "run", "compile", "report", "check", "growth", "debug", "repl", "evaluator")


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for name in COMMANDS if os.path.exists(os.path.join(os.path.dirname(__file__), f"{name}.py"))]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] not in (*COMMANDS, "--help", "-h", "--version") and not ctx.resilient_parsing:
            from schemec.cli.default import command_for

            args = [command_for(ctx, args), *args]
        return super().parse_args(ctx, args)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="schemec", message="schemec %(version)s")
def schemec() -> None:
    """Compile Scheme as in chapter 5 of SICP, and run it on a register machine.

    With files and no command, Scheme is compared and register code is run.

    \b
    Examples:
      schemec programs/factorial.scm
      schemec programs/machines/gcd.rm --set a=206 --set b=40
    """


def main() -> None:
    for stream, errors in ((sys.stdin, "replace"), (sys.stdout, "backslashreplace")):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(errors=errors)
    with seldom_collecting():
        schemec(prog_name="schemec")
