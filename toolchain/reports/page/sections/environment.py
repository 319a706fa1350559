"""The environment diagram's section: the history of the run's objects, and what holds them at each step."""

from typing import Any

from runtime.machine.instructions import FLAG
from toolchain.reports.page.diagram.history import Object
from toolchain.reports.page.study import Study


def data(study: Study) -> dict[str, Any] | None:
    recording = study.recording
    if not recording or not (diagram := recording.diagram) or not diagram.history.objects:
        return None
    analysed = study.analysed
    played = {
        index
        for address in {step.address for step in recording.steps}
        if (index := recording.index_of(address)) is not None
    }
    return {
        "objects": [_object(each) for each in diagram.history.objects],
        "registers": diagram.registers,
        "saved": recording.saved_objects,
        "calls": diagram.latest_calls,
        "callers": diagram.callers,
        "live": {index: sorted(analysed.liveness.before.get(index, frozenset()) - {FLAG}) for index in played},
        "runsScheme": analysed.subject.is_linked,
        "isCompiled": analysed.subject.is_compiled,
        "level": 0 if study.controller else study.settings.level,
        "cutAt": diagram.cut_at,
    }


def _object(each: Object) -> list[Any]:
    """An object as its kind, its first step, its writes one after another, and its facts if it has any."""
    facts = each.facts if each.procedure is None else {**each.facts, "procedure": each.procedure}
    return [each.kind, each.step, [field for write in each.writes for field in write], *([facts] if facts else [])]
