"""The command line. Each command is the `command` of the module with its name, imported only when it is wanted."""

from __future__ import annotations

import gc
import os
import sys
from importlib import import_module
from io import TextIOWrapper
from typing import TYPE_CHECKING

import click

from schemec.cli.completion import mend_bash, names_or_files
from toolchain.python_limits import seldom_collecting

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

COMMANDS = (
    "compare",
    "run",
    "compile",
    "build",
    "report",
    "check",
    "growth",
    "grade",
    "debug",
    "repl",
    "play",
    "evaluator",
    "compiler",
)
_NEWER_COMMANDS = ("build", "compiler", "grade", "play")


def _is_file_first(word: str) -> bool:
    """Whether a command's name means a file. `schemec NAME` ran such a file before there was that command."""
    return word in _NEWER_COMMANDS and os.path.isfile(word)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and (args[0] not in (*COMMANDS, "--help", "-h", "--version") or _is_file_first(args[0])):
            from schemec.cli.default import command_for

            args = [command_for(ctx, args), *args]
        return super().parse_args(ctx, args)

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        """The first argument may also be a file, or an option of the command that is then implied."""
        from schemec.cli.run import command as run

        if incomplete.startswith("-"):
            own = [each for each in super().shell_complete(ctx, incomplete) if each.value == "--version"]
            return [*run.shell_complete(click.Context(run, ctx), incomplete), *own]
        return names_or_files(COMMANDS, incomplete)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="schemec", message="schemec %(version)s")
def schemec() -> None:
    """Compile Scheme as in chapter 5 of SICP, and run it on a register machine.

    With files and no command, Scheme is compared and register code is run. Each command has its own --help. The
    examples' files come with schemec's source.

    \b
    Examples:
      schemec -e '(define (square x) (* x x))' -e '(square 12)'
      schemec programs/factorial.scm
      schemec programs/machines/gcd.rm --set a=206 --set b=40
    """


def main() -> None:
    _prepare_streams()
    if "_SCHEMEC_COMPLETE" in os.environ:
        mend_bash()
    with seldom_collecting():
        try:
            schemec(prog_name="schemec")
        except OSError as problem:  # from writing the help
            from schemec.cli.exit_status import finish_unwritten

            finish_unwritten(problem)
        finally:
            gc.freeze()  # or Python would take a large program apart before it exits, which is as slow as compiling it


def _prepare_streams() -> None:
    """A closed stream is an empty one. Source is UTF-8 in any locale, so in an ASCII one the streams are too."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115  (it stays open to the end)
        if isinstance(stream := getattr(sys, name), TextIOWrapper):
            encoding = "utf-8" if stream.encoding == "ascii" else stream.encoding
            stream.reconfigure(encoding=encoding, errors="replace" if mode == "r" else "backslashreplace")
