"""The files that a program loads at its top level are part of what is analysed."""

import os.path
from collections.abc import Iterator, Sequence

from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Pair, String, Symbol, Value
from runtime.text.files import path_to_load, read_source
from runtime.text.reader import read_all

_MOST_LOADS = 100


def with_loaded_files(forms: Sequence[tuple[Value, Span]], *, fold_case: bool) -> list[tuple[Value, Span]]:
    """Each (load "file") is replaced by the file's forms. One that cannot be read stays, to fail when it is run."""
    loads, is_redefined = 0, False

    def spliced(forms: Sequence[tuple[Value, Span]], loading: frozenset[str]) -> Iterator[tuple[Value, Span]]:
        nonlocal loads, is_redefined
        for datum, span in forms:
            is_redefined |= _redefines_load(datum)
            path = None if is_redefined or loads >= _MOST_LOADS else _path_loaded_by(datum, span)
            if path and os.path.realpath(path) not in loading and (loaded := _forms_of(path, fold_case)):
                loads += 1
                yield from spliced(loaded, loading | {os.path.realpath(path)})
            else:
                yield datum, span

    return list(spliced(forms, frozenset()))


def _path_loaded_by(datum: Value, span: Span) -> str | None:
    match datum:
        case Pair(car=Symbol(name="load"), cdr=Pair(car=String(text=name), cdr=rest)) if not isinstance(rest, Pair):
            path = path_to_load(name, span)
            return path if os.path.isfile(path) else None
    return None


def _redefines_load(datum: Value) -> bool:
    match datum:
        case Pair(car=Symbol(name="define" | "define-syntax" | "set!"), cdr=Pair(car=target)):
            name = target.car if isinstance(target, Pair) else target
            return isinstance(name, Symbol) and name.name == "load"
    return False


def _forms_of(path: str, fold_case: bool) -> list[tuple[Value, Span]]:
    try:
        return read_all(read_source(path), fold_case=fold_case)
    except Error:
        return []
