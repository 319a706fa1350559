"""The monitored stack of section 5.2.4, and the three meanings of `restore` in exercise 5.11."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from runtime.data import Value
from runtime.errors import LimitError, MachineFault

DEFAULT_LIMIT = 10_000_000


class Mark(NamedTuple):
    depth: int
    pushes: int
    max_depth: int


class Stack:
    """One stack for all registers: `restore` takes the last value saved, whichever register it came from."""

    def __init__(self, limit: int = DEFAULT_LIMIT) -> None:
        self.entries: list[Value] = []  # always this same list: translated code holds on to it
        self.limit = limit
        self.pushes = 0
        self.max_depth = 0

    @property
    def depth(self) -> int:
        return len(self.entries)

    def push(self, register: str, value: Value) -> None:
        if len(self.entries) >= self.limit:
            raise LimitError(
                f"the stack is full, at {self.limit:,} entries",
                hints=["look for a recursion that never reaches its base case, or raise --max-stack"],
            )
        self.entries.append(value)
        self.pushes += 1
        if len(self.entries) > self.max_depth:
            self.max_depth = len(self.entries)

    def pop(self, register: str) -> Value:
        if not self.entries:
            raise MachineFault(f"cannot restore {register}: the stack is empty")
        return self.entries.pop()

    def capture(self) -> Sequence[Any]:
        """The contents, for `reinstate`. Nothing counts as pushed by either."""
        return tuple(self.entries)

    def reinstate(self, captured: Sequence[Any]) -> None:
        self.entries[:] = captured
        self.max_depth = max(self.max_depth, self.depth)

    def initialize(self) -> None:
        self.reinstate(())
        self.pushes = self.max_depth = 0

    def mark(self) -> Mark:
        """Count afresh, on top of what is there, until `return_to`."""
        mark = Mark(self.depth, self.pushes, self.max_depth)
        self.pushes, self.max_depth = 0, self.depth
        return mark

    def return_to(self, mark: Mark) -> None:
        """Forget whatever has been pushed since."""
        if self.depth > mark.depth:
            self.reinstate(self.capture()[: mark.depth])
        self.pushes, self.max_depth = mark.pushes, mark.max_depth


class TaggedStack(Stack):
    """A shared stack that also knows which register each entry came from."""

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
        """Which entry restoring this register takes."""
        return -1

    def capture(self) -> Sequence[Any]:
        return tuple(zip(self.tags, self.entries, strict=True))

    def reinstate(self, captured: Sequence[Any]) -> None:
        self.tags[:] = [tag for tag, _ in captured]
        super().reinstate([value for _, value in captured])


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
