"""The counts in each mode, the pushes of each procedure, and the depth of the stack over time."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from runtime.data.errors import LimitError
from runtime.data.values import UNSPECIFIC
from runtime.machine.instructions import Save
from runtime.text.phrases import cut
from toolchain.analysis.analysed import OUTSIDE
from toolchain.linker.results import Run
from toolchain.linker.session import is_definition
from toolchain.measuring.comparison import CHANGED, Compared
from toolchain.reports.page.recording import Recording
from toolchain.reports.page.study import Study
from toolchain.reports.pictures.plots import Plot, Series, outline, plots_svg

_MOST_FORMS = 12
_LEAST_DEPTH = 15  # the depth axis goes at least this high, so that an iteration's small depths look small


def data(study: Study) -> dict[str, Any] | None:
    recording, compared = study.recording, study.compared
    if not recording or not study.result:
        return None
    depth = Series("", list(outline([0, *recording.depths])))
    plot = Plot("entries on the stack", "instructions run", [depth], least_top=_LEAST_DEPTH)
    return {
        "modes": _modes(compared) if compared else None,
        "procedures": sorted(_procedures(study, recording), key=lambda row: (-row["pushes"], -row["instructions"])),
        "depth": plots_svg([plot], width=940, height=260),
        "counted": len(recording.depths) if recording.counts_were_cut else None,
    }


def _modes(compared: Compared) -> dict[str, Any]:
    """The counts in each mode: the totals, and those of the expressions that ran the most instructions."""
    calls = [form for form in compared.forms if not is_definition(form.datum)]
    largest = sorted(calls, key=lambda form: -max(run.counts.instructions for run in form.runs.values()))[:_MOST_FORMS]
    stopped = any(isinstance(run.stop, LimitError) for run in compared.totals.values())
    compiler = compared.settings.compiler
    return {
        "titles": {CHANGED: f"compiled {compiler.name}"} if compiler else {},
        "totals": {mode: _run(run) for mode, run in compared.totals.items()},
        "forms": [
            {"source": form.span.excerpt(48), "runs": {mode: _run(run) for mode, run in form.runs.items()}}
            for form in sorted(largest, key=compared.forms.index)
        ],
        "omitted": len(calls) - len(largest),
        "disagreement": None if compared.agree or stopped else compared.likely_cause(),
    }


def _run(run: Run) -> dict[str, Any]:
    error = run.error and cut(run.error.message, 200)
    value = run.text and run.value is not UNSPECIFIC and cut(run.text, 40)
    return {"counts": run.counts, "value": value, "error": error}


def _procedures(study: Study, recording: Recording) -> Iterator[dict[str, Any]]:
    """A row of instructions and pushes for each procedure that ran."""
    analysed = study.analysed
    saves: dict[str, Counter[str]] = {each.name: Counter() for each in analysed.procedures}
    for index, count in study.counts.items():
        if isinstance(statement := analysed.subject.statements[index], Save):
            saves[analysed.owner_name(analysed.block_at[index].id)][statement.register] += count
    rows = [(each.name, work, saves[each.name]) for each, work in study.work.items()]
    for name, work, saved in [*rows, (OUTSIDE, *recording.outside())]:
        if work:
            yield {"name": name, "instructions": work, "pushes": saved.total(), "registers": saved.most_common()}
