"""Program text, and places in it."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import cached_property

from runtime.data.dialects import MIT, Dialect
from runtime.data.values import Pair, Value


class Document:
    """A file that holds more than code, such as Markdown, a notebook or a transcript."""

    def __init__(
        self,
        file: Source,
        origin: Callable[[int], int],
        passed_over: Sequence[tuple[str, Span]] = (),
        cells: Sequence[tuple[int, int]] = (),
    ) -> None:
        self.file = file
        self.origin = origin  # from an offset in the code to the offset in the file
        self.passed_over = passed_over  # a message for each kind of text that is left out but may have been meant
        self.cells = cells  # for a notebook, the offset in the code at which each cell starts, and its number


class Source:
    """A named text whose lines end in a line feed. A built-in one is part of schemec: errors never point into it.

    If it was taken from a `document`, `text` is the code alone, but lines and columns are those of the whole file.
    """

    is_expression = False
    """Whether the text was given with -e."""

    from_python = False
    """Whether a Python caller gave it as a string or as data, and not as a file."""

    from_sexpdata = False
    """Whether the text was written from a sexpdata value. sexpdata reads `nil` as `()`, so there `()` may be either."""

    dialect: Dialect = MIT
    """The dialect of the whole program that this text is part of. It is set when the program is read."""

    def __init__(self, name: str, text: str, *, built_in: bool = False, document: Document | None = None) -> None:
        self.name = name
        self.text = text
        self.built_in = built_in
        self.document = document

    @cached_property
    def line_starts(self) -> list[int]:
        if self.document:
            return self.document.file.line_starts
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def line(self, number: int) -> str:
        if self.document:
            return self.document.file.line(number)
        return self.line_from(self.line_starts[number - 1])

    def line_from(self, start: int) -> str:
        """The text from an offset to the end of its line."""
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]

    def numbered_lines(self) -> list[tuple[int, Span]]:
        """Each line of the text, with its number in the file. Lines of a notebook may share a number."""
        lines = (Span(self, *match.span()) for match in re.finditer(r"[^\n]*\n|[^\n]+", self.text))
        return [(span.line, span) for span in lines]


class Span:
    """The characters of a source from `start` up to `end`. Lines and columns count from 1."""

    __slots__ = ("end", "source", "start")

    def __init__(self, source: Source, start: int, end: int) -> None:
        self.source = source
        self.start = start
        self.end = end

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self._offset_in_file)

    @property
    def column(self) -> int:
        return self._offset_in_file - self.source.line_starts[self.line - 1] + 1

    @property
    def _offset_in_file(self) -> int:
        return self.source.document.origin(self.start) if self.source.document else self.start

    @property
    def cell(self) -> tuple[int, int] | None:
        """In a notebook, the number of the cell, and that of the line within the cell."""
        cells = self.source.document.cells if self.source.document else ()
        if not cells:
            return None
        start, number = cells[bisect_right(cells, self.start, key=lambda cell: cell[0]) - 1]
        return number, self.source.text.count("\n", start, self.start) + 1

    def line_of_code(self) -> tuple[str, int]:
        """The line on which it starts, without any prompt or markup, and its offset in that line."""
        start = self.source.text.rfind("\n", 0, self.start) + 1
        return self.source.line_from(start), self.start - start

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def excerpt(self, limit: int = 40) -> str:
        """The text on one line, truncated to `limit` characters."""
        end = min(self.end, self.start + 8 * limit)
        text = " ".join(self.source.text[self.start : end].split())
        return text if len(text) <= limit and end == self.end else text[: limit - 3].rstrip() + "..."

    def __repr__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"


class SourcePair(Pair):
    """A pair of program text. `span` is where its car was written: a symbol or a number has no span of its own."""

    __slots__ = ("span",)

    def __init__(self, car: Value, cdr: Value, span: Span) -> None:
        self.car = car
        self.cdr = cdr
        self.span = span
