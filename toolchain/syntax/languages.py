"""What can be told of a file before it is expanded: its `#lang` line, its imports, and what Racket runs last."""

import re
from collections.abc import Sequence
from copy import copy
from functools import lru_cache

from runtime.data.dialects import MIT, Dialect, dialect_named
from runtime.data.source import Source, SourcePair, Span
from runtime.data.values import NIL, Pair, String, Symbol, Value, is_list, symbol
from runtime.machine.notation import head_of, located_parts, parts_of
from runtime.text.reader import read_all
from runtime.text.tokens import scan

_COLLECTIONS = ("racket", "rackunit", "compatibility", "r5rs", "sicp", "srfi")
_REQUIREMENTS = ("file", "only-in", "except-in", "prefix-in", "rename-in", "combine-in")


def language_of(source: Source) -> Span | None:
    """Where a file names its language, or None if it has no `#lang` line."""
    for _, start, end in scan(source.text):
        if source.text[start:end] != "#lang":
            break
        if name := re.compile(r"[ \t\xa0]+((?:planet\s+)?[^\s;()]+)").match(source.text, end):
            return Span(source, *name.span(1))
    return None


@lru_cache(maxsize=16)
def declared_dialect(source: Source) -> Dialect | None:
    """The dialect that a file's own `#lang` line names, or None if it has none."""
    language = language_of(source) if "#lang" in source.text else None
    return dialect_named(language.text) if language else None


def share_dialect(sources: Sequence[Source], forms: Sequence[tuple[Value, Span]]) -> None:
    """Give all the sources of a program its one dialect: that of the last with a `#lang` line."""
    dialect = next(filter(None, map(declared_dialect, reversed(sources))), MIT)
    if dialect.has_racket_names and any(_requires_mutable_lists(datum) for datum, _ in forms):
        dialect = dialect._replace(has_mutable_lists=True)
    for source in {*sources, *(span.source for _, span in forms)}:
        source.dialect = dialect


def _requires_mutable_lists(datum: Value) -> bool:
    """Whether a form replaces Racket's `cons` and its relatives by those that make mutable pairs."""
    return head_of(datum) in ("require", "#%require") and any(
        part in (symbol("r5rs"), symbol("sicp")) for part in parts_of(datum)
    )


def without_dialect(span: Span) -> Span:
    """The same place, for a datum that is in the book's Scheme in every dialect, as the argument of `compile` is."""
    if span.source.dialect is MIT:
        return span
    source = copy(span.source)
    source.dialect = MIT
    return Span(source, span.start, span.end)


def prints_values(source: Source) -> bool:
    """Whether the values of a source's top-level expressions are printed."""
    dialect = declared_dialect(source)
    return dialect is not None and dialect.prints_values and source.dialect.is_racket


@lru_cache(maxsize=16)
def names_defined_in(source: Source) -> frozenset[Symbol]:
    """The names that follow `define`, `struct` or the like at the top level of a source."""
    names = set()
    for datum, _ in read_all(source):
        match parts_of(datum):
            case [Symbol(name=keyword), target, *_] if keyword.startswith(("define", "struct")):
                targets = parts_of(target) if keyword == "define-values" else [target]
                names |= {_innermost_car(each) for each in targets}
    return frozenset(name for name in names if isinstance(name, Symbol))


def _innermost_car(datum: Value) -> Value:
    seen = set()
    while isinstance(datum, Pair) and datum not in seen:
        seen.add(datum)
        datum = datum.car
    return datum


def is_import(datum: Value) -> bool:
    """Whether a form may bring in a module's definitions. A call of the `require` of section 4.3 does not."""
    if head_of(datum) != "require":
        return head_of(datum) in ("import", "#%require")
    return any(map(_is_requirement, parts_of(datum)))


def _is_requirement(part: Value) -> bool:
    if isinstance(part, Symbol):
        return part.name.partition("/")[0] in _COLLECTIONS
    return isinstance(part, String) or head_of(part) in _REQUIREMENTS


def with_main_last(forms: Sequence[tuple[Value, Span]]) -> list[tuple[Value, Span]]:
    """The top-level forms of a file, with all its `(module+ main ...)` forms joined into one at the end."""
    pieces = [form for form in forms if _is_main_submodule(form[0])]
    if not pieces:
        return list(forms)
    first, *later = [located_parts(*piece) for piece in pieces]
    main: Value = NIL
    for part, span in reversed([*first, *[part for piece in later for part in piece[2:]]]):
        main = SourcePair(part, main, span or pieces[0][1])
    return [*[form for form in forms if not _is_main_submodule(form[0])], (main, pieces[0][1])]


def _is_main_submodule(datum: Value) -> bool:
    match datum:
        case Pair(car=Symbol(name="module+"), cdr=Pair(car=Symbol(name="main"))):
            return is_list(datum)
    return False
