"""Ports, over the console, strings, bytevectors and files.

A binary port is built as a textual one is, with each byte held as the Latin-1 character that has the same code.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextlib import suppress
from io import StringIO
from typing import TextIO

from runtime.data.errors import FileError
from runtime.data.limits import LIMITS, as_output
from runtime.data.source import Source, Span
from runtime.machine.context import Context
from runtime.text.files import ON_UNREPEATABLE, UNDECODED, file_error

BYTES_AS_TEXT = "latin-1"
ENDED_INPUT = "read gives #!eof once the input has ended: a driver loop should stop when (eof-object? input) is true"
_LINE_END = r"\r\n?|\n"


class Port:
    def __init__(self, name: str, is_binary: bool) -> None:
        self.name = name
        self.is_binary = is_binary
        self.is_open = True

    def close(self) -> None:
        self.is_open = False


class OutputPort(Port):
    counts_as_output = True

    def __init__(self, name: str, stream: TextIO, *, is_binary: bool = False) -> None:
        super().__init__(name, is_binary)
        self.stream = stream
        self.at_line_start = True

    def __repr__(self) -> str:
        return f"#[{'binary' if self.is_binary else 'textual'}-output-port {self.name}]"

    def write(self, text: str) -> None:
        if LIMITS.get().allowance.output is not None and self.counts_as_output:
            self._charge_for(text)
        if text:
            self.stream.write(text)
            self.at_line_start = text[-1] == "\n"

    def _charge_for(self, text: str) -> None:
        """Count a text against the limit on output. If it does not fit, write the part that does, and stop the run."""
        limits = LIMITS.get()
        if limits.is_held:
            return
        if len(text) > limits.allowance.characters_left:
            self.write(text[: int(limits.allowance.characters_left)])
            raise limits.out_of_output()
        limits.allowance.characters_left -= len(text)

    def text_for(self, make_text: Callable[..., str], *arguments: object) -> str:
        """The text that a function makes of its arguments, or as much of it as could be written here."""
        return as_output(make_text, *arguments) if self.counts_as_output else make_text(*arguments)

    def fresh_line(self) -> None:
        if not self.at_line_start:
            self.write("\n")

    def flush(self) -> None:
        self.stream.flush()


class MemoryOutputPort(OutputPort):
    """A port that gathers a string or a bytevector. That stays in the program, so it does not count as output."""

    stream: StringIO
    counts_as_output = False


class ConsoleOutputPort(OutputPort):
    """Standard output or standard error. The stream belongs to the host, so closing the port only flushes it."""

    def close(self) -> None:
        self.flush()


class ErrorOutputPort(ConsoleOutputPort):
    """Standard error. It keeps its place among the other output, if both go to one file or pipe."""

    def __init__(self, context: Context) -> None:
        super().__init__("errors", context.stderr)
        self._context = context

    def write(self, text: str) -> None:
        self._context.stdout.flush()
        super().write(text)


class FileOutputPort(OutputPort):
    """A port that writes a file. Any failure is raised as a `FileError`, which the program may catch."""

    def __init__(self, context: Context, path: str, *, append: bool, is_binary: bool = False) -> None:
        encoding = BYTES_AS_TEXT if is_binary else "utf-8"
        ON_UNREPEATABLE.get()()
        try:
            stream = open(path, "a" if append else "w", encoding=encoding, errors="replace", newline="")  # noqa: SIM115
        except (OSError, ValueError) as problem:
            raise file_error("cannot write", path, problem) from None
        super().__init__(path, stream, is_binary=is_binary)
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

    def __init__(self, name: str, text: str, *, is_binary: bool = False) -> None:
        super().__init__(name, is_binary)
        self.text = text
        self.position = 0
        self.fold_case: bool | None = None  # what the port's last #!fold-case or #!no-fold-case said, if it had one
        self.has_undecoded = not text.isascii() and re.search(UNDECODED, text) is not None

    def __repr__(self) -> str:
        return f"#[{'binary' if self.is_binary else 'textual'}-input-port {self.name}]"

    def folds_case(self, context: Context) -> bool:
        return context.fold_case if self.fold_case is None else self.fold_case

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
        text = self.text[self.position : self.position + count]
        if self.has_undecoded:
            self.refuse_undecoded(self.position, self.position + len(text))
        return text

    def take(self, count: int) -> str:
        taken = self.peek(count)
        self.position += len(taken)
        return taken

    def take_line(self) -> str | None:
        """The rest of the line, or None at the end of the input. A line ends with LF, CRLF or CR."""
        while True:
            end = re.compile(_LINE_END).search(self.text, self.position)
            may_go_on = end is None or (end[0] == "\r" and end.end() == len(self.text))
            if not (may_go_on and self.fetch()):
                break
        line = self.take((end.end() if end else len(self.text)) - self.position)
        return line.rstrip("\r\n") if line else None

    def refuse_undecoded(self, start: int, end: int) -> None:
        """Raise an error if part of the text has a byte that could not be decoded. Reading goes on after that part."""
        if found := re.compile(UNDECODED).search(self.text, start, end):
            self.position = end
            place = Span(Source(self.name, self.text), *found.span())
            hint = "save the file as UTF-8, or read its bytes through open-binary-input-file"
            raise FileError(f"cannot read {place}: byte 0x{ord(found[0]) & 0xFF:02X} is not UTF-8", hints=[hint])


class ConsoleInputPort(InputPort):
    """Standard input. It is read a line at a time, and only when needed, so that a program can be interactive."""

    def __init__(self, context: Context) -> None:
        super().__init__("console", "")
        self._context = context
        self.ends_read = 0  # how often in a row the program has been given the end of the input
        self.untested_ends: list[str] = []  # the places of the calls that got it since `eof-object?` last saw it

    def close(self) -> None:
        """The console stays open."""

    def forget_ends(self) -> None:
        """Start counting afresh, because more input has come or because any loop that read the end has finished."""
        self.ends_read, self.untested_ends = 0, []

    def fetch(self) -> bool:
        self._context.stdout.flush()
        try:
            line = self._context.stdin.readline()
        except BlockingIOError:
            return False
        except (OSError, ValueError) as problem:
            raise file_error("cannot read", "standard input", problem) from None
        if line:
            self.text, self.position = self.text[self.position :] + line, 0
            self.forget_ends()
        return bool(line)

    def is_ready(self) -> bool:
        from select import select

        stdin = self._context.stdin
        if self.position == len(self.text):
            with suppress(OSError, ValueError):  # a stream that the system cannot watch is in memory
                has_more = bool(select([stdin], [], [], 0)[0])
                return has_more if stdin.isatty() else self._fetch_without_waiting() or has_more
        return True

    def _fetch_without_waiting(self) -> bool:
        """Fetch what has already come through a pipe: part of a line, or a line that Python has read ahead."""
        descriptor = self._context.stdin.fileno()
        was_blocking = os.get_blocking(descriptor)
        self._context.stdout.flush()  # it may share the descriptor
        os.set_blocking(descriptor, False)
        try:
            return self.fetch()
        finally:
            os.set_blocking(descriptor, was_blocking)


class Ports:
    """One run's console, and the files that it is writing."""

    def __init__(self, context: Context) -> None:
        self.input = ConsoleInputPort(context)
        self.output = ConsoleOutputPort("console", context.stdout)
        self.error = ErrorOutputPort(context)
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
