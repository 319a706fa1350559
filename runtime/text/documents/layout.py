"""Finding the lines that start outside every list, string and comment. Only there can a prompt or markup begin."""

import re
from collections.abc import Iterator

from runtime.text.tokens import TOKEN, block_comment_end

_NO_CODE = re.compile(r"[ \t]*+(?:;.*+)?\n")


def next_line(text: str, position: int) -> int:
    """The start of the line after the one that has a position, or the end of the text."""
    return text.find("\n", position) + 1 or len(text)


def end_of_forms(text: str, position: int, *, output_may_follow: bool = False) -> int | None:
    """The start of the first line after a position at which nothing is open, or None if something is never closed.

    With `output_may_follow`, a word that touches the last closing bracket ends the forms too, as in `(display 1)1`.
    """
    if blank := _NO_CODE.match(text, position):
        return blank.end()
    depth, kind = 0, ""
    while (token := TOKEN.match(text, position)) and token.lastgroup:
        previous, kind = kind, token.lastgroup
        start, end = token.span(kind)
        if depth == 0 and previous not in ("abbreviation", "datum_comment"):
            if (newline := text.find("\n", position, start)) >= 0:
                return newline + 1
            if kind == "end":
                return len(text)
            if output_may_follow and previous == "close" and start == position and kind not in ("open", "close"):
                return start
        if kind == "block_comment":
            end = block_comment_end(text, end) or 0
        if kind == "end" or not end or text[start:end] == '"' or (depth and text.startswith("]=> ", start)):
            break
        depth = max(0, depth + (kind == "open") - (kind == "close"))
        position = end
    return None


def top_level_lines(text: str) -> Iterator[int]:
    position: int | None = 0
    while position is not None and position < len(text):
        yield position
        position = end_of_forms(text, position)
