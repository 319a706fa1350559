"""The code cells of a Jupyter notebook, which is JSON."""

import json
import re
from collections.abc import Iterator
from typing import Any

from runtime.data.errors import FileError, ReadError
from runtime.data.source import Source, Span
from runtime.text.documents.blocks import Block, is_scheme
from runtime.text.documents.extracts import Extract, Omissions
from runtime.text.documents.layout import next_line, top_level_lines

_STRING = re.compile(r'("(?:[^"\\]++|\\.)*+")(\s*+:)?')
_PIECE = re.compile(r"[^\\]++|(?i:\\ud[89ab]..\\ud[c-f]..)|\\u....|\\.")  # plain text, or one escaped character
_TRANSPARENT_MAGICS = ("time", "timeit", "capture")


def notebook_blocks(file: Source, omissions: Omissions) -> Iterator[Block]:
    notebook = _parsed(file)
    cells = _field(notebook, "cells")
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        hint = "a notebook from before 2015 must be opened in Jupyter and saved again"
        raise FileError(f"cannot read {file.name}: it has no list of cells, as a notebook does", hints=[hint])
    language = _kernel_language(file, notebook)
    for number, cell in enumerate(cells, 1):
        content = _text(file, cell.get("source"))
        if _text(file, cell.get("cell_type")).text == "code":
            yield _code_cell(content, language, number, omissions)
        elif missed := re.search(r"(?m)^[ \t]*+\((?:define|controller)\s", content.text):
            omissions.add_from(content, "this is not in a code cell, so it is not run", missed.start())


def _parsed(file: Source) -> Any:
    """The file's JSON, in which each string that is not a key has been replaced by its offset, written as a string.

    That is the way to learn from Python's `json` where a value was written.
    """
    try:
        json.loads(file.text)
        return json.loads(_STRING.sub(lambda match: match[0] if match[2] else f'"{match.start()}"', file.text))
    except json.JSONDecodeError as problem:
        reason = re.sub(r"( starting)? at$", "", problem.msg[:1].lower() + problem.msg[1:])
        place = Span(file, problem.pos, problem.pos + 1)
        raise ReadError(f"this notebook is not valid JSON: {reason}", place) from None
    except (RecursionError, ValueError):
        raise FileError(f"cannot read {file.name}: its JSON is nested too deeply or has too long a number") from None


def _field(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _text(file: Source, value: Any) -> Extract:
    """The text of such a string, or of a list of them. Any other value has none."""
    pieces = []
    for offset in value if isinstance(value, list) else [value]:
        if isinstance(offset, str) and (literal := _STRING.match(file.text, int(offset))):
            for piece in _PIECE.finditer(file.text, literal.start() + 1, literal.end(1) - 1):
                text = json.loads(f'"{piece[0]}"') if piece[0].startswith("\\") else piece[0]
                if text == "\r":
                    text = "" if file.text.startswith("\\n", piece.end()) else "\n"
                elif len(text) == 1 and "\ud800" <= text <= "\udfff":  # half of a character
                    text = "\ufffd"
                pieces.append((piece.start(), text))
    return Extract(pieces)


def _kernel_language(file: Source, notebook: Any) -> str:
    """The language of the code cells. A notebook that names none is taken for Scheme."""
    fields = [("kernelspec", "language"), ("language_info", "name"), ("kernelspec", "name")]
    names = [name for keys in fields if (name := _text(file, _field(notebook, "metadata", *keys)).text.lower())]
    return "scheme" if not names or any(map(is_scheme, names)) else names[0]


def _code_cell(content: Extract, language: str, number: int, omissions: Omissions) -> Block:
    """A cell without its magics. One such as `%%scheme` or `%%bash` on the first line changes the cell's language."""
    text = content.text
    if magic := re.match(r"\s*+%%(?:script[ \t]++)?(\S++)", text):
        language = language if magic[1] in _TRANSPARENT_MAGICS else magic[1].lower()
        content = content.part(next_line(text, magic.end()), len(text))
        text = content.text
    if is_scheme(language):
        is_magic = re.compile(r"[%!][A-Za-z]").match
        magics = [(start, next_line(text, start)) for start in top_level_lines(text) if is_magic(text, start)]
        for start, _ in magics:
            omissions.add_from(content, "this is a command to Jupyter, and is not run", start)
        content = content.without(magics)
    return Block(language, content, cell=number)
