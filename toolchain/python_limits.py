"""Room in Python for large programs: to recurse as deeply as they nest, and to allocate as much as they need."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_FRAMES = 2_000_000


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Lift Python's recursion limit.

    Calls from Python to Python use no C stack, so this is safe as long as the recursion does not pass through C:
    recurse in loops and list comprehensions, and never in a generator expression, `map` or a constructor.
    """
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _FRAMES))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """Python looks for cycles after every 700 allocations, which takes most of the time when nearly all stay alive."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000, 60, 10)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
