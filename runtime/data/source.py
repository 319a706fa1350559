"""Program text, and places in it."""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cached_property

from runtime.data.values import Pair, Value


class Source:
    """A named text whose lines end in a line feed. A built-in one is part of schemec: errors never point into it."""

    from_sexpdata = False
    """Whether the text was written from a sexpdata value. sexpdata reads `nil` as `()`, so there `()` may be either."""

    def __init__(self, name: str, text: str, *, built_in: bool = False) -> None:
        self.name = name
        self.text = text
        self.built_in = built_in

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def line(self, number: int) -> str:
        start = self.line_starts[number - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]


class Span:
    """The characters of a source from `start` up to `end`. Lines and columns count from 1."""

    __slots__ = ("end", "source", "start")

    def __init__(self, source: Source, start: int, end: int) -> None:
        self.source = source
        self.start = start
        self.end = end

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.line_starts[self.line - 1] + 1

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
