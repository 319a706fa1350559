"""Additions to click's shell completion. `click.shell_completion` is imported only when a shell asks."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem


def names_or_files(names: Sequence[str], start: str) -> list[CompletionItem]:
    """The names and the files that begin with `start`. A shell will not add files to our list, so they are in it."""
    from glob import escape, glob

    from click.shell_completion import CompletionItem

    fitting = [name for name in names if name.startswith(start)]
    if not fitting:
        return [CompletionItem(start, type="file")]
    files = [path + "/" * os.path.isdir(path) for path in sorted(glob(escape(start) + "*"))] if start else []
    return [CompletionItem(each) for each in dict.fromkeys([*fitting, *files])]


def complete_evaluator(context: click.Context, parameter: click.Parameter, start: str) -> list[CompletionItem]:
    from runtime.evaluator.controllers import EVALUATORS

    return names_or_files(list(EVALUATORS), start)


def complete_compiler(context: click.Context, parameter: click.Parameter, start: str) -> list[CompletionItem]:
    from toolchain.syntax.loading import COMPILERS

    return names_or_files(COMPILERS, start)


def mend_bash() -> None:
    """Make completion work after `--mode=`, where bash passes the equals sign as a word of its own."""
    from click.shell_completion import BashComplete, add_completion_class

    class Bash(BashComplete):
        def get_completion_args(self) -> tuple[list[str], str]:
            words, start = super().get_completion_args()
            return [word for word in words if word != "="], start

    add_completion_class(Bash)
