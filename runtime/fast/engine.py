"""The fast engine. It steps at first, and only a run that lasts imports the translator."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from runtime.machine.machine import Engine, Machine
from runtime.machine.stack import Stack

if TYPE_CHECKING:
    from runtime.fast.hot import HotCode

_RUNS_OF_PATIENCE = 20  # so many short runs together count as a long one


class FastEngine(Engine):
    patience: ClassVar[int] = 800
    """How many instructions of a run are simply stepped, until one run has lasted longer.

    Most top-level forms end sooner, and need no profile.
    """

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self._hot: HotCode | None = None
        self._stepped = 0

    def run(self) -> None:
        machine = self.machine
        if not self._hot and self._stepped < _RUNS_OF_PATIENCE * self.patience:
            while machine.pc.instruction and machine.instructions < self.patience:
                machine.step()
                self._stepped += 1
        if machine.pc.instruction and type(machine.stack) is Stack:
            from runtime.fast.hot import HotCode

            self._hot = self._hot or HotCode(machine, self.patience // 2)
            self._hot.run()
        super().run()

    def forget(self) -> None:
        if self._hot:
            self._hot.forget()
