"""`--engine native` on the command line and in Python: nothing that the user sees differs from the fast engine."""

import os
import shlex
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from sexpdata import Symbol

import schemec
from tests.folders import PROGRAMS
from tests.native import needs_compiler, observed
from toolchain.native.c_compiler import CCompiler

pytestmark = needs_compiler


@pytest.mark.parametrize(
    "line",
    [
        "run programs/factorial.scm -e '(display (read))' -e '(factorial 4)' -e '(factoriel 4)' --stats",
        "run -e '(display 1)' -e '(exit 4)' -e 2",
        "run -e '(define (f) (+ 1 (f)))' -e '(f)' --max-stack 50 --json",
        "run programs/machines/gcd.rm --set a=206 --set b=40 --json",
        "run programs/machines/gcd.rm --set a=206",
        "run programs/machines/gcd.rm --set c=1",
        "run programs/exercises/5.7.scm::recursive-expt --set n=4",
        "run listing.rm -e '(factorial 6)' --stats",
        "run racket.rkt -e '(list 1 2)'",
        "compare racket.rkt --json",
        "compare programs/factorial.scm -e '(read)' -e '(car (random 9))' --seed 3 -O2",
        "compare listing.rm -e '(factorial 6)' --json",
        "growth programs/factorial.scm '(factorial n)' --n 1..18 --mode mixed -O2 --json",
        "growth programs/machines/expt.rm --set b=2 --n 0..8",
    ],
)
def test_a_command_prints_the_same(desk, line):
    Path("racket.rkt").write_text('#lang racket\n(define x \'(a "b"))\nx\n(display x)\n')
    desk("compile", "programs/factorial.scm", "-o", "listing.rm")
    fast, native = (desk(*shlex.split(line), "--engine", name, stdin="(é 1)\n") for name in ("fast", "native"))
    assert (native.exit_code, native.stdout, native.stderr) == (fast.exit_code, fast.stdout, fast.stderr)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("run -e 1 --trace", "--trace cannot go with --engine native"),
        ("run -e 1 --watch val", "--watch cannot go with --engine native"),
        ("compare -e 1 --memory mark-sweep", "--memory cannot go with --engine native"),
        ("repl", "--engine native does not apply"),
    ],
)
def test_what_cannot_be_native_is_refused_with_the_reason(desk, line, reason):
    done = desk(*line.split(), "--engine", "native")
    assert done.exit_code != 0 and reason in done.stderr


def test_a_machine_that_must_be_observed_is_measured_by_the_fast_engine(desk):
    line = ["growth", "programs/machines/gcd-loop.rm", "--register", "a", "--set", "b=40", "--json"]
    done = desk(*line, "--engine", "native")
    assert (done.exit_code, done.stdout) == (0, desk(*line).stdout) and done.stderr.count(
        "the fast engine measures"
    ) == 1


def test_a_second_run_does_not_compile_again(monkeypatch):
    first = schemec.run("(random 1000000)", engine="native", seed=1)
    monkeypatch.setattr(CCompiler, "run", lambda *arguments: pytest.fail("the C compiler was run"))
    assert schemec.run("(random 1000000)", engine="native", seed=1).text == first.text
    assert schemec.run("(random 1000000)", engine="native", seed=2, max_steps=100).text != first.text


def test_python_gets_values_and_errors_as_objects():
    value = schemec.run("""(list 1/2 "s" 'a car)""", engine="native").value
    assert value[:3] == [Fraction(1, 2), "s", Symbol("a")] and repr(value[3]) == repr(schemec.run("car").value)
    fast, native = (schemec.run("(define (f) (car 5)) (list (f))", engine=name).error for name in ("fast", "native"))
    assert (native.kind, native.arguments, native.line, str(native)) == (fast.kind, fast.arguments, 1, str(fast))


def test_a_machine_keeps_its_registers_from_run_to_run():
    fast, native = (schemec.Machine(PROGRAMS / "machines/gcd.rm", engine=name) for name in ("fast", "native"))
    for inputs in ({"a": 206}, {"b": 40}, {"b": 7}):
        assert observed(native.run(**inputs)) == observed(fast.run(**inputs))
        assert native.registers == fast.registers
    with pytest.raises(ValueError, match="trace cannot go with engine native"):
        native.trace()
    with pytest.raises(ValueError, match="cannot call Python"):
        schemec.Machine("(assign a (op f))", {"f": int}, engine="native")


@pytest.mark.parametrize(
    ("typed", "limit"),
    [
        ("spin", {"max_seconds": 0.5}),
        ("hoard", {"max_memory": 100}),
        ("chatter", {"max_output": 50}),
        ("peek", {"sandbox": True}),
    ],
)
def test_a_limit_stops_a_run_in_the_same_words(typed, limit):
    program = Path(__file__).with_name("native") / "unruly.scm"
    fast, native = (schemec.run(program, engine=name, stdin=typed, **limit) for name in ("fast", "native"))
    assert (native.error.message, native.error.kind, native.output) == (
        fast.error.message,
        fast.error.kind,
        fast.output,
    )


@pytest.mark.parametrize("ending", ["(spin)", "(read)"])
def test_ctrl_c_stops_the_executable_and_prints_the_counts(ending):
    text = f'(begin (define (spin) (spin)) (display "ready\\n") (flush-output) {ending})'
    command = [sys.executable, "-m", "schemec", "run", "--engine", "native", "-e", text]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(command, **pipes, process_group=0) as child:
        assert child.stdout.readline() == b"ready\n"
        os.killpg(child.pid, signal.SIGINT)
        assert child.wait(20) == 130 and child.stderr.read().startswith(b"pushes ")
