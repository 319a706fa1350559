"""The machine: registers, a stack, a program counter and the counts. An engine moves it along."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from runtime.data.errors import Error, LimitError, MachineFault, SchemeError
from runtime.data.values import Value
from runtime.machine.addresses import NOWHERE, Address, Segment
from runtime.machine.assembler import assemble
from runtime.machine.context import Context
from runtime.machine.execution import UNSET, execution_procedure
from runtime.machine.instructions import Label, Statement
from runtime.machine.operations import Operation
from runtime.machine.stack import Stack


class Counts(NamedTuple):
    pushes: int = 0
    max_depth: int = 0
    instructions: int = 0

    def then(self, later: Counts) -> Counts:
        """The counts of this run and a later one together."""
        return Counts(
            self.pushes + later.pushes, max(self.max_depth, later.max_depth), self.instructions + later.instructions
        )


class Registers(dict[str, Value]):
    """Registers need no declaration: one that has never been mentioned is unset."""

    def __missing__(self, name: str) -> Value:
        return UNSET


class Observer:
    """Something that follows a run instruction by instruction. Raising from `before` stops short of the instruction."""

    def before(self, machine: Machine, address: Address) -> None:
        pass

    def after(self, machine: Machine, address: Address) -> None:
        pass


class Engine:
    """The `step` engine. Any other must leave the machine just as this one would, however the run ends."""

    def __init__(self, machine: Machine) -> None:
        self.machine = machine

    def run(self) -> None:
        machine = self.machine
        while machine.pc.instruction:
            machine.step()

    def forget(self) -> None:
        """Drop whatever has been concluded about the code."""


class Machine:
    def __init__(
        self,
        context: Context,
        *,
        stack: Stack | None = None,
        engine: Callable[[Machine], Engine] = Engine,
        max_steps: int | None = None,
    ) -> None:
        self.context = context
        self.registers = Registers()
        self.stack = stack or Stack()
        self.done = assemble([Label("done")], {}).labels["done"]  # going here stops the machine
        self.pc = self.done.address
        self.site = NOWHERE
        self.instructions = 0
        self.max_steps = max_steps
        self.steps_allowed = float("inf") if max_steps is None else max_steps  # until the counts are next reset
        self.unset_on_stack = False
        self.all_registers_matter = False  # once code has run that makes no promise about its `results`
        self._kept_registers: list[Registers] = []
        self.observers: list[Observer] = []
        self.recover: Callable[[SchemeError], bool] | None = None  # may send the machine to a handler, and say so
        self.before_first_use: Callable[[Address], None] | None = None  # may change the operations of its segment
        self.engine = engine(self)

    @property
    def monitor(self) -> Stack:
        """What knows the stack's depth and counts its pushes. Only over vector memory is that not the stack itself."""
        return self.stack

    @property
    def counts(self) -> Counts:
        return Counts(self.monitor.pushes, self.monitor.max_depth, self.instructions)

    def reset_counts(self) -> None:
        """Empty the stack and count afresh. The limit on steps still covers the machine's whole life."""
        self.steps_allowed -= self.instructions
        self.instructions = 0
        self.monitor.initialize()

    def assemble(self, statements: Sequence[Statement], operations: Mapping[str, Operation], **options: Any) -> Segment:
        """Code for this machine to run."""
        return assemble(statements, operations, **options)

    def value_in(self, register: str) -> Value:
        """A register's contents as a Scheme value, which is not the same thing once pairs are typed pointers."""
        return self.registers[register]

    def put(self, register: str, value: Value) -> None:
        self.registers[register] = value

    @contextmanager
    def keeping_registers(self) -> Iterator[None]:
        """Afterwards the registers are as they were, whatever the machine has run meanwhile."""
        self._kept_registers.append(Registers(self.registers))
        try:
            yield
        finally:
            self.registers.clear()
            self.registers.update(self._kept_registers.pop())

    def may_be_unset(self, register: str) -> bool:
        """Now, or at any time to come."""
        return self.unset_on_stack or any(each[register] is UNSET for each in (self.registers, *self._kept_registers))

    def execution_procedure(self, address: Address) -> Callable[[], Address]:
        return execution_procedure(self, address)

    def step(self) -> None:
        """Carry out the instruction at `pc`. It counts only if it succeeds."""
        address = self.pc
        if address.site:
            self.site = address.site
        if self.instructions >= self.steps_allowed:
            raise LimitError(f"stopped after {self.max_steps:,} instructions, the limit set by --max-steps")
        if self.observers:
            for observer in self.observers:
                observer.before(self, address)
        if address.machine is not self:
            self._prepare(address)
        self.pc = address.execute()
        self.instructions += 1
        if self.observers:
            for observer in self.observers:
                observer.after(self, address)

    def _prepare(self, address: Address) -> None:
        """An execution procedure holds on to one machine's registers and stack, so no other machine can use it."""
        segment = address.segment
        if segment.machine not in (None, self):
            hint = "a label or a compiled procedure can be used only in the machine that it comes from"
            raise MachineFault("a goto has led to this instruction, which belongs to another machine", hints=[hint])
        if segment.results is None and not self.all_registers_matter:
            self.all_registers_matter = True
            self.engine.forget()
        if self.before_first_use:
            self.before_first_use(address)
        address.execute = self.execution_procedure(address)
        address.machine = segment.machine = self

    def run(self, start: Address | None = None) -> None:
        """Run from `start`, or on from `pc`, until the machine stops. An error leaves `pc` at its instruction."""
        self.pc = start or self.pc
        outer = getattr(self.context, "machine", self)
        self.context.machine = self
        try:
            while self.pc.instruction:
                self._run_until_error()
        finally:
            self.context.machine = outer

    def _run_until_error(self) -> None:
        try:
            self.engine.run()
        except Error as error:
            self._locate(error)
            if not (isinstance(error, SchemeError) and self.recover and self.recover(error)):
                raise
        except MemoryError:
            self.registers.clear()  # or there might be no room to report it
            self.stack.entries.clear()
            raise LimitError("out of memory", self.site.span) from None
        except RecursionError:
            raise LimitError("machines and their operations call each other too deeply", self.site.span) from None

    def _locate(self, error: Error) -> None:
        if error.span is None or error.span.source.built_in:
            own = self.pc.instruction.span if self.pc.instruction else None
            blame_instruction = isinstance(error, MachineFault) and own and not own.source.built_in
            error.span = own if blame_instruction else self.site.span

    def note_unset_on_stack(self) -> None:
        """From now on a register that was set can become unset again."""
        if not self.unset_on_stack:
            self.unset_on_stack = True
            self.engine.forget()
