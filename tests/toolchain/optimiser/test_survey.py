"""What the whole-program analysis finds out about a program's globals."""

import pytest

from runtime import prelude
from runtime.data.source import Source
from runtime.data.values import symbol
from runtime.text.reader import read_all
from toolchain.optimiser.survey import CAPTURES_CONTINUATIONS, RUNS_UNSEEN_CODE, WRITES_FILES, survey
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Reference
from toolchain.syntax.trees import walk


def facts_of(text):
    return survey(read_all(Source("program", text)))


@pytest.mark.parametrize(
    ("program", "closed_world"),
    [
        ("(define (f x) x) (f 1)", True),
        ("(define (f x) (eval x))", False),
        ("(define (f x) (eval x)) (define (eval x) x) (f 1)", True),
        ("(define (f x) (eval x)) (f 1) (define (eval x) x)", False),
        ("(define host-eval eval) (define (eval x) x)", False),
        ("(define (f eval) (eval 'load))", True),
        ('(load "no-such-file")', False),
        ("(define-syntax run (syntax-rules () ((_ x) (compile-and-run x)))) (run 1)", False),
        ("(if) (define x 1)", True),
    ],
)
def test_the_world_is_closed_unless_unseen_code_can_run(program, closed_world):
    assert facts_of(program).closed_world is closed_world


def test_a_global_is_constant_if_it_has_one_value_from_before_its_first_use():
    program = """(define (a) (b)) (define (b) 1) (define c (a)) (define d 1) (define d 2)
                 (define e 1) (define (f) (set! e 2)) (if #f (g)) (define (g) 1)"""
    assert facts_of(program).constants == set(map(symbol, "abcf"))


@pytest.mark.parametrize(
    ("program", "may_reenter"), [("(call/cc car)", True), ("(amb 1 2)", True), ("(guard (e (#t 1)) 2)", False)]
)
def test_a_call_can_return_twice_only_where_continuations_are_used(program, may_reenter):
    assert facts_of(program).may_reenter is may_reenter


def public_procedures_that_reach(names):
    expander = Expander(library=True)
    mentions = {
        name: {
            part.variable.name.name
            for part in walk(expander.expand(*prelude.variable(name)))
            if isinstance(part, Reference)
        }
        for name in prelude.variable_names()
    }
    reaching = set(names)
    while more := {name for name in mentions if mentions[name] & reaching} - reaching:
        reaching |= more
    return {name for name in reaching if not name.startswith("%")}


def test_the_survey_knows_every_library_procedure_that_it_must():
    assert public_procedures_that_reach(["%form->thunk", "%compiled-thunk"]) <= RUNS_UNSEEN_CODE
    assert public_procedures_that_reach(["%call/cc"]) <= CAPTURES_CONTINUATIONS
    assert public_procedures_that_reach(["open-output-file"]) <= WRITES_FILES
