"""With no engine chosen, a long run moves to native code, and nothing that the user sees differs but the time."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pexpect
import pytest
from click.testing import CliRunner

import schemec
from runtime.fast.engine import FastEngine
from schemec import cli
from tests.folders import PROGRAMS
from tests.native import needs_compiler, observed
from toolchain.linker.running import Moved
from toolchain.native import takeover
from toolchain.native.background import Build
from toolchain.native.runtime_sources import runtime_units, stopgap_units

pytestmark = needs_compiler

EVERYTHING = Path(__file__).parent / "moving" / "everything.scm"


@pytest.fixture
def moves(monkeypatch, tmp_path):
    """Makes a run wait for its build as soon as it is warm. The list says whether each attempt finished the run."""
    attempts, is_over, attempt = [], Build.is_over, takeover._Takeover.attempt

    def noted(*arguments):
        try:
            attempt(*arguments)
        except Moved:
            attempts.append(True)
            raise
        attempts.append(False)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SCHEMEC_NATIVE_AFTER", "0")
    monkeypatch.setattr(FastEngine, "warm_up", 4000)  # so that a program's first lines are behind it
    monkeypatch.setattr(Build, "is_over", lambda build: is_over(build, 600))
    monkeypatch.setattr(takeover, "_SECONDS_TO_START", 600)
    monkeypatch.setattr(takeover._Takeover, "attempt", noted)
    return attempts


def command(*arguments, stdin=""):
    result = CliRunner().invoke(cli.schemec, list(map(str, arguments)), stdin, catch_exceptions=False)
    return result.exit_code, result.stdout, result.stderr


def assert_same_as_fast(*arguments, stdin=""):
    assert command(*arguments, stdin=stdin) == command(*arguments, "--engine", "fast", stdin=stdin)


@pytest.mark.parametrize(
    ("ending", "options"),
    [
        ("plain", "--stats"),
        ("plain", "--json"),
        ("error", "--stats"),
        ("error", "--json"),
        ("exit", "--stats"),
        ("endless", "--stats --max-steps 200000"),
        ("chatter", "--stats --max-output 500"),
        ("late-file", "--sandbox"),
    ],
)
def test_a_run_ends_as_it_would_have(moves, ending, options):
    assert_same_as_fast("run", EVERYTHING, *options.split(), stdin=f"{ending} 1\n2\n")
    assert moves == [True]


def test_random_numbers_and_clocks_are_replayed_without_a_seed(moves):
    _, output, _ = command("run", EVERYTHING, stdin="secrets\n1\n")
    before, after = re.findall(r"\(\d+ \(.*?\)\)", output)
    assert (before, output[-2:], moves) == (after, "#t", [True])


@pytest.mark.parametrize(("ending", "attempts"), [("early-file", []), ("late-file", [True])])
def test_a_file_is_written_once(moves, ending, attempts):
    assert command("run", EVERYTHING, stdin=f"{ending} 1")[0] == 0
    assert (Path("notes.txt").read_text(), moves) == (ending.replace("-file", " "), attempts)


@pytest.mark.parametrize(("ending", "attempts"), [("early-poll", []), ("late-poll", [False])])
def test_asking_whether_input_is_ready_is_left_to_the_fast_engine(moves, ending, attempts):
    assert_same_as_fast("run", EVERYTHING, "--stats", stdin=f"{ending}\n1\n2\n3\n")
    assert moves == attempts


def test_the_fast_engine_goes_on_if_the_replay_disagrees(moves, monkeypatch):
    attempt = takeover._Takeover.attempt
    monkeypatch.setattr(takeover._Takeover, "attempt", lambda *given: (Path("built.txt").touch(), attempt(*given)))
    assert command("run", EVERYTHING, stdin="changed-file 1")[:2] == (0, "λ begins #f1\n")
    assert moves == [False]


def test_the_fast_engine_catches_up_if_the_executable_dies(moves, monkeypatch):
    supply = takeover._Successor._supply_input

    def supply_or_kill(process, most):
        supply(process, most)
        if process._takeover.run.journal.lines[-1] == "fatal\n":
            process._child.kill()

    monkeypatch.setattr(takeover._Successor, "_supply_input", supply_or_kill)
    assert_same_as_fast("run", EVERYTHING, "--stats", stdin="crash\n1\nfatal\n2\n")
    assert moves == [False]


def test_native_code_that_is_too_slow_is_dropped(moves, monkeypatch):
    monkeypatch.setattr(takeover, "_SECONDS_TO_START", -600)
    monkeypatch.setattr(takeover, "_BETWEEN_REPORTS", 0)
    assert_same_as_fast("run", EVERYTHING, "--stats", stdin="plain 1 2")
    assert moves == [False]


def test_the_limit_on_time_counts_the_whole_run(moves, monkeypatch):
    command("run", EVERYTHING, stdin="plain")  # so that the build is quick
    attempt = takeover._Takeover.attempt

    def with_little_time_left(*arguments):
        limits = takeover.LIMITS.get()
        limits.allowance.deadline = limits.clock() + 1
        attempt(*arguments)

    monkeypatch.setattr(takeover._Takeover, "attempt", with_little_time_left)
    status, output, errors = command("run", EVERYTHING, "--max-seconds", 500, stdin="endless 1")
    assert (status, output, moves) == (3, "λ begins 1\nready\n", [True, True])
    assert "stopped after 500 seconds, the limit set by --max-seconds" in errors


@pytest.mark.parametrize(
    "options",
    [["-e", "(eval 1 system-global-environment)"], ["--max-memory", 900], ["--memory", "mark-sweep"]],
    ids=["refused", "max-memory", "vector-memory"],
)
def test_what_native_code_cannot_do_stays_in_silence(moves, options):
    assert_same_as_fast("run", EVERYTHING, *options, stdin="plain 1 2")
    assert moves == []


@pytest.mark.parametrize("compiler", ["false", "no-such-compiler"])
def test_a_build_that_fails_is_not_noticed(moves, monkeypatch, compiler):
    monkeypatch.setenv("CC", compiler)
    monkeypatch.setenv("XDG_CACHE_HOME", os.getcwd())
    assert_same_as_fast("run", EVERYTHING, stdin="plain 1 2")
    assert moves == []


def test_a_warning_is_given_once_and_in_its_turn(moves):
    Path("notes.md").write_text(
        "```scheme\n(define (spin n) (if (> n 0) (spin (- n 1))))\n```\n\n```python\n(f)\n```\n"
    )
    assert_same_as_fast("run", "-e", '(load "notes.md")', "-e", "(spin 3000)", "-e", "(spin 'a)")
    assert moves == [True]


def test_an_evaluator_that_is_asked_for_what_native_code_lacks_goes_back(moves):
    typed = "(define (spin n) (if (> n 0) (spin (- n 1))))\n(spin 900)\n(eval 42 system-global-environment)\n"
    Path("prompt.rm").write_text(EVERYTHING.with_name("driver-loop.rm").read_text() + command("evaluator")[1])
    assert_same_as_fast("run", "prompt.rm", stdin=typed)
    assert moves == [False]


def test_a_file_that_the_program_writes_is_not_loaded_too_early(moves):
    writing = """(call-with-output-file "later.scm" (lambda (file) (write '(display "new") file)))"""
    Path("later.scm").write_text('(display "old")')
    assert command("run", "-e", f'(do ((n 0 (+ n 1))) ((= n 3000))) {writing} (load "later.scm")')[1].count("new") == 1
    assert moves == [False]


def test_every_mode_of_a_comparison_moves(moves):
    assert_same_as_fast("compare", EVERYTHING, "--json", "--seed", 1, stdin="plain 1\n2\n")
    assert moves == [True] * 3


def test_a_machine_starts_again_from_the_inputs_that_it_was_given(moves):
    assert_same_as_fast("run", EVERYTHING.with_name("mutating.rm"), "--set", "cell=(5000)", "--stats")
    assert moves == [True]


@pytest.mark.parametrize(
    "subject",
    [[PROGRAMS / "fibonacci.scm", "(fib n)", "--mode", "compiled"], [PROGRAMS / "machines" / "fibonacci.rm"]],
    ids=["expression", "machine"],
)
def test_growth_moves_its_long_runs(moves, subject):
    assert_same_as_fast("growth", *subject, "--n", "2..19", "--json")
    assert moves
    assert all(moves)


@pytest.mark.parametrize(("ending", "attempts"), [("plain", [True]), ("procedure", [False]), ("late-file", [False])])
def test_python_gets_the_same_values(moves, ending, attempts):
    moved, fast = (schemec.run(EVERYTHING, stdin=f"{ending} 1 2", **options) for options in ({}, {"engine": "fast"}))
    assert (observed(moved), type(moved.value), repr(moved.value)) == (
        observed(fast),
        type(fast.value),
        repr(fast.value),
    )
    assert moves == attempts


def test_the_first_move_does_not_wait_for_the_whole_run_time_system(moves, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", os.getcwd())
    monkeypatch.setenv("SCHEMEC_CFLAGS", "-O0")
    assert_same_as_fast("run", EVERYTHING, stdin="plain 1 2")
    assert moves == [True]
    assert len(stopgap_units()) <= len([*Path().rglob("*.o")]) < len(runtime_units())


def test_the_variable_is_checked(monkeypatch):
    monkeypatch.setenv("SCHEMEC_NATIVE_AFTER", "soon")
    assert "SCHEMEC_NATIVE_AFTER must be a number of seconds, or never" in command("run", "-e", "1")[2]


def test_a_short_run_imports_nothing_for_this(monkeypatch):
    monkeypatch.delenv("SCHEMEC_NATIVE_AFTER")
    line = [sys.executable, "-X", "importtime", "-m", "schemec", "run", PROGRAMS / "fibonacci.scm", "-e", "(fib 12)"]
    assert not re.search(
        "toolchain.native|subprocess|socket", subprocess.run(line, capture_output=True, text=True).stderr
    )


def test_at_a_terminal_the_count_goes_on_and_ctrl_c_stops_the_run():
    variables = {**os.environ, "TERM": "xterm", "NO_COLOR": "", "SCHEMEC_NATIVE_AFTER": "0"}
    line = [str(EVERYTHING.with_name("waiting.py")), "run", str(EVERYTHING)]
    child = pexpect.spawn(sys.executable, line, env=variables, encoding="utf-8", timeout=120)
    child.sendline("endless")
    child.expect_exact("begins")
    child.sendline("1")
    child.expect_exact("ready")
    child.expect(r"compiled: ([\d,]{9,}) instructions")
    shown = int(child.match[1].replace(",", ""))
    child.sendintr()
    child.expect(r"moved.*pushes .*, instructions ([\d,]+)\s")
    assert int(child.match[1].replace(",", "")) >= shown
    child.expect(pexpect.EOF)
    child.close()
    assert child.exitstatus == 130


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_nothing_is_left_behind_by_a_run_that_ends_during_its_build(tmp_path, stop):
    compiler, started = tmp_path / "cc", tmp_path / "pid"
    compiler.write_text(f"#!/bin/sh\nmktemp\necho $$ >> {started}\nexec sleep 60\n")
    compiler.chmod(0o755)
    folders = {"XDG_CACHE_HOME": str(tmp_path), "TMPDIR": str(tmp_path)}
    variables = {**os.environ, **folders, "CC": str(compiler), "SCHEMEC_NATIVE_AFTER": "0"}
    line = [sys.executable, "-m", "schemec", "run", "-e", "(do () (#f))"]
    with subprocess.Popen(line, env=variables, stderr=subprocess.DEVNULL) as child:
        wait_until(started.exists)
        child.send_signal(stop)
    if stop == signal.SIGKILL:  # the build has to notice by itself
        wait_until(lambda: not any(tmp_path.rglob("drafts-*")))
    assert not [*tmp_path.rglob("drafts-*"), *tmp_path.rglob("tmp*")]
    for pid in started.read_text().split():
        with pytest.raises(ProcessLookupError):
            os.kill(int(pid), 0)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
