"""The book's driver loops never test for the end of their input."""

import pytest

import schemec
from runtime.data.errors import LimitError

WAYS = [{"mode": "interpreted"}, {"mode": "mixed"}, {}, {"level": 2}, {"memory": "stop-and-copy"}]


@pytest.mark.parametrize("options", WAYS, ids=str)
@pytest.mark.parametrize("reader", ["read", "read-line"])
def test_a_loop_that_reads_again_after_the_end_stops_quietly(reader, options, engine):
    program = f"(let loop () (display ({reader})) (display ({reader})) (loop))"
    result = schemec.run(program, stdin="a\n" * 3000, engine=engine, **options)
    assert (result.output, result.error) == ("a" * 3000 + "#!eof#!eof", None)


@pytest.mark.parametrize("options", WAYS, ids=str)
def test_a_program_that_tests_for_the_end_may_read_it_again(options, engine):
    program = "(count (lambda (_) (eof-object? (read))) (iota 2000))"
    assert schemec.run(program, engine=engine, **options).value == 2000


def test_a_loop_that_sees_the_end_and_still_goes_on_is_stopped():
    result = schemec.run("(let loop () (if (eof-object? (read)) (loop)))")
    assert isinstance(result.error, LimitError)
    assert result.error.span.text == "(read)"


def test_an_error_about_the_end_of_the_input_explains_it():
    assert "eof-object?" in str(schemec.run('(error "Unknown expression type" (read))').error)


def test_the_end_of_a_string_can_be_read_any_number_of_times():
    program = '(define port (open-input-string "")) (display (count (lambda (_) (eof-object? (read port))) (iota 50)))'
    assert schemec.run(program).output == "50"


def test_each_top_level_form_may_read_the_end_afresh():
    assert schemec.run("(define (next) (read)) (define a (next)) (define b (next)) (eq? a b)").value is True
