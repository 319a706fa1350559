"""Calls that overlap in several threads leave the process as they found it, and do not disturb each other.

The order of events is fixed by making one thread wait for another. No test depends on how long anything takes.
"""

import decimal
import gc
import os
import random
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from threading import Event

import pytest

import schemec
from toolchain.python_limits import deep_recursion, seldom_collecting
from toolchain.syntax.expander.expansion import Expansion

TIMEOUT = 60  # seconds, so that a failure cannot hang the tests


@pytest.fixture(autouse=True)
def nothing_frozen():
    """Earlier tests of the command line freeze objects, and their number would fall whenever one was freed."""
    gc.unfreeze()


def process_state():
    return (
        sys.getrecursionlimit(),
        sys.get_int_max_str_digits(),
        (gc.get_threshold(), gc.isenabled(), gc.get_freeze_count()),
        [signal.getsignal(number) for number in signal.valid_signals()],
        (sys.stdin, sys.stdout, sys.stderr),
        (os.getcwd(), dict(os.environ), hash(random.getstate()), repr(decimal.getcontext())),
    )


@pytest.fixture
def paused_run(monkeypatch):
    """Starts a run in a thread, and holds it inside the expander, where both of Python's limits are relaxed.

    The result is a function that lets the run go on, and returns its result.
    """
    gates, expand = [], Expansion.expression

    def wait_and_expand(*arguments):
        if gates:
            arrived, released = gates.pop()
            arrived.set()
            assert released.wait(TIMEOUT)
        return expand(*arguments)

    def start(program):
        arrived, released = Event(), Event()
        gates.append((arrived, released))
        cleanup.callback(released.set)
        future = pool.submit(schemec.run, program)
        assert arrived.wait(TIMEOUT)
        return lambda: released.set() or future.result(TIMEOUT)

    monkeypatch.setattr(Expansion, "expression", wait_and_expand)
    with ThreadPoolExecutor(2) as pool, ExitStack() as cleanup:
        yield start


@contextmanager
def limits_put_back():
    limit, thresholds = sys.getrecursionlimit(), gc.get_threshold()
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
        gc.set_threshold(*thresholds)


def nested(depth):
    return "(+ 1 " * depth + "0" + ")" * depth


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_overlapping_runs_may_end_in_either_order(paused_run, order):
    before = process_state()
    runs = [paused_run(nested(900)), paused_run(nested(900))]
    assert [runs[index]().value for index in order] == [900, 900]
    assert process_state() == before


def test_what_the_host_sets_during_a_run_remains(paused_run):
    with limits_put_back():
        finish = paused_run("1")
        sys.setrecursionlimit(3456)
        gc.set_threshold(123, 4, 5)
        assert schemec.run(nested(2000)).value == 2000
        assert finish().value == 1
        assert (sys.getrecursionlimit(), gc.get_threshold()) == (3456, (123, 4, 5))


def test_a_collector_that_is_turned_off_stays_off():
    with limits_put_back():
        gc.set_threshold(0)
        with seldom_collecting():
            assert gc.get_threshold()[0] == 0


def test_an_interrupt_puts_the_limits_back():
    before = process_state()
    with pytest.raises(KeyboardInterrupt), deep_recursion(), seldom_collecting():
        raise KeyboardInterrupt
    assert process_state() == before


@pytest.mark.parametrize(
    "call",
    [
        lambda: schemec.run("(display (expt 7 9000)) (random 10) (car 1)"),
        lambda: schemec.run("(do ((n 0 (+ n 1))) ((= n 300)) (list n n))", memory="mark-sweep", heap=200),
        lambda: schemec.compare("(if)"),
        lambda: schemec.compile(nested(300), level=2),
        lambda: schemec.call_graph("(define (f) (f))")._repr_svg_(),
    ],
)
def test_a_call_leaves_the_process_as_it_was(call):
    before = process_state()
    call()
    assert process_state() == before


def test_overlapping_runs_have_their_own_variables_and_output(paused_run):
    program = "(define x {0}) (set! car {0}) (display x) (list car (gensym))"
    finish = paused_run(f"(begin {program.format(1)})")
    second, first = schemec.run(program.format(2)), finish()
    assert [(each.output, each.text) for each in (first, second)] == [("1", "(1 g1)"), ("2", "(2 g1)")]


def test_runtime_is_the_time_of_the_runs_own_thread(monkeypatch):
    monkeypatch.setattr(time, "thread_time_ns", lambda: 1_500_000_000)
    assert schemec.run("(runtime)").value == 1.5


def test_the_first_calls_of_a_process_may_overlap():
    subprocess.run([sys.executable, Path(__file__).parent / "threads/first_calls.py"], check=True, timeout=TIMEOUT)
