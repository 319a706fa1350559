"""Which registers are live. `analysis/test_soundness.py` also holds liveness against real runs."""

from tests.folders import ROOT
from tests.toolchain.analysis.analysing import analysed_from


def test_a_save_uses_its_register_only_if_the_restored_value_is_used():
    def live_at_start(last):
        return analysed_from(f"(save a) (assign a (const 1)) (restore a) {last}").liveness.live_in[0]

    assert live_at_start("(perform (op print) (reg a))") == {"a"}
    assert live_at_start("(assign a (const 2))") == set()


def test_the_evaluator_needs_an_expression_an_environment_and_a_place_to_go():
    analysed = analysed_from(ROOT / "runtime/evaluator/standard.rm")
    assert analysed.liveness.live_in[0] == {"exp", "env", "continue"}


def test_liveness_follows_the_edges_of_the_networkx_graph():
    def live_at_start(removed):
        analysed = analysed_from("(goto (label use)) use (perform (op print) (reg a)) (assign a (const 1))")
        analysed.graph.remove_edges_from(removed)
        return analysed.liveness.live_in[0]

    assert live_at_start([]) == {"a"}
    assert live_at_start([(0, 1)]) == set()
