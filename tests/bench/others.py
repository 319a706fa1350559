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


def main():
    compilers = {"schemec": systems.schemec}
    for name, (command, compiler) in OTHERS.items():
        if which(command):
            compilers[name] = compiler
        else:
            print(f"\n{name} is left out, because {command} is not installed.")
    costs = {name: _costs(compiler) for name, compiler in compilers.items()}
    for program, *row in zip(LONG_PROGRAMS, *costs.values(), strict=True):
        assert len({cost.output for cost in row}) == 1, f"the checksums of {program.stem} differ"
    standard = "Chez" if "Chez" in costs else "schemec"
    _print_ratios("Time without start-up", "seconds", "{:.2f}", costs, standard)
    _print_ratios("Peak memory", "megabytes", "{:.0f}", costs, standard)


def _costs(compiler):
    """The cost of each program, less the time that the same system takes for an empty one."""
    start_up = _cost(compiler, "(newline)").seconds
    costs = [_cost(compiler, whole_text(program)) for program in LONG_PROGRAMS]
    return [cost._replace(seconds=cost.seconds - start_up) for cost in costs]


def _cost(compiler, text):
    with TemporaryDirectory() as folder:
        command = compiler(text, Path(folder))
        first = command_cost(*command, tries=1)
        repeats = [command_cost(*command, tries=1) for _ in range(4 if first.seconds < 2 else 0)]
        return min([first, *repeats], key=lambda cost: cost.seconds)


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
