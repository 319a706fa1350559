"""The yardstick, and the cost of things measured against it. All times are CPU times, the least of several tries."""

import json
import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import NamedTuple

from tests.bench.in_python import fib

ROOT = Path(__file__).parents[2]
SCHEMEC = [str(Path(sys.executable).with_name("schemec"))]
_ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # the process's peak resident memory
    output: str


def seconds(function, tries=3):
    def once():
        start = time.process_time()
        function()
        return time.process_time() - start

    return min(once() for _ in range(tries))


@cache
def yardstick():
    """CPython's time for a plain recursive fib(25)."""
    return seconds(fib, tries=30)


def command_cost(*command, tries=3):
    """The cost of a whole process, start-up included."""

    def once():
        quiet = {"stdin": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(
            list(map(str, command)), stdout=subprocess.PIPE, cwd=ROOT, env=_ENVIRONMENT, **quiet
        ) as child:
            output = child.stdout.read().decode()
            _, _, usage = os.wait4(child.pid, 0)
        return Cost(
            usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output
        )

    return min(once() for _ in range(tries))


def run_cost(program, **options):
    """The cost of `schemec.run`, from reading to the last instruction, in a process of its own; and the counts."""
    cost = command_cost(sys.executable, "-m", __name__, program, json.dumps(options), tries=1)
    measured = json.loads(cost.output)
    return Cost(measured["seconds"], cost.megabytes, measured["output"]), measured


def print_table(title, header, rows):
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    print(f"\n{title}\n")
    for first, *others in cells:
        print(f"| {' | '.join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])])} |", flush=True)


if __name__ == "__main__":
    import schemec

    results = []
    taken = seconds(lambda: results.append(schemec.run(Path(sys.argv[1]), **json.loads(sys.argv[2]))))
    last = results[-1]
    print(
        json.dumps({"seconds": taken, "output": last.output, "pushes": last.pushes, "instructions": last.instructions})
    )
