"""Symbols."""

from itertools import pairwise

from runtime.data.values import String, Symbol, Value, symbol
from runtime.machine.context import Context
from runtime.machine.operations import Effect, Inspects, OperationGroup, Returns
from runtime.operations.argument_types import STRING, SYMBOL
from runtime.text.printer import display

GROUP = OperationGroup("Symbols and characters")

PURE, READS = Effect.PURE, Effect.READS


@GROUP.primitive(
    "symbol?", effect=PURE, inline="isinstance({0}, Symbol)", returns=Returns.BOOLEAN, inspects=Inspects.ATOMS
)
def is_symbol(value: Value) -> bool:
    return isinstance(value, Symbol)


@GROUP.primitive("symbol=?", SYMBOL, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def symbols_equal(first: Symbol, second: Symbol, *others: Symbol) -> bool:
    return all(first is other for other in (second, *others))


@GROUP.primitive("symbol<?", SYMBOL, effect=PURE, returns=Returns.BOOLEAN, inspects=Inspects.ATOMS)
def symbols_ascend(first: Symbol, second: Symbol, *others: Symbol) -> bool:
    return all(left.name < right.name for left, right in pairwise((first, second, *others)))


@GROUP.primitive("symbol->string", SYMBOL, effect=READS, inspects=Inspects.ATOMS)
def symbol_to_string(name: Symbol) -> String:
    return String(name.name)


@GROUP.primitive("string->symbol intern", STRING, effect=READS, inspects=Inspects.ATOMS)
def string_to_symbol(name: String) -> Symbol:
    return symbol(name.text)


@GROUP.primitive("string->uninterned-symbol", STRING, effect=READS, inspects=Inspects.ATOMS)
def string_to_uninterned_symbol(name: String) -> Symbol:
    return Symbol(name.text)


@GROUP.primitive("symbol-append", SYMBOL, effect=PURE, inspects=Inspects.ATOMS)
def symbol_append(*names: Symbol) -> Symbol:
    return symbol("".join(name.name for name in names))


@GROUP.primitive("symbol", effect=READS)
def make_symbol(*parts: Value) -> Symbol:
    """The symbol whose name is what the arguments display."""
    return symbol("".join(map(display, parts)))


class _Serials:
    """The number of the last symbol that this run generated."""

    def __init__(self, context: Context) -> None:
        self.last = 0


@GROUP.primitive("generate-uninterned-symbol gensym", effect=Effect.WRITES, uses_context=True)
def generate_uninterned_symbol(context: Context, prefix: Value = False) -> Symbol:
    """A symbol that is not `eq?` to any other."""
    serials = context.state(_Serials)
    serials.last += 1
    return Symbol(f"{'g' if prefix is False else display(prefix)}{serials.last}")
