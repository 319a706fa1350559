"""Declaring the operations that work on the vectors directly, in place of ordinary ones or beside them."""

from collections.abc import Callable
from types import MethodType
from typing import NamedTuple

from runtime.data import Value
from runtime.machine.addresses import Segment, Site
from runtime.memory.heap import Heap
from runtime.operations import OPERATIONS, Effect, Function, Operation


class Native(NamedTuple):
    """The function's first parameter is the heap. If its last is called `free`, it allocates."""

    name: str
    function: Callable[..., Value]
    effect: Effect
    inline: str | tuple[str, ...]
    locate: Callable[..., Site | None] | None

    @property
    def allocates(self) -> bool:
        code = self.function.__code__
        return code.co_varnames[code.co_argcount - 1] == "free"

    def on(self, heap: Heap) -> Operation:
        operation = Operation(self.name, self.function, (), self.effect, self.inline)
        operation.function = MethodType(self.function, heap)
        operation.fewest = operation.most = operation.fewest - 1
        operation.blames_caller = self.name in OPERATIONS and OPERATIONS[self.name].blames_caller
        operation.locate = self.locate and MethodType(self.locate, heap)
        return operation


NATIVES: dict[str, Native] = {}
"""Modules fill it as they are imported, and nothing changes it afterwards."""


def native(
    name: str,
    effect: Effect = Effect.READS,
    inline: str | tuple[str, ...] = (),
    locate: Callable[..., Site | None] | None = None,
) -> Callable[[Function], Function]:
    def declare(function: Function) -> Function:
        NATIVES[name] = Native(name, function, effect, inline, locate)
        return function

    return declare


def runs_on_heap(segment: Segment) -> bool:
    """Whether code was assembled for vector memory, where alone there is such an operation."""
    return "count-push" in segment.operations
