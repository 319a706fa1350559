"""What can be told of a file before it is expanded: its `#lang` line, its imports, and what Racket runs last."""

import re
from collections.abc import Sequence

from runtime.data.source import Source, SourcePair, Span
from runtime.data.values import NIL, Pair, String, Symbol, Value, is_list
from runtime.machine.notation import head_of, located_parts, parts_of
from runtime.text.tokens import scan

_REQUIREMENTS = ("file", "only-in", "except-in", "prefix-in", "rename-in", "combine-in")


def language_of(source: Source) -> Span | None:
    """Where a file names its language, or None if it has no `#lang` line."""
    for _, start, end in scan(source.text):
        if source.text[start:end] != "#lang":
            break
        if name := re.compile(r"[ \t\xa0]+((?:planet\s+)?[^\s;()]+)").match(source.text, end):
            return Span(source, *name.span(1))
    return None


def is_import(datum: Value) -> bool:
    """Whether a form may bring in a module's definitions. A call of the `require` of section 4.3 does not."""
    if head_of(datum) != "require":
        return head_of(datum) in ("import", "#%require")
    return any(isinstance(part, String) or head_of(part) in _REQUIREMENTS for part in parts_of(datum))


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
