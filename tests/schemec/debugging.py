"""Giving `schemec debug` a script."""

import re

from click.testing import CliRunner

from schemec.cli import schemec


def piped(script, *arguments, charset="utf-8"):
    """Commands are separated by a comma and a space."""
    text = script.replace(", ", "\n") + "\n"
    return CliRunner(charset).invoke(schemec, ["debug", *map(str, arguments)], input=text, catch_exceptions=False)


def printed(script, *arguments):
    return re.findall(r"^\S+ = (.*)$", piped(script, *arguments).stdout, re.MULTILINE)
