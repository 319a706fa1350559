"""`schemec grade`."""

import glob
import json
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from threading import current_thread, main_thread
from typing import Any

import click

from runtime.data.errors import FileError, note
from runtime.text.phrases import counted
from runtime.text.writing import replace_file
from schemec.cli.exit_status import Command, print_json
from schemec.cli.limits import limit_options
from schemec.cli.options import FILE, options, was_given
from toolchain.linker.results import SCHEMA
from toolchain.linker.streams import uses_colour
from toolchain.measuring.grading.cases import Assignment
from toolchain.measuring.grading.cases_file import read_cases
from toolchain.measuring.grading.marks import SubmissionMarks
from toolchain.measuring.grading.supervisor import mark_class
from toolchain.reports.marks import marks_text

_FORMATS = (".csv", ".xml", ".json")


@click.command("grade", cls=Command, short_help="Mark a class's submissions against a file of cases.")
@click.argument("cases", type=FILE, metavar="CASES.toml")
@click.argument("submissions", nargs=-1, required=True, type=FILE, metavar="SUBMISSION...")
@options("output", help="Also write the marks to OUT.csv, OUT.xml (JUnit) or OUT.json.")
@click.option("--jobs", type=click.IntRange(min=1), metavar="N", help="Mark N at once (by default one for each core).")
@limit_options
@options("max_steps max_stack as_json")
def command(
    cases: str, submissions: tuple[str, ...], output: str | None, jobs: int | None, as_json: bool, **given: Any
) -> None:
    """Run every case on each submission, which is a file or a folder, and print the marks with their reasons.

    Submissions always run in the sandbox. Each case may take 5 seconds, 512 MB and 100,000 characters of output, unless
    the cases file or an option says otherwise. The status is 0 only if every case passed.

    \b
    Examples:
      schemec grade programs/grading/gcd.toml programs/machines/gcd.rm
      schemec grade programs/grading/gcd.toml programs/machines/gcd.rm -o gcd.csv
    """
    if os.path.splitext(cases)[1].lower() in (".scm", ".rkt", ".ss", ".rm") or os.path.isdir(cases):
        raise click.UsageError(f"the cases file comes first, but {cases} looks like a submission")
    if output is not None:
        _check_output(output, [cases, *submissions])
    try:
        assignment = read_cases(cases, {name: value for name, value in given.items() if was_given(name)})
    except ValueError as problem:
        raise click.UsageError("--" + str(problem).replace("_", "-")) from None
    marks = _marked(assignment, submissions, jobs, as_json)
    try:
        if output:
            replace_file(output, _file_text(marks, output))
    finally:  # a file that cannot be written must not lose the marks
        _print(marks, as_json)
    if len(submissions) == 1:
        _point_out_a_whole_class(submissions[0])
    sys.exit(0 if all(each.passed for each in marks) else 1)


def _check_output(output: str, inputs: Sequence[str]) -> None:
    if os.path.splitext(output)[1].lower() not in _FORMATS:
        raise click.UsageError(f"-o {output}: the name must end in .csv, .xml (for JUnit) or .json")
    if os.path.exists(output) and any(os.path.exists(each) and os.path.samefile(each, output) for each in inputs):
        raise click.UsageError(f"-o {output} would overwrite one of the inputs")
    if not os.path.isdir(folder := os.path.dirname(output) or os.curdir):
        raise FileError(f"cannot write {output}: there is no directory {folder}")


def _point_out_a_whole_class(path: str) -> None:
    """A teacher may name the folder that holds the class, whose programs would then be marked as one student's."""
    if len(glob.glob(os.path.join(glob.escape(path), "*"))) > 1:
        hint = f"if it holds a whole class, name each submission: {os.path.join(path, '*')}"
        sys.stdout.flush()
        note(sys.stderr, f"the folder {path} was marked as one submission", None, [hint])


def _marked(assignment: Assignment, paths: Sequence[str], jobs: int | None, as_json: bool) -> list[SubmissionMarks]:
    """The marks, with a progress line on a terminal. After Ctrl-C, those that are known are printed."""
    done: list[SubmissionMarks] = []

    def show(text: str) -> None:
        if uses_colour(sys.stderr):
            print(f"\r\x1b[K{text}", end="", file=sys.stderr, flush=True)

    def show_progress(*finished: SubmissionMarks) -> None:
        done.extend(finished)
        show(f"marked {len(done):,} of {counted(len(paths), 'submission')} (Ctrl-C stops)")

    try:
        try:
            show_progress()
            with _terminated_as_by_ctrl_c():
                return mark_class(assignment, paths, jobs, show_progress)
        finally:
            show("")
    except KeyboardInterrupt:
        order = {path: index for index, path in enumerate(paths)}
        if done or as_json:
            _print(sorted(done, key=lambda each: order[each.file]), as_json)
        print(f"interrupted: {len(done):,} of {len(paths):,} were marked, and no file is written", file=sys.stderr)
        raise


@contextmanager
def _terminated_as_by_ctrl_c() -> Iterator[None]:
    """CI cancels a job with SIGTERM, which would otherwise end this process before it had stopped its workers."""
    if current_thread() is not main_thread():
        yield
        return
    handler = signal.signal(signal.SIGTERM, lambda number, frame: signal.raise_signal(signal.SIGINT))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, handler)


def _document(marks: Sequence[SubmissionMarks]) -> dict[str, Any]:
    return {"schema": SCHEMA, "submissions": [each.json() for each in marks]}


def _file_text(marks: Sequence[SubmissionMarks], output: str) -> str:
    if output.lower().endswith(".json"):
        return json.dumps(_document(marks), indent=1) + "\n"
    from toolchain.reports.mark_files import as_csv, as_junit

    return as_csv(marks) if output.lower().endswith(".csv") else as_junit(marks)


def _terminal_width() -> int | None:
    try:
        return os.get_terminal_size(sys.stdout.fileno()).columns
    except (OSError, ValueError):
        return None


def _print(marks: Sequence[SubmissionMarks], as_json: bool) -> None:
    def style(text: str, colour: str) -> str:
        return click.style(text, fg=colour) if has_colour else text

    has_colour = uses_colour(sys.stdout)
    if as_json:
        print_json(_document(marks))
    else:
        print(*marks_text(marks, style, _terminal_width()), sep="\n")
