"""No level keeps more memory alive than -O0 does, beyond a constant."""

import gc
import re
from io import StringIO
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import schemec
from runtime.data.source import Source
from runtime.data.values import Promise
from runtime.text.reader import read_all
from schemec.cli import schemec as command
from toolchain.linker.running import open_session
from toolchain.linker.settings import LEVELS, Settings
from toolchain.linker.streams import Streams

STREAMS = (Path(__file__).parent / "space/streams.scm").read_text(encoding="utf-8")
LISTS = (Path(__file__).parent / "space/lists.scm").read_text(encoding="utf-8")
WALKS, LIST_WALKS = [re.findall(r"\(define (\(walk-.*?\))", program) for program in (STREAMS, LISTS)]
WITHOUT_WALKS = re.sub(r"\(define \(walk-.*", "", STREAMS)
GUARDED = "eval"  # a program that mentions it gets guards

FAR = 30  # a stream of this many elements takes three times as many pairs, or more
SLACK = 20  # in pairs
FROM = '(define (from n) (if (= n far) (display "far ")) (cons-stream n (from (+ n 1))))'


class Probe(StringIO):
    """An output port that measures memory whenever it is written to, which the streams do at their far end."""

    def __init__(self, measure):
        super().__init__()
        self.measure, self.readings = measure, []

    def write(self, text):
        self.readings.append(self.measure())
        return super().write(text)


def session_for(program, stdout=None, *, foreseen=True, later=(), **options):
    session = open_session(Settings(**options), Streams(StringIO(), stdout or StringIO(), StringIO()))
    forms = list(read_all(Source("walks", program)))
    if foreseen:
        session.foresee([*forms, *later])
    for form in forms:
        assert not session.evaluate(*form).stop
    return session


def evaluate(session, text):
    return session.evaluate(*next(iter(read_all(Source("walk", text)))))


def live_pairs(program, calls, **options):
    """The pairs that are live at the far end of each call's walk. The heap is large, so they are counted afresh."""
    probe = Probe(lambda: session.gc_statistics()["live_pairs"])
    options = {"memory": "stop-and-copy", "heap": 200_000, "engine": "step", **options}
    forms = list(read_all(Source("calls", " ".join(calls))))
    session = session_for(f"(define far {FAR}) {program}", probe, later=forms, **options)
    live = {}
    for call, form in zip(calls, forms, strict=True):
        probe.readings.clear()
        assert not session.evaluate(*form).stop
        live[call] = max(probe.readings)
    assert not session.machine.history
    return live


@pytest.fixture(scope="module")
def plain():
    return live_pairs(STREAMS, WALKS)


@pytest.mark.parametrize(
    "options",
    [
        {"level": 1},
        {"level": 2},
        {"level": 2, "foreseen": False},
        {"level": 2, "mode": "mixed"},
        {"level": 3},
        {"level": 3, "foreseen": False},
        {"level": 3, "mode": "mixed"},
    ],
    ids=lambda options: "-".join(map(str, options.values())),
)
def test_walks_over_vector_memory(plain, options):
    optimised = live_pairs(STREAMS, WALKS, **options)
    assert {call: live for call, live in optimised.items() if live > plain[call] + SLACK} == {}


def test_walks_along_lists():
    plain, *optimised = [live_pairs(LISTS, LIST_WALKS, level=level) for level in LEVELS]
    assert [call for call in LIST_WALKS for live in optimised if live[call] > plain[call] + SLACK] == []


@pytest.mark.parametrize("evaluator", ["standard", "lazy"])
def test_the_library_under_an_evaluator(evaluator):
    call = "(stream-car (stream-filter (lambda (n) (> n far)) (from 0)))"
    plain, *optimised = [
        live_pairs(FROM, [call], mode="interpreted", evaluator=evaluator, level=n)[call] for n in (0, 2, 3)
    ]
    assert max(optimised) <= plain + SLACK


def test_the_slow_path_of_a_guard_saves_no_dead_register():
    program = f"{WITHOUT_WALKS} (define (walk s) (+ 1 (stream-first s))) (define stream-first skip)"
    call = "(walk (from 0))"
    plain, *optimised = [live_pairs(program, [call], level=level, foreseen=False)[call] for level in LEVELS]
    assert max(optimised) <= plain + SLACK


@pytest.mark.parametrize("engine", ["step", "fast"])
@pytest.mark.parametrize("memory", ["stop-and-copy", "mark-sweep"])
@pytest.mark.parametrize("level", [2, 3])
def test_a_long_walk_fits_in_a_small_heap(level, memory, engine):
    walk = "(stream-car (stream-filter (lambda (n) (> n far)) (from 0)))"
    assert (
        schemec.run(f"(define far 200) {FROM}", walk, level=level, memory=memory, heap=200, engine=engine).text == "201"
    )


@pytest.mark.parametrize("level", [1, 2, 3])
def test_a_stored_listing_fits_in_a_small_heap(level, tmp_path):
    program = f"""(define far 150) {FROM}
                  (define (skip s) (if (> (stream-car s) far) (stream-car s) (skip (stream-cdr s))))
                  (define (start a b held) (if (null? a) b (skip held)))
                  (start 1 2 (cadddr (list 1 2 3 (from 0))))"""
    listing = tmp_path / "walk.rm"
    listing.write_text(str(schemec.compile(program, level=level)), encoding="utf-8")
    result = CliRunner().invoke(command, ["run", "--memory", "stop-and-copy", "--heap", "200", str(listing)])
    assert (result.exit_code, result.output.split()[-1]) == (0, "151")


@pytest.mark.parametrize(("engine", "far"), [("step", 600), ("fast", 24_000)])
@pytest.mark.parametrize("before", ["", "(eval 1 system-global-environment)"], ids=["trusting", "with-eval"])
@pytest.mark.parametrize("level", [2, 3])
def test_walks_in_ordinary_memory(level, engine, far, before):
    probe = Probe(lambda: sum(type(each) is Promise for each in gc.get_objects()))
    session = session_for(f"(define far {far}) {before} {STREAMS}", probe, level=level, engine=engine)
    gc.collect()
    gc.freeze()  # so that only the objects made from here on are counted
    try:
        for call in "(walk-filter)", "(walk-third-argument)", "(walk-tested)", "(walk-inside-a-closure)":
            assert not evaluate(session, call).stop
            assert probe.readings.pop() < far // 2, call
    finally:
        gc.unfreeze()


# Each of these stands for the stream in {}, and each of the next for a walk along it.
PASSES = [
    "(inspect {})",
    "(car (list {} 1))",
    "(cdr (cons (finish 1) {}))",
    "(let ((s {})) (finish 0) s)",
    "(let ((s {})) (finish (lambda () s)) s)",
    "(let ((s #f)) (set! s {}) s)",
    "(let loop ((s {}) (n 2)) (if (= n 0) s (loop (stream-cdr s) (- n 1))))",
    "(or {} 'none)",
    "((lambda (a b c . rest) c) 1 2 {} 4)",
    "(call/cc (lambda (return) (return {})))",
    "(stream-map values {})",
    "(stream-filter integer? {})",
]
WALKERS = [
    "(skip {})",
    "(stream-ref {} far)",
    "(third-skip 1 2 {})",
    "(captured {})",
    "(let ((s {})) (finish (lambda () s)) (list (beyond (skip s)) 1))",
    "(let ((s {})) (if (stream-pair? s) (+ 1 (skip s)) s))",
    "((lambda (s) (define (first) (stream-car s)) (first) (first) (finish (skip s))) {})",
    "(let loop ((s {})) (if (far? (stream-car s)) 'done (loop (stream-cdr s))))",
]
CONTEXTS = ["(finish {})", "(cons 1 {})", "(begin (finish 1) {})", "(let ((x {})) x)", "(if {} 1 2)", "(and #t {})"]


@st.composite
def walks(draw):
    stages = [*draw(st.lists(st.sampled_from(PASSES), max_size=3)), draw(st.sampled_from(WALKERS))]
    walk = "(from 0)"
    for stage in stages + draw(st.lists(st.sampled_from(CONTEXTS), max_size=2)):
        walk = stage.format(walk)
    return walk


@settings(max_examples=settings().max_examples // 20)
@given(st.lists(walks(), min_size=4, max_size=4), st.sampled_from(["", GUARDED]))
def test_generated_walks(calls, before):
    plain, *optimised = [live_pairs(f"{before} {WITHOUT_WALKS}", calls, level=level) for level in LEVELS]
    assert [call for call in calls for live in optimised if live[call] > plain[call] + SLACK] == []
