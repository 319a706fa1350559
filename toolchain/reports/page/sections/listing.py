"""The source beside the listing, with each instruction's count, live registers, and reason for being there."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from runtime.data.source import Span
from runtime.machine.instructions import FLAG, Save
from toolchain.reports.page.study import Study


def data(study: Study) -> dict[str, Any]:
    analysed, sources = study.analysed, study.sources
    statements, liveness = analysed.subject.statements, analysed.liveness
    live = liveness.after | {
        block.indices.start - 1: liveness.live_in[block.id] for block in analysed.layout.blocks if block.labels
    }
    sets = {names: number for number, names in enumerate(dict.fromkeys(live.values()))}
    spans: dict[Span | None, int] = {}
    span_numbers = [spans.setdefault(each.span, len(spans)) for each in statements]
    return {
        "sources": sources.data(),
        "spans": [sources.range_of(span) for span in spans],
        "spanOf": span_numbers,
        "liveSets": [sorted(names - {FLAG}) for names in sets],
        "live": [sets[live[index]] if index in live else -1 for index in range(len(statements))],
        "counts": [study.counts.get(index, 0) for index in range(len(statements))] if study.recording else None,
        "isHandWritten": not analysed.subject.is_compiled,
        "notes": dict(_notes(study)),
        "headings": dict(_headings(study)),
    }


def _notes(study: Study) -> Iterator[tuple[int, tuple[str, list[tuple[int, int] | None]]]]:
    """The notes to show beside statements, by index, each with the ranges of source that it refers to.

    In compiled code they are the compiler's own, such as why it saves a register. In a hand-written machine, a save's
    note says where the value is restored.
    """
    analysed = study.analysed
    statements = analysed.subject.statements
    restores: dict[int, list[Span]] = {}
    for restore, saves in analysed.stack.saves_of.items() if study.controller else ():
        for save in saves:
            restores.setdefault(save, []).extend(filter(None, [statements[restore].span]))
    for index, statement in enumerate(statements):
        if statement.note:
            yield index, (str(statement.note), [study.sources.range_of(span) for span in statement.note.spans])
        elif isinstance(statement, Save) and (spans := restores.get(index)):
            lines = ", ".join(str(line) for line in sorted({span.line for span in spans}))
            yield index, (f"kept until line {lines}", [None, study.sources.range_of(spans[0])])


def _headings(study: Study) -> Iterator[tuple[int, tuple[str, str]]]:
    """A heading for each index at which the listing passes from one procedure's code to another's."""
    analysed = study.analysed
    for procedure, blocks in groupby(analysed.layout.blocks, lambda block: analysed.owners[block.id]):
        first, code = next(blocks), procedure.code
        uses = {"needs": code.needs, "modifies": code.modifies} if code else {}
        declared = "; ".join(f"{verb} {' '.join(sorted(names)) or 'nothing'}" for verb, names in uses.items())
        if first.instructions:
            remark = declared if first.id == procedure.entry else "continued"
            yield first.indices.start - len(first.labels), (procedure.name, remark)
