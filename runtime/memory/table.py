"""What each operation becomes over vector memory."""

from collections.abc import Iterator, Mapping
from enum import Enum, auto

from runtime.machine.operations import Effect, Inspects, Operation
from runtime.memory import closures, frames, pairs, procedures, thunks
from runtime.memory.heap import Heap
from runtime.memory.primitives import OnAtoms, on_views
from runtime.operations.calls import MAKE_PROCEDURE_IN_LISTS
from runtime.operations.environments import FRAME
from runtime.table import OPERATIONS

HEAP_OPERATIONS = {
    operation.name: operation
    for group in (closures.GROUP, frames.GROUP, pairs.GROUP, procedures.GROUP, thunks.GROUP)
    for operation in group.operations
}

RENAMED = {"vector-ref": "scheme-vector-ref", "vector-set!": "scheme-vector-set!"}
"""In lowered code, `vector-ref` and `vector-set!` work on the-cars and the-cdrs, so Scheme's own get other names."""

_ORIGINAL_NAMES = {renamed: name for name, renamed in RENAMED.items()}


class Treatment(Enum):
    """How an operation is made to work over vector memory."""

    UNCHANGED = auto()  # it is used as it is, since it never looks behind a pointer
    ON_ATOMS = auto()  # it works on atoms, and needs views only to report a wrong argument
    ON_HEAP = auto()  # a heap operation replaces it
    TESTS_VIEWS = auto()  # it is a predicate, and is applied to views
    STORES_VALUE = auto()  # it is applied to views, and its value is copied into the heap
    REFUSED = auto()  # it cannot run, since it needs an ordinary frame


class Table:
    """Decides the treatment of each of some ordinary operations.

    `expressions_are_text` promises that every expression is program text and never a pointer, as in a built-in
    evaluator. The syntax operations then need no change.
    """

    def __init__(self, operations: Mapping[str, Operation], *, expressions_are_text: bool = False) -> None:
        self.operations = operations
        self.expressions_are_text = expressions_are_text

    def is_built_in(self, name: str) -> bool:
        """Whether the name has its built-in meaning, and has not been replaced by an operation of the user's."""
        own, built_in = self.operations.get(name), OPERATIONS.get(name)
        return own is built_in or (name == "make-procedure" and own is MAKE_PROCEDURE_IN_LISTS)

    def original(self, name: str) -> Operation:
        """The ordinary operation behind a name in lowered code."""
        return self.operations[_ORIGINAL_NAMES.get(name, name)]

    def treatment(self, name: str) -> Treatment:
        """The treatment of the operation that has this name in lowered code."""
        if name in HEAP_OPERATIONS and (self.is_built_in(name) or name in RENAMED):
            return Treatment.ON_HEAP
        operation = self.original(name)
        if operation.inspects is Inspects.IDENTITY or (self.expressions_are_text and operation.is_syntax):
            return Treatment.UNCHANGED
        if operation.inspects is Inspects.ATOMS:
            return Treatment.ON_ATOMS
        if FRAME in operation.argument_types:
            return Treatment.REFUSED
        if operation.is_predicate and operation.effect < Effect.WRITES:
            return Treatment.TESTS_VIEWS
        return Treatment.STORES_VALUE

    def allocates(self, name: str) -> bool:
        """Whether the operation may allocate, and so takes `free` as one more input."""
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
        """A copy in which some of the ordinary operations have been replaced before they are adapted."""
        operations = {name: replacements.get(each, each) for name, each in self._table.operations.items()}
        return LoweredOperations(Table(operations, expressions_are_text=self._table.expressions_are_text), self._heap)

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
