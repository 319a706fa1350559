"""What one run of a program may touch besides its own data. Two runs share none of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

if TYPE_CHECKING:
    from random import Random

    from runtime.environments import Frame
    from runtime.machine.addresses import LabelValue
    from runtime.machine.machine import Machine

State = TypeVar("State")


@dataclass(eq=False)
class Context:
    stdin: TextIO
    stdout: TextIO
    stderr: TextIO
    seed: int | None = None
    fold_case: bool = False
    machine: Machine = field(init=False)  # the one that is running
    compound_entry: LabelValue | None = field(default=None, init=False)  # where compiled code enters the evaluator
    global_frame: Frame | None = field(default=None, init=False)  # the program's, if there is a program
    has_compiled_code: bool = field(default=False, init=False)  # of the program's own, which may read any global
    _states: dict[type, Any] = field(default_factory=dict, init=False)

    @cached_property
    def random(self) -> Random:
        from random import Random

        return Random(self.seed)

    def state(self, kind: type[State]) -> State:
        """This run's one instance of `kind`, made as `kind(context)` on first use: the current ports, for example."""
        if kind not in self._states:
            self._states[kind] = kind(self)  # type: ignore[call-arg]
        state: State = self._states[kind]
        return state

    def supply(self, kind: type[State], state: State) -> None:
        """Fix what `state(kind)` gives, for a kind that cannot be made from the context alone."""
        self._states[kind] = state
