"""Executables beside Chez Scheme, Gambit and Guile, on the long programs."""

from pathlib import Path
from shutil import which
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from tests.bench import systems
from tests.bench.long_programs import LONG_PROGRAMS, whole_text
from tests.bench.measuring import command_cost, print_table

OTHERS = {
    "Chez": ("chezscheme", systems.chez),
    "Gambit": ("gsc", systems.gambit),
    "Guile": ("guile", systems.guile),
}
_MOST_RUNS = 5
_ENOUGH_SECONDS = 3


def main():
    compilers = {"schemec": systems.schemec}
    for name, (command, compiler) in OTHERS.items():
        if which(command):
            compilers[name] = compiler
        else:
            print(f"\n{name} is left out, because {command} is not installed.")
    start_ups = _costs(compilers, "(newline)")
    costs = {name: [] for name in compilers}
    for program in LONG_PROGRAMS:
        measured = _costs(compilers, whole_text(program))
        assert len({cost.output for cost in measured.values()}) == 1, f"the checksums of {program.stem} differ"
        for name, cost in measured.items():
            costs[name].append(cost._replace(seconds=cost.seconds - start_ups[name].seconds))
    standard = "Chez" if "Chez" in costs else "schemec"
    _print_ratios("Time without start-up", "seconds", "{:.2f}", costs, standard)
    _print_ratios("Peak memory", "megabytes", "{:.0f}", costs, standard)


def _costs(compilers, text):
    """Each system's quickest run of a program. They take turns, since the machine's speed drifts."""
    with TemporaryDirectory() as folder:
        commands = {name: compiler(text, Path(folder)) for name, compiler in compilers.items()}
        runs = {name: [] for name in compilers}
        for _ in range(_MOST_RUNS):
            for name, command in commands.items():
                if sum(cost.seconds for cost in runs[name]) < _ENOUGH_SECONDS:
                    runs[name].append(command_cost(*command, tries=1))
    return {name: min(costs, key=lambda cost: cost.seconds) for name, costs in runs.items()}


def _print_ratios(title, unit, style, costs, standard):
    figures = {name: [getattr(cost, unit) for cost in column] for name, column in costs.items()}
    bases = figures.pop(standard)
    ratios = [[figure / base for figure, base in zip(column, bases, strict=True)] for column in figures.values()]
    rows = [
        [program.stem, style.format(base), *(f"{ratio:.2f}" for ratio in row)]
        for program, base, *row in zip(LONG_PROGRAMS, bases, *ratios, strict=True)
    ]
    rows.append(["geometric mean", "", *(f"{geometric_mean(column):.2f}" for column in ratios)])
    print_table(f"{title}, as a multiple of {standard}'s", ["program", f"{standard}, {unit}", *figures], rows)
