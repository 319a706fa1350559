"""The pretty printer behind `pp`: lists that are too long for a line are indented as Scheme code is."""

from runtime.data.errors import SchemeError
from runtime.data.values import NIL, Pair, Symbol, Value, elements, is_list
from runtime.text.printer import brief, write, write_simple

WIDTH = 79
_DEEPEST_INDENT = 60
_PREFIXES = {"quote": "'", "quasiquote": "`", "unquote": ",", "unquote-splicing": ",@"}
_PROCEDURES = frozenset(["define", "lambda", "named-lambda"])
_FORMS_WITH_BODIES = _PROCEDURES | {"let", "let*", "letrec", "letrec*", "fluid-let", "when", "unless", "case", "do"}


def pretty(value: Value) -> str:
    try:
        write_simple(value)
    except SchemeError:
        return write(value)  # datum labels must be numbered in one pass
    return _laid_out(value, 0)


def _laid_out(value: Value, column: int) -> str:
    if not isinstance(value, Pair) or column > _DEEPEST_INDENT or not is_list(value):
        return write(value)
    first, *rest = elements(value)
    if prefix := quotation_prefix(value):
        return prefix + _laid_out(rest[0], column + len(prefix))
    keyword = first.name if isinstance(first, Symbol) else None
    is_procedure = column == 0 and keyword in _PROCEDURES and len(rest) > 1 and isinstance(rest[0], Pair)
    if not is_procedure and len(brief(value, WIDTH + 1)) <= WIDTH - column:
        return _flat(value)
    if not rest or isinstance(first, Pair):
        return f"({_stacked([first, *rest], column + 1)})"
    opening = f"({write(first)} "
    if keyword in _FORMS_WITH_BODIES and len(rest) > 1:
        if keyword == "let" and isinstance(rest[0], Symbol) and len(rest) > 2:
            opening += f"{write(rest.pop(0))} "
        heading = _laid_out(rest[0], column + len(opening))
        return f"{opening}{heading}\n{' ' * (column + 2)}{_stacked(rest[1:], column + 2)})"
    return f"{opening}{_stacked(rest, column + len(opening))})"


def _flat(value: Value) -> str:
    """A value on one line. It must be known to fit, which keeps the recursion shallow."""
    if not isinstance(value, Pair) or not is_list(value):
        return write(value)
    if prefix := quotation_prefix(value):
        return prefix + _flat(value.cdr.car)
    return f"({' '.join(map(_flat, elements(value)))})"


def quotation_prefix(form: Value) -> str | None:
    """The mark that abbreviates a form such as (quote x), or None if the form is not one of those."""
    match form:
        case Pair(car=Symbol(name=keyword), cdr=Pair(cdr=end)) if end is NIL:
            return _PREFIXES.get(keyword)
    return None


def _stacked(values: list[Value], column: int) -> str:
    return ("\n" + " " * column).join([_laid_out(value, column) for value in values])
