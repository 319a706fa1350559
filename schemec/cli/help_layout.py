"""Laying out --help so that a name such as `save-everything` is never split between two lines."""

from collections.abc import Iterable

import click

_NON_BREAKING_HYPHEN = "\N{NON-BREAKING HYPHEN}"


class _Formatter(click.HelpFormatter):
    """Click may break a line at any hyphen, so the options' descriptions hide theirs until they have been wrapped."""

    def write_dl(self, rows: Iterable[tuple[str, str]], col_max: int = 30, col_spacing: int = 2) -> None:
        hidden = [(option, description.replace("-", _NON_BREAKING_HYPHEN)) for option, description in rows]
        super().write_dl(hidden, col_max, col_spacing)

    def getvalue(self) -> str:
        return super().getvalue().replace(_NON_BREAKING_HYPHEN, "-")


class HelpContext(click.Context):
    formatter_class = _Formatter
