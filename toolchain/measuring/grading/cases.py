"""A teacher's cases. They hold only text and numbers, so that they can be sent to another process."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os.path import abspath, basename
from typing import Any

from runtime.data.dialects import MIT, Dialect
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.text.files import source_from_text
from runtime.text.reader import plain, read_all

SUBMISSION = "submission"
"""As the value of `evaluator` or `compiler`, this says that each submission is one."""

CASE_SOURCE = "<case>"
"""What a case's own Scheme is called in messages. Students see those, so they never name or quote the cases file."""

DEFAULT_OPTIONS: Mapping[str, Any] = {"max_seconds": 5, "max_memory": 512, "max_output": 100_000, "seed": 0}

LIMITS_OF_A_CASE = ("max_seconds", "max_memory", "max_output", "max_steps")
"""The limits that cover a case's own work alone, and not the loading of the submission."""

BOUNDS = {"max_pushes": "pushes", "max_depth": "max_depth", "max_instructions": "instructions"}
"""The keys that bound a count, and the name of each count in `Counts`."""


@dataclass(frozen=True)
class Case:
    """One thing to run, and what is expected of it. Most fields have the names of keys in the cases file."""

    name: str
    options: Mapping[str, Any]  # fields of `Settings`, with files given by their paths
    points: float = 1
    provide: Sequence[str] = ()  # absolute paths
    defines: Sequence[str] = ()
    setup: str = ""
    expr: str | None = None
    stdin: str = ""
    machine: str | None = None
    set: Mapping[str, str] = field(default_factory=dict)
    value: str | None = None
    output: str | None = None
    error: bool = False
    registers: Mapping[str, str] = field(default_factory=dict)
    tolerance: float | None = None
    bounds: Mapping[str, int] = field(default_factory=dict)  # by their keys in `BOUNDS`

    @property
    def is_for_a_machine(self) -> bool:
        return self.expr is None and bool(self.machine or self.set or self.registers)

    @property
    def role(self) -> str | None:
        """Which part of the toolchain the submission replaces: "evaluator", "compiler", or None."""
        return next((name for name in ("evaluator", "compiler") if self.options.get(name) == SUBMISSION), None)

    def is_students(self, span: Span) -> bool:
        """Whether a place is in the submission, and not in the teacher's files or in schemec's."""
        options = self.options
        teachers = (*options.get("ops", ()), options.get("evaluator"), options.get("compiler"))
        name = span.source.name
        is_provided = basename(name) in map(basename, self.provide)  # it is loaded as if it were beside the submission
        return not (span.source.built_in or name == CASE_SOURCE or is_provided or abspath(name) in teachers)

    def forms(self, text: str, dialect: Dialect = MIT) -> list[tuple[Value, Span]]:
        """Some of the case's Scheme, read afresh so that no run sees what another did to its constants."""
        source = source_from_text(CASE_SOURCE, text)
        source.dialect = dialect
        return read_all(source, fold_case=self.options.get("fold_case", False))

    def datum(self, text: str) -> Value:
        return plain(self.forms(text)[0][0])


@dataclass(frozen=True)
class Assignment:
    path: str  # of the cases file
    cases: Sequence[Case]
