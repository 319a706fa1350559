"""How a command ends: its JSON, its errors and its exit status."""

import os
import sys
from collections.abc import Mapping
from typing import Any, NoReturn

import click

from runtime.data.errors import Error, FileError
from schemec.cli.help_layout import HelpContext
from toolchain.linker.results import SCHEMA, Stop, error_json, exit_status
from toolchain.linker.streams import uses_colour


class Command(click.Command):
    """A command whose errors and interruptions never show a traceback."""

    context_class = HelpContext

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, list(args))  # a copy, since it is used up
        except click.NoSuchOption as unknown:
            from schemec.cli.refusals import reason_for_lacking

            if reason := reason_for_lacking(self.name or "", unknown.option_name, args):
                raise click.UsageError(reason, ctx) from None
            raise

    def invoke(self, ctx: click.Context) -> None:
        try:
            try:
                super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except (Error, KeyboardInterrupt) as stop:
            if ctx.params.get("as_json") and isinstance(stop, Error):
                print_json({"error": error_json(stop)})
            finish(stop)
        except OSError as problem:
            finish_unwritten(problem)


def finish_unwritten(problem: OSError) -> NoReturn:
    """End a command that cannot write its output. A closed pipe is no error."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python would flush it again, and complain
    finish(None if isinstance(problem, BrokenPipeError) else FileError(f"cannot write: {problem.strerror}"))


def print_json(document: Mapping[str, Any]) -> None:
    import json

    print(json.dumps({"schema": SCHEMA, **document}, indent=1))


def show_error(stop: Stop | None) -> None:
    if isinstance(stop, Error):
        sys.stdout.flush()
        text = str(stop)
        if uses_colour(sys.stderr):
            text = text.replace(": error: ", f": {click.style('error:', fg='red', bold=True)} ")
        print(text, file=sys.stderr)


def finish(stop: Stop | None) -> NoReturn:
    show_error(stop)
    sys.exit(exit_status(stop))
