"""Python's recursion limit and collector thresholds, relaxed while schemec works on a large program.

Both settings belong to the whole process, and calls may overlap in several threads. So the first call to need a setting
changes it, and the last one to finish puts the host's value back.
"""

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from threading import RLock
from typing import Generic, TypeVar

Setting = TypeVar("Setting")

_RECURSION_LIMIT = 2_000_000
_THRESHOLDS = (200_000, 60, 10)


class _SharedSetting(Generic[Setting]):
    """A setting of the process. `relax` takes the host's value and returns the one that schemec needs."""

    def __init__(
        self, read: Callable[[], Setting], write: Callable[[Setting], None], relax: Callable[[Setting], Setting]
    ) -> None:
        self._read, self._write, self._relax = read, write, relax
        self._lock = RLock()
        self._users: set[object] = set()  # not a count, which Ctrl-C at the wrong moment could leave wrong for good
        self._original = self._relaxed = read()

    @contextmanager
    def relaxed(self) -> Iterator[None]:
        """If the host changes the setting in the meantime, its new value is the one that remains."""
        user = object()
        try:
            with self._lock:
                if not self._users or self._read() != self._relaxed:
                    self._original = self._read()
                    self._relaxed = self._relax(self._original)
                    self._write(self._relaxed)
                self._users.add(user)
            yield
        finally:
            with self._lock:
                self._users.discard(user)
                if not self._users and self._read() == self._relaxed:
                    self._write(self._original)


_recursion_limit = _SharedSetting(
    sys.getrecursionlimit, sys.setrecursionlimit, lambda limit: max(limit, _RECURSION_LIMIT)
)
_thresholds: _SharedSetting[tuple[int, int, int]] = _SharedSetting(
    gc.get_threshold,
    lambda thresholds: gc.set_threshold(*thresholds),
    lambda thresholds: _THRESHOLDS if thresholds[0] else thresholds,  # zero means that the host has turned it off
)


def deep_recursion() -> AbstractContextManager[None]:
    """Raise Python's recursion limit, so that a pass can recurse as deeply as a program nests.

    Calls from Python to Python use no C stack, so this is safe as long as the recursion does not pass through C:
    recurse in loops and list comprehensions, and never in a generator expression, `map` or a constructor.
    """
    return _recursion_limit.relaxed()


def seldom_collecting() -> AbstractContextManager[None]:
    """Make Python's cycle collector run less often.

    By default it runs after every 700 allocations, which takes most of the time when nearly all objects stay alive.
    """
    return _thresholds.relaxed()
