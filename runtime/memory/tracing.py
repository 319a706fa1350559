"""Following a run over vector memory, where registers hold typed pointers."""

from runtime.data.values import Value
from runtime.machine.addresses import Address
from runtime.machine.instructions import FLAG
from runtime.machine.machine import Machine
from runtime.machine.tracing import Tracer, Watcher
from runtime.memory.pointers import typed


class PointerTracer(Tracer):
    """Under an instruction it shows the pointer that has been put into a register."""

    def after(self, machine: Machine, address: Address) -> None:
        for register in address.instruction.writes - {FLAG} if address.instruction else ():
            self._show(f"    ; {register} = {typed(machine.registers[register])}")


class PointerWatcher(Watcher):
    def report(self, old: Value, new: Value) -> None:
        self._show(f"{self.register}: {typed(old)} -> {typed(new)}")
