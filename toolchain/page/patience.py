"""What keeps a report prompt when the program would wait for input, or spend for ever in a few instructions."""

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

from runtime.errors import LimitError
from runtime.machine.machine import Machine

_SECONDS, _TICK = 3, 0.1
_SECONDS_FOR_INPUT, _LONGEST_INPUT = 0.5, 1_000_000


class ReadyInput(StringIO):
    """The input that is already there. A terminal has none, and a silent pipe counts as having ended."""

    def __init__(self, source: TextIO) -> None:
        super().__init__()
        self._source = source
        self.text: str | None = None  # once the program has asked for some

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        if self.text is None:
            self.text = "" if self._source.isatty() else self._waiting()
            self.write(self.text)
            self.seek(0)
        return super().readline(size)

    def _waiting(self) -> str:
        data = b""
        try:
            while len(data) < _LONGEST_INPUT and select([self._source], [], [], _SECONDS_FOR_INPUT)[0]:
                if not (more := os.read(self._source.fileno(), _LONGEST_INPUT)):
                    break
                data += more
        except OSError:  # it is not a file, or this system cannot poll one
            return self._source.read(_LONGEST_INPUT)
        return data.decode(errors="replace")


@contextmanager
def time_limit() -> Iterator[None]:
    """Stop any one run of a machine that takes too long: a limit on steps cannot, if its numbers keep on growing."""
    if not hasattr(signal, "setitimer") or current_thread() is not main_thread():
        yield
        return
    watched, ticks = None, 0

    def tick(number: int, frame: FrameType | None) -> None:
        nonlocal watched, ticks
        runs = [each for each, _ in walk_stack(frame) if each.f_code is Machine.run.__code__]
        watched, ticks = (runs[-1], ticks + 1 if runs[-1] is watched else 0) if runs else (None, 0)
        if ticks * _TICK >= _SECONDS:
            raise LimitError(f"stopped after {_SECONDS} seconds", hints=["--max-steps replaces this limit"])

    previous = signal.signal(signal.SIGVTALRM, tick)
    signal.setitimer(signal.ITIMER_VIRTUAL, _TICK, _TICK)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
