"""The state of one run that is not in a machine: its streams, its random numbers and its way to the toolchain."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, TextIO, TypeVar

from runtime.data.dialects import MIT, Dialect
from runtime.text.numerals import NumberStyle

if TYPE_CHECKING:
    from collections.abc import Sequence
    from random import Random

    from runtime.data.environments import Frame
    from runtime.data.source import Source, Span
    from runtime.data.values import Value
    from runtime.machine.addresses import LabelValue, Segment
    from runtime.machine.instructions import Statement
    from runtime.machine.machine import Machine
    from runtime.machine.procedures import CompiledProcedure

State = TypeVar("State")


class Toolchain(Protocol):
    """What operations such as `eval` need from the expander, compiler and linker, which the runtime cannot import."""

    def compiles(self, datum: Value) -> bool:
        """Whether the current mode compiles this top-level form, rather than interpreting it."""

    def as_thunk(self, datum: Value, span: Span, *, compiled: bool) -> CompiledProcedure:
        """A procedure of no arguments that runs a top-level form."""

    def compiled_thunk(self, datum: Value, span: Span) -> CompiledProcedure:
        """The same for `compile-and-run`, which uses the program's own compiler if it has one."""

    def forms_to_load(self, name: str, loaded_from: Span | None) -> Sequence[tuple[Value, Span]]:
        """The top-level forms that `(load name)` runs."""

    def instruction_sequence(self, datum: Value, span: Span, target: str, linkage: str) -> Value:
        """What the book's `compile` gives for an expression, as Scheme data."""

    def assemble(self, statements: Sequence[Statement]) -> Segment:
        """Assemble statements for the machine that is running. They may use the built-in operations."""


@dataclass(eq=False, repr=False)
class Context:
    """What an operation can reach besides its arguments. Each run has its own, so runs cannot disturb each other."""

    stdin: TextIO
    stdout: TextIO
    stderr: TextIO
    seed: int | None = None
    fold_case: bool = False
    dialect: Dialect = field(default=MIT, init=False)  # that of the program which is running
    machine: Machine = field(init=False)  # the machine that is running now
    toolchain: Toolchain = field(init=False)
    compound_entry: LabelValue | None = field(default=None, init=False)  # where compiled code enters the evaluator
    global_frame: Frame | None = field(default=None, init=False)  # None if the machine runs no Scheme program
    library_frame: Frame | None = field(default=None, init=False)  # the global environment of the library
    has_compiled_code: bool = field(default=False, init=False)  # whether any of the user's program is compiled
    running_source: Source | None = field(default=None, init=False)  # where the present top-level form is written
    _states: dict[type, Any] = field(default_factory=dict, init=False)

    @property
    def number_style(self) -> NumberStyle:
        return NumberStyle.of(self.dialect)

    @cached_property
    def random(self) -> Random:
        from random import Random

        return Random(self.seed)

    def state(self, kind: type[State]) -> State:
        """This run's only instance of the class `kind`, which is made as `kind(context)` when it is first asked for.

        Operations keep their state here, such as the current ports, in place of global variables.
        """
        if kind not in self._states:
            self._states[kind] = kind(self)  # type: ignore[call-arg]
        state: State = self._states[kind]
        return state

    def supply(self, kind: type[State], state: State) -> None:
        """Set what `state(kind)` returns. This is for state that cannot be made from the context alone."""
        self._states[kind] = state
