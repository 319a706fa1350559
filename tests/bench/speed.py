"""Each benchmark program at each level and interpreted, beside CPython, MIT Scheme and Guile."""

from functools import partial
from shutil import which
from statistics import mean

from tests.bench.in_python import ALGORITHMS, with_deep_recursion
from tests.bench.measuring import call_cost, command_cost, print_table, run_cost
from tests.folders import ROOT

WAYS = {"-O0": {"level": 0}, "-O1": {"level": 1}, "-O2": {"level": 2}, "interpreted": {"mode": "interpreted"}}
STREAMS = ROOT / "tests/bench/guile-streams.scm"  # it only defines, so it also serves to measure start-up
OTHER_SCHEMES = {
    "mit-scheme": lambda path: ["mit-scheme", "--quiet", "--load", path, "--eval", "(exit)"],
    "guile": lambda path: ["guile", "--no-auto-compile", "-l", STREAMS, "-s", path],
}


def main():
    others = {name: command for name, command in OTHER_SCHEMES.items() if which(name)}
    start_up = {name: command_cost(*command(STREAMS)).yardsticks for name, command in others.items()}
    times, rates, pushes, ratios = [], [], [], []
    for name, algorithm in ALGORITHMS.items():
        path = ROOT / f"programs/benchmarks/{name}.scm"
        ours = [run_cost(path, **options) for options in WAYS.values()]
        theirs = {other: command_cost(*command(path)) for other, command in others.items()}
        outputs = {cost.output.strip() for cost in (*(cost for cost, _ in ours), *theirs.values())}
        assert outputs == {str(with_deep_recursion(algorithm))}, (name, outputs)
        times.append(
            [
                name,
                *(f"{cost.yardsticks:.1f} ({cost.megabytes:.0f})" for cost, _ in ours),
                f"{call_cost(partial(with_deep_recursion, algorithm)).yardsticks:.1f}",
                *(f"{c.yardsticks - start_up[other]:.1f} ({c.megabytes:.0f})" for other, c in theirs.items()),
            ]
        )
        rates.append([name, *(f"{counts['instructions'] / cost.seconds / 1e6:.0f}" for cost, counts in ours)])
        ratios.append(ours[2][1]["pushes"] / ours[0][1]["pushes"])
        pushes.append([name, *(f"{counts['pushes']:,}" for _, counts in ours), f"{ratios[-1]:.2f}"])
    print_table("Time in yardsticks (peak memory in MB)", ["program", *WAYS, "CPython", *others], times)
    print_table("Millions of machine instructions a second", ["program", *WAYS], rates)
    print_table(
        "Pushes", ["program", *WAYS, "-O2 / -O0"], [*pushes, ["mean", *[""] * len(WAYS), f"{mean(ratios):.2f}"]]
    )
