"""The text of `schemec compare`: a table for each form of a short program, or a row for each form of a long one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from os.path import basename, commonprefix

from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.measure import Measurement
from rich.table import Table
from rich.text import Text

from runtime.data.values import UNSPECIFIC, Pair, String
from runtime.machine.machine import Counts
from runtime.machine.notation import head_of
from runtime.text.phrases import counted, cut
from runtime.text.printer import brief, write
from toolchain.linker.results import Run
from toolchain.linker.session import is_definition
from toolchain.measuring.comparison import CHANGED, OPTIMISED, Compared, FormRuns
from toolchain.reports.terminal import table

_MOST_BLOCKS = 4  # up to this many forms get a table each
_MOST_ROWS = 15
_MOST_DIFFERENCES = 3
_LONGEST_VALUE = 200
_LONGEST_NAME = 24
_LINE = 80
_NARROWEST_CELL = 12
_COMMANDS = ("display", "newline", "load")
_DIFFER = " (modes differ)"


def statistics(compared: Compared) -> Iterator[RenderableType]:
    """The paragraphs of the report."""
    definitions = [form for form in compared.forms if is_definition(form.datum)]
    others = [form for form in compared.forms if not is_definition(form.datum)]
    commands = [form for form in others if _is_command(form)]
    measured = [form for form in others if not _is_command(form)]
    if len(measured) > _MOST_BLOCKS:
        yield _row_for_each(compared, definitions, commands, measured)
        yield _block(compared, Text("whole program", "bold"), _summed(compared.forms))
    else:
        if definitions:
            yield _definitions(compared, definitions)
        for form in measured:
            yield _block(compared, _heading(form), _summed([form]))
        if commands:
            yield _block(compared, Text("whole program", "bold"), _summed(compared.forms))
    if not others and not compared.stop:
        yield Text(f"Nothing is called. To measure a call, add one with -e, as in -e '{_example_call(definitions)}'")
    if compared.makes_machines:
        yield Text(
            "These counts leave out the work of machines from make-machine, which keep their own: "
            "((m 'stack) 'print-statistics) and (m 'instruction-count)."
        )
    yield from _collections(compared)
    if not compared.agree and not isinstance(compared.stop, KeyboardInterrupt):
        yield from _differences(compared)


def _is_command(form: FormRuns) -> bool:
    """Whether a form only prints or loads, and has nothing to say in a row: no value, failure or difference."""
    if head_of(form.datum) not in _COMMANDS or not form.agrees or any(run.stop for run in form.runs.values()):
        return False
    return head_of(form.datum) == "load" or not _outcome(form)


def _summed(forms: Sequence[FormRuns]) -> dict[str, Counts]:
    modes = {mode for form in forms for mode in form.runs}
    return {
        mode: reduce(Counts.then, [form.runs[mode].counts for form in forms if mode in form.runs]) for mode in modes
    }


def _mode_name(compared: Compared, mode: str) -> str:
    if mode == CHANGED and compared.settings.compiler:
        return cut(basename(compared.settings.compiler.name), _LONGEST_NAME)
    return f"compiled -O{compared.settings.level}" if mode == OPTIMISED else mode


def _ending(run: Run) -> str:
    """How a run ended: its value, or a word for what stopped it."""
    if run.stop:
        return "interrupted" if isinstance(run.stop, KeyboardInterrupt) else "error" if run.error else "exit"
    return "" if run.value is UNSPECIFIC else run.shown or ""


def _outcome(form: FormRuns) -> str:
    """The text that follows a form's source, such as ` => 120`."""
    ending = _ending(next(iter(form.runs.values())))
    return f" => {cut(ending, _LONGEST_VALUE)}" if ending else ""


def _heading(form: FormRuns) -> Text:
    source, value = form.span.excerpt(_LINE - 2), _outcome(form)
    gap = "\n " if value and len(source) > _LINE // 2 and len(source + value) > _LINE else ""
    return Text.assemble((source, "bold"), gap, value, "" if form.agrees else (_DIFFER, "yellow"))


@dataclass(frozen=True)
class _Cell:
    """A table cell for a form and its value. The form may be shortened, but a long value goes on lines of its own."""

    source: str
    outcome: str = ""

    def __rich_measure__(self, console: Console, options: ConsoleOptions) -> Measurement:
        return Measurement(_NARROWEST_CELL, max(_NARROWEST_CELL, len(self.source + self.outcome)))

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        width = max(options.max_width, _NARROWEST_CELL)
        if len(self.outcome) <= max(width // 2, width - len(self.source)):
            yield Text(cut(self.source, width - len(self.outcome)) + self.outcome, no_wrap=True, overflow="crop")
        else:
            yield Text(cut(self.source, width), no_wrap=True, overflow="crop")
            yield Text(self.outcome, overflow="fold")


def _block(compared: Compared, heading: Text, counts: Mapping[str, Counts]) -> RenderableType:
    """A table of the counts in each mode, under a heading."""
    rows = table("", "pushes", "max depth", "instructions", "", left=(0, 4))
    for mode in compared.totals:
        if mode in counts:
            gain = _gain(counts, mode) if mode in ("compiled", CHANGED, OPTIMISED) and not compared.stop else ""
            rows.add_row(
                Text(f"  {_mode_name(compared, mode)}"), *(f"{n:,}" for n in counts[mode]), Text(gain, "green")
            )
    return Group(heading, rows)


def _gain(counts: Mapping[str, Counts], mode: str) -> str:
    if "interpreted" not in counts:
        return ""
    interpreted, own = counts["interpreted"].pushes, counts[mode].pushes
    if own >= interpreted:
        return ""
    return f"{interpreted / own:,.1f}x fewer pushes" if own else "no pushes at all"


def _definitions(compared: Compared, definitions: Sequence[FormRuns]) -> Text:
    counts = _summed(definitions)
    pushes = [f"{counts[mode].pushes:,} {_mode_name(compared, mode)}" for mode in compared.totals if mode in counts]
    return Text(f"{counted(len(definitions), 'definition')}, pushes: {', '.join(pushes)}", "dim")


def _row_for_each(
    compared: Compared, definitions: Sequence[FormRuns], commands: Sequence[FormRuns], others: Sequence[FormRuns]
) -> Table:
    """One table for a long program, with a row for each form.

    Only the forms that ran the most instructions have counts of their own, but every value has its row.
    """
    rows = table("line", "pushes / max depth", *(_mode_name(compared, mode) for mode in compared.totals), left=(1,))
    rows.columns[1].max_width = 84 - 9 * len(compared.totals)

    def add(line: str, name: _Cell, forms: Sequence[FormRuns], style: str = "") -> None:
        counts = _summed(forms)
        cells = [f"{counts[m].pushes:,} / {counts[m].max_depth:,}" if m in counts else "" for m in compared.totals]
        rows.add_row(line, name, *cells, style=style)

    by_work = sorted(others, key=lambda form: -max(run.counts.instructions for run in form.runs.values()))
    shown = {form.span for form in by_work[:_MOST_ROWS]}
    for form in others:
        outcome = _outcome(form) if form.agrees else _DIFFER
        if form.span in shown or outcome:
            line = "-e" if form.span.source.is_expression else str(form.span.line)
            add(line, _Cell(form.span.excerpt(_LINE), outcome), [form] if form.span in shown else [])
    if rest := by_work[_MOST_ROWS:]:
        add("", _Cell(f"{counted(len(rest), 'smaller form')} together"), rest, "dim")
    if commands:
        add("", _Cell("printing and loading"), commands, "dim")
    if definitions:
        add("", _Cell(counted(len(definitions), "definition")), definitions, "dim")
    return rows


def _example_call(definitions: Sequence[FormRuns]) -> str:
    """A call to suggest to the user: the last procedure that is defined, with its parameters as the arguments."""
    targets = [form.datum.cdr.car for form in definitions if isinstance(form.datum.cdr, Pair)]
    return next((brief(target) for target in reversed(targets) if isinstance(target, Pair)), "(+ 1 2)")


def _collections(compared: Compared) -> Iterator[Table]:
    collected = {mode: run.gc for mode, run in compared.totals.items() if run.gc}
    if collected:
        keys = list(next(iter(collected.values())))
        rows = table(compared.settings.memory or "", *(key.replace("_", " ") for key in keys))
        for mode, gc in collected.items():
            rows.add_row(Text(f"  {_mode_name(compared, mode)}"), *(f"{gc[key]:,}" for key in keys))
        yield rows


def _differences(compared: Compared) -> Iterator[RenderableType]:
    differing = [form for form in compared.forms if not form.agrees]
    width = max(12, *(len(_mode_name(compared, mode)) for mode in compared.totals)) + 2
    for form in differing[:_MOST_DIFFERENCES]:
        lines = Text.assemble((f"The modes differ at line {form.span.line}: ", "yellow"), form.span.excerpt())
        outputs = [run.output for run in form.runs.values()]
        for mode in compared.totals:
            if run := form.runs.get(mode):
                lines.append(f"\n  {_mode_name(compared, mode):{width}}{_described(run, outputs)}")
        yield lines
    more = len(differing) - _MOST_DIFFERENCES
    yield Text(
        (f"They differ at {counted(more, 'more form')}. " if more > 0 else "")
        + f"Likely cause: {compared.likely_cause()}."
    )


def _described(run: Run, outputs: Sequence[str]) -> str:
    """How a run ended, and what it printed from the point at which the modes' outputs differ."""
    ending = f"error: {run.error.message}" if run.error else _ending(run)
    parts = [cut(ending, _LONGEST_VALUE)] if ending else []
    if len(set(outputs)) > 1:
        same = commonprefix(list(outputs))  # noqa: RUF071  (these are not paths)
        start = max(same.rfind("\n") + 1, len(same) - 30)
        parts.append(f"prints {'...' if start else ''}{write(String(cut(run.output[start:], 60)))}")
    return ", and ".join(parts)
