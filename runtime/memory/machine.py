"""A machine whose pairs, environments, procedures and stack are in vector memory."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from itertools import count
from typing import Any

from runtime.data.errors import LimitError, MachineFault
from runtime.data.limits import LIMITS
from runtime.data.values import NIL, UNSPECIFIC, Pair, Promise, Value, Vector
from runtime.machine.addresses import Address, Segment
from runtime.machine.assembler import assemble
from runtime.machine.context import Context
from runtime.machine.execution import UNSET
from runtime.machine.instructions import Op, Perform, Reg, Statement
from runtime.machine.interrupts import uninterrupted
from runtime.machine.machine import Engine, Machine
from runtime.machine.operations import Operation
from runtime.machine.stack import Stack
from runtime.memory.collectors import Collection, Collector
from runtime.memory.external_roots import Holders
from runtime.memory.frames import values_in
from runtime.memory.heap import FREE, HEAPS, THE_CARS, THE_CDRS, THE_STACK, DeferredCall, HeapFull, Trap
from runtime.memory.lowering import MEMORY_REGISTERS, NEW_PAIR, NEXT_FREE, is_lowered, lower
from runtime.memory.pointers import PairPointer
from runtime.memory.table import LoweredOperations, Table
from runtime.memory.views import View, pointer_of
from runtime.operations.pointers import Pointer
from runtime.table import OPERATIONS

_DEEP_STACK = 100  # a stack with fewer entries does not suggest a runaway recursion
_CORRUPTION_ERRORS = (AttributeError, IndexError, TypeError)  # what Python raises if the heap is corrupt


class VectorMachine(Machine):
    """A machine that lowers its code, and collects garbage when an instruction traps.

    Its inherited `stack` stays empty. Saved values are in the list `the-stack`, and `monitor` counts them.

    With `stress`, every allocation finds the heap full and causes a collection, so a missing root shows at once.
    """

    def __init__(
        self,
        context: Context,
        kind: str,
        size: int,
        *,
        stack: Stack | None = None,
        engine: Callable[[Machine], Engine] = Engine,
        max_steps: int | None = None,
        stress: bool = False,
    ) -> None:
        super().__init__(context, engine=partial(_TrappingEngine, engine), max_steps=max_steps)
        self.heap = HEAPS[kind](size, context, stack or Stack())
        self.collector = Collector(self.heap, engine)
        self.holders = Holders(self.heap)
        self.history: list[Collection] = []
        # `collect` runs inside this context, in which an observer can let go of its views, since they would be roots.
        self.around_collection: Callable[[], AbstractContextManager[None]] = nullcontext
        # Any register may be a root, so even a dead one must hold exactly what the step engine would leave in it.
        # Otherwise the engines would disagree on which pairs are live.
        self.all_registers_matter = True
        self.lowered_by_hand = False  # whether any code came already lowered
        self._stress = stress
        self._in_try_step = False  # if so, a full heap is reported to its caller, and no collection starts
        self._built_in_operations = LoweredOperations(Table(OPERATIONS, expressions_are_text=True), self.heap)
        self._room = size  # the free cells, when they were last counted
        self._allocated = 0  # the pairs allocated up to that count
        self._in_use = 0  # the pairs in use when the present collection began
        self.registers.update({THE_CARS: self.heap.cars, THE_CDRS: self.heap.cdrs, FREE: self.heap.free})
        self.registers[THE_STACK] = NIL
        if stress:
            self._limit_free_cells(0)

    # What differs from an ordinary machine

    def assemble(self, statements: Sequence[Statement], operations: Mapping[str, Operation], **options: Any) -> Segment:
        """Lower the code, and assemble it."""
        is_built_in = operations is OPERATIONS and options.get("built_in", False)
        table = Table(operations, expressions_are_text=is_built_in)
        self.lowered_by_hand |= is_lowered(statements)
        lowered = lower(statements, self.heap.kind, table, options.get("outer_labels") or ())
        lowered_operations = self._built_in_operations if is_built_in else LoweredOperations(table, self.heap)
        return assemble(lowered, lowered_operations, **options)

    @property
    def monitor(self) -> Stack:
        return self.heap.monitor

    def reset_counts(self) -> None:
        """Start a new run. Registers that point into the heap are cleared, so that their pairs can be collected."""
        super().reset_counts()
        self.heap.pending_value = self.heap.cell_at_free = None
        self.registers.update(dict.fromkeys(self.root_registers(), UNSPECIFIC) | {THE_STACK: NIL})

    def value_in(self, register: str) -> Value:
        contents = self.registers[register]
        return contents if register == NEW_PAIR or contents is self.registers[FREE] else self.heap.view(contents)

    @property
    def free(self) -> Value:
        """The current free pointer. Just after an operation has allocated, the register is one instruction behind."""
        return self.heap.free if self.pc.instruction == NEXT_FREE else self.registers[FREE]

    def stack_contents(self) -> list[Value]:
        """The typed pointers in the-stack, the latest first."""
        return values_in(self.heap, self.registers[THE_STACK])

    def put(self, register: str, value: Value) -> None:
        """Put a Scheme value in a register, having copied its pairs into the heap."""
        if register in MEMORY_REGISTERS:
            raise MachineFault(f"the register {register} belongs to vector memory, and cannot be set")
        if isinstance(value, View) or type(value) not in (Pair, Promise, Vector):
            self.registers[register] = pointer_of(value)
            return
        while True:
            try:
                self.registers[register] = self.heap.store(value, self.registers[FREE], datum=True)
                break
            except HeapFull as full:
                needed = full.needed
            self.make_room(needed)
        self.registers[FREE] = self.heap.free

    @contextmanager
    def keeping_registers(self) -> Iterator[None]:
        """Restore the registers afterwards. Meanwhile their values are held as views, which are roots."""
        names = [THE_STACK, *(name for name in self.registers if name not in MEMORY_REGISTERS)]
        kept = {name: self.value_in(name) for name in names}
        try:
            yield
        finally:
            for name in self.registers.keys() - kept.keys() - MEMORY_REGISTERS:
                del self.registers[name]
            self.registers.update({name: pointer_of(value) for name, value in kept.items()})

    def execution_procedure(self, address: Address) -> Callable[[], Address]:
        """The ordinary execution procedure, in a loop that handles its traps and runs it again."""
        plain = self._save_procedure(address) or super().execution_procedure(address)

        def execute() -> Address:
            while True:
                try:
                    return plain()
                except Trap as raised:
                    if self._in_try_step and isinstance(raised, HeapFull):
                        raise
                    trap = raised.with_traceback(None)  # the traceback's frames would keep views alive
                self.handle_trap(trap)

        return execute

    def try_step(self) -> int:
        """Step without collecting. Return 0, or the number of pairs needed if the instruction found no room."""
        self._in_try_step = True
        try:
            self.step()
        except HeapFull as full:
            return full.needed
        except _CORRUPTION_ERRORS:
            self.raise_if_lowered_by_hand()
            raise
        finally:
            self._in_try_step = False
        return 0

    def raise_if_lowered_by_hand(self) -> None:
        """Report a Python error as a fault of the user's code, if that came already lowered.

        Such code can corrupt the heap. In any other run the error is a bug in schemec, and the caller lets it through.
        """
        if self.lowered_by_hand:
            raise MachineFault("this code has left vector memory or its registers in disorder") from None

    def _save_procedure(self, address: Address) -> Callable[[], Address] | None:
        """The execution procedure for the instruction of a lowered `save` that stores the register.

        It is None for any other instruction. A `save` needs its own, since it alone may read a register that is unset.
        """
        match address.segment.addresses[address.index - 1].instruction, address.instruction:
            case Perform(Op("count-push")), Perform(Op("vector-set!", (_, _, Reg(register)))):
                store = address.segment.operations["vector-set!"].function
            case _:
                return None

        def execute() -> Address:
            if self.registers[register] is UNSET:
                self.note_unset_on_stack()
            store(self.heap.cars, self.registers[FREE], self.registers[register])
            return address.next

        return execute

    # Collecting

    def release_garbage(self) -> None:
        """Do nothing, since dead registers are cleared just before a collection."""

    def clear_dead_roots(self) -> None:
        """Clear the registers that optimised code will not read again from `pc` on, so that they are not roots."""
        if self.dead_registers:
            self.dead_registers.clear()

    def handle_trap(self, trap: Trap) -> None:
        """Do what a trapped instruction needs before it can run again."""
        if isinstance(trap, HeapFull):
            self.clear_dead_roots()
            self.make_room(trap.needed)
        elif isinstance(trap, DeferredCall):
            was_trying, self._in_try_step = self._in_try_step, False
            self.heap.pending_value = trap.call()
            self._in_try_step = was_trying

    def make_room(self, needed: int) -> None:
        """Collect garbage until there is room for `needed` pairs, or raise the out-of-memory error."""
        for failures in count():
            self.prepare_to_collect(needed, failures)
            self.collect()
            if self.has_room_after_collection(needed):
                return

    def prepare_to_collect(self, needed: int, failures: int) -> None:
        """Raise the out-of-memory error, unless another collection could make room.

        `failures` is how many have left too little. A second collection is worth trying only if some external roots can
        be dropped first, and a third never is.
        """
        if failures and not (failures == 1 and self.holders.drop_unreachable(self._register_roots())):
            self.heap.pending_value = None
            raise self._out_of_memory(needed)

    def has_room_after_collection(self, needed: int) -> bool:
        """Whether there is now room for `needed` pairs. With `stress`, no more than that is left free."""
        if self._stress and self._room >= needed:
            self._limit_free_cells(needed)
        return self._room >= needed

    def release_data(self) -> None:
        """The registers hold only pointers, and some of them are the heap's own."""

    def collect(self) -> None:
        """Run one whole collection. Ctrl-C takes effect only when it is over."""
        with uninterrupted(), self.around_collection():
            self.begin_collection()
            try:
                self.collector.machine.run()
            finally:
                self.finish_collection()

    def begin_collection(self) -> None:
        """Make `collector.machine` ready to be stepped. The program must be between two of its own instructions."""
        self._count_allocations()
        self._in_use = self.heap.size - self._room
        self.holders.drop_unheld()
        self.collector.begin([*self._register_roots(), *(view.pointer for view in self.heap.views)])

    def finish_collection(self) -> None:
        """Run whatever is left of the collection, and update the registers and the views."""
        heap, names = self.heap, self.root_registers()
        roots = self.collector.finish()
        self.registers.update(zip(names, roots, strict=False))
        self.registers.update({THE_CARS: heap.cars, THE_CDRS: heap.cdrs, FREE: heap.free})
        for view, pointer in zip(heap.views, roots[len(names) :], strict=True):
            view.pointer.view = None
            view.pointer, pointer.view = pointer, view
        self._room = heap.room(heap.size)
        live = heap.size - self._room
        self.history.append(Collection(self._allocated, self._in_use, live, self.collector.instructions))

    def root_registers(self) -> list[str]:
        """The registers that point into the heap, in the order of the root list, where the views follow them."""
        holding = (name for name, value in self.registers.items() if isinstance(value, Pointer))
        return sorted(name for name in holding if name not in (FREE, NEW_PAIR))

    def _register_roots(self) -> list[Pointer]:
        return [self.registers[name] for name in self.root_registers()]

    def distrust_free(self) -> None:
        """Mark the heap as full, so that the next allocation starts with a collection.

        This is for a run that was stopped, perhaps in the middle of an allocation, which would leave `free` wrong.
        """
        self._count_allocations()
        self.heap.free = self.registers[FREE] = PairPointer(self.heap.size)
        self._room = 0

    def _limit_free_cells(self, room: int) -> None:
        self.heap.limit_free_cells(room)
        self.registers[FREE], self._room = self.heap.free, room

    def _count_allocations(self) -> None:
        """Add the pairs that have been allocated since the free cells were last counted."""
        self.heap.free = self.free
        room = self.heap.room(self._room) if type(self.heap.free) is PairPointer else self._room
        self._allocated, self._room = self._allocated + self._room - room, room

    def _out_of_memory(self, needed: int) -> LimitError:
        size, depth = self.heap.size, self.monitor.depth
        live = size - self._room
        message = f"out of memory: {live:,} {'pair is' if live == 1 else 'pairs are'} live, in a heap of {size:,}"
        hints = [f"give a larger {LIMITS.get().option('heap')}"]
        if depth >= max(_DEEP_STACK, size // 10):
            hints.insert(0, f"the stack is {depth:,} deep: look for a recursion that never reaches its base case")
        return LimitError(message + (f", with no room for {needed:,} more" if live < size else ""), hints=hints)

    def statistics(self) -> dict[str, int]:
        """The collector's statistics for the run so far.

        The live pairs are those that the last collection kept. If there has been none, they are those that are
        reachable now.
        """
        self._count_allocations()
        if self.history:
            live = self.history[-1].live
        else:
            self.clear_dead_roots()
            self.holders.drop_unheld()
            live = len(self.heap.reachable([*self._register_roots(), *self.heap.views]))
        return {
            "collections": len(self.history),
            "instructions": sum(collection.instructions for collection in self.history),
            "live_pairs": live,
            "allocated_pairs": self._allocated,
        }


class _TrappingEngine(Engine):
    """Wraps another engine, and handles the traps that its translated code raises."""

    machine: VectorMachine

    def __init__(self, engine: Callable[[Machine], Engine], machine: Machine) -> None:
        super().__init__(machine)
        self._engine = engine(machine)

    def run(self) -> None:
        try:
            while trap := self._run_to_trap():
                self.machine.handle_trap(trap)
        except _CORRUPTION_ERRORS:
            self.machine.raise_if_lowered_by_hand()
            raise

    def _run_to_trap(self) -> Trap | None:
        try:
            self._engine.run()
        except Trap as trap:
            return trap.with_traceback(None)
        return None

    def forget(self) -> None:
        self._engine.forget()
