"""The primitives of Racket's library. Most of that library is Scheme, in the prelude's files that start with "rack"."""

from runtime.data.dialects import RACKET_PREFIX
from runtime.data.errors import SchemeError
from runtime.data.racket_values import BOX, LAZY_STREAM, MutablePair
from runtime.data.structs import StructType
from runtime.data.values import UNSPECIFIC, Pair, Record, String, Value, Values, symbol
from runtime.machine.context import Context
from runtime.machine.operations import ANY, ArgumentType, Effect, OperationGroup, Returns, wrong_type
from runtime.operations.argument_types import EXACT_INTEGER
from runtime.operations.primitives import pairs, system, tables
from runtime.operations.primitives.checks import check_type
from runtime.operations.primitives.output import chosen_port
from runtime.text.dialect_printing import show

GROUP = OperationGroup("From Racket")

READS, WRITES = Effect.READS, Effect.WRITES
_PAIR = ArgumentType("a mutable pair", lambda value: isinstance(value, Pair))


@GROUP.primitive("mcons", effect=READS)
def mutable_cons(first: Value, rest: Value) -> Pair:
    return MutablePair(first, rest)


@GROUP.primitive("mpair?", effect=READS, returns=Returns.BOOLEAN, uses_context=True)
def is_mutable_pair(context: Context, value: Value) -> bool:
    return isinstance(value, Pair if context.dialect.has_mutable_lists else MutablePair)


GROUP.primitive("mcar", _PAIR, effect=READS, inline="{0}.car")(pairs.car)
GROUP.primitive("mcdr", _PAIR, effect=READS, inline="{0}.cdr")(pairs.cdr)
GROUP.primitive("set-mcar!", _PAIR, ANY, effect=WRITES, mutates=True)(pairs.set_car)
GROUP.primitive("set-mcdr!", _PAIR, ANY, effect=WRITES, mutates=True)(pairs.set_cdr)

GROUP.primitive("hash?", effect=Effect.PURE, returns=Returns.BOOLEAN)(tables.is_hash_table)
GROUP.primitive("hash-set!", tables.TABLE, ANY, ANY, effect=WRITES, mutates=True)(tables.hash_table_set)
GROUP.primitive("hash-remove!", tables.TABLE, ANY, effect=WRITES, mutates=True)(tables.hash_table_delete)
GROUP.primitive("hash-clear!", tables.TABLE, effect=WRITES, mutates=True)(tables.hash_table_clear)
GROUP.primitive("hash-has-key?", tables.TABLE, ANY, effect=READS, returns=Returns.BOOLEAN)(tables.hash_table_contains)
GROUP.primitive("hash-empty?", tables.TABLE, effect=READS, returns=Returns.BOOLEAN)(tables.is_hash_table_empty)
GROUP.primitive("hash-count", tables.TABLE, effect=READS, returns=Returns.NUMBER)(tables.hash_table_size)
GROUP.primitive("hash-keys", tables.TABLE, effect=READS)(tables.hash_table_keys)
GROUP.primitive("hash-values", tables.TABLE, effect=READS)(tables.hash_table_values)
GROUP.primitive("hash->list", tables.TABLE, effect=READS)(tables.hash_table_to_alist)
GROUP.primitive("hash-copy", tables.TABLE, effect=READS)(tables.hash_table_copy)


@GROUP.primitive(f"{RACKET_PREFIX}random", effect=WRITES, uses_context=True)
def random(context: Context, first: Value = 1.0, end: Value = None) -> Value:
    """With no argument, a float below 1. With two, an integer that is at least the first and below the second."""
    check_type("random", 1, system.MODULUS if end is None else EXACT_INTEGER, first)
    if end is None:
        return system.random(context, first)
    if type(end) is not int or end <= first:
        raise wrong_type("random", 2, "an exact integer that is greater than argument 1", end)
    return first + system.random(context, end - first)


def _declare_holder(kind: StructType, constructor: str, predicate: str, accessor: str) -> ArgumentType:
    """Declare the procedures of a struct that has one field, and return its type."""
    holder = ArgumentType(f"a {kind.name}", lambda value: type(value) is Record and value.type is kind)
    GROUP.primitive(constructor, effect=READS)(lambda content: Record(kind, [content]))
    GROUP.primitive(predicate, effect=Effect.PURE, returns=Returns.BOOLEAN)(holder.accepts)
    GROUP.primitive(accessor, holder, effect=READS)(lambda record: record.values[0])
    return holder


_BOX = _declare_holder(BOX, f"{RACKET_PREFIX}box", f"{RACKET_PREFIX}box?", f"{RACKET_PREFIX}unbox")
_declare_holder(LAZY_STREAM, "%lazy-stream", "%lazy-stream?", "%lazy-stream-promise")


@GROUP.primitive(f"{RACKET_PREFIX}set-box!", _BOX, ANY, effect=WRITES, mutates=True)
def set_box(box: Record, content: Value) -> Value:
    box.values[0] = content
    return UNSPECIFIC


@GROUP.primitive("%error-kind", effect=READS)
def error_kind(value: Value) -> Value:
    """The kind of an error object, as a symbol, or #f for anything else."""
    return isinstance(value, SchemeError) and symbol(value.kind.value)


@GROUP.primitive("%shown", effect=READS, uses_context=True)
def shown(context: Context, value: Value) -> String:
    return String(show(value, context.dialect))


def value_lines(context: Context, result: Value) -> str:
    """What Racket prints for a top-level expression: a line for each of its values that is not void."""
    values = result.items if isinstance(result, Values) else (result,)
    return "".join(show(value, context.dialect) + "\n" for value in values if value is not UNSPECIFIC)


@GROUP.primitive("%print-values", effect=WRITES, uses_context=True)
def print_values(context: Context, result: Value) -> Value:
    port = chosen_port(context, "print", None)
    port.write(port.text_for(value_lines, context, result))
    return UNSPECIFIC


@GROUP.primitive("%place", effect=Effect.CONTROLS, uses_context=True)
def place(context: Context) -> String:
    """The place of this call in the program, as Racket writes it. Its columns count from 0."""
    span = context.machine.site.span
    return String(f"{span.source.name}:{span.line}:{span.column - 1}" if span else "?")


@GROUP.primitive("%stack-depth", effect=Effect.CONTROLS, uses_context=True)
def stack_depth(context: Context) -> int:
    return context.machine.monitor.depth
