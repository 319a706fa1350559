"""The result of a run: its value, output and counts, or what stopped it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from runtime.data.dialects import MIT, Dialect
from runtime.data.errors import Error, Exit, LimitError
from runtime.data.values import Value
from runtime.machine.machine import Counts

SCHEMA = 1
"""The version of every JSON document."""

Stop = Error | Exit | KeyboardInterrupt
"""What can end a run before it has a value."""


def exit_status(stop: Stop | None) -> int:
    match stop:
        case None:
            return 0
        case Exit():
            return stop.status
        case KeyboardInterrupt():
            return 130
    return 3 if isinstance(stop, LimitError) else 1


def error_json(error: Error | None) -> dict[str, Any] | None:
    if error is None:
        return None
    callers = [
        {"procedure": each.procedure, "file": each.file, "line": each.line, "column": each.column, "times": each.times}
        for each in error.callers
    ]
    place = {"file": error.file, "line": error.line, "column": error.column}
    return {"message": error.message, **place, "kind": error.kind.value, "callers": callers}


def counts_line(counts: Mapping[str, int]) -> str:
    """Counts under their names in JSON, as in `pushes 26, max depth 14, instructions 213`."""
    return ", ".join(f"{name.replace('_', ' ')} {count:,}" for name, count in counts.items())


@dataclass(frozen=True)
class Run:
    """The result of one top-level form, a whole program, or a machine. A run that was stopped has no value."""

    value: Value | None = None
    text: str | None = None  # the value as `write` printed it at the time
    output: str = ""
    counts: Counts = field(default_factory=Counts)
    stop: Stop | None = None
    registers: Mapping[str, Value] | None = None  # of a machine
    gc: Mapping[str, int] | None = None  # over vector memory
    dialect: Dialect = MIT  # in which the value is printed
    shown: str | None = None  # the value as the dialect's prompt showed it at the time
    is_echoed: bool = False  # whether the program's language has printed the value among the output

    @property
    def error(self) -> Error | None:
        return self.stop if isinstance(self.stop, Error) else None

    def statistics(self) -> str:
        """What --stats prints."""
        return counts_line(self.counts._asdict()) + (f"\ncollector: {counts_line(self.gc)}" if self.gc else "")

    def json(self) -> dict[str, Any]:
        from runtime.text.printer import write

        document = {"value": self.text, "output": self.output, **self.counts._asdict(), "error": error_json(self.error)}
        if self.registers is not None:
            document["registers"] = {name: write(value) for name, value in self.registers.items()}
        if self.gc is not None:
            document["gc"] = dict(self.gc)
        return document
