"""The dynamic state behind `dynamic-wind`, exception handlers and parameters. The prelude's control.scm uses it.

All three live in one immutable `Extent`. A continuation therefore restores them by remembering a single value, and
only the thunks of `dynamic-wind` need to be run on the way.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from runtime.data.errors import ErrorKind, MachineFault, SchemeError
from runtime.data.values import NIL, UNSPECIFIC, Pair, Symbol, Value, Values, elements, make_list
from runtime.machine.context import Context
from runtime.machine.operations import ArgumentType, Effect, Operation, OperationGroup, Returns
from runtime.machine.procedures import CompiledProcedure, is_procedure, signature_of
from runtime.operations.argument_types import LIST, PROCEDURE, list_of
from runtime.operations.primitives.checks import declare_check
from runtime.text.phrases import counted_between
from runtime.text.printer import brief

GROUP = OperationGroup("Control and errors")

READS, WRITES = Effect.READS, Effect.WRITES


class Wind(NamedTuple):
    """A call of `dynamic-wind` that is in progress. `depth` counts it and those around it."""

    before: Value
    after: Value
    outside: Extent  # where both thunks run
    depth: int


class Extent:
    """A dynamic extent: the calls of `dynamic-wind`, the handlers and the parameter bindings that are in force."""

    __slots__ = ("bindings", "handlers", "wind")

    def __init__(self, wind: Wind | None, handlers: Value, bindings: Mapping[object, Value]) -> None:
        self.wind = wind  # the innermost `dynamic-wind`
        self.handlers = handlers  # a list, innermost first
        self.bindings = bindings  # what `parameterize` has given to parameters

    def __repr__(self) -> str:
        return "#[extent]"

    @property
    def depth(self) -> int:
        return self.wind.depth if self.wind else 0

    def with_binding(self, key: object, value: Value) -> Extent:
        return Extent(self.wind, self.handlers, {**self.bindings, key: value})


EXTENT = ArgumentType("a dynamic extent", lambda value: type(value) is Extent)

_KEY = ArgumentType("a parameter or a symbol", lambda value: is_procedure(value) or isinstance(value, Symbol))
"""What an extent can bind. The library keeps settings of its own under symbols."""

_OUTERMOST = Extent(None, NIL, {})
_ARRIVAL = "arrival"


class Dynamic:
    """One run's current extent, and the converters of its parameters."""

    def __init__(self, context: Context) -> None:
        self.extent = _OUTERMOST
        self.converters: dict[Value, Value] = {}  # of every procedure that `make-parameter` has made


PORT_PARAMETERS = ("current-input-port", "current-output-port", "current-error-port")
"""The parameters that are primitives. They are bound under their names."""


def _is_port_parameter(value: Value) -> bool:
    return isinstance(value, Operation) and value.name in PORT_PARAMETERS


def has_handler(context: Context) -> bool:
    return context.state(Dynamic).extent.handlers is not NIL


def reset(context: Context) -> None:
    """Forget the handlers, winds and parameter bindings of a computation that has been abandoned."""
    context.state(Dynamic).extent = _OUTERMOST


@GROUP.primitive("procedure?", effect=Effect.PURE, returns=Returns.BOOLEAN)
def is_applicable(value: Value) -> bool:
    return is_procedure(value)


@GROUP.primitive("continuation?", effect=Effect.PURE, returns=Returns.BOOLEAN)
def is_continuation(value: Value) -> bool:
    """Whether this is the procedure that the prelude's `call-with-current-continuation` makes."""
    if not isinstance(value, CompiledProcedure):
        return False
    return value.name == "continuation" and not value.entry.address.segment.located


declare_check("%check-continuation", ArgumentType("a continuation", is_continuation))


@GROUP.primitive("values", effect=READS)
def values(*items: Value) -> Value:
    return items[0] if len(items) == 1 else Values(items)


@GROUP.primitive("void", effect=Effect.PURE)
def void(*ignored: Value) -> Value:
    return UNSPECIFIC


@GROUP.primitive("%values-for", effect=READS)
def values_for(variables: Value, result: Value) -> Value:
    """The result of an expression, provided that it has as many values as a list of variables needs."""
    signature, count = signature_of(variables), len(result.items) if isinstance(result, Values) else 1
    if signature.takes(count):
        return result
    wanted = counted_between(signature.required, signature.most, "value")
    hints = ["an expression gives several values with (values ...), and a list is one value"] if count == 1 else []
    message = f"{brief(variables)} needs {wanted}, but the expression gives {count}"
    raise SchemeError(message, hints=hints, kind=ErrorKind.ARITY, arguments=("values", count))


@GROUP.primitive("%list->values", LIST, effect=READS)
def list_to_values(items: Value) -> Value:
    return values(*elements(items))


@GROUP.primitive("%values->list", effect=READS)
def values_to_list(result: Value) -> Value:
    return make_list(result.items) if isinstance(result, Values) else Pair(result, NIL)


@GROUP.primitive("%extent", effect=READS, uses_context=True)
def current_extent(context: Context) -> Extent:
    return context.state(Dynamic).extent


@GROUP.primitive("%outermost-extent", effect=READS)
def outermost_extent() -> Extent:
    return _OUTERMOST


@GROUP.primitive("%set-extent!", EXTENT, effect=WRITES, uses_context=True)
def set_extent(context: Context, extent: Extent) -> Value:
    context.state(Dynamic).extent = extent
    return UNSPECIFIC


@GROUP.primitive("%extent-with-wind", effect=READS, uses_context=True)
def extent_with_wind(context: Context, before: Value, after: Value) -> Extent:
    here = current_extent(context)
    return Extent(Wind(before, after, here, here.depth + 1), here.handlers, here.bindings)


@GROUP.primitive("%extent-with-handler", effect=READS, uses_context=True)
def extent_with_handler(context: Context, handler: Value) -> Extent:
    here = current_extent(context)
    return Extent(here.wind, Pair(handler, here.handlers), here.bindings)


@GROUP.primitive("%extent-with-bindings", list_of("parameters or symbols", _KEY), LIST, effect=READS, uses_context=True)
def extent_with_bindings(context: Context, parameters: Value, settings: Value) -> Extent:
    here = current_extent(context)
    keys = [each.name if _is_port_parameter(each) else each for each in elements(parameters)]
    given = list(elements(settings))
    if len(given) != len(keys):
        raise MachineFault(f"{brief(settings)} does not have one value for each of {brief(parameters)}")
    return Extent(here.wind, here.handlers, {**here.bindings, **dict(zip(keys, given, strict=True))})


@GROUP.primitive("%extent-with-arrival", effect=READS, uses_context=True)
def extent_with_arrival(context: Context, thunk: Value) -> Extent:
    """An extent from which the route to any other ends by calling the thunk there. `within-continuation` uses it."""
    return current_extent(context).with_binding(_ARRIVAL, thunk)


@GROUP.primitive("%route", EXTENT, effect=READS, uses_context=True)
def route(context: Context, destination: Extent) -> Value:
    """The thunks to run on the way to another extent, in order, each as (extent . thunk)."""
    here, there = current_extent(context).wind, destination.wind
    leaving, entering = [], []
    while here is not there:
        if here and (not there or here.depth >= there.depth):
            leaving.append(Pair(here.outside, here.after))
            here = here.outside.wind
        elif there:
            entering.append(Pair(there.outside, there.before))
            there = there.outside.wind
    arrival = parameter_value(context, _ARRIVAL, None)
    return make_list(leaving + entering[::-1] + ([Pair(destination, arrival)] if arrival else []))


@GROUP.primitive("%take-handler!", effect=WRITES, uses_context=True)
def take_handler(context: Context) -> Value:
    """Remove and return the innermost handler, or #f. A handler runs with only the outer ones installed."""
    here = current_extent(context)
    if here.handlers is NIL:
        return False
    set_extent(context, Extent(here.wind, here.handlers.cdr, here.bindings))
    return here.handlers.car


@GROUP.primitive("%register-parameter!", PROCEDURE, effect=WRITES, uses_context=True)
def register_parameter(context: Context, parameter: Value, converter: Value) -> Value:
    context.state(Dynamic).converters[parameter] = converter
    return parameter


@GROUP.primitive("%parameter-value", _KEY, effect=READS, uses_context=True)
def parameter_value(context: Context, parameter: Value, initial: Value) -> Value:
    return current_extent(context).bindings.get(parameter, initial)


@GROUP.primitive("%parameter-converter", effect=READS, uses_context=True)
def parameter_converter(context: Context, parameter: Value) -> Value:
    """The converter of a parameter, or #f if it has none."""
    if _is_port_parameter(parameter):
        return False
    converters = context.state(Dynamic).converters
    if not is_procedure(parameter) or parameter not in converters:
        raise SchemeError(
            f"parameterize: {brief(parameter)} is not a parameter",
            hints=["make-parameter makes one"],
            kind=ErrorKind.TYPE,
            arguments=("parameterize", 1, parameter),
        )
    return converters[parameter]
