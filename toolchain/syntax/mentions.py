"""The names that a form mentions, as the reader gives it."""

from runtime.data.values import Pair, Symbol, Value
from runtime.machine.notation import head_of


def symbols_in(datum: Value, *, quoted_too: bool = False) -> set[Symbol]:
    """The symbols anywhere in a form. Those inside a `quote` are not variables, and are left out unless asked for."""
    names, seen, pending = set(), set(), [datum]
    while pending:
        datum = pending.pop()
        if isinstance(datum, Symbol):
            names.add(datum)
        elif isinstance(datum, Pair) and datum not in seen and (quoted_too or head_of(datum) != "quote"):
            seen.add(datum)
            pending += datum.car, datum.cdr
    return names
