"""An error lists the calls that are waiting. The first line of each program gives them: place, procedure and times."""

from pathlib import Path

import pytest

import schemec

PROGRAMS = sorted((Path(__file__).parent / "programs").glob("*.scm"))
WAYS = [
    {"mode": "compiled"},
    {"mode": "mixed"},
    {"mode": "interpreted"},
    {"level": 1},
    {"level": 2},
    {"level": 3},
    {"level": 3, "mode": "mixed"},
    {"stack": "checked"},
    {"memory": "stop-and-copy", "heap": 6000},
    {"memory": "mark-sweep", "heap": 6000, "mode": "interpreted"},
]
ENDLESS = "(define (up n) (+ 1 (down n)))\n(define (down n) (+ 1 (up n)))\n(up 0)"


def listed(error):
    return ", ".join(
        " ".join(map(str, filter(None, [f"{each.line}:{each.column}", each.procedure, each.times > 1 and each.times])))
        for each in error.callers
    )


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_the_callers_are_the_same_however_the_program_is_run(program):
    text = program.read_text()
    found = {str(way): listed(schemec.run(text, **way).error) for way in WAYS}
    assert found == dict.fromkeys(found, text.splitlines()[0].removeprefix("; "))


@pytest.mark.parametrize("name", ["helper", "mutual-recursion", "library", "after-a-call", "declined"])
@pytest.mark.parametrize("way", [{}, {"mode": "interpreted"}, {"level": 2}, {"level": 3}], ids=str)
def test_and_on_every_engine(name, way, engine):
    text = (PROGRAMS[0].parent / f"{name}.scm").read_text()
    assert listed(schemec.run(text, engine=engine, **way).error) == text.splitlines()[0].removeprefix("; ")


def test_how_they_are_shown():
    error = schemec.run("(define (f n) (if (= n 0) x (+ 1 (f (- n 1)))))\n(f 2000)").error
    assert str(error).splitlines()[3:] == [
        "  called from <string>:1:34, in f, 2,000 times: (f (- n 1))",
        "  called from <string>:2:1: (f 2000)",
    ]


def test_an_error_at_the_top_level_has_none():
    assert not schemec.run("(+ 1 (let ((x 1)) (* 2 (car x))))").error.callers


@pytest.mark.parametrize("mode", ["compiled", "mixed", "interpreted"])
def test_a_full_stack_lists_each_call_of_the_cycle_once(mode, engine):
    error = schemec.run(ENDLESS, mode=mode, engine=engine, max_stack=6000).error
    *cycle, last = error.callers
    assert error.kind == "limit"
    assert sorted(each.procedure for each in cycle) == ["down", "up"]
    assert all(each.times > 900 for each in cycle)
    assert (last.line, last.procedure, last.times) == (3, None, 1)


def test_the_middle_of_a_long_list_is_left_out_of_the_text():
    cycle = "".join(f"(define (p{n}) (+ 1 (p{(n + 1) % 50})))\n" for n in range(50))
    error = schemec.run(cycle + "(p0)", max_stack=3000).error
    assert len(error.callers) == 51
    assert str(error).count("called from") == 14
    assert "... and from 37 more places" in str(error)


def test_a_comparison_shows_one_error_though_the_callers_differ():
    compared = schemec.compare("(define (f x) (car x))\n(+ (f 1)\n(f 1))")
    assert compared.interpreted.error.callers != compared.compiled.error.callers
    assert repr(compared).count("error: car") == 1


def test_an_error_that_was_kept_from_an_earlier_form_has_the_callers_of_then():
    program = "(define (f) (car 1))\n(define kept (guard (e (#t e)) (+ 1 (f))))\n(raise kept)"
    assert listed(schemec.run(program).error) == "2:37, 2:14"


def test_an_evaluator_without_tail_recursion_shows_tail_calls_too():
    program = "(define (f) (car 1))\n(define (g) (f))\n(g)"
    assert listed(schemec.run(program, evaluator="no-tail").error) == "2:13 g, 3:1"
