"""Measuring on the native engine. Building takes far longer than most runs, so one executable serves many n."""

import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from io import StringIO

from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Value
from toolchain.linker.found_machines import FoundMachine
from toolchain.linker.results import Run
from toolchain.linker.session import new_expander
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Streams
from toolchain.measuring.growth.rounds import must_be_observed
from toolchain.measuring.growth.state import ends_the_program
from toolchain.measuring.growth.substitution import with_number
from toolchain.native.engine import NativeProgram, NativeSession
from toolchain.native.launch import Printing, linked_machine, linked_program
from toolchain.notations.controllers import Controller

_FEWEST_AT_ONCE, _MOST_AT_ONCE = 16, 256


class NativeExpression:
    """Its image has the program, and then the expression once for each of several n. Each run is a new process."""

    def __init__(
        self,
        program: Sequence[tuple[Value, Span]],
        expression: tuple[Value, Span],
        settings: Settings,
        listing: Controller | None,
    ) -> None:
        self._program, self._expression, self._settings, self._listing = program, expression, settings, listing
        self._numbers = range(0)
        self._built: NativeProgram | None = None

    def run(self, n: int, needed: Sequence[tuple[Value, Span]], streams: Streams) -> Run:
        """Run the forms of the program that are `needed`, and then the expression."""
        if self._built is None or n not in self._numbers:
            self._numbers = range(n, n + min(max(_FEWEST_AT_ONCE, 2 * len(self._numbers)), _MOST_AT_ONCE))
            self._built = self._build(streams)
        with self._built.started(streams) as session:
            indexes = session.run_listing()
            self._run_program(session, indexes, {span for _, span in needed})
            session.reset_step_limit()
            # An image ends at its first syntax error, which is then the last of its forms.
            index = indexes[min(len(self._program) + self._numbers.index(n), len(indexes) - 1)]
            return session.closed(session.evaluate(index, Printing.REPORT_VALUE))

    def _build(self, streams: Streams) -> NativeProgram:
        expander = new_expander(fold_case=self._settings.fold_case)
        with suppress(Error):  # the run meets it again
            for form in self._program:
                expander.expand(*form)
        datum, span = self._expression
        forms = [*self._program, *((with_number(datum, span, n, expander), span) for n in self._numbers)]
        linked = linked_program(forms, self._settings, streams.stderr, listing=self._listing)
        return NativeProgram(linked, self._settings, sys.stderr)

    def _run_program(self, session: NativeSession, indexes: Sequence[int], needed: set[Span]) -> None:
        for index, (_, span) in zip(indexes, self._program, strict=False):
            if span in needed and ends_the_program(session.evaluate(index, Printing.NONE), span):
                break


class NativeHandWritten:
    def __init__(self, machine: FoundMachine, register: str, settings: Settings) -> None:
        if must_be_observed(machine.controller.statements, register):
            message = "--engine native cannot measure one round of a machine that reads, or initialises its stack again"
            raise Error(message, machine.span, hints=["the engines fast and step can"])
        self._built = NativeProgram(linked_machine(machine, settings, StringIO()), settings, sys.stderr)

    def run(self, inputs: Mapping[str, Value], streams: Streams) -> Run:
        with self._built.started(streams, inputs) as session:
            return session.run_forms([0], Printing.NONE)
