"""Macros whose transformer is a procedure run in every command, apart from the program, and never for ever."""

import pytest

import schemec


def with_macro(body, use="(m)"):
    return f"(define-syntax m (er-macro-transformer (lambda (form rename compare) {body})))\n{use}"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "main.scm").write_text(text)
        return tmp_path / "main.scm"

    return save


@pytest.mark.parametrize("mode", ["compiled", "interpreted", "mixed"])
def test_the_work_of_a_transformer_is_not_counted(mode):
    busy = schemec.run(with_macro("(apply + (map square (iota 100)))"), mode=mode)
    idle = schemec.run("(define-syntax m (syntax-rules () ((_) 328350))) (m)", mode=mode)
    assert (busy.value, busy.pushes, busy.instructions) == (idle.value, idle.pushes, idle.instructions)


def test_every_command_runs_the_transformer(saved, command):
    path = saved(with_macro("(display 'expanding) `(define (,(symbol-append 'get- 'it)) 1)", "(m) (get-it)"))
    assert [schemec.run(path, level=level).output for level in (0, 1, 2, 3)] == ["expanding"] * 4
    assert "(const get-it)" in command("compile", path).output
    assert "expanding" not in command("compile", path).output
    assert [command(each, path).exit_code for each in ("check", "report")] == [0, 0]


def test_the_optimiser_does_not_miss_an_assignment_that_a_transformer_makes():
    text = with_macro("'(set! f (lambda () 2))", "(define (f) 1) (define (g) (f)) (m) (g)")
    assert schemec.run(text, level=2).value == 2


def test_a_transformer_that_never_returns_is_stopped(saved, command):
    result = command("check", saved(with_macro("(let loop () (loop))", "(m) (m) (m)")))
    assert (result.exit_code, "has not finished after" in result.output) == (1, True)


def test_a_transformer_cannot_touch_files(saved, command, tmp_path):
    path = saved(with_macro(f'(delete-file "{tmp_path / "main.scm"}")'))
    assert "cannot use files" in command("check", path).output
    assert path.exists()


@pytest.mark.parametrize(
    ("body", "use", "underlined"),
    [
        ("(car '())", "(m)", "(car '())"),
        ("(helper)", "(m) (define (helper) 1)", "helper"),
        ("(list 'list (cadr form))", "(m (car 5))", "(car 5)"),
        ("(list (lambda () 1))", "(m)", "(m)"),
        ("(ill-formed-syntax form)", "(m)", "(ill-formed-syntax form)"),
        ("(let ((code (list 'f))) (set-cdr! code code) code)", "(m)", "(m)"),
    ],
)
def test_an_error_is_at_its_place(body, use, underlined):
    assert schemec.run(with_macro(body, use)).error.span.text == underlined


def test_an_exported_macro_uses_its_librarys_private_procedures():
    library = f"(define-library (a) (export m) (begin (define (one) 1) {with_macro('(one)', '')}))"
    assert schemec.run(f"{library} (import (a)) (define (one) 2) (m)").value == 1
