"""The standard streams of a run, and stand-ins that record or repeat what passes through them."""

import os
from collections.abc import Callable
from io import StringIO
from typing import Generic, NamedTuple, TextIO, TypeVar

from runtime.operations.primitives.system import Clock

Entry = TypeVar("Entry")

_MOST_ENTRIES = 1_000_000  # lines of input, or readings of clocks, that a journal keeps
_MOST_UNSUMMED = 100_000  # characters


class Streams(NamedTuple):
    stdin: TextIO
    stdout: TextIO
    stderr: TextIO


def uses_colour(stream: TextIO) -> bool:
    """Whether a stream is a terminal on which colour and a progress line may be shown."""
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


class Recorder(StringIO):
    """An output stream that keeps what is written, and passes it on to `echo` if there is one."""

    def __init__(self, echo: TextIO | None = None) -> None:
        super().__init__(newline="")
        self._echo = echo

    def write(self, text: str) -> int:
        if self._echo:
            self._echo.write(text)
        return super().write(text)

    def flush(self) -> None:
        if self._echo:
            self._echo.flush()

    def take(self) -> str:
        """The text that has been written since `take` was last called."""
        text = self.getvalue()
        self.seek(0)
        self.truncate()
        return text


class Discard(StringIO):
    """An output stream that keeps nothing."""

    def write(self, text: str) -> int:
        return len(text)


class Tape(Generic[Entry]):
    """One run's position among `entries` that it shares with other runs. The first run to need an entry makes it."""

    def __init__(self, entries: list[Entry]) -> None:
        self.entries = entries
        self.position = 0

    @property
    def is_at_end(self) -> bool:
        return self.position == len(self.entries)

    def replay_or_record(self, make_entry: Callable[[], Entry]) -> Entry:
        if self.position == len(self.entries):
            self.entries.append(make_entry())
        self.position += 1
        return self.entries[self.position - 1]


class Replay(StringIO):
    """An input stream that shares its `lines` with others, so that several runs all read the same input.

    The real input is read only when `lines` runs out.
    """

    def __init__(self, source: TextIO, lines: list[str]) -> None:
        super().__init__()
        self._source = source
        self._tape = Tape(lines)

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        return self._tape.replay_or_record(self._source.readline)


class Digest:
    """The length and a checksum of a text that arrives in pieces. They take no more room as the text grows."""

    def __init__(self, length: int = 0, checksum: int = 0) -> None:
        self.length = self._summed_length = length
        self._checksum = checksum
        self._unsummed: list[str] = []

    def add(self, text: str) -> None:
        self._unsummed.append(text)
        self.length += len(text)
        if self.length - self._summed_length > _MOST_UNSUMMED:
            self.checksum()

    def checksum(self) -> int:
        from binascii import crc32

        self._checksum = crc32("".join(self._unsummed).encode("utf-8", "surrogatepass"), self._checksum)
        self._unsummed, self._summed_length = [], self.length
        return self._checksum


class Journal:
    """What a program has exchanged with the world, so that two runs of it can take turns and seem to be one.

    Each run has a `Passage`. The one that is ahead does the real reading and writing. The one that is behind is given
    the same input and the same readings of the clocks, and its output is dropped.
    """

    def __init__(self, real: Streams) -> None:
        self.real = real
        self.lines: list[str] = []
        self.readings: list[tuple[Clock, int]] = []
        self.output, self.errors = Digest(), Digest()  # of what has been shown
        self.processor_time_elsewhere = 0  # the nanoseconds that runs in other processes have taken
        self.is_complete = True  # whether a run that is behind could still catch up

    @property
    def size(self) -> int:
        return len(self.lines) + len(self.readings) + self.output.length + self.errors.length

    def give_up(self) -> None:
        """Stop recording, because no other run is going to follow the one that is ahead, or because none could."""
        self.is_complete = False


class Passage:
    """One run's way through a journal. It has `streams` and `read_clock` in the place of the real ones."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._lines, self._readings = Tape(journal.lines), Tape(journal.readings)
        self._outputs = (
            _Output(self, journal.real.stdout, journal.output),
            _Output(self, journal.real.stderr, journal.errors),
        )
        self.streams = Streams(_Input(self, journal), *self._outputs)
        self.on_disagreement: Callable[[], None] = lambda: None  # called if it does not do what the journal says

    @property
    def has_caught_up(self) -> bool:
        return self._lines.is_at_end and self._readings.is_at_end and all(each.is_at_end for each in self._outputs)

    def step_aside(self) -> None:
        """Note how much this run has written, because another is about to go on."""
        for each in self._outputs:
            each.step_aside()

    def read_line(self) -> str:
        return self._next(self._lines, self._journal.real.stdin.readline)

    def read_clock(self, clock: Clock) -> int:
        elsewhere = self._journal.processor_time_elsewhere if clock is Clock.PROCESSOR else 0
        recorded, nanoseconds = self._next(self._readings, lambda: (clock, clock.nanoseconds() + elsewhere))
        if recorded is not clock:
            self.on_disagreement()
        return nanoseconds

    def _next(self, tape: Tape[Entry], make_entry: Callable[[], Entry]) -> Entry:
        if tape.position == _MOST_ENTRIES:
            self._journal.give_up()
        return tape.replay_or_record(make_entry) if self._journal.is_complete or not tape.is_at_end else make_entry()


class _Input(StringIO):
    def __init__(self, passage: Passage, journal: Journal) -> None:
        super().__init__()
        self._passage, self._journal = passage, journal

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        return self._passage.read_line()

    def isatty(self) -> bool:
        return self._journal.real.stdin.isatty()

    def fileno(self) -> int:
        """`char-ready?` asks for this. Its answer depends on the moment, and is not recorded."""
        self._journal.give_up()
        return self._journal.real.stdin.fileno()


class _Output(StringIO):
    """Two runs may divide the same output into different pieces, so their positions are counted in characters."""

    __slots__ = ("_own", "_passage", "_real", "_shown")  # for speed, since all output comes through here

    def __init__(self, passage: Passage, real: TextIO, shown: Digest) -> None:
        super().__init__()
        self._passage, self._real, self._shown = passage, real, shown
        self._own: Digest | None = Digest()  # None while this run is ahead, when all that is shown is its own

    @property
    def is_at_end(self) -> bool:
        return self._own is None or self._own.length == self._shown.length

    def step_aside(self) -> None:
        self._own = self._own or Digest(self._shown.length, self._shown.checksum())

    def write(self, text: str) -> int:
        new = self._without_shown(text, self._own) if self._own else text
        self._shown.add(new)
        self._real.write(new)
        return len(text)

    def flush(self) -> None:
        self._real.flush()

    def _without_shown(self, text: str, own: Digest) -> str:
        behind = self._shown.length - own.length
        own.add(text[:behind])
        if self.is_at_end:
            self._own = None
            if behind and own.checksum() != self._shown.checksum():
                self._passage.on_disagreement()
        return text[behind:]
