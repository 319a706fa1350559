"""Every command brings in the same files, however the program asks for them."""

from pathlib import Path

import pytest

import schemec

WAYS = [
    '(load "shapes")',
    '(load "shapes.scm" user-initial-environment)',
    """(load '("shapes.scm"))""",
    '(begin (display "") (load "shapes.scm"))',
    '(include "shapes")',
    '(include "loads-shapes.scm")',
    '(#%require "shapes.scm")',
    '(define (load name) name) (#%require "shapes.scm")',
    '(define-syntax use (syntax-rules () ((_ name) (load name)))) (use "shapes.scm")',
]


@pytest.fixture
def program(tmp_path):
    (tmp_path / "shapes.scm").write_text("(define (area side) (* side side))")
    (tmp_path / "loads-shapes.scm").write_text('(load "shapes.scm")')

    def saved(text):
        (tmp_path / "main.scm").write_text(text)
        return tmp_path / "main.scm"

    return saved


@pytest.mark.parametrize("way", WAYS)
def test_a_loaded_file_is_run_checked_and_reported(way, program, command):
    path = program(f"{way} (area 3)")
    assert [schemec.run(path, level=level).value for level in (0, 1, 2, 3)] == [9] * 4
    assert command("check", path).exit_code == 0
    assert "area" in schemec.call_graph(path)
    assert "wrong-argument-count" in command("check", program(f"{way} (area 3 4)")).output


@pytest.mark.parametrize("name", ["load-eceval", "load-eceval-compiler.scm", "code/ch5-regsim.scm", "ch5.scm"])
@pytest.mark.parametrize("keyword", ["load", "include", "#%require"])
def test_every_command_accepts_the_books_files_when_they_are_absent(keyword, name, program, command):
    path = program(f'({keyword} "{name}") 1')
    assert [command(each, path).exit_code for each in ("run", "check", "report")] == [0, 0, 0]


def test_a_program_with_its_own_load_brings_in_nothing(program, command):
    path = program('(define (load name) name) (load "shapes.scm") (area 3)')
    assert schemec.run(path, level=2).error.message == "unbound variable: area"
    assert "area" in command("check", path).output
    assert "area" not in schemec.call_graph(path)


def test_a_file_that_loads_itself_is_followed_no_further(program, command):
    path = program('(define (f) 1) (load "main.scm")')
    assert [command(each, path).exit_code for each in ("run", "check", "report")] == [3, 0, 0]


def test_a_load_comes_from_the_working_directory_that_the_program_has_chosen(program, command, tmp_path, monkeypatch):
    """Each wrong file defines `area` differently, so following one would give a wrong value or a false finding."""
    (tmp_path / "lib" / "inner").mkdir(parents=True)
    (tmp_path / "lib" / "shapes.scm").write_text("(define (area width height) (* width height))")
    (tmp_path / "lib" / "inner" / "shapes.scm").write_text("(define (area) 0)")
    (tmp_path / "lib" / "inner" / "all.scm").write_text('(load "shapes")')
    monkeypatch.chdir(tmp_path)
    followed = [
        '(cd "lib") (load "shapes")',
        '(set-working-directory-pathname! (merge-pathnames "lib/" (pwd))) (load "inner/all")',
        '(with-working-directory-pathname "lib" (lambda () (load "inner/all")))',
        '(load (merge-pathnames "lib/shapes" (directory-pathname (current-load-pathname))))',
        '(with-working-directory-pathname "lib/inner" list) (load "lib/shapes")',
    ]
    not_followed = [
        '(define (enter) (cd "lib")) (enter) (load "shapes")',
        '(define (get) (load "shapes")) (with-working-directory-pathname "lib" get)',
        '(define place "lib") (with-working-directory-pathname place (lambda () (load "shapes")))',
    ]
    for way in followed + not_followed:
        path = program(f"{way} (define (f) (area 3 4)) (f)")
        assert [schemec.run(path, level=level).value for level in (0, 2)] == [12, 12], way
        assert command("check", path).exit_code == 0, way
        assert ("area" in schemec.call_graph(path)) == (way in followed), way
        assert ("wrong-argument-count" in command("check", program(f"{way} (area 3)")).output) == (way in followed), way
    assert Path.cwd() == tmp_path


@pytest.mark.parametrize("options", [{}, {"mode": "interpreted"}, {"level": 2}, {"memory": "stop-and-copy"}], ids=str)
def test_the_load_pathname_is_that_of_the_form_which_is_running(options, program, tmp_path):
    (tmp_path / "which.scm").write_text("(define (which) (display (pathname-name (current-load-pathname)))) (which)")
    (tmp_path / "fails.scm").write_text("(which) (car 0)")
    path = program('(begin (load "which") (which) (ignore-errors (lambda () (load "fails"))) (which))')
    assert schemec.run(path, **options).output == "which" + "main" + "fails" + "main"
