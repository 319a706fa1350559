"""Room for the expander and the compiler to recurse as deeply as a program nests."""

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
