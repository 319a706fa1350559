"""An analysis as text and as JSON."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from textwrap import fill
from typing import Any, TextIO

from runtime.machine.instructions import Save
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.blocks import Block, Kind
from toolchain.analysis.datapaths import DataPaths
from toolchain.analysis.procedures import Procedure
from toolchain.reports.listing import register_list

VIEWS = ("cfg", "liveness", "datapaths")

_LIVE_COLUMN = 72
_WIDTH = 110
_MOST_TARGETS = 12


def analysis_json(analysed: Analysed, chosen: list[Procedure] | None = None) -> dict[str, Any]:
    """The whole graph, or the graphs of the chosen procedures alone."""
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


def print_analysis(analysed: Analysed, views: Collection[str], chosen: list[Procedure] | None, stream: TextIO) -> None:
    """With both `cfg` and `liveness`, the code is listed once, with the edges and the live registers."""
    procedures = chosen or analysed.procedures
    if "cfg" in views:
        from toolchain.reports.procedures import procedure_table
        from toolchain.reports.terminal import print_paragraphs

        print_paragraphs([procedure_table(procedures)], stream)
        stream.write("\n")
    paragraphs: list[Iterable[str]] = []
    if "cfg" in views or "liveness" in views:
        text = _Listing(analysed, flow="cfg" in views, liveness="liveness" in views)
        paragraphs += map(text.procedure, procedures)
    if "datapaths" in views:
        paragraphs.append(_data_paths(analysed.data_paths_of(chosen) if chosen else analysed.data_paths))
    stream.write("\n\n".join("\n".join(lines) for lines in paragraphs) + "\n")


class _Listing:
    def __init__(self, analysed: Analysed, *, flow: bool, liveness: bool) -> None:
        self._analysed = analysed
        self._flow = flow
        self._live = analysed.liveness if liveness else None
        self._callees: dict[str, list[str]] = {}
        self._callers: dict[str, list[str]] = {}
        for (caller, callee), kinds in analysed.calls.items() if flow else ():
            self._callees.setdefault(caller, []).append(callee if Kind.CALL in kinds else f"{callee} (tail)")
            self._callers.setdefault(callee, []).append(caller)

    def procedure(self, procedure: Procedure) -> Iterator[str]:
        yield from _heading(procedure.name + (f" (line {procedure.span.line})" if procedure.span else ""))
        for name, text in self._facts(procedure):
            if text:
                yield _wrapped(f"{name + ':':15}", text)
        for block in procedure.blocks:
            yield ""
            yield from self._block(block)

    def _facts(self, procedure: Procedure) -> Iterator[tuple[str, str]]:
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

    def _block(self, block: Block) -> Iterator[str]:
        title = " ".join([f"B{block.id}", *block.labels])
        if not self._analysed.is_reachable(block.id):
            title += " (never reached)"
        yield self._beside(title, "live in: ", self._live.live_in[block.id]) if self._live else title
        for index, instruction in block.numbered():
            line = f"    {instruction}"
            yield self._beside(line, "   then: ", self._live.after[index]) if self._live else line
            if self._live and isinstance(instruction, Save) and instruction.note:
                yield f"      ; {instruction.note}"
        if self._flow:
            yield from self._exits(block)

    def _beside(self, text: str, caption: str, registers: Iterable[str]) -> str:
        return f"{text:{_LIVE_COLUMN}} {caption}{' '.join(sorted(registers)) or '-'}"

    def _exits(self, block: Block) -> Iterator[str]:
        analysed = self._analysed
        targets: dict[Kind, list[int]] = {}
        for edge in analysed.edges_from[block.id]:
            targets.setdefault(edge.kind, []).append(edge.target)
        for kind, blocks in targets.items():
            yield _wrapped(f"  -> {kind} to ", self._places(blocks, block))
        if block.id == analysed.layout.end:
            yield "  -> the end"
        elif not targets and block.id in analysed.layout.indirect and analysed.is_reachable(block.id):
            is_call = block.id in analysed.layout.entering
            yield "  -> never taken: " + ("only a primitive is called here" if is_call else "no label comes here")

    def _places(self, blocks: Sequence[int], origin: Block) -> str:
        places = [self._place(block, origin) for block in blocks[:_MOST_TARGETS]]
        more = len(blocks) - len(places)
        return ", ".join(places) + (f" and {more:,} more" if more else "")

    def _place(self, block: int, origin: Block) -> str:
        analysed = self._analysed
        if block == analysed.layout.outside:
            return analysed.owner_name(block)
        labels, owner = analysed.blocks[block].labels, analysed.owners[block]
        place = " ".join(
            [f"B{block}", *([each for each in labels if each in analysed.subject.used_labels] or labels)[:1]]
        )
        is_clear = owner is analysed.owners[origin.id] or owner.name in labels
        return place if is_clear else f"{place} in {owner.name}"


def _data_paths(paths: DataPaths) -> Iterator[str]:
    yield from _heading("Data paths")
    yield _wrapped("registers:        ", " ".join(paths.sources) or "none")
    yield _wrapped("entry registers:  ", " ".join(paths.entry_registers) or "none")
    yield _wrapped("stack registers:  ", " ".join(paths.stack_registers) or "none")
    for register, sources in paths.sources.items():
        if sources:
            yield f"\nsources of {register}"
            yield from (f"    {source}" for source in sources)
    for kind, instructions in paths.instructions.items():
        yield f"\n{kind} instructions ({len(instructions):,} distinct)"
        yield from (f"    {instruction}" for instruction in instructions)


def _heading(title: str) -> tuple[str, str]:
    return title, "=" * len(title)


def _wrapped(lead: str, text: str) -> str:
    if len(lead) + len(text) <= _WIDTH:
        return lead + text
    margin = " " * len(lead)
    return fill(
        text, _WIDTH, initial_indent=lead, subsequent_indent=margin, break_long_words=False, break_on_hyphens=False
    )
