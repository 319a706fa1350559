"""Following a run: instructions with their labels (exercises 5.16 and 5.17), and a register's values (5.18)."""

from collections.abc import Callable
from typing import TypeAlias

from runtime.data.values import Value
from runtime.machine.addresses import Address
from runtime.machine.instructions import Label
from runtime.machine.machine import Machine, Observer
from runtime.machine.procedures import described

Show: TypeAlias = Callable[[str], None]
"""A function that prints one line."""

_LONGEST_VALUE = 200


class Tracer(Observer):
    """Shows each instruction before it runs, after the labels that stand directly before it."""

    def __init__(self, show: Show) -> None:
        self._show = show

    def before(self, machine: Machine, address: Address) -> None:
        for name in address.labels:
            self._show(str(Label(name)))
        self._show(f"  {address.instruction}")


class Watcher(Observer):
    """Shows the old and the new value at every write to one register, even if they are the same."""

    def __init__(self, register: str, show: Show) -> None:
        self.register = register
        self._show = show
        self._old: Value = None

    def before(self, machine: Machine, address: Address) -> None:
        self._old = machine.registers[self.register]

    def after(self, machine: Machine, address: Address) -> None:
        if address.instruction and self.register in address.instruction.writes:
            self.report(self._old, machine.registers[self.register])

    def report(self, old: Value, new: Value) -> None:
        self._show(f"{self.register}: {described(old, _LONGEST_VALUE)} -> {described(new, _LONGEST_VALUE)}")
