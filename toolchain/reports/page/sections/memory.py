"""The section on vector memory: the cells that each step changes, and the use of the heap over time."""

from typing import Any

from toolchain.reports.page.heap_recording import HeapRecording
from toolchain.reports.page.study import Study
from toolchain.reports.pictures.plots import Plot, Series, outline, plots_svg

_MOST_SIZE_TO_USE = 20  # the heap's size is plotted only up to this multiple of its greatest use


def data(study: Study) -> dict[str, Any] | None:
    recording = study.recording
    if not isinstance(recording, HeapRecording) or not recording.steps:
        return None
    size, in_use, texts = recording.heap.size, recording.in_use, dict[str, int]()
    series = [Series("in use", list(outline(in_use)))]
    if size <= _MOST_SIZE_TO_USE * max(in_use):
        series.append(Series("the heap's size", [(0, size), (len(in_use) - 1, size)]))
    return {
        "kind": recording.heap.kind,
        "size": size,
        "cells": recording.cells,
        "writes": [
            [number for vector, place, text in step for number in (vector, place, texts.setdefault(text, len(texts)))]
            for step in recording.writes
        ],
        "texts": list(texts),
        "inUse": in_use[: len(recording.steps)],
        "collections": recording.collected_by,
        "plot": plots_svg([Plot("pairs", "instructions run", series)], width=940, height=240),
        "counted": len(recording.depths) if recording.counts_were_cut else None,
    }
