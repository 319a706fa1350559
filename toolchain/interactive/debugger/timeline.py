"""Moving a run to any moment of its history.

A run is determined by its start, its journal and the user's edits. To go back is to restore the last checkpoint before
the moment that is wanted, and run forward from there.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple, TypeAlias

from runtime.data.errors import Error
from runtime.machine.interrupts import uninterrupted
from runtime.machine.machine import Engine
from toolchain.interactive.debugger.interrupts import asking_to_stop
from toolchain.interactive.debugger.journal import Journal
from toolchain.interactive.debugger.roots import WalkedHolders
from toolchain.interactive.debugger.snapshots import Snapshot
from toolchain.interactive.debugger.subjects import Subject

Look: TypeAlias = Callable[[], object]
"""It is called at each moment that the run arrives at, and a true answer stops the run there."""

FOREVER = sys.maxsize
SHORTEST_GAP = 20_000
"""Steps between checkpoints. A large state makes it longer, so that checkpoints take a fixed share of the time."""

_MOST_CHECKPOINTS = 40
_MOST_REFERENCES = 5_000_000


class _Checkpoint(NamedTuple):
    time: int
    position: int  # in the journal
    snapshot: Snapshot


class _Pause(Exception):
    pass


class Timeline(Engine):
    """It is the engine of its subject's machine. `time` is the number of steps since the start."""

    def __init__(self, subject: Subject, journal: Journal) -> None:
        super().__init__(subject.machine)
        self.subject = subject
        self.time = 0
        self._apart = [self, *journal.outside]
        self._journal = journal
        self._edits: dict[int, list[Callable[[], None]]] = {}
        self._checkpoints: list[_Checkpoint] = []
        self._start = self._until = 0  # of the stretch that is being run
        self._look: Look | None = None
        self._found = self._stepping = self._torn = False
        self.machine.engine = self
        if subject.memory:
            subject.memory.holders = WalkedHolders(subject.memory.heap, subject, self._apart)
        self._checkpoint()

    def advance(self, until: int = FOREVER, look: Look | None = None) -> bool:
        """Run on to a time, to the end, or until `look` says so, and say whether it did.

        After an error or an interrupt, which are raised, the state is that before the unfinished instruction.
        """
        with self._mending():
            while self.time < until and not self.subject.ended:
                last = self._latest(self.time)
                due = last.time + max(SHORTEST_GAP, last.snapshot.size)
                if self.time >= due:
                    self._checkpoint()
                    continue
                with asking_to_stop(self._pause_soon):
                    if self._run_stretch(min(until, due), look):
                        return True
        return False

    def go_to(self, time: int) -> None:
        """A long way from any checkpoint, it leaves one just behind, since one step back is seldom the last."""
        with self._mending():
            checkpoint = self._latest(time)
            if not checkpoint.time <= self.time <= time:
                self._restore(checkpoint)
            if time - self.time > 2 * SHORTEST_GAP:
                self.advance(time - SHORTEST_GAP // 4)
                self._checkpoint()
            self.advance(time)

    def retreat(self, new_look: Callable[[], Look]) -> bool:
        """Go back to the last moment at which a look would have stopped the run, or else to the start."""
        end = self.time - 1
        with self._mending():
            while end > 0:
                checkpoint = self._latest(end - 1)
                self._restore(checkpoint)
                look, found = new_look(), 0
                while self.advance(end, look):
                    found = self.time
                if found:
                    self.go_to(found)
                    return True
                end = checkpoint.time
            self.go_to(0)
        return False

    def edit(self, change: Callable[[], None]) -> None:
        """Make a change now, and whenever the run comes by again. It replaces whatever was to follow."""
        with uninterrupted():
            before = self._present()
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
    def glance_at_start(self) -> Iterator[None]:
        """Whatever is done to the subject meanwhile is undone."""
        now = self._present()
        try:
            self._restore(self._checkpoints[0])
            yield
        finally:
            self._restore(now)

    def run(self) -> None:
        if self._stepping:  # an operation is calling a Scheme procedure, which is all one step
            super().run()
            return
        machine, step, edits, look = self.machine, self.subject.step, self._edits, self._look
        self._stepping = True
        try:
            while machine.pc.instruction:
                if self.time != self._start:
                    if self.time in edits:
                        for change in edits[self.time]:
                            change()
                    if look and look():
                        self._found = True
                        raise _Pause
                    if self.time >= self._until:
                        raise _Pause
                self.time += 1
                step()
        finally:
            self._stepping = False

    def _pause_soon(self) -> None:
        self._until = 0

    def _run_stretch(self, until: int, look: Look | None) -> bool:
        self._start, self._until, self._look, self._found = self.time, until, look, False
        self._torn = True
        with suppress(_Pause):
            self.subject.run()
            self._found = bool(look and look())
        self._torn = False
        return self._found

    @contextmanager
    def _mending(self) -> Iterator[None]:
        """An instruction that fails or is interrupted may have done half of its work, so go back to before it."""
        try:
            yield
        except (Error, KeyboardInterrupt):
            if self._torn:
                with uninterrupted():
                    time = max(self._start, self.time - 1)
                    self._stepping = False
                    self._restore(self._latest(time))
                    if self.time < time:
                        self._run_stretch(time, None)
            raise

    def _latest(self, time: int) -> _Checkpoint:
        return next(each for each in reversed(self._checkpoints) if each.time <= time)

    def _restore(self, checkpoint: _Checkpoint) -> None:
        with uninterrupted():
            checkpoint.snapshot.restore()
            self.time, self._journal.position, self._torn = checkpoint.time, checkpoint.position, False

    def _present(self) -> _Checkpoint:
        return _Checkpoint(self.time, self._journal.position, Snapshot([self.subject], self._apart))

    def _checkpoint(self) -> None:
        new = self._present()
        kept = sorted([*(each for each in self._checkpoints if each.time != new.time), new], key=lambda each: each.time)
        while len(kept) > _MOST_CHECKPOINTS or (
            len(kept) > 3 and sum(each.snapshot.size for each in kept) > _MOST_REFERENCES
        ):
            del kept[self._least_missed(kept)]
        self._checkpoints = kept

    def _least_missed(self, checkpoints: list[_Checkpoint]) -> int:
        """Gaps may grow with their distance from the present. The first checkpoint stays, so no history is lost."""

        def loss(index: int) -> float:
            before, this, after = checkpoints[index - 1 : index + 2]
            return (after.time - before.time) / (abs(self.time - this.time) + 1)

        return min(range(1, len(checkpoints) - 1), key=loss)
