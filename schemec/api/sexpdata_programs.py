"""The variables `t` and `nil` in programs that are given as sexpdata values.

`sexpdata.loads` reads `t` as True and `nil` as the empty list, as Emacs Lisp does. The book uses both as names, so they
are put back where the program would otherwise be wrong. The expander deals with `nil` as an expression: see
`Source.from_sexpdata`.
"""

from collections.abc import Iterable
from typing import Any

from sexpdata import Brackets, Parens, Quoted, Symbol

from runtime.text.interchange import fold_python

_WITH_PARAMETERS = {"define", "define-integrable", "define-values", "lambda", "named-lambda", "receive", "guard"}
_WITH_BINDINGS = {"let", "let*", "letrec", "letrec*", "let-values", "let*-values", "fluid-let", "do"}
_SOURCES_OF_ASSIGN = {"op", "reg", "const", "label"}


def uses_t_as_a_name(forms: Iterable[Any]) -> bool:
    """Whether True stands anywhere that only the name of a variable or a register can."""
    return any(fold_python(form, lambda part, inner: any(inner) or _names_true(part)) for form in forms)


def with_names_restored(form: Any, *, t_is_a_name: bool) -> Any:
    """A copy of a form with `nil` where the empty list is defined, and if `t_is_a_name`, with `t` for every True."""

    def restored(part: Any, items: list[Any]) -> Any:
        if isinstance(part, Quoted):
            return Quoted(items[1])
        if isinstance(part, list | Brackets | Parens):
            defines_nil = _keyword(items) == "define" and len(items) == 3 and items[1] == []
            return [items[0], Symbol("nil"), items[2]] if defines_nil else items
        if isinstance(part, tuple):
            return tuple(items)
        return Symbol("t") if part is True and t_is_a_name else part

    return fold_python(form, restored)


def _names_true(form: Any) -> bool:
    keyword, operands = _keyword(form), _items(form)[1:]
    if not operands:
        return False
    if keyword in _WITH_PARAMETERS:
        return _has_true(operands[0] if keyword != "guard" else _items(operands[0])[:1])
    if keyword in _WITH_BINDINGS:
        bindings = operands[1] if isinstance(operands[0], Symbol) and len(operands) > 1 else operands[0]  # a named let
        return operands[0] is True or any(_has_true(_items(binding)[:1]) for binding in _items(bindings))
    if keyword == "case-lambda":
        return any(_has_true(_items(clause)[:1]) for clause in operands)
    if keyword == "assign":
        return operands[0] is True and any(_keyword(source) in _SOURCES_OF_ASSIGN for source in operands[1:2])
    return keyword in ("set!", "reg") and operands[0] is True


def _has_true(names: Any) -> bool:
    found: bool = fold_python(names, lambda part, inner: part is True or any(inner))
    return found


def _items(form: Any) -> list[Any]:
    return list(form.I) if isinstance(form, Brackets | Parens) else form if isinstance(form, list) else []


def _keyword(form: Any) -> str | None:
    items = _items(form)
    return str(items[0]) if items and isinstance(items[0], Symbol) else None
