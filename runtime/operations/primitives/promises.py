"""Promises, and the stream procedures that call no others. `force` calls a procedure, so it is in the prelude."""

from typing import NamedTuple

from runtime.data.errors import ErrorKind, SchemeError, TypeFamily
from runtime.data.values import NIL, Pair, Promise, Symbol, Value, elements, make_list
from runtime.machine.operations import ArgumentType, Effect, Inspects, OperationGroup, Returns
from runtime.operations.argument_types import LIST, SYMBOL
from runtime.operations.primitives.checks import check_type, declare_check
from runtime.text.printer import brief

GROUP = OperationGroup("Promises and streams")

PURE, READS = Effect.PURE, Effect.READS


class Chained(NamedTuple):
    """What the thunk of a `delay-force` returns: no value yet, but the promise to go on with."""

    promise: Promise

    def __repr__(self) -> str:
        return "#[chained-promise]"


@GROUP.primitive("promise?", effect=PURE, returns=Returns.BOOLEAN)
def is_promise(value: Value) -> bool:
    return isinstance(value, Promise)


PROMISE = ArgumentType("a promise", is_promise)


@GROUP.primitive("make-promise", effect=READS)
def make_promise(value: Value) -> Promise:
    return value if isinstance(value, Promise) else Promise(Pair(True, value))


@GROUP.primitive("promise-forced?", PROMISE, effect=READS, returns=Returns.BOOLEAN)
def is_forced(promise: Promise) -> bool:
    return promise.state.car is True


@GROUP.primitive("%make-delay", effect=READS, inline="Promise(Pair(False, {0}))")
def make_delay(thunk: Value) -> Promise:
    return Promise(Pair(False, thunk))


@GROUP.primitive("%chain", effect=READS)
def chain(promise: Value) -> Chained:
    if not isinstance(promise, Promise):
        message = f"delay-force: the expression must give a promise, but it gave {brief(promise)}"
        raise SchemeError(message, kind=ErrorKind.TYPE, arguments=("delay-force", 1, promise))
    return Chained(promise)


@GROUP.primitive(
    "%pending?", effect=READS, inline="type({0}) is Promise and not {0}.state.car", returns=Returns.BOOLEAN
)
def is_pending(value: Value) -> bool:
    return isinstance(value, Promise) and not value.state.car


@GROUP.primitive("%promise-content", effect=READS, inline="{0}.state.cdr if type({0}) is Promise else {0}")
def promise_content(value: Value) -> Value:
    """The thunk of a pending promise, or the value of a forced one. Anything else stands for itself."""
    return value.state.cdr if isinstance(value, Promise) else value


@GROUP.primitive("%settle!", PROMISE, effect=Effect.WRITES, inline="{f}({0}, {1})", mutates=True)
def settle(promise: Promise, outcome: Value) -> Promise:
    """Record what a promise's thunk returned, unless the thunk has forced the promise itself in the meantime."""
    state = promise.state
    if state.car:
        return promise
    if isinstance(outcome, Chained):
        state.car, state.cdr = outcome.promise.state.car, outcome.promise.state.cdr
        outcome.promise.state = state
    else:
        state.car, state.cdr = True, outcome
    return promise


@GROUP.primitive(
    "stream-pair?", effect=READS, inline="isinstance({0}, Pair) and type({0}.cdr) is Promise", returns=Returns.BOOLEAN
)
def is_stream_pair(value: Value) -> bool:
    return isinstance(value, Pair) and isinstance(value.cdr, Promise)


@GROUP.primitive(
    "stream-null? empty-stream?", effect=PURE, inline="{0} is NIL", returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY
)
def is_stream_null(value: Value) -> bool:
    return value is NIL


STREAM = ArgumentType("a stream", lambda value: value is NIL or is_stream_pair(value), TypeFamily.STREAM)
STREAM_PAIR = ArgumentType("a stream that is not empty", is_stream_pair, TypeFamily.STREAM)
declare_check("%check-stream-pair", STREAM_PAIR)
declare_check("%check-stream", STREAM)


@GROUP.primitive("%stream-cars", SYMBOL, LIST, effect=READS)
def stream_cars(caller: Symbol, streams: Value) -> Value:
    """The first elements of the streams that are `caller`'s arguments from the second on, or #f if one is empty."""
    rests = list(elements(streams))
    if all(map(is_stream_pair, rests)):
        return make_list([rest.car for rest in rests])
    for position, rest in enumerate(rests, 2):
        check_type(caller.name, position, STREAM, rest)
    return False


@GROUP.primitive("stream-car stream-first head", STREAM_PAIR, effect=READS, inline="{0}.cdr.state and {0}.car")
def stream_car(stream: Pair) -> Value:
    return stream.car


@GROUP.primitive("stream", effect=READS)
def stream(*items: Value) -> Value:
    result: Value = NIL
    for item in reversed(items):
        result = Pair(item, Promise(Pair(True, result)))
    return result


@GROUP.primitive("list->stream", LIST, effect=READS)
def list_to_stream(items: Value) -> Value:
    return stream(*elements(items))
