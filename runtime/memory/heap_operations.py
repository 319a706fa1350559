"""Declaring heap operations, which work on the vectors directly. Most replace an ordinary operation."""

from collections.abc import Callable
from types import MethodType
from typing import NamedTuple

from runtime.data.values import Value
from runtime.machine.addresses import Segment, Site
from runtime.machine.operations import Effect, Function, Operation, Returns, arity_of
from runtime.memory.heap import Heap
from runtime.table import OPERATIONS


class HeapOperation(NamedTuple):
    """An operation whose functions take the heap before their arguments. The facts are those of `Operation`."""

    name: str
    function: Callable[..., Value]
    effect: Effect
    inline: str | tuple[str, ...]
    returns: Returns
    locate: Callable[..., Site | None] | None
    allocates: bool  # it makes pairs, and so takes the contents of `free` as its last argument

    def on(self, heap: Heap) -> Operation:
        """The operation for one particular heap."""
        return Operation(
            self.name,
            MethodType(self.function, heap),
            effect=self.effect,
            arity=arity_of(self.function, hidden=1),
            inline=self.inline,
            returns=self.returns,
            locate=self.locate and MethodType(self.locate, heap),
            blames_caller=self.name in OPERATIONS and OPERATIONS[self.name].blames_caller,
        )


class HeapOperationGroup:
    """The heap operations that one module declares."""

    def __init__(self) -> None:
        self.operations: list[HeapOperation] = []

    def operation(
        self,
        name: str,
        effect: Effect = Effect.READS,
        inline: str | tuple[str, ...] = (),
        *,
        returns: Returns = Returns.ANYTHING,
        locate: Callable[..., Site | None] | None = None,
        allocates: bool = False,
    ) -> Callable[[Function], Function]:
        def declare(function: Function) -> Function:
            self.operations.append(HeapOperation(name, function, effect, inline, returns, locate, allocates))
            return function

        return declare


def runs_on_heap(segment: Segment) -> bool:
    """Whether a segment was assembled for vector memory. Only such code has the operation `count-push`."""
    return "count-push" in segment.operations
