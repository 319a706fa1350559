"""The long programs on the fast engine, at -O2 and at -O3. A time covers compiling and running, but not start-up."""

from functools import partial
from statistics import geometric_mean

import schemec
from tests.bench.long_programs import LONG_PROGRAMS, scaled_down
from tests.bench.measuring import call_cost, print_table

TIMES_SMALLER = 25


def main():
    schemec.run("(do ((n 0 (+ n 1))) ((= n 1000)))", level=3)  # which imports the optimiser and the translator
    rows, gains = [], []
    for path in LONG_PROGRAMS:
        run = partial(schemec.run, scaled_down(path, TIMES_SMALLER), engine="fast")
        second, third = (call_cost(partial(run, level=level), tries=3).yardsticks for level in (2, 3))
        gains.append(second / third)
        rows.append([path.stem, f"{second:.0f}", f"{third:.0f}", f"{gains[-1]:.2f}"])
    rows.append(["geometric mean", "", "", f"{geometric_mean(gains):.2f}"])
    print_table("Yardsticks on the fast engine", ["program", "-O2", "-O3", "times as quick"], rows)
