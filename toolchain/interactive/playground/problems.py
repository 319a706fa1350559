"""Errors and the checker's findings, as the editor marks them."""

from collections.abc import Iterator
from typing import Any

from runtime.data.errors import Error
from runtime.data.source import Source, Span
from toolchain.analysis.checker.findings import ERROR, Finding

_MOST_CALLERS = 8


def of_finding(finding: Finding, edited: Source | None) -> dict[str, Any]:
    """`edited` is the text in the editor. A problem elsewhere has a `place` to show, but no `range` to mark."""
    span = finding.span
    return {
        "severity": finding.severity,
        "message": finding.message,
        "hints": list(finding.hints),
        "place": span and (f"{span.line}:{span.column}" if span.source is edited else repr(span)),
        "range": range_in(edited, span),
        "callers": [],
    }


def of_error(error: Error, edited: Source | None) -> Iterator[dict[str, Any]]:
    """A problem for an error, and one for each that was found together with it."""
    for each in (error, *error.others):
        callers = [str(caller) for caller in each.callers[:_MOST_CALLERS]]
        yield of_finding(Finding.of(each, each.kind, ERROR), edited) | {"callers": callers}


def range_in(edited: Source | None, span: Span | None) -> tuple[int, int] | None:
    """Where a span starts and ends in the editor, which counts in UTF-16 units as JavaScript does."""
    if span is None or span.source is not edited:
        return None
    text, start, end = edited.text, span.start, span.end
    if document := edited.document:
        text, start, end = document.file.text, document.origin(start), document.origin(max(start, end - 1)) + 1
    return _units(text[:start]), _units(text[:end])


def _units(text: str) -> int:
    return len(text.encode("utf-16-le", "surrogatepass")) // 2
