"""Recording a run over vector memory for the page: what the cells hold at each step, and the first collection."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from itertools import compress, count
from operator import is_not
from typing import NamedTuple

from runtime.data.environments import Globals
from runtime.data.values import NIL, String, Symbol, Value
from runtime.machine.addresses import Address
from runtime.machine.instructions import Const, Op, Perform, Reg, Statement
from runtime.machine.machine import Machine, Observer
from runtime.memory.heap import FREE, THE_CARS, THE_CDRS, THE_STACK, CompactHeap
from runtime.memory.lowering import MEMORY_REGISTERS, is_within_allocation
from runtime.memory.machine import VectorMachine
from runtime.memory.pointers import Cells
from runtime.operations.pointers import Pointer
from toolchain.linker.settings import DEFAULT_HEAP
from toolchain.reports.memory_cells import cell_text, collector_banks, root_names
from toolchain.reports.page.recording import Recording

MOST_CELLS = 5000
MOST_COLLECTOR_STEPS = 30_000
MOST_ROOTS = 40
_MOST_WRITES = 200_000


class Write(NamedTuple):
    """A new text for one cell of one vector."""

    vector: int  # the vector's index among those that are recorded
    place: int
    text: str


class HeapRecording(Recording):
    """A recording that also follows the heap.

    `writes` has a list for each of the `steps`. The first list has every cell, and each later one the changed cells.
    """

    _machine: VectorMachine

    def __init__(
        self, machine: VectorMachine, statements: Sequence[Statement], written: Callable[[], int], globals: Globals
    ) -> None:
        super().__init__(machine, statements, written)
        self.heap = machine.heap
        self.history = machine.history
        self.cells = min(self.heap.size, MOST_CELLS)
        self.writes: list[list[Write]] = []
        self.collected_by: list[int] = []  # how many collections there have been at each step
        self.in_use: list[int] = []  # at the start, and after each instruction that was counted
        self.collection: CollectionRecording | None = None
        self.collection_at: int | None = None  # the number of instructions before it, or None if it was forced
        self._globals = globals
        self._write_count = 0
        self._values: list[list[Value]] = [[None] * self.cells for _ in range(2)]
        self._texts = [[""] * self.cells for _ in range(2)]
        self._free_places: Sequence[int] = ()
        self._free_places_after = -1  # the number of collections when `_free_places` was computed
        # The `free` register and the heap's own free pointer. Every allocation moves one of them.
        self._frees: tuple[Value, Value] = None, None
        self._latest: Address | None = None  # of the step before
        self._free_seen: Value = None  # the heap's own free pointer at that step
        self._highest = 0  # the highest index that has ever been in use
        self._stack_top: Value = NIL
        self._stack_after = 0  # the number of collections when `_stack_top` was read
        self._saving = ""  # the register that a lowered save is in the middle of pushing
        machine.collector.on_begin = self._record_collection
        machine.around_collection = self._keeping_nothing_alive

    def collect_for_show(self) -> None:
        """Force a collection at the end of a run that never filled the heap, so that the page has one to show."""
        is_quick = self.heap.size <= DEFAULT_HEAP or isinstance(self.heap, CompactHeap)
        if is_quick and not self.collection and not is_within_allocation(self._machine.pc.instruction):
            self._machine.collect()
            self.history.pop()
            self.collection_at = None

    def after(self, machine: Machine, address: Address) -> None:
        super().after(machine, address)
        frees = machine.registers[FREE], self.heap.free
        self.in_use.append(self.in_use[-1] if frees == self._frees else self._count_in_use())
        self._frees = frees

    def _keeping_nothing_alive(self) -> AbstractContextManager[None]:
        """The context for a collection, during which the recording must hold none of the heap's objects."""
        self.texts.forget()
        if not self.diagram or self.steps_were_cut:
            return nullcontext()
        machine = self._machine
        names = [name for name in machine.registers if name not in MEMORY_REGISTERS]

        def roots() -> list[Value]:
            pointers = [*(machine.registers[name] for name in names), *machine.stack_contents()]
            return [self._globals.frame, *map(self.heap.view, pointers)]

        return self.diagram.history.letting_go(roots)

    def _record_collection(self) -> None:
        self._machine.collector.on_begin = None
        self.collection = CollectionRecording(self._machine, self._globals, self.cells)
        self.collection_at = len(self.depths)

    def _count_in_use(self) -> int:
        free, size = self._machine.free, self.heap.size
        if self._free_places_after != len(self.history):
            self._free_places, self._free_places_after = self.heap.free_places(free), len(self.history)
        place = free.place if isinstance(free, Pointer) else size
        self._highest = max(self._highest, place)
        return size - len(self._free_places) + bisect_left(self._free_places, place)

    def _is_full(self) -> bool:
        return super()._is_full() or self._write_count > _MOST_WRITES

    def _record_step(self, address: Address | None) -> None:
        if not self.in_use:
            self.in_use.append(self._count_in_use())
        has_collected = self.collected_by[-1:] != [len(self.history)]
        self._may_have_changed |= has_collected
        self.collected_by.append(len(self.history))
        self.writes.append(list(self._changed_cells(range(self.cells) if has_collected else self._places_written())))
        self._latest, self._free_seen = address, self.heap.free
        self._write_count += len(self.writes[-1])
        super()._record_step(address)

    def _places_written(self) -> range:
        """The indices of the cells that may have been written since the step before, if there was no collection."""
        latest, in_use = self._latest, range(min(self._highest + 1, self.cells))
        if not latest or not latest.instruction or self.heap.free is not self._free_seen or self._in_instruction:
            return in_use
        match latest.instruction:
            case Perform(Op("vector-set!", (Reg(vector), Reg(register), _))) if vector in (THE_CARS, THE_CDRS):
                pointer = self._machine.registers[register]
                if isinstance(pointer, Pointer):
                    return range(pointer.place, min(pointer.place + 1, self.cells))
        return in_use if self._may_have_changed else range(0)

    def _changed_cells(self, places: range) -> Iterator[Write]:
        part = slice(places.start, places.stop)
        for vector, cells in enumerate([self.heap.cars, self.heap.cdrs]) if places else ():
            values, texts = self._values[vector], self._texts[vector]
            for place in compress(places, map(is_not, values[part], cells[part])):
                values[place] = None if type(cells[place]) is String else cells[place]  # a string may change in place
                if (text := cell_text(cells[place])) != texts[place]:
                    texts[place] = text
                    yield Write(vector, place, text)

    def _register_text(self, name: str, value: Value) -> str | None:
        if name in MEMORY_REGISTERS:
            return None if name in (THE_CARS, THE_CDRS) else cell_text(value)
        return self._text(value)

    def _text(self, value: Value) -> str:
        """The text of a value.

        A pointer is written before the data that it points at, where the scripts look for it.
        """
        text = self.texts.line(self.heap.view(value))
        return f"{value} {text}" if isinstance(value, Pointer) else text

    def _is_mutable(self, value: Value) -> bool:
        return isinstance(value, Pointer) or super()._is_mutable(value)

    def _follow_stack(self, address: Address) -> None:
        match address.instruction:
            case Perform(Op("count-push", (Const(Symbol(name=name)),))):
                self._saving = name

    def _update_stack(self) -> None:
        """Bring the recorded stack up to date with the list in `the-stack`.

        A collection may change the pointer in every entry, but each entry keeps the name of its register.
        """
        heap, old, top = self.heap, self._stack_top, self._machine.registers[THE_STACK]
        has_collected, self._stack_after = self._stack_after != len(self.history), len(self.history)
        self._stack_top = top
        if top is old:
            return
        if not has_collected and isinstance(top, Pointer) and heap.cdrs[top.place] is old and self._saving:
            self._pushes += 1
            self._push(self._saving, heap.cars[top.place])
            self._saving = ""
        elif not has_collected and isinstance(old, Pointer) and heap.cdrs[old.place] is top:
            del self._stack_values[-1:], self._stack_entries[-1:]
        else:
            tags = [self.entries[each].register for each in self._stack_entries] if has_collected else []
            self._rebuild_stack(self._machine.stack_contents()[::-1], tags)


class CollectorStep(NamedTuple):
    """The collector just before an instruction, or at the end, with the changes that the previous instruction made."""

    address: Address
    changes: dict[str, str]
    write: Write | None


class CollectionRecording(Observer):
    """The steps of one collection.

    The vectors are numbered through the banks in order. Only the first `cells` cells of each are recorded, and the root
    list, which lies past the end of the heap in `the-cars`.
    """

    def __init__(self, machine: VectorMachine, globals: Globals, cells: int) -> None:
        collector, size = machine.collector.machine, machine.heap.size
        self.banks = collector_banks(machine)
        self.segment = machine.collector.segment
        self._vectors = [vector for bank in self.banks for vector in bank.vectors.values()]
        self._cells, self._size = cells, size
        names = root_names(machine, globals)
        self.root_count = len(names)
        self.roots = [(name, cell_text(machine.heap.cars[at])) for at, name in enumerate(names[:MOST_ROOTS], size)]
        self.start = [[*map(cell_text, vector[:cells])] for vector in self._vectors]
        self.steps = [CollectorStep(collector.pc, self._changes(collector, list(collector.registers)), None)]
        collector.observers.append(self)

    @property
    def was_cut(self) -> bool:
        return self.steps[-1].address.instruction is not None

    def after(self, machine: Machine, address: Address) -> None:
        write, instruction = None, address.instruction
        match instruction:
            case Perform(Op("vector-set!", (Reg(vector), Reg(pointer), _))):
                cells, place = machine.registers[vector], machine.registers[pointer].place
                if place < self._cells or 0 <= place - self._size < MOST_ROOTS:
                    write = Write(self._number_of(cells), place, cell_text(cells[place]))
        changes = self._changes(machine, sorted(instruction.writes) if instruction else [])
        self.steps.append(CollectorStep(machine.pc, changes, write))
        if len(self.steps) > MOST_COLLECTOR_STEPS or not machine.pc.instruction:
            machine.observers.remove(self)

    def _number_of(self, cells: Cells) -> int:
        return next(compress(count(), (each is cells for each in self._vectors)))

    def _changes(self, machine: Machine, names: Sequence[str]) -> dict[str, str]:
        """The text of each of these registers. One that holds a vector shows # and the vector's number."""
        values = {name: machine.registers[name] for name in names}
        return {n: f"#{self._number_of(v)}" if isinstance(v, Cells) else cell_text(v) for n, v in values.items()}
