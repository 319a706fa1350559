"""Everything that can end a run early, and how it is shown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum, StrEnum, auto
from typing import Any, NamedTuple, TextIO

from runtime.data.source import Span
from runtime.data.values import Value

_LONGEST_QUOTED_LINE = 120
_INNERMOST_SHOWN, _OUTERMOST_SHOWN = 10, 4  # of the callers, when there are too many to show


class ErrorKind(StrEnum):
    """What went wrong. Beside each kind are the `arguments` that an error of that kind carries."""

    SYNTAX = "syntax"  # none
    UNBOUND = "unbound"  # the variable's name
    UNASSIGNED = "unassigned"  # the variable's name
    TYPE = "type"  # the procedure's name, the argument's position counting from 1, and the argument
    ARITY = "arity"  # the procedure's name, and the number of arguments that it was given
    NOT_A_PROCEDURE = "not-a-procedure"  # the value that was called
    DIVISION_BY_ZERO = "division-by-zero"  # the procedure's name, and the dividend
    RAISED = "raised"  # what the program gave to `error`, `raise` or `assert`
    FILE = "file"  # none
    UNSET_REGISTER = "unset-register"  # the register's name
    MACHINE = "machine"  # none: any other instruction that cannot be carried out
    LIMIT = "limit"  # none
    OTHER = "other"  # none


class TypeFamily(Enum):
    """A group of argument types that beginners get wrong in the same way. It selects the hint of a type error."""

    NUMBER = auto()
    EXACT_INTEGER = auto()
    LIST = auto()
    PORT = auto()
    STREAM = auto()


class Caller(NamedTuple):
    """A call that was waiting for its value when an error happened. In a recursion it is waiting many `times` over.

    `procedure` is the innermost named procedure in whose text the call stands, or None if there is none.
    """

    span: Span
    procedure: str | None
    times: int = 1

    @property
    def file(self) -> str:
        return self.span.source.name

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    def __str__(self) -> str:
        within = f", in {self.procedure}" if self.procedure else ""
        repeats = f", {self.times:,} times" if self.times > 1 else ""
        return f"called from {self.span}{within}{repeats}: {self.span.excerpt()}"


class Error(Exception):
    """A mistake in a program or its input. `span` is its place, and is set by the first caller that knows it.

    The `message` and the `hints` are for people. Code that needs to know what happened looks at `kind` and `arguments`.
    """

    kind = ErrorKind.OTHER  # a subclass may have another default

    def __init__(
        self,
        message: str,
        span: Span | None = None,
        *,
        hints: Iterable[str] = (),
        kind: ErrorKind | None = None,
        arguments: tuple[Value, ...] = (),
    ) -> None:
        super().__init__(message)
        self.kind = kind or self.kind
        self.arguments = arguments
        self.message = message
        self.span = span
        self.hints = list(hints)
        self.others: Sequence[Error] = ()  # further mistakes that were found in the same pass
        self.callers: Sequence[Caller] = ()  # the calls that were waiting, innermost first

    @property
    def file(self) -> str | None:
        return self.span.source.name if self.span else None

    @property
    def line(self) -> int | None:
        return self.span.line if self.span else None

    @property
    def column(self) -> int | None:
        return self.span.column if self.span else None

    def __str__(self) -> str:
        return "\n".join(
            diagnostic("error", each.message, each.span, each.hints, each.callers) for each in (self, *self.others)
        )


class SchemeError(Error):
    """An error that the program's own handlers may catch. It is also the condition object that they receive."""

    first_raised: Any = None
    """The machine's `Snapshot` from when a handler first took this error. It gives the callers ever after."""

    @property
    def payload(self) -> Value:
        """The object that a handler is called with."""
        return self


class ReadError(SchemeError):
    """Text that is not a datum. It is `incomplete` when more text could still make it one."""

    kind = ErrorKind.SYNTAX
    incomplete = False


class FileError(SchemeError):
    """A file that cannot be read or written."""

    kind = ErrorKind.FILE


class MachineFault(Error):
    """An instruction that cannot be carried out. It is reported at the instruction, and not in the Scheme program."""

    kind = ErrorKind.MACHINE


class LimitError(Error):
    """A limit on steps, stack or memory was reached."""

    kind = ErrorKind.LIMIT


class Exit(Exception):
    """The program has finished early and on purpose."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status


def diagnostic(
    severity: str, message: str, span: Span | None, hints: Iterable[str] = (), callers: Sequence[Caller] = ()
) -> str:
    """`FILE:LINE:COLUMN: severity: message`, the source line with a caret, and any callers and hints."""
    lines = [f"{span or 'schemec'}: {severity}: {message}"]
    if span:
        lines += _underlined(span)
    if span and span.cell:
        lines.append("  in cell {}, line {}".format(*span.cell))
    return "\n".join([*lines, *_listed(callers), *(f"  hint: {hint}" for hint in hints)])


def warn(stream: TextIO, message: str, span: Span | None = None, hints: Iterable[str] = ()) -> None:
    print(diagnostic("warning", message, span, hints), file=stream)


def note(stream: TextIO, message: str, span: Span | None = None, hints: Iterable[str] = ()) -> None:
    print(diagnostic("note", message, span, hints), file=stream)


def _listed(callers: Sequence[Caller]) -> list[str]:
    """A line for each caller. The middle of a long list is left out."""
    lines = [f"  {caller}" for caller in callers]
    left_out = len(lines) - _INNERMOST_SHOWN - _OUTERMOST_SHOWN
    if left_out > 1:
        lines[_INNERMOST_SHOWN:-_OUTERMOST_SHOWN] = [f"  ... and from {left_out:,} more places, which --json lists"]
    return lines


def _underlined(span: Span) -> list[str]:
    line, column = span.line_of_code() if span.cell else (span.source.line(span.line), span.column - 1)
    skipped = max(0, column - _LONGEST_QUOTED_LINE // 2) if len(line) > _LONGEST_QUOTED_LINE else 0
    shown = "".join(c if c.isprintable() or c == "\t" else " " for c in line[skipped : skipped + _LONGEST_QUOTED_LINE])
    before, rest = shown[: column - skipped], shown[column - skipped :]
    margin = "".join("\t" if c == "\t" else " " * _width(c) for c in before)
    underline = "^".ljust(sum(map(_width, rest[: span.end - span.start])), "~")
    return [f"  {shown}", f"  {margin}{underline}"]


def _width(character: str) -> int:
    """The number of columns that a character takes in a terminal."""
    from unicodedata import combining, east_asian_width

    return 0 if combining(character) else 2 if east_asian_width(character) in "WF" else 1


def suggestions(name: str, known: Iterable[str]) -> list[str]:
    """A hint that offers the known name for which this one is probably a slip, if there is one."""
    from runtime.data.spelling import likely_meant

    meant = likely_meant(name, known)
    return [f"did you mean {meant}?"] if meant else []


def symbol_suggestions(name: str, known: Iterable[str]) -> list[str]:
    """The same for a symbol, such as a label or a register. It may be right in a Scheme that ignores case."""
    known = sorted(set(known) - {name})
    other = next((each for each in known if each.lower() == name.lower()), None)
    return [case_hint(f"did you mean {other}?")] if other else suggestions(name, known)


def case_hint(sentence: str) -> str:
    """A hint that follows a sentence about the case of a symbol with the option that makes case no matter."""
    return f"{sentence} Symbols are case-sensitive: --fold-case reads them in lower case"
