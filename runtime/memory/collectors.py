"""Running a collector. It has a machine of its own, so its registers and counts are separate from the program's."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from runtime.data.values import NIL, UNSPECIFIC, Value
from runtime.machine.addresses import Segment
from runtime.machine.assembler import assemble
from runtime.machine.instructions import Statement
from runtime.machine.machine import Engine, Machine
from runtime.machine.notation import parse_statements
from runtime.machine.operations import Effect, Operation
from runtime.memory.heap import FREE, THE_CARS, THE_CDRS, CompactHeap, Heap
from runtime.memory.pointers import UNUSED, Cells, PairPointer
from runtime.operations.pointers import Pointer
from runtime.table import OPERATIONS
from runtime.text.files import built_in_source
from runtime.text.reader import read_all

FIRST_LABEL = "begin-garbage-collection"


def _vector_ref(cells: Cells, pointer: Pointer) -> Value:
    return cells[pointer.place]


def _vector_set(cells: Cells, pointer: Pointer, value: Value) -> Value:
    cells[pointer.place] = value
    return UNSPECIFIC


def collector_operations() -> Mapping[str, Operation]:
    """The operations that a collector can use. Its `vector-ref` and `vector-set!` take any type of pointer."""
    store = "{0}.__setitem__({1}.place, {2}) or UNSPECIFIC"
    return {
        **OPERATIONS,
        "vector-ref": Operation("vector-ref", _vector_ref, (), Effect.READS, inline="{0}[{1}.place]"),
        "vector-set!": Operation("vector-set!", _vector_set, (), Effect.WRITES, inline=store),
    }


def collector_statements(kind: str) -> list[Statement]:
    """The controller of the collector for this kind of memory."""
    return parse_statements(read_all(built_in_source(__file__, f"{kind}.rm")))


class Collection(NamedTuple):
    """The record of one collection."""

    allocated: int  # pairs allocated since the run began
    before: int  # pairs in use before the collection
    live: int  # pairs in use after it
    instructions: int  # that the collector ran


class Collector:
    """A garbage collector and the machine that runs it.

    To follow a collection, either add an observer to `machine` in `on_begin`, or step `machine` between `begin` and
    `finish`.
    """

    def __init__(self, heap: Heap, engine: Callable[[Machine], Engine]) -> None:
        self.heap = heap
        self.machine = Machine(heap.context, engine=engine)
        self.on_begin: Callable[[], None] | None = None
        self._instructions_before = 0

    @property
    def instructions(self) -> int:
        """How many instructions the latest collection has run.

        The machine's own count is never reset, so that for the fast engine many short collections add up to one long
        run.
        """
        return self.machine.instructions - self._instructions_before

    @cached_property
    def segment(self) -> Segment:
        return assemble(collector_statements(self.heap.kind), collector_operations())

    @cached_property
    def spare_vectors(self) -> dict[str, Cells]:
        """The vectors that the collector needs besides the heap's, by the name of the register for each."""
        if isinstance(self.heap, CompactHeap):
            return {"new-cars": self.heap.new_vector(), "new-cdrs": self.heap.new_vector()}
        return {"the-marks": self.heap.new_vector(False)}

    def begin(self, roots: Sequence[Pointer]) -> None:
        """Set the collector's registers, ready for its first instruction.

        The list of roots is built just above the heap, where there is room even when the heap is full.
        """
        heap = self.heap
        links = [*map(PairPointer, range(heap.size, heap.size + len(roots))), NIL]
        heap.cars += roots
        heap.cdrs += links[1:]
        self.machine.registers.update(self.spare_vectors, root=links[0])
        self.machine.registers.update(bottom=PairPointer(0), top=PairPointer(heap.size))
        self.machine.registers.update({THE_CARS: heap.cars, THE_CDRS: heap.cdrs})
        self._instructions_before = self.machine.instructions
        self.machine.pc = self.segment.start
        if self.on_begin:
            self.on_begin()

    def finish(self) -> list[Pointer]:
        """Run the collector to its end, make its result the heap, and return the roots' new pointers."""
        observers, self.machine.observers = self.machine.observers, []
        self.machine.run()
        self.machine.observers = observers
        heap, registers = self.heap, self.machine.registers
        roots = heap.cars[heap.size :]
        del heap.cars[heap.size :], heap.cdrs[heap.size :]
        if registers[THE_CARS] is not heap.cars:
            heap.cars[:] = heap.cdrs[:] = [UNUSED] * heap.size  # let Python free the strings and vectors in the garbage
            self.spare_vectors.update({"new-cars": heap.cars, "new-cdrs": heap.cdrs})
        heap.cars, heap.cdrs, heap.free = registers[THE_CARS], registers[THE_CDRS], registers[FREE]
        registers.clear()
        return roots
