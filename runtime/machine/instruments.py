"""The tracing and the breakpoints of one machine, switched on and off as a program asks."""

from runtime.data.errors import SchemeError
from runtime.data.values import Value
from runtime.machine.addresses import Segment
from runtime.machine.breakpoints import Breakpoint, Breakpoints
from runtime.machine.machine import Machine, Observer
from runtime.machine.tracing import Show, Tracer, Watcher


class Instruments:
    """A machine's tracer, register watchers and breakpoints.

    Only those that are switched on are among the machine's observers, so with all of them off it runs at full speed.
    """

    def __init__(self, machine: Machine, segment: Segment, show: Show) -> None:
        self._machine = machine
        self._segment = segment
        self._show = show
        self._breakpoints = Breakpoints()
        self._tracer: Tracer | None = None
        self._watchers: dict[str, Watcher] = {}
        self._other_observers = list(machine.observers)

    def trace(self, on: bool) -> None:
        self._tracer = Tracer(self._show) if on else None
        self._attach()

    def watch(self, register: str, on: bool) -> None:
        self._watchers.pop(register, None)
        if on:
            self._watchers[register] = Watcher(register, self._show)
        self._attach()

    def set_register(self, register: str, value: Value) -> None:
        """Set a register from outside the machine. If the register is being watched, the change is shown."""
        if register in self._watchers:
            self._watchers[register].report(self._machine.registers[register], value)
        self._machine.registers[register] = value

    def set_breakpoint(self, breakpoint: Breakpoint) -> None:
        self._breakpoints.places[breakpoint.address_in(self._segment)] = breakpoint
        self._attach()

    def cancel_breakpoint(self, breakpoint: Breakpoint) -> None:
        if self._breakpoints.places.pop(breakpoint.address_in(self._segment), None) is None:
            raise SchemeError(f"there is no breakpoint at {breakpoint.label} {breakpoint.offset}")
        self._attach()

    def cancel_all_breakpoints(self) -> None:
        self._breakpoints.places.clear()
        self._attach()

    def rewind(self) -> None:
        """Put the machine at its first instruction, where a breakpoint stops it even if it has just paused there."""
        self._machine.pc = self._segment.start
        self._breakpoints.paused_at = None

    def _attach(self) -> None:
        # Breakpoints come first, so that an instruction is not shown until it runs.
        stoppers: list[Observer] = [self._breakpoints] if self._breakpoints.places else []
        tracers = [self._tracer] if self._tracer else []
        self._machine.observers[:] = [*stoppers, *self._other_observers, *tracers, *self._watchers.values()]
