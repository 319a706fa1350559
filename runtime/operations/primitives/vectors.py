"""Vectors."""

from runtime.data.values import UNSPECIFIC, Value, Vector, elements, make_list
from runtime.machine.operations import ANY, Effect, Inspects, OperationGroup, Returns, wrong_type
from runtime.operations.argument_types import INDEX, LIST, VECTOR
from runtime.operations.primitives.checks import (
    LENGTH,
    LONGEST_LIST,
    LONGEST_VECTOR,
    check_index,
    check_room,
    checked_range,
    checked_target,
    provided,
)

GROUP = OperationGroup("Strings and vectors")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES
_VECTOR_AND_INDEX = "type({0}) is Vector and type({1}) is int and {1} >= 0"


@GROUP.primitive(
    "vector?", effect=PURE, inline="isinstance({0}, Vector)", returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY
)
def is_vector(value: Value) -> bool:
    return isinstance(value, Vector)


@GROUP.primitive("vector", effect=READS)
def vector(*items: Value) -> Vector:
    return Vector(list(items))


@GROUP.primitive("make-vector", LENGTH, ANY, effect=READS)
def make_vector(length: int, fill: Value = False) -> Vector:
    check_room("make-vector", length, LONGEST_VECTOR)
    return Vector([fill] * length)


@GROUP.primitive(
    "vector-length",
    VECTOR,
    effect=PURE,
    inline=provided("type({0}) is Vector", "len({0}.items)"),
    returns=Returns.NUMBER,
)
def vector_length(vector: Vector) -> int:
    return len(vector.items)


@GROUP.primitive("vector-ref", VECTOR, INDEX, effect=READS, inline=provided(_VECTOR_AND_INDEX, "{0}.items[{1}]"))
def vector_ref(vector: Vector, index: int) -> Value:
    check_index("vector-ref", 2, index, len(vector.items), vector)
    return vector.items[index]


@GROUP.primitive(
    "vector-set!",
    VECTOR,
    INDEX,
    ANY,
    effect=WRITES,
    inline=provided(_VECTOR_AND_INDEX, "{0}.items.__setitem__({1}, {2}) or UNSPECIFIC"),
    mutates=True,
)
def vector_set(vector: Vector, index: int, value: Value) -> Value:
    check_index("vector-set!", 2, index, len(vector.items), vector)
    vector.items[index] = value
    return UNSPECIFIC


def _declare_end(name: str, index: int) -> None:
    @GROUP.primitive(name, VECTOR, effect=READS)
    def end(vector: Vector) -> Value:
        if not vector.items:
            raise wrong_type(name, 1, "a vector that is not empty", vector)
        return vector.items[index]


_declare_end("vector-first", 0)
_declare_end("vector-last", -1)


@GROUP.primitive("list->vector", LIST, effect=READS)
def list_to_vector(items: Value) -> Vector:
    return Vector(list(elements(items)))


def _declare_parts(as_vector: str, as_list: str) -> None:
    @GROUP.primitive(as_vector, VECTOR, INDEX, INDEX, effect=READS)
    def copy(vector: Vector, start: int = 0, end: int | None = None) -> Vector:
        return Vector(vector.items[checked_range(as_vector, 2, len(vector.items), start, end)])

    @GROUP.primitive(as_list, VECTOR, INDEX, INDEX, effect=READS)
    def to_list(vector: Vector, start: int = 0, end: int | None = None) -> Value:
        part = checked_range(as_list, 2, len(vector.items), start, end)
        check_room(as_list, part.stop - start, LONGEST_LIST)
        return make_list(vector.items[part])


_declare_parts("vector-copy", "vector->list")
_declare_parts("subvector", "subvector->list")


@GROUP.primitive("vector-head", VECTOR, INDEX, effect=READS)
def vector_head(vector: Vector, end: int) -> Vector:
    return Vector(vector.items[checked_range("vector-head", 1, len(vector.items), 0, end)])


@GROUP.primitive("vector-tail", VECTOR, INDEX, effect=READS)
def vector_tail(vector: Vector, start: int) -> Vector:
    return Vector(vector.items[checked_range("vector-tail", 2, len(vector.items), start, None)])


@GROUP.primitive("vector-grow", VECTOR, LENGTH, effect=READS)
def vector_grow(vector: Vector, length: int) -> Vector:
    """A copy of a vector, extended with #f to the given length."""
    if length < len(vector.items):
        raise wrong_type("vector-grow", 2, f"at least the length, {len(vector.items)}", length)
    check_room("vector-grow", length, LONGEST_VECTOR)
    return Vector(vector.items + [False] * (length - len(vector.items)))


@GROUP.primitive("vector-append", VECTOR, effect=READS)
def vector_append(*vectors: Vector) -> Vector:
    check_room("vector-append", sum(len(vector.items) for vector in vectors), LONGEST_VECTOR)
    return Vector([item for vector in vectors for item in vector.items])


@GROUP.primitive("vector-fill!", VECTOR, ANY, INDEX, INDEX, effect=WRITES, mutates=True)
def vector_fill(vector: Vector, fill: Value, start: int = 0, end: int | None = None) -> Value:
    part = checked_range("vector-fill!", 3, len(vector.items), start, end)
    vector.items[part] = [fill] * (part.stop - start)
    return UNSPECIFIC


@GROUP.primitive("vector-copy!", VECTOR, INDEX, VECTOR, INDEX, INDEX, effect=WRITES, mutates=True)
def vector_copy_into(target: Vector, at: int, source: Vector, start: int = 0, end: int | None = None) -> Value:
    items = source.items[checked_range("vector-copy!", 4, len(source.items), start, end)]
    target.items[checked_target("vector-copy!", len(target.items), at, len(items))] = items
    return UNSPECIFIC
