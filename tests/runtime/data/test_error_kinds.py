"""An error says what went wrong with its kind and arguments, so that no code has to read its message."""

import pytest

import schemec


@pytest.mark.parametrize(
    ("program", "kind", "arguments"),
    [
        ("(if)", "syntax", ()),
        ("(car", "syntax", ()),
        ("nothing", "unbound", ("nothing",)),
        ("(define (f) (define a b) (define b 1) a) (f)", "unassigned", ("b",)),
        ("(+ 1 #t)", "type", ("+", 2, True)),
        ("(define (f x) x) (f 1 2)", "arity", ("f", 2)),
        ("(5)", "not-a-procedure", (5,)),
        ("(/ 7 0)", "division-by-zero", ("/", 7)),
        ("(expt 0 -1)", "division-by-zero", ("expt", 1)),
        ("(list-ref '(a) 3)", "type", ("list-ref", 2, 3)),
        ("(vector-copy! (vector 1) 1 #(2))", "type", ("vector-copy!", 2, 1)),
        ("(force (delay-force 5))", "type", ("delay-force", 1, 5)),
        ("(parameterize ((5 1)) 2)", "type", ("parameterize", 1, 5)),
        ("(receive (a b) (values 1 2 3) a)", "arity", ("values", 3)),
        ('(format #f "~a" 1 2)', "arity", ("format", 4)),
        pytest.param("(" * 10_001, "limit", (), id="nesting"),
        ("(error 1 2 3)", "raised", (1, 2, 3)),
        ("(raise 4)", "raised", (4,)),
        ('(open-input-file "no such file")', "file", ()),
        ("(define (f) (+ 1 (f))) (f)", "limit", ()),
        ("(start (make-machine '(a b) '() '((assign a (reg b)))))", "unset-register", ("b",)),
        ("(start (make-machine '(a) '() '((restore a))))", "machine", ()),
    ],
)
@pytest.mark.parametrize("mode", ["compiled", "interpreted"])
def test_the_kind_and_the_arguments(program, kind, arguments, mode):
    error = schemec.run(program, mode=mode, max_stack=100).error
    assert (error.kind, error.arguments) == (kind, arguments)
