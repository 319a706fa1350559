"""What a `#lang` line changes in expansion: which names a file starts with, and which of its values are printed."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from runtime.data.errors import Error
from runtime.data.source import Source
from runtime.data.values import UNSPECIFIC, Symbol
from toolchain.syntax.expander.expansion import Expansion
from toolchain.syntax.forms import Application, Assignment, Begin, Constant, Definition, Form, Reference
from toolchain.syntax.languages import declared_dialect, names_defined_in
from toolchain.syntax.loading import LoadedSource

_GIVE_VOID = ("display", "newline", "write", "%print-values")


@lru_cache(maxsize=16)
def racket_names_in(source: Source) -> frozenset[Symbol]:
    """The names that have Racket's own meanings in a source, which are none unless its language is Racket.

    A name that the source defines is its own from the first line on, as it is in a module.
    """
    own = declared_dialect(source) if source.dialect.is_racket or isinstance(source, LoadedSource) else None
    if not (own or source.dialect).has_racket_names:
        return frozenset()
    from toolchain.syntax.expander.modules.racket_libraries import names_only_in_racket

    with suppress(Error):
        return names_only_in_racket() - names_defined_in(source)
    return names_only_in_racket()


def printing_values(expansion: Expansion, forms: Iterable[Form]) -> list[Form]:
    """Top-level forms, each changed so that it prints its values."""
    return [_printing(expansion, form) for form in forms]


def _printing(expansion: Expansion, form: Form) -> Form:
    match form:
        case Begin(body, span):
            return Begin(tuple(printing_values(expansion, body)), span)
        case Definition() | Assignment():
            return form
        case Constant(value) if value is UNSPECIFIC:
            return form
        case Application(Reference(variable)) if expansion.namespace.is_undefined(variable):
            if expansion.namespace.spelling(variable).name in _GIVE_VOID:
                return form
    return expansion.call("%print-values", [form], form.span)
