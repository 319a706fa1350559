"""All the results of analysing some code. Each is computed when it is first asked for."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import networkx as nx

from runtime.data.errors import Error, suggestions
from runtime.machine.instructions import Label
from toolchain.analysis.datapaths import DataPaths
from toolchain.analysis.edges import find_edges
from toolchain.analysis.jump_targets import JumpTargets
from toolchain.analysis.layout import Layout
from toolchain.analysis.procedures import Procedure, find_procedures
from toolchain.analysis.stack import StackUse
from toolchain.analysis.subject import Subject
from toolchain.compiler.generators import VAL
from toolchain.graphs.blocks import Block, Edge, EdgeKind
from toolchain.graphs.flow_graph import FlowGraph
from toolchain.graphs.liveness import Liveness
from toolchain.graphs.loops import Loop, find_dominators, find_loops

OUTSIDE = "outside code"
"""The procedure name that reports give to all code beyond the subject: the library, the evaluator and the prompt."""


class Analysed:
    """The analyses of one subject.

    A block is referred to by its number, and an instruction by its index in `subject.statements`.
    """

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.layout = Layout(subject)

    # Blocks and procedures

    @cached_property
    def blocks(self) -> list[Block]:
        """The blocks of the text, followed by the block `layout.outside` if any edge touches it."""
        layout = self.layout
        return [*layout.blocks, layout.block(layout.outside)] if self.is_reachable(layout.outside) else layout.blocks

    @cached_property
    def block_at(self) -> dict[int, Block]:
        """The block that holds each instruction, by the instruction's index."""
        return {index: block for block in self.layout.blocks for index in block.indices}

    @cached_property
    def index_at(self) -> list[int]:
        """Each instruction's index among the statements, by its `Address.index`, which does not count labels."""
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
        """The procedure that each block of the text belongs to."""
        return {block.id: procedure for procedure in self.procedures for block in procedure.blocks}

    def owner_name(self, block: int) -> str:
        return OUTSIDE if block == self.layout.outside else self.owners[block].name

    def procedures_named(self, name: str) -> list[Procedure]:
        """The procedures with a name or an entry label. For example, `iter` finds both iter:3 and iter:12."""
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
    def jump_targets(self) -> JumpTargets:
        return JumpTargets(self.layout, self.stack)

    @cached_property
    def graph(self) -> FlowGraph:
        """The whole control-flow graph: every jump that can happen, and an after-call edge for each call."""
        return FlowGraph.of(self.blocks, find_edges(self.layout, self.stack, self.jump_targets, self.owners))

    @cached_property
    def edges(self) -> list[Edge]:
        """The graph's edges as reports list them: in the order of their sources, and without the after-call edges."""
        return [edge for block in self.graph for edge in self.graph.jumps_from(block)]

    def is_reachable(self, block: int) -> bool:
        return block in self.jump_targets.reached

    @cached_property
    def liveness(self) -> Liveness:
        layout = self.layout
        used_after = {layout.end: self.subject.results, layout.outside: frozenset([VAL])}
        for source, _, kind in self.graph.edges_into(layout.outside) if layout.outside in self.graph else ():
            if kind in (EdgeKind.CALL, EdgeKind.TAIL_CALL):
                used_after[source] = frozenset(layout.registers_passed_by(source))
        saves_of = self.stack.saves_of if self.stack.is_disciplined else None
        return Liveness(self.graph, used_after, layout.calls, saves_of, layout.outside)

    @cached_property
    def data_paths(self) -> DataPaths:
        return DataPaths(enumerate(self.subject.statements))

    def data_paths_of(self, procedures: list[Procedure]) -> DataPaths:
        """The data paths that some procedures need. A wire's `uses` are still indices in the whole subject."""
        return DataPaths(each for procedure in procedures for block in procedure.blocks for each in block.numbered())

    # One procedure's graph

    def procedure_edges(self, procedure: Procedure) -> list[Edge]:
        """The edges between a procedure's blocks, together with its tail calls of itself."""
        incoming = self.graph.edges_into(procedure.entry)
        tail_calls = [edge for edge in incoming if edge.kind is EdgeKind.TAIL_CALL]
        return [*procedure.edges, *(edge for edge in tail_calls if self.owners[edge.source] is procedure)]

    def procedure_graph(self, procedure: Procedure) -> FlowGraph:
        return FlowGraph.of(procedure.blocks, self.procedure_edges(procedure))

    def dominators(self, procedure: Procedure) -> dict[int, int]:
        """The immediate dominator of each of a procedure's blocks."""
        return find_dominators(self.procedure_graph(procedure), procedure.entry)

    def loops(self, procedure: Procedure) -> list[Loop]:
        """A procedure's natural loops. A tail call of itself makes a loop, but an ordinary recursive call does not."""
        return find_loops(self.procedure_graph(procedure), procedure.entry)

    # The call graph

    @cached_property
    def calls(self) -> dict[tuple[str, str], set[EdgeKind]]:
        """For each caller and callee, whether the calls are ordinary ones, tail calls, or both."""
        calls: dict[tuple[str, str], set[EdgeKind]] = {}
        for edge in self.edges:
            caller, callee = self.owner_name(edge.source), self.owner_name(edge.target)
            if edge.kind is EdgeKind.CALL or (edge.source in self.layout.calls and edge.target != self.layout.end):
                calls.setdefault((caller, callee), set()).add(EdgeKind.CALL)
            elif edge.kind is EdgeKind.TAIL_CALL or (
                edge.kind is not EdgeKind.RETURN and caller != callee and edge.target == self._entry_of(edge.target)
            ):
                calls.setdefault((caller, callee), set()).add(EdgeKind.TAIL_CALL)
        return calls

    def _entry_of(self, block: int) -> int | None:
        return self.owners[block].entry if block in self.owners else None

    @cached_property
    def call_graph(self) -> nx.DiGraph[str]:
        graph: nx.DiGraph[str] = nx.DiGraph()
        for each in self.procedures:
            line = each.span.line if each.span else None
            graph.add_node(each.name, entry=each.entry, line=line, instructions=each.instructions, saves=each.saves)
        if any(OUTSIDE in pair for pair in self.calls):
            graph.add_node(OUTSIDE, entry=self.layout.outside, line=None, instructions=0, saves=0)
        for (caller, callee), kinds in self.calls.items():
            graph.add_edge(caller, callee, kind=(EdgeKind.CALL if EdgeKind.CALL in kinds else EdgeKind.TAIL_CALL).value)
        return graph

    # For JSON and the Python API

    def attributes(self, block: Block) -> dict[str, Any]:
        """A block's labels, instructions, live registers and procedure, as strings and lists of strings."""
        return {
            "labels": list(block.labels),
            "instructions": [str(each) for each in block.instructions],
            "live_in": sorted(self.liveness.live_in[block.id]),
            "live_out": sorted(self.liveness.live_out[block.id]),
            "procedure": self.owner_name(block.id),
        }
