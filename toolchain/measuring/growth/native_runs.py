"""Measuring on the native engine. Building takes far longer than most runs, so one executable serves many n."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TextIO

from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Value
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.results import Run
from toolchain.linker.session import new_expander
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Discard, Streams
from toolchain.measuring.growth.rounds import must_be_observed
from toolchain.measuring.growth.state import ends_the_program
from toolchain.measuring.growth.substitution import with_number
from toolchain.native.engine import NativeProgram, NativeSession
from toolchain.native.launch import Linked, Printing, linked_machine, linked_program
from toolchain.native.takeover import RunPlan
from toolchain.notations.controllers import read_controller

_FEWEST_AT_ONCE, _MOST_AT_ONCE = 16, 256


class NativeExpression:
    """Its image has the program, and then the expression once for each of several n. Each run is a new process."""

    def __init__(
        self, program: Sequence[tuple[Value, Span]], expression: tuple[Value, Span], listing: FoundMachine | None
    ) -> None:
        self._program, self._expression, self._listing = program, expression, listing
        self._numbers = range(0)

    def plan(self, n: int, needed: Sequence[tuple[Value, Span]], quiet: Streams) -> RunPlan[Run]:
        """How to run the forms of the program that are `needed`, and then the expression. Output goes to `quiet`."""
        if n not in self._numbers:
            self._numbers = range(n, n + min(max(_FEWEST_AT_ONCE, 2 * len(self._numbers)), _MOST_AT_ONCE))

        def run(native: NativeProgram, streams: Streams) -> Run:
            with native.started(quiet._replace(stdin=streams.stdin)) as session:
                indexes = session.run_listing()
                self._run_program(session, indexes, {span for _, span in needed})
                session.reset_step_limit()
                # An image ends at its first syntax error, which is then the last of its forms.
                index = indexes[min(len(self._program) + self._numbers.index(n), len(indexes) - 1)]
                return session.closed(session.evaluate(index, Printing.REPORT_VALUE))

        return RunPlan(self._link, run, (self, self._numbers))

    def _link(self, settings: Settings, warnings: TextIO) -> Linked:
        expander = new_expander(fold_case=settings.fold_case)
        with suppress(Error):  # the run meets it again
            for form in self._program:
                expander.expand(*form)
        datum, span = self._expression
        forms = [*self._program, *((with_number(datum, span, n, expander), span) for n in self._numbers)]
        listing = read_controller(self._listing.read_again().forms) if self._listing else None
        return linked_program(forms, settings, Discard(), listing=listing)

    def _run_program(self, session: NativeSession, indexes: Sequence[int], needed: set[Span]) -> None:
        for index, (_, span) in zip(indexes, self._program, strict=False):
            if span in needed and ends_the_program(session.evaluate(index, Printing.NONE), span):
                break


def machine_plan(machine: FoundMachine, register: str, inputs: Mapping[str, Value], quiet: Streams) -> RunPlan[Run]:
    """How to run a hand-written machine that takes n in a register."""

    def link(settings: Settings, warnings: TextIO) -> Linked:
        # This keeps a long run from moving. With --engine native, `HandWritten` has already chosen the fast engine.
        if must_be_observed(machine.controller.statements, register):
            message = "--engine native cannot measure one round of a machine that reads, or initialises its stack again"
            raise Error(message, machine.span, hints=["the engines fast and step can"])
        return linked_machine(machine.read_again(), settings, Discard())

    def run(native: NativeProgram, streams: Streams) -> Run:
        return native.run(quiet._replace(stdin=streams.stdin), Printing.NONE, inputs=inputs)

    return RunPlan(link, run, machine)
