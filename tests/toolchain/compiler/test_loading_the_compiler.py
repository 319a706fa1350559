"""A program that loads the book's compiler without having the file gets ours, and can change it."""

import pytest

import schemec

LOAD = '(load "ch5-compiler.scm")'
SEVENS = "(define (compile-self-evaluating exp target linkage) (compile-quoted ''7 target linkage))"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "options", [{}, {"level": 1}, {"level": 2}, {"mode": "interpreted"}, {"mode": "mixed"}], ids=str
)
def test_a_redefinition_takes_effect(options):
    calls = "(list (statements (compile 1 'val 'next)) (compile-and-run '(+ 1 1)))"
    assert schemec.run(LOAD, SEVENS, calls, **options).text == "(((assign val (const 7))) 14)"


def test_a_redefinition_takes_effect_when_nothing_else_is_unknown_to_the_optimiser():
    result = schemec.run(
        LOAD, "(define before (compile 1 'val 'next))", SEVENS, "(list before (compile 1 'val 'next))", level=2
    )
    assert result.text == "((() (val) ((assign val (const 1)))) (() (val) ((assign val (const 7)))))"


def test_compile_and_go_uses_the_changed_compiler():
    assert schemec.run(LOAD, SEVENS, "(compile-and-go '(define (f) 1))", stdin="(+ 1 (f))").value == 8


@pytest.mark.parametrize(
    "loads", ['"load-eceval-compiler.scm"', '"ch5-compiler"', """'("ch5-syntax" "code/ch5-compiler.scm")"""]
)
def test_the_checker_knows_what_has_been_loaded(loads, command, file):
    program = f"(load {loads}) {SEVENS} (make-instruction-sequence '() '() (list (make-label 'here)))"
    assert command("check", file(program, "program.scm")).stdout == "No mistakes found.\n"
    assert schemec.run(program).text == "(() () (here1))"
    assert "wrong-argument-count" in command("check", file(f"{program} (make-label)", "program.scm")).output


def test_only_the_compilers_own_file_undoes_a_change():
    changed = (LOAD, SEVENS)
    assert schemec.run(*changed, '(load "load-eceval-compiler.scm") (compile-and-run 1)').value == 7
    assert schemec.run(*changed, LOAD, "(compile-and-run 1)").value == 1


def test_the_syntax_procedures_come_alone():
    assert schemec.run("""(load "ch5-syntax.scm") (cond->if '(cond (a 1) (else 2 3)))""").text == "(if a 1 (begin 2 3))"
    assert schemec.run('(load "ch5-syntax.scm") preserving').error.kind == "unbound"


@pytest.mark.parametrize(
    "expression",
    ["(let* ((a 1) (b a)) (and a (when b #t)))", "(cond ((assv 1 x) => cdr) (y) (else 2))", "(swap! a b)", "(if a b)"],
)
def test_derived_forms_and_macros_are_compiled_as_without_the_load(expression):
    macro = "(define-syntax swap! (syntax-rules () ((_ a b) (let ((old a)) (set! a b) (set! b old)))))"
    call = f"(statements (compile '{expression} 'val 'next))"
    assert schemec.run(macro, LOAD, call).text == schemec.run(macro, call).text is not None


@pytest.mark.parametrize("call", ["(compile 1 'val 'next)", "(compile-and-run 1)"])
def test_a_redefinition_without_the_load_is_warned_of_once(call, command):
    done = command("run", "-e", f"(define (preserving a b c) b) {call} {call}")
    assert (done.exit_code, done.stderr.count("does not use this program's preserving")) == (0, 1)
    harmless = f'(load "ch5-syntax.scm") (define (statements s) s) {call}'
    assert not any("warning" in command("run", "-e", harmless, "--mode", m).stderr for m in ("compiled", "interpreted"))


def test_the_programs_procedures_are_operations_for_its_own_compiler():
    changes = """(define (triple n) (* 3 n))
                 (define (false? a) 'not-the-machines)
                 (define (compile-self-evaluating exp target linkage)
                   (end-with-linkage linkage `(() (,target) ((assign ,target (op triple) (const ,exp))))))"""
    assert schemec.run(LOAD, changes, "(compile-and-run '(if 1 2 3))").value == 6
