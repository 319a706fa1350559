"""The operations that -O3 uses in place of frames: flat closures, boxes and matched arguments."""

from runtime.data.errors import MachineFault
from runtime.data.values import DEFAULT, NIL, UNASSIGNED, UNSPECIFIC, Pair, Symbol, Value, Values, make_list
from runtime.machine.addresses import LabelValue
from runtime.machine.operations import ANY, ArgumentType, Effect, OperationGroup
from runtime.machine.procedures import CompiledProcedure, signature_of
from runtime.operations.argument_types import INDEX, PAIR, SYMBOL
from runtime.operations.calls import LABEL
from runtime.operations.environments import argument_values, frame_values, unassigned
from runtime.text.printer import brief

GROUP = OperationGroup("Flat closures and boxes")

CLOSURE = ArgumentType(
    "a flat closure", lambda value: type(value) is CompiledProcedure and type(value.environment) is tuple
)
VALUES = ArgumentType("multiple values", lambda value: type(value) is Values)


@GROUP.operation("make-closure", LABEL, ANY, effect=Effect.READS)
def make_closure(entry: LabelValue, *free_values: Value) -> CompiledProcedure:
    """A new compiled procedure that holds the values of its free variables, and no environment."""
    return CompiledProcedure(entry, free_values)


@GROUP.operation("closure-ref", CLOSURE, INDEX, effect=Effect.READS)
def closure_ref(closure: Value, position: int) -> Value:
    """The value of one of a flat closure's free variables, counting from 0."""
    _check_position(closure, position)
    return closure.environment[position]


@GROUP.operation("closure-set!", CLOSURE, INDEX, ANY, effect=Effect.WRITES)
def closure_set(closure: Value, position: int, value: Value) -> Value:
    """Fill in a free variable of a closure that has just been made. Procedures that refer to each other need this."""
    _check_position(closure, position)
    closure.environment = (*closure.environment[:position], value, *closure.environment[position + 1 :])
    return UNSPECIFIC


def _check_position(closure: Value, position: int) -> None:
    if position >= len(closure.environment):
        raise no_free_variable(closure, position)


def no_free_variable(closure: Value, position: int) -> MachineFault:
    return MachineFault(f"{brief(closure)} has no free variable at position {position}")


def box_name(variable: str) -> str:
    """The name of the register that holds a variable's box."""
    return f"{variable}-box"


@GROUP.operation("make-box", effect=Effect.READS, inline="Pair({0}, NIL)")
def make_box(value: Value) -> Pair:
    """A new place for a variable that is assigned, so that all who hold a copy of it see the change. It is a pair."""
    return Pair(value, NIL)


@GROUP.operation("box-contents", PAIR, effect=Effect.READS, inline="{0}.car")
def box_contents(box: Pair) -> Value:
    """The value of the variable that is kept in a box."""
    return box.car


@GROUP.operation("set-box-contents!", PAIR, effect=Effect.WRITES, mutates=True)
def set_box_contents(box: Pair, value: Value) -> Value:
    """Assign the variable that is kept in a box."""
    box.car = value
    return UNSPECIFIC


@GROUP.operation("assigned-value", ANY, SYMBOL, effect=Effect.PURE)
def assigned_value(value: Value, name: Symbol) -> Value:
    """The value of the variable of this name. It is an error if that is still `#!unassigned`."""
    if value is UNASSIGNED:
        raise unassigned(name)
    return value


@GROUP.operation("match-arguments", effect=Effect.READS, blames_caller=True)
def match_arguments(parameters: Value, arguments: Value) -> Value:
    """A list with one value for each parameter. It checks the arguments as `extend-environment` does."""
    signature = signature_of(parameters)
    values = argument_values(arguments)
    if not signature.takes(len(values)):
        raise signature.wrong_count(len(values))
    if signature.most == signature.required:
        return arguments
    return make_list(frame_values(signature, values, DEFAULT, UNASSIGNED, make_list))


@GROUP.operation("match-values", effect=Effect.READS)
def match_values(parameters: Value, result: Value) -> Value:
    """The result of an expression, provided that a procedure with these parameters takes as many values as it has."""
    signature, count = signature_of(parameters), len(result.items) if type(result) is Values else 1
    if not signature.takes(count):
        raise signature.wrong_count(count)
    return result


@GROUP.operation("value-ref", VALUES, INDEX, effect=Effect.PURE)
def value_ref(result: Values, position: int) -> Value:
    """One of the multiple values in a result, counting from 0."""
    if position >= len(result.items):
        raise MachineFault(f"this result has no value at position {position}")
    return result.items[position]
