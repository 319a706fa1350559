import tracemalloc

import pytest

import schemec
from runtime.data.errors import LimitError
from tests.folders import ROOT
from toolchain.linker.settings import MODES

LOOP = "(define (loop n) (if (= n 0) 'done (loop (- n 1)))) (loop {})"
BOUNCE = "(define (bounce f n) (f f n)) (bounce (lambda (self n) (if (= n 0) 'done (bounce self (- n 1)))) {})"
THROUGH_APPLY = "(define (loop n) (cond ((= n 0) 'done) (else (and #t (or #f (apply loop (list (- n 1)))))))) (loop {})"


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("loop", [LOOP, BOUNCE], ids=["alone", "between-compiled-and-interpreted"])
def test_a_million_tail_calls_take_no_more_stack_than_ten(loop, mode):
    few, many = (schemec.run(loop.format(count), mode=mode) for count in (10, 1_000_000))
    assert (many.text, many.max_depth) == ("done", few.max_depth)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("loop", [BOUNCE, THROUGH_APPLY], ids=["bounce", "apply"])
def test_tail_calls_keep_nothing_alive(loop, mode):
    def peak_bytes(count):
        tracemalloc.start()
        try:
            assert schemec.run(loop.format(count), mode=mode).text == "done"
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    few = peak_bytes(2_000)
    assert peak_bytes(42_000) - few < 40_000 * 8  # less than a pointer for each call


@pytest.mark.parametrize("mode", MODES)
def test_a_recursion_a_million_deep_returns(mode):
    result = schemec.run("(define (count n) (if (= n 0) 0 (+ 1 (count (- n 1))))) (count 1000000)", mode=mode)
    assert result.value == 1_000_000
    assert result.max_depth >= 2_000_000


def test_a_recursion_without_end_stops_at_the_default_limit():
    result = schemec.run("(define (forever n) (+ 1 (forever n)))\n(forever 0)")
    assert isinstance(result.error, LimitError)
    assert (result.error.message, result.error.line) == ("the stack is full, at 10,000,000 entries", 1)
    assert result.max_depth == 10_000_000


def test_continuations_captured_at_every_level_share_the_stack():
    program = "(define (climb n) (if (= n 0) 0 (+ 1 (call/cc (lambda (k) (climb (- n 1))))))) (climb 5000)"
    tracemalloc.start()
    try:
        assert schemec.run(program).value == 5000
        assert tracemalloc.get_traced_memory()[1] < 5000 * 5000  # a copy at each level would be eight times as much
    finally:
        tracemalloc.stop()


def test_a_deep_continuation_can_be_entered_again():
    result = schemec.run(ROOT / "tests/runtime/fast/surprises/deep-continuations.scm")
    assert result.output == "300" + "1211" + "1121" + "1031"
