"""Every command brings in the same files, however the program asks for them."""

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
    assert [schemec.run(path, level=level).value for level in (0, 1, 2)] == [9, 9, 9]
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
