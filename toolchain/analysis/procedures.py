"""Which blocks make up which procedure. A hand-written machine's procedures are its subroutines."""

from collections import Counter
from dataclasses import dataclass, field

from runtime.data.source import Span
from runtime.machine.instructions import Label, Save
from toolchain.analysis.layout import Layout
from toolchain.compiler.sequences import Code
from toolchain.graphs.blocks import Block, Edge

TOP_LEVEL = "top level"


@dataclass(eq=False)
class Procedure:
    name: str  # unique in the subject
    entry: int
    span: Span | None
    code: Code | None  # the compiler's instruction sequence, which has the declared needs and modifies
    blocks: list[Block] = field(default_factory=list)  # without those of the procedures written inside it
    edges: list[Edge] = field(default_factory=list)  # between those blocks, stepping over calls

    @property
    def instructions(self) -> int:
        return sum(len(block.instructions) for block in self.blocks)

    @property
    def saves(self) -> int:
        return sum(isinstance(each, Save) for block in self.blocks for each in block.instructions)


def find_procedures(layout: Layout) -> list[Procedure]:
    """The procedures in the order of the text, starting with the top level. Every block belongs to exactly one."""
    entries = _entries(layout)
    procedures = _procedures_at(layout, entries)
    owners = {procedure.entry: procedure for procedure in procedures}
    owners.setdefault(layout.end, procedures[0])
    starts = {procedure: [procedure.entry] for procedure in procedures}
    for entry in layout.flat_closures:  # other procedures may jump straight to the body of one of these
        procedure = owners[entry]
        others = [*layout.start_of(entry), *layout.direct_entries.get(entry, {}).values()]
        starts[procedure] += [block for block in others if owners.setdefault(block, procedure) is procedure]
    for procedure in procedures:
        for start in dict.fromkeys(starts[procedure]):
            reached = layout.graph.reachable_locally(start, lambda edge: edge.target not in owners)
            owners.update(dict.fromkeys(reached, procedure))
    for block in layout.blocks:
        if block.id not in owners:  # nothing leads to it, so it goes with the block before
            owners[block.id] = owners[block.id - 1]
        owners[block.id].blocks.append(block)
    for procedure in procedures:
        edges = [edge for block in procedure.blocks for edge in layout.graph.local_edges_from(block.id)]
        procedure.edges = [edge for edge in edges if owners[edge.target] is procedure]
    return procedures


def _entries(layout: Layout) -> list[int]:
    """The first block of each procedure."""
    entries = {0, *layout.closures, *layout.adapters, *layout.exported}
    if program := layout.subject.program:
        entries |= {layout.labelled[each.entry] for each in program.procedures if each.entry in layout.labelled}
    called = layout.call_targets() - {layout.end}
    # An optimised procedure's first entry falls through into its direct entries. They are not procedures of their own.
    called -= {block for entry in layout.closures for block in layout.start_of(entry)[1:]}
    return sorted(entries | called)


def _procedures_at(layout: Layout, entries: list[int]) -> list[Procedure]:
    """A named procedure for each entry, as yet without its blocks."""
    program = layout.subject.program
    compiled = {layout.labelled.get(each.entry): each for each in program.procedures} if program else {}
    procedures = []
    for entry in entries:
        block = layout.blocks[entry]
        if known := compiled.get(entry):
            procedures.append(Procedure(known.form.name or "lambda", entry, known.form.span, known.body))
        elif entry == 0 and not _starts_with_subroutine(layout):
            procedures.append(Procedure(TOP_LEVEL, entry, None, program.code if program else None))
        else:
            label = layout.subject.statements[block.indices.start - 1]
            name = label.procedure if isinstance(label, Label) else None
            name = name or (block.labels[-1] if block.labels else f"block {entry}")
            procedures.append(Procedure(name, entry, label.span, None))
    _make_names_unique(procedures)
    return procedures


def _starts_with_subroutine(layout: Layout) -> bool:
    return 0 in layout.exported or 0 in layout.call_targets()


def _make_names_unique(procedures: list[Procedure]) -> None:
    """Add its line to each name that is shared, as in iter:12, and a number too if that is not enough."""
    counts = Counter(procedure.name for procedure in procedures)
    taken: Counter[str] = Counter()
    for procedure in procedures:
        if procedure.span and (counts[procedure.name] > 1 or procedure.name == "lambda"):
            procedure.name += f":{procedure.span.line}"
        taken[procedure.name] += 1
        if taken[procedure.name] > 1:
            procedure.name += f"#{taken[procedure.name]}"
