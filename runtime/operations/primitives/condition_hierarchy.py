"""MIT Scheme's hierarchy of condition types, and the type and the fields that each of our errors has in it."""

from __future__ import annotations

from collections.abc import Mapping

from runtime.data.errors import ErrorKind, ReadError, SchemeError
from runtime.data.values import Value, make_list, symbol
from runtime.machine.operations import OutOfRange
from runtime.operations.primitives.conditions import (
    Condition,
    ConditionType,
    Raised,
    error_object_irritants,
    error_object_message,
)

_HIERARCHY = (  # each type's name, its parent, and the fields that it adds
    ("serious-condition", "", ""),
    ("error", "serious-condition", ""),
    ("simple-error", "error", "message irritants"),
    ("syntax-error", "simple-error", ""),
    ("r7rs-tunnel", "error", "object"),
    ("arithmetic-error", "error", "operator operands"),
    ("divide-by-zero", "arithmetic-error", ""),
    ("cell-error", "error", "location"),
    ("variable-error", "cell-error", "name"),
    ("unbound-variable", "variable-error", ""),
    ("unassigned-variable", "variable-error", ""),
    ("illegal-datum", "error", "datum"),
    ("inapplicable-object", "illegal-datum", ""),
    ("datum-out-of-range", "illegal-datum", ""),
    ("bad-range-argument", "datum-out-of-range", "operator operand"),
    ("wrong-type-datum", "illegal-datum", ""),
    ("wrong-type-argument", "wrong-type-datum", "operator operand"),
    ("wrong-number-of-arguments", "wrong-type-datum", ""),
    ("file-error", "error", ""),
    ("file-operation-error", "file-error", ""),
    ("read-error", "error", ""),
)
_TYPE_NAMES = {
    ErrorKind.SYNTAX: "syntax-error",
    ErrorKind.UNBOUND: "unbound-variable",
    ErrorKind.UNASSIGNED: "unassigned-variable",
    ErrorKind.TYPE: "wrong-type-argument",
    ErrorKind.ARITY: "wrong-number-of-arguments",
    ErrorKind.NOT_A_PROCEDURE: "inapplicable-object",
    ErrorKind.DIVISION_BY_ZERO: "divide-by-zero",
    ErrorKind.FILE: "file-operation-error",
}
_TYPE_NAMES_BY_CLASS = {Raised: "r7rs-tunnel", OutOfRange: "bad-range-argument", ReadError: "read-error"}


def _built_in_types() -> Mapping[str, ConditionType]:
    types: dict[str, ConditionType] = {}
    for name, parent, fields in _HIERARCHY:
        types[name] = ConditionType(name, types.get(parent), fields.split())
    return types


TYPES = _built_in_types()


def type_of(condition: SchemeError) -> ConditionType:
    if isinstance(condition, Condition):
        return condition.type
    by_class = (name for kind, name in _TYPE_NAMES_BY_CLASS.items() if isinstance(condition, kind))
    return TYPES[next(by_class, _TYPE_NAMES.get(condition.kind, "simple-error"))]


def fields_of(condition: SchemeError) -> Mapping[str, Value]:
    """What `access-condition` gives for each field. Whatever its type, a condition has a message and irritants."""
    common = {"message": error_object_message(condition), "irritants": error_object_irritants(condition)}
    return common | _own_fields(condition)


def _own_fields(condition: SchemeError) -> dict[str, Value]:
    """An error knows a procedure by its name alone, so a symbol stands where MIT Scheme may have the procedure."""
    match condition.kind, condition.arguments:
        case _ if isinstance(condition, Condition):
            return dict(zip(condition.type.fields, condition.arguments, strict=True))
        case _ if isinstance(condition, Raised):
            return {"object": condition.payload}
        case ErrorKind.UNBOUND | ErrorKind.UNASSIGNED, (name,):
            return {"location": symbol(name), "name": symbol(name)}
        case ErrorKind.TYPE, (name, position, argument):
            return {"datum": argument, "operator": symbol(name), "operand": bool(position) and position - 1}
        case ErrorKind.ARITY, (name, _):
            return {"datum": symbol(name)}
        case ErrorKind.NOT_A_PROCEDURE, (operator,):
            return {"datum": operator}
        case ErrorKind.DIVISION_BY_ZERO, (name, dividend):
            return {"operator": symbol(name), "operands": make_list([dividend, 0])}
    return {}
