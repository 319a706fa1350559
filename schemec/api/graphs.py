"""The analyses, as networkx graphs. Each function takes Scheme, which it compiles at `level`, or register code.

A path that ends in `::NAME` means the machine of that name in the file. In a notebook, the graphs and their
subgraphs draw themselves.
"""

from __future__ import annotations

import sys
from typing import Unpack

import networkx as nx

from runtime.data.errors import Error
from schemec.api.settings import Compiler, LimitOptions, limits_among, settings_of
from schemec.api.sources import Code, program_of
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.from_source import analyse, analyse_machine
from toolchain.analysis.procedures import Procedure
from toolchain.linker.machines.machine_search import find_machine
from toolchain.linker.supervision import supervised
from toolchain.notations.recognition import means_a_machine
from toolchain.reports.pictures.notebook import CallGraph, ControlFlowGraph, DataPathGraph


def control_flow_graph(
    *program: Code,
    procedure: str | None = None,
    level: int = 0,
    compiler: Compiler = "standard",
    fold_case: bool = False,
    **limits: Unpack[LimitOptions],
) -> nx.DiGraph[int]:
    """Basic blocks, numbered in the order of the text, and every jump that can happen between them.

    A node has `labels`, `instructions`, `live_in` and `live_out`, all lists of strings, and its `procedure`'s name. An
    edge has a `kind`: "fall-through", "branch", "jump", "call", "tail-call" or "return". The graph's `entry` is the
    block that runs first. One `procedure`'s graph has only its blocks, and steps over calls with "after-call" edges.
    """
    analysed = _analysed(program, level, compiler, fold_case, limits)
    chosen = None if procedure is None else _named(analysed, procedure)
    # The caller gets a copy of the analysed graph, with plain data as attributes and one edge between any two blocks.
    graph = ControlFlowGraph(entry=chosen.entry if chosen else 0)
    graph.add_nodes_from((block.id, analysed.attributes(block)) for block in (chosen or analysed).blocks)
    graph.add_edges_from((edge.source, edge.target, {"kind": edge.kind.value}) for edge in (chosen or analysed).edges)
    return graph


def call_graph(
    *program: Code,
    level: int = 0,
    compiler: Compiler = "standard",
    fold_case: bool = False,
    **limits: Unpack[LimitOptions],
) -> nx.DiGraph[str]:
    """Procedures by name, and which can call which.

    A node has its `entry` block, its `line`, and its numbers of `instructions` and `saves`. An edge's `kind` is
    "tail-call" if all the calls that it stands for are, and otherwise "call".
    """
    return CallGraph(_analysed(program, level, compiler, fold_case, limits).call_graph)


def data_path_graph(
    *program: Code,
    procedure: str | None = None,
    level: int = 0,
    compiler: Compiler = "standard",
    fold_case: bool = False,
    **limits: Unpack[LimitOptions],
) -> nx.MultiDiGraph[str]:
    """The parts of a data-path diagram, and the wires between them.

    A node has a `name` and a `kind`: "register", "constant", "label", "operation", "test", "action" or "stack". An edge
    has either the `position` of an operation's input, from 0, or a `button`: the instruction that uses the wire.
    """
    analysed = _analysed(program, level, compiler, fold_case, limits)
    paths = analysed.data_paths if procedure is None else analysed.data_paths_of([_named(analysed, procedure)])
    return DataPathGraph(paths.graph)


def _analysed(
    codes: tuple[Code, ...], level: int, compiler: Compiler, fold_case: bool, limits: LimitOptions
) -> Analysed:
    settings = settings_of(fold_case=fold_case, **limits_among(limits))
    with supervised(settings, in_python=True):
        program = program_of(*codes, fold_case=fold_case)
        if not means_a_machine(program):
            return analyse(program.forms, settings_of(level=level, compiler=compiler, fold_case=fold_case))
        if level or compiler != "standard":
            option = "level" if level else "compiler"
            raise ValueError(f"{option} does not apply: this is register code, which is not compiled")
        return analyse_machine(find_machine(program, settings, sys.stderr), settings)


def _named(analysed: Analysed, name: str) -> Procedure:
    first, *others = analysed.procedures_named(name)
    if others:
        names = ", ".join(each.name for each in (first, *others))
        raise Error(f"several procedures are called {name}", hints=[f"choose one of {names}"])
    return first
