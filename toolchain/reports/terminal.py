"""Printing tables and paragraphs. Colour is used only if the stream and the user's settings allow it."""

import re
from collections.abc import Iterable, Sequence
from typing import TextIO

from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from toolchain.linker.streams import uses_colour

_WIDTH_OF_A_PIPE = 120


def width_of(stream: TextIO) -> int:
    return Console(file=stream).width if stream.isatty() else _WIDTH_OF_A_PIPE


def table(*headers: str, left: Sequence[int] = (0,)) -> Table:
    """An empty table with no borders. Its columns are aligned right, except those whose indices are in `left`."""
    result = Table(box=None, pad_edge=False, padding=(0, 0, 0, 3), header_style="dim")
    for number, header in enumerate(headers):
        result.add_column(Text(header), justify="left" if number in left else "right", no_wrap=number not in left)
    return result


def print_paragraphs(paragraphs: Iterable[RenderableType], stream: TextIO) -> None:
    """Print paragraphs with a blank line between them.

    rich's markup is turned off, so a program's own text is printed as it is. A plain `str` is never wrapped.
    """
    console = Console(
        file=stream,
        width=width_of(stream),
        color_system="standard" if uses_colour(stream) else None,
        markup=False,
        emoji=False,
        highlight=False,
    )
    for number, paragraph in enumerate(paragraphs):
        with console.capture() as captured:
            console.print(paragraph, soft_wrap=isinstance(paragraph, str))
        stream.write(("\n" if number else "") + re.sub(" +\n", "\n", captured.get()))
