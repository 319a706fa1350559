"""The yardstick, and the cost of things measured against it.

All times are CPU times. A shared machine's speed drifts by the second, so the yardstick is measured again just before
and after each try, and the try with the median ratio is the one that counts.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from tests.bench.in_python import fib
from tests.folders import ROOT

SCHEMEC = [str(Path(sys.executable).with_name("schemec"))]
os.environ["SCHEMEC_NATIVE_AFTER"] = "never"  # only the part `moving` lets a run leave the engine that it starts on
_ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
_MEGABYTE = 2**20 if sys.platform == "darwin" else 2**10  # in the units of ru_maxrss


class Cost(NamedTuple):
    yardsticks: float
    seconds: float
    megabytes: float  # the process's peak resident memory
    output: str


def _seconds(function):
    start = time.process_time()
    function()
    return time.process_time() - start


def yardstick():
    """CPython's time for a plain recursive fib(25), just now."""
    return min(_seconds(fib) for _ in range(3))


def _median(attempt, tries):
    costs, before = [], yardstick()
    for _ in range(tries):
        seconds, megabytes, output = attempt()
        after = yardstick()
        costs.append(Cost(2 * seconds / (before + after), seconds, megabytes, output))
        before = after
    return sorted(costs)[(tries - 1) // 2]


def call_cost(function, tries=5):
    return _median(lambda: (_seconds(function), 0, ""), tries)


def _process(command):
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(list(map(str, command)), cwd=ROOT, env=_ENVIRONMENT, **options) as child:
        output = child.stdout.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
    assert os.waitstatus_to_exitcode(status) in (0, 3), command  # success, or a limit
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / _MEGABYTE, output


def command_cost(*command, tries=3):
    """The cost of a whole process, start-up included."""
    return _median(lambda: _process(command), tries)


def run_cost(program, **options):
    """The cost of `schemec.run`, from reading to the last instruction, in a process of its own; and the counts."""
    _, megabytes, output = _process([sys.executable, "-m", __name__, program, json.dumps(options)])
    measured = json.loads(output)
    return Cost(measured["yardsticks"], measured["seconds"], megabytes, measured["output"]), measured


def print_table(title, header, rows):
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    print(f"\n{title}\n")
    for first, *others in cells:
        print(f"| {' | '.join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])])} |", flush=True)


if __name__ == "__main__":
    import schemec

    def run():
        return schemec.run(Path(sys.argv[1]), **json.loads(sys.argv[2]))

    result = run()  # which also imports all that the run needs
    counts = {"output": result.output, "pushes": result.pushes, "instructions": result.instructions}
    print(json.dumps(call_cost(run)._asdict() | counts))
