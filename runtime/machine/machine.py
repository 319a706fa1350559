"""The machine (registers, a stack, a program counter and the counts), and the engine that runs it step by step."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from runtime.data.errors import Error, LimitError, MachineFault, SchemeError
from runtime.data.limits import LIMITS, Overrun, out_of_memory, set_memory_aside
from runtime.data.values import Value
from runtime.machine.addresses import NOWHERE, Address, Segment
from runtime.machine.assembler import assemble
from runtime.machine.context import Context
from runtime.machine.execution import UNSET, execution_procedure
from runtime.machine.instructions import Label, Statement
from runtime.machine.operations import Operation
from runtime.machine.stack import Stack
from runtime.text.numerals import NUMBER_STYLE

if TYPE_CHECKING:
    from runtime.machine.dead_registers import DeadRegisters

STEPS_BETWEEN_CLEARINGS = 2000  # of dead registers: see `Machine.release_garbage`


class Counts(NamedTuple):
    """The stack statistics of section 5.2.4, and the instruction count of exercise 5.15."""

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
    """Something that is told of every instruction, such as a tracer.

    If `before` raises an exception, the machine stops without carrying out the instruction.
    """

    def before(self, machine: Machine, address: Address) -> None:
        pass

    def after(self, machine: Machine, address: Address) -> None:
        pass


class Engine:
    """The `step` engine, which carries out one instruction at a time.

    Other engines are subclasses. They must give the same results, however the run ends: see docs/contract.md.
    """

    def __init__(self, machine: Machine) -> None:
        self.machine = machine

    def run(self) -> None:
        """Run from `pc` until the machine stops, or an instruction raises an error."""
        machine = self.machine
        while machine.pc.instruction:
            machine.release_garbage()
            machine.at_intervals()
            for _ in range(STEPS_BETWEEN_CLEARINGS):
                if not machine.pc.instruction:
                    return
                machine.step()

    def forget(self) -> None:
        """Discard any translations, because an assumption behind them no longer holds. This engine makes none."""


class Machine:
    """The state of a register machine. Its code is in segments, and more can be assembled at any time."""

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
        self.earlier_instructions = 0  # those from before the counts were last reset
        self.ahead: tuple[int, int] | None = None  # see `progress`
        self.max_steps = max_steps
        self.steps_allowed = float("inf") if max_steps is None else max_steps  # the limit on `instructions`
        self.unset_on_stack = False  # whether an unset register has ever been saved
        self.all_registers_matter = False  # whether any code has run that makes no promise about its `results`
        self.dead_registers: DeadRegisters | None = None  # only a machine that runs optimised code clears them
        self._kept_registers: list[Registers] = []
        self.observers: list[Observer] = []
        # This is called with an error. It returns whether it has sent the machine to one of the program's handlers.
        self.recover: Callable[[SchemeError], bool] | None = None
        # This is called before an instruction first runs. The debugger uses it to replace a segment's operations.
        self.before_first_use: Callable[[Address], None] | None = None
        # An engine calls this every so often, between two instructions. That is when a long run moves to native code.
        self.at_intervals: Callable[[], None] = lambda: None
        self.engine = engine(self)

    @property
    def monitor(self) -> Stack:
        """The object that counts the stack's pushes and depth. It is the stack itself, except over vector memory."""
        return self.stack

    @property
    def counts(self) -> Counts:
        return Counts(self.monitor.pushes, self.monitor.max_depth, self.instructions)

    @property
    def progress(self) -> tuple[int, int]:
        """The instructions so far and the stack's depth: the machine's own, unless native code has run ahead of it."""
        return self.ahead or (self.instructions, self.monitor.depth)

    def reset_counts(self) -> None:
        """Empty the stack and count afresh. The limit on steps still covers the machine's whole life."""
        self.earlier_instructions += self.instructions
        self.steps_allowed -= self.instructions
        self.instructions = 0
        self.monitor.initialize()

    def limit_steps(self, steps: int | None) -> None:
        """Allow this many more instructions from now on, or any number if it is None."""
        self.max_steps = steps
        self.steps_allowed = float("inf") if steps is None else self.instructions + steps

    def assemble(self, statements: Sequence[Statement], operations: Mapping[str, Operation], **options: Any) -> Segment:
        """Assemble a segment for this machine. A machine with vector memory lowers the statements first."""
        return assemble(statements, operations, **options)

    def value_in(self, register: str) -> Value:
        """A register's contents as a Scheme value. A machine with vector memory converts it from a typed pointer."""
        return self.registers[register]

    def put(self, register: str, value: Value) -> None:
        """Put a Scheme value in a register. A machine with vector memory converts it to a typed pointer."""
        self.registers[register] = value

    @contextmanager
    def keeping_registers(self) -> Iterator[None]:
        """Put every register back as it was at the end of the `with` block, whatever the machine has run inside it."""
        self._kept_registers.append(Registers(self.registers))
        try:
            yield
        finally:
            self.registers.clear()
            self.registers.update(self._kept_registers.pop())

    def may_be_unset(self, register: str) -> bool:
        """Whether this register can be unset when it is read. If not, translated code leaves out the check.

        The answer holds until the engine is next told to `forget`.
        """
        return self.unset_on_stack or any(each[register] is UNSET for each in (self.registers, *self._kept_registers))

    def release_garbage(self) -> None:
        """Clear the dead registers, so that Python can free what they hold. An engine calls this every so often."""
        if self.dead_registers and not self.observers:
            self.dead_registers.clear()

    def release_data(self) -> None:
        """Let go of what a run that was stopped has left in the registers, which may be what filled the memory."""
        self.registers.clear()
        self.engine.forget()

    def execution_procedure(self, address: Address) -> Callable[[], Address]:
        return execution_procedure(self, address)

    def step(self) -> None:
        """Carry out the instruction at `pc`. It counts only if it succeeds."""
        address = self.pc
        if address.site:
            self.site = address.site
        if self.instructions >= self.steps_allowed:
            raise self._out_of_steps()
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

    def _out_of_steps(self) -> LimitError:
        limits, amount = LIMITS.get(), f"{self.max_steps:,} instructions"
        is_the_users = limits.was_given("max_steps", self.max_steps)
        return LimitError(limits.stopped_after(amount, "max_steps") if is_the_users else f"stopped after {amount}")

    def _prepare(self, address: Address) -> None:
        """Make an instruction's execution procedure, the first time that the instruction is reached.

        The procedure holds on to this machine's registers and stack, so no other machine can run the segment.
        """
        segment = address.segment
        if segment.machine not in (None, self):
            hint = "a label or a compiled procedure can be used only in the machine that it comes from"
            raise MachineFault("a goto has led to this instruction, which belongs to another machine", hints=[hint])
        if segment.results is None and not self.all_registers_matter:
            self.all_registers_matter = True
            self.engine.forget()
        if self.dead_registers and segment.machine is None:
            self.dead_registers.admit(segment)
        if self.before_first_use:
            self.before_first_use(address)
        address.execute = self.execution_procedure(address)
        address.machine = segment.machine = self

    def run(self, start: Address | None = None) -> None:
        """Run from `start`, or else from `pc`, until the machine stops. After an error, `pc` is where it happened."""
        self.pc = start or self.pc
        set_memory_aside()
        outer = getattr(self.context, "machine", self)
        self.context.machine = self
        outer_style = NUMBER_STYLE.set(self.context.number_style)
        try:
            while self.pc.instruction:
                self._run_until_error()
        finally:
            NUMBER_STYLE.reset(outer_style)
            self.context.machine = outer

    def _run_until_error(self) -> None:
        """Run the engine. If a handler takes an error, return with `pc` at the call of that handler."""
        try:
            self.engine.run()
        except Error as error:
            if not self.hand_to_handler(error):
                raise
        except Overrun as overrun:
            if self.site.span and not self.site.span.source.built_in:
                overrun.span = overrun.span or self.site.span
            raise
        except MemoryError:
            raise out_of_memory(self.site.span) from None
        except RecursionError:
            raise LimitError("machines and their operations call each other too deeply", self.site.span) from None

    def hand_to_handler(self, error: Error) -> bool:
        """Place the error of the instruction at `pc`, and say whether the machine has been sent to a handler."""
        self._locate(error)
        return bool(isinstance(error, SchemeError) and self.recover and self.recover(error))

    def _locate(self, error: Error) -> None:
        """Give an error its place, if it has none: the user's instruction for a fault, and otherwise the site."""
        if error.span is None or error.span.source.built_in:
            own = self.pc.instruction.span if self.pc.instruction else None
            blame_instruction = isinstance(error, MachineFault) and own and not own.source.built_in
            error.span = own if blame_instruction else self.site.span

    def note_unset_on_stack(self) -> None:
        """Record that an unset register is being saved. From now on, any `restore` may make a register unset."""
        if not self.unset_on_stack:
            self.unset_on_stack = True
            self.engine.forget()
