"""Turning lines of input into forms. An entry is the text that is typed at one prompt, and may hold several forms.

The prompt and the program's own `read` take turns at the same input port.
"""

import os
from collections.abc import Callable
from functools import cached_property
from io import StringIO
from typing import TextIO

from runtime.data.dialects import Dialect
from runtime.data.errors import ReadError
from runtime.data.limits import LIMITS
from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.machine.context import Context
from runtime.operations.ports import OutputPort, Ports
from runtime.text.files import source_from_text
from runtime.text.reader import Reader
from toolchain.interactive.repl.nesting import Nesting
from toolchain.linker.streams import Streams
from toolchain.syntax.languages import declared_dialect


def can_edit(streams: Streams) -> bool:
    """Whether there is a terminal on which a line can be edited."""
    return streams.stdin.isatty() and streams.stdout.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")


class Screen(StringIO):
    """Standard output. It remembers an unfinished last line, which serves as the prompt if the program then reads."""

    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self.stream = stream
        self.last_line = ""

    def write(self, text: str) -> int:
        self.last_line = (self.last_line + text).rpartition("\n")[2][-1000:]
        return self.stream.write(text)

    def flush(self) -> None:
        self.stream.flush()


class Keyboard(StringIO):
    """Standard input, with its lines counted. Prompts are written to `prompts`, or not at all if that is None."""

    def __init__(self, stream: TextIO, prompts: TextIO | None = None) -> None:
        super().__init__()
        self.stream = stream
        self.lines_read = 0
        self.console: OutputPort | None = None  # where the program writes
        self._prompts = prompts

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        """The next line, or the empty string at the end of input. Waiting for it is not the program's time."""
        with LIMITS.get().paused():
            return self.counted(self.stream.readline())

    def read_entry(self, begun: str, prompt: str, names: Callable[[], list[str]]) -> str:
        """The text `begun`, and as many more lines as complete its forms. It is empty at the end of input."""
        nesting = Nesting(begun)
        while not (nesting.text and nesting.is_complete):
            if self._prompts and not nesting.text:
                print(prompt, end="", file=self._prompts, flush=True)
            if not (line := self.readline()):
                break
            nesting.add(line)
        return nesting.text

    def counted(self, text: str) -> str:
        """Add the lines of some text to `lines_read`, and return it with a newline at its end."""
        if text and not text.endswith("\n"):
            text += "\n"
        self.lines_read += text.count("\n")
        return text

    def isatty(self) -> bool:
        return self.stream.isatty()

    def fileno(self) -> int:
        return self.stream.fileno()


class Entry(Source):
    """The text of one entry. Its lines are numbered from the start of the whole input, for error messages."""

    def __init__(self, source: Source, lines_before: int) -> None:
        super().__init__(source.name, source.text)
        self._lines_before = lines_before

    @cached_property
    def line_starts(self) -> list[int]:
        return [0] * self._lines_before + Source(self.name, self.text).line_starts


class Entries:
    """Reads forms, one entry after another.

    The current entry is kept in the console's input port, where the program can see it. So in `(read) x`, the call of
    `read` gets the x.
    """

    def __init__(self, context: Context, keyboard: Keyboard) -> None:
        self._context = context
        self._keyboard = keyboard
        self._port = context.state(Ports).input
        keyboard.console = context.state(Ports).output
        self._entry = Source("", "")

    def wait(self, prompt: str, names: Callable[[], list[str]]) -> bool:
        """Read another entry if the current one is used up. Return False at the end of the input."""
        port = self._port
        if port.text is self._entry.text and port.position < len(port.text):
            return True
        left_by_program = port.text[port.position :].lstrip()
        self.discard()
        text = self._keyboard.read_entry(left_by_program, prompt, names)
        source = source_from_text("<repl>" if self._keyboard.isatty() else "<stdin>", text)
        self._entry = Entry(source, max(0, self._keyboard.lines_read - source.text.count("\n")))
        self._entry.dialect = declared_dialect(self._entry) or self._context.dialect
        port.text = self._entry.text
        return bool(text)

    @property
    def dialect(self) -> Dialect:
        """The dialect of the current entry: the session's, unless the entry is a `#lang` line."""
        return self._entry.dialect

    def is_command(self) -> bool:
        """Whether the entry is a command. Those start with a comma, which no expression can."""
        return self._port.position == 0 and self._entry.text.lstrip().startswith(",")

    def rest(self) -> list[tuple[Value, Span]]:
        """The forms that are left in the entry."""
        return list(iter(self.next_form, None))

    def next_form(self) -> tuple[Value, Span] | None:
        """The next form of the entry, or None. After a read error, the rest of the entry is dropped."""
        reader = Reader(self._entry, fold_case=self._port.folds_case(self._context))
        try:
            form = next(reader.data(self._port.position), None)
        except ReadError:
            self.discard()
            raise
        self._port.fold_case = reader.fold_case
        if form and not self._entry.text[form[1].end :].isspace():
            self._port.position = form[1].end
        else:
            self.discard()  # otherwise `(read-line)` would read the empty rest of the line that it was typed on
        return form

    def discard(self) -> None:
        self._port.text, self._port.position = "", 0
        self._entry = Source("", "")
