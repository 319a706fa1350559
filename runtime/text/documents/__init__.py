"""Code where people keep it: in Markdown, org files and Jupyter notebooks, and in transcripts of a REPL.

Each format's module finds the file's blocks. `blocks.py` chooses those to run, and `transcripts.py` takes the input
lines out of any that has prompts. The code is carried as an `Extract`, which remembers where each character came from.
"""

import os.path
import re
from collections.abc import Iterable

from runtime.data.errors import FileError
from runtime.data.source import Document, Source
from runtime.text.documents.blocks import Block, code_of
from runtime.text.documents.extracts import Extract, Omissions
from runtime.text.documents.layout import top_level_lines
from runtime.text.documents.transcripts import PROMPT, inputs_of
from runtime.text.documents.vocabulary import Vocabulary
from runtime.text.tokens import scan

_MARKDOWN, _ORG, _NOTEBOOK = "Markdown file", "org file", "notebook"
_SUFFIXES = {
    **dict.fromkeys((".md", ".markdown", ".mdown", ".mkd", ".mdx", ".qmd", ".rmd"), _MARKDOWN),
    ".org": _ORG,
    ".ipynb": _NOTEBOOK,
}
_ADVICE = {
    _MARKDOWN: "put the code between a line ```scheme and a line ```",
    _ORG: "put the code between a line #+BEGIN_SRC scheme and a line #+END_SRC",
    _NOTEBOOK: "code cells are run if the kernel is a Scheme, or if they start with %%scheme",
}
_MARKS = {
    _MARKDOWN: r"(?:[ \t>]|[-*+] |\d+[.)] )*+(?:```++[^`\n()']*+|~~~++[^\n()]*+|\{%-? *highlight .*)$",
    _ORG: r"[ \t]*+#\+(?i:begin_(?:src|example))\b",
}
_HEADING_OR_SENTENCE = r"\s*+(?:(?:#++ |#\+|\*++ |[^\W\d][^\s(;]*+ )\w|---\n)"


def code_in(file: Source) -> Source:
    """The code that a file holds. If the file is nothing but a program, that is the file itself."""
    omissions = Omissions(file)
    whole = Extract([(0, file.text)])
    kind = _kind_of(file)
    if kind is None:
        inputs = inputs_of(whole, Vocabulary([file.text]), omissions)
        if inputs is None:
            return file
        return Source(file.name, inputs.text, document=Document(file, inputs.origin, omissions.notes()))
    chosen = code_of(list(_blocks(kind, file, omissions)), omissions)
    code = Extract.of_lines(extract for _, extract in chosen)
    if not any(scan(code.text)):
        hints = [f"line {span.line}: {message}" for message, span in omissions.notes()]
        raise FileError(f"there is no Scheme to run in the {kind} {file.name}", hints=[*hints, _ADVICE[kind]])
    cells, offset = [], 0
    for block, extract in chosen:
        if block.cell:
            cells.append((offset, block.cell))
        offset += len(Extract.of_lines([extract]).text)
    return Source(file.name, code.text, document=Document(file, code.origin, omissions.notes(), cells))


def _kind_of(file: Source) -> str | None:
    """The format of a file, or None for a program or a transcript.

    The content counts for more than the name, since standard input has none. Markup inside a Scheme comment or string
    is no sign of a format.
    """
    text, named = file.text, _SUFFIXES.get(os.path.splitext(file.name)[1].lower())
    if re.match(r'\s*+\{\s*+"', text) and (named == _NOTEBOOK or '"cells"' in text):
        return _NOTEBOOK
    marks = {kind: re.compile(mark, re.MULTILINE) for kind, mark in _MARKS.items()}
    present = [kind for kind, mark in marks.items() if re.search("(?m)^" + mark.pattern, text)]
    for start in top_level_lines(text) if present else ():
        for kind in present:
            if marks[kind].match(text, start):
                return named if named in present else kind
    first = next((start for _, start, _ in scan(text)), len(text))
    is_quotation = bool(present) and text.startswith(">", first)
    if re.compile(r"\([a-z#]|#lang\s|#!").match(text, first) or (PROMPT.match(text) and not is_quotation):
        return None
    if named:
        return named
    # A quotation mark in the prose can hide the markup from the search above. No program starts like this.
    if re.match(_HEADING_OR_SENTENCE, text):
        is_indented = not re.search(r"(?m)^\(", text) and re.search(r"\n\n(?: {4}|\t)\(", text)
        return present[0] if present else _MARKDOWN if is_indented else None
    return None


def _blocks(kind: str, file: Source, omissions: Omissions) -> Iterable[Block]:
    if kind == _MARKDOWN:
        from runtime.text.documents.markdown import markdown_blocks

        return markdown_blocks(file, omissions)
    if kind == _ORG:
        from runtime.text.documents.org import org_blocks

        return org_blocks(file, omissions)
    from runtime.text.documents.notebooks import notebook_blocks

    return notebook_blocks(file, omissions)
