"""A run under the user's control: the ways to move it, and why it last stopped."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count

from runtime.data.errors import Error
from runtime.data.limits import LIMITS, Overrun
from runtime.data.values import Value
from runtime.machine.instructions import Branch, Goto, Restore, Save
from runtime.memory.lowering import origin_of
from toolchain.interactive.debugger.breakpoints import Point
from toolchain.interactive.debugger.journal import Journal
from toolchain.interactive.debugger.places import Places
from toolchain.interactive.debugger.subjects import Subject
from toolchain.interactive.debugger.timeline import FOREVER, StopTest, Timeline


class Debugger:
    """Moves a run forwards and backwards.

    Breakpoints and watchpoints stop every move except `back` and `go_to`. A move never raises an error of the
    program's: it stops before the instruction that failed, and leaves the error in `error`.
    """

    def __init__(self, subject: Subject, journal: Journal) -> None:
        self.subject = subject
        self.machine = subject.machine
        self.timeline = Timeline(subject, journal)
        self.places = Places(self.timeline)
        self.points: dict[int, Point] = {}
        self.numbers = count(1)  # for numbering new breakpoints and watchpoints
        self.reasons: list[str] = []  # a message from each breakpoint or watchpoint that caused the last stop
        self.interrupted = False
        self.error: Error | None = None  # raised by the instruction at `pc`, which was then undone

    @property
    def time(self) -> int:
        return self.timeline.time

    def step(self, steps: int = 1) -> None:
        self._forward(until=self.time + steps)

    def proceed(self) -> None:
        self._forward()

    def step_over(self) -> None:
        """Run one instruction, or the whole call if it is the jump of a call.

        A collection, the run of a machine and a machine's operation are passed over too.
        """
        subject, within, depth_now = self.subject, self.subject.is_collecting, self._depth_gauge()
        jumps = isinstance(subject.running.pc.instruction, Goto | Branch)
        depth, nesting = depth_now() if jumps else FOREVER, subject.nesting
        self._forward(
            lambda: depth_now() <= depth and subject.nesting <= nesting and (within or not subject.has_trapped)
        )

    def finish(self) -> None:
        """Run until the current call returns. Outside any call, finish the machine, the form or the collection."""
        subject, depth_now = self.subject, self._depth_gauge()
        depth, form, within = depth_now(), subject.next_form, subject.is_collecting
        self._forward(lambda: depth_now() < depth or subject.next_form != form or within > subject.is_collecting)

    def run_to_collection(self) -> None:
        """Run to the start of the next garbage collection."""
        subject = self.subject
        start = subject.memory and subject.memory.collector.segment.start
        self._forward(lambda: subject.running.pc is start)

    def step_line(self) -> None:
        """Run until the machine is working on another line of the source.

        The compiler's saves and restores, and the evaluator's own bookkeeping, do not count as work on any line.
        """
        subject = self.subject
        collector = subject.running if subject.is_collecting else None

        def line() -> object:
            span = subject.span_at(collector or subject.current)
            return span and (span.source, span.line)

        def is_working() -> bool:
            pc = (collector or subject.current).pc
            if pc.segment.located:
                return subject.is_hand_written(pc.segment) or not isinstance(origin_of(pc)[0], Save | Restore)
            return "eval-dispatch" in pc.labels

        first = line()
        self._forward(lambda: is_working() and line() != first)  # a collection leaves the program's line as it is

    def back(self, steps: int = 1) -> None:
        self.go_to(max(0, self.time - steps))

    def go_to(self, time: int) -> None:
        with self._moving():
            self.timeline.go_to(time)

    def proceed_backwards(self) -> None:
        """Go back to the last step at which a breakpoint or a watchpoint would stop, or else to the start."""
        with self._moving():
            if not self.points:
                self.timeline.go_to(0)
            elif self.timeline.search_backwards(self._stop_test):
                time = self.time  # run the last step again, so that a watchpoint can say what changed
                self.timeline.go_to(time - 1)
                self.timeline.advance(time, self._stop_test(self.reasons))

    def set_register(self, name: str, value: Callable[[], Value]) -> None:
        """Put a value in a register. Each replay calls `value` again, since the program may mutate the result."""
        self.timeline.edit(lambda: self.subject.put(name, value()))
        self.error = None

    def _depth_gauge(self) -> Callable[[], int]:
        """A function that counts pending calls: the collector's if it is running now, and otherwise the program's."""
        subject = self.subject
        return (lambda: len(subject.collector_calls.pending)) if subject.is_collecting else lambda: subject.call_depth

    def _forward(self, arrived: StopTest | None = None, until: int = FOREVER) -> None:
        with self._moving():
            stopped = self._stop_test(self.reasons) if self.points else None
            should_stop = (lambda: stopped() or arrived()) if stopped and arrived else stopped or arrived
            self.timeline.advance(until, should_stop)

    def _stop_test(self, reasons: list[str] | None = None) -> StopTest:
        """A test of all the breakpoints and watchpoints. Those that fire add their messages to `reasons`."""
        checks = [point.new_check(self.subject) for point in self.points.values()]

        def should_stop() -> bool:
            stop = False
            for check in checks:
                if reason := check():
                    stop = True
                    if reasons is not None:
                        reasons.append(reason)
            return stop

        return should_stop

    @contextmanager
    def _moving(self) -> Iterator[None]:
        """Forget why the last move stopped, and record any error or interrupt that stops this one."""
        self.reasons.clear()
        self.error, self.interrupted = None, False
        try:
            yield
        except Error as error:
            self.error = error
        except Overrun as overrun:
            self.error = LIMITS.get().error_for(overrun)
        except KeyboardInterrupt:
            self.interrupted = True
