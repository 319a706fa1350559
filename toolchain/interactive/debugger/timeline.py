"""Moving a run to any step of its history, by checkpoints and replay.

A run is determined by its initial state, its journal and the user's edits. So to go back to a step, it is enough to
restore the last checkpoint before that step, and replay the run from there.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, TypeAlias

from runtime.data.errors import Error
from runtime.machine.interrupts import uninterrupted
from runtime.machine.machine import Engine
from toolchain.interactive.debugger.interrupts import deferring_interrupts
from toolchain.interactive.debugger.journal import Journal
from toolchain.interactive.debugger.roots import TracedHolders
from toolchain.interactive.debugger.snapshots import Snapshot
from toolchain.interactive.debugger.subjects import Subject

StopTest: TypeAlias = Callable[[], object]
"""A function that is called after each step. A true result stops the run there."""

FOREVER = sys.maxsize
CHECKPOINT_INTERVAL = 20_000
"""The least number of steps between checkpoints. It grows with the state, so they take a fixed share of the time."""

_MOST_CHECKPOINTS = 40
_MOST_REFERENCES = 5_000_000


class _Checkpoint(NamedTuple):
    time: int
    position: int  # in the journal
    snapshot: Snapshot


class _Pause(Exception):
    """Raised between two instructions, to get out of the machine's loop."""


class Timeline(Engine):
    """The engine that runs the subject's machine under the debugger. `time` is the number of steps since the start."""

    def __init__(self, subject: Subject, journal: Journal) -> None:
        super().__init__(subject.machine)
        self.subject = subject
        self.time = 0
        self._excluded = [self, *journal.external_objects]
        self._journal = journal
        self._edits: dict[int, list[Callable[[], None]]] = {}
        self._checkpoints: list[_Checkpoint] = []
        self._start = self._until = 0  # the times at which the current stretch of running began and is to pause
        self._stop_test: StopTest | None = None
        self._test_fired = False  # whether the stop test ended the current stretch
        self._stepping = False  # whether `run` is already active further up Python's stack
        self._needs_rollback = False  # whether an instruction may have been left half done
        self.machine.engine = self
        if subject.memory:
            subject.memory.holders = TracedHolders(subject.memory.heap, subject, self._excluded)
        self._checkpoint()

    def advance(self, until: int = FOREVER, should_stop: StopTest | None = None) -> bool:
        """Run forwards to the time `until`, to the end, or until `should_stop` is true. Return whether it was.

        An error or an interrupt is raised, after the unfinished instruction has been undone.
        """
        with self._rolling_back_on_failure():
            while self.time < until and not self.subject.ended:
                last = self._latest(self.time)
                due = last.time + max(CHECKPOINT_INTERVAL, last.snapshot.size)
                if self.time >= due:
                    self._checkpoint()
                    continue
                with deferring_interrupts(self._pause_soon):
                    if self._run_stretch(min(until, due), should_stop):
                        return True
        return False

    def go_to(self, time: int) -> None:
        """Move to a time, forwards or backwards.

        After a long replay this takes a checkpoint shortly before that time, since the user will probably step back
        again.
        """
        with self._rolling_back_on_failure():
            checkpoint = self._latest(time)
            if not checkpoint.time <= self.time <= time:
                self._restore(checkpoint)
            if time - self.time > 2 * CHECKPOINT_INTERVAL:
                self.advance(time - CHECKPOINT_INTERVAL // 4)
                self._checkpoint()
            self.advance(time)

    def search_backwards(self, new_stop_test: Callable[[], StopTest]) -> bool:
        """Go back to the last step at which a stop test is true, or else to the start. Return whether there was one.

        The intervals between checkpoints are replayed one by one, the latest first, each with a new test.
        """
        end = self.time - 1
        with self._rolling_back_on_failure():
            while end > 0:
                checkpoint = self._latest(end - 1)
                self._restore(checkpoint)
                should_stop, found = new_stop_test(), 0
                while self.advance(end, should_stop):
                    found = self.time
                if found:
                    self.go_to(found)
                    return True
                end = checkpoint.time
            self.go_to(0)
        return False

    def edit(self, change: Callable[[], None]) -> None:
        """Make a change now, and again in every replay of this step. The history after this step is dropped."""
        with uninterrupted():
            before = self._capture()
            try:
                change()
            except Error:
                self._restore(before)
                raise
            self._edits = {time: changes for time, changes in self._edits.items() if time <= self.time}
            self._edits.setdefault(self.time, []).append(change)
            self._journal.forget_future(self.machine.context)
            self._checkpoints = [each for each in self._checkpoints if each.time < self.time]
            self._checkpoint()

    @contextmanager
    def visiting_start(self) -> Iterator[None]:
        """Visit step 0, and then return to the current step. Whatever is done to the subject meanwhile is undone."""
        now = self._capture()
        try:
            self._restore(self._checkpoints[0])
            yield
        finally:
            self._restore(now)

    def run(self) -> None:
        """The machine's loop. Between instructions it replays the user's edits, and pauses when it should."""
        if self._stepping:  # an operation is calling a Scheme procedure, and that whole call is one step
            super().run()
            return
        machine, step, edits, should_stop = self.machine, self.subject.step, self._edits, self._stop_test
        self._stepping = True
        try:
            while machine.pc.instruction:
                if self.time != self._start:
                    if self.time in edits:
                        for change in edits[self.time]:
                            change()
                    if should_stop and should_stop():
                        self._test_fired = True
                        raise _Pause
                    if self.time >= self._until:
                        raise _Pause
                self.time += 1
                step()
        finally:
            self._stepping = False

    def _pause_soon(self) -> None:
        self._until = 0

    def _run_stretch(self, until: int, should_stop: StopTest | None) -> bool:
        """Run with no checkpoint on the way, and return whether the stop test ended the stretch."""
        self._start, self._until, self._stop_test, self._test_fired = self.time, until, should_stop, False
        self._needs_rollback = True
        with suppress(_Pause):
            self.subject.run()
            self._test_fired = bool(should_stop and should_stop())
        self._needs_rollback = False
        return self._test_fired

    @contextmanager
    def _rolling_back_on_failure(self) -> Iterator[None]:
        """Undo an instruction that fails or is interrupted, since it may have done half of its work."""
        try:
            yield
        except (Error, KeyboardInterrupt):
            if self._needs_rollback:
                with uninterrupted():
                    time = max(self._start, self.time - 1)
                    self._stepping = False
                    self._restore(self._latest(time))
                    if self.time < time:
                        self._run_stretch(time, None)
            raise

    def _latest(self, time: int) -> _Checkpoint:
        """The last checkpoint at or before a time."""
        return next(each for each in reversed(self._checkpoints) if each.time <= time)

    def _restore(self, checkpoint: _Checkpoint) -> None:
        with uninterrupted():
            checkpoint.snapshot.restore()
            self.time, self._journal.position, self._needs_rollback = checkpoint.time, checkpoint.position, False

    def _capture(self) -> _Checkpoint:
        return _Checkpoint(self.time, self._journal.position, Snapshot([self.subject], self._excluded))

    def _checkpoint(self) -> None:
        """Add a checkpoint for the current step, and drop others if there are too many or they are too large."""
        new = self._capture()
        kept = sorted([*(each for each in self._checkpoints if each.time != new.time), new], key=lambda each: each.time)
        while len(kept) > _MOST_CHECKPOINTS or (
            len(kept) > 3 and sum(each.snapshot.size for each in kept) > _MOST_REFERENCES
        ):
            del kept[self._least_useful(kept)]
        self._checkpoints = kept

    def _least_useful(self, checkpoints: list[_Checkpoint]) -> int:
        """The index of the checkpoint to drop: the one that leaves the smallest gap for its distance from now.

        The first checkpoint is never dropped, so every step can still be reached.
        """

        def loss(index: int) -> float:
            before, this, after = checkpoints[index - 1 : index + 2]
            return (after.time - before.time) / (abs(self.time - this.time) + 1)

        return min(range(1, len(checkpoints) - 1), key=loss)
