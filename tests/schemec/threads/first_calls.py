"""Makes a process's first calls of the API all at once, so that every lazy import and table is contended."""

import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import schemec

PROGRAM = "(define (f n) (if (= n 0) 0 (+ 1 (f (- n 1))))) (apply + (map f (iota 30)))"
CALLS = [
    lambda: schemec.run(PROGRAM),
    lambda: schemec.run(PROGRAM, level=2),
    lambda: schemec.run(PROGRAM, evaluator="lazy"),
    lambda: schemec.run(PROGRAM, memory="stop-and-copy"),
    lambda: schemec.run("(start (make-machine '(a) '() '((assign a (const 1)))))"),
    lambda: schemec.compare(PROGRAM),
    lambda: schemec.compile(PROGRAM, level=2),
    lambda: schemec.Machine("(assign val (const 1))").run(),
    lambda: schemec.call_graph(PROGRAM)._repr_svg_(),
    lambda: schemec.control_flow_graph(PROGRAM)._repr_svg_(),
]
start = Barrier(len(CALLS))


def when_all_are_ready(call):
    start.wait()
    return repr(call())


sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(len(CALLS)) as pool:
    together = list(pool.map(when_all_are_ready, CALLS))
assert together == [repr(call()) for call in CALLS]
