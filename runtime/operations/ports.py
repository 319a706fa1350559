"""Textual ports, over the console, strings and files."""

from __future__ import annotations

from contextlib import suppress
from typing import TextIO

from runtime.data.errors import FileError
from runtime.machine.context import Context
from runtime.text.files import file_error

ENDED_INPUT = "read gives #!eof once the input has ended: a driver loop should stop when (eof-object? input) is true"


class Port:
    def __init__(self, name: str) -> None:
        self.name = name
        self.is_open = True

    def close(self) -> None:
        self.is_open = False


class OutputPort(Port):
    def __init__(self, name: str, stream: TextIO) -> None:
        super().__init__(name)
        self.stream = stream
        self.at_line_start = True

    def __repr__(self) -> str:
        return f"#[textual-output-port {self.name}]"

    def write(self, text: str) -> None:
        if text:
            self.stream.write(text)
            self.at_line_start = text[-1] == "\n"

    def fresh_line(self) -> None:
        if not self.at_line_start:
            self.write("\n")

    def flush(self) -> None:
        self.stream.flush()


class ConsoleOutputPort(OutputPort):
    """Standard output or standard error. The stream belongs to the host, so closing the port only flushes it."""

    def close(self) -> None:
        self.flush()


class FileOutputPort(OutputPort):
    """A port that writes a file. Any failure is raised as a `FileError`, which the program may catch."""

    def __init__(self, context: Context, path: str, *, append: bool) -> None:
        try:
            stream = open(path, "a" if append else "w", encoding="utf-8", errors="replace")  # noqa: SIM115
        except (OSError, ValueError) as problem:
            raise file_error("cannot write", path, problem) from None
        super().__init__(path, stream)
        self._open_files = context.state(Ports).open_files
        self._open_files.append(self)

    def write(self, text: str) -> None:
        try:
            super().write(text)
        except OSError as problem:
            raise file_error("cannot write", self.name, problem) from None

    def flush(self) -> None:
        try:
            super().flush()
        except OSError as problem:
            raise file_error("cannot write", self.name, problem) from None

    def close(self) -> None:
        if self.is_open:
            super().close()
            self._open_files.remove(self)
            try:
                self.stream.close()
            except OSError as problem:
                raise file_error("cannot write", self.name, problem) from None


class InputPort(Port):
    """A port to read from. `text` is the input that has arrived so far, and it has been read up to `position`."""

    def __init__(self, name: str, text: str) -> None:
        super().__init__(name)
        self.text = text
        self.position = 0
        self.ends_read = 0  # how often in a row `read` has found nothing more

    def __repr__(self) -> str:
        return f"#[textual-input-port {self.name}]"

    def fetch(self) -> bool:
        """Wait for more text, and return whether any came."""
        return False

    def is_ready(self) -> bool:
        """Whether a character, or the end, can be read without waiting."""
        return True

    def peek(self, count: int) -> str:
        """The next `count` characters, or as many as there are."""
        while len(self.text) - self.position < count and self.fetch():
            pass
        return self.text[self.position : self.position + count]

    def take(self, count: int) -> str:
        taken = self.peek(count)
        self.position += len(taken)
        return taken

    def take_line(self) -> str:
        """The rest of the line, with its line feed if it has one."""
        while (end := self.text.find("\n", self.position)) < 0:
            if not self.fetch():
                return self.take(len(self.text) - self.position)
        return self.take(end + 1 - self.position)


class ConsoleInputPort(InputPort):
    """Standard input. It is read a line at a time, and only when needed, so that a program can be interactive."""

    def __init__(self, context: Context) -> None:
        super().__init__("console", "")
        self._context = context

    def close(self) -> None:
        """The console stays open."""

    def fetch(self) -> bool:
        self._context.stdout.flush()
        try:
            line = self._context.stdin.readline()
        except (OSError, ValueError) as problem:
            raise file_error("cannot read", "standard input", problem) from None
        self.text, self.position = self.text[self.position :] + line, 0
        return bool(line)

    def is_ready(self) -> bool:
        from select import select

        if self.position == len(self.text):
            with suppress(OSError, ValueError):  # a stream that the system cannot watch is in memory
                return bool(select([self._context.stdin], [], [], 0)[0])
        return True


class Ports:
    """One run's console, and the files that it is writing."""

    def __init__(self, context: Context) -> None:
        self.input = ConsoleInputPort(context)
        self.output = ConsoleOutputPort("console", context.stdout)
        self.error = ConsoleOutputPort("errors", context.stderr)
        self.open_files: list[FileOutputPort] = []


def console(context: Context) -> OutputPort:
    return context.state(Ports).output


def close_files(context: Context) -> None:
    """Close the files that the program left open. A failure is raised only after all the others are closed."""
    failures = []
    for port in context.state(Ports).open_files.copy():
        try:
            port.close()
        except FileError as failure:
            failures.append(failure)
    if failures:
        raise failures[0]
