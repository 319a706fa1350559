"""Simplifying an open-coded primitive, given what is known of its operands."""

from collections.abc import Callable
from dataclasses import replace

from runtime.data.values import DEFAULT, NIL, UNSPECIFIC, Symbol, Value, elements, is_list
from toolchain.optimiser.folding import folded
from toolchain.optimiser.forms import Primitive
from toolchain.optimiser.whole_program.forms import can_be_copied, is_atom, primitive
from toolchain.syntax.forms import Constant, Form, If

_LONGEST_CASE = 8  # a longer list of a `case` is still searched with `memv`
_MAKING_PAIRS = ("cons", "list")


def simplify_primitive(
    form: Primitive, value_of: Callable[[Form], Form | None], is_procedure: Callable[[Form], bool], *, tested: bool
) -> Form:
    """A simpler form with the same value, or if that is only `tested`, with the same truth."""
    span = form.span
    if constant := folded(form):
        return constant
    match form.operation, form.operands:
        case "default-object?", (Constant(value),):
            return Constant(value is DEFAULT, span)
        case "default-object?", (operand,) if is_procedure(operand):
            return Constant(False, span)
        case "procedure?", (operand,) if is_procedure(operand):
            return Constant(True, span)
        case "%check-procedure", (Constant(), Constant(), *checked) if all(map(is_procedure, checked)):
            return Constant(UNSPECIFIC, span)
        case "%check-lists", (caller, position, Primitive(operation="cons", operands=(only, Constant(rest)))):
            return primitive("%check-list", span, caller, position, only) if rest is NIL else form
        case "null?" | "pair?", (operand,) if isinstance(value := value_of(operand), Primitive):
            if value.operation in _MAKING_PAIRS and value.operands:
                return Constant(form.operation == "pair?", span)
        case "eqv?" | "equal?", operands if any(
            isinstance(each, Constant) and _is_unique(each.value) for each in operands
        ):
            return replace(form, operation="eq?")
        case "memq" | "memv", (key, Constant(items)) if tested and is_atom(key) and is_list(items):
            choices = list(elements(items))
            if 0 < len(choices) <= _LONGEST_CASE and all(map(can_be_copied, choices)):
                return _is_any_of(form, key, choices)
    return form


def _is_unique(value: Value) -> bool:
    """Whether nothing is `equal?` to a value but the very same object."""
    return type(value) in (Symbol, bool) or value is NIL


def _is_any_of(search: Primitive, key: Form, choices: list[Value]) -> Form:
    first, *others = choices
    operation = "eq?" if search.operation == "memq" or _is_unique(first) else "eqv?"
    test = primitive(operation, search.span, key, Constant(first, search.span))
    if not others:
        return test
    return If(test, Constant(True, search.span), _is_any_of(search, key, others), search.span)
