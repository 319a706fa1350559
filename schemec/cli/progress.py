"""A line on the terminal that shows a long run's count of instructions, and keeps out of the program's way."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import StringIO
from threading import Event, Lock, Thread
from time import monotonic

from runtime.machine.machine import Machine
from toolchain.linker.streams import Streams, uses_colour

_QUIET_SECONDS = 1.0
_ERASE = "\r\x1b[K"


class Progress(StringIO):
    """The progress line. The program reads and writes through it, so that it knows when the last line is free."""

    def __init__(self, terminal: Streams) -> None:
        super().__init__()
        self._terminal = terminal
        self._following: tuple[str, Machine] | None = None
        self._lock = Lock()
        self._shown = False
        self._line_is_free = True
        self._last_activity = monotonic()

    def follow(self, name: str, machine: Machine) -> None:
        self._following = name, machine

    def write(self, text: str) -> int:
        with self._lock:
            self.erase()
            if text and self._terminal.stdout.isatty():
                self._line_is_free = text.endswith("\n")
                self._last_activity = monotonic()
            return self._terminal.stdout.write(text)

    def flush(self) -> None:
        self._terminal.stdout.flush()

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        with self._lock:
            self.erase()
            self._line_is_free = False
        line = self._terminal.stdin.readline()
        self._line_is_free, self._last_activity = True, monotonic()
        return line

    def erase(self) -> None:
        if self._shown:
            print(_ERASE, end="", file=sys.stderr, flush=True)
            self._shown = False

    def update(self) -> None:
        with self._lock:
            self.flush()
            if self._following and self._line_is_free and monotonic() - self._last_activity > _QUIET_SECONDS:
                name, machine = self._following
                instructions, depth = machine.progress
                text = f"{name}: {instructions:,} instructions, depth {depth:,} (Ctrl-C stops)"
                print(_ERASE + text, end="", file=sys.stderr, flush=True)
                self._shown = True

    def end_line(self) -> None:
        """Leave the cursor at the start of a line, for whatever comes next."""
        self.write("" if self._line_is_free else "\n")


@contextmanager
def showing_progress(streams: Streams, *, wanted: bool = True) -> Iterator[tuple[Streams, Progress]]:
    """The streams to give the run, and the progress line to tell of its machine. Off a terminal nothing is shown."""
    progress = Progress(streams)
    if not (wanted and uses_colour(sys.stderr)):
        yield streams, progress
        return
    finished = Event()

    def keep_updating() -> None:
        while not finished.wait(0.2):
            with suppress(OSError):  # the run meets the same problem, and reports it
                progress.update()

    thread = Thread(target=keep_updating, daemon=True)
    thread.start()
    try:
        yield Streams(progress, progress, streams.stderr), progress
    finally:
        finished.set()
        thread.join()
        progress.end_line()
