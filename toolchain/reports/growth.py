"""Growth as tables of counts, formulas and ratios, and as plots."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from io import StringIO
from itertools import combinations
from math import inf

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from runtime.text.phrases import counted
from toolchain.measuring.growth.fitting import ENOUGH_POINTS
from toolchain.measuring.growth.formulas import limit_of_ratio
from toolchain.measuring.growth.measuring import COUNTS, MACHINE, Growth
from toolchain.measuring.growth.subjects import Subject
from toolchain.reports.pictures.plots import Plot, Series, plots_page, plots_svg
from toolchain.reports.terminal import print_paragraphs, table

_TITLES = {"pushes": "pushes", "max_depth": "max depth", "instructions": "instructions"}
_SHORT_TITLES = ("pushes", "depth", "instrs")
_MOST_ROWS = 30
_WIDTH_OF_A_PAGE = 120
_NONE_FOUND = "none found"
_STEEP = 1.25  # a ratio of successive counts that suggests exponential growth; Fibonacci's is 1.618


@dataclass(frozen=True)
class GrowthReport:
    """The report on some measurements, of which there must be at least one. `subject` says what was measured."""

    growth: Growth
    subject: str

    @property
    def heading(self) -> str:
        return f"{self.subject} for n = {min(self.growth.measured)}..{max(self.growth.measured)}"

    def paragraphs(self, width: int) -> Iterator[RenderableType]:
        """The report for a terminal. The formulas and ratios come last, so that they stay on the screen."""
        interrupted = isinstance(self.growth.stop, KeyboardInterrupt)
        ending = "" if not self.growth.stop else " (interrupted)" if interrupted else " (stopped there)"
        yield Text.assemble((self.heading, "bold"), (ending, "yellow"))
        yield from self._counts(width)
        yield from self._conclusions()

    def _conclusions(self) -> Iterator[RenderableType]:
        yield self._formulas()
        if any(None in formulas.values() for formulas in self.growth.formulas.values()):
            yield Text(self._why_none())
        if len(self.growth.names) > 1:
            yield self._ratios()

    def svg(self) -> str:
        return plots_svg([self._plot(count) for count in COUNTS], heading=self.heading)

    def html(self) -> str:
        text = StringIO()
        print_paragraphs([*self._conclusions(), *self._counts(_WIDTH_OF_A_PAGE)], text)
        return plots_page(self.heading, self.svg(), text.getvalue())

    def _name(self, name: str) -> str:
        return self.growth.subjects[name].title

    def _counts(self, width: int) -> Iterator[Text]:
        """The tables of counts, each with as many modes side by side as fit the width."""
        numbers: list[int | None] = list(self.growth.measured)
        if len(numbers) > _MOST_ROWS:
            numbers[_MOST_ROWS // 2 : 1 - _MOST_ROWS // 2] = [None]
        margin = _aligned(["", "n", *("..." if n is None else str(n) for n in numbers)])
        tables = [margin]
        for name in self.growth.names:
            block = self._block(name, numbers)
            if tables[-1] is not margin and len(tables[-1][0]) + 3 + len(block[0]) > width:
                tables.append(margin)
            tables[-1] = [f"{left}   {right}" for left, right in zip(tables[-1], block, strict=True)]
        for names, titles, *rows in tables:
            yield Text("\n", no_wrap=True).join([Text(names, "bold"), Text(titles, "dim"), *map(Text, rows)])

    def _block(self, name: str, numbers: Sequence[int | None]) -> list[str]:
        """The lines of one mode's three columns. None among the `numbers` stands for the rows left out."""
        columns = [
            _aligned([title, *("" if n is None else f"{self.growth.measured[n][name][index]:,}" for n in numbers)])
            for index, title in enumerate(_SHORT_TITLES)
        ]
        rows = ["  ".join(cells) for cells in zip(*columns, strict=True)]
        return [f" {self._name(name)} ".center(len(rows[0]), "-"), *rows]

    def _formulas(self) -> Table:
        rows = table("formulas", *_TITLES.values(), left=range(4))
        for name in self.growth.names:
            cells = [self._formula(name, count) for count in COUNTS]
            rows.add_row(f"  {self._name(name)}", *cells)
        rows.columns[0].no_wrap = True
        return rows

    def _formula(self, name: str, count: str) -> Text:
        formula = self.growth.formulas[name][count]
        if formula is None:
            return Text(_NONE_FOUND, "yellow")
        from_the_start = formula.holds_from == min(self.growth.measured)
        return Text.assemble((str(formula), "green"), "" if from_the_start else f" (n >= {formula.holds_from})")

    def _why_none(self) -> str:
        points = len(self.growth.measured)
        if points < ENOUGH_POINTS:
            return (
                f"A formula must predict points that were not used to find it, and {counted(points, 'point')} "
                "may be too few for that. A wider range might help."
            )
        return "Only an exact fit counts: a polynomial, alone or with Fib(n), (-1)^n or a power such as 2^n."

    def _ratios(self) -> Table:
        rows = table(f"ratios at n = {max(self.growth.measured)} -> limit", *_TITLES.values(), left=range(4))
        for above, below in _ratio_pairs(self.growth.subjects):
            cells = [self._ratio(above, below, count) for count in COUNTS]
            rows.add_row(f"  {self._name(above)} / {self._name(below)}", *cells)
        rows.columns[0].no_wrap = True
        return rows

    def _ratio(self, above: str, below: str, count: str) -> str:
        top, bottom = (self.growth.values(name, count)[-1] for name in (above, below))
        measured = _decimal(top / bottom) if bottom else "-"
        over, under = (self.growth.formulas[name][count] for name in (above, below))
        limit = limit_of_ratio(over, under) if over and under else None
        if limit is None:
            return measured
        return f"{measured} -> {limit if isinstance(limit, Fraction) else _decimal(limit)}"

    def _plot(self, count: str) -> Plot:
        series = [
            Series(
                self._name(name),
                list(zip(self.growth.measured, self.growth.values(name, count), strict=True)),
                self._formula(name, count).plain.replace(_NONE_FOUND, "no formula found"),
            )
            for name in self.growth.names
        ]
        return Plot(_TITLES[count], "n", series, any(self._is_exponential(name, count) for name in self.growth.names))

    def _is_exponential(self, name: str, count: str) -> bool:
        """Whether a count needs a log scale. Without a formula, this is guessed from the last points."""
        if formula := self.growth.formulas[name][count]:
            return formula.is_exponential
        values = self.growth.values(name, count)
        return len(values) > 4 and values[-1] > 100 * values[0] and values[-1] > _STEEP**3 * values[-4]


def _ratio_pairs(subjects: Mapping[str, Subject]) -> list[tuple[str, str]]:
    """The ratios to show, as (numerator, denominator).

    Every subject is compared with the first, as in exercise 5.45. Compiled, optimised and hand-written code are also
    compared with the compiled code that they should improve on.
    """
    names = list(subjects)

    def is_shown(above: str, below: str) -> bool:
        return below in (names[0], subjects[above].mode) or above == MACHINE or (above, below) == ("compiled", "mixed")

    return [(above, below) for below, above in combinations(names, 2) if is_shown(above, below)]


def _aligned(cells: Sequence[str]) -> list[str]:
    width = max(map(len, cells))
    return [cell.rjust(width) for cell in cells]


def _decimal(ratio: float) -> str:
    if ratio == inf:
        return "infinity"
    return f"{ratio:.2g}" if 0 < ratio < 0.01 else f"{ratio:,.3f}"
