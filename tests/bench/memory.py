"""What each collector's work follows, and what vector memory costs."""

import schemec
from tests.bench.measuring import call_cost, print_table
from tests.folders import ROOT
from toolchain.linker.settings import MEMORIES

KEEP_AND_CHURN = """
(define kept (iota {live}))
(define (churn n) (if (> n 0) (begin (make-list 500 n) (churn (- n 1)))))
(churn {rounds})
"""
SIZES = [(1_000, 20_000), (4_000, 20_000), (16_000, 20_000), (1_000, 40_000), (1_000, 80_000)]
TIMED = {
    "(fib 20)": "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 20)",
    "churn.scm": ROOT / "programs/memory/churn.scm",
}


def per_collection(memory, live, heap):
    gc = schemec.run(KEEP_AND_CHURN.format(live=live, rounds=heap // 150), memory=memory, heap=heap).gc
    return f"{gc['instructions'] // gc['collections']:,}"


def slowdowns(program, mode):
    ordinary = call_cost(lambda: schemec.run(program, mode=mode))
    for memory in MEMORIES:
        cost = call_cost(lambda memory=memory: schemec.run(program, mode=mode, memory=memory, heap=5000), tries=1)
        yield f"{cost.yardsticks / ordinary.yardsticks:.0f}"


def main():
    rows = [
        [f"{live:,}", f"{heap:,}", *(per_collection(memory, live, heap) for memory in MEMORIES)] for live, heap in SIZES
    ]
    print_table("A collector's instructions in one collection", ["live pairs", "heap", *MEMORIES], rows)
    rows = [
        [name, mode, *slowdowns(program, mode)]
        for name, program in TIMED.items()
        for mode in ("compiled", "interpreted")
    ]
    print_table(
        "Time in a heap of 5,000 pairs, as a multiple of ordinary memory's", ["program", "mode", *MEMORIES], rows
    )
