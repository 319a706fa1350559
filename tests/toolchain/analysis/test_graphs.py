"""The graphs have no more edges than they need, and say what kind each is."""

from pathlib import Path

import pytest

import schemec
from tests.folders import ROOT
from tests.toolchain.analysis.analysing import analysed_from
from toolchain.analysis.analysed import OUTSIDE
from toolchain.graphs.blocks import EdgeKind
from toolchain.linker.settings import LEVELS
from toolchain.optimiser.whole_program import compiler

HERE = Path(__file__).parent
MACHINES = ROOT / "programs/machines"


@pytest.fixture
def without_inlining(monkeypatch):
    """At -O3 the calls of a small program would all be inlined, which would leave none to follow."""
    monkeypatch.setattr(compiler, "FORM_PASSES", [each for each in compiler.FORM_PASSES if each[0] != "inlining"])


def return_points(analysed, name):
    [procedure] = analysed.procedures_named(name)
    edges = [edge for block in procedure.blocks for edge in analysed.graph.jumps_from(block.id)]
    return {edge.target for edge in edges if edge.kind is EdgeKind.RETURN}


def test_each_return_of_the_fibonacci_machine_has_the_three_return_points():
    graph = schemec.control_flow_graph(MACHINES / "fibonacci.rm")
    returns = [block for block, code in graph.nodes(data="instructions") if code[-1:] == ["(goto (reg continue))"]]
    assert len(returns) == 2
    for block in returns:
        assert [graph.nodes[each]["labels"] for each in graph[block]] == [
            ["afterfib-n-1"],
            ["afterfib-n-2"],
            ["fib-done"],
        ]
        assert {edge["kind"] for edge in graph[block].values()} == {"return"}


def test_a_subroutine_returns_only_to_its_own_callers():
    analysed = analysed_from(HERE / "machines/two-subroutines.rm")
    labelled = analysed.layout.labelled
    assert return_points(analysed, "square") == {labelled["squared"], labelled["add"]}
    assert return_points(analysed, "add-square") == {labelled["done"]}


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.usefixtures("without_inlining")
def test_calls_are_followed_through_parameters_results_and_tail_calls(level):
    graph = schemec.call_graph(HERE / "flows/higher-order.scm", level=level)
    assert set(graph.edges(data="kind")) == {
        *(("top level", callee, "call") for callee in ("twice", "once", "adder", "by-tail-call")),
        ("twice", "double", "call"),
        ("once", "add", "call"),
        ("by-tail-call", "negate", "tail-call"),
        ("negate", "negate", "call"),
    }


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.usefixtures("without_inlining")
def test_a_procedure_returns_only_to_calls_that_can_reach_it(level):
    analysed = analysed_from(HERE / "flows/higher-order.scm", level)
    points = {name: return_points(analysed, name) for name in ("double", "add", "negate", "once", "adder")}
    owners = {name: sorted(map(analysed.owner_name, blocks)) for name, blocks in points.items()}
    assert owners == {
        "double": ["top level", "twice"],
        "add": ["once"],
        "negate": ["negate", "top level"],
        "once": ["top level"],
        "adder": ["top level"],
    }
    assert len(set().union(*points.values())) == 7


def test_a_listing_read_back_has_the_graph_of_its_program():
    path = HERE / "flows/higher-order.scm"
    edges = [list(schemec.control_flow_graph(code).edges(data="kind")) for code in (path, repr(schemec.compile(path)))]
    assert edges[0] == edges[1]


def test_a_definition_hides_the_library_procedure_of_its_name():
    graph = schemec.call_graph(HERE / "flows/own-filter.scm")
    assert set(graph["filter"]) == {"filter", "small?"}
    assert OUTSIDE not in graph


def test_procedures_that_nothing_calls_are_entered_from_outside():
    graph = schemec.call_graph(HERE / "flows/loops.scm")
    assert set(graph[OUTSIDE]) == {"count-down", "sum"}
    assert graph["sum"]["sum"]["kind"] == "call"
    assert graph["count-down"]["count-down"]["kind"] == "tail-call"


def test_a_procedures_graph_steps_over_its_calls():
    graph = schemec.control_flow_graph(HERE / "machines/two-subroutines.rm", procedure="add-square")
    [(source, target, kind)] = graph.edges(data="kind")
    assert (source, graph.nodes[target]["labels"], kind) == (graph.graph["entry"], ["add"], "after-call")


def test_edges_grow_with_the_program_when_every_procedure_escapes():
    def edges(count):
        text = "".join(f"(define (f{n} x) (+ 1 ((car x) x))) (list f{n})" for n in range(count))
        return len(analysed_from(text).edges)

    assert edges(120) <= 4 * edges(30)


def test_the_data_paths_of_the_fibonacci_machine():
    paths = analysed_from(MACHINES / "fibonacci.rm").data_paths
    assert (paths.entry_registers, paths.stack_registers) == (["continue"], ["continue", "n", "val"])
    assert sorted(paths.sources["val"]) == ["((op +) (reg val) (reg n))", "(reg n)"]
    assert sorted(paths.instructions["goto"]) == ["(goto (label fib-loop))", "(goto (reg continue))"]


def test_the_data_path_graph_has_a_button_on_each_wire_into_a_register():
    graph = schemec.data_path_graph("(test (op =) (reg b) (const 0)) (assign t (op rem) (reg a) (reg b)) (save t)")
    wires = {
        (graph.nodes[source]["name"], graph.nodes[target]["kind"], wire["position"], wire["button"])
        for source, target, wire in graph.edges(data=True)
    }
    assert wires == {
        ("b", "test", 0, None),
        ("0", "test", 1, None),
        ("a", "operation", 0, None),
        ("b", "operation", 1, None),
        ("rem", "register", None, "(assign t (op rem) (reg a) (reg b))"),
        ("t", "stack", None, "(save t)"),
    }


@pytest.mark.parametrize("level", LEVELS)
def test_a_loaded_file_is_part_of_the_program(level):
    graph = schemec.call_graph(HERE / "checked/names.scm", level=level)
    assert "perimeter" in graph


def test_a_file_that_loads_itself_or_is_missing_stays_a_call_of_load(tmp_path):
    (tmp_path / "again.scm").write_text('(define (f) 1) (load "again") (load "missing")')
    assert "(const load)" in " ".join(analysed_from(tmp_path / "again.scm").texts)


def test_a_programs_own_load_reads_no_file():
    analysed = analysed_from(f'(define (load name) name) (load "{HERE / "checked/loaded/shapes"}")')
    assert [each.name for each in analysed.procedures] == ["top level", "load"]


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.usefixtures("without_inlining")
def test_procedures_with_rest_parameters_return_only_to_their_own_calls(level):
    analysed = analysed_from("(define (a . x) x) (define (b . x) x) (list (a 1) (b 2))", level)
    assert len(return_points(analysed, "a")) == len(return_points(analysed, "b")) == 1
