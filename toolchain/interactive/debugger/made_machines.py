"""Stepping into the machines that a Scheme program makes with `make-machine`.

To the program, running such a machine is one instruction: a call of a primitive such as `%machine-start`. The debugger
lets that instruction get as far as the machine's engine, and suspends it there. The machine's instructions are then the
next steps. When the machine stops, because it has finished, has failed, or needs an operation that is written in
Scheme, the program's instruction runs again and gets that outcome.
"""

from collections.abc import Callable, Iterable
from copy import copy
from typing import NamedTuple

from runtime.data.source import Source, Span
from runtime.data.values import Pair, Value
from runtime.machine.addresses import Address, Segment
from runtime.machine.machine import Engine, Machine
from runtime.machine.operations import Operation
from toolchain.interactive.debugger.calls import CallStack
from toolchain.linker.make_machine import SchemeMachine
from toolchain.linker.session import Session
from toolchain.notations.quotations import Quotations

_SIMULATOR = "prelude/machines.scm"


class Activation(NamedTuple):
    """A machine that has been started and has not stopped. It is running, or waiting for one of its operations."""

    made: SchemeMachine
    calls: CallStack  # the machine's own subroutine calls
    below: int  # how many of the program's calls were pending when it was started
    started_at: Span | None


class _Suspended(Exception):
    """Raised through the program's instruction when it is about to run a machine."""


class _Engine(Engine):
    """The engine of a made machine. It lets the debugger step in before it runs anything."""

    def __init__(self, machine: Machine, step_in: Callable[[], None]) -> None:
        super().__init__(machine)
        self._step_in = step_in

    def run(self) -> None:
        self._step_in()
        super().run()


class MadeMachines:
    """Steps a program, and steps into each machine that it starts. `sources` gives the program's files."""

    def __init__(self, session: Session, calls: CallStack, sources: Callable[[], Iterable[Source]]) -> None:
        self.all: dict[Segment, SchemeMachine] = {}  # the machines made so far, each under its code
        self.activations: list[Activation] = []  # an operation can start another machine, so there may be several
        self.inside: Activation | None = None  # the one whose instruction is next, unless the program's is
        self._program = session.machine
        self._program_calls = calls
        self._sources = sources
        self._calls_of: dict[SchemeMachine, CallStack] = {}
        self._stepping: Address | None = None  # the program's instruction that is being carried out as a step
        self._is_resuming = False  # whether that instruction is running for the second time
        self._stop: Exception | None = None  # what stopped the machine, unless it reached the end of its code
        wrappers: dict[str, Callable[..., Value]] = {
            "%machine-make": self._make,
            "%machine-start": self._start,
            "%machine-proceed": self._enter,
            "%machine-answer": self._answer,
        }
        for name, wrapper in wrappers.items():
            if isinstance(primitive := session.library.value(name), Operation):
                session.library.replace(name, _wrapped(primitive, wrapper))

    def step(self) -> None:
        """Run one instruction of the program or of a machine.

        The simulator's own procedures, such as `start`, take no steps. So the step that reaches one of them goes on
        through the library, until it arrives in a machine or in the user's code.
        """
        program = self._program
        try:
            if self.inside:
                self._step_machine(self.inside)
            else:
                self._step_program()
            if not self.inside and _is_simulator(program.pc):
                while not self.inside and _is_prelude(program.pc):
                    self._step_program()
        finally:
            if self.activations and not self.inside:
                self._drop_stopped()

    def clear(self) -> None:
        """Forget the machines that were running, because their top-level form is over."""
        self.activations.clear()
        self.inside = None

    def _step_program(self) -> None:
        program = self._program
        self._stepping = address = program.pc
        site = address.site or program.site
        try:
            program.step()
        except _Suspended:
            return
        self._program_calls.track(program, address, site)

    def _step_machine(self, activation: Activation) -> None:
        machine, context = activation.made.machine, self._program.context
        address, context.machine = machine.pc, machine
        try:
            machine.step()
            activation.calls.track(machine, address, machine.site)
        except Exception as stop:  # `_step_in` raises it again, where the simulator expects it
            self._stop = stop
        finally:
            context.machine = self._program
        if self._stop or not machine.pc.instruction:
            self.inside, self._is_resuming = None, True
            self._step_program()

    def _step_in(self) -> None:
        """Suspend the program's instruction or, when it is resumed, raise whatever stopped the machine."""
        stop, self._stop = self._stop, None
        if stop:
            raise stop
        if self._is_a_step():
            self.inside = self.activations[-1]
            raise _Suspended

    def _drop_stopped(self) -> None:
        """Drop the activations that are not waiting for a call to return. A continuation may have escaped from some."""
        while self.activations and self.activations[-1].below >= len(self._program_calls.pending):
            self.activations.pop()

    def _make(self, make: Callable[..., Value], *arguments: Value) -> Value:
        for source in self._sources():  # a controller may be written in one file and used in another
            self._program.context.state(Quotations).add(source)
        made: SchemeMachine = make(*arguments)
        made.machine.engine = _Engine(made.machine, self._step_in)
        made.machine.before_first_use = self._program.before_first_use
        self.all[made.segment], self._calls_of[made] = made, CallStack()
        return made

    def _start(self, start: Callable[..., Value], made: SchemeMachine) -> Value:
        if not self._is_resuming:
            self._calls_of[made].clear()
        return self._enter(start, made)

    def _answer(self, answer: Callable[..., Value], made: SchemeMachine, address: Address, value: Value) -> Value:
        """An operation has returned, which finishes the instruction at `address`."""
        if not self._is_resuming:
            made.machine.pc = address.next
            self._calls_of[made].track(made.machine, address, made.machine.site)
        return self._enter(answer, made, address, value)

    def _enter(self, run: Callable[..., Value], made: SchemeMachine, *arguments: Value) -> Value:
        """Call a primitive that runs a machine. When it is resumed, all that is left to do is to get the outcome."""
        if not self._is_a_step():
            return run(made, *arguments)
        if self._is_resuming:
            self._is_resuming = False
            outcome = made.run()
        else:
            self._activate(made)
            outcome = run(made, *arguments)
        if not isinstance(outcome, Pair):  # a pair is a request to call an operation
            self.activations.pop()
        return outcome

    def _activate(self, made: SchemeMachine) -> None:
        """Make a machine's activation the latest. It has one already if it has been waiting for an operation."""
        waiting = [each.made for each in self.activations]
        if made in waiting:
            del self.activations[waiting.index(made) + 1 :]
            return
        program, pending = self._program, self._program_calls.pending
        # Optimised code reaches even a primitive by a call, which is then pending but is not one of the program's.
        is_calling_primitive = bool(pending) and pending[-1].origin.segment is program.pc.segment
        below = len(pending) - is_calling_primitive
        self.activations.append(Activation(made, self._calls_of[made], below, program.site.span))

    def _is_a_step(self) -> bool:
        """False if the instruction that is running is in the middle of another step, as in a procedure of --ops."""
        return self._program.pc is self._stepping and not self.inside


def _wrapped(primitive: Operation, wrapper: Callable[..., Value]) -> Operation:
    """A copy of a primitive that calls `wrapper`, with the original function before the arguments."""
    wrapped = copy(primitive)
    wrapped.function = lambda *arguments: wrapper(primitive.function, *arguments)
    return wrapped


def _is_simulator(address: Address) -> bool:
    return not address.segment.located and _file_of(address) == _SIMULATOR


def _is_prelude(address: Address) -> bool:
    return not address.segment.located and _file_of(address).startswith("prelude/")


def _file_of(address: Address) -> str:
    """The name of the file that an instruction's segment comes from. It is empty where the machine stops."""
    first = address.segment.start.instruction
    span = first.span if first and address.instruction else None
    return span.source.name if span else ""
