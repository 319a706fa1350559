"""Boxes of text joined by arrows: the form that control-flow graphs and call graphs take, as SVG and as DOT."""

from collections.abc import Iterator, Sequence
from math import sqrt
from typing import NamedTuple

from runtime.text.phrases import cut, printable
from toolchain.reports.pictures.layout import MARGIN, Link, Node, by_graphviz, in_column
from toolchain.reports.pictures.markup import Picture, escaped, text, width_of

_MOST_BOXES_IN_LAYERS, _MOST_ARROWS_IN_LAYERS = 150, 400
_HEADER, _LINE, _PADDING, _TITLE = 22, 16, 8, 34
_LONGEST_LINE = 84
_LONGEST_DOT_STRING = 4000  # Graphviz reads only so much of a string between line breaks

_LAYOUT_WEIGHTS = {"fall-through": "weight=4", "after-call": "weight=12", "return": "weight=0"}
_DOT_ARROWS = {
    "branch": 'color="#b45309"',
    "jump": 'color="#0969da"',
    "call": 'color="#8250df" penwidth=1.6',
    "tail-call": 'color="#bf3989" penwidth=1.6',
    "return": 'color="#12805c" style=dashed',
    "after-call": 'color="#8250df" style=dotted',
}


class Box(NamedTuple):
    id: int
    title: str
    lines: Sequence[str] = ()
    remarks: Sequence[str] = ()  # beneath the lines
    badge: str = ""  # at the right of the title bar
    style: str = ""  # classes of graphs.css


class Arrow(NamedTuple):
    source: int
    target: int
    kind: str


class Chart(NamedTuple):
    title: str
    boxes: Sequence[Box]
    arrows: Sequence[Arrow]
    sideways: bool = False


def chart_picture(chart: Chart) -> Picture:
    """Draw a chart. Graphviz lays it out, unless it is so large that the boxes are simply put in a column."""
    position = {box.id: number for number, box in enumerate(chart.boxes)}
    boxes = [_shortened(box) for box in chart.boxes]
    nodes = tuple(map(_size, boxes))
    links = tuple(Link(position[a], position[b], _LAYOUT_WEIGHTS.get(kind, "")) for a, b, kind in chart.arrows)
    if len(nodes) <= _MOST_BOXES_IN_LAYERS and len(links) <= _MOST_ARROWS_IN_LAYERS:
        spacing = "rankdir=LR nodesep=0.16 ranksep=0.6" if chart.sideways else "nodesep=0.3 ranksep=0.36"
        if all(link.source < link.target for link in links) and not chart.sideways:
            spacing += " ordering=out"  # every branch goes to the right
        geometry = by_graphviz(nodes, links, spacing)
    else:
        geometry = in_column(nodes, links)
    parts = [
        f'<g class="edge {escaped(arrow.kind)}"><path d="{route.line}"/><path class="head" d="{route.head}"/></g>'
        for arrow, route in zip(chart.arrows, geometry.routes, strict=True)
    ]
    for box, node, (x, y) in zip(boxes, nodes, geometry.corners, strict=True):
        parts.append(f'<g class="box {box.style}" data-box="{box.id}" transform="translate({x:.0f} {y:.0f})">')
        parts += _contents(box, node)
        parts.append("</g>")
    return Picture(chart.title, geometry.width, geometry.height, "".join(parts))


def sheet(title: str, charts: Sequence[Chart]) -> Picture:
    """One picture of several charts in rows, each under its title, followed by a key to their arrows."""
    pictures = [chart_picture(chart) for chart in charts]
    widest = max(1600, 1.3 * sqrt(sum(each.width * each.height for each in pictures)))
    parts = []
    x = y = width = bottom = 0.0
    for picture in pictures:
        if x and x + picture.width > widest:
            x, y = 0, bottom
        heading = cut(picture.description, _LONGEST_LINE)
        parts.append(text(x + MARGIN, y + _TITLE - 6, heading, "heading"))
        parts.append(f'<g transform="translate({x:.0f} {y + _TITLE:.0f})">{picture.body}</g>')
        x += max(picture.width, 1.3 * width_of([heading]) + 2 * MARGIN)
        width, bottom = max(width, x), max(bottom, y + _TITLE + picture.height)
    x = MARGIN
    for kind in sorted({arrow.kind for chart in charts for arrow in chart.arrows}):
        parts.append(f'<g class="edge {escaped(kind)}"><path d="M{x:.0f} {bottom + 8:.0f}h26"/></g>')
        parts.append(text(x + 32, bottom + 12, kind, "remark"))
        x += 48 + width_of([kind])
    return Picture(title, max(width, x), bottom + 28, "\n".join(parts))


def _shortened(box: Box) -> Box:
    lines, remarks = ([cut(line, _LONGEST_LINE) for line in each] for each in (box.lines, box.remarks))
    return box._replace(title=cut(box.title, _LONGEST_LINE), lines=lines, remarks=remarks)


def _size(box: Box) -> Node:
    rows = len(box.lines) + len(box.remarks)
    width = width_of([f"{box.title}  {box.badge}" if box.badge else box.title, *box.lines, *box.remarks])
    return Node(round(width) + 2 * _PADDING, _HEADER + (rows * _LINE + _PADDING if rows else 0))


def _contents(box: Box, node: Node) -> Iterator[str]:
    yield f'<rect class="body" width="{node.width}" height="{node.height}" rx="5"/>'
    yield f'<rect class="header" x="1" y="1" width="{node.width - 2}" height="{_HEADER - 2}" rx="4"/>'
    yield text(_PADDING, 15, box.title, "title")
    if box.badge:
        yield text(node.width - _PADDING, 15, box.badge, "badge")
    for row, line in enumerate([*box.lines, *box.remarks], 1):
        style = (
            "remark" if row > len(box.lines) else "line stack" if line.startswith(("(save ", "(restore ")) else "line"
        )
        yield text(_PADDING, _HEADER + row * _LINE - 1, line, style)


def charts_dot(title: str, charts: Sequence[Chart], between: Sequence[Arrow] = ()) -> str:
    """The charts in Graphviz's DOT language, each as a cluster. The arrows `between` may join any of their boxes."""
    lines = [
        "digraph control_flow {",
        f"  graph [fontname=Helvetica labelloc=t tooltip={dot_string(title)}]",
        "  node [shape=box style=rounded fontname=Courier fontsize=11]",
        "  edge [fontname=Helvetica fontsize=9]",
    ]
    for number, chart in enumerate(charts):
        lines += [f"  subgraph cluster_{number} {{", f"    graph [label={dot_string(chart.title)} color=gray70]"]
        for box in chart.boxes:
            label = dot_string(box.title, *box.lines, *(f"; {each}" for each in box.remarks), ending=r"\l")
            lines.append(f"    B{box.id} [label={label}]")
        lines.append("  }")
    for source, target, kind in [*(arrow for chart in charts for arrow in chart.arrows), *between]:
        lines.append(f"  B{source} -> B{target} [label={dot_string(kind)} {_DOT_ARROWS.get(kind, 'color=gray40')}]")
    return "\n".join([*lines, "}\n"])


def dot_string(*lines: str, ending: str = "") -> str:
    """A quoted DOT string that Graphviz shows literally.

    Unescaped, it would interpret backslashes and HTML entities.
    """
    pieces = []
    for line in map(printable, lines):
        parts = [
            line[start : start + _LONGEST_DOT_STRING // 5] for start in range(0, len(line), _LONGEST_DOT_STRING // 5)
        ]
        safe = (part.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for part in parts)
        pieces.append("\\\n".join(safe) + ending)
    return '"' + ("\\\n" if sum(map(len, pieces)) > _LONGEST_DOT_STRING else "").join(pieces) + '"'
