"""The analyses, as networkx graphs. Each function takes Scheme, which it compiles at `level`, or register code.

In a notebook, the graphs and their subgraphs draw themselves.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from runtime.data.errors import Error
from schemec.api.sources import Code, program_of
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.from_source import analyse, is_machine
from toolchain.analysis.procedures import Procedure
from toolchain.linker.settings import Settings

if TYPE_CHECKING:
    import networkx as nx


def control_flow_graph(
    *program: Code, procedure: str | None = None, level: int = 0, fold_case: bool = False
) -> nx.DiGraph[int]:
    """Basic blocks, numbered in the order of the text, and every jump that can happen between them.

    A node has `labels`, `instructions`, `live_in` and `live_out`, all lists of strings, and its `procedure`'s name. An
    edge has a `kind`: "fall-through", "branch", "jump", "call", "tail-call" or "return". The graph's `entry` is the
    block that runs first. One `procedure`'s graph has only its blocks, and steps over calls with "after-call" edges.
    """
    from toolchain.reports.pictures.notebook import ControlFlowGraph

    analysed = _analysed(program, level, fold_case)
    graph = analysed.graph if procedure is None else analysed.procedure_graph(_named(analysed, procedure))
    return ControlFlowGraph(graph)


def call_graph(*program: Code, level: int = 0, fold_case: bool = False) -> nx.DiGraph[str]:
    """Procedures by name, and which can call which.

    A node has its `entry` block, its `line`, and its numbers of `instructions` and `saves`. An edge's `kind` is
    "tail-call" if all the calls that it stands for are, and otherwise "call".
    """
    from toolchain.reports.pictures.notebook import CallGraph

    return CallGraph(_analysed(program, level, fold_case).call_graph)


def data_path_graph(
    *program: Code, procedure: str | None = None, level: int = 0, fold_case: bool = False
) -> nx.MultiDiGraph[str]:
    """The parts of a data-path diagram, and the wires between them.

    A node has a `name` and a `kind`: "register", "constant", "label", "operation", "test", "action" or "stack". An edge
    has either the `position` of an operation's input, from 0, or a `button`: the instruction that pushes it.
    """
    from toolchain.reports.pictures.notebook import DataPathGraph

    analysed = _analysed(program, level, fold_case)
    paths = analysed.data_paths if procedure is None else analysed.data_paths_of([_named(analysed, procedure)])
    return DataPathGraph(paths.graph)


def _analysed(program: tuple[Code, ...], level: int, fold_case: bool) -> Analysed:
    forms = program_of(*program, fold_case=fold_case).forms
    if level and is_machine(forms):
        raise ValueError("level does not apply: this is register code, which is not compiled")
    return analyse(forms, Settings(level=level, fold_case=fold_case))


def _named(analysed: Analysed, name: str) -> Procedure:
    first, *others = analysed.procedures_named(name)
    if others:
        names = ", ".join(each.name for each in (first, *others))
        raise Error(f"several procedures are called {name}", hints=[f"choose one of {names}"])
    return first
