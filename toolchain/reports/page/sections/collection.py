"""The section that steps through one garbage collection, instruction by instruction."""

from typing import Any

from toolchain.reports.page.heap_recording import HeapRecording
from toolchain.reports.page.study import Study


def data(study: Study) -> dict[str, Any] | None:
    recording = study.recording
    if not isinstance(recording, HeapRecording) or not (collection := recording.collection):
        return None
    return {
        "kind": recording.heap.kind,
        "size": recording.heap.size,
        "at": recording.collection_at,
        "isLate": recording.counts_were_cut and recording.collection_at == len(recording.depths),
        "code": [(each.labels, str(each.instruction or "")) for each in collection.segment.addresses],
        "banks": [(bank.title, list(bank.vectors), bank.registers) for bank in collection.banks],
        "start": collection.start,
        "roots": collection.roots,
        "rootCount": collection.root_count,
        "steps": [(step.address.index, step.changes, step.write) for step in collection.steps],
        "cut": collection.was_cut,
    }
