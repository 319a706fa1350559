"""Looking for an element of a list, or for an entry of an association list."""

from collections.abc import Callable

from runtime.data.values import NIL, Pair, Symbol, Value, elements, make_list
from runtime.machine.operations import ANY, Effect, OperationGroup, wrong_type
from runtime.operations.argument_types import ASSOCIATION_LIST, LIST
from runtime.operations.primitives.equivalence import is_equal, is_eqv

GROUP = OperationGroup("Pairs and lists")

READS = Effect.READS
Equivalence = Callable[[Value, Value], bool]


def _declare_searches(member: str, assoc: str, same: Equivalence) -> None:
    """Declare the versions of `member` and `assoc` that compare with `same`.

    They are used heavily, so a symbol is compared by identity alone. A second pointer at half speed finds a cycle.
    """

    @GROUP.primitive(member, effect=READS, inline="{f}({0}, {1})")
    def find_member(item: Value, items: Value) -> Value:
        may_differ = type(item) is not Symbol
        rest, behind, catches_up = items, items, False
        while isinstance(rest, Pair):
            if rest.car is item or (may_differ and same(item, rest.car)):
                return rest
            rest, behind, catches_up = rest.cdr, behind.cdr if catches_up else behind, not catches_up
            if rest is behind:
                break
        if rest is not NIL:
            raise wrong_type(member.lstrip("%"), 2, LIST, items)
        return False

    @GROUP.primitive(assoc, effect=READS, inline="{f}({0}, {1})")
    def find_entry(key: Value, entries: Value) -> Value:
        may_differ = type(key) is not Symbol
        rest, behind, catches_up = entries, entries, False
        while isinstance(rest, Pair) and isinstance(entry := rest.car, Pair):
            if entry.car is key or (may_differ and same(key, entry.car)):
                return entry
            rest, behind, catches_up = rest.cdr, behind.cdr if catches_up else behind, not catches_up
            if rest is behind:
                break
        if rest is not NIL:
            raise wrong_type(assoc.lstrip("%"), 2, ASSOCIATION_LIST, entries)
        return False


_declare_searches("memq", "assq", is_eqv)
_declare_searches("memv", "assv", is_eqv)
_declare_searches("%member", "%assoc", is_equal)  # the prelude's member and assoc use these by default


def _declare_entry_deletion(names: str, same: Equivalence) -> None:
    @GROUP.primitive(names, ANY, ASSOCIATION_LIST, effect=READS)
    def without_key(key: Value, entries: Value) -> Value:
        return make_list([entry for entry in elements(entries) if not same(key, entry.car)])


_declare_entry_deletion("del-assq del-assv", is_eqv)
_declare_entry_deletion("del-assoc", is_equal)


@GROUP.primitive("delq delv", ANY, LIST, effect=READS)
def delq(item: Value, items: Value) -> Value:
    return make_list([other for other in elements(items) if not is_eqv(item, other)])
