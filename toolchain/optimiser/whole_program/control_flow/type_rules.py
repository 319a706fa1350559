"""What each operation tells of types: those that it requires, that it tests for, and that its value has."""

import re
from collections.abc import Sequence
from functools import cache

from runtime.data.values import NIL, Char, Pair, String, Symbol, Value, Vector
from runtime.machine.instructions import Const, Input, Op
from runtime.machine.known_types import (
    ANYTHING,
    BOOLEAN,
    CHAR,
    FALSE,
    FIXNUM,
    FLONUM,
    INTEGER,
    NULL,
    NUMBER,
    PAIR,
    PROCEDURE,
    STRING,
    SYMBOL,
    TRUE,
    VECTOR,
    Type,
)
from runtime.machine.operations import Effect, Returns
from runtime.operations import argument_types
from runtime.table import OPERATIONS

_LARGEST_CONSTANT = 2**32  # a larger one is not called a fixnum, which leaves room for the steps below

_LARGEST_STEP = 4
"""A fixnum plus or minus this much is taken to be a fixnum. To overflow, a count would need 2 to the 58th steps."""

PREDICATES = {
    "pair?": PAIR,
    "null?": NULL,
    "stream-null?": NULL,
    "not": FALSE,
    "false?": FALSE,
    "boolean?": BOOLEAN,
    "symbol?": SYMBOL,
    "string?": STRING,
    "char?": CHAR,
    "vector?": VECTOR,
    "number?": NUMBER,
    "exact-integer?": INTEGER,
}
"""Each is true of all the values of a type, and of no others."""

_CONSTANTS: dict[type, Type] = {Symbol: SYMBOL, String: STRING, Char: CHAR, Vector: VECTOR, float: FLONUM}

_REQUIRED = {
    argument_types.PAIR: PAIR,
    argument_types.SYMBOL: SYMBOL,
    argument_types.STRING: STRING,
    argument_types.CHAR: CHAR,
    argument_types.VECTOR: VECTOR,
    argument_types.NUMBER: NUMBER,
    argument_types.REAL: NUMBER,
    argument_types.EXACT_INTEGER: INTEGER,
    argument_types.INDEX: INTEGER,
}

_INDEXING = re.compile("(vector|string|bytevector-u8)-(ref|set!)")  # the second input must be less than a length

_RESULTS = {
    name: result
    for names, result in [
        ("cons make-box", PAIR),
        ("vector make-vector list->vector", VECTOR),
        ("string-append substring make-string symbol->string list->string", STRING),
        ("string-ref integer->char", CHAR),
        ("string->symbol", SYMBOL),
        ("make-closure", PROCEDURE),
        ("length vector-length string-length bytevector-length bytevector-u8-ref char->integer", FIXNUM),
    ]
    for name in names.split()
}

CHECKS = {"%check-vector": VECTOR, "%check-string": STRING, "%check-list": PAIR | NULL}
"""The library checks its arguments with these. Their inputs from the third on must have the type."""

MAKING_LISTS = frozenset(["list", "reverse", "reverse!", "iota", "make-list", "vector->list", "string->list"])
"""The operations whose value is always a proper list."""

_CLOSED_OVER_INTEGERS = frozenset(
    [
        "+",
        "-",
        "*",
        "1+",
        "-1+",
        "square",
        "abs",
        "min",
        "max",
        "quotient",
        "remainder",
        "modulo",
        "gcd",
        "bitwise-and",
        "bitwise-xor",
        "arithmetic-shift",
    ]
)


def type_of_constant(value: Value) -> Type:
    if type(value) is bool:
        return TRUE if value else FALSE
    if type(value) is int:
        return FIXNUM if abs(value) <= _LARGEST_CONSTANT else INTEGER
    if isinstance(value, Pair):
        return PAIR
    return NULL if value is NIL else _CONSTANTS.get(type(value), ANYTHING - BOOLEAN - NULL - PAIR)


@cache
def required_types(name: str, count: int) -> tuple[Type, ...]:
    """The types that an operation's inputs must have had, if it has succeeded."""
    operation = OPERATIONS[name]
    types = [_REQUIRED.get(operation.argument_type(position), ANYTHING) for position in range(count)]
    if _INDEXING.fullmatch(name) and count > 1:
        types[1] = FIXNUM
    if name in CHECKS:
        types[2:] = [CHECKS[name]] * len(types[2:])
    return tuple(types)


def required_lists(op: Op) -> Sequence[Input]:
    """The inputs that must have been proper lists, if an operation has succeeded without changing anything."""
    return {"%check-list": op.inputs[2:], "length": op.inputs, "reverse": op.inputs}.get(op.name, ())


def may_change_data(op: Op) -> bool:
    """Whether an operation may change a pair, a vector or other data.

    The library's checks of its arguments do not. They are declared to write only to keep them from being dead code.
    """
    return OPERATIONS[op.name].effect >= Effect.WRITES and not op.name.startswith("%check-")


def result_type(op: Op, inputs: Sequence[Type]) -> Type:
    """The type of an operation's value, given those of its inputs."""
    if op.name in _RESULTS:
        return _RESULTS[op.name]
    if op.name == "list":
        return PAIR if inputs else NULL
    if op.name in _CLOSED_OVER_INTEGERS and all(each <= INTEGER for each in inputs):
        return FIXNUM if gives_fixnum(op, inputs) else INTEGER
    return {Returns.BOOLEAN: BOOLEAN, Returns.NUMBER: NUMBER}.get(OPERATIONS[op.name].returns, ANYTHING)


def gives_fixnum(op: Op, inputs: Sequence[Type]) -> bool:
    """Whether an operation on exact integers is sure to give a fixnum."""
    are_fixnums = [each == FIXNUM for each in inputs]
    match op.name, op.inputs:
        case "+" | "-", (_, _):
            return all(are_fixnums) and any(map(_is_small_step, op.inputs))
        case "1+" | "-1+" | "abs" | "min" | "max", _:
            return all(are_fixnums)
        case "quotient", (_, _):
            return are_fixnums[0]
        case "remainder" | "modulo", (_, _):
            return are_fixnums[1]
        case "bitwise-and", (_, Const(int(mask))):
            return are_fixnums[1] and mask >= 0
    return False


def _is_small_step(each: Input) -> bool:
    return isinstance(each, Const) and abs(each.value) <= _LARGEST_STEP
