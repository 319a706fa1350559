"""What the Python API gives back from a run."""

from collections.abc import Container, Mapping
from html import escape
from io import StringIO
from typing import Any, NotRequired, TypedDict

from runtime.data.errors import Error
from runtime.text.interchange import to_python
from toolchain.linker.results import Run
from toolchain.measuring.comparison import CHANGED, OPTIMISED, Compared, FormRuns
from toolchain.native.printed import as_datum


class Result:
    """The result of one run. If it ended with an `error`, the output and the counts are those up to that point."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.text: str | None = run.text
        """The value as Scheme's `write` prints it."""
        self.output: str = run.output
        self.pushes: int = run.counts.pushes
        self.max_depth: int = run.counts.max_depth
        self.instructions: int = run.counts.instructions
        self.error: Error | None = run.error
        self.gc: Mapping[str, int] | None = run.gc

    @property
    def value(self) -> Any:
        """The value, as a sexpdata value."""
        return None if self._run.value is None else to_python(as_datum(self._run.value))

    def __repr__(self) -> str:
        ending = f"error {self.error.message!r}" if self.error else self.text
        return f"<Result {ending}: pushes {self.pushes}, max depth {self.max_depth}, instructions {self.instructions}>"

    def _repr_html_(self) -> str:
        ending = str(self.error) if self.error else f"=> {self.text}"
        return _preformatted("\n".join(filter(None, [self.output.removesuffix("\n"), ending, self._run.statistics()])))


class Form(TypedDict):
    """A top-level form, and its result in each mode. The result is None if that mode stopped before the form."""

    source: str
    line: int
    interpreted: Result | None
    mixed: Result | None
    compiled: Result | None
    optimised: NotRequired[Result | None]
    changed: NotRequired[Result | None]


def _form(form: FormRuns, started: Container[str]) -> Form:
    def result(mode: str) -> Result | None:
        return Result(form.runs[mode]) if mode in form.runs else None

    each = Form(
        source=form.span.text,
        line=form.span.line,
        interpreted=result("interpreted"),
        mixed=result("mixed"),
        compiled=result("compiled"),
    )
    if OPTIMISED in started:
        each["optimised"] = result(OPTIMISED)
    if CHANGED in started:
        each["changed"] = result(CHANGED)
    return each


class Comparison:
    """A program run in each mode. The attributes named after the modes are results for the whole program."""

    def __init__(self, compared: Compared) -> None:
        self._compared = compared
        self.agree: bool = compared.agree
        self.interpreted = Result(compared.totals["interpreted"])
        self.mixed = Result(compared.totals["mixed"])
        self.compiled = Result(compared.totals["compiled"])
        self.optimised = Result(compared.totals["optimised"]) if "optimised" in compared.totals else None
        self.changed = Result(compared.totals[CHANGED]) if CHANGED in compared.totals else None
        """The run that the option `compiler` adds."""
        self.error: Error | None = next(iter(compared.errors), None)
        """The first error that ended one of the runs, if any."""
        self.forms: list[Form] = [_form(form, compared.totals) for form in compared.forms]
        """For each top-level form: its "source", its "line", and a `Result` under each mode's name."""

    def __repr__(self) -> str:
        from toolchain.reports.statistics import statistics
        from toolchain.reports.terminal import print_paragraphs

        text = StringIO()
        print_paragraphs([*statistics(self._compared), *map(str, self._compared.errors)], text)
        return text.getvalue().removesuffix("\n")

    def _repr_html_(self) -> str:
        return _preformatted(repr(self))


def _preformatted(text: str) -> str:
    return f"<pre>{escape(text)}</pre>"
