"""What each operation becomes over vector memory."""

from collections.abc import Iterator, Mapping
from enum import Enum, auto

from runtime.machine.operations import Effect, Inspects, Operation
from runtime.memory import frames, pairs, procedures, thunks
from runtime.memory.heap import Heap
from runtime.memory.primitives import OnAtoms, on_views
from runtime.operations.environments import FRAME
from runtime.table import OPERATIONS

HEAP_OPERATIONS = {
    operation.name: operation
    for group in (frames.GROUP, pairs.GROUP, procedures.GROUP, thunks.GROUP)
    for operation in group.operations
}

OWN_NAMES = {"vector-ref": "scheme-vector-ref", "vector-set!": "scheme-vector-set!"}
"""Lowered code has taken these names for the-cars and the-cdrs, so it calls Scheme's operations something else."""

_ORIGINAL_NAMES = {own: name for name, own in OWN_NAMES.items()}


class Treatment(Enum):
    UNCHANGED = auto()  # a pointer is as good to it as the thing itself
    ON_ATOMS = auto()
    ON_HEAP = auto()
    TESTS_VIEWS = auto()
    STORES_VALUE = auto()
    REFUSED = auto()  # it takes an ordinary frame apart


class Table:
    """`plain_syntax` promises that expressions are always program text, as they are for a built-in evaluator."""

    def __init__(self, operations: Mapping[str, Operation], *, plain_syntax: bool = False) -> None:
        self.operations = operations
        self.plain_syntax = plain_syntax

    def is_built_in(self, name: str) -> bool:
        """And not replaced by an operation of the user's."""
        return self.operations.get(name) is OPERATIONS.get(name)

    def original(self, name: str) -> Operation:
        return self.operations[_ORIGINAL_NAMES.get(name, name)]

    def treatment(self, name: str) -> Treatment:
        """For an operation of lowered code."""
        if name in HEAP_OPERATIONS and (self.is_built_in(name) or name in OWN_NAMES):
            return Treatment.ON_HEAP
        operation = self.original(name)
        if operation.inspects is Inspects.IDENTITY or (self.plain_syntax and operation.is_syntax):
            return Treatment.UNCHANGED
        if operation.inspects is Inspects.ATOMS:
            return Treatment.ON_ATOMS
        if FRAME in operation.argument_types:
            return Treatment.REFUSED
        if operation.is_predicate and operation.effect < Effect.WRITES:
            return Treatment.TESTS_VIEWS
        return Treatment.STORES_VALUE

    def allocates(self, name: str) -> bool:
        treatment = self.treatment(name)
        return (
            HEAP_OPERATIONS[name].allocates if treatment is Treatment.ON_HEAP else treatment is Treatment.STORES_VALUE
        )


class LoweredOperations(Mapping[str, Operation]):
    """The operations of lowered code, on one heap. Each is made when it is first asked for."""

    def __init__(self, table: Table, heap: Heap) -> None:
        self._table = table
        self._heap = heap
        self._made: dict[str, Operation] = {}

    def __getitem__(self, name: str) -> Operation:
        if name not in self._made:
            if name not in self:
                raise KeyError(name)
            self._made[name] = self._make(name)
        return self._made[name]

    def replacing(self, replacements: Mapping[Operation, Operation]) -> "LoweredOperations":
        """The same, but made from other ordinary operations."""
        operations = {name: replacements.get(each, each) for name, each in self._table.operations.items()}
        return LoweredOperations(Table(operations, plain_syntax=self._table.plain_syntax), self._heap)

    def _make(self, name: str) -> Operation:
        match self._table.treatment(name):
            case Treatment.ON_HEAP:
                return HEAP_OPERATIONS[name].on(self._heap)
            case Treatment.UNCHANGED:
                return self._table.original(name)
            case Treatment.ON_ATOMS:
                return OnAtoms(self._heap, self._table.original(name))
        return on_views(self._heap, self._table.original(name), allocates=self._table.allocates(name))

    def __contains__(self, name: object) -> bool:
        return name in HEAP_OPERATIONS or name in _ORIGINAL_NAMES or name in self._table.operations

    def __iter__(self) -> Iterator[str]:
        return iter({*self._table.operations, *HEAP_OPERATIONS, *_ORIGINAL_NAMES})

    def __len__(self) -> int:
        return sum(1 for _ in self)
