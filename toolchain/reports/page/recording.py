"""Watching a run for the report: its first steps in full, for the player, and more of them as counts and depths."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from operator import is_
from typing import NamedTuple, TypeVar

from runtime.data.environments import ENCLOSING, bindings
from runtime.data.source import Span
from runtime.data.values import Pair, String, Value, Vector
from runtime.machine.addresses import Address
from runtime.machine.execution import UNSET
from runtime.machine.instructions import Instruction, Restore, Save, Statement
from runtime.machine.machine import Machine, Observer
from runtime.machine.operations import Effect
from runtime.machine.stack import PerRegisterStack, TaggedStack
from runtime.memory.frames import local_frames
from runtime.memory.lowering import origin_of
from runtime.memory.views import EnvironmentView
from runtime.text.phrases import cut
from runtime.text.printer import brief

Result = TypeVar("Result")

MOST_PLAYED = 10_000
MOST_COUNTED = 250_000
_MOST_ENTRIES = 100_000  # a continuation can bring back a whole stack in one step
_LONGEST_VALUE, _MOST_BINDINGS = 72, 5
_MUTABLE = (Pair, String, Vector, list)


class Entry(NamedTuple):
    """A value on the stack, as it was when it was saved. Stacks at different times share what they have in common."""

    below: int  # its position in `Recording.entries`, or -1 at the bottom
    register: str
    value: str


class Step(NamedTuple):
    """The machine just before an instruction, or at the end."""

    address: Address | None
    site: Span | None
    changes: dict[str, str]  # to the registers, since the step before
    top: int  # of the stack, like `Entry.below`
    depth: int
    pushes: int
    output: int  # how much has been written


class RecordingFull(Exception):
    """Enough has been counted."""


class Recording(Observer):
    def __init__(self, machine: Machine, statements: Sequence[Statement], written: Callable[[], int]) -> None:
        self.steps: list[Step] = []
        self.entries: list[Entry] = []
        self.depths: list[int] = []  # after each instruction that was counted
        self.visits: dict[Address, int] = {}
        self.steps_were_cut = self.counts_were_cut = False
        self._machine = machine
        self._written = written
        self._indices = {id(statement): index for index, statement in enumerate(statements)}
        self._origin_of = cache(origin_of)
        self._held: dict[str, Value] = {}
        self._shown: dict[str, str] = {}
        self._stacked: list[Value] = []
        self._stacked_as: list[int] = []
        self._pushes = 0
        self._in_instruction = False
        self._may_have_changed = False  # data, or the whole stack
        machine.observers.append(self)

    def follow(self, run: Callable[[], Result]) -> Result:
        """Call something that runs the machine on from `pc`. Once the recording is full, it goes at full speed."""
        try:
            return run()
        except RecordingFull:
            self._machine.observers.remove(self)
            return run()

    def finish(self) -> None:
        """Add the state at the end, unless the run ended at an instruction, which then has the last step."""
        if not self.steps_were_cut and not self._in_instruction:
            self._note(None)

    def index_of(self, address: Address | None) -> int | None:
        """Among the statements, unless it is in other code, such as the library's."""
        return self._indices.get(id(self._origin_of(address)[0])) if address else None

    def lowered(self, address: Address | None) -> Instruction | None:
        """The instruction there, if it is one of those that stand for a statement over vector memory."""
        is_lowered = address and self._origin_of(address)[0] is not address.instruction
        return address.instruction if address and is_lowered else None

    def counts(self) -> dict[int, int]:
        """How often each statement ran, by its index."""
        firsts = ((at, count) for at, count in self.visits.items() if not self._origin_of(at)[1])
        return {index: count for at, count in firsts if (index := self.index_of(at)) is not None}

    def work(self) -> Counter[int]:
        """How many instructions ran for each statement, which over vector memory can be several each time."""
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
            self._note(address)
            self._in_instruction = True
        elif len(self.depths) >= MOST_COUNTED:
            self.counts_were_cut = True
            raise RecordingFull

    def after(self, machine: Machine, address: Address) -> None:
        self.visits[address] = self.visits.get(address, 0) + 1
        self.depths.append(machine.monitor.depth)
        if self.steps_were_cut:
            return
        self._in_instruction = False
        self._may_have_changed = address.operation is not None and address.operation.effect >= Effect.WRITES
        self._follow_stack(address)

    def _is_full(self) -> bool:
        return len(self.steps) == MOST_PLAYED or len(self.entries) > _MOST_ENTRIES

    def _register_text(self, name: str, value: Value) -> str | None:
        """None for a register that is not shown."""
        return self._text(value)

    def _text(self, value: Value) -> str:
        return value_text(value)

    def _is_mutable(self, value: Value) -> bool:
        return isinstance(value, _MUTABLE)

    def _follow_stack(self, address: Address) -> None:
        machine, instruction = self._machine, address.instruction
        if isinstance(instruction, Save):
            self._pushes += 1
            self._push(
                instruction.register, machine.registers[instruction.register], self._shown.get(instruction.register)
            )
        elif isinstance(instruction, Restore) and not isinstance(machine.stack, PerRegisterStack):
            del self._stacked[-1:], self._stacked_as[-1:]

    def _note(self, address: Address | None) -> None:
        machine, changes = self._machine, {}
        for name, value in machine.registers.items():
            if value is not self._held.get(name, UNSET) or (self._may_have_changed and self._is_mutable(value)):
                self._held[name] = value
                if (text := self._register_text(name, value)) and text != self._shown.get(name):
                    changes[name] = self._shown[name] = text
        self._catch_up()
        top = self._stacked_as[-1] if self._stacked_as else -1
        depth = len(self._stacked)
        self.steps.append(Step(address, machine.site.span, changes, top, depth, self._pushes, self._written()))

    def _push(self, register: str, value: Value, text: str | None = None) -> None:
        below = self._stacked_as[-1] if self._stacked_as else -1
        self._stacked.append(value)
        self._stacked_as.append(len(self.entries))
        self.entries.append(Entry(below, register, text or self._text(value)))

    def _catch_up(self) -> None:
        """With a stack that something other than a plain `save` or `restore` has changed."""
        stack = self._machine.stack
        if self._may_have_changed or len(self._stacked) != stack.depth:
            self._restack(stack.all_entries(), stack.tags if isinstance(stack, TaggedStack) else [])

    def _restack(self, values: Sequence[Value], tags: Sequence[str]) -> None:
        same = [*map(is_, self._stacked, values), False].index(False)
        del self._stacked[same:], self._stacked_as[same:]
        for position in range(same, len(values)):
            self._push(tags[position] if position < len(tags) else "", values[position])


def value_text(value: Value) -> str:
    """An environment shows its first frame."""
    if isinstance(value, EnvironmentView):
        bound = next(local_frames(value.heap, value.pointer))
    elif type(value) is not list:
        return brief(value, _LONGEST_VALUE)
    elif value[ENCLOSING] is None:
        return "#[global environment]"
    else:
        bound = bindings(value)
    frame = [f"{name}={brief(each, 24)}" for name, each in list(bound.items())[:_MOST_BINDINGS]]
    return cut(f"#[{' '.join(['frame', *frame])}]", _LONGEST_VALUE)
