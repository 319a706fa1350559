"""Bytevectors, and their conversions to and from other data."""

from runtime.data.values import UNSPECIFIC, Bytevector, String, Value, Vector, elements, make_list
from runtime.machine.operations import Effect, Inspects, OperationGroup, Returns, wrong_type
from runtime.operations.argument_types import BYTE, BYTEVECTOR, INDEX, STRING, VECTOR, list_of
from runtime.operations.primitives.checks import (
    LENGTH,
    LONGEST_LIST,
    LONGEST_STRING,
    LONGEST_VECTOR,
    check_index,
    check_room,
    checked_range,
    checked_target,
    provided,
)

GROUP = OperationGroup("Bytevectors")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES


def selected_bytes(name: str, position: int, bytevector: Bytevector, start: int, end: int | None) -> bytearray:
    """A copy of the bytes from `start` up to `end`. `position` says which argument `start` is."""
    return bytevector.data[checked_range(name, position, len(bytevector.data), start, end)]


@GROUP.primitive("bytevector?", effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.IDENTITY)
def is_bytevector(value: Value) -> bool:
    return isinstance(value, Bytevector)


@GROUP.primitive("bytevector", BYTE, effect=READS)
def bytevector(*items: int) -> Bytevector:
    return Bytevector(items)


@GROUP.primitive("make-bytevector", LENGTH, BYTE, effect=READS)
def make_bytevector(length: int, fill: int = 0) -> Bytevector:
    check_room("make-bytevector", length, LONGEST_STRING, "bytes")
    return Bytevector(bytes([fill]) * length)


@GROUP.primitive("bytevector-length", BYTEVECTOR, effect=PURE, returns=Returns.NUMBER)
def bytevector_length(bytevector: Bytevector) -> int:
    return len(bytevector.data)


@GROUP.primitive(
    "bytevector-u8-ref",
    BYTEVECTOR,
    INDEX,
    effect=READS,
    inline=provided("type({0}) is Bytevector and type({1}) is int and {1} >= 0", "{0}.data[{1}]"),
    returns=Returns.NUMBER,
)
def bytevector_ref(bytevector: Bytevector, index: int) -> int:
    check_index("bytevector-u8-ref", 2, index, len(bytevector.data), bytevector)
    return bytevector.data[index]


@GROUP.primitive("bytevector-u8-set!", BYTEVECTOR, INDEX, BYTE, effect=WRITES, mutates=True)
def bytevector_set(bytevector: Bytevector, index: int, byte: int) -> Value:
    check_index("bytevector-u8-set!", 2, index, len(bytevector.data), bytevector)
    bytevector.data[index] = byte
    return UNSPECIFIC


@GROUP.primitive("bytevector-fill!", BYTEVECTOR, BYTE, INDEX, INDEX, effect=WRITES, mutates=True)
def bytevector_fill(bytevector: Bytevector, fill: int, start: int = 0, end: int | None = None) -> Value:
    part = checked_range("bytevector-fill!", 3, len(bytevector.data), start, end)
    bytevector.data[part] = bytes([fill]) * (part.stop - start)
    return UNSPECIFIC


@GROUP.primitive("bytevector-copy", BYTEVECTOR, INDEX, INDEX, effect=READS)
def bytevector_copy(bytevector: Bytevector, start: int = 0, end: int | None = None) -> Bytevector:
    return Bytevector(selected_bytes("bytevector-copy", 2, bytevector, start, end))


@GROUP.primitive("bytevector-copy!", BYTEVECTOR, INDEX, BYTEVECTOR, INDEX, INDEX, effect=WRITES, mutates=True)
def bytevector_copy_into(
    target: Bytevector, at: int, source: Bytevector, start: int = 0, end: int | None = None
) -> Value:
    data = selected_bytes("bytevector-copy!", 4, source, start, end)
    target.data[checked_target("bytevector-copy!", len(target.data), at, len(data))] = data
    return UNSPECIFIC


@GROUP.primitive("bytevector-append", BYTEVECTOR, effect=READS)
def bytevector_append(*bytevectors: Bytevector) -> Bytevector:
    check_room("bytevector-append", sum(len(each.data) for each in bytevectors), LONGEST_STRING, "bytes")
    return Bytevector(b"".join([each.data for each in bytevectors]))


@GROUP.primitive("utf8->string", BYTEVECTOR, INDEX, INDEX, effect=READS)
def utf8_to_string(bytevector: Bytevector, start: int = 0, end: int | None = None) -> String:
    try:
        return String(selected_bytes("utf8->string", 2, bytevector, start, end).decode())
    except UnicodeDecodeError as problem:
        raise wrong_type("utf8->string", 1, f"valid UTF-8 at index {start + problem.start}", bytevector) from None


@GROUP.primitive("string->utf8", STRING, INDEX, INDEX, effect=READS)
def string_to_utf8(string: String, start: int = 0, end: int | None = None) -> Bytevector:
    text = string.text[checked_range("string->utf8", 2, len(string.text), start, end)]
    return Bytevector(text.encode(errors="replace"))


@GROUP.primitive("list->bytevector", list_of("exact integers from 0 to 255", BYTE), effect=READS)
def list_to_bytevector(items: Value) -> Bytevector:
    return Bytevector(elements(items))


@GROUP.primitive("bytevector->list", BYTEVECTOR, INDEX, INDEX, effect=READS)
def bytevector_to_list(bytevector: Bytevector, start: int = 0, end: int | None = None) -> Value:
    data = selected_bytes("bytevector->list", 2, bytevector, start, end)
    check_room("bytevector->list", len(data), LONGEST_LIST)
    return make_list(data)


@GROUP.primitive("vector->bytevector", VECTOR, INDEX, INDEX, effect=READS)
def vector_to_bytevector(vector: Vector, start: int = 0, end: int | None = None) -> Bytevector:
    items = vector.items[checked_range("vector->bytevector", 2, len(vector.items), start, end)]
    if not all(map(BYTE.accepts, items)):
        raise wrong_type("vector->bytevector", 1, "a vector of exact integers from 0 to 255", vector)
    return Bytevector(items)


@GROUP.primitive("bytevector->vector", BYTEVECTOR, INDEX, INDEX, effect=READS)
def bytevector_to_vector(bytevector: Bytevector, start: int = 0, end: int | None = None) -> Vector:
    data = selected_bytes("bytevector->vector", 2, bytevector, start, end)
    check_room("bytevector->vector", len(data), LONGEST_VECTOR)
    return Vector(list(data))
