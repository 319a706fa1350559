"""Recording a run for the page.

The first `MOST_PLAYED` steps are recorded in full, for the player. After those, and up to `MOST_COUNTED`, only the
execution counts and the depth of the stack are kept.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from itertools import compress
from operator import is_, is_not
from typing import NamedTuple, TypeVar

from runtime.data.source import Span
from runtime.data.values import Bytevector, Pair, Promise, Record, String, Value, Vector
from runtime.evaluator.thunks import Thunk
from runtime.machine.addresses import Address
from runtime.machine.instructions import Instruction, Restore, Save, Statement
from runtime.machine.machine import Machine, Observer, Registers
from runtime.machine.stack import PerRegisterStack, TaggedStack
from runtime.memory.lowering import origin_of
from toolchain.reports.page.diagram.recording import DiagramRecording
from toolchain.reports.page.effects import Effects
from toolchain.reports.page.value_texts import LONGEST_VALUE, ValueTexts
from toolchain.reports.values import value_line

Result = TypeVar("Result")

MOST_PLAYED = 10_000
MOST_COUNTED = 250_000
_MOST_ENTRIES = 100_000  # a continuation can bring back a whole stack in one step
_MUTABLE = (Pair, String, Vector, Bytevector, Record, Promise, Thunk, list)


class Entry(NamedTuple):
    """A value on the stack, as it was when it was saved.

    Each entry links to the one below it, so the stacks of different steps share the entries that they have in common.
    """

    below: int  # the index in `Recording.entries` of the entry below, or -1 at the bottom
    register: str
    value: str


class Step(NamedTuple):
    """The machine just before an instruction, or at the end."""

    address: Address | None
    site: Span | None
    changes: dict[str, str]  # the new text of each register that has changed since the step before
    top: int  # the index in `Recording.entries` of the top of the stack, or -1
    depth: int
    pushes: int
    output: int  # the number of characters printed so far


class RecordingFull(Exception):
    """Raised to get out of the machine's loop once nothing more is to be recorded."""


class Recording(Observer):
    """Observes a machine that runs these `statements`. `written` returns the length of the output so far."""

    def __init__(self, machine: Machine, statements: Sequence[Statement], written: Callable[[], int]) -> None:
        self.steps: list[Step] = []
        self.entries: list[Entry] = []
        self.depths: list[int] = []  # after each instruction that was counted
        self.visits: dict[Address, int] = {}
        self.steps_were_cut = self.counts_were_cut = False
        self.is_brief = False  # whether the run is to be abandoned once the player's steps are recorded
        self.texts = ValueTexts()
        self.effects = Effects(machine)
        self.diagram: DiagramRecording | None = None
        self.saved_objects: dict[int, int] = {}  # for an entry that holds one of the diagram's objects, its number
        self._machine = machine
        self._written = written
        self._indices = {id(statement): index for index, statement in enumerate(statements)}
        self._origin_of = cache(origin_of)
        self._last_values = Registers()
        self._last_texts: dict[str, str] = {}
        self._stack_values: list[Value] = []
        self._stack_entries: list[int] = []
        self._pushes = 0
        self._in_instruction = False
        self._writing: set[Address] = set()  # the instructions that have begun, and may change data
        self._may_have_changed = False  # whether the last instruction could mutate data or replace the stack
        machine.observers.append(self)

    def follow(self, run: Callable[[], Result]) -> Result:
        """Call `run`, which runs the machine from `pc`. If the recording fills up, the rest runs unobserved."""
        try:
            return run()
        except RecordingFull:
            if self.is_brief:
                raise
            self._machine.observers.remove(self)
            return run()

    def finish(self) -> None:
        """Add a step for the final state, unless the run stopped inside an instruction, whose step is then the last."""
        if not self.steps_were_cut and not self._in_instruction:
            self._record_step(None)

    def index_of(self, address: Address | None) -> int | None:
        """The index of the statement at an address, or None if it is in other code, such as the library's."""
        return self._indices.get(id(self._origin_of(address)[0])) if address else None

    def is_stacking(self, address: Address) -> bool:
        """Whether the instruction at an address is a `save` or a `restore`, or part of a lowered one."""
        return isinstance(self._origin_of(address)[0], Save | Restore)

    def lowered(self, address: Address | None) -> Instruction | None:
        """The instruction at an address if lowering for vector memory produced it, and otherwise None."""
        is_lowered = address and self._origin_of(address)[0] is not address.instruction
        return address.instruction if address and is_lowered else None

    def counts(self) -> dict[int, int]:
        """How often each statement ran, by its index."""
        firsts = ((at, count) for at, count in self.visits.items() if not self._origin_of(at)[1])
        return {index: count for at, count in firsts if (index := self.index_of(at)) is not None}

    def work(self) -> Counter[int]:
        """How many instructions ran for each statement, by its index. A lowered statement takes several each time."""
        work: Counter[int] = Counter()
        for at, count in self.visits.items():
            if (index := self.index_of(at)) is not None:
                work[index] += count
        return work

    def outside(self) -> tuple[int, Counter[str]]:
        """How many instructions ran in other code, and how often that saved each register."""
        visits = [(self._origin_of(at), count) for at, count in self.visits.items() if self.index_of(at) is None]
        saves: Counter[str] = Counter()
        for (instruction, part), count in visits:
            if isinstance(instruction, Save) and not part:
                saves[instruction.register] += count
        return sum(count for _, count in visits), saves

    def before(self, machine: Machine, address: Address) -> None:
        if not self.steps_were_cut:
            self.steps_were_cut = self._is_full()
            self._record_step(address)
            self._in_instruction = True
            if self.steps_were_cut:
                self._let_go()
            elif application := self.effects.of(address):
                self._writing.add(address)
                if self.diagram:
                    self.diagram.before(address, application)
        elif self.is_brief or len(self.depths) >= MOST_COUNTED:
            self.counts_were_cut = True
            raise RecordingFull

    def after(self, machine: Machine, address: Address) -> None:
        self.visits[address] = self.visits.get(address, 0) + 1
        self.depths.append(machine.monitor.depth)
        if self.steps_were_cut:
            return
        self._in_instruction = False
        self._may_have_changed = address in self._writing
        if self._may_have_changed:
            self._writing.remove(address)
            self.texts.forget()
        self._follow_stack(address)
        if self.diagram:
            self.diagram.after(address, len(self.steps), self.depths[-1])

    def _let_go(self) -> None:
        """Stop holding the program's data, now that no more steps will be recorded."""
        self._stack_values, self._last_values = [], Registers()
        self.texts.forget()
        if self.diagram:
            self.diagram.history.let_go()

    def _is_full(self) -> bool:
        return len(self.steps) == MOST_PLAYED or len(self.entries) > _MOST_ENTRIES

    def _register_text(self, name: str, value: Value) -> str | None:
        """The text to show for a register, or None if the register is not shown."""
        return self._text(value)

    def _text(self, value: Value) -> str:
        return self.texts.line(value)

    def _is_mutable(self, value: Value) -> bool:
        return isinstance(value, _MUTABLE)

    def _follow_stack(self, address: Address) -> None:
        machine, instruction = self._machine, address.instruction
        if isinstance(instruction, Save):
            self._pushes += 1
            self._push(
                instruction.register,
                machine.registers[instruction.register],
                self._last_texts.get(instruction.register),
            )
        elif isinstance(instruction, Restore) and not isinstance(machine.stack, PerRegisterStack):
            del self._stack_values[-1:], self._stack_entries[-1:]

    def _record_step(self, address: Address | None) -> None:
        machine, step, changes = self._machine, len(self.steps), {}
        registers, last_values = machine.registers, self._last_values
        if self._may_have_changed:
            names = [
                name for name, value in registers.items() if value is not last_values[name] or self._is_mutable(value)
            ]
        else:
            names = [*compress(registers, map(is_not, registers.values(), map(last_values.__getitem__, registers)))]
        for name in names:
            value = last_values[name] = registers[name]
            if self.diagram:
                self.diagram.note_register(name, value, step)
            if (text := self._register_text(name, value)) and text != self._last_texts.get(name):
                changes[name] = self._last_texts[name] = text
        self._update_stack()
        top = self._stack_entries[-1] if self._stack_entries else -1
        depth = len(self._stack_values)
        self.steps.append(Step(address, machine.site.span, changes, top, depth, self._pushes, self._written()))

    def _push(self, register: str, value: Value, text: str | None = None) -> None:
        below = self._stack_entries[-1] if self._stack_entries else -1
        if self.diagram and (number := self.diagram.number_in(register, value)) is not None:
            self.saved_objects[len(self.entries)] = number
        self._stack_values.append(value)
        self._stack_entries.append(len(self.entries))
        self.entries.append(Entry(below, register, text or self._text(value)))

    def _update_stack(self) -> None:
        """Bring the recorded stack up to date, if something other than a plain `save` or `restore` has changed it."""
        stack = self._machine.stack
        if self._may_have_changed or len(self._stack_values) != stack.depth:
            self._rebuild_stack(stack.all_entries(), stack.tags if isinstance(stack, TaggedStack) else [])

    def _rebuild_stack(self, values: Sequence[Value], tags: Sequence[str]) -> None:
        """Make the recorded stack hold these values, keeping the entries at the bottom that have not changed."""
        same = [*map(is_, self._stack_values, values), False].index(False)
        del self._stack_values[same:], self._stack_entries[same:]
        for position in range(same, len(values)):
            self._push(tags[position] if position < len(tags) else "", values[position])


def value_text(value: Value) -> str:
    """A value as the page shows it, which is as the debugger does."""
    return value_line(value, LONGEST_VALUE)
