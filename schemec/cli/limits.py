"""The options for limits and the sandbox, which every command that runs code takes."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from schemec.cli.options import whole_number
from toolchain.linker.settings import Settings
from toolchain.linker.supervision import supervised

_SETTINGS = ("max_steps", "max_stack", "max_seconds", "max_memory", "max_output", "sandbox")


def _seconds(text: str) -> float:
    if not (re.fullmatch(r"[0-9]{0,15}\.?[0-9]+|[0-9]{1,15}\.", text) and float(text) > 0):
        raise click.BadParameter(f"{text} is not a number of seconds above 0, such as 5 or 0.5")
    return float(text)


def _megabytes(text: str) -> int:
    if not re.fullmatch(r"[1-9][0-9,_]{0,15}", text):
        raise click.BadParameter(f"{text} is not a whole number of megabytes from 1 up, such as 500")
    return whole_number(text)


_OPTIONS = (
    click.option("--max-seconds", type=_seconds, metavar="S", help="Stop after S seconds."),
    click.option("--max-memory", type=_megabytes, metavar="MB", help="Stop beyond MB megabytes."),
    click.option("--max-output", type=whole_number, metavar="N", help="Stop after N characters of output."),
    click.option("--sandbox", is_flag=True, help="Allow no files but the sources, and no environment variables."),
)


def limit_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these options."""
    for option in reversed(_OPTIONS):
        option(command)
    return command


def limited(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command these options, and keep all that it does within them."""

    @wraps(command)
    def run(**given: Any) -> None:
        with supervised(Settings(**{name: given[name] for name in _SETTINGS if name in given})):
            command(**given)

    return limit_options(run)
