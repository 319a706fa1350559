"""The fast engine's entry point. It steps a short run, and imports the translator only for a longer one."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from runtime.machine.machine import Engine, Machine
from runtime.machine.stack import Stack

if TYPE_CHECKING:
    from runtime.fast.hot import HotCode

_MOST_SHORT_RUNS = 20  # profiling also starts once short runs add up to this many times the warm-up


class FastEngine(Engine):
    warm_up: ClassVar[int] = 800
    """How many instructions a run must last before profiling starts.

    Most top-level forms end sooner, and need no profile. Once profiling has started, it covers later runs too.
    """

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self._hot: HotCode | None = None
        self._stepped = 0

    def run(self) -> None:
        machine = self.machine
        machine.release_garbage()
        if not self._hot and self._stepped < _MOST_SHORT_RUNS * self.warm_up:
            while machine.pc.instruction and machine.instructions < self.warm_up:
                machine.step()
                self._stepped += 1
        # The stricter stack disciplines are subclasses of Stack, and are always stepped.
        if machine.pc.instruction and type(machine.stack) is Stack:
            from runtime.fast.hot import HotCode

            self._hot = self._hot or HotCode(machine, self.warm_up // 2)
            self._hot.run()
        super().run()

    def forget(self) -> None:
        """Discard all translated code."""
        if self._hot:
            self._hot.forget()
