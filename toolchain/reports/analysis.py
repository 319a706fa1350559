"""An analysis as text and as JSON."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from textwrap import fill
from typing import Any, TextIO

from runtime.machine.instructions import Save
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.datapaths import DataPaths
from toolchain.analysis.procedures import Procedure
from toolchain.graphs.blocks import Block, EdgeKind
from toolchain.linker.machines.found_machines import FoundMachine
from toolchain.reports.listing import register_list

_LEAST_LIVE_COLUMN = 40
_MOST_TARGETS = 12


def analysis_json(analysed: Analysed, chosen: list[Procedure] | None = None) -> dict[str, Any]:
    """The JSON for the whole graph, or for the graphs of the chosen procedures alone."""
    blocks = [block for each in chosen for block in each.blocks] if chosen else analysed.blocks
    edges = [edge for each in chosen for edge in each.edges] if chosen else analysed.edges
    paths = analysed.data_paths_of(chosen) if chosen else analysed.data_paths
    return {
        "blocks": [{"id": block.id, **analysed.attributes(block)} for block in blocks],
        "edges": [{"from": edge.source, "to": edge.target, "kind": edge.kind.value} for edge in edges],
        "datapaths": {
            "instructions": paths.instructions,
            "entry_registers": paths.entry_registers,
            "stack_registers": paths.stack_registers,
            "sources": paths.sources,
        },
    }


def machine_json(machine: FoundMachine, analysed: Analysed) -> dict[str, Any]:
    """The analysis of a machine that a Scheme program makes, with its name and its place."""
    span = machine.span
    place = {"file": span.source.name if span else None, "line": span.line if span else None}
    return {"name": machine.name, **place, **analysis_json(analysed)}


def print_title(machine: FoundMachine | None, stream: TextIO) -> None:
    """The title of one part of the report on a program that makes machines: a machine, or the compiled code."""
    title = "Compiled Scheme"
    if machine:
        title = f"Machine {machine.name}" + (f" ({machine.span})" if machine.span else "")
    stream.write(f"{title}\n{'#' * len(title)}\n\n")


def print_analysis(analysed: Analysed, views: Collection[str], chosen: list[Procedure] | None, stream: TextIO) -> None:
    """Print the views as text. With both `cfg` and `liveness`, one listing shows the edges and the live registers."""
    from toolchain.reports.procedures import ProcedureTable
    from toolchain.reports.terminal import print_paragraphs, width_of

    procedures, width = chosen or analysed.procedures, width_of(stream)
    if "cfg" in views:
        print_paragraphs([ProcedureTable(procedures)], stream)
        stream.write("\n")
    paragraphs: list[Iterable[str]] = []
    if "cfg" in views or "liveness" in views:
        text = _Listing(analysed, width, flow="cfg" in views, liveness="liveness" in views)
        paragraphs += map(text.procedure, procedures)
    if "datapaths" in views:
        paragraphs.append(_data_paths(analysed.data_paths_of(chosen) if chosen else analysed.data_paths, width))
    stream.write("\n\n".join("\n".join(lines) for lines in paragraphs) + "\n")


class _Listing:
    """The text of each procedure, with its edges if `flow` is set, and its live registers if `liveness` is."""

    def __init__(self, analysed: Analysed, width: int, *, flow: bool, liveness: bool) -> None:
        self._width = width
        self._analysed = analysed
        self._flow = flow
        self._live = analysed.liveness if liveness else None
        self._callees: dict[str, list[str]] = {}
        self._callers: dict[str, list[str]] = {}
        for (caller, callee), kinds in analysed.calls.items() if flow else ():
            self._callees.setdefault(caller, []).append(callee if EdgeKind.CALL in kinds else f"{callee} (tail)")
            self._callers.setdefault(callee, []).append(caller)

    def procedure(self, procedure: Procedure) -> Iterator[str]:
        yield from _heading(procedure.name + (f" (line {procedure.span.line})" if procedure.span else ""))
        for name, text in self._facts(procedure):
            if text:
                yield _wrapped(f"{name + ':':15}", text, self._width)
        yield from _aligned([line for block in procedure.blocks for line in self._block(block)], self._width)

    def _facts(self, procedure: Procedure) -> Iterator[tuple[str, str]]:
        """The names and texts of the lines under a procedure's heading."""
        if self._flow:
            yield "calls", ", ".join(self._callees.get(procedure.name, ()))
            yield "called by", ", ".join(self._callers.get(procedure.name, ()))
            for loop in self._analysed.loops(procedure):
                yield f"loop at B{loop.header}", " ".join(f"B{block}" for block in sorted(loop.blocks))
        if self._live:
            if procedure.code:
                yield "needs", register_list(procedure.code.needs)
                yield "modifies", register_list(procedure.code.modifies)
            yield "live on entry", register_list(self._live.live_in[procedure.entry])

    def _block(self, block: Block) -> Iterator[tuple[str, str]]:
        """The lines of a block, each with the note on live registers that goes beside it."""
        title = " ".join([f"B{block.id}", *block.labels])
        if not self._analysed.is_reachable(block.id):
            title += " (never reached)"
        yield "", ""
        yield title, f"live in: {_names(self._live.live_in[block.id])}" if self._live else ""
        for index, instruction in block.numbered():
            yield f"    {instruction}", f"   then: {_names(self._live.after[index])}" if self._live else ""
            if self._live and isinstance(instruction, Save) and instruction.note:
                yield f"      ; {instruction.note}", ""
        if self._flow:
            yield from ((line, "") for line in self._exits(block))

    def _exits(self, block: Block) -> Iterator[str]:
        """The lines that list the edges out of a block."""
        analysed = self._analysed
        targets: dict[EdgeKind, list[int]] = {}
        for edge in analysed.graph.jumps_from(block.id):
            targets.setdefault(edge.kind, []).append(edge.target)
        for kind, blocks in targets.items():
            yield _wrapped(f"  -> {kind} to ", self._places(blocks, block), self._width)
        if block.id == analysed.layout.end:
            yield "  -> the end"
        elif not targets and block.id in analysed.layout.indirect_jumps and analysed.is_reachable(block.id):
            is_call = block.id in analysed.layout.entry_jumps
            yield "  -> never taken: " + ("only a primitive is called here" if is_call else "no label comes here")

    def _places(self, blocks: Sequence[int], origin: Block) -> str:
        places = [self._place(block, origin) for block in blocks[:_MOST_TARGETS]]
        more = len(blocks) - len(places)
        return ", ".join(places) + (f" and {more:,} more" if more else "")

    def _place(self, block: int, origin: Block) -> str:
        """An edge's target in words: its number, a label, and its procedure unless that is obvious."""
        analysed = self._analysed
        if block == analysed.layout.outside:
            return analysed.owner_name(block)
        labels, owner = analysed.blocks[block].labels, analysed.owners[block]
        place = " ".join(
            [f"B{block}", *([each for each in labels if each in analysed.subject.used_labels] or labels)[:1]]
        )
        is_clear = owner is analysed.owners[origin.id] or owner.name in labels
        return place if is_clear else f"{place} in {owner.name}"


def _names(registers: Iterable[str]) -> str:
    return " ".join(sorted(registers)) or "-"


def _aligned(lines: Sequence[tuple[str, str]], width: int) -> Iterator[str]:
    """The lines with their notes aligned in one column. A line that is too long has its note beneath it."""
    room = max(_LEAST_LIVE_COLUMN, width - 1 - max((len(note) for _, note in lines), default=0))
    column = max((len(text) for text, note in lines if note and len(text) <= room), default=0)
    for text, note in lines:
        if note and len(text) > column:
            yield text
            text = ""
        yield f"{text:{column}} {note}" if note else text


def _data_paths(paths: DataPaths, width: int) -> Iterator[str]:
    yield from _heading("Data paths")
    yield _wrapped("registers:        ", " ".join(paths.sources) or "none", width)
    yield _wrapped("entry registers:  ", " ".join(paths.entry_registers) or "none", width)
    yield _wrapped("stack registers:  ", " ".join(paths.stack_registers) or "none", width)
    for register, sources in paths.sources.items():
        if sources:
            yield f"\nsources of {register}"
            yield from (f"    {source}" for source in sources)
    for kind, instructions in paths.instructions.items():
        yield f"\n{kind} instructions ({len(instructions):,} distinct)"
        yield from (f"    {instruction}" for instruction in instructions)


def _heading(title: str) -> tuple[str, str]:
    return title, "=" * len(title)


def _wrapped(lead: str, text: str, width: int) -> str:
    if len(lead) + len(text) <= width:
        return lead + text
    margin = " " * len(lead)
    return fill(
        text, width, initial_indent=lead, subsequent_indent=margin, break_long_words=False, break_on_hyphens=False
    )
