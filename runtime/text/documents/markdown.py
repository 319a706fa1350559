"""The code blocks of Markdown. markdown-it finds them, inside lists and block quotes too."""

import re
from collections.abc import Iterator

from markdown_it import MarkdownIt

from runtime.data.source import Source
from runtime.text.documents.blocks import Block
from runtime.text.documents.extracts import Extract, Omissions

_BEFORE_OUTPUT = r"(?i)\b(?:outputs?|prints|printed|displays|results?|gives|returns)(?: is| are)?\W*+\Z"
_MISSED_CODE = r"(?m)^(?:[ \t>]|<pre[^>\n]*>|<code[^>\n]*>)*+(\((?:define|controller|display|load)\s)"


def markdown_blocks(file: Source, omissions: Omissions) -> Iterator[Block]:
    parser = MarkdownIt("commonmark", {"maxNesting": 100}).disable("inline")
    prose = ""
    for token in parser.parse(_with_plain_fences(file.text)):
        if token.map is None:
            continue
        first, after = token.map
        if token.type in ("fence", "code_block"):
            content = _located(token.content, file, first + (token.type == "fence"))
            yield Block(_language(token.info), content, re.search(_BEFORE_OUTPUT, prose[-80:]) is not None)
            prose = ""
        elif token.type in ("inline", "html_block") and not token.content.lstrip().startswith("<!--"):
            prose = token.content
            start, end = file.line_starts[first], file.line_starts[after - 1] + len(file.line(after))
            if missed := re.compile(_MISSED_CODE).search(file.text, start, end):
                omissions.add("this is not in a code block, so it is not run", missed.start(1))


def _with_plain_fences(text: str) -> str:
    """The same lines, with Jekyll's `{% highlight %}` as a fence, and without HTML tags that would hide a fence."""
    text = re.sub(r"(?m)^([ \t]*+)\{%-? *+(?:end)?highlight *+(\w*+).*%\}[ \t]*+$", r"\1```\2", text)
    return re.sub(r"(?m)^[ \t]*+</?(?:details|summary|div)\b.*+$(?=\n[ \t]*+(?:```|~~~|<summary))", "", text)


def _language(info: str) -> str:
    """The language in what follows a fence, such as `Scheme title="x"`, `{.scheme}` or `{code-cell} scheme`."""
    match = re.match(r"(?:\{code[-\w]*+\})?[\s{.]*+(?:lang(?:uage)?[-=])?([\w+#-]*+)", info.lower())
    return match[1] if match else ""


def _located(content: str, file: Source, lines_before: int) -> Extract:
    """A block's content with its places. Each of its lines is the end of a line of the file."""
    pieces = []
    for number, line in enumerate(re.findall(r"[^\n]*\n|[^\n]+", content), lines_before + 1):
        written = file.line(number)
        if not written.endswith(line.removesuffix("\n")):  # markdown-it has turned part of a tab into spaces
            line = line.lstrip(" ")
        pieces.append((file.line_starts[number - 1] + max(0, len(written) - len(line.removesuffix("\n"))), line))
    return Extract(pieces)
