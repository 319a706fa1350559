"""The control flow of analysed code, as charts."""

from collections.abc import Iterator, Mapping, Sequence
from math import log

from toolchain.analysis.analysed import OUTSIDE, Analysed
from toolchain.analysis.procedures import Procedure
from toolchain.graphs.blocks import Block, EdgeKind
from toolchain.reports.pictures.charts import Arrow, Box, Chart, charts_dot, sheet

_MOST_BLOCKS_TOGETHER = 40  # in one graph; with more, the call and return edges would hide the others
_MOST_NAMES = 3
_HEATS = 4  # the shades that show how often a block ran: the classes heat-1 and so on in graphs.css


class FlowCharts:
    """Makes the charts of some analysed code.

    `counts` says how often each statement ran, by its index. With `liveness`, blocks show their live registers.
    """

    def __init__(self, analysed: Analysed, *, liveness: bool = False, counts: Mapping[int, int] | None = None) -> None:
        self._analysed = analysed
        self._liveness = liveness
        self._counts = counts
        self._greatest = max(counts.values()) if counts else 1
        self.fits_together = len(analysed.blocks) <= _MOST_BLOCKS_TOGETHER

    def svg(self, chosen: Sequence[Procedure] | None) -> str:
        """An SVG document. Small code is one graph with every call and return. Otherwise each procedure has its own."""
        if not chosen and self.fits_together:
            return sheet("Control flow", [self.whole()]).document()
        return sheet("Control flow", [self.procedure(each) for each in chosen or self._analysed.procedures]).document()

    def dot(self, chosen: Sequence[Procedure] | None) -> str:
        """A DOT document, with the same blocks and edges as the JSON has."""
        if chosen:
            return charts_dot("Control flow", [self.procedure(each) for each in chosen])
        analysed = self._analysed
        groups = {each.name: each.blocks for each in analysed.procedures}
        if outside := analysed.blocks[analysed.layout.outside :]:
            groups[OUTSIDE] = outside
        charts = [Chart(name, [self._box(block) for block in blocks], ()) for name, blocks in groups.items()]
        return charts_dot("Control flow", charts, [Arrow(*edge) for edge in analysed.edges])

    def whole(self) -> Chart:
        analysed = self._analysed
        return Chart("Control flow", [self._box(each) for each in analysed.blocks], [Arrow(*e) for e in analysed.edges])

    def procedure(self, procedure: Procedure) -> Chart:
        """One procedure's chart.

        Jumps that leave it are described in words, and a tail call of itself is drawn as a loop.
        """
        boxes = [self._box(block, list(self._exits(block, procedure))) for block in procedure.blocks]
        return Chart(procedure.name, boxes, [Arrow(*edge) for edge in self._analysed.procedure_edges(procedure)])

    def calls(self) -> Chart:
        """The chart of the call graph. The id of a procedure's box is the number of its entry block."""
        analysed = self._analysed
        entries = {each.name: each.entry for each in analysed.procedures}
        if any(OUTSIDE in pair for pair in analysed.calls):
            entries[OUTSIDE] = analysed.layout.outside
        boxes = [Box(entry, name, style="unused" * (name == OUTSIDE)) for name, entry in entries.items()]
        arrows = [
            Arrow(entries[caller], entries[callee], EdgeKind.CALL if EdgeKind.CALL in kinds else EdgeKind.TAIL_CALL)
            for (caller, callee), kinds in analysed.calls.items()
        ]
        return Chart("Calls", boxes, arrows, sideways=True)

    def _box(self, block: Block, exits: Sequence[str] = ()) -> Box:
        analysed = self._analysed
        if block.id == analysed.layout.outside:
            return Box(block.id, OUTSIDE, style="unused")
        title = " ".join([f"B{block.id}", *block.labels, *["(the end)"] * (block.id == analysed.layout.end)])
        remarks = list(exits)
        if self._liveness:
            live = {"in: ": analysed.liveness.live_in[block.id], "out:": analysed.liveness.live_out[block.id]}
            remarks += [f"live {side} {' '.join(sorted(names)) or '-'}" for side, names in live.items()]
        badge, style = "", "" if analysed.is_reachable(block.id) else "unused"
        if self._counts and block.instructions:
            count = self._counts.get(block.indices.start, 0)
            badge = f"\N{MULTIPLICATION SIGN}{count:,}"
            style = f"heat-{1 + round((_HEATS - 1) * log(count) / log(max(self._greatest, 4)))}" if count else "unused"
        return Box(block.id, title, analysed.texts[block.indices.start : block.indices.stop], remarks, badge, style)

    def _exits(self, block: Block, procedure: Procedure) -> Iterator[str]:
        """Remarks that describe the jumps out of a block which the procedure's own edges do not show."""
        analysed = self._analysed
        names: dict[EdgeKind, dict[str, None]] = {}
        for edge in analysed.graph.jumps_from(block.id):
            if edge.kind in (
                EdgeKind.CALL,
                EdgeKind.TAIL_CALL,
                EdgeKind.RETURN,
            ) or edge not in analysed.layout.graph.jumps_from(block.id):
                names.setdefault(edge.kind, {})[analysed.owner_name(edge.target)] = None
            elif analysed.owners[edge.target] is not procedure:
                names.setdefault(edge.kind, {})[f"B{edge.target} in {analysed.owner_name(edge.target)}"] = None
        for kind, found in names.items():
            more = f" and {len(found) - _MOST_NAMES:,} more" if len(found) > _MOST_NAMES else ""
            yield f"\N{RIGHTWARDS ARROW} {kind} to {', '.join(list(found)[:_MOST_NAMES])}{more}"
        if not names and block.id in analysed.layout.entry_jumps and analysed.is_reachable(block.id):
            yield "never taken: only a primitive is called here"
