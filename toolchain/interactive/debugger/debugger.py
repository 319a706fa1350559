"""A run under the user's control: the ways to move it, and why it last stopped."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count

from runtime.data.errors import Error
from runtime.data.values import Value
from runtime.machine.instructions import Branch, Goto, Restore, Save
from runtime.memory.lowering import origin_of
from toolchain.interactive.debugger.journal import Journal
from toolchain.interactive.debugger.places import Places
from toolchain.interactive.debugger.points import Point
from toolchain.interactive.debugger.subjects import Subject, next_site
from toolchain.interactive.debugger.timeline import FOREVER, Look, Timeline


class Debugger:
    """Breakpoints and watchpoints stop every move but `back` and `go_to`. No move raises the program's errors."""

    def __init__(self, subject: Subject, journal: Journal) -> None:
        self.subject = subject
        self.machine = subject.machine
        self.timeline = Timeline(subject, journal)
        self.places = Places(self.timeline)
        self.points: dict[int, Point] = {}
        self.numbers = count(1)
        self.reasons: list[str] = []  # for the last stop
        self.interrupted = False
        self.error: Error | None = None  # of the instruction at `pc`, which has been tried and undone

    @property
    def time(self) -> int:
        return self.timeline.time

    def step(self, steps: int = 1) -> None:
        self._forward(until=self.time + steps)

    def proceed(self) -> None:
        self._forward()

    def step_over(self) -> None:
        """One instruction, and if that is the jump of a call, all of the call. A collection is passed over too."""
        subject, within = self.subject, self.subject.is_collecting
        pending, jumps = subject.running_calls.pending, isinstance(subject.running.pc.instruction, Goto | Branch)
        depth = len(pending) if jumps else FOREVER
        self._forward(lambda: len(pending) <= depth and (within or not subject.has_trapped))

    def finish(self) -> None:
        """Outside any call, this is to the end of the top-level form, or of the collection."""
        subject, pending = self.subject, self.subject.running_calls.pending
        depth, form, within = len(pending), subject.next_form, subject.is_collecting
        self._forward(lambda: len(pending) < depth or subject.next_form != form or within > subject.is_collecting)

    def run_to_collection(self) -> None:
        """To the start of the next one."""
        subject = self.subject
        start = subject.memory and subject.memory.collector.segment.start
        self._forward(lambda: subject.running.pc is start)

    def step_line(self) -> None:
        """Until the machine is working on another line. Saves and the evaluator's bookkeeping belong to none."""
        machine, subject = self.subject.running, self.subject

        def line() -> object:
            span = next_site(machine).span
            return span and (span.source, span.line)

        def is_working() -> bool:
            if machine.pc.segment.located:
                return not (subject.form and isinstance(origin_of(machine.pc)[0], Save | Restore))
            return "eval-dispatch" in machine.pc.labels

        first = line()
        self._forward(lambda: is_working() and line() != first)  # a collection leaves the program's line as it is

    def back(self, steps: int = 1) -> None:
        self.go_to(max(0, self.time - steps))

    def go_to(self, time: int) -> None:
        with self._moving():
            self.timeline.go_to(time)

    def proceed_backwards(self) -> None:
        with self._moving():
            if not self.points:
                self.timeline.go_to(0)
            elif self.timeline.retreat(self._look):
                time = self.time  # a watchpoint needs to see the step, to say what changed
                self.timeline.go_to(time - 1)
                self.timeline.advance(time, self._look(self.reasons))

    def set_register(self, name: str, value: Callable[[], Value]) -> None:
        """The value is made afresh each time that the run comes by, since the program may change it."""
        self.timeline.edit(lambda: self.subject.put(name, value()))
        self.error = None

    def _forward(self, arrived: Look | None = None, until: int = FOREVER) -> None:
        with self._moving():
            stopped = self._look(self.reasons) if self.points else None
            look = (lambda: stopped() or arrived()) if stopped and arrived else stopped or arrived
            self.timeline.advance(until, look)

    def _look(self, reasons: list[str] | None = None) -> Look:
        reports = [point.look(self.subject) for point in self.points.values()]

        def look() -> bool:
            stop = False
            for report in reports:
                if reason := report():
                    stop = True
                    if reasons is not None:
                        reasons.append(reason)
            return stop

        return look

    @contextmanager
    def _moving(self) -> Iterator[None]:
        self.reasons.clear()
        self.error, self.interrupted = None, False
        try:
            yield
        except Error as error:
            self.error = error
        except KeyboardInterrupt:
            self.interrupted = True
