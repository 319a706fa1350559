"""The types and fields of conditions, and restarts, as in MIT Scheme. The prelude's conditions.scm builds on these.

The hierarchy of the built-in types is in `condition_hierarchy.py`, which is imported only when it is needed.
"""

from weakref import WeakKeyDictionary

from runtime.data.errors import SchemeError
from runtime.data.values import UNSPECIFIC, String, Symbol, Value, elements, make_list, symbol
from runtime.machine.context import Context
from runtime.machine.operations import ArgumentType, Effect, OperationGroup, Returns, wrong_count, wrong_type
from runtime.machine.procedures import is_procedure
from runtime.operations.argument_types import LIST, STRING, SYMBOL, list_of
from runtime.operations.primitives.checks import declare_check
from runtime.operations.primitives.conditions import CONDITION, Condition, ConditionType, Raised
from runtime.text.printer import brief

GROUP = OperationGroup("Control and errors")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES
TYPE = ArgumentType("a condition type", lambda value: isinstance(value, ConditionType))
_PARENT = ArgumentType("a condition type or #f", lambda value: value is False or TYPE.accepts(value))
_REPORTER = ArgumentType(
    "a procedure, a string or #f", lambda value: value is False or STRING.accepts(value) or is_procedure(value)
)
_FIELDS = list_of("symbols", SYMBOL)
_RESTART = ArgumentType("a restart", lambda value: isinstance(value, Restart))
declare_check("%check-condition", CONDITION)
declare_check("%check-condition-type", TYPE)


@GROUP.primitive("%condition-type", SYMBOL, effect=PURE)
def built_in_type(name: Symbol) -> Value:
    from runtime.operations.primitives.condition_hierarchy import TYPES

    return TYPES.get(name.name, False)


@GROUP.primitive("make-condition-type", SYMBOL, _PARENT, _FIELDS, _REPORTER, effect=READS)
def make_condition_type(name: Symbol, parent: Value, fields: Value, reporter: Value = False) -> ConditionType:
    return ConditionType(name.name, parent or None, [field.name for field in elements(fields)], reporter)


@GROUP.primitive("condition-type?", effect=PURE, returns=Returns.BOOLEAN)
def is_condition_type(value: Value) -> bool:
    return isinstance(value, ConditionType)


@GROUP.primitive("condition-type/error?", TYPE, effect=PURE, returns=Returns.BOOLEAN)
def is_error_type(type: ConditionType) -> bool:
    return type.is_a(built_in_type(symbol("error")))


@GROUP.primitive("condition-type/field-names", TYPE, effect=READS)
def field_names(type: ConditionType) -> Value:
    return make_list(map(symbol, type.fields))


@GROUP.primitive("condition-type/generalizations", TYPE, effect=READS)
def generalizations(type: ConditionType) -> Value:
    return make_list(type.ancestors)


@GROUP.primitive("%condition-reporter", TYPE, effect=READS)
def reporter_of(type: ConditionType) -> Value:
    return type.reporter


@GROUP.primitive("condition/type", CONDITION, effect=PURE)
def condition_type(condition: SchemeError) -> ConditionType:
    from runtime.operations.primitives.condition_hierarchy import type_of

    return type_of(condition)


@GROUP.primitive("%has-type?", CONDITION, TYPE, effect=PURE, returns=Returns.BOOLEAN)
def has_type(condition: SchemeError, type: ConditionType) -> bool:
    return condition_type(condition).is_a(type)


@GROUP.primitive("error? error-object?", effect=PURE, returns=Returns.BOOLEAN)
def is_error(value: Value) -> bool:
    """Every condition is an error, except one of a program's own type that does not descend from the type of errors."""
    return is_error_type(value.type) if isinstance(value, Condition) else isinstance(value, SchemeError)


@GROUP.primitive("access-condition", CONDITION, SYMBOL, effect=READS)
def access_condition(condition: SchemeError, field: Symbol) -> Value:
    from runtime.operations.primitives.condition_hierarchy import fields_of

    fields = fields_of(condition)
    if field.name not in fields:
        *others, last = fields
        raise wrong_type("access-condition", 2, f"{', '.join(others)} or {last}", field)
    return fields[field.name]


@GROUP.primitive("%as-condition", effect=READS)
def as_condition(payload: Value) -> SchemeError:
    return payload if isinstance(payload, SchemeError) else Raised(payload)


@GROUP.primitive("%make-condition", TYPE, _FIELDS, LIST, effect=READS)
def make_condition(type: ConditionType, fields: Value, settings: Value) -> Condition:
    """A condition with these values in these fields, and #f in the others."""
    names, values = [field.name for field in elements(fields)], list(elements(settings))
    if len(names) != len(values):
        raise wrong_count(f"making a condition of type {type.name}", len(names), len(names), len(values))
    given = dict(zip(names, values, strict=True))
    return Condition(type, tuple(given.get(name, False) for name in type.fields))


@GROUP.primitive("%set-report!", CONDITION, STRING, effect=WRITES)
def set_report(condition: SchemeError, report: String) -> Value:
    condition.message = report.text
    return UNSPECIFIC


class Restart:
    """A way to carry on after a condition. Invoking it calls its `effector`."""

    def __init__(self, name: Value, effector: Value) -> None:
        self.name = name
        self.effector = effector

    def __repr__(self) -> str:
        return f"#[restart {brief(self.name)}]"


class _RestartsOfConditions(WeakKeyDictionary[SchemeError, list[Restart]]):
    def __init__(self, context: Context) -> None:
        super().__init__()


@GROUP.primitive("%make-restart", effect=READS)
def make_restart(name: Value, effector: Value) -> Restart:
    return Restart(name, effector)


@GROUP.primitive("restart/name", _RESTART, effect=READS)
def restart_name(restart: Restart) -> Value:
    return restart.name


@GROUP.primitive("%restart-effector", _RESTART, effect=READS)
def restart_effector(restart: Restart) -> Value:
    return restart.effector


@GROUP.primitive("%condition-restarts", CONDITION, LIST, effect=WRITES, uses_context=True)
def condition_restarts(context: Context, condition: SchemeError, in_force: Value) -> Value:
    """The restarts of a condition, which are those that were in force when they were first asked for."""
    return make_list(context.state(_RestartsOfConditions).setdefault(condition, list(elements(in_force))))
