"""What the handler answers, without a browser or a server."""

import json

import pytest

import schemec
from runtime.data.limits import LIMITS
from runtime.text.sandbox import is_confined
from tests.folders import PROGRAMS
from toolchain.interactive.playground import examples, handler
from toolchain.interactive.playground.differences import side_by_side
from toolchain.interactive.playground.request import LIMITED, choices
from toolchain.linker.settings import LEVELS

FACTORIAL = (PROGRAMS / "factorial.scm").read_text()
EXAMPLES = [example for section in examples.sections() for example in section["examples"]]


def result_of(parts):
    return parts["results"]["results"][0]


def messages(problems):
    return [problem["message"] for problem in problems["problems"]]


@pytest.mark.parametrize(
    ("setup", "options"),
    [
        *(({"level": str(level)}, {"level": level}) for level in LEVELS),
        ({"mode": "mixed"}, {"mode": "mixed"}),
        ({"mode": "interpreted", "evaluator": "no-tail", "level": "2"}, {"evaluator": "no-tail"}),
        ({"compiler": "open-coding", "level": "1", "evaluator": "lazy"}, {"compiler": "open-coding"}),
        ({"memory": "mark-sweep", "heap": "1,000"}, {"memory": "mark-sweep", "heap": 1000}),
    ],
)
def test_the_counts_are_those_of_a_run_with_the_settings_that_apply(ask, setup, options):
    parts, run = ask(FACTORIAL, setup, last="views"), schemec.run(FACTORIAL, **options)
    assert result_of(parts)["counts"] == [run.pushes, run.max_depth, run.instructions]
    assert [(row["source"], row["value"]) for row in result_of(parts)["rows"]] == [("(factorial 5)", "120")]
    assert parts["views"]["data"]["report"]["player"]["error"] is None


def test_every_level_is_offered():
    assert choices()["level"] == [str(level) for level in LEVELS]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["title"])
def test_an_example_runs_without_an_error(ask, example):
    setup = example.get("setups", [{}])[-1]
    fields = {name: example[name] for name in ("name", "expression", "stdin") if name in example}
    result = result_of(ask(example["text"], setup, **fields))
    assert result["problems"] == []
    assert result["counts"][2] > 0
    assert result["controls"]["machine"] == setup.get("machine", result["controls"]["machine"])


@pytest.mark.parametrize("evaluator", examples.evaluators())
def test_an_example_can_be_the_evaluator(ask, evaluator):
    assert result_of(ask("(* 6 7)", {"mode": "interpreted", "evaluator": evaluator}))["rows"][0]["value"] == "42"


def test_the_slow_views_come_last():
    parts = []
    handler.answer(json.dumps({"text": FACTORIAL}), lambda line: parts.append(json.loads(line)))
    assert [part["part"] for part in parts] == ["findings", "results", "views", "views"]
    assert [{"flow", "paths", "statistics"} <= set(part["data"]["report"]) for part in parts[2:]] == [False, True]


def test_an_evaluator_in_the_editor_evaluates_the_expression(ask):
    parts = ask((PROGRAMS / "evaluators" / "symbol-operator.rm").read_text(), expression="(+ 1 2)", last="views")
    (row,) = result_of(parts)["rows"]
    assert (row["value"], row["counts"][0]) == ("3", 6)  # the standard evaluator takes 8
    assert parts["views"]["data"]["report"]["player"]["pushes"][-1] == 6


def test_a_machine_has_a_field_for_each_register(ask):
    gcd = (PROGRAMS / "machines" / "gcd.rm").read_text()
    result = result_of(ask(gcd, {"inputs": {"a": "206", "b": "40", "gone": "1"}}, expression="(unused)"))
    assert "was not run" in result["messages"]
    assert (result["registers"][0], result["problems"]) == (["a", "2"], [])
    assert ([name for name, _ in result["controls"]["inputs"]], result["controls"]["takesExpression"]) == (
        ["a", "b", "t"],
        False,
    )
    assert messages(result_of(ask(gcd, {"inputs": {"a": "1 2"}}))) == ["the input a must be one datum, not 1 2"]
    assert "the field for b" in result_of(ask(gcd))["problems"][0]["hints"][-1]


def test_a_listing_defines_names_for_the_expression(ask):
    parts = ask(str(schemec.compile("(define (square x) (* x x))")), expression="(square 3)")
    assert (parts["findings"]["problems"], result_of(parts)["rows"][0]["value"]) == ([], "9")


def test_controllers_are_joined_as_on_the_command_line_unless_one_is_chosen(ask):
    text = "(controller (assign a (const 1)))\n(controller (assign b (const 2)))"
    joined, first = ask(text, {}, {"machine": "1"})["results"]["results"]
    assert (joined["registers"], first["registers"]) == ([["a", "1"], ["b", "2"]], [["a", "1"]])


@pytest.mark.parametrize("mode", ["compiled", "interpreted"])
def test_a_constant_that_one_run_changes_is_as_written_for_the_next(ask, mode):
    parts = ask("(define l '(1)) (set-car! l (+ 1 (car l))) (display l)", {"mode": mode}, {"mode": mode}, last="views")
    assert [each["rows"][-1]["output"] for each in parts["results"]["results"]] == ["(2)", "(2)"]
    assert parts["views"]["data"]["report"]["player"]["output"] == "(2)"


def test_places_are_counted_as_the_editor_counts(ask):
    assert ask('"\U0001f600" oops')["findings"]["problems"][0]["range"] == [5, 9]
    document = "# Notes\n\n```scheme\n(car oops)\n```\n"
    start, end = result_of(ask(document, name="notes.md"))["problems"][0]["range"]
    assert document[start:end] == "oops"
    assert result_of(ask("1", expression="oops"))["problems"][0]["range"] is None


def test_output_stays_with_its_expression_and_every_run_has_the_same_random_numbers(ask):
    parts = ask('(define x (begin (display "a") 1)) (define y 2) (random 1000000)', {}, {"mode": "interpreted"}, seed=7)
    first, second = ([(row["output"], row["value"]) for row in each["rows"]] for each in parts["results"]["results"])
    assert first == second == [("a", None), ("", schemec.run("(random 1000000)", seed=7).text)]


def test_a_program_reaches_no_file_and_no_variable(ask, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.scm").write_text("'private")
    for text in ['(load "mine.scm")', '(open-output-file "new")', '(get-environment-variable "HOME")']:
        assert "the playground's sandbox" in messages(result_of(ask(text, name="mine.scm")))[0]
    for name in ("evaluator", "compiler"):
        assert messages(ask("1", {"mode": "mixed", name: "mine.scm"})["failure"]) == [f"there is no {name} mine.scm"]
    assert [path.name for path in tmp_path.iterdir()] == ["mine.scm"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(define (f) (f)) (f)", "stopped after 20,000,000 instructions"),
        ("(define (f) (+ 1 (f))) (f)", "the stack is full"),
        ("(let loop () (display (make-string 999)) (loop))", "stopped after 100,000 characters of output"),
        ("(make-vector 1000000000)", "out of memory"),
    ],
)
def test_a_run_is_limited(ask, monkeypatch, text, message):
    monkeypatch.setattr(handler, "_seconds", lambda: 0)  # on a slow machine, the limit on time could come first
    assert (LIMITED.engine, LIMITED.may_move) == ("fast", False)  # or a long run would start a C compiler
    assert messages(result_of(ask(text)))[0].startswith(message)
    assert not (LIMITS.get().are_set or is_confined())


def test_cancelling_stops_a_run_that_no_other_limit_would(monkeypatch):
    monkeypatch.setattr(handler, "_seconds", lambda: 0)
    text, sent, looks = "(define big (expt 7 9000)) (let loop () (number->string big) (loop))", [], iter(range(10**9))
    handler.answer(json.dumps({"text": text}), sent.append, lambda: bool(sent) and next(looks) > 30)
    assert [json.loads(line)["part"] for line in sent] == ["findings"]


@pytest.mark.parametrize(
    "request_",
    [
        None,
        [],
        {"text": 1},
        {"setups": []},
        {"setups": [1]},
        {"shown": 1},
        {"setups": [{"inputs": {"a": 1}}]},
        {"setups": [{"level": "9"}]},
        {"text": " " * 500_001},
    ],
    ids=lambda request: str(request)[:40],
)
def test_a_wrong_request_gets_a_reason(request_):
    sent = []
    handler.answer(json.dumps(request_), sent.append)
    assert [(part["part"], len(part["problems"])) for part in map(json.loads, sent)] == [("failure", 1)]


@pytest.mark.parametrize("heap", ["0", "many", "100001", "9" * 5000], ids=lambda heap: heap[:8])
def test_a_wrong_heap_gets_a_reason(ask, heap):
    assert "from 1 to 100,000 pairs" in messages(result_of(ask("1", {"memory": "mark-sweep", "heap": heap})))[0]


def test_listings_line_up_whatever_their_labels_numbers():
    left = ["  (goto (label after1))", "  (save arg1)", "after1", "  (assign val (const 1))"]
    right = ["  (goto (label after12))", "after12", "  (assign val (const 2))"]
    expected = [
        (True, left[0], right[0]),
        (False, left[1], None),
        (True, left[2], right[1]),
        (False, left[3], right[2]),
    ]
    assert side_by_side(left, right) == expected


def test_the_listings_of_two_evaluators_and_of_two_memories_differ(ask):
    def changed(*setups):
        rows = ask("(cons 1 2)", *setups, shown=-1, last="differences")["differences"]["rows"]
        return "\n".join(right for is_same, _, right in rows if right and not is_same)

    assert "ev-sequence-end" in changed({"mode": "interpreted"}, {"mode": "interpreted", "evaluator": "no-tail"})
    assert "the-cars" in changed({}, {"memory": "stop-and-copy"})
    assert changed({}, {}) == ""
