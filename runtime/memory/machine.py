"""A machine whose pairs, environments, procedures and stack are in vector memory."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import count
from typing import Any

from runtime.data.errors import LimitError, MachineFault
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
from runtime.memory.heap import FREE, HEAPS, THE_CARS, THE_CDRS, THE_STACK, Deferred, HeapFull, Trap
from runtime.memory.lowering import MEMORY_REGISTERS, NEW_PAIR, NEXT_FREE, is_lowered, lower
from runtime.memory.pointers import PairPointer
from runtime.memory.table import LoweredOperations, Table
from runtime.memory.views import View, pointer_of
from runtime.operations.pointers import Pointer
from runtime.table import OPERATIONS

_DEEP = 100  # entries: fewer do not suggest a runaway recursion
_SIGNS_OF_DISORDER = (AttributeError, IndexError, TypeError)


class VectorMachine(Machine):
    """Its `stack` stays empty: the values are in the-stack, and `monitor` counts them.

    Under `stress` every allocation finds the heap full, so a pointer that is hidden from the collector shows at once.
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
        self.lowered_by_hand = False
        self._stress = stress
        self._is_trying = False  # so a full heap is the business of whoever called `try_step`
        self._built_in = LoweredOperations(Table(OPERATIONS, plain_syntax=True), self.heap)
        self._room = size  # when it was last counted
        self._allocated = 0  # until then
        self._in_use = 0  # when the present collection began
        self.registers.update({THE_CARS: self.heap.cars, THE_CDRS: self.heap.cdrs, FREE: self.heap.free})
        self.registers[THE_STACK] = NIL
        if stress:
            self._ration(0)

    # What differs from an ordinary machine

    def assemble(self, statements: Sequence[Statement], operations: Mapping[str, Operation], **options: Any) -> Segment:
        """Every register is a root for the collector, so no code can promise that only its `results` matter."""
        is_own = operations is OPERATIONS and options.get("built_in", False)
        table = Table(operations, plain_syntax=is_own)
        self.lowered_by_hand |= is_lowered(statements)
        lowered = lower(statements, self.heap.kind, table, options.get("outer_labels") or ())
        own = self._built_in if is_own else LoweredOperations(table, self.heap)
        options["results"] = None
        return assemble(lowered, own, **options)

    @property
    def monitor(self) -> Stack:
        return self.heap.monitor

    def reset_counts(self) -> None:
        """The last run's registers let go of their pairs too."""
        super().reset_counts()
        self.heap.waiting = None
        self.registers.update(dict.fromkeys(self.root_registers(), UNSPECIFIC) | {THE_STACK: NIL})

    def value_in(self, register: str) -> Value:
        contents = self.registers[register]
        return contents if register == NEW_PAIR or contents is self.registers[FREE] else self.heap.view(contents)

    @property
    def free(self) -> Value:
        """Just after an operation has allocated, it is the heap that knows this, and not yet the register."""
        return self.heap.free if self.pc.instruction == NEXT_FREE else self.registers[FREE]

    def stack_contents(self) -> list[Value]:
        """The typed pointers in the-stack, the latest first."""
        return values_in(self.heap, self.registers[THE_STACK])

    def put(self, register: str, value: Value) -> None:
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
        """The values are held as views meanwhile, which a collection brings up to date."""
        names = [THE_STACK, *(name for name in self.registers if name not in MEMORY_REGISTERS)]
        kept = {name: self.value_in(name) for name in names}
        try:
            yield
        finally:
            for name in self.registers.keys() - kept.keys() - MEMORY_REGISTERS:
                del self.registers[name]
            self.registers.update({name: pointer_of(value) for name, value in kept.items()})

    def execution_procedure(self, address: Address) -> Callable[[], Address]:
        plain = self._pushing_procedure(address) or super().execution_procedure(address)

        def execute() -> Address:
            while True:
                try:
                    return plain()
                except Trap as raised:
                    if self._is_trying and isinstance(raised, HeapFull):
                        raise
                    trap = raised.with_traceback(None)  # whose frames would keep views alive
                self.serve(trap)

        return execute

    def try_step(self) -> int:
        """Carry out the instruction at `pc`, or else say how many pairs it needs and has no room for."""
        self._is_trying = True
        try:
            self.step()
        except HeapFull as full:
            return full.needed
        except _SIGNS_OF_DISORDER:
            self.blame_hand_lowering()
            raise
        finally:
            self._is_trying = False
        return 0

    def blame_hand_lowering(self) -> None:
        if self.lowered_by_hand:
            raise MachineFault("this code has left vector memory or its registers in disorder") from None

    def _pushing_procedure(self, address: Address) -> Callable[[], Address] | None:
        """For the instruction of a `save` that reads the register, which it may do before that has been set."""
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

    def serve(self, trap: Trap) -> None:
        if isinstance(trap, HeapFull):
            self.make_room(trap.needed)
        elif isinstance(trap, Deferred):
            was_trying, self._is_trying = self._is_trying, False
            self.heap.waiting = trap.call()
            self._is_trying = was_trying

    def make_room(self, needed: int) -> None:
        for fruitless in count():
            self.check_hope(needed, fruitless)
            self.collect()
            if self.grant(needed):
                return

    def check_hope(self, needed: int, fruitless: int) -> None:
        """After a collection that left too little room, a second is worth trying only with fewer roots."""
        if fruitless and not (fruitless == 1 and self.holders.drop_unreachable(self._register_roots())):
            self.heap.waiting = None
            raise self._out_of_memory(needed)

    def grant(self, needed: int) -> bool:
        """Whether a collection has left this much room."""
        if self._stress and self._room >= needed:
            self._ration(needed)
        return self._room >= needed

    def collect(self) -> None:
        with uninterrupted():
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
        """Run whatever is left of the collection, and give the program its registers back."""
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
        """Those that point into the heap, in the order of the root list. The views that are in use follow them."""
        holding = (name for name, value in self.registers.items() if isinstance(value, Pointer))
        return sorted(name for name in holding if name not in (FREE, NEW_PAIR))

    def _register_roots(self) -> list[Pointer]:
        return [self.registers[name] for name in self.root_registers()]

    def distrust_free(self) -> None:
        """After a run that may have stopped in the middle of an allocation: the next one collects first."""
        self._count_allocations()
        self.heap.free = self.registers[FREE] = PairPointer(self.heap.size)
        self._room = 0

    def _ration(self, room: int) -> None:
        self.heap.ration(room)
        self.registers[FREE], self._room = self.heap.free, room

    def _count_allocations(self) -> None:
        self.heap.free = self.free
        room = self.heap.room(self._room) if type(self.heap.free) is PairPointer else self._room
        self._allocated, self._room = self._allocated + self._room - room, room

    def _out_of_memory(self, needed: int) -> LimitError:
        size, depth = self.heap.size, self.monitor.depth
        live = size - self._room
        message = f"out of memory: {live:,} {'pair is' if live == 1 else 'pairs are'} live, in a heap of {size:,}"
        hints = ["give a larger --heap"]
        if depth >= max(_DEEP, size // 10):
            hints.insert(0, f"the stack is {depth:,} deep: look for a recursion that never reaches its base case")
        return LimitError(message + (f", with no room for {needed:,} more" if live < size else ""), hints=hints)

    def statistics(self) -> dict[str, int]:
        """The live pairs are those that the last collection found, or that one would find if there has been none."""
        self._count_allocations()
        if self.history:
            live = self.history[-1].live
        else:
            self.holders.drop_unheld()
            live = len(self.heap.reachable([*self._register_roots(), *self.heap.views]))
        return {
            "collections": len(self.history),
            "instructions": sum(collection.instructions for collection in self.history),
            "live_pairs": live,
            "allocated_pairs": self._allocated,
        }


class _TrappingEngine(Engine):
    """Any engine, with the traps served that it meets outside an execution procedure."""

    machine: VectorMachine

    def __init__(self, engine: Callable[[Machine], Engine], machine: Machine) -> None:
        super().__init__(machine)
        self._engine = engine(machine)

    def run(self) -> None:
        try:
            while trap := self._run_to_trap():
                self.machine.serve(trap)
        except _SIGNS_OF_DISORDER:
            self.machine.blame_hand_lowering()
            raise

    def _run_to_trap(self) -> Trap | None:
        try:
            self._engine.run()
        except Trap as trap:
            return trap.with_traceback(None)
        return None

    def forget(self) -> None:
        self._engine.forget()
