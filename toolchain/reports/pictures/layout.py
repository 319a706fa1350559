"""Where a graph's nodes and edges go. Graphviz is told only sizes and numbers, and never sees a program's text."""

import json
from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import accumulate
from math import dist, hypot
from threading import Lock
from typing import NamedTuple

Point = tuple[float, float]

MARGIN = 16
_POINTS_PER_INCH = 72
_MOST_NODES_FOR_FULL_SEARCH = 60  # beyond this, Graphviz's searches are cut short
_SAMPLES = 12  # along each piece of a curve
_GAP, _LANE, _MOST_LANES = 24, 9, 24
_GRAPHVIZ = Lock()  # Graphviz keeps its state in C globals, so only one thread may use it at a time


class Node(NamedTuple):
    width: int
    height: int
    shape: str = "box"


class Link(NamedTuple):
    """An edge between the nodes at two positions, with Graphviz's attributes for it."""

    source: int
    target: int
    attributes: str = ""
    upwards: bool = False  # it is placed as if it went the other way


class Route(NamedTuple):
    """An edge's drawing: SVG path data for its line and arrowhead, where a button would go, and where it ends."""

    line: str
    head: str
    button: Point
    end: Point


class Geometry(NamedTuple):
    width: float
    height: float
    corners: Sequence[Point]  # the top left of each node
    routes: Sequence[Route]  # of each link


def _draw_with_pygraphviz(dot: str, program: str) -> str:
    import pygraphviz

    drawn: bytes = pygraphviz.AGraph(string=dot).draw(format="json0", prog=program)
    return drawn.decode()


_draw: Callable[[str, str], str] = _draw_with_pygraphviz


def use_graphviz(draw: Callable[[str, str], str]) -> None:
    """Use another build of Graphviz, as a browser must. `draw` takes DOT and a program's name, and gives json0."""
    global _draw
    _draw = draw


@lru_cache(maxsize=256)
def by_graphviz(nodes: tuple[Node, ...], links: tuple[Link, ...], attributes: str, program: str = "dot") -> Geometry:
    """Lay a graph out with Graphviz. The time this takes grows much faster than the size of the graph."""
    search_limits = "nslimit=2 nslimit1=2 mclimit=0.3" if len(nodes) > _MOST_NODES_FOR_FULL_SEARCH else ""
    lines = [f'digraph {{ graph [{attributes} {search_limits}] node [fixedsize=true label=""] edge [arrowsize=0.7]']
    for number, (width, height, shape) in enumerate(nodes):
        lines.append(f"{number} [shape={shape} width={width / _POINTS_PER_INCH} height={height / _POINTS_PER_INCH}]")
    for number, link in enumerate(links):
        tail, head, way = (link.target, link.source, "back") if link.upwards else (link.source, link.target, "forward")
        lines.append(f"{tail} -> {head} [id={number} dir={way} {link.attributes}]")
    with _GRAPHVIZ:
        placed = json.loads(_draw("\n".join([*lines, "}"]), program))
    left, bottom, right, top = map(float, placed["bb"].split(","))

    def point(pair: str) -> Point:
        x, y = pair.split(",")[-2:]
        return float(x) - left + MARGIN, top - float(y) + MARGIN

    centres = [point(each["pos"]) for each in placed.get("objects", ())]
    corners = [(x - node.width / 2, y - node.height / 2) for (x, y), node in zip(centres, nodes, strict=True)]
    splines = {int(each["id"]): each.get("pos", "") for each in placed.get("edges", ())}
    routes = []
    for number, link in enumerate(links):
        straight = [
            centres[link.target],
            *[centres[link.source]] * 3,
            centres[link.target],
        ]  # if Graphviz gave no route
        tip, *curve = [point(pair) for pair in splines[number].split()] or straight
        routes.append(_route(curve[::-1] if link.upwards else curve, tip))
    return Geometry(right - left + 2 * MARGIN, top - bottom + 2 * MARGIN, corners, routes)


def in_column(nodes: Sequence[Node], links: Sequence[Link]) -> Geometry:
    """Lay a graph out in linear time: the nodes one below another, with the longer edges in lanes to the left."""
    lanes = _lanes(links)
    left = MARGIN + _GAP + _LANE * max(lanes.values(), default=0)
    tops = [MARGIN]
    for node in nodes:
        tops.append(tops[-1] + node.height + _GAP)
    routes = []
    for link in links:
        start, end = tops[link.source] + nodes[link.source].height, tops[link.target]
        if link in lanes:
            lane, start, end = left - _GAP - _LANE * lanes[link], start - 8, end + 10
            line = f"M{left} {start}H{lane}V{end}H{left - 7}"
            routes.append(Route(line, _arrowhead((left - 7, end), (left, end)), (lane, (start + end) / 2), (left, end)))
        else:
            routes.append(_route([(left + 40, start)] * 2 + [(left + 40, end - 7)] * 2, (left + 40, end)))
    width = left + max(node.width for node in nodes) + MARGIN
    return Geometry(width, tops[-1] - _GAP + MARGIN, [(left, top) for top in tops[:-1]], routes)


def _lanes(links: Sequence[Link]) -> dict[Link, int]:
    """The lane of each long edge: the nearest one that is free, or else the one that will be free soonest."""
    busy_until = [-1] * _MOST_LANES
    lanes = {}
    for link in sorted(links, key=lambda link: min(link.source, link.target)):
        if link.target != link.source + 1:
            first, last = sorted((link.source, link.target))
            free = (lane for lane, until in enumerate(busy_until) if until < first)
            lane = lanes[link] = next(free, busy_until.index(min(busy_until)))
            busy_until[lane] = max(last, busy_until[lane])
    return lanes


def _route(curve: Sequence[Point], tip: Point) -> Route:
    """The route along a chain of cubic Bézier curves, given their control points and the tip of the arrow."""
    first, *rest = (f"{x:.0f} {y:.0f}" for x, y in curve)
    return Route(f"M{first}C{' '.join(rest)}", _arrowhead(curve[-1], tip), _button_position(curve), curve[-1])


def _button_position(curve: Sequence[Point]) -> Point:
    """The point a third of the way along a curve. At the middle, the buttons of two opposite wires would collide."""
    points = [
        _bezier_point(curve[start : start + 4], step / _SAMPLES)
        for start in range(0, len(curve) - 1, 3)
        for step in range(_SAMPLES + 1)
    ]
    distances = [0, *accumulate(map(dist, points, points[1:]))]
    return points[bisect_left(distances, 0.34 * distances[-1])]


def _bezier_point(controls: Sequence[Point], t: float) -> Point:
    (ax, ay), (bx, by), (cx, cy), (dx, dy) = controls
    a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
    return a * ax + b * bx + c * cx + d * dx, a * ay + b * by + c * cy + d * dy


def _arrowhead(base: Point, tip: Point) -> str:
    (x, y), dx, dy = base, tip[0] - base[0], tip[1] - base[1]
    scale = 3.4 / (hypot(dx, dy) or 1)
    dx, dy = dx * scale, dy * scale
    return f"M{x - dy:.1f} {y + dx:.1f}L{tip[0]:.1f} {tip[1]:.1f} {x + dy:.1f} {y - dx:.1f}Z"
