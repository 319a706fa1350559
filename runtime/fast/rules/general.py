"""How any operation is translated: by its rule if it has one, or else by folding, inlining or calling it."""

from __future__ import annotations

from collections.abc import Sequence

from runtime.data.errors import Error
from runtime.data.limits import LIMITS
from runtime.data.rationals import Ratio
from runtime.data.values import Char, Pair, Symbol, Value
from runtime.fast.assumptions import is_trusted
from runtime.fast.profile import MOST_FAILURES
from runtime.fast.rules.rule import MustStep, Signals, Use
from runtime.fast.trace import AbortTrace, Trace
from runtime.fast.values import Abstract, Fact, Known, Local
from runtime.machine import known_types
from runtime.machine.long_operations import guarded_inline
from runtime.machine.operations import ANY, Effect, Operation, Returns
from runtime.operations.argument_types import NUMBER
from runtime.table import is_built_in

# The types whose constants can be checked once, while translating. A list can stop being one, and a port can be closed.
_IMMUTABLE_TYPES = (bool, int, float, Ratio, Symbol, Char)

_FACTS_OF_TYPES = {
    known_types.NUMBER: Fact.ORDINARY,
    known_types.INTEGER: Fact.INTEGER,
    known_types.VECTOR: Fact.VECTOR,
}

# The text of the type check that each fact makes needless. It must be spelt exactly as it is in the inline forms.
_CHECKS = {Fact.INTEGER: "type({}) is int and ", Fact.VECTOR: "type({}) is Vector and "}


def translate_operation(use: Use, operation: Operation, inputs: list[Abstract]) -> Abstract:
    """Add to the trace whatever code the operation needs, and return its value."""
    if not operation.takes(len(inputs)):
        raise AbortTrace
    inputs = [use.trace.resolve(each) for each in inputs]
    rule = use.rules.get(operation.name) if is_built_in(operation) else None
    value = rule.translate(use, *inputs) if rule else None
    return value or _fold(use, operation, inputs) or _call(use, operation, inputs)


def note_proved_types(trace: Trace, inputs: list[Abstract], types: Sequence[known_types.Type]) -> None:
    """Record what -O3 has proved of an instruction's inputs, so that they need no guards."""
    for value, proved in zip(inputs, types, strict=False):
        for most, fact in _FACTS_OF_TYPES.items():
            if proved <= most and isinstance(value, Local):
                trace.add_fact(value, fact)


def constants_among(operation: Operation, inputs: list[Abstract]) -> list[Value] | None:
    """The inputs' values if they are all known, or else None.

    A plain pair does not count as known to a syntax operation, which looks inside it. Unlike program text, it may be
    changed.
    """
    constants = [each.value for each in inputs if isinstance(each, Known)]
    mutable = operation.is_syntax and any(type(each) is Pair for each in constants)
    return None if mutable or len(constants) < len(inputs) else constants


def _fold(use: Use, operation: Operation, inputs: list[Abstract]) -> Known | None:
    """The operation's value, computed now, or None if that is not possible.

    The inputs must be known, and the operation must be pure or depend only on global variables that have never changed.
    """
    constants = constants_among(operation, inputs)
    if constants is None or not (operation.effect is Effect.PURE or operation.cells):
        return None
    try:
        value = operation.apply(use.context, constants)
    except Error:
        raise AbortTrace from None
    if operation.cells:
        cells = operation.cells(*([use.context] if operation.uses_context else []), *constants)
        if cells is None or any(cell.volatile for cell in cells):
            return None
        for cell in cells:
            use.assumptions.assume_constant_cell(cell)
    if operation.is_syntax and is_built_in(operation):
        use.assume_constant(constants[0])
    return Known(value)


def _call(use: Use, operation: Operation, inputs: list[Abstract]) -> Abstract:
    """Write the operation's inline form, or else a call to its function, and return its value."""
    if operation.effect is Effect.CONTROLS:
        raise MustStep
    trace = use.trace
    forms = operation.inline if trace.point.failures < MOST_FAILURES else ()
    inline = next((form for form in forms if _arity(form) == len(inputs)), None)
    arguments = [_argument(trace, operation, position, each, bool(inline)) for position, each in enumerate(inputs)]
    callee = operation.function
    if operation.may_take_long and LIMITS.get().seconds:  # `apply` sees to it that huge numbers can be interrupted
        context = use.context
        callee = lambda *values: operation.apply(context, values)  # noqa: E731
        if inline and operation.argument_type(0) is NUMBER:
            constants = [each.value if isinstance(each, Known) else None for each in inputs]
            inline = guarded_inline(operation, inline, constants)
    function = trace.names.constant(callee)
    call_arguments = ["context", *arguments] if operation.uses_context else arguments
    if inline:
        expression = _without_needless_checks(trace, inline, inputs).format(*arguments, f=function)
    else:
        if (
            operation.returns is Returns.NEVER
            and use.context.machine.recover
            and is_trusted(trace.point.address.segment)
        ):
            raise Signals(function, call_arguments)
        if operation.effect is Effect.WRITES:  # it may ask where it is called from, as `read` does
            trace.write(f"context.machine.site = {trace.names.constant(trace.point.site)}")
        expression = f"{function}({', '.join(call_arguments)})"
    if operation.is_predicate and operation.effect < Effect.WRITES:
        return trace.test(expression, is_pure=operation.effect is Effect.PURE)
    result = trace.compute(expression, repeatable=bool(inline) or operation.effect < Effect.WRITES)
    if operation.is_predicate:
        trace.add_fact(result, Fact.BOOLEAN)
    elif operation.returns is Returns.NUMBER:
        trace.add_fact(result, Fact.ORDINARY)
    return result


def _without_needless_checks(trace: Trace, form: str, inputs: list[Abstract]) -> str:
    for position, value in enumerate(inputs):
        for fact, check in _CHECKS.items():
            if trace.knows(value, fact):
                form = form.replace(check.format(f"{{{position}}}"), "")
    return form


def _arity(form: str) -> int:
    """How many arguments an inline form takes."""
    return next(count for count in range(10) if f"{{{count}}}" not in form)


def _argument(trace: Trace, operation: Operation, position: int, value: Abstract, inline: bool) -> str:
    """The Python for an argument, after adding a guard on its type if it needs one.

    An inline form fails by itself on a wrong type, except that Python would take a boolean for a number.
    """
    expected = operation.argument_type(position)
    if isinstance(value, Known) and (expected is NUMBER or type(value.value) in _IMMUTABLE_TYPES):
        if not expected.accepts(value.value):
            raise AbortTrace
        is_literal = expected is NUMBER and type(value.value) is int and abs(value.value) < 2**30
        return f"({value.value})" if is_literal else trace.code(value)
    code = trace.code(value)
    if not inline and expected is not ANY:
        trace.guard(fails_if=f"not {trace.names.constant(expected.accepts)}({code})")
    elif expected is NUMBER and not trace.knows(value, Fact.ORDINARY, Fact.NOT_BOOLEAN):
        trace.guard(fails_if=f"type({code}) is bool")
        trace.add_fact(value, Fact.NOT_BOOLEAN)
    return code
