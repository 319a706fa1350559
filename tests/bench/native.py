"""Native code: its speed beside the fast engine's, the time that a build takes, and the start-up of an executable."""

import sys
from pathlib import Path
from random import randrange
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from tests.bench.in_python import ALGORITHMS
from tests.bench.measuring import SCHEMEC, command_cost, print_table, run_cost
from tests.folders import PROGRAMS

WAYS = {
    "-O0": ({"level": 0}, ["-O0"]),
    "interpreted": ({"mode": "interpreted"}, ["-O0", "--mode", "interpreted"]),
}
PROCEDURE = """\
(define (step{n} items total)
  (cond ((null? items) (step{before} (list total {n}) 0))
        ((pair? (car items)) (+ (step{n} (car items) total) 1))
        (else (let ((next (* (car items) {n})))
                (step{n} (cdr items) (if (> next total) next (- total {salt})))))))
"""


def main():
    with TemporaryDirectory() as folder:
        executable = Path(folder, "program")
        command_cost(*SCHEMEC, "build", "-e", "(display (+ 1 2))", "-o", executable, tries=1)  # it fills the cache too
        _start_up(executable)
        _building(executable)
        _speed(executable)


def _start_up(executable):
    python = command_cost(sys.executable, "-c", "pass", tries=20).yardsticks
    rows = [["(display (+ 1 2))", f"{command_cost(executable, tries=20).yardsticks / python:.2f}"]]
    print_table("An executable's start-up, as a multiple of python -c pass", ["program", "time"], rows)


def _speed(executable):
    gains = {
        name: [_gain(PROGRAMS / f"benchmarks/{name}.scm", *way, executable) for way in WAYS.values()]
        for name in ALGORITHMS
    }
    gains["geometric mean"] = [geometric_mean(column) for column in zip(*gains.values(), strict=True)]
    rows = [[name, *(f"{gain:.0f}" for gain in row)] for name, row in gains.items()]
    print_table("An executable with exact counts: times as fast as the fast engine", ["program", *WAYS], rows)


def _gain(path, options, flags, executable):
    command_cost(*SCHEMEC, "build", path, *flags, "--stats", "-o", executable, tries=1)
    native, (fast, _) = command_cost(executable, tries=5), run_cost(path, **options)
    assert native.output == fast.output, path
    return fast.yardsticks / native.yardsticks


def _building(executable):
    """Each program has a random constant, so that only the run-time system can come from the cache."""
    rows, source = [], executable.with_suffix(".scm")
    for lines in (50, 200, 2000):
        salt = randrange(10**9)
        steps = [PROCEDURE.format(n=n + 1, before=n, salt=salt) for n in range(lines // PROCEDURE.count("\n"))]
        source.write_text(
            "".join(["(define (step0 items total) items)\n", *steps, f"(display (step{len(steps)} '(1) 0))"])
        )
        costs = [command_cost(*SCHEMEC, "build", source, flag, "-o", executable, tries=1) for flag in ("-O0", "-O2")]
        rows.append([f"{lines:,}", *(f"{cost.seconds:.1f}" for cost in costs)])
    print_table("Seconds to build, with the run-time system cached", ["lines", "-O0", "-O2"], rows)
