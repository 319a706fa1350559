"""Choosing which of a document's blocks to run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from runtime.text.documents.extracts import Extract, Omissions
from runtime.text.documents.transcripts import inputs_of
from runtime.text.documents.vocabulary import Vocabulary, first_head, is_declaration, is_instruction, is_name
from runtime.text.tokens import scan

_SCHEME = re.compile(r"(?:\w+[-_ ])?(?:scheme|racket)(?:[-_ ]\w+)?|scm|ss|rkt|lisp|sicp|guile|r[5-7]rs|mit|rm|iracket")
_PLAIN = ("text", "txt", "plain", "plaintext", "none", "console", "terminal", "repl", "shell", "sh", "bash", "example")
_OUTPUT = ("output", "out", "stdout", "result", "results")
_LANGUAGE_LINE = re.compile(r"#lang[ \t]++([^\n;()]*+)")


@dataclass(frozen=True)
class Block:
    """A block of code or of other literal text. `language` is in lower case, and is empty if none is given."""

    language: str
    content: Extract
    is_called_output: bool = False  # the sentence before it ends with words such as "prints:"
    cell: int = 0  # its number in a notebook


def is_scheme(language: str) -> bool:
    return _SCHEME.fullmatch(language) is not None


def code_of(blocks: Sequence[Block], omissions: Omissions) -> list[tuple[Block, Extract]]:
    """The blocks to run, each with its code."""
    tagged = [block for block in blocks if is_scheme(block.language)]
    vocabulary = Vocabulary(block.content.text for block in blocks if is_scheme(block.language) or not block.language)
    untagged = _Untagged(blocks, bool(tagged), vocabulary)
    chosen = []
    for block in blocks:
        language, content = block.language, block.content
        may_be_transcript = is_scheme(language) or not language or (language in _PLAIN and "(" in content.text)
        head = first_head(content.text)
        if may_be_transcript and (inputs := inputs_of(content, vocabulary, omissions)):
            chosen.append((block, inputs))
        elif is_scheme(language) or (not language and untagged.is_code(block, head)):
            chosen.append((block, content))
        elif not language and (is_name(head) or re.search(r"(?m)^\(define\s", content.text)):
            omissions.add_from(content, "this block names no language and may be output, so it is not run")
        elif language not in _OUTPUT and (vocabulary.starts_code(head) or is_instruction(head)):
            omissions.add_from(content, f"this block is marked {language}, not scheme, so it is not run")
    return _with_one_language_line(chosen, omissions)


class _Untagged:
    """Decides about the blocks that name no language. People use them both for code and for what it prints."""

    def __init__(self, blocks: Sequence[Block], has_tagged: bool, vocabulary: Vocabulary) -> None:
        heads = [first_head(block.content.text) for block in blocks if not block.language]
        self._vocabulary = vocabulary
        self._has_scheme = has_tagged or any(map(vocabulary.starts_code, heads))
        self._has_tagged = has_tagged

    def is_code(self, block: Block, head: str) -> bool:
        if block.is_called_output and (self._has_tagged or not is_declaration(head)):
            return False
        # Beside a program, any other list is more likely its result, and instructions are more likely its listing.
        return self._vocabulary.starts_code(head) or (is_name(head) and not self._has_scheme)


def _with_one_language_line(chosen: list[tuple[Block, Extract]], omissions: Omissions) -> list[tuple[Block, Extract]]:
    """The blocks make one program, so only the first can have a `#lang` line. People often repeat it in each."""
    result, language, is_first = [], None, True
    for block, code in chosen:
        start = next((start for _, start, _ in scan(code.text)), None)
        if start is not None and (line := _LANGUAGE_LINE.match(code.text, start)):
            if is_first:
                language = line[1].strip()
            else:
                if line[1].strip() != language:
                    omissions.add_from(code, "only the first block can choose the language: this is ignored", start)
                code = code.without([line.span()])
        is_first &= start is None
        result.append((block, code))
    return result
