"""Data-path diagrams in the symbols of figure 5.1, as SVG and as DOT."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import hypot
from textwrap import wrap
from typing import NamedTuple

import networkx as nx

from runtime.data.errors import Error
from runtime.text.phrases import cut
from toolchain.analysis.datapaths import STACK, Part, Wire
from toolchain.reports.pictures.charts import dot_string
from toolchain.reports.pictures.layout import Link, Node, Route, by_graphviz
from toolchain.reports.pictures.markup import Picture, text, tooltip, width_of

_MOST_PARTS_UNFOLDED = 28
_MOST_WIRES = 600
_MOST_WIRES_IN_A_ROW = 14  # if a part has more wires out than this, a spring layout is used and not layers
_MOST_WIRES_CURVED = 180  # more are drawn straight, since routing them round the parts is slow
_MOST_PARTS_WITH_ROOM = 18
_MOST_NAMED_BUTTONS = 8
_MOST_IN_TOOLTIP = 12
_LINE, _TRIANGLE, _SLANT = 14, 30, 12
_CONSTANT_KINDS = ("constant", "label")
_DOT_SHAPES = {
    "register": "box",
    "constant": "triangle",
    "label": "triangle",
    "operation": "invtrapezium",
    "action": "invtrapezium",
    "test": "circle",
    "stack": "box3d",
}


class Wiring(NamedTuple):
    """The parts and wires of one diagram."""

    parts: Sequence[Part]
    wires: Sequence[Wire]

    def folded(self) -> "Wiring":
        """A large diagram made smaller: the constants that go the same way share one triangle.

        Operations that differ only in their constants then share a box too. Compiled code has a lookup for each
        variable, and a label for each call, which would otherwise hide the few paths that it really has.
        """
        if len(self.parts) <= _MOST_PARTS_UNFOLDED:
            return self
        inputs: dict[Part, list[str]] = {}
        for wire in self.wires:
            if wire.position is not None:
                inputs.setdefault(wire.target, []).append(
                    "..." if wire.source.kind in _CONSTANT_KINDS else wire.source.id
                )
        alike = {part: part._replace(id=" ".join([part.kind, part.name, *each])) for part, each in inputs.items()}
        groups: dict[tuple[Part | str, Part, int | None], list[Wire]] = {}
        for wire in self.wires:
            source: Part | str = (
                wire.source.kind if wire.source.kind in _CONSTANT_KINDS else alike.get(wire.source, wire.source)
            )
            groups.setdefault((source, alike.get(wire.target, wire.target), wire.position), []).append(wire)
        wires = []
        for number, ((source, target, position), group) in enumerate(groups.items()):
            if isinstance(source, str):
                names = list(dict.fromkeys(wire.source.name for wire in group))
                name = f"{len(names):,} {source}s" if names[1:] else names[0]
                source = Part(f"{number}: {_joined_briefly(names)}", group[0].source.kind, name)
            button = _joined_briefly(wire.button for wire in group if wire.button) or None
            wires.append(Wire(source, target, position, button, [use for wire in group for use in wire.uses]))
        kept = [alike.get(part, part) for part in self.parts if part.kind not in _CONSTANT_KINDS]
        return Wiring(list(dict.fromkeys([*kept, *(wire.source for wire in wires)])), wires)


def _joined_briefly(texts: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(texts))
    return ", ".join([*distinct[:_MOST_IN_TOOLTIP], *["..."] * (len(distinct) > _MOST_IN_TOOLTIP)])


def wiring_picture(wiring: Wiring) -> Picture:
    """Draw a diagram. Each part and wire is marked with its position in `wiring`, for the page's scripts to find."""
    parts, wires = wiring
    if len(wires) > _MOST_WIRES:
        hint = "choose one procedure with --procedure, or write a .dot file"
        raise Error(f"these data paths have {len(wires):,} wires, which is too many to draw", hints=[hint])
    position = {part: number for number, part in enumerate(parts)}
    nodes = tuple(map(_size, parts))
    named = sum(wire.button is not None for wire in wires) <= _MOST_NAMED_BUTTONS
    if max(Counter(wire.source for wire in wires).values(), default=0) > _MOST_WIRES_IN_A_ROW:
        links = tuple(Link(position[wire.source], position[wire.target], _preferred_length(wire)) for wire in wires)
        splines = "true" if len(wires) <= _MOST_WIRES_CURVED else "line"
        geometry = by_graphviz(nodes, links, f'overlap=vpsc sep="+14" esep="+3" splines={splines}', "neato")
    else:
        links = tuple(_in_layers(wires, position))
        gap = 0.7 if len(parts) <= _MOST_PARTS_WITH_ROOM else 0.36
        geometry = by_graphviz(nodes, links, f"nodesep={gap} ranksep=0.62")
    ordered = {wire.target for wire in wires if wire.position}
    pieces = []
    for number, (wire, route) in enumerate(zip(wires, geometry.routes, strict=True)):
        ends = f'data-from="{position[wire.source]}" data-to="{position[wire.target]}"'
        pieces += [f'<g class="wire" data-wire="{number}" {ends}>', *_wire(wire, route, named, ordered), "</g>\n"]
    for number, (part, node, (x, y)) in enumerate(zip(parts, nodes, geometry.corners, strict=True)):
        pieces.append(f'<g class="part {part.kind}" data-part="{number}" transform="translate({x:.0f} {y:.0f})">')
        pieces += [tooltip(cut(part.id, 400)), *_symbol(part, node), "</g>\n"]
    return Picture("Data paths", geometry.width + 50 * named, geometry.height, "".join(pieces))


def _in_layers(wires: Sequence[Wire], position: Mapping[Part, int]) -> Iterator[Link]:
    """The links for a layered layout.

    As in the book, values enter an operation at the top and leave at the bottom, and a constant stays close to its use.
    """
    upwards = _upward_wires(wires)
    for wire in wires:
        port = "headport=s" if wire in upwards else "tailport=s"
        if wire.source.kind in _CONSTANT_KINDS:
            attributes = f"{port} weight=6"
        elif wire.source.kind == "operation":
            attributes = f"{port} weight=2"
        else:
            attributes = "minlen=0" if wire.source.kind == wire.target.kind else ""
        yield Link(position[wire.source], position[wire.target], attributes, wire in upwards)


def _upward_wires(wires: Sequence[Wire]) -> set[Wire]:
    """The wires that close cycles, and so must go up if the rest go down. An operation's inputs always go down."""
    downwards: nx.DiGraph[Part] = nx.DiGraph()
    upwards = set()
    for wire in sorted(wires, key=lambda wire: (wire.position is None, wire.source.kind != "operation")):
        downwards.add_nodes_from([wire.source, wire.target])
        if wire.source != wire.target and nx.has_path(downwards, wire.target, wire.source):
            upwards.add(wire)
        else:
            downwards.add_edge(wire.source, wire.target)
    return upwards


def _preferred_length(wire: Wire) -> str:
    """A wire's length in inches, for the spring layout. The stack is kept further off, since it has many wires."""
    return (
        "len=1.1"
        if wire.source.kind in _CONSTANT_KINDS
        else "len=2.9"
        if STACK in (wire.source, wire.target)
        else "len=2.4"
    )


def _caption(part: Part) -> list[str]:
    name = cut(part.name, 40)
    return [name] if part.kind == "register" else wrap(name, 12, break_long_words=False) or [name]


def _fits_in_triangle(part: Part) -> bool:
    return len(part.name) <= 2


def _size(part: Part) -> Node:
    lines = _caption(part)
    width, height = round(width_of(lines)), _LINE * len(lines)
    match part.kind:
        case "register":
            return Node(max(72, round(1.15 * width) + 28), 36)
        case "stack":
            return Node(84, 58)
        case "test":
            diameter = max(40, round(hypot(width, height)) + 6)
            return Node(diameter, diameter, "circle")
        case "constant" | "label":
            return Node(44, 38) if _fits_in_triangle(part) else Node(max(width, _TRIANGLE), height + _TRIANGLE - 4)
    return Node(max(68, width + 2 * _SLANT + 12), height + 18)


def _symbol(part: Part, node: Node) -> Iterator[str]:
    width, height, lines = node.width, node.height, _caption(part)
    centre, middle = width / 2, height / 2
    match part.kind:
        case "register":
            yield f'<rect class="shape" width="{width}" height="{height}"/>'
        case "stack":
            yield f'<path class="shape" d="M0 0H{width}V{height}H0ZM0 30H{width}M0 39H{width}M0 48H{width}"/>'
            middle = 15
        case "test":
            yield f'<circle class="shape" cx="{centre}" cy="{middle}" r="{centre}"/>'
        case "constant" | "label" if _fits_in_triangle(part):
            yield f'<polygon class="shape" points="{centre},0 {width},{height} 0,{height}"/>'
            middle = height - 12
        case "constant" | "label":
            left, right = centre - _TRIANGLE / 2, centre + _TRIANGLE / 2
            yield f'<polygon class="shape" points="{centre},{height - 23} {right},{height} {left},{height}"/>'
            middle = _LINE * len(lines) / 2
        case _:
            yield f'<polygon class="shape" points="0,0 {width},0 {width - _SLANT},{height} {_SLANT},{height}"/>'
    for row, line in enumerate(lines):
        yield text(centre, middle + 4 + _LINE * (row - (len(lines) - 1) / 2), line, "name")


def _wire(wire: Wire, route: Route, named: bool, ordered: set[Part]) -> Iterator[str]:
    yield f'<path d="{route.line}"/><path class="head" d="{route.head}"/>'
    if wire.button:
        x, y = route.button
        yield tooltip(cut(wire.button, 800))
        yield f'<g class="button" transform="translate({x:.0f} {y:.0f})"><circle r="6.5"/>'
        yield '<path d="M-4.4 -4.4 4.4 4.4M-4.4 4.4 4.4 -4.4"/></g>'
        if named:
            name = cut(f"{wire.target.name}\N{LEFTWARDS ARROW}{wire.source.name}", 16)
            is_level = abs(y - route.end[1]) < 4
            yield text(x, y - 22, name, "aside name") if is_level else text(x + 10, y + 4, name, "aside")
    elif wire.position is not None and wire.target in ordered:
        yield text(route.end[0] + 5, route.end[1] - 2, str(wire.position + 1), "aside")


def wiring_dot(wiring: Wiring) -> str:
    """The diagram in DOT, not folded.

    A wire's label is the instruction that pushes its button, or its input's number.
    """
    position = {part: number for number, part in enumerate(wiring.parts)}
    lines = ["digraph data_paths {", "  node [fontname=Courier fontsize=11]", "  edge [fontname=Courier fontsize=9]"]
    for part, number in position.items():
        lines.append(f"  P{number} [label={dot_string(part.name)} shape={_DOT_SHAPES[part.kind]}]")
    for wire in wiring.wires:
        label = f"\N{CIRCLED TIMES} {wire.button}" if wire.position is None else str(wire.position + 1)
        lines.append(f"  P{position[wire.source]} -> P{position[wire.target]} [label={dot_string(label)}]")
    return "\n".join([*lines, "}\n"])
