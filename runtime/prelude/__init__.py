"""The part of the library that is written in Scheme: procedures that call procedures, and macros.

Nothing here is read, let alone compiled, until a program uses it, so start-up does not grow with the prelude. A
definition is found by a search of the text, so each top-level form must start a line, and be `(define (name ...) ...)`,
`(define name other-name)`, `(define name constant)`, `(define name (primitive constant))` or
`(define-syntax name ...)`. Programs cannot use a name that starts with %.
"""

import re
from collections.abc import Mapping
from functools import cache
from os import listdir
from os.path import dirname

from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.text.files import built_in_source
from runtime.text.reader import read_at

_DEFINITION = re.compile(r"^\((define|define-syntax) \(?([^\s()]+)", re.MULTILINE)
_ASSIGNMENT = re.compile(r"\(set! (%[^\s()]+)")


def source_of(file: str) -> Source:
    return built_in_source(__file__, file, shown_as=f"prelude/{file}")


@cache
def _index() -> Mapping[str, Mapping[str, tuple[Source, int]]]:
    index: dict[str, dict[str, tuple[Source, int]]] = {"define": {}, "define-syntax": {}}
    for name in sorted(listdir(dirname(__file__))):
        if name.endswith(".scm"):
            source = source_of(name)
            for match in _DEFINITION.finditer(source.text):
                index[match[1]][match[2]] = source, match.start()
    return index


def variable_names() -> list[str]:
    return list(_index()["define"])


@cache
def assigned_names() -> frozenset[str]:
    """The few variables in which the library keeps some state. Each is private, and is changed by a plain `set!`."""
    sources = {source for source, _ in _index()["define"].values()}
    return frozenset(name for source in sources for name in _ASSIGNMENT.findall(source.text))


def macro_names() -> list[str]:
    return list(_index()["define-syntax"])


def variable(name: str) -> tuple[Value, Span] | None:
    """The whole `define` form of a name."""
    place = _index()["define"].get(name)
    return read_at(*place) if place else None


def macro(name: str) -> tuple[Value, Span] | None:
    """The whole `define-syntax` form of a name."""
    place = _index()["define-syntax"].get(name)
    return read_at(*place) if place else None
