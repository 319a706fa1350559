"""Line plots as SVG, to stand alone or inside a page. They have no ids, so that a page can hold any number."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from math import ceil, floor, log10
from string import Template
from typing import NamedTuple

from runtime.text.phrases import cut
from toolchain.reports.pictures.markup import escaped, resource

Point = tuple[float, float]

_COLOURS = 6  # the classes series-0 and so on in plots.css
_MOST_DOTS = 40
_COLUMNS = 1000
_TOP, _RIGHT, _BOTTOM = 42, 26, 48  # the margins round the axes; the left one fits the ticks
_HEADING, _LEGEND_ROW, _CHARACTER = 36, 20, 7


class Series(NamedTuple):
    """One line of a plot, with its points in order of x. The `note` follows the name in the legend."""

    name: str
    points: Sequence[Point]
    note: str = ""


@dataclass(frozen=True)
class Plot:
    """Some series on shared axes.

    The title names the y axis. A logarithmic plot omits points whose y is not positive.
    """

    title: str
    x_label: str
    series: Sequence[Series]
    logarithmic: bool = False
    least_top: float = 0  # y goes at least this high, so that small values look small


def plots_svg(plots: Sequence[Plot], *, heading: str = "", width: int = 420, height: int = 320) -> str:
    """One `svg` element with the plots side by side, each of this size, and their legends beneath."""
    top = _HEADING if heading else 0
    across = width * len(plots)
    down = top + height + _LEGEND_ROW * max(len(_in_legend(plot)) for plot in plots) + 8
    description = escaped(heading or ", ".join(plot.title for plot in plots))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" class="plots" role="img" aria-label="{description}" '
        f'width="{across}" height="{down}" viewBox="0 0 {across} {down}">',
        f"<style>{resource('plots.css')}</style>",
        f'<rect class="paper" width="{across}" height="{down}"/>',
        _text(16, 26, cut(heading, across // 10), "heading"),
    ]
    for number, plot in enumerate(plots):
        parts += [f'<g transform="translate({number * width} {top})">', *_panel(plot, width, height), "</g>"]
    return "\n".join([*parts, "</svg>\n"])


def outline(counts: Sequence[int]) -> Iterator[Point]:
    """A long series reduced to the points that a plot can show: the lowest and the highest count in each interval."""
    stride = len(counts) // _COLUMNS + 1
    for start in range(0, len(counts), stride):
        stretch = counts[start : start + stride]
        for offset in sorted({stretch.index(min(stretch)), stretch.index(max(stretch))}):
            yield start + offset, stretch[offset]


def plots_page(title: str, svg: str, text: str) -> str:
    """An HTML page of a picture, with plain text beneath it."""
    return Template(resource("plots.html")).substitute(title=escaped(title), picture=svg, text=escape(text))


@dataclass(frozen=True)
class _Axis:
    """The values from `low` to `high`, laid along the pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float
    logarithmic: bool = False

    def place(self, value: float) -> float:
        low, high, value = (log10(each) if self.logarithmic else each for each in (self.low, self.high, value))
        return self.start + (self.end - self.start) * ((value - low) / (high - low) if high > low else 0.5)


def _panel(plot: Plot, width: int, height: int) -> Iterator[str]:
    lines = [[(x, y) for x, y in series.points if y > 0 or not plot.logarithmic] for series in plot.series]
    xs, ys = zip(*([point for line in lines for point in line] or [(0, 1)]), strict=True)
    whole = all(y == int(y) for y in ys)
    top = max(plot.least_top, *ys) or 1
    y_ticks = _powers_of_ten(min(ys), max(ys)) if plot.logarithmic else _ticks(min(0, *ys), top, 6, whole)
    left = 24 + _CHARACTER * max(len(_number(tick)) for tick in y_ticks)
    across = _Axis(min(xs), max(xs), left, width - _RIGHT)
    up = _Axis(y_ticks[0], y_ticks[-1], height - _BOTTOM, _TOP, plot.logarithmic)

    yield _text(16, 24, plot.title + (" (log scale)" if plot.logarithmic else ""), "title")
    for tick in y_ticks:
        yield _rule(across.start, up.place(tick), across.end, up.place(tick), "grid")
        yield _text(left - 8, up.place(tick) + 4, _number(tick), "quiet", "end")
    yield _rule(across.start, up.start, across.end, up.start, "axis")
    room = int(across.end - left) // (_CHARACTER * len(_number(ceil(across.high))) + 20)
    for tick in _ticks(across.low, across.high, max(2, min(room, 10)), all(x == int(x) for x in xs)):
        if across.low <= tick <= across.high:
            yield _rule(across.place(tick), up.start, across.place(tick), up.start + 5, "axis")
            yield _text(across.place(tick), up.start + 19, _number(tick), "quiet", "middle")
    yield _text((across.start + across.end) / 2, up.start + 37, plot.x_label, "quiet", "middle")
    for number, (series, points) in enumerate(zip(plot.series, lines, strict=True)):
        yield f'<g class="series-{number % _COLOURS}">'
        yield from _line(series.name, points, across, up)
        if _in_legend(plot):
            yield from _legend_row(plot, series, height + _LEGEND_ROW * number + 8, width)
        yield "</g>"


def _line(name: str, points: Sequence[Point], across: _Axis, up: _Axis) -> Iterator[str]:
    pixels = [(across.place(x), up.place(y)) for x, y in points]
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in _thinned(pixels))
    yield f'<polyline class="{_line_style(points)}" points="{path}"/>'
    if len(points) <= _MOST_DOTS:
        for (x, y), (column, row) in zip(points, pixels, strict=True):
            tip = escaped(f"{name} at {_number(x)}: {_number(y)}")
            yield f'<circle class="dot" cx="{column:.1f}" cy="{row:.1f}" r="2.6"><title>{tip}</title></circle>'


def _line_style(points: Sequence[Point]) -> str:
    """The classes of a line. Dashes tell lines apart without colour, but a long series is solid, to show its detail."""
    return "line" if len(points) <= _MOST_DOTS else "line dense"


def _thinned(pixels: Sequence[Point]) -> Iterator[Point]:
    """The points that can be seen: in each column of pixels, the first, the last, the highest and the lowest."""
    for _, group in groupby(pixels, key=lambda pixel: int(pixel[0])):
        column = list(group)
        heights = [y for _, y in column]
        kept = {0, heights.index(min(heights)), heights.index(max(heights)), len(column) - 1}
        yield from (column[index] for index in sorted(kept))


def _in_legend(plot: Plot) -> Sequence[Series]:
    return plot.series if any(series.name for series in plot.series) else ()


def _legend_row(plot: Plot, series: Series, y: float, width: int) -> Iterator[str]:
    notes_at = 66 + _CHARACTER * max(len(each.name) for each in plot.series)
    yield _rule(16, y - 4, 46, y - 4, _line_style(series.points))
    yield _text(54, y, cut(series.name, (width - 54) // _CHARACTER))
    if series.note:
        yield _text(notes_at, y, cut(series.note, (width - notes_at) // (_CHARACTER - 1)), "quiet")


def _ticks(low: float, high: float, most: int, whole: bool) -> list[float]:
    """Round numbers that span the range in about `most` steps or fewer. If `whole`, they are integers."""
    rough = max((high - low) / most, 1 if whole else 0) or 1
    unit = 10 ** floor(log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
    return [step * index for index in range(floor(low / step), ceil(high / step) + 1)]


def _powers_of_ten(low: float, high: float) -> list[float]:
    first = floor(log10(low))
    decades = max(1, ceil(log10(high)) - first)
    step = ceil(decades / 8)
    return [10**exponent for exponent in range(first, first + decades + step, step)]


def _number(value: float) -> str:
    return f"{int(value):,}" if value == int(value) else f"{value:,.10g}"


def _rule(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return f'<line class="{style}" x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}"/>'


def _text(x: float, y: float, text: str, style: str = "label", anchor: str = "start") -> str:
    return f'<text class="{style}" x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escaped(text)}</text>'
