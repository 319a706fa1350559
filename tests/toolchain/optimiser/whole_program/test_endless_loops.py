"""A loop with no base case never returns, but the error that ends it still lists all its callers."""

import pytest

import schemec

REST = """(define (size x) (if (pair? x) (+ 1 (size (cdr x))) 0))
(define (outer procedures) (list ((car procedures) '(1 2))))
(outer (list f))"""


@pytest.mark.parametrize(
    "definitions",
    [
        "(define (f l) (display (car l)) (f (cdr l)))",
        "(define (f l) (size l) (car l) (f (cdr l)))",
        "(define (f l) (+ (size l) (let loop ((l l)) (loop (cdr l)))))",
        "(define (f l) (g (cdr l))) (define (g l) (f (cdr l)))",
    ],
)
def test_the_callers_are_those_of_level_0(definitions):
    plain, optimised = (schemec.run(definitions, REST, level=level).error for level in (0, 3))
    assert "in outer" in str(plain)
    assert str(optimised) == str(plain)
