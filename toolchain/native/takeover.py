"""Moving a long run from the fast engine to native code, so that nothing differs but the time.

While the program is being built, the fast engine goes on. Then it is suspended, and the executable starts from the
beginning. It *catches up* through the run's journal, so what it reads is replayed and what it writes is dropped, and
from there it *leads*. When it ends, its result takes the place of the fast engine's.

Until the executable changes a file, it can also *give way*. The fast engine then goes on from where it was suspended,
and catches up through the same journal in its turn.
"""

import signal
import sys
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from select import select
from time import monotonic
from typing import Any, Generic, NoReturn, TypeVar

from runtime.data.errors import Error
from runtime.data.limits import LIMITS
from runtime.operations.primitives.system import Clock
from toolchain.linker.running import MovableRun, Moved, Mover
from toolchain.linker.settings import Settings
from toolchain.linker.streams import Passage, Streams
from toolchain.native.background import Builds, Link, Order
from toolchain.native.engine import Built, NativeProgram
from toolchain.native.printed import Printed
from toolchain.native.process import Fields, Process

_BETWEEN_REPORTS = 0.05  # seconds between reports of progress, each of which also brings the output so far
_SECONDS_TO_START = 0.1
_SHARE_TO_CATCH_UP = 0.6  # of the time that the fast engine took. If native code needs more, it gains too little
_LONGER_BEFORE_RETRY = 8  # a slow start may be over by the time that the run has lasted this many times as long
_LONGEST_ARGUMENT = 10_000  # an executable cuts the text of an error's argument to this many characters

Result = TypeVar("Result")


@dataclass(frozen=True)
class RunPlan(Generic[Result]):
    """How a command's run is done natively, whether `--engine native` has asked for that or the run has lasted."""

    link: Link
    run: Callable[[NativeProgram, Streams], Result]
    name: Hashable = None  # runs of one command that have the same name share an executable
    later: Sequence[tuple[Hashable, Settings]] = ()  # runs that will follow, whose executables are built meanwhile

    def carry_out(self, mover: Mover, settings: Settings, streams: Streams) -> Result:
        """Build the program, unless this command has done so already, and run it."""
        programs = mover.kept(Builds).waited_for
        if self.name not in programs:
            programs[self.name] = NativeProgram.of(self.link(settings, streams.stderr), settings, sys.stderr)
        return self.run(programs[self.name], streams)

    def take_over(self, run: MovableRun) -> None:
        """Finish a run natively and raise `Moved`, if that is possible by now. Otherwise return, and let it go on."""
        builds, wanted = run.mover.kept(Builds), [(self.name, run.settings), *self.later]
        orders = {name: Order(self.link, settings, run.variables) for name, settings in wanted}
        builds.go_through(orders)
        if not (build := builds.of(self.name, orders[self.name])).is_over():
            return
        if build.delivery is None:
            run.journal.give_up()
        elif set(build.delivery.warnings.splitlines()) <= set(run.warnings.getvalue().splitlines()):  # none is to come
            _Takeover(run, partial(builds.go_through, orders)).attempt(build.delivery.built, self)


class _GivingWay(BaseException):
    """Raised through a native run to drop it. It may carry an interrupt, for the fast engine to be stopped by."""

    def __init__(self, *, is_too_slow: bool = False, interrupt: KeyboardInterrupt | None = None) -> None:
        self.is_too_slow, self.interrupt = is_too_slow, interrupt


class _Takeover:
    """One attempt of native code to finish a run. It knows which of the two is ahead."""

    def __init__(self, run: MovableRun, keep_building: Callable[[], None]) -> None:
        self.run, self.keep_building = run, keep_building
        self.passage = Passage(run.journal)
        self.passage.on_disagreement = self.give_way
        self.instructions = 0  # the executable's, as far as is known
        self.is_committed = False  # whether it has changed a file or been interrupted, after which there is no way back
        self.deadline = (now := monotonic()) + _SECONDS_TO_START + _SHARE_TO_CATCH_UP * (now - run.started)
        self._journal_size = run.journal.size

    @property
    def leads(self) -> bool:
        has_done_more = self.is_committed or self.run.journal.size > self._journal_size
        return has_done_more or self.instructions >= self.run.instructions

    @property
    def can_give_way(self) -> bool:
        return self.run.journal.is_complete and not self.is_committed

    def give_way(self) -> None:
        """Hand the run back to the fast engine for good, if that is still possible."""
        if self.can_give_way:
            raise _GivingWay

    def require_caught_up(self) -> None:
        if not (self.leads and self.passage.has_caught_up):
            self.give_way()

    def attempt(self, built: Built, plan: RunPlan[Any]) -> None:
        run = self.run
        run.passage.step_aside()
        try:
            run.variables.run(self._finish, built, plan)
        except _GivingWay as reason:
            run.machine.ahead = None
            if reason.interrupt:
                raise reason.interrupt from None
            if reason.is_too_slow:
                run.next_look = run.started + _LONGER_BEFORE_RETRY * (monotonic() - run.started)
            else:
                run.journal.give_up()

    def _finish(self, built: Built, plan: RunPlan[Any]) -> NoReturn:
        program = NativeProgram(built, self.run.settings, partial(_Successor, self))
        try:
            outcome = plan.run(program, self.passage.streams)
        except Error as error:
            outcome = error
        self.require_caught_up()
        raise Moved(outcome)


class _Successor(Process):
    """The process of a takeover. Its further messages are described in runtime/native/engine.c."""

    takes_over = True

    def __init__(self, takeover: _Takeover, executable: Path, arguments: Sequence[str], streams: Streams) -> None:
        self._takeover = takeover
        self._wants_live_values = LIMITS.get().in_python
        self._earlier_instructions = 0  # of the forms that it has finished
        self._earlier_time = takeover.run.journal.processor_time_elsewhere
        self._has_started = False  # until then, a signal would kill it
        self._next_report = monotonic() + _BETWEEN_REPORTS
        super().__init__(executable, arguments, streams)

    def ask(self, request: str, text: str = "") -> Fields:
        if request == "close":  # the caller is about to report how the run has ended
            self._takeover.require_caught_up()
        answer = super().ask(request, text)
        self._earlier_instructions += int(answer["instructions"][0])
        self._takeover.instructions = self._earlier_instructions
        if self._wants_live_values and not _can_be_copied(answer):
            self._takeover.give_way()
        return answer

    def answer(self) -> Fields:
        answer = super().answer()
        self._has_started = True
        return answer

    def _serve(self, name: str, data: bytes) -> bool:
        takeover = self._takeover
        if name == "progress":
            instructions, depth = map(int, data.split())
            takeover.instructions = self._earlier_instructions + instructions
            takeover.run.machine.ahead = (instructions, depth) if takeover.leads else None
        elif name == "clock":
            clock, processor_time = map(int, data.split())
            takeover.run.journal.processor_time_elsewhere = self._earlier_time + processor_time
            self._send("reading", b"%d" % takeover.passage.read_clock(Clock(clock)))
        elif name == "change":
            if self._wants_live_values or not takeover.passage.has_caught_up:
                takeover.give_way()
            takeover.is_committed = True
            takeover.run.journal.give_up()
            self._send("go", b"")
        elif name == "differ":
            takeover.give_way()
            self._send("go", b"")
        else:
            return super()._serve(name, data)
        return True

    def _supply_input(self, most: int) -> None:
        try:
            super()._supply_input(most)
        except (OSError, ValueError):  # the fast engine makes that an error of the program's
            self._takeover.give_way()
            raise

    def _is_input_ready(self) -> bool:
        self._takeover.give_way()
        return super()._is_input_ready()

    def _await_message(self) -> None:
        while True:
            if (now := monotonic()) >= self._next_report and not self._is_stopping:
                self._next_report = now + _BETWEEN_REPORTS
                if now > self._takeover.deadline and not self._takeover.leads:
                    raise _GivingWay(is_too_slow=True)
                if self._has_started:
                    self._child.send_signal(signal.SIGUSR1)
                self._takeover.keep_building()
            if select([self._from_child], [], [], _BETWEEN_REPORTS)[0]:
                return

    def before_stopping(self, interrupt: KeyboardInterrupt) -> None:
        if not self._takeover.leads:
            raise _GivingWay(interrupt=interrupt)
        self._takeover.is_committed = True  # or the fast engine could go on as if nothing had happened

    def _unexpected_end(self) -> Error:
        self._takeover.give_way()
        return super()._unexpected_end()


def _can_be_copied(answer: Fields) -> bool:
    """Whether Python can be given data that are just like the values in an answer. A procedure, say, has no copy."""
    values = [] if answer["unspecific"] else answer["datum"] or answer["text"]
    are_whole = all(len(text) < _LONGEST_ARGUMENT for text in answer["argument"])
    return are_whole and all(Printed(text).is_data for text in [*values, *answer["argument"]])
