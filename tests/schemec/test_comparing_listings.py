"""`compare` on compiled code, and with the compiler that a program loads."""

import json

import pytest

import schemec


def test_calls_of_a_listing_have_the_counts_of_its_source(desk):
    desk("compile", "programs/factorial.scm", "-o", "factorial.rm")
    document = json.loads(desk("compare", "factorial.rm", "-e", "(factorial 5)", "--json").stdout)
    [form] = document["forms"]
    assert (form["interpreted"], form["mixed"]["pushes"], form["compiled"]["pushes"]) == (None, 31, 26)
    assert document["agree"]
    assert "(factorial 5) => 120" in desk("compare", "factorial.rm", "-e", "(factorial 5)", "-O2").stdout


def test_each_mode_gets_the_listing_with_its_constants_unchanged(desk):
    desk("compile", "-e", "(define (count) (let ((c '(0))) (set-car! c (+ (car c) 1)) (car c)))", "-o", "count.rm")
    assert json.loads(desk("compare", "count.rm", "-e", "(count)", "--json").stdout)["agree"]


def test_a_machine_has_no_modes(desk):
    result = desk("compare", "programs/machines/gcd.rm", "-e", "1")
    assert (result.exit_code, "no modes to compare" in result.stderr) == (2, True)


@pytest.mark.parametrize("options", [{"memory": "stop-and-copy"}, {"level": 2}])
def test_loading_the_compiler_without_changing_it_leaves_compile_and_run_as_it_is(options, capsys):
    call = "(compile-and-run '(let loop ((n 9)) (if (= n 0) 42 (loop (- n 1)))))"
    assert schemec.run('(load "ch5-compiler.scm")', call, **options).value == 42
    assert "warning" not in capsys.readouterr().err
