"""The monitored stack of section 5.2.4, and the three meanings of `restore` in exercise 5.11."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from runtime.data.errors import LimitError, MachineFault
from runtime.data.limits import LIMITS
from runtime.data.values import Value

DEFAULT_LIMIT = 10_000_000
_MOST_COPIED = 200  # a continuation copies up to this many entries, and freezes them if there are more
_THAWED_AT_A_TIME = 50  # how many frozen entries are copied back when the others have all been popped


class Mark(NamedTuple):
    """The depth and the statistics of a stack at some moment, for `Stack.return_to`."""

    depth: int
    pushes: int
    max_depth: int


class Frozen(NamedTuple):
    """The bottom `depth` entries of a stack. They never change, so the stack and its continuations can share them.

    They are kept as a chain of pieces: this piece's `entries` lie on top of those of the piece `below`.
    """

    depth: int
    entries: tuple[Value, ...]
    below: Frozen | None

    @property
    def in_use(self) -> int:
        """How many of `entries`, from the first, are on the stack. The rest have been thawed."""
        return self.depth - (self.below.depth if self.below else 0)


class Capture(NamedTuple):
    """The contents of a stack, as a continuation keeps them. Only a `TaggedStack` has `tags`."""

    entries: Sequence[Value] = ()
    frozen: Frozen | None = None
    tags: tuple[str, ...] = ()

    @property
    def depth(self) -> int:
        return len(self.entries) + (self.frozen.depth if self.frozen else 0)

    def from_the_top(self) -> Iterator[Value]:
        """Every entry, the latest first."""
        pieces = [self.entries]
        frozen = self.frozen
        while frozen:
            pieces.append(frozen.entries[: frozen.in_use])
            frozen = frozen.below
        return chain.from_iterable(map(reversed, pieces))


class Stack:
    """One stack for all registers: `restore` takes the last value saved, whichever register it came from.

    Usually `entries` is the whole stack. When a continuation captures a deep stack, the bottom is moved to `frozen` and
    shared. If it were copied, a recursion that captures at every level would take quadratic time and space.
    """

    def __init__(self, limit: int = DEFAULT_LIMIT) -> None:
        self.entries: list[Value] = []  # always this same list: translated code holds on to it
        self.frozen: Frozen | None = None
        self.limit = limit  # the depth at which `push` must look further: the real limit, or else a checkpoint
        self._real_limit = limit
        self._check: Callable[[], None] | None = None
        self.pushes = 0
        self.max_depth = 0

    @property
    def depth(self) -> int:
        return len(self.entries) + (self.frozen.depth if self.frozen else 0)

    @property
    def frozen_depth(self) -> int:
        return self.frozen.depth if self.frozen else 0

    def push(self, register: str, value: Value) -> None:
        depth = self.depth
        if depth >= self.limit:
            self._reach_limit()
        self.entries.append(value)
        self.pushes += 1
        if depth >= self.max_depth:
            self.max_depth = depth + 1

    def set_checkpoint(self, depth: int, check: Callable[[], None]) -> None:
        """Call `check` once, when a push first finds this many entries. It may raise an error, to stop the run."""
        if depth < self._real_limit:
            self.limit, self._check = depth, check

    def _reach_limit(self) -> None:
        check, self._check, self.limit = self._check, None, self._real_limit
        if check is None:
            limits, hint = LIMITS.get(), "look for a recursion that never reaches its base case"
            if limits.was_given("max_stack", self.limit):
                hint += f", or raise {limits.option('max_stack')}"
            raise LimitError(f"the stack is full, at {self.limit:,} entries", hints=[hint])
        check()

    def pop(self, register: str) -> Value:
        if not self.entries:
            if not self.frozen:
                raise MachineFault(f"cannot restore {register}: the stack is empty")
            self._thaw(self.frozen)
        return self.entries.pop()

    def _thaw(self, frozen: Frozen) -> None:
        """Copy the top few frozen entries to `entries`, which is empty, so that they can be popped."""
        count = frozen.in_use
        kept = max(0, count - _THAWED_AT_A_TIME)
        self.entries += frozen.entries[kept:count]
        self.frozen = frozen._replace(depth=frozen.depth - count + kept) if kept else frozen.below

    def all_entries(self) -> list[Value]:
        """Every entry from the bottom to the top, including the frozen ones."""
        return [*self.view().from_the_top()][::-1]

    def view(self) -> Capture:
        """The contents of the stack, with nothing copied. They are valid only until the stack next changes."""
        return Capture(self.entries, self.frozen)

    def capture(self) -> Capture:
        """The contents of the stack, which `reinstate` can put back any number of times."""
        if len(self.entries) > _MOST_COPIED:
            frozen = Frozen(self.depth, tuple(self.entries), self.frozen)
            self.entries.clear()
            self._thaw(frozen)
        return Capture(tuple(self.entries), self.frozen)

    def reinstate(self, captured: Capture) -> None:
        """Replace the contents with captured ones. This counts no pushes, but it may raise the maximum depth."""
        self.entries[:], self.frozen = captured.entries, captured.frozen
        self.max_depth = max(self.max_depth, self.depth)

    def initialize(self) -> None:
        self.reinstate(Capture())
        self.pushes = self.max_depth = 0

    def mark(self) -> Mark:
        """Start separate statistics for a nested call, which uses the stack above what is there now."""
        mark = Mark(self.depth, self.pushes, self.max_depth)
        self.pushes, self.max_depth = 0, self.depth
        return mark

    def return_to(self, mark: Mark) -> None:
        """End a nested call: drop whatever it has left on the stack, and put the earlier statistics back."""
        while self.depth > mark.depth:
            self.drop()
        self.pushes, self.max_depth = mark.pushes, mark.max_depth

    def drop(self) -> Value:
        """Pop the top entry, whichever register it was saved from."""
        return self.pop("a register")


class TaggedStack(Stack):
    """A shared stack that also knows which register each entry came from. It is never frozen."""

    def __init__(self, limit: int = DEFAULT_LIMIT) -> None:
        super().__init__(limit)
        self.tags: list[str] = []

    def push(self, register: str, value: Value) -> None:
        super().push(register, value)
        self.tags.append(register)

    def pop(self, register: str) -> Value:
        if not self.entries:
            return super().pop(register)
        position = self.position_for(register)
        del self.tags[position]
        return self.entries.pop(position)

    def position_for(self, register: str) -> int:
        """The index of the entry that a `restore` of this register takes."""
        return -1

    def drop(self) -> Value:
        return self.pop(self.tags[-1]) if self.tags else super().drop()

    def capture(self) -> Capture:
        return Capture(tuple(self.entries), tags=tuple(self.tags))

    def reinstate(self, captured: Capture) -> None:
        self.tags[:] = captured.tags
        super().reinstate(captured)


class CheckedStack(TaggedStack):
    """`restore` insists that the last value saved came from the same register."""

    def position_for(self, register: str) -> int:
        if self.tags[-1] != register:
            raise MachineFault(f"cannot restore {register}: the top of the stack was saved from {self.tags[-1]}")
        return -1


class PerRegisterStack(TaggedStack):
    """`restore` takes the last value saved from the same register. Depth is that of all their stacks together."""

    def position_for(self, register: str) -> int:
        for position in reversed(range(len(self.tags))):
            if self.tags[position] == register:
                return position
        raise MachineFault(f"cannot restore {register}: its stack is empty")


DISCIPLINES: dict[str, type[Stack]] = {"shared": Stack, "checked": CheckedStack, "per-register": PerRegisterStack}
