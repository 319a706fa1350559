"""What the checker reports."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from runtime.data.errors import Error, diagnostic
from runtime.data.source import Source, Span
from runtime.data.values import Value
from runtime.text.reader import read_all

ERROR, WARNING = "error", "warning"
"""An error stops any run that reaches it. A warning is about code that runs, but probably not as it was meant to."""


class Finding(NamedTuple):
    """One mistake. `code` names its kind, as listed in docs/analysis.md."""

    code: str
    severity: str
    message: str
    span: Span | None
    hints: Sequence[str] = ()

    @classmethod
    def of(cls, error: Error, code: str, severity: str = ERROR) -> Finding:
        return cls(code, severity, error.message, error.span, error.hints)

    def json(self) -> dict[str, Any]:
        span = self.span
        file, line, column = (span.source.name, span.line, span.column) if span else (None, None, None)
        kind = {"code": self.code, "severity": self.severity}
        return {**kind, "message": self.message, "file": file, "line": line, "column": column}

    def __str__(self) -> str:
        return diagnostic(self.severity, f"{self.message} [{self.code}]", self.span, self.hints)


def read_checked(source: Source, fold_case: bool, findings: list[Finding]) -> list[tuple[Value, Span]] | None:
    """The forms of a text, or None if it cannot be read. The reader's errors are added to `findings`."""
    for message, span in source.document.passed_over if source.document else ():
        findings.append(Finding("passed-over", WARNING, message, span))
    try:
        return read_all(source, fold_case=fold_case)
    except Error as error:
        findings += [Finding.of(each, "syntax-error") for each in (error, *error.others)]
        return None


def in_order(findings: Iterable[Finding], sources: Sequence[Source]) -> list[Finding]:
    """The findings sorted by file and place, without the duplicates that arise when a macro repeats some code."""
    files = {source.name: number for number, source in enumerate(sources)}
    placed = {}
    for finding in findings:
        if finding.span and finding.span.source.built_in and finding.span.source not in sources:
            continue  # the user cannot mend a file of ours that the program loads
        span = finding.span
        file, start = (span.source.name, (span.line, span.column)) if span else ("", (0, 0))
        placed[files.setdefault(file, len(files)), start, finding.code, finding.message] = finding
    return [placed[place] for place in sorted(placed)]
