"""What each operation becomes over vector memory."""

from collections.abc import Iterator, Mapping
from enum import Enum, auto

import runtime.primitives  # noqa: F401  (declares operations)
from runtime.environments import FRAME
from runtime.evaluator.syntax import SYNTAX
from runtime.memory import frames, pairs, procedures, thunks  # noqa: F401  (they declare natives)
from runtime.memory.heap import Heap
from runtime.memory.natives import NATIVES
from runtime.memory.primitives import OnAtoms, on_views
from runtime.operations import OPERATIONS, Effect, Operation

OWN_NAMES = {"vector-ref": "scheme-vector-ref", "vector-set!": "scheme-vector-set!"}
"""Lowered code has taken these names for the-cars and the-cdrs, so it calls Scheme's operations something else."""

_ORIGINAL_NAMES = {own: name for name, own in OWN_NAMES.items()}
_BY_IDENTITY = {
    *("eq?", "eqv?", "not", "false?", "true?", "null?", "stream-null?", "empty-stream?", "identity", "default-object?"),
    *("eof-object?", "boolean?", "string?", "vector?", "primitive-procedure?", "primitive-named?", "redefined?"),
    *("empty-arglist", "get-global-environment", "next-pointer"),
}
_MODULES_FOR_ATOMS = {
    f"runtime.primitives.{name}" for name in ("arithmetic", "integers", "powers", "characters", "symbols")
}


class Treatment(Enum):
    UNCHANGED = auto()  # a pointer is as good to it as the thing itself
    ON_ATOMS = auto()
    NATIVE = auto()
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
        if name in NATIVES and (self.is_built_in(name) or name in OWN_NAMES):
            return Treatment.NATIVE
        operation = self.original(name)
        if self.is_built_in(name) and (name in _BY_IDENTITY or (self.plain_syntax and name in SYNTAX)):
            return Treatment.UNCHANGED
        if operation.function.__module__ in _MODULES_FOR_ATOMS:
            return Treatment.ON_ATOMS
        if FRAME in operation.kinds:
            return Treatment.REFUSED
        if operation.is_predicate and operation.effect < Effect.WRITES:
            return Treatment.TESTS_VIEWS
        return Treatment.STORES_VALUE

    def allocates(self, name: str) -> bool:
        treatment = self.treatment(name)
        return NATIVES[name].allocates if treatment is Treatment.NATIVE else treatment is Treatment.STORES_VALUE


class HeapOperations(Mapping[str, Operation]):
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

    def replacing(self, replacements: Mapping[Operation, Operation]) -> "HeapOperations":
        """The same, but made from other ordinary operations."""
        operations = {name: replacements.get(each, each) for name, each in self._table.operations.items()}
        return HeapOperations(Table(operations, plain_syntax=self._table.plain_syntax), self._heap)

    def _make(self, name: str) -> Operation:
        match self._table.treatment(name):
            case Treatment.NATIVE:
                return NATIVES[name].on(self._heap)
            case Treatment.UNCHANGED:
                return self._table.original(name)
            case Treatment.ON_ATOMS:
                return OnAtoms(self._heap, self._table.original(name))
        return on_views(self._heap, self._table.original(name), allocates=self._table.allocates(name))

    def __contains__(self, name: object) -> bool:
        return name in NATIVES or name in _ORIGINAL_NAMES or name in self._table.operations

    def __iter__(self) -> Iterator[str]:
        return iter({*self._table.operations, *NATIVES, *_ORIGINAL_NAMES})

    def __len__(self) -> int:
        return sum(1 for _ in self)
