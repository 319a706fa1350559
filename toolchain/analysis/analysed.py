"""Everything that is known about one subject, each part worked out when it is first asked for."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from runtime.data.errors import Error, suggestions
from runtime.machine.instructions import Label
from toolchain.analysis.blocks import Block, Edge, Kind, Layout
from toolchain.analysis.datapaths import DataPaths
from toolchain.analysis.edges import find_edges
from toolchain.analysis.flow import Flow
from toolchain.analysis.liveness import Liveness
from toolchain.analysis.loops import Loop, find_dominators, find_loops
from toolchain.analysis.procedures import Procedure, find_procedures
from toolchain.analysis.stack import StackUse
from toolchain.analysis.subject import Subject

if TYPE_CHECKING:
    import networkx as nx

OUTSIDE = "outside code"
"""The name, as a procedure, of all code that is not in the subject: the library, the evaluator, whoever calls it."""


class Analysed:
    """Blocks are known by their numbers, and instructions by their indices in `subject.statements`."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.layout = Layout(subject)

    # Blocks and procedures

    @cached_property
    def blocks(self) -> list[Block]:
        """Those of the text, and then `layout.outside` if any edge touches it."""
        outside = Block(self.layout.outside, (), range(0), ())
        return [*self.layout.blocks, outside] if outside.id in self.flow.successors else self.layout.blocks

    @cached_property
    def block_at(self) -> dict[int, Block]:
        """The block of each instruction."""
        return {index: block for block in self.layout.blocks for index in block.indices}

    @cached_property
    def index_at(self) -> list[int]:
        """The index of each instruction, by the `Address.index` that the assembler gives it."""
        return [index for index, each in enumerate(self.subject.statements) if not isinstance(each, Label)]

    @cached_property
    def texts(self) -> list[str]:
        """Each statement as it is printed."""
        return [str(each) for each in self.subject.statements]

    @cached_property
    def procedures(self) -> list[Procedure]:
        return find_procedures(self.layout)

    @cached_property
    def owners(self) -> dict[int, Procedure]:
        """The procedure of each block in the text."""
        return {block.id: procedure for procedure in self.procedures for block in procedure.blocks}

    def owner_name(self, block: int) -> str:
        return OUTSIDE if block == self.layout.outside else self.owners[block].name

    def procedures_named(self, name: str) -> list[Procedure]:
        """By its name or its entry label. `iter` finds both iter:3 and iter:12."""
        found = [
            each
            for each in self.procedures
            if name in (each.name, each.name.rpartition(":")[0], *self.layout.blocks[each.entry].labels)
        ]
        if not found:
            names = [each.name for each in self.procedures]
            listed = "the procedures are " + ", ".join(names[:12]) + (", ..." if names[12:] else "")
            raise Error(f"there is no procedure {name}", hints=suggestions(name, names) or [listed])
        return found

    # Analyses

    @cached_property
    def stack(self) -> StackUse:
        return StackUse(self.layout)

    @cached_property
    def flow(self) -> Flow:
        return Flow(self.layout, self.stack)

    @cached_property
    def edges(self) -> list[Edge]:
        return list(find_edges(self.layout, self.stack, self.flow, self.owners))

    @cached_property
    def edges_from(self) -> dict[int, list[Edge]]:
        edges: dict[int, list[Edge]] = {block.id: [] for block in self.blocks}
        for edge in self.edges:
            edges[edge.source].append(edge)
        return edges

    def is_reachable(self, block: int) -> bool:
        return block in self.flow.successors

    @cached_property
    def liveness(self) -> Liveness:
        return Liveness(self.layout, self.stack, self.edges)

    @cached_property
    def data_paths(self) -> DataPaths:
        return DataPaths(enumerate(self.subject.statements))

    def data_paths_of(self, procedures: list[Procedure]) -> DataPaths:
        """Those that only some procedures need. The wires' `uses` are still indices in the whole subject."""
        return DataPaths(each for procedure in procedures for block in procedure.blocks for each in block.numbered())

    # Graphs

    @cached_property
    def graph(self) -> nx.DiGraph[int]:
        """Every jump that can happen."""
        return self._graph(0, self.blocks, self.edges)

    def procedure_graph(self, procedure: Procedure) -> nx.DiGraph[int]:
        """One procedure's blocks, where an `after-call` edge steps over each call."""
        return self._graph(procedure.entry, procedure.blocks, procedure.edges)

    @cached_property
    def calls(self) -> dict[tuple[str, str], set[Kind]]:
        """For each caller and callee, whether the calls are ordinary ones, tail calls, or both."""
        calls: dict[tuple[str, str], set[Kind]] = {}
        for edge in self.edges:
            caller, callee = self.owner_name(edge.source), self.owner_name(edge.target)
            if edge.kind is Kind.CALL or (edge.source in self.layout.calls and edge.target != self.layout.end):
                calls.setdefault((caller, callee), set()).add(Kind.CALL)
            elif edge.kind is Kind.TAIL_CALL or (
                edge.kind is not Kind.RETURN and caller != callee and edge.target == self._entry_of(edge.target)
            ):
                calls.setdefault((caller, callee), set()).add(Kind.TAIL_CALL)
        return calls

    def _entry_of(self, block: int) -> int | None:
        return self.owners[block].entry if block in self.owners else None

    @cached_property
    def call_graph(self) -> nx.DiGraph[str]:
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        for each in self.procedures:
            line = each.span.line if each.span else None
            graph.add_node(each.name, entry=each.entry, line=line, instructions=each.instructions, saves=each.saves)
        if any(OUTSIDE in pair for pair in self.calls):
            graph.add_node(OUTSIDE, entry=self.layout.outside, line=None, instructions=0, saves=0)
        for (caller, callee), kinds in self.calls.items():
            graph.add_edge(caller, callee, kind=(Kind.CALL if Kind.CALL in kinds else Kind.TAIL_CALL).value)
        return graph

    def dominators(self, procedure: Procedure) -> dict[int, int]:
        """Each block's immediate dominator: the last that must run on the way to it from the procedure's entry."""
        return find_dominators(procedure.entry, self._own_edges(procedure))

    def loops(self, procedure: Procedure) -> list[Loop]:
        """Its natural loops. A tail call of itself makes one, and an ordinary recursive call does not."""
        return find_loops(procedure.entry, self._own_edges(procedure))

    def _own_edges(self, procedure: Procedure) -> list[Edge]:
        leaving = [edge for block in procedure.blocks for edge in self.edges_from[block.id]]
        again = [edge for edge in leaving if edge.kind is Kind.TAIL_CALL and edge.target == procedure.entry]
        return [*procedure.edges, *again]

    def attributes(self, block: Block) -> dict[str, Any]:
        """A block as plain data."""
        return {
            "labels": list(block.labels),
            "instructions": [str(each) for each in block.instructions],
            "live_in": sorted(self.liveness.live_in[block.id]),
            "live_out": sorted(self.liveness.live_out[block.id]),
            "procedure": self.owner_name(block.id),
        }

    def _graph(self, entry: int, blocks: list[Block], edges: list[Edge]) -> nx.DiGraph[int]:
        import networkx as nx

        graph: nx.DiGraph[int] = nx.DiGraph(entry=entry)
        graph.add_nodes_from((block.id, self.attributes(block)) for block in blocks)
        graph.add_edges_from((edge.source, edge.target, {"kind": edge.kind.value}) for edge in edges)
        return graph
