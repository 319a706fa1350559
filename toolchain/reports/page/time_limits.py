"""Keeping `schemec report` quick: timeouts for a run and for its input, and a pause in Python's garbage collector."""

import gc
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from select import select
from threading import current_thread, main_thread
from traceback import walk_stack
from types import FrameType
from typing import TextIO

from runtime.data.errors import LimitError
from runtime.machine.machine import Machine
from runtime.memory.machine import VectorMachine

# Times are in seconds.
_TIMEOUT, _TICK, _CHARACTERS_A_SECOND = 3.0, 0.1, 30_000
_LATER_TIMEOUT = 0.8  # a program that has timed out in one mode will probably do so in the others
_INPUT_TIMEOUT, _LONGEST_INPUT = 0.5, 1_000_000


class ReadyInput(StringIO):
    """Standard input that never waits for long. A terminal counts as empty, and a pipe ends when a read times out."""

    def __init__(self, source: TextIO) -> None:
        super().__init__()
        self._source = source
        self.text: str | None = None  # all the input, or None until the program first reads

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        if self.text is None:
            self.text = "" if self._source.isatty() else self._read_available()
            self.write(self.text)
            self.seek(0)
        return super().readline(size)

    def _read_available(self) -> str:
        data = b""
        try:
            while len(data) < _LONGEST_INPUT and select([self._source], [], [], _INPUT_TIMEOUT)[0]:
                if not (more := os.read(self._source.fileno(), _LONGEST_INPUT)):
                    break
                data += more
        except OSError:  # it is not a file, or this system cannot poll one
            return self._source.read(_LONGEST_INPUT)
        return data.decode(errors="replace")


@contextmanager
def time_limit(characters: int, factor: int = 1) -> Iterator[None]:
    """Raise a LimitError in any machine that runs for too long.

    A limit on steps is not enough, because a step on huge numbers can take any time. Only processor time within
    `Machine.run` counts. The timeout grows with the number of `characters` in the program, and is multiplied by
    `factor`.
    """
    if not hasattr(signal, "setitimer") or current_thread() is not main_thread():
        yield
        return
    watched, ticks, allowed = None, 0, factor * max(_TIMEOUT, characters // _CHARACTERS_A_SECOND)

    def tick(number: int, frame: FrameType | None) -> None:
        nonlocal watched, ticks, allowed
        frames = [each for each, _ in walk_stack(frame)]
        running = [each.f_locals["self"] for each in frames if each.f_code is Machine.run.__code__]
        if not running:
            return
        watched, ticks = running[-1], ticks + 1 if running[-1] is watched else 0
        if ticks * _TICK >= allowed and any(each.f_code is VectorMachine.collect.__code__ for each in frames):
            signal.setitimer(signal.ITIMER_VIRTUAL, _TICK / 100, _TICK)  # let the collection finish, and try again soon
        elif ticks * _TICK >= allowed:
            spent, allowed, ticks = allowed, _LATER_TIMEOUT, 0
            raise LimitError(
                f"stopped after {spent:g} seconds", hints=["this is the page's own limit, for when you set none"]
            )

    previous = signal.signal(signal.SIGVTALRM, tick)
    signal.setitimer(signal.ITIMER_VIRTUAL, _TICK, _TICK)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


@contextmanager
def never_collecting() -> Iterator[None]:
    """Turn off Python's cycle collector. Use this only in a command that is about to exit, and whose runs are bounded.

    Nearly all that a large report allocates stays in use. Searching it for cycles, during the work and again as Python
    exits, would take as long as making the report.
    """
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
