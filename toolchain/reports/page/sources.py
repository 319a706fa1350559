"""Source text split into numbered pieces.

The page refers to a span by its first and last piece, so its scripts never need to count characters.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any, TypeAlias

from runtime.data.source import Source, Span
from runtime.machine import notation
from runtime.text.tokens import scan

Range: TypeAlias = tuple[int, int]
"""The numbers of the first and the last piece of some text."""

_KEYWORD = re.compile(r"define(-\S+)?|lambda|if|cond|case|else|let\*?|letrec\*?|begin|set!|quote|and|or|when|unless|do")
_NUMBER = re.compile(r"[-+]?\.?\d.*")
_STYLES = {"open": "bracket", "close": "bracket", "string": "literal", "character": "literal", "hash": "literal"}


class Sources:
    """The pieces of some source files, numbered consecutively through all of them.

    A piece is a token, or the gap between two tokens. One that covers several lines is split at each line's end.
    """

    def __init__(self, sources: Sequence[Source]) -> None:
        self._pieces = {source: list(_pieces(source.text)) for source in sources}
        self._starts = {
            source: list(accumulate((len(text) for text, _ in pieces), initial=0))
            for source, pieces in self._pieces.items()
        }
        self._firsts = dict(zip(sources, accumulate(map(len, self._pieces.values()), initial=0), strict=False))

    def range_of(self, span: Span | None) -> Range | None:
        """The numbers of a span's first and last pieces, or None if its file is not among these."""
        if span is None or span.source not in self._starts:
            return None
        starts, first = self._starts[span.source], self._firsts[span.source]
        return first + bisect_right(starts, span.start) - 1, first + bisect_left(starts, span.end) - 1

    def combination_around(self, piece: int) -> Range | None:
        """The list that has a piece as one of its elements, unless it starts with a keyword."""
        return self._combinations.get(piece)

    @cached_property
    def _combinations(self) -> dict[int, Range]:
        found: dict[int, Range] = {}
        for source, pieces in self._pieces.items():
            lists: list[list[int]] = []  # for each list that is open, its bracket and the pieces directly in it
            for number, (text, style) in enumerate(pieces, self._firsts[source]):
                if style == "bracket" and text not in ")]}":
                    lists.append([number])
                elif style == "bracket" and lists:
                    first, *inside = lists.pop()
                    if pieces[first + 1 - self._firsts[source]][1] != "keyword":
                        found.update(dict.fromkeys(inside, (first, number)))
                elif lists:
                    lists[-1].append(number)
        return found

    def data(self) -> list[dict[str, Any]]:
        """For the code of a document, `lines` has each line's number in the file, or in a notebook its cell."""
        return [
            {"name": source.name, "texts": [text for text, _ in pieces], "styles": [style for _, style in pieces]}
            | ({"lines": _margin(source)} if source.document else {})
            for source, pieces in self._pieces.items()
        ]


def _margin(source: Source) -> list[tuple[int, str]]:
    """The number to show beside each line, and the caption to show above it if it starts a cell or follows a gap."""
    margin, previous = [], None
    for number, line in source.numbered_lines():
        if place := line.cell:
            margin.append((place[1], f"cell {place[0]}" if place[1] == 1 else ""))
        else:
            margin.append((number, "" if previous in (None, number - 1, number) else "\u22ef"))
        previous = number
    return margin


def _pieces(text: str) -> Iterator[tuple[str, str]]:
    """Each piece of a text, with the CSS class that colours it."""
    position, is_head = 0, False
    for kind, start, end in [*scan(text), ("end", len(text), len(text))]:
        token = text[start:end]
        style = _STYLES.get(kind, "")
        if kind == "atom" and is_head and (_KEYWORD.fullmatch(token) or token in notation.KEYWORDS):
            style = "keyword"
        elif kind == "atom" and _NUMBER.fullmatch(token):
            style = "literal"
        yield from ((line, "comment" if line.strip() else "") for line in _lines(text[position:start]))
        yield from ((line, style) for line in _lines(token))
        position, is_head = end, kind == "open"


def _lines(text: str) -> list[str]:
    return re.findall(r"[^\n]*\n|[^\n]+", text) if "\n" in text else [text] * bool(text)
