"""Everything that can end a run early, and how it is shown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum, StrEnum, auto

from runtime.data.source import Span
from runtime.data.values import Value

_LONGEST_QUOTED_LINE = 120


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
        return "\n".join(diagnostic("error", each.message, each.span, each.hints) for each in (self, *self.others))


class SchemeError(Error):
    """An error that the program's own handlers may catch. It is also the condition object that they receive."""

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


def diagnostic(severity: str, message: str, span: Span | None, hints: Iterable[str] = ()) -> str:
    """`FILE:LINE:COLUMN: severity: message`, the source line with a caret, and any hints."""
    lines = [f"{span or 'schemec'}: {severity}: {message}"]
    if span:
        lines += _underlined(span)
    return "\n".join([*lines, *(f"  hint: {hint}" for hint in hints)])


def _underlined(span: Span) -> list[str]:
    line, column = span.source.line(span.line), span.column - 1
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
    """A hint that offers the known name nearest to a misspelt one, if any is near."""
    from difflib import get_close_matches

    candidates = sorted(set(known) - {name})
    nearest = get_close_matches(name, candidates, n=1, cutoff=0.72)
    return [f"did you mean {match}?" for match in nearest]


def symbol_suggestions(name: str, known: Iterable[str]) -> list[str]:
    """The same for a symbol, such as a label or a register. It may be right in a Scheme that ignores case."""
    known = sorted(set(known) - {name})
    other = next((each for each in known if each.lower() == name.lower()), None)
    if other is None:
        return suggestions(name, known)
    return [f"did you mean {other}? Symbols are case-sensitive: --fold-case reads them in lower case"]
