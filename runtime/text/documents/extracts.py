"""What is taken out of a file, and what is left behind."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate

from runtime.data.source import Source, Span

_MOST_LINES_NAMED = 8


class Extract:
    """A text that is put together from pieces of a file. Each piece is given with its offset in the file."""

    def __init__(self, pieces: Iterable[tuple[int, str]]) -> None:
        self.pieces = [piece for piece in pieces if piece[1]] or [(0, "")]
        self.text = "".join(text for _, text in self.pieces)
        self._starts = list(accumulate((len(text) for _, text in self.pieces[:-1]), initial=0))

    @classmethod
    def of_lines(cls, extracts: Iterable[Extract]) -> Extract:
        """Some extracts in a row, each starting on a new line."""
        pieces = []
        for each in extracts:
            pieces += each.pieces
            if each.text and not each.text.endswith("\n"):
                pieces.append((each.origin(len(each.text)), "\n"))
        return cls(pieces)

    def origin(self, offset: int) -> int:
        """The offset in the file of one of the text's characters."""
        number = bisect_right(self._starts, offset) - 1
        return self.pieces[number][0] + offset - self._starts[number]

    def part(self, start: int, end: int) -> Extract:
        pieces = []
        for number in range(bisect_right(self._starts, start) - 1, bisect_right(self._starts, end)):
            (origin, text), offset = self.pieces[number], self._starts[number]
            skipped = max(0, start - offset)
            pieces.append((origin + skipped, text[skipped : end - offset]))
        return Extract(pieces)

    def without(self, ranges: Iterable[tuple[int, int]]) -> Extract:
        """What remains when some ranges, which are in order, are cut out."""
        pieces, position = [], 0
        for start, end in [*ranges, (len(self.text), len(self.text))]:
            pieces += self.part(position, start).pieces
            position = end
        return Extract(pieces)


class Omissions:
    """The text that is passed over although its author may have meant it to run, gathered by reason."""

    def __init__(self, file: Source) -> None:
        self._file = file
        self._offsets: dict[str, list[int]] = {}

    def add(self, message: str, offset: int) -> None:
        self._offsets.setdefault(message, []).append(offset)

    def add_from(self, extract: Extract, message: str, offset: int = 0) -> None:
        """The same for the first visible character at or after an offset of an extract."""
        while extract.text[offset : offset + 1].isspace():
            offset += 1
        self.add(message, extract.origin(offset))

    def notes(self) -> list[tuple[str, Span]]:
        """One note for each reason. It points at the first place, and gives the lines of the others."""
        notes = []
        for message, offsets in self._offsets.items():
            first, *others = (Span(self._file, offset, offset + 1) for offset in sorted(offsets))
            lines = [str(line) for line in dict.fromkeys(each.line for each in others)]
            if len(lines) > _MOST_LINES_NAMED:
                lines[_MOST_LINES_NAMED:] = [f"and {len(lines) - _MOST_LINES_NAMED:,} more"]
            also = f" (also on line{'s' * (len(lines) > 1)} {', '.join(lines)})" if lines else ""
            notes.append((message + also, first))
        return sorted(notes, key=lambda note: note[1].start)
