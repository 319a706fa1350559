"""Building lists and taking them apart."""

from collections.abc import Iterator

from runtime.data.complexes import Number
from runtime.data.errors import ErrorKind, SchemeError
from runtime.data.values import NIL, UNSPECIFIC, Pair, Value, elements, is_list, make_list
from runtime.machine.operations import ANY, Effect, OperationGroup, Returns, wrong_type
from runtime.operations.argument_types import ASSOCIATION_LIST, INDEX, LIST, NONEMPTY_LIST, NUMBER, PAIR, list_of
from runtime.operations.primitives.arithmetic import add, multiply
from runtime.operations.primitives.checks import (
    LENGTH,
    LONGEST_LIST,
    check_room,
    check_type,
    checked_range,
    failed_check,
)
from runtime.text.printer import brief

GROUP = OperationGroup("Pairs and lists")

READS, WRITES = Effect.READS, Effect.WRITES


def pairs_of(name: str, position: int, items: Value) -> Iterator[Pair]:
    """Each pair of a proper or improper list. A circular one is an error, found by Brent's algorithm."""
    rest, marker, count = items, None, 0
    while isinstance(rest, Pair):
        yield rest
        count += 1
        if not count & (count - 1):
            marker = rest
        rest = rest.cdr
        if rest is marker:
            raise wrong_type(name, position, "a list that ends", items)


@GROUP.primitive("list", effect=READS)
def list_(*items: Value) -> Value:
    return make_list(items)


@GROUP.primitive("cons*", effect=READS)
def cons_star(first: Value, *others: Value) -> Value:
    """Like `list`, but the last argument is the tail."""
    *items, tail = first, *others
    return make_list(items, tail)


@GROUP.primitive("make-list", LENGTH, ANY, effect=READS)
def make_filled_list(count: int, fill: Value = UNSPECIFIC) -> Value:
    check_room("make-list", count, LONGEST_LIST)
    return make_list([fill] * count)


@GROUP.primitive("iota", LENGTH, NUMBER, NUMBER, effect=READS)
def iota(count: int, start: Number = 0, step: Number = 1) -> Value:
    check_room("iota", count, LONGEST_LIST)
    if type(start) is int and type(step) is int:
        return make_list([start + index * step for index in range(count)])
    return make_list([add(start, multiply(index, step)) for index in range(count)])


@GROUP.primitive("circular-list", effect=READS)
def circular_list(*items: Value) -> Value:
    ring = make_list(items)
    if items:
        last_pair(ring).cdr = ring
    return ring


@GROUP.primitive("list?", effect=READS, returns=Returns.BOOLEAN)
def is_proper_list(value: Value) -> bool:
    return is_list(value)


@GROUP.primitive("length", LIST, effect=READS, returns=Returns.NUMBER)
def length(items: Value) -> int:
    count = 0
    while items is not NIL:
        count += 1
        items = items.cdr
    return count


@GROUP.primitive("append", effect=READS)
def append(*lists: Value) -> Value:
    copied: list[Value] = []
    for position, items in enumerate(lists[:-1], 1):
        check_type("append", position, LIST, items)
        copied += elements(items)
        check_room("append", len(copied), LONGEST_LIST)
    return make_list(copied, lists[-1]) if lists else NIL


@GROUP.primitive("append!", effect=WRITES, mutates=True)
def append_in_place(*lists: Value) -> Value:
    for position, items in enumerate(lists[:-1], 1):
        check_type("append!", position, LIST, items)
    result = lists[-1] if lists else NIL
    for items, end in [(items, last_pair(items)) for items in reversed(lists[:-1]) if items is not NIL]:
        end.cdr, result = result, items
    return result


@GROUP.primitive("concatenate", list_of("lists", LIST), effect=READS)
def concatenate(lists: Value) -> Value:
    return append(*elements(lists))


@GROUP.primitive("append-reverse", LIST, ANY, effect=READS)
def append_reverse(items: Value, tail: Value) -> Value:
    while items is not NIL:
        tail, items = Pair(items.car, tail), items.cdr
    return tail


@GROUP.primitive("reverse", LIST, effect=READS)
def reverse(items: Value) -> Value:
    return append_reverse(items, NIL)


@GROUP.primitive("reverse!", LIST, effect=WRITES, mutates=True)
def reverse_in_place(items: Value) -> Value:
    done = NIL
    while items is not NIL:
        items.cdr, done, items = done, items, items.cdr
    return done


@GROUP.primitive("list-copy", effect=READS)
def list_copy(items: Value) -> Value:
    pairs = list(pairs_of("list-copy", 1, items))
    return make_list([pair.car for pair in pairs], pairs[-1].cdr) if pairs else items


@GROUP.primitive("last-pair", effect=READS)
def last_pair(items: Value) -> Value:
    last = items
    for pair in pairs_of("last-pair", 1, items):
        last = pair
    return last


@GROUP.primitive("last", NONEMPTY_LIST, effect=READS)
def last(items: Value) -> Value:
    return last_pair(items).car


@GROUP.primitive("except-last-pair", NONEMPTY_LIST, effect=READS)
def except_last_pair(items: Value) -> Value:
    return make_list(list(elements(items))[:-1])


@GROUP.primitive("except-last-pair!", NONEMPTY_LIST, effect=WRITES, mutates=True)
def except_last_pair_in_place(items: Value) -> Value:
    if items.cdr is NIL:
        return NIL
    _drop("except-last-pair!", items, length(items) - 2).cdr = NIL
    return items


def _drop(name: str, items: Value, count: int) -> Value:
    rest = items
    if count > LONGEST_LIST:
        count = _shortened(items, count)
    for _ in range(count):
        if not isinstance(rest, Pair):
            raise _too_short(name, items, count)
        rest = rest.cdr
    return rest


def _shortened(items: Value, count: int) -> int:
    """A count that leads to the same place without going round a circular list more than once."""
    places: dict[Pair, int] = {}
    while isinstance(items, Pair) and items not in places:
        places[items] = len(places)
        items = items.cdr
    if not isinstance(items, Pair) or count < len(places):
        return count
    return places[items] + (count - places[items]) % (len(places) - places[items])


def _pair_at(name: str, items: Value, index: int) -> Pair:
    rest = _drop(name, items, index)
    if not isinstance(rest, Pair):
        raise _too_short(name, items, index)
    return rest


def _too_short(name: str, items: Value, count: int) -> SchemeError:
    if not is_list(items):
        return wrong_type(name, 1, LIST, items)
    message = f"{name}: argument 2 is {brief(count)}, too large for {brief(items)}, whose length is {length(items)}"
    return SchemeError(message, kind=ErrorKind.TYPE, arguments=(name, 2, count))


def _declare_halves(head: str, tail: str) -> None:
    @GROUP.primitive(head, ANY, INDEX, effect=READS)
    def list_head(items: Value, count: int) -> Value:
        _drop(head, items, count)
        check_room(head, count, LONGEST_LIST)
        return make_list([item for _, item in zip(range(count), elements(items), strict=False)])

    @GROUP.primitive(tail, ANY, INDEX, effect=READS)
    def list_tail(items: Value, count: int) -> Value:
        return _drop(tail, items, count)


_declare_halves("list-head", "list-tail")
_declare_halves("take", "drop")


@GROUP.primitive("take-right", LIST, INDEX, effect=READS)
def take_right(items: Value, count: int) -> Value:
    _drop("take-right", items, count)
    return _drop("take-right", items, length(items) - count)


@GROUP.primitive("drop-right", LIST, INDEX, effect=READS)
def drop_right(items: Value, count: int) -> Value:
    _drop("drop-right", items, count)
    return make_list(list(elements(items))[: length(items) - count])


@GROUP.primitive("sublist", LIST, INDEX, INDEX, effect=READS)
def sublist(items: Value, start: int, end: int) -> Value:
    return make_list(list(elements(items))[checked_range("sublist", 2, length(items), start, end)])


@GROUP.primitive("list-ref", ANY, INDEX, effect=READS)
def list_ref(items: Value, index: int) -> Value:
    return _pair_at("list-ref", items, index).car


@GROUP.primitive("list-set!", ANY, INDEX, ANY, effect=WRITES, mutates=True)
def list_set(items: Value, index: int, value: Value) -> Value:
    _pair_at("list-set!", items, index).car = value
    return UNSPECIFIC


@GROUP.primitive("zip", LIST, effect=READS)
def zip_lists(items: Value, *others: Value) -> Value:
    return make_list(map(make_list, zip(*map(elements, (items, *others)), strict=False)))


@GROUP.primitive("tree-copy", effect=READS)
def tree_copy(tree: Value) -> Value:
    root = Pair(tree, NIL)
    above: set[Pair] = set()  # the ancestors of the current pair: meeting one of them again means a cycle
    pending: list[tuple[Pair, str | None]] = [(root, "car")]
    while pending:
        pair, field = pending.pop()
        if field is None:
            above.remove(pair)
        elif isinstance(original := getattr(pair, field), Pair):
            if original in above:
                raise wrong_type("tree-copy", 1, "a tree without cycles", tree)
            above.add(original)
            setattr(pair, field, copy := Pair(original.car, original.cdr))
            pending += [(original, None), (copy, "cdr"), (copy, "car")]
    return root.car


@GROUP.primitive("alist-copy", LIST, effect=READS)
def alist_copy(items: Value) -> Value:
    return make_list([Pair(item.car, item.cdr) if isinstance(item, Pair) else item for item in elements(items)])


@GROUP.primitive("%append-results", LIST, effect=READS)
def append_results(results: Value) -> Value:
    lists = list(elements(results))
    for result in lists[:-1]:
        if not is_list(result):
            raise SchemeError(f"append-map: the procedure must return a list, but it returned {brief(result)}")
    return append(*lists)


@GROUP.primitive("%cars", LIST, effect=READS)
def cars(lists: Value) -> Value:
    """The first elements of several lists that are walked in step, or #f if one has run out."""
    rests = list(elements(lists))
    return all(map(PAIR.accepts, rests)) and make_list([rest.car for rest in rests])


@GROUP.primitive("%cdrs", ASSOCIATION_LIST, effect=READS)
def cdrs(lists: Value) -> Value:
    return make_list([rest.cdr for rest in elements(lists)])


@GROUP.primitive("%check-lists", ANY, ANY, LIST, effect=WRITES)
def check_lists(caller: Value, first_position: Value, lists: Value) -> Value:
    """Check lists that are to be walked in step. They may be circular, as long as one of them is not."""
    numbered = list(enumerate(elements(lists)))
    some_end = any(is_list(items) for _, items in numbered)
    for offset, items in numbered:
        if not is_list(items) and not (some_end and _is_circular(items)):
            raise failed_check(caller, first_position, offset, LIST, items)
    return UNSPECIFIC


def _is_circular(items: Value) -> bool:
    seen = set()
    while isinstance(items, Pair) and items not in seen:
        seen.add(items)
        items = items.cdr
    return isinstance(items, Pair)
