"""The standard streams of a run, and stand-ins that record or repeat what passes through them."""

import os
from io import StringIO
from typing import NamedTuple, TextIO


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


class Replay(StringIO):
    """An input stream that shares its `lines` with others, so that several runs all read the same input.

    The real input is read only when `lines` runs out.
    """

    def __init__(self, source: TextIO, lines: list[str]) -> None:
        super().__init__()
        self._source = source
        self._lines = lines
        self._position = 0

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        if self._position == len(self._lines):
            self._lines.append(self._source.readline())
        self._position += 1
        return self._lines[self._position - 1]
