"""Control-flow graphs and data paths as SVG and DOT, from the command line and in a notebook."""

import json
from collections import Counter
from xml.etree import ElementTree

import pygraphviz
import pytest
from click.testing import CliRunner

import schemec
from schemec import cli
from tests.folders import ROOT

FACTORIAL = ROOT / "programs/factorial.scm"
FIBONACCI = ROOT / "programs/machines/fibonacci.rm"
GCD = ROOT / "programs/machines/gcd.rm"
AWKWARD = ROOT / "tests/toolchain/reports/page/awkward.scm"


def invoke(*arguments):
    return CliRunner().invoke(cli.schemec, ["report", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture
def drawn(tmp_path):
    def draw(suffix, *arguments):
        path = tmp_path / f"picture{suffix}"
        assert invoke(*arguments, "-o", path).exit_code == 0
        return path.read_text(encoding="utf-8")

    return draw


def words(svg):
    return [each.text for each in ElementTree.fromstring(svg).findall(".//{*}text")]


def groups(svg, style):
    return [each for each in ElementTree.fromstring(svg).findall(".//{*}g") if style in each.get("class", "").split()]


@pytest.mark.parametrize("arguments", [[FIBONACCI], [FACTORIAL, "-O2"], [ROOT / "programs/metacircular.scm"]])
def test_dot_has_the_blocks_and_edges_of_the_json(drawn, arguments):
    graph, document = (
        pygraphviz.AGraph(string=drawn(".dot", *arguments)),
        json.loads(invoke(*arguments, "--json").stdout),
    )
    assert set(graph) == {f"B{block['id']}" for block in document["blocks"]}
    expected = [(f"B{edge['from']}", f"B{edge['to']}", edge["kind"]) for edge in document["edges"]]
    assert sorted((*edge, edge.attr["label"]) for edge in graph.edges()) == sorted(expected)


def test_a_procedures_picture_has_only_its_blocks_and_can_show_liveness(drawn):
    found = words(drawn(".svg", FACTORIAL, "--procedure", "factorial", "--view", "liveness"))
    assert {"B1 entry2", "live in:  argl continue proc", "\N{RIGHTWARDS ARROW} call to factorial"} <= set(found)
    assert "(assign val (const 5))" not in found


def test_a_very_large_procedure_is_drawn_whole(drawn):
    arguments = ["-e", "(list" + " (- 1)" * 100 + ")"]
    blocks = json.loads(invoke(*arguments, "--json").stdout)["blocks"]
    assert len({box.get("transform") for box in groups(drawn(".svg", *arguments), "box")}) == len(blocks) > 300


def test_the_gcd_machine_has_the_symbols_of_figure_5_1(drawn):
    svg = drawn(".svg", GCD, "--view", "datapaths")

    def symbol(part):
        shape = part.find("*[@class='shape']")
        return len(shape.get("points", "").split()) or shape.tag.rpartition("}")[2]

    symbols = {part.findtext("{*}text"): symbol(part) for part in groups(svg, "part")}
    assert symbols == {"a": "rect", "b": "rect", "t": "rect", "rem": 4, "0": 3, "=": "circle"}
    assert (len(groups(svg, "wire")), len(groups(svg, "button"))) == (7, 3)
    graph = pygraphviz.AGraph(string=drawn(".dot", GCD, "--view", "datapaths"))
    assert Counter(node.attr["shape"] for node in graph) == {"box": 3, "invtrapezium": 1, "triangle": 1, "circle": 1}


def test_compiled_code_shares_triangles_among_its_constants(drawn):
    found = words(drawn(".svg", FACTORIAL, "--view", "datapaths"))
    assert {"stack", "5 constants", "4 labels"} <= set(found)


@pytest.mark.parametrize(("view", "form"), [("cfg", "(assign val (const {}))"), ("datapaths", "{}")])
def test_text_stays_text(drawn, view, form):
    constant = r'"</a>\\l\"{|}&lt;"'
    rendered = pygraphviz.AGraph(string=drawn(".dot", "-e", constant, "--view", view)).draw(format="svg", prog="dot")
    assert form.format(constant) in words(rendered)
    assert form.format(constant) in words(drawn(".svg", "-e", constant, "--view", view))
    assert not ElementTree.fromstring(drawn(".svg", AWKWARD, "--view", view)).findall(".//*[@id]")


def test_control_characters_and_very_long_constants_leave_the_files_readable(drawn):
    arguments = ["-e", '"\x01' + "x\\\\" * 10_000 + '"']
    assert words(drawn(".svg", *arguments))
    graph = pygraphviz.AGraph(string=drawn(".dot", *arguments))
    assert graph.get_node("B0").attr["label"].count("x") >= 10_000


@pytest.mark.parametrize(
    ("name", "arguments", "complaint"),
    [
        ("out.svg", [FACTORIAL, "--json"], "--json does not apply"),
        ("out.svg", [GCD, "--set", "a=1"], "--set does not apply"),
        ("out.txt", [FACTORIAL, "--max-steps", 5], "--max-steps does not apply"),
        ("out.dot", [GCD, "--view", "cfg", "--view", "datapaths"], "holds one picture"),
        ("out.png", [GCD], "can be .svg or .dot"),
        ("out.html", [FACTORIAL, "--set", "n=1"], "--set does not apply"),
        ("out.html", [GCD, "-e", "1"], "-e does not apply"),
        ("out.html", [GCD, "-O1"], "-O does not apply"),
        ("out.svg", [FACTORIAL, "--evaluator", "lazy"], "only a page"),
    ],
)
def test_options_that_would_do_nothing_are_refused(tmp_path, name, arguments, complaint):
    result = invoke(*arguments, "-o", tmp_path / name)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert complaint in result.stderr


def test_graphs_and_their_subgraphs_draw_themselves_in_a_notebook():
    graph = schemec.control_flow_graph(GCD)
    assert graph.graph["entry"] == 0
    assert "(assign a (reg b))" in words(graph._repr_svg_())
    assert len(groups(graph.subgraph([0, 1])._repr_svg_(), "box")) == 2
    assert "factorial" in words(schemec.call_graph(FACTORIAL)._repr_svg_())
    assert len(groups(schemec.data_path_graph(GCD)._repr_svg_(), "button")) == 3
