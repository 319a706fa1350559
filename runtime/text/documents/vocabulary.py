"""Telling code from printed output. Both are lists in parentheses, so it goes by the word that a list starts with."""

import re
from collections.abc import Iterable

from runtime.text.tokens import scan

_NAME = r"""[^\s()\[\]'"`,;]++"""
_HEAD = re.compile(rf"[ \t]*+[(\[]++\s*+({_NAME})")
_DECLARATION = re.compile(r"define(?:-\S+)?|load|include|import|(?:#%)?(?:require|provide)|struct|module\+")
_COMMAND = re.compile(
    r"display|displayln|newline|write|write-line|pp|printf|set!|set-c[ad]r!|\S+-set!|begin|let\*?|letrec|if|cond|when"
    r"|unless|do|for-each|map|assert|check-\S+|start|[gs]et-register-contents!?|make-machine|compile|compile-and-go"
)
_MACHINE = ("controller", "data-paths", "extends")
_INSTRUCTIONS = ("assign", "test", "branch", "goto", "save", "restore", "perform")


def head_at(text: str, position: int) -> str:
    """The first word of the list that starts at a position, or the empty string if no list starts there."""
    match = _HEAD.match(text, position)
    return match[1] if match else ""


def is_declaration(head: str) -> bool:
    """Whether a form that starts with this word defines or loads something."""
    return _DECLARATION.fullmatch(head) is not None or head in _MACHINE


def is_name(head: str) -> bool:
    return bool(head) and not re.match(r"[-+]?\.?\d|#[^%]", head)


def first_head(text: str) -> str:
    """The first word of a text's first list. Only comments, and the labels of register code, may come before it."""
    for labels, (kind, start, end) in enumerate(scan(text)):
        if text[start:end] == "#lang":
            return "require"  # like that word, it brings in definitions
        if kind == "open":
            head = head_at(text, start)
            return head if not labels or is_instruction(head) else ""
        if kind != "atom" or labels == 2:
            break
    return ""


def is_instruction(head: str) -> bool:
    return head in _INSTRUCTIONS


class Vocabulary:
    """The words that start the top-level forms of a program: the usual ones, and the names that its texts define."""

    def __init__(self, texts: Iterable[str]) -> None:
        definition = re.compile(rf"\(define(?:-syntax)?\s++\(*+({_NAME})")
        self.defined = {name for text in texts for name in definition.findall(text)}

    def starts_code(self, head: str) -> bool:
        return head in self.defined or is_declaration(head) or _COMMAND.fullmatch(head) is not None
