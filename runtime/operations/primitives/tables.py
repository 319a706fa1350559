"""Hash tables. They keep their entries in the order of insertion, so that a program's output never varies."""

from collections.abc import Hashable

from runtime.data.pathnames import Pathname
from runtime.data.structs import is_transparent
from runtime.data.values import (
    UNSPECIFIC,
    Bytevector,
    HashTable,
    Pair,
    String,
    Unique,
    Value,
    Vector,
    elements,
    make_list,
)
from runtime.machine.context import Context
from runtime.machine.operations import ANY, ArgumentType, Effect, Operation, OperationGroup, Returns
from runtime.operations.argument_types import ASSOCIATION_LIST
from runtime.operations.primitives.checks import declare_check
from runtime.operations.primitives.equivalence import is_equal, is_eqv

GROUP = OperationGroup("Hash tables")

PURE, READS, WRITES = Effect.PURE, Effect.READS, Effect.WRITES

_MOST_PARTS_HASHED = 2_000
_PAIR, _VECTOR = Unique("pair"), Unique("vector")


def _eqv_key(value: Value) -> Hashable:
    """A dictionary key that compares as `eqv?` does. Python alone would confuse 1, 1. and #t, and 0. with -0."""
    if type(value) is list or type(value) is Pathname:  # Python compares frames and pathnames by their contents
        return (id(value),)
    return (repr(value),) if type(value) in (float, bool) else value


def _equal_key(value: Value) -> Hashable:
    """A dictionary key that compares as `equal?` does: text, bytes, or a tree's parts in prefix order."""
    if type(value) is Bytevector:
        return bytes(value.data)
    if not (isinstance(value, (Pair, Vector)) or is_transparent(value)):
        return value.text if isinstance(value, String) else value if type(value) is Pathname else _eqv_key(value)
    parts: list[Hashable] = []
    pending = [value]
    while pending:
        if len(parts) + len(pending) > _MOST_PARTS_HASHED:
            return _LargeKey(value, hash(tuple(parts)))
        part = pending.pop()
        if isinstance(part, Pair):
            parts.append(_PAIR)
            pending += part.cdr, part.car
        elif isinstance(part, Vector):
            parts += _VECTOR, len(part.items)
            pending += part.items
        elif is_transparent(part):
            parts.append(part.type)
            pending += part.values
        else:
            parts.append(_equal_key(part))
    return tuple(parts)


class _LargeKey:
    """A key that may be circular: only its beginning is hashed."""

    def __init__(self, value: Value, beginning: int) -> None:
        self.value = value
        self.beginning = beginning

    def __hash__(self) -> int:
        return self.beginning

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _LargeKey) and is_equal(self.value, other.value)


def _key(table: HashTable, value: Value) -> Hashable:
    return _equal_key(value) if table.compares_contents else _eqv_key(value)


_COMPARES_CONTENTS = {"eq?": False, "eqv?": False, "char=?": False, "equal?": True, "string=?": True}
TABLE = ArgumentType("a hash table", lambda value: isinstance(value, HashTable))
EQUIVALENCE = ArgumentType(
    f"one of {', '.join(_COMPARES_CONTENTS)}",
    lambda value: isinstance(value, Operation) and value.name in _COMPARES_CONTENTS,
)
declare_check("%check-table", TABLE)


@GROUP.primitive("hash-table?", effect=PURE, returns=Returns.BOOLEAN)
def is_hash_table(value: Value) -> bool:
    return isinstance(value, HashTable)


@GROUP.primitive("make-equal-hash-table make-string-hash-table", effect=READS)
def make_equal_hash_table(initial_size: Value = False) -> HashTable:
    return HashTable(compares_contents=True)


@GROUP.primitive(
    "make-eq-hash-table make-eqv-hash-table make-strong-eq-hash-table make-strong-eqv-hash-table"
    " make-key-weak-eq-hash-table make-key-weak-eqv-hash-table",
    effect=READS,
)
def make_eqv_hash_table(initial_size: Value = False) -> HashTable:
    return HashTable(compares_contents=False)


@GROUP.primitive("make-hash-table", EQUIVALENCE, ANY, effect=READS)
def make_hash_table(equivalence: Operation | None = None, hash_function: Value = False) -> HashTable:
    return HashTable(compares_contents=_COMPARES_CONTENTS[equivalence.name] if equivalence else True)


@GROUP.primitive("alist->hash-table", ASSOCIATION_LIST, EQUIVALENCE, effect=READS)
def alist_to_hash_table(entries: Value, equivalence: Operation | None = None) -> HashTable:
    table = make_hash_table(equivalence)
    for entry in elements(entries):
        table.entries.setdefault(_key(table, entry.car), (entry.car, entry.cdr))
    return table


@GROUP.primitive("hash-table-set! hash-table/put!", TABLE, ANY, ANY, effect=WRITES, mutates=True)
def hash_table_set(table: HashTable, key: Value, value: Value) -> Value:
    table.entries[_key(table, key)] = key, value
    return UNSPECIFIC


@GROUP.primitive("hash-table-ref/default hash-table/get", TABLE, ANY, ANY, effect=READS)
def hash_table_ref_default(table: HashTable, key: Value, default: Value) -> Value:
    entry = table.entries.get(_key(table, key))
    return entry[1] if entry else default


@GROUP.primitive("hash-table-contains? hash-table-exists?", TABLE, ANY, effect=READS, returns=Returns.BOOLEAN)
def hash_table_contains(table: HashTable, key: Value) -> bool:
    return _key(table, key) in table.entries


@GROUP.primitive("hash-table-delete! hash-table/remove!", TABLE, ANY, effect=WRITES, mutates=True)
def hash_table_delete(table: HashTable, key: Value) -> Value:
    table.entries.pop(_key(table, key), None)
    return UNSPECIFIC


@GROUP.primitive("hash-table-clear! hash-table/clear!", TABLE, effect=WRITES, mutates=True)
def hash_table_clear(table: HashTable) -> Value:
    table.entries.clear()
    return UNSPECIFIC


@GROUP.primitive("hash-table-size hash-table/count", TABLE, effect=READS, returns=Returns.NUMBER)
def hash_table_size(table: HashTable) -> int:
    return len(table.entries)


@GROUP.primitive("hash-table-empty?", TABLE, effect=READS, returns=Returns.BOOLEAN)
def is_hash_table_empty(table: HashTable) -> bool:
    return not table.entries


@GROUP.primitive("hash-table-copy", TABLE, ANY, effect=READS)
def hash_table_copy(table: HashTable, mutable: Value = True) -> HashTable:
    copy = HashTable(compares_contents=table.compares_contents)
    copy.entries = table.entries.copy()
    return copy


@GROUP.primitive("hash-table-keys hash-table/key-list", TABLE, effect=READS)
def hash_table_keys(table: HashTable) -> Value:
    return make_list([key for key, _ in table.entries.values()])


@GROUP.primitive("hash-table-values hash-table/datum-list", TABLE, effect=READS)
def hash_table_values(table: HashTable) -> Value:
    return make_list([value for _, value in table.entries.values()])


@GROUP.primitive("hash-table->alist", TABLE, effect=READS)
def hash_table_to_alist(table: HashTable) -> Value:
    return make_list([Pair(key, value) for key, value in table.entries.values()])


class _Associations(dict[tuple[Hashable, Hashable], tuple[Value, Value, Value]]):
    """MIT Scheme's one table with two keys, which readers often use for the book's `put` and `get`."""

    def __init__(self, context: Context) -> None:
        super().__init__()


@GROUP.primitive("2d-put!", effect=WRITES, uses_context=True)
def put_2d(context: Context, row: Value, column: Value, value: Value) -> Value:
    context.state(_Associations)[_eqv_key(row), _eqv_key(column)] = row, column, value
    return UNSPECIFIC


@GROUP.primitive("2d-get", effect=READS, uses_context=True)
def get_2d(context: Context, row: Value, column: Value) -> Value:
    entry = context.state(_Associations).get((_eqv_key(row), _eqv_key(column)))
    return entry[2] if entry else False


@GROUP.primitive("2d-remove!", effect=WRITES, uses_context=True)
def remove_2d(context: Context, row: Value, column: Value) -> Value:
    context.state(_Associations).pop((_eqv_key(row), _eqv_key(column)), None)
    return UNSPECIFIC


@GROUP.primitive("2d-get-alist-x", effect=READS, uses_context=True)
def get_2d_row(context: Context, row: Value) -> Value:
    """Each column that has a value in this row, as (column . value), the newest first."""
    entries = reversed(context.state(_Associations).values())
    return make_list([Pair(column, value) for other, column, value in entries if is_eqv(other, row)])


@GROUP.primitive("2d-get-alist-y", effect=READS, uses_context=True)
def get_2d_column(context: Context, column: Value) -> Value:
    """Each row that has a value in this column, as (row . value), the newest first."""
    entries = reversed(context.state(_Associations).values())
    return make_list([Pair(row, value) for row, other, value in entries if is_eqv(other, column)])
