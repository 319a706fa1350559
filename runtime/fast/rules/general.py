"""How any operation is translated: by its rule if it has one, or else by folding, inlining or calling it.

A rule gives the operation's value, or None if it knows too little and the operation is to be called after all.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from runtime.data.errors import Error
from runtime.data.rationals import Ratio
from runtime.data.values import Char, Pair, Symbol, Value
from runtime.fast.path import Deviates, Path
from runtime.fast.profile import ITSELF, MOST_FAILURES, Feature
from runtime.fast.values import Abstract, Fact, Known, Local
from runtime.machine.operations import ANY, Effect, Operation, Returns
from runtime.operations.argument_types import NUMBER
from runtime.table import is_built_in

if TYPE_CHECKING:
    from runtime.fast.assumptions import Assumptions
    from runtime.machine.context import Context


class MustStep(Exception):
    """Only the step engine can carry out this instruction."""


class Use(NamedTuple):
    """One use of an operation."""

    path: Path
    context: Context
    assumptions: Assumptions
    length: int | None = None  # of the list that a LENGTH feature is about

    def rely_on(self, expression: Value) -> None:
        """Only a user's code can change an expression."""
        if not self.path.point.address.segment.built_in:
            self.assumptions.expression_is_constant(expression)


class Rule(NamedTuple):
    translate: Callable[..., Abstract | None]
    features: tuple[Feature, ...] = ()


_RULES: dict[str, Rule] = {}
_UNCHANGING = (bool, int, float, Ratio, Symbol, Char)  # whereas a list can stop being one, and a port can be closed


def rule(names: str, *features: Feature) -> Callable[[Callable[..., Abstract | None]], Callable[..., Abstract | None]]:
    def declare(function: Callable[..., Abstract | None]) -> Callable[..., Abstract | None]:
        _RULES.update(dict.fromkeys(names.split(), Rule(function, features)))
        return function

    return declare


def features_of(operation: Operation) -> tuple[Feature, ...]:
    if not is_built_in(operation):
        return ()
    if operation.is_syntax:
        return (Feature(0, ITSELF),)
    return _RULES[operation.name].features if operation.name in _RULES else ()


def translate_operation(use: Use, operation: Operation, inputs: list[Abstract]) -> Abstract:
    if not operation.takes(len(inputs)):
        raise Deviates
    inputs = [use.path.resolve(each) for each in inputs]
    special = _RULES.get(operation.name) if is_built_in(operation) else None
    value = special.translate(use, *inputs) if special else None
    return value or _fold(use, operation, inputs) or _call(use, operation, inputs)


def constants_among(operation: Operation, inputs: list[Abstract]) -> list[Value] | None:
    """The inputs' values, if they are all known and the operation may count on them."""
    constants = [each.value for each in inputs if isinstance(each, Known)]
    mutable = operation.is_syntax and any(type(each) is Pair for each in constants)
    return None if mutable or len(constants) < len(inputs) else constants


def _fold(use: Use, operation: Operation, inputs: list[Abstract]) -> Known | None:
    constants = constants_among(operation, inputs)
    if constants is None or not (operation.effect is Effect.PURE or operation.cells):
        return None
    try:
        value = operation.apply(use.context, constants)
    except Error:
        raise Deviates from None
    if operation.cells:
        cells = operation.cells(*([use.context] if operation.uses_context else []), *constants)
        if cells is None or any(cell.volatile for cell in cells):
            return None
        for cell in cells:
            use.assumptions.cell_is_constant(cell)
    if operation.is_syntax and is_built_in(operation):
        use.rely_on(constants[0])
    return Known(value)


def _call(use: Use, operation: Operation, inputs: list[Abstract]) -> Local:
    if operation.effect is Effect.CONTROLS:
        raise MustStep
    path = use.path
    forms = operation.inline if path.point.failures < MOST_FAILURES else ()
    inline = next((form for form in forms if _arity(form) == len(inputs)), None)
    arguments = [_argument(path, operation, position, each, bool(inline)) for position, each in enumerate(inputs)]
    function = path.names.constant(operation.function)
    if inline:
        expression = inline.format(*arguments, f=function)
    else:
        expression = f"{function}({', '.join([*(['context'] if operation.uses_context else []), *arguments])})"
    result = path.compute(expression, repeatable=bool(inline) or operation.effect < Effect.WRITES)
    if operation.is_predicate:
        path.note(result, Fact.BOOLEAN)
        path.last_test = (result, expression) if operation.effect < Effect.WRITES else None
    elif operation.returns is Returns.NUMBER:
        path.note(result, Fact.ORDINARY)
    return result


def _arity(form: str) -> int:
    return next(count for count in range(10) if f"{{{count}}}" not in form)


def _argument(path: Path, operation: Operation, position: int, value: Abstract, inline: bool) -> str:
    """The code for an argument, after whatever check of its kind is still to do."""
    kind = operation.argument_type(position)
    if isinstance(value, Known) and (kind is NUMBER or type(value.value) in _UNCHANGING):
        if not kind.accepts(value.value):
            raise Deviates
        is_literal = kind is NUMBER and type(value.value) is int and abs(value.value) < 2**30
        return f"({value.value})" if is_literal else path.code(value)
    code = path.code(value)
    if not inline and kind is not ANY:
        path.deviate_if(f"not {path.names.constant(kind.accepts)}({code})")
    elif kind is NUMBER and not path.knows(value, Fact.ORDINARY, Fact.NOT_BOOLEAN):
        path.deviate_if(f"type({code}) is bool")
        path.note(value, Fact.NOT_BOOLEAN)
    return code
