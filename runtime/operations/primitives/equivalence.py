"""Booleans, and the equivalence predicates `eq?`, `eqv?` and `equal?`."""

from math import copysign

from runtime.data.complexes import Complex
from runtime.data.pathnames import Pathname
from runtime.data.rationals import Ratio
from runtime.data.structs import is_transparent
from runtime.data.values import DEFAULT, Bytevector, Pair, Record, String, Value, Vector
from runtime.machine.operations import Effect, Inspects, OperationGroup, Returns
from runtime.operations.argument_types import BOOLEAN

GROUP = OperationGroup("Booleans and equivalence")

PURE = Effect.PURE
_STEPS_BEFORE_SUSPECTING_A_CYCLE = 10_000


@GROUP.primitive("not false?", effect=PURE, inline="{0} is False", returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY)
def is_false(value: Value) -> bool:
    return value is False


@GROUP.primitive("true?", effect=PURE, inline="{0} is not False", returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY)
def is_true(value: Value) -> bool:
    """Whether `if` takes a value for true, as it does everything but #f."""
    return value is not False


@GROUP.primitive(
    "boolean?", effect=PURE, inline="type({0}) is bool", returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY
)
def is_boolean(value: Value) -> bool:
    return type(value) is bool


@GROUP.primitive("boolean=?", BOOLEAN, effect=PURE, returns=Returns.BOOLEAN)
def booleans_equal(first: bool, second: bool, *others: bool) -> bool:
    return all(first is other for other in (second, *others))


@GROUP.primitive(
    "default-object?", effect=PURE, inline="{0} is DEFAULT", returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY
)
def is_default_object(value: Value) -> bool:
    """Whether an `#!optional` parameter was given no argument."""
    return value is DEFAULT


@GROUP.primitive("identity", effect=PURE, inline="{0}", inspects=Inspects.IDENTITY)
def identity(value: Value) -> Value:
    return value


@GROUP.primitive(
    "eq? eqv?",
    effect=PURE,
    inline="{0} is {1} or (type({1}) is not Symbol and ({0} == {1} or {0} != {0}) and {f}({0}, {1}))",
    returns=Returns.BOOLEAN,
    inspects=Inspects.IDENTITY,
)
def is_eqv(one: Value, other: Value) -> bool:
    """A number has no identity apart from its value and exactness, so `eq?` and `eqv?` are one test."""
    if one is other:
        return True
    kind = type(one)
    if kind is not type(other):
        return False
    if kind is float:
        return copysign(1, one) == copysign(1, other) if one == other else bool(one != one and other != other)
    return (kind is int or kind is Ratio or kind is Complex) and bool(one == other)


@GROUP.primitive("equal?", effect=Effect.READS, inline="{0} is {1} or {f}({0}, {1})", returns=Returns.BOOLEAN)
def is_equal(one: Value, other: Value) -> bool:
    """Whether two values would print alike, however deep they are and even if they are circular."""
    if not isinstance(one, (Pair, Vector, Record)):
        return _atoms_equal(one, other)
    pending = [(one, other)]
    assumed = _Partition()
    steps = 0
    while pending:
        one, other = pending.pop()
        while one is not other:
            steps += 1
            if isinstance(one, Pair) and isinstance(other, Pair):
                if steps > _STEPS_BEFORE_SUSPECTING_A_CYCLE and not assumed.join(one, other):
                    break
                if one.cdr is not other.cdr:
                    pending.append((one.cdr, other.cdr))
                one, other = one.car, other.car
            elif isinstance(one, Vector) and isinstance(other, Vector) and len(one.items) == len(other.items):
                if assumed.join(one, other):
                    pending += zip(one.items, other.items, strict=True)
                break
            elif type(one) is type(other) is Record and one.type is other.type and is_transparent(one):
                if assumed.join(one, other):
                    pending += zip(one.values, other.values, strict=True)
                break
            elif _atoms_equal(one, other):
                break
            else:
                return False
    return True


def _atoms_equal(one: Value, other: Value) -> bool:
    if isinstance(one, String):
        return isinstance(other, String) and one.text == other.text
    if type(one) is Pathname:
        return bool(one == other)
    if type(one) is Bytevector:
        return type(other) is Bytevector and one.data == other.data
    return is_eqv(one, other)


class _Partition(dict[object, object]):
    """Union-find over the objects that are taken to be equal until a difference turns up. A key maps to its parent."""

    def join(self, one: object, other: object) -> bool:
        """Put two objects in one class, and return whether they were in different classes before."""
        one, other = self._root(one), self._root(other)
        if one is other:
            return False
        self[one] = other
        return True

    def _root(self, member: object) -> object:
        while (parent := self.get(member)) is not None:
            self[member] = grandparent = self.get(parent, parent)
            member = grandparent
        return member
