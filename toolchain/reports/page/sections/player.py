"""The player's section: the recorded steps.

To keep the page small, there is one list for each field of a step, and a text is given by its index in `texts`.
"""

from functools import cache
from typing import Any

from runtime.machine.addresses import Address
from runtime.machine.instructions import FLAG
from runtime.memory.heap import FREE, THE_CARS, THE_CDRS, THE_STACK
from toolchain.reports.page.expression_steps import expression_steps
from toolchain.reports.page.recording import Recording
from toolchain.reports.page.sources import Range
from toolchain.reports.page.study import Study

_LONGEST_OUTPUT = 100_000
_USUAL_ORDER = ("exp", "env", "val", "proc", "argl", "unev", "continue", FREE, THE_STACK)


def data(study: Study) -> dict[str, Any] | None:
    recording, result = study.recording, study.recorded
    if not recording or not result:
        return None
    texts: dict[str, int] = {}

    def text(content: str) -> int:
        return texts.setdefault(content, len(texts))

    @cache
    def place(address: Address | None) -> int | None:
        """The index of the statement at an address. Other code has none, so it gets -1 minus its text's index."""
        index = recording.index_of(address)
        return index if index is not None or address is None else -1 - text(str(address.instruction))

    steps, subject = recording.steps, study.analysed.subject
    written = {name for step in steps for name in step.changes} if subject.is_linked or study.settings.memory else set()
    names = {*subject.registers, *written, *study.inputs} - {FLAG}
    if study.settings.memory:
        names -= {THE_CARS, THE_CDRS}
    usual = [name for name in _USUAL_ORDER if name in names and subject.is_linked]
    output = result.output[: min(steps[-1].output, _LONGEST_OUTPUT)]
    played = dict.fromkeys(step.address for step in steps)
    lowered = {address: text(str(each)) for address in played if (each := recording.lowered(address))}
    sites = _sites(study, recording)
    has_expressions = subject.program is not None or (subject.is_evaluator and bool(study.forms))
    return {
        "registers": [*usual, *sorted(names.difference(usual)), FLAG],
        "usual": len(usual),
        "places": [place(step.address) for step in steps],
        "lowered": {number: lowered[step.address] for number, step in enumerate(steps) if step.address in lowered},
        "sites": sites,
        "expressions": list(expression_steps(sites, study.sources)) if has_expressions else [],
        "changes": [[(name, text(value)) for name, value in step.changes.items()] for step in steps],
        "tops": [step.top for step in steps],
        "depths": [step.depth for step in steps],
        "pushes": [step.pushes for step in steps],
        "written": [step.output for step in steps],
        "entries": [(entry.below, entry.register, text(entry.value)) for entry in recording.entries],
        "texts": list(texts),
        "output": output,
        "cut": recording.steps_were_cut,
        "error": result.error.message if result.error else None,
    }


def _sites(study: Study, recording: Recording) -> list[Range | None]:
    """The source that each step is working on.

    The compiler gives a save and its restore the span of the code that modifies the register, which may not even run.
    So here they count as part of whatever comes next.
    """
    steps = recording.steps
    ranges = {site: study.sources.range_of(site) for site in {step.site for step in steps}}
    sites = [ranges[step.site] for step in steps]
    stacking = set(filter(recording.is_stacking, recording.visits)) if study.analysed.subject.program else set()
    for number in reversed(range(len(steps) - 1)):
        if steps[number].address in stacking:
            sites[number] = sites[number + 1]
    return sites
