"""Ctrl-C, a closed pipe and each limit end an executable cleanly."""

import resource
import signal
import subprocess
import sys

import pytest

import schemec
from tests.native import CLOSED_PIPE_MESSAGE, built, execute, needs_compiler

pytestmark = needs_compiler

# One executable serves for all: what it reads says what to do.
PROGRAM = """
(define (spin) (spin))
(define (talk) (display "more") (newline) (talk))
(define (deep) (+ 1 (deep)))
(define (hoard items) (hoard (cons items items)))
(define (hoard-vectors items) (hoard-vectors (cons (make-vector 100000 0) items)))
(define (double text) (double (string-append text text)))
(define task (read))
(display "started") (newline) (flush-output)
(case task
  ((spin) (spin)) ((talk) (talk)) ((deep) (deep)) ((wait) (read))
  ((hoard) (hoard '())) ((vectors) (hoard-vectors '())) ((double) (double "x")))
"""


@pytest.fixture(scope="module")
def program():
    return built(PROGRAM)


def started(program, task):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    process = subprocess.Popen(
        program, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **pipes
    )
    process.stdin.write(f"{task}\n")
    process.stdin.flush()
    assert process.stdout.readline() == "started\n"
    return process


@pytest.mark.parametrize("task", ["spin", "wait"])
def test_ctrl_c(program, task):
    with started(program, task) as process:
        process.send_signal(signal.SIGINT)
        assert (process.wait(30), process.stderr.read()) == (130, "schemec: interrupted\n")


def test_a_closed_pipe_is_no_error(program):
    with started(program, "talk") as process:
        process.stdout.close()
        assert (process.wait(30), process.stderr.read()) == (0, CLOSED_PIPE_MESSAGE)


def test_a_full_stack(program):
    status, _, errors = execute(program, stdin="deep")
    assert (status, "the stack is full, at 10,000,000 entries" in errors, "in deep, " in errors) == (3, True, True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
@pytest.mark.parametrize("task", ["hoard", "vectors", "double", "deep"])
def test_a_system_that_refuses_memory(program, task):
    if b"__asan_init" in program.read_bytes():
        pytest.skip("AddressSanitizer needs more addresses than this allows")
    most = 100 << 20
    status, _, errors = execute(
        program, stdin=task, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (most, most))
    )
    assert (status, "error: out of memory" in errors) == (3, True)


@pytest.mark.parametrize("task", ["hoard", "vectors", "double", "deep"])
def test_the_limit_on_memory(task):
    error = schemec.run(PROGRAM, stdin=task, engine="native", max_memory=30).error
    assert error.message == "out of memory: more than 30 MB, the limit set by max_memory"


def test_the_limit_on_time():
    error = schemec.run(PROGRAM, stdin="spin", engine="native", max_seconds=0.2).error
    assert error.message == "stopped after 0.2 seconds, the limit set by max_seconds"
