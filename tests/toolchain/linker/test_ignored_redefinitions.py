"""Warnings about definitions that are meant to change the built-in simulator or evaluator."""

import pytest

from runtime.data.source import Source
from runtime.text.reader import read_all
from toolchain.linker.ignored_redefinitions import ignored_redefinitions

LOAD = '(load "ch5-regsim.scm")'
MACHINE = "(define m (make-machine '(r) '() '((save r))))"
STACK = "(define (make-stack) (lambda (message) (eq? message 'initialize)))"


def reported(text, name="program.scm"):
    warnings = ignored_redefinitions(read_all(Source(str(name), text)), fold_case=False)
    return [each.span.text.split()[1].strip("()") for each in warnings]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (f"{LOAD} (define (make-save inst machine stack pc) 1)", "make-save"),
        (f"(define (make-save inst machine stack pc) 1) {MACHINE}", "make-save"),
        (f"{LOAD} (set! lookup-label car)", "lookup-label"),
        (f"{LOAD} (define (push stack value) 1) {MACHINE}", "push"),
        (f"{LOAD} {STACK} (define s (make-stack))", "make-stack"),
        (f"{STACK} (define (make-new-machine) (make-stack)) {MACHINE}", "make-stack make-new-machine"),
        ('(load "load-eceval.scm") (define (true? x) x) (start eceval)', "true?"),
        ('(load "ch5-eceval.scm") (set! eceval-operations 1) (start eceval)', "eceval-operations"),
        ("(define primitive-procedures '()) (compile-and-go 1)", "primitive-procedures"),
    ],
)
def test_a_change_that_has_no_effect_is_reported(text, names):
    assert reported(text) == names.split()


@pytest.mark.parametrize(
    "text",
    [
        "(define (make-save inst) 1)",
        f"{LOAD} (define (make-save inst) 1) (define (make-machine . parts) (make-save parts))",
        f"(define (make-save inst) 1) (define (simulate text) (make-save text)) {MACHINE}",
        f"(define (push x items) (cons x items)) (define (make-stack) '()) {MACHINE}",
        f"{LOAD} (define (push x items) (cons x items)) (make-machine '(r) (list (list 'push push)) '())",
        f"{LOAD} (define (assemble parts) parts) (assemble '(wheel))",
        '(load "ch5-eceval-support.scm") (define (true? x) x) (load "ch5-eceval.scm") (start eceval)',
        '(load "load-eceval.scm") (define (true? x) x) (define eceval (make-machine (list true?) text))',
        '(load "load-eceval-compiler.scm") (define (quoted? exp) #f) (compile 1)',
        "(define (lookup-variable-value name env) 1) (define (eval exp) 1) (compile-and-go 1)",
    ],
)
def test_there_is_no_false_alarm(text):
    assert reported(text) == []


def test_loaded_files_are_part_of_the_program(tmp_path):
    (tmp_path / "changes.scm").write_text('(load "changes.scm") (define (make-save inst) 1)')
    text = f'{LOAD} (load "changes.scm") {MACHINE}'
    assert reported(text, tmp_path / "program.scm") == ["make-save"]
    (tmp_path / "ch5-regsim.scm").write_text("(define (make-machine . parts) (make-save parts))")
    assert reported(text, tmp_path / "program.scm") == []
