"""The control-flow graph is a networkx graph, and the solver works on it."""

from operator import or_

import networkx as nx

from tests.toolchain.analysis.analysing import analysed_from
from toolchain.graphs.blocks import EdgeKind
from toolchain.graphs.solver import BACKWARD, FORWARD, Analysis, solve

CALL = "(assign continue (label back)) (goto (label sub)) back (goto (label done)) sub (goto (reg continue)) done"


def test_a_branch_to_the_next_instruction_has_two_edges():
    graph = analysed_from("(test (op =) (reg a) (const 0)) (branch (label next)) next (assign a (const 1))").graph
    assert isinstance(graph, nx.MultiDiGraph)
    assert list(graph[0][1]) == [EdgeKind.FALL_THROUGH, EdgeKind.BRANCH]


def test_a_call_is_either_followed_or_stepped_over():
    graph = analysed_from(CALL).graph
    assert graph.jumps_from(0) == [(0, 2, EdgeKind.CALL)]
    assert graph.local_edges_from(0) == [(0, 1, EdgeKind.AFTER_CALL)]
    assert graph.reachable_locally(0, lambda edge: True) == {0, 1, 3}
    assert graph.reachable_locally(0, lambda edge: edge.target != 1) == {0}


def test_the_solver_goes_either_way_and_only_along_the_edges_that_an_analysis_follows():
    def blocks_passed(direction, start, skipped):
        def across(edge, passed):
            return None if edge.kind is skipped else passed

        analysis = Analysis(direction, or_, lambda block, passed: passed | {block}, across)
        return solve(analysis, analysed_from(CALL).graph, {start: frozenset()})

    assert blocks_passed(FORWARD, 0, EdgeKind.AFTER_CALL) == {0: set(), 2: {0}, 1: {0, 2}, 3: {0, 1, 2}}
    assert blocks_passed(FORWARD, 0, EdgeKind.CALL) == {0: set(), 1: {0}, 3: {0, 1}}
    assert blocks_passed(BACKWARD, 3, EdgeKind.RETURN) == {3: set(), 1: {3}, 0: {1, 3}}
