"""Tracing and watching a run over vector memory, where registers hold typed pointers."""

from runtime.data.values import Value
from runtime.machine.addresses import Address
from runtime.machine.instructions import FLAG
from runtime.machine.machine import Machine
from runtime.machine.tracing import Tracer, Watcher
from runtime.memory.pointers import typed


class PointerTracer(Tracer):
    """A tracer that also shows, under each instruction, the typed pointer that it has put in a register."""

    def after(self, machine: Machine, address: Address) -> None:
        for register in address.instruction.writes - {FLAG} if address.instruction else ():
            self._show(f"    ; {register} = {typed(machine.registers[register])}")


class PointerWatcher(Watcher):
    """A watcher that shows a register's old and new contents as typed pointers."""

    def report(self, old: Value, new: Value) -> None:
        self._show(f"{self.register}: {typed(old)} -> {typed(new)}")
