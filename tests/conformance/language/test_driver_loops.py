"""The book's driver loops never test for the end of their input."""

import schemec
from runtime.data.errors import LimitError


def test_a_loop_that_reads_past_the_end_is_stopped():
    result = schemec.run("(let loop () (display (read)) (loop))", stdin="a b")
    assert result.output.startswith("ab#!eof")
    assert isinstance(result.error, LimitError)
    assert result.error.span.text == "(read)"


def test_an_error_about_the_end_of_the_input_explains_it():
    assert "eof-object?" in str(schemec.run('(error "Unknown expression type" (read))').error)


def test_the_end_of_a_string_can_be_read_any_number_of_times():
    program = '(define port (open-input-string "")) (display (count (lambda (_) (eof-object? (read port))) (iota 50)))'
    assert schemec.run(program).output == "50"
