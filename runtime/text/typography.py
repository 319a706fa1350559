"""Finding all the characters that a PDF or a word processor has put in a program, so that they are reported at once."""

import re
from collections.abc import Iterator
from itertools import islice

from runtime.data.errors import ReadError
from runtime.data.source import Source
from runtime.text.atoms import odd_character
from runtime.text.tokens import TOKEN, block_comment_end

_MOST_REPORTED = 200
_CURLY_STRING = re.compile('[\u201c\u201d\u201e\u201f][^\u201c\u201d"\n]*+[\u201c\u201d"]')
_CURLY_COMMENT = "\uff1b"  # the full-width semicolon


def add_odd_characters(first: ReadError, source: Source) -> None:
    """Give the reader's error, as its `others`, an error for each typographic or invisible character elsewhere."""
    reported = first.span.start if first.span else None
    errors = (odd_character(source, position) for position in _suspects(source.text) if position != reported)
    others = list(islice(filter(None, errors), _MOST_REPORTED))
    if any(errors):
        others[-1].hints.append("there are more such characters after this one")
    first.others = others


def _suspects(text: str) -> Iterator[int]:
    """The offset of each character of a name or a number that is not plain ASCII.

    What was meant to be a string or a comment is skipped, because any character is right there.
    """
    suspect = re.compile(r"[^ -~]").search
    position = 0
    while (token := TOKEN.match(text, position)) and (kind := token.lastgroup) and kind != "end":
        start, position = token.span(kind)
        if kind == "block_comment":
            position = block_comment_end(text, position) or len(text)
        elif text[start:position] == '"':
            return
        while kind in ("atom", "hash") and (found := suspect(text, start, position)):
            yield found.start()
            start = found.end()
            if string := _CURLY_STRING.match(text, found.start()):
                yield string.end() - 1
                start = position = string.end()
            elif found[0] == _CURLY_COMMENT:
                start = position = text.find("\n", start) + 1 or len(text)
