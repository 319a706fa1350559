"""Measuring some subjects, such as an expression in each mode, over a range of n."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, TextIO

from runtime.data.errors import Error, Exit, LimitError
from runtime.data.limits import LIMITS, Overrun
from runtime.data.source import Source
from runtime.machine.machine import Counts, Machine
from runtime.text.printer import brief, write
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.linker.results import Run, error_json
from toolchain.linker.running import Mover
from toolchain.linker.settings import MODES, Settings
from toolchain.linker.streams import Discard, Replay, Streams
from toolchain.measuring.comparison import CHANGED, OPTIMISED
from toolchain.measuring.growth.fitting import fit
from toolchain.measuring.growth.formulas import Formula
from toolchain.measuring.growth.subjects import Expression, Subject

MACHINE = "machine"
COUNTS = Counts._fields


@dataclass(frozen=True)
class Growth:
    """The counts of each subject at each n.

    `measured` has an n only if every subject finished it. If an error or an interrupt ended the measuring, it is
    `stop`, and `stopped_at` is the n that was running, if any.
    """

    subjects: Mapping[str, Subject]
    measured: Mapping[int, Mapping[str, Counts]]
    stop: Error | KeyboardInterrupt | None = None
    stopped_at: int | None = None
    disagreement: str | None = None  # about the first value from the code of --compiler that seems to be wrong

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.subjects)

    def values(self, name: str, count: str) -> list[int]:
        return [getattr(row[name], count) for row in self.measured.values()]

    @cached_property
    def formulas(self) -> dict[str, dict[str, Formula | None]]:
        first = min(self.measured, default=0)
        return {name: {count: fit(first, self.values(name, count)) for count in COUNTS} for name in self.names}

    def json(self) -> dict[str, Any]:
        def each_formula(describe: Callable[[Formula], object]) -> dict[str, Any]:
            return {
                name: {count: formula and describe(formula) for count, formula in formulas.items()}
                for name, formulas in self.formulas.items()
            }

        error = error_json(self.stop if isinstance(self.stop, Error) else None)
        return {
            "points": [
                {"n": n} | {name: row[name]._asdict() for name in self.names} for n, row in self.measured.items()
            ],
            "formulas": each_formula(str),
            "holds_from": each_formula(lambda formula: formula.holds_from),
            "error": error and error | {"n": self.stopped_at},
        } | ({"disagreement": self.disagreement} if self.disagreement else {})


def in_modes(
    program: Sequence[Source],
    expression: Source,
    modes: Sequence[str],
    settings: Settings,
    listing: FoundMachine | None = None,
) -> dict[str, Subject]:
    """A subject for each of the modes, by its name. No `modes` means all that differ.

    As in a comparison, the modes use the book's compiler. The code of --compiler, and that of the optimiser, are
    further subjects.
    """
    usual = ("mixed", "compiled") if listing else MODES  # a listing's procedures cannot be interpreted
    book = replace(settings, level=0, compiler=None)
    chosen = {mode: replace(book, mode=mode) for mode in MODES if mode in (modes or usual)}
    for name, mode in _variations(CHANGED, modes).items() if settings.compiler else ():
        chosen[name] = replace(book, mode=mode, compiler=settings.compiler)
    for name, mode in _variations(OPTIMISED, modes).items() if settings.level else ():
        chosen[name] = replace(book, mode=mode, level=settings.level)
    return {name: Expression(program, expression, each, listing) for name, each in chosen.items()}


def _variations(name: str, modes: Sequence[str]) -> dict[str, str]:
    """The modes in which to measure another compiler's code, by the names of their subjects.

    That is compiled mode, unless the user has picked out mixed mode, which is the book's `compile-and-go`.
    """
    if "mixed" not in modes:
        return {name: "compiled"}
    return {f"{name}_mixed": "mixed", name: "compiled"} if "compiled" in modes else {name: "mixed"}


def measure(
    subjects: Mapping[str, Subject],
    numbers: Iterable[int],
    stdin: TextIO,
    on_start: Callable[[str, Machine], None] = lambda description, machine: None,
) -> Growth:
    """Run every subject at each n, until one fails.

    Every run gets the same input, and its output is dropped. `on_start` is given a description of each run and its
    machine, so that it can show progress.
    """
    measured: dict[int, dict[str, Counts]] = {}
    input_lines: list[str] = []
    disagreement = None
    mover = Mover()
    try:
        for n in numbers:
            runs = {}
            for name, subject in reversed([*subjects.items()]):  # the fastest first, so that an error shows soon
                streams = Streams(Replay(stdin, input_lines), Discard(), Discard())
                with LIMITS.get().afresh():
                    run = subject.run(n, streams, partial(on_start, f"n = {n}, {subject.title}"), mover)
                if run.error:
                    _add_context(run.error, subject.title, n)
                if run.stop and not isinstance(run.stop, Exit):
                    return Growth(subjects, measured, run.stop, n, disagreement)
                runs[name] = run
            measured[n] = {name: run.counts for name, run in runs.items()}
            disagreement = disagreement or _disagreement(subjects, runs, n)
    except Overrun as overrun:
        return Growth(subjects, measured, LIMITS.get().error_for(overrun), None, disagreement)
    except (Error, KeyboardInterrupt) as stop:
        return Growth(subjects, measured, stop, None, disagreement)
    finally:
        mover.close()
    return Growth(subjects, measured, disagreement=disagreement)


def _disagreement(subjects: Mapping[str, Subject], runs: Mapping[str, Run], n: int) -> str | None:
    """A message if a changed compiler's value differs from the first mode's, which is usually the evaluator's."""
    first = next(iter(subjects))
    for name in (name for name in subjects if name.startswith(CHANGED)):
        value, expected = runs[name].value, runs[first].value
        if not (runs[name].stop or runs[first].stop) and write(value) != write(expected):
            own, other = subjects[name].title, subjects[first].title
            return f"at n = {n}, {own} gives {brief(value)}, but {other} gives {brief(expected)}"
    return None


def _add_context(error: Error, title: str, n: int) -> None:
    error.message += f" ({title}, at n = {n})"
    if n == 0 and isinstance(error, LimitError):
        error.hints.append("if the base case is n = 1, start the range there: --n 1..10")
