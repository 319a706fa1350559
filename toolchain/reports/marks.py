"""The text of `schemec grade`: the reasons for each submission's lost points, and then a table of the class."""

from collections.abc import Callable, Iterator, Sequence
from textwrap import fill

from rich.cells import cell_len

from runtime.text.phrases import counted, printable
from toolchain.measuring.grading.marks import SubmissionMarks

Style = Callable[[str, str], str]
"""A function that gives some text a colour, if the terminal can show one."""

_SIGNS = {"passed": (".", "green"), "failed": ("F", "red"), "error": ("E", "red"), "limit": ("L", "yellow")}


def feedback(marks: SubmissionMarks) -> list[str]:
    """What a student is told: the notes, and the reason for each case that did not pass, unless a note is that."""
    failures = [(each.name, each.reason) for each in marks.cases if each.reason and each.reason not in marks.notes]
    lines = [f"note: {note}" for note in marks.notes]
    lines += [reason if reason.startswith(name) else f"{name}: {reason}" for name, reason in failures]
    return list(map(printable, lines))


def marks_text(submissions: Sequence[SubmissionMarks], style: Style, width: int | None = None) -> Iterator[str]:
    """The lines of the report. With a `width`, long reasons are wrapped."""
    for marks in submissions:
        if lines := feedback(marks):
            yield style(printable(marks.file), "cyan")
            for line in lines:
                yield fill(line, width, initial_indent="  ", subsequent_indent="      ") if width else f"  {line}"
            yield ""
    rows = [("submission", "points", "cases")]
    for marks in submissions:
        signs = "".join(style(*_SIGNS[each.status]) for each in marks.cases)
        rows.append((printable(marks.file), f"{marks.points} / {marks.possible}", signs))
    names, points = (max(cell_len(row[column]) for row in rows) for column in (0, 1))
    for name, score, signs in rows:
        yield f"{name}{' ' * (names - cell_len(name))}   {score:>{points}}   {signs}"
    passed = sum(marks.passed for marks in submissions)
    key = " (F failed, E error, L limit)" if passed < len(submissions) else ""
    yield f"\n{passed:,} of {counted(len(submissions), 'submission')} passed every case{key}"
