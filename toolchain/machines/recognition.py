"""Telling register code from Scheme, by its content."""

from collections.abc import Sequence

from runtime.data import Pair, Symbol, Value
from runtime.machine.notation import KEYWORDS
from runtime.source import Span


def is_register_code(forms: Sequence[tuple[Value, Span]]) -> bool:
    first = next((datum for datum, _ in forms if not isinstance(datum, Symbol)), None)
    starts = (*KEYWORDS, "controller", "define-machine", "data-paths")
    return isinstance(first, Pair) and isinstance(first.car, Symbol) and first.car.name in starts
