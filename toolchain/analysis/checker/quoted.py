"""The controllers that a Scheme program quotes and gives to `make-machine`."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from runtime.data.source import Span
from runtime.data.values import Pair, Symbol, Value, symbol
from runtime.machine.notation import head_of, located_parts, parts_of
from runtime.machine.operations import Effect, Operation
from runtime.table import OPERATIONS

_MAKE_MACHINE = symbol("make-machine")


class QuotedMachine(NamedTuple):
    forms: list[tuple[Value, Span]]
    operations: dict[str, Operation]


def quoted_machines(forms: Sequence[tuple[Value, Span]]) -> Iterator[QuotedMachine]:
    """The machines that a program makes with the built-in `make-machine`.

    A program that defines its own `make-machine` has none, because its simulator's instructions may differ from ours.
    """
    definitions = [parts[1:] for datum, _ in forms if head_of(datum) == "define" and len(parts := parts_of(datum)) > 2]
    if any(_MAKE_MACHINE in (target, getattr(target, "car", None)) for target, *_ in definitions):
        return
    values = {target: value for target, value, *_ in definitions if isinstance(target, Symbol)}
    for datum, span in forms:
        for call in _within(datum, skipping=("quote", "quasiquote")):
            if head_of(call) == _MAKE_MACHINE.name and len(parts := parts_of(call)) in (3, 4):
                given, text = (values.get(part, part) if isinstance(part, Symbol) else part for part in parts[-2:])
                if head_of(text) == "quote" and len(quotation := parts_of(text)) == 2:
                    items = [(item, place or span) for item, place in located_parts(quotation[1], span)]
                    yield QuotedMachine(items, _operations(given, quotation[1]))


def _operations(given: Value, controller: Value) -> dict[str, Operation]:
    """The operations of a quoted machine, from the list that is `given` to `make-machine`.

    An entry such as `(list 'car car)`, which has a built-in name twice, is the built-in operation. Any other operation
    is the program's own, and is assumed to have any effect. If the list is computed, so that its entries cannot be
    read, then every name in the controller is taken to be one of the program's own.
    """
    is_written_out = head_of(given) in ("list", "quote", "quasiquote") and all(
        head_of(entry) not in (None, "unquote-splicing") for entry in _entries(given)
    )
    names = Counter(each.name for each in _within(given if is_written_out else controller) if isinstance(each, Symbol))
    own = [name for name, times in names.items() if not (is_written_out and times > 1 and name in OPERATIONS)]
    return {**OPERATIONS, **{name: Operation(name, lambda *inputs: None, effect=Effect.CONTROLS) for name in own}}


def _entries(given: Value) -> list[Value]:
    """The entries of a list of operations that is written with `list` or quoted."""
    arguments = parts_of(given)[1:]
    return arguments if head_of(given) == "list" else [entry for quoted in arguments for entry in parts_of(quoted)]


def _within(datum: Value, skipping: Sequence[str] = ()) -> Iterator[Value]:
    """A datum and all its elements, at any depth."""
    pending, seen = [datum], set()
    while pending:
        datum = pending.pop()
        if isinstance(datum, Pair):
            if datum in seen or head_of(datum) in skipping:
                continue
            seen.add(datum)
            pending += reversed(parts_of(datum))
        yield datum
