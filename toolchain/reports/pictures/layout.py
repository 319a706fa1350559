"""Where a graph's nodes and edges go. Graphviz is told only sizes and numbers, and never sees a program's text."""

import json
from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from math import dist, hypot
from typing import NamedTuple

Point = tuple[float, float]

MARGIN = 16
_POINTS_PER_INCH = 72
_MOST_NODES_WITH_CARE = 60  # beyond this, Graphviz's searches are cut short
_SAMPLES = 12  # along each piece of a curve
_GAP, _LANE, _MOST_LANES = 24, 9, 24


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
    """An edge as the data of SVG paths, with some places along it."""

    line: str
    head: str
    button: Point
    end: Point


class Geometry(NamedTuple):
    width: float
    height: float
    corners: Sequence[Point]  # the top left of each node
    routes: Sequence[Route]  # of each link


@lru_cache(maxsize=256)
def by_graphviz(nodes: tuple[Node, ...], links: tuple[Link, ...], attributes: str, program: str = "dot") -> Geometry:
    """Its time grows much faster than the graph."""
    import pygraphviz

    haste = "nslimit=2 nslimit1=2 mclimit=0.3" if len(nodes) > _MOST_NODES_WITH_CARE else ""
    lines = [f'digraph {{ graph [{attributes} {haste}] node [fixedsize=true label=""] edge [arrowsize=0.7]']
    for number, (width, height, shape) in enumerate(nodes):
        lines.append(f"{number} [shape={shape} width={width / _POINTS_PER_INCH} height={height / _POINTS_PER_INCH}]")
    for number, link in enumerate(links):
        tail, head, way = (link.target, link.source, "back") if link.upwards else (link.source, link.target, "forward")
        lines.append(f"{tail} -> {head} [id={number} dir={way} {link.attributes}]")
    placed = json.loads(pygraphviz.AGraph(string="\n".join([*lines, "}"])).draw(format="json0", prog=program))
    left, bottom, right, top = map(float, placed["bb"].split(","))

    def point(pair: str) -> Point:
        x, y = pair.split(",")[-2:]
        return float(x) - left + MARGIN, top - float(y) + MARGIN

    centres = [point(each["pos"]) for each in placed.get("objects", ())]
    corners = [(x - node.width / 2, y - node.height / 2) for (x, y), node in zip(centres, nodes, strict=True)]
    splines = {int(each["id"]): each.get("pos", "") for each in placed.get("edges", ())}
    routes = []
    for number, link in enumerate(links):
        straight = [centres[link.target], *[centres[link.source]] * 3, centres[link.target]]  # if it found no way
        tip, *curve = [point(pair) for pair in splines[number].split()] or straight
        routes.append(_route(curve[::-1] if link.upwards else curve, tip))
    return Geometry(right - left + 2 * MARGIN, top - bottom + 2 * MARGIN, corners, routes)


def in_column(nodes: Sequence[Node], links: Sequence[Link]) -> Geometry:
    """The nodes in order, one below another, with the longer edges in lanes to the left. It takes linear time."""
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
            routes.append(Route(line, _head((left - 7, end), (left, end)), (lane, (start + end) / 2), (left, end)))
        else:
            routes.append(_route([(left + 40, start)] * 2 + [(left + 40, end - 7)] * 2, (left + 40, end)))
    width = left + max(node.width for node in nodes) + MARGIN
    return Geometry(width, tops[-1] - _GAP + MARGIN, [(left, top) for top in tops[:-1]], routes)


def _lanes(links: Sequence[Link]) -> dict[Link, int]:
    """Each edge takes the nearest lane that is free, or failing that the one that is free soonest."""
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
    """From the control points of a chain of cubic Bézier curves."""
    first, *rest = (f"{x:.0f} {y:.0f}" for x, y in curve)
    return Route(f"M{first}C{' '.join(rest)}", _head(curve[-1], tip), _early_on(curve), curve[-1])


def _early_on(curve: Sequence[Point]) -> Point:
    """Short of the middle, so that two edges in opposite directions do not have it side by side."""
    points = [
        _between(curve[start : start + 4], step / _SAMPLES)
        for start in range(0, len(curve) - 1, 3)
        for step in range(_SAMPLES + 1)
    ]
    distances = [0, *accumulate(map(dist, points, points[1:]))]
    return points[bisect_left(distances, 0.34 * distances[-1])]


def _between(controls: Sequence[Point], t: float) -> Point:
    (ax, ay), (bx, by), (cx, cy), (dx, dy) = controls
    a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
    return a * ax + b * bx + c * cx + d * dx, a * ay + b * by + c * cy + d * dy


def _head(base: Point, tip: Point) -> str:
    (x, y), dx, dy = base, tip[0] - base[0], tip[1] - base[1]
    scale = 3.4 / (hypot(dx, dy) or 1)
    dx, dy = dx * scale, dy * scale
    return f"M{x - dy:.1f} {y + dx:.1f}L{tip[0]:.1f} {tip[1]:.1f} {x + dy:.1f} {y - dx:.1f}Z"
