"""The source blocks and examples of an Emacs org file."""

import re
from collections.abc import Iterator

from runtime.data.errors import ReadError
from runtime.data.source import Source, Span
from runtime.text.documents.blocks import Block, is_scheme
from runtime.text.documents.extracts import Extract, Omissions

# The keyword lines directly above a block, such as #+NAME: and #+RESULTS:, belong to it.
_KEYWORD = r"[ \t]*+#\+(?P<keyword>\w++)(?:\[.*\])?:(?P<value>.*+)\n"
_BEGIN = r"[ \t]*+(?P<begin>#\+begin_(?P<kind>src|example|comment|export))\b[ \t]*+(?P<arguments>.*+)\n?"
_MISSED_CODE = r"[ \t]*+(?P<missed>\((?:define|controller|display|load)\s)"
_LINE = re.compile(rf"(?im)^(?:{_KEYWORD}|{_BEGIN}|{_MISSED_CODE})")
_NOT_EVALUATED = r""":eval[ \t]++"?(?:no|never)(?![\w-])"""
# Org's support for Racket makes a #lang line from the argument :lang, of a block or of the whole file.
_LANGUAGE = r"[ \t](?P<marker>:lang)[ \t]++(?P<name>planet \S++|\S++)"
_LANGUAGE_ARGUMENT = re.compile(_LANGUAGE)
_LANGUAGE_PROPERTY = re.compile(rf"(?im)^#\+property:[ \t]++header-args(?::racket|:scheme)?\+?(?=\s).*?{_LANGUAGE}")


def org_blocks(file: Source, omissions: Omissions) -> Iterator[Block]:
    text, position = file.text, 0
    names = {name.strip() for name in re.findall(r"(?im)(?:^[ \t]*+#\+name:|:noweb-ref )[ \t]*+([^:\n]++)", text)}
    keywords: dict[str, str] = {}
    keywords_start = 0
    file_language = _LANGUAGE_PROPERTY.search(text)
    while line := _LINE.search(text, position):
        if line.start() > position:
            keywords, keywords_start = {}, line.start()
        position = line.end()
        if line["missed"]:
            omissions.add("this is not in a source block, so it is not run", line.start("missed"))
        elif line["keyword"]:
            keyword = line["keyword"].lower().removesuffix("s")
            keywords[keyword] = keywords.get(keyword, "") + line["value"]
        else:
            kind = line["kind"].lower()
            end = re.compile(rf"(?im)^[ \t]*+#\+end_{kind}\b.*+").search(text, position)
            if end is None:
                message = f"this block is never closed: a line #+END_{kind.upper()} is missing"
                raise ReadError(message, Span(file, *line.span("begin")))
            content, position = _content(text, position, end.start()), end.end()
            if "result" in keywords or kind not in ("src", "example"):
                continue
            language = "example" if kind == "example" else re.split(r"[\s:]", line["arguments"].lower())[0]
            arguments = f"{line['arguments']} {keywords.get('header', '')}".lower()
            if is_scheme(language) or not language:
                if re.search(_NOT_EVALUATED, arguments):
                    omissions.add("this block has :eval no, so it is not run", line.start("begin"))
                    continue
                if ":var " in arguments:
                    omissions.add("this block's :var is not bound: define it in the code", line.start("begin"))
                content = _without_references(content, names, omissions)
                chosen = _LANGUAGE_ARGUMENT.search(text, keywords_start, line.end()) or file_language
                if chosen and not re.search(r"(?m)^[ \t]*+#lang\s", content.text):
                    content = Extract.of_lines([_language_line(chosen), content])
            yield Block(language, content)


def _language_line(argument: re.Match[str]) -> Extract:
    """The `#lang` line that an argument `:lang name` stands for."""
    return Extract([(argument.start("marker"), "#lang "), (argument.start("name"), argument["name"])])


def _content(text: str, start: int, end: int) -> Extract:
    """A block's lines, without the indentation that they share or the commas that protect a `*` or a `#+`."""
    whole = Extract([(start, text[start:end])])
    shared = min((len(margin) for margin in re.findall(r"(?m)^[ \t]*+(?=\S)", whole.text)), default=0)
    markup = rf"(?m)^[ \t]{{0,{shared}}}(?:,(?=,*+(?:\*|#\+)))?"
    return whole.without(match.span() for match in re.finditer(markup, whole.text) if match[0])


def _without_references(content: Extract, names: set[str], omissions: Omissions) -> Extract:
    """Remove each line such as `<<square>>` that includes another block. All the blocks are in one program anyway."""
    references = list(re.finditer(r"(?m)^<<([^\n<>]++)>>[ \t]*+$", content.text))
    for reference in references:
        if reference[1] not in names:
            omissions.add_from(content, "no block of this file has this name, so it is left out", reference.start())
    return content.without(reference.span() for reference in references)
