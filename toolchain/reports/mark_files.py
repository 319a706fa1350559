"""A class's marks as CSV and as JUnit XML. Whatever a student has printed, or has called a file, stays text."""

import csv
import re
from collections.abc import Sequence
from io import StringIO
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from runtime.text.phrases import cut, printable
from toolchain.measuring.grading.marks import CaseMark, SubmissionMarks
from toolchain.reports.marks import feedback

_LONGEST_CELL = 30_000  # Excel's limit is 32,767
_LONGEST_OUTPUT = 10_000
# Where the decimal point is a comma, a spreadsheet starts a new cell after each semicolon, even between quotes.
_START_OF_A_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-+=@\uff0b\uff0d\uff1d\uff20])")


def as_csv(submissions: Sequence[SubmissionMarks]) -> str:
    """A row for each submission, and a column for each case. The byte-order mark tells Excel that it is UTF-8."""
    text = StringIO()
    rows = csv.writer(text)
    names = [_cell(each.name) for marks in submissions[:1] for each in marks.cases]
    rows.writerow(["file", "points", "possible", *names, "feedback"])
    for marks in submissions:
        points = [marks.points, marks.possible, *(each.points for each in marks.cases)]
        rows.writerow([_cell(marks.file), *points, _cell(" | ".join(feedback(marks)))])
    return "\ufeff" + text.getvalue()


def _cell(text: str) -> str:
    return cut(_START_OF_A_FORMULA.sub(r"\1'", printable(text)), _LONGEST_CELL)


def as_junit(submissions: Sequence[SubmissionMarks]) -> str:
    """A test suite for each submission. A limit counts as an error."""
    root = Element("testsuites", _totals([each for marks in submissions for each in marks.cases]))
    for marks in submissions:
        file = printable(marks.file)
        suite = SubElement(root, "testsuite", {"name": file, **_totals(marks.cases)})
        properties = SubElement(suite, "properties")
        for name, points in {"points": marks.points, "possible": marks.possible}.items():
            SubElement(properties, "property", name=name, value=str(points))
        for each in marks.cases:
            test = SubElement(suite, "testcase", name=printable(each.name), classname=file)
            if each.reason:
                reason, tag = printable(each.reason), "failure" if each.status == "failed" else "error"
                SubElement(test, tag, message=reason, type=each.status).text = reason
            _add_lines(test, "system-out", cut(each.result["output"], _LONGEST_OUTPUT).splitlines())
        _add_lines(suite, "system-err", marks.notes)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'


def _totals(cases: Sequence[CaseMark]) -> dict[str, str]:
    failures = sum(each.status == "failed" for each in cases)
    errors = sum(each.status in ("error", "limit") for each in cases)
    return {"tests": str(len(cases)), "failures": str(failures), "errors": str(errors)}


def _add_lines(parent: Element, tag: str, lines: Sequence[str]) -> None:
    if lines:
        SubElement(parent, tag).text = "\n".join(map(printable, lines))
