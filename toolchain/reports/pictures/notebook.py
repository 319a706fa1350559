"""The graphs that the Python API returns, which draw themselves in a notebook.

They are drawn from the attributes of their nodes and edges alone, so their subgraphs draw themselves too.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import networkx as nx

from runtime.data.errors import Error
from toolchain.analysis.datapaths import Part, Wire
from toolchain.reports.pictures.charts import Arrow, Box, Chart, sheet
from toolchain.reports.pictures.wiring import Wiring, wiring_picture

if TYPE_CHECKING:
    _Graph = nx.DiGraph[Any]
    _MultiGraph = nx.MultiDiGraph[Any]
else:  # in some versions of networkx the classes cannot be subscripted
    _Graph, _MultiGraph = nx.DiGraph, nx.MultiDiGraph


class ControlFlowGraph(_Graph):
    def _repr_svg_(self) -> str:
        boxes = [
            Box(number, " ".join([f"B{node}", *data.get("labels", ())]), data.get("instructions", ()))
            for number, (node, data) in enumerate(self.nodes(data=True))
        ]
        return sheet("Control flow", [Chart("Control flow", boxes, _arrows(self))]).document()


class CallGraph(_Graph):
    def _repr_svg_(self) -> str:
        boxes = [Box(number, str(name)) for number, name in enumerate(self)]
        return sheet("Calls", [Chart("Calls", boxes, _arrows(self), sideways=True)]).document()


class DataPathGraph(_MultiGraph):
    def _repr_svg_(self) -> str | None:
        """The diagram, or None if it is too large to draw. The notebook then shows the graph as text."""
        parts = {
            node: Part(str(node), data.get("kind", "register"), data.get("name", str(node)))
            for node, data in self.nodes(data=True)
        }
        wires = [Wire(parts[a], parts[b], d.get("position"), d.get("button")) for a, b, d in self.edges(data=True)]
        try:
            return wiring_picture(Wiring(list(parts.values()), wires).folded()).document()
        except Error:
            return None


def _arrows(graph: _Graph) -> list[Arrow]:
    number = {node: position for position, node in enumerate(graph)}
    return [Arrow(number[a], number[b], data.get("kind", "jump")) for a, b, data in graph.edges(data=True)]
