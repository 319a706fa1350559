"""Measuring some subjects, such as an expression in each mode, over a range of n."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from io import StringIO
from typing import Any, TextIO

from runtime.data.errors import Error, Exit, LimitError
from runtime.data.source import Source
from runtime.machine.machine import Counts, Machine
from toolchain.linker.results import error_json
from toolchain.linker.settings import MODES, Settings
from toolchain.linker.streams import Replay, Streams
from toolchain.measuring.comparison import OPTIMISED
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

    names: tuple[str, ...]
    measured: Mapping[int, Mapping[str, Counts]]
    stop: Error | KeyboardInterrupt | None = None
    stopped_at: int | None = None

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
        }


def in_modes(
    program: Sequence[Source], expression: Source, modes: Sequence[str], settings: Settings
) -> dict[str, Subject]:
    """A subject for each of the modes, by its name.

    As in a comparison, the modes are never optimised. Above -O0, optimised code is one more subject.
    """
    chosen = {mode: replace(settings, mode=mode, level=0) for mode in MODES if mode in modes}
    if settings.level:
        chosen[OPTIMISED] = replace(settings, mode="compiled")
    return {name: Expression(program, expression, each) for name, each in chosen.items()}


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
    names = tuple(subjects)
    measured: dict[int, dict[str, Counts]] = {}
    input_lines: list[str] = []
    try:
        for n in numbers:
            row = {}
            for name in reversed(names):  # the fastest first, so that an error shows soon
                streams = Streams(Replay(stdin, input_lines), _Discard(), _Discard())
                run = subjects[name].run(n, streams, partial(on_start, f"n = {n}, {name}"))
                if run.error:
                    _add_context(run.error, name, n)
                if run.stop and not isinstance(run.stop, Exit):
                    return Growth(names, measured, run.stop, n)
                row[name] = run.counts
            measured[n] = row
    except (Error, KeyboardInterrupt) as stop:
        return Growth(names, measured, stop)
    return Growth(names, measured)


def _add_context(error: Error, name: str, n: int) -> None:
    error.message += f" ({name}, at n = {n})"
    if n == 0 and isinstance(error, LimitError):
        error.hints.append("if the base case is n = 1, start the range there: --n 1..10")


class _Discard(StringIO):
    def write(self, text: str) -> int:
        return len(text)
