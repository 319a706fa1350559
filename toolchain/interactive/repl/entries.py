"""From lines of input to forms. The prompt and the program's own `read` share the console, and take turns."""

import os
from collections.abc import Callable
from functools import cached_property
from io import StringIO
from typing import TextIO

from runtime.data.errors import ReadError, diagnostic
from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.machine.context import Context
from runtime.operations.ports import OutputPort, Ports
from runtime.text.files import source_from_text
from runtime.text.reader import Reader
from toolchain.interactive.repl.nesting import Nesting
from toolchain.linker.streams import Streams


def can_edit(streams: Streams) -> bool:
    """Whether there is a terminal on which a line can be edited."""
    return streams.stdin.isatty() and streams.stdout.isatty() and os.environ.get("TERM") not in ("dumb", "unknown")


class Screen(StringIO):
    """Standard output. It remembers an unfinished line, which is the program's own prompt if it then reads."""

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
    """Standard input, with its lines counted. Prompts go to `prompts`, if there is anybody to see them."""

    def __init__(self, stream: TextIO, prompts: TextIO | None = None) -> None:
        super().__init__()
        self.stream = stream
        self.lines_read = 0
        self.console: OutputPort | None = None  # where the program writes
        self._prompts = prompts

    def readline(self, size: int = -1, /) -> str:  # type: ignore[override]
        """A line for the program."""
        return self.counted(self.stream.readline())

    def read_entry(self, begun: str, prompt: str, names: Callable[[], list[str]]) -> str:
        """What has been `begun`, and as many more lines as finish it. It is empty at the end of input."""
        nesting = Nesting(begun)
        while not (nesting.text and nesting.is_complete):
            if self._prompts and not nesting.text:
                print(prompt, end="", file=self._prompts, flush=True)
            if not (line := self.readline()):
                break
            nesting.add(line)
        return nesting.text

    def counted(self, text: str) -> str:
        if text and not text.endswith("\n"):
            text += "\n"
        self.lines_read += text.count("\n")
        return text

    def isatty(self) -> bool:
        return self.stream.isatty()

    def fileno(self) -> int:
        return self.stream.fileno()


class Entry(Source):
    """Some lines from the middle of the input, numbered as they are in the whole."""

    def __init__(self, source: Source, lines_before: int) -> None:
        super().__init__(source.name, source.text)
        self._lines_before = lines_before

    @cached_property
    def line_starts(self) -> list[int]:
        return [0] * self._lines_before + Source(self.name, self.text).line_starts


class Entries:
    """The entry at hand is kept in the console's input port, so `(read) x` reads the x."""

    def __init__(self, context: Context, keyboard: Keyboard) -> None:
        self._context = context
        self._keyboard = keyboard
        self._port = context.state(Ports).input
        keyboard.console = context.state(Ports).output
        self._entry = Source("", "")

    def wait(self, prompt: str, names: Callable[[], list[str]]) -> bool:
        """Make sure that there is text to read, unless the input has ended."""
        port = self._port
        if port.text is self._entry.text and port.position < len(port.text):
            return True
        left_by_program = port.text[port.position :].lstrip()
        self.discard()
        text = self._keyboard.read_entry(left_by_program, prompt, names)
        source = source_from_text("<repl>" if self._keyboard.isatty() else "<stdin>", text)
        self._entry = Entry(source, max(0, self._keyboard.lines_read - source.text.count("\n")))
        port.text = self._entry.text
        return bool(text)

    def is_command(self) -> bool:
        """A comma can start no expression, so it starts a command."""
        return self._port.position == 0 and self._entry.text.lstrip().startswith(",")

    def rest(self) -> list[tuple[Value, Span]]:
        """The forms that are left in the entry."""
        return list(iter(self.next_form, None))

    def next_form(self) -> tuple[Value, Span] | None:
        """After a mistake, the rest of the entry is dropped."""
        reader = Reader(self._entry, fold_case=self._context.fold_case, warn=self._warn)
        try:
            form = next(reader.data(self._port.position), None)
        except ReadError:
            self.discard()
            raise
        if form and not self._entry.text[form[1].end :].isspace():
            self._port.position = form[1].end
        else:
            self.discard()  # or `(read-line)` would get the end of its own line
        return form

    def discard(self) -> None:
        self._port.text, self._port.position = "", 0
        self._entry = Source("", "")

    def _warn(self, message: str, span: Span) -> None:
        print(diagnostic("warning", message, span), file=self._context.stderr)
