"""Pairs, and the accessors that reach into them."""

from itertools import product

from runtime.data.errors import ErrorKind, SchemeError
from runtime.data.values import NIL, UNSPECIFIC, Pair, Value
from runtime.machine.operations import ANY, Effect, Inspects, OperationGroup, Returns
from runtime.operations.argument_types import PAIR
from runtime.text.printer import brief

GROUP = OperationGroup("Pairs and lists")

READS = Effect.READS


@GROUP.primitive("cons", effect=READS, inline="Pair({0}, {1})")
def cons(first: Value, rest: Value) -> Pair:
    return Pair(first, rest)


@GROUP.primitive("car", PAIR, effect=READS, inline="{0}.car")
def car(pair: Pair) -> Value:
    return pair.car


@GROUP.primitive("cdr", PAIR, effect=READS, inline="{0}.cdr")
def cdr(pair: Pair) -> Value:
    return pair.cdr


@GROUP.primitive("set-car!", PAIR, ANY, effect=Effect.WRITES, mutates=True)
def set_car(pair: Pair, value: Value) -> Value:
    pair.car = value
    return UNSPECIFIC


@GROUP.primitive("set-cdr!", PAIR, ANY, effect=Effect.WRITES, mutates=True)
def set_cdr(pair: Pair, value: Value) -> Value:
    pair.cdr = value
    return UNSPECIFIC


@GROUP.primitive("pair?", effect=Effect.PURE, inline="isinstance({0}, Pair)", returns=Returns.BOOLEAN)
def is_pair(value: Value) -> bool:
    return isinstance(value, Pair)


@GROUP.primitive("null?", effect=Effect.PURE, inline="{0} is NIL", returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY)
def is_null(value: Value) -> bool:
    return value is NIL


def _declare_accessor(name: str, letters: str) -> None:
    """Declare an accessor such as `cadr`. `letters` are those between the c and the r, applied from the right."""
    fields = [f"c{letter}r" for letter in reversed(letters)]

    @GROUP.primitive(name, PAIR, effect=READS, inline=".".join(["{0}", *fields]))
    def access(pair: Value) -> Value:
        part = pair
        for taken, field in enumerate(fields):
            if not isinstance(part, Pair):
                if name[0] == "c":
                    problem = f"is {brief(pair)}, whose c{letters[-taken:]}r must be a pair, but it is {brief(part)}"
                else:
                    problem = f"must have at least {len(fields)} elements, but it is {brief(pair)}"
                raise SchemeError(f"{name}: argument 1 {problem}", kind=ErrorKind.TYPE, arguments=(name, 1, pair))
            part = getattr(part, field)
        return part


for _depth in (2, 3, 4):
    for _letters in map("".join, product("ad", repeat=_depth)):
        _declare_accessor(f"c{_letters}r", _letters)

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")
for _skipped, _ordinal in enumerate(_ORDINALS):
    _declare_accessor(_ordinal, "a" + "d" * _skipped)
