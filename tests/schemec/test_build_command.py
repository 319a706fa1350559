"""`schemec build`, and the executables that it makes."""

import os
import shlex
import signal
import subprocess
from pathlib import Path

import pytest

from tests.native import CLOSED_PIPE_MESSAGE, IS_EXHAUSTIVE, built, execute, needs_compiler
from toolchain.native.c_compiler import find_compiler

pytestmark = needs_compiler

ENDINGS = Path(__file__).with_name("native") / "endings.scm"


@pytest.fixture(scope="module")
def endings():
    return built(ENDINGS, level=2, max_stack=100_000)


@pytest.mark.parametrize(
    "line",
    [
        "programs/factorial.scm -e '(factorial 25)' -e '(factorial (quote a))' -O0 --stats",
        "programs/factorial.scm -e '(factorial 5)' --evaluator lazy -O0 --stats",
        "programs/factorial.scm -e '(factorial 5)' --compiler left-to-right --stats",
        "-e '(list (random 1000) (quote A))' -e '(let loop () (loop))' --seed 7 --fold-case --max-steps 99 -O1",
    ],
)
def test_an_executable_does_what_run_does(desk, line):
    assert desk("build", *shlex.split(line), "-o", "out").exit_code == 0
    run = desk("run", *shlex.split(line))
    assert execute("./out", env={}) == (run.exit_code, run.stdout, run.stderr)


def test_a_machine_takes_its_inputs_when_it_is_run(desk):
    assert desk("build", "programs/machines/gcd.rm").exit_code == 0
    for inputs in (["--set", "a=206", "--set=b=40"], ["--set", "a=206"], ["--set", "a='x", "--set", "b=1"]):
        run = desk("run", "programs/machines/gcd.rm", *inputs)
        assert execute("./gcd", *inputs) == (run.exit_code, run.stdout, run.stderr)
    for slip, message in {
        "--set c=1": "there is no register c",
        "--set a": "--set needs REG=DATUM, but has a",
        "--set a=": "has no value",
        "--set 'a=1 2'": "takes one datum",
        "--set": "needs REG=DATUM",
        "206": "takes only --set",
    }.items():
        status, output, errors = execute("./gcd", *shlex.split(slip))
        assert (status, output) == (2, "") and message in errors and errors.startswith("Usage: ./gcd")


def test_an_executable_has_its_arguments_its_input_and_its_exit_status(endings):
    assert execute(endings, "echo", "--set", "é", stdin="(a b)") == (7, '("--set" "é")(a b)', "")


def test_the_limit_on_the_stack_ends_with_a_message(endings):
    status, _, errors = execute(endings, "recur")
    assert status == 3 and "endings.scm:" in errors and "100,000" in errors


@pytest.mark.skipif("sanitize" in os.environ["SCHEMEC_CFLAGS"], reason="a sanitizer reserves terabytes of addresses")
def test_running_out_of_memory_ends_with_a_message(endings):
    status, _, errors = execute("sh", "-c", 'ulimit -v 300000; exec "$0" hoard', endings)
    assert status == 3 and "out of memory" in errors


def test_ctrl_c_ends_with_a_message(endings):
    with subprocess.Popen([endings, "spin"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert child.stdout.readline() == b"spinning\n"
        child.send_signal(signal.SIGINT)
        assert (child.communicate(timeout=20)[1], child.returncode) == (b"schemec: interrupted\n", 130)


def test_a_closed_pipe_is_no_error(endings):
    with subprocess.Popen([endings, "chatter"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        assert (child.stderr.read().decode(), child.wait(20)) == (CLOSED_PIPE_MESSAGE, 0)


def test_one_c_file_builds_by_itself_with_no_warnings(desk):
    assert desk("build", "-e", """(write (list "*/ %n ??/" (sqrt -4) (map - '(1))))""", "-o", "one.c").exit_code == 0
    command = [*find_compiler().command, "-O2" if IS_EXHAUSTIVE else "-O0", "-Wall", "-Wextra"]
    done = subprocess.run([*command, "one.c", "-lm", "-o", "one"], capture_output=True, text=True)
    assert done.returncode == 0 and not done.stderr, done.stderr
    assert execute("./one") == (0, '("*/ %n ??/" +2i (-1))', "")


def test_the_evaluator_of_exercise_5_51_is_a_prompt(desk):
    assert desk("build", "programs/exercises/5.51.rm", "-o", "scheme").exit_code == 0
    typed = "(define (f x) (cond ((and (> x 1) (or #f x)) (let ((y 2)) (* x y))) (else 0))) (car 1) (map f '(1 4))"
    typed += """(let (x 1) x) (load "streams") (eval '(stream-head (from 5) 2) user-initial-environment)"""
    Path("streams.scm").write_text("(define (from n) (cons-stream n (from (+ n 1))))")
    status, output, errors = execute("./scheme", stdin=typed)
    assert (status, output, errors) == (0, desk("run", "programs/exercises/5.51.rm", stdin=typed).stdout, "")
    assert ";;; Error:\ncar: argument 1" in output and ";;; EC-Eval value:\n(0 8)" in output
    assert ";;; Error:\nill-formed special form: (let" in output and ";;; EC-Eval value:\n(5 6)" in output


def test_the_metacircular_evaluator_is_built_as_in_exercise_5_52(desk):
    assert desk("build", "programs/metacircular.scm").exit_code == 0
    assert execute("./metacircular") == (0, "(1 6 120 2432902008176640000)\n(10 30 60)\n", "")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("mine -o mine", "would overwrite the input mine"),
        ("mine", "the executable would be mine, but that exists"),
        ("main.scm -o mine", "would overwrite the input"),
        ("mine -o other.scm", "this writes an executable"),
        ("mine -o programs", "needs the name of a file"),
        ("mine -o 2", "did you mean -O2"),
        ("-e 1", "choose a name with -o"),
        ("mine --engine fast", "an executable is always native"),
        ("programs/machines/gcd.rm --set a=1", "the executable takes --set itself"),
        ("programs/machines/gcd.rm -O1", "this is a machine, not Scheme"),
    ],
)
def test_a_slip_is_refused_and_nothing_is_written(desk, line, message):
    Path("mine").write_text("(display 1)")
    Path("main.scm").write_text('(load "mine")')
    done = desk("build", *line.split())
    assert done.exit_code == 2 and message in done.stderr
    assert sorted(os.listdir()) == ["main.scm", "mine", "programs"] and Path("mine").read_text() == "(display 1)"


def test_what_needs_the_toolchain_is_refused_with_its_place(desk):
    done = desk("build", "-e", "(display (eval 1 user-initial-environment))", "-o", "out")
    assert done.exit_code == 1 and done.stderr.startswith("-e:1:11: error: eval needs schemec")
    assert not os.path.exists("out")
