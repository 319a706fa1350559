"""Jumps through a register that does not hold the label that was meant."""

from collections.abc import Iterator

from runtime.data.values import Symbol
from runtime.machine.instructions import Const, Goto, Input, LabelRef, Reg, Statement, expression_of
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.checker.findings import ERROR, WARNING, Finding
from toolchain.analysis.layout import Layout
from toolchain.compiler.generators import CONTINUE
from toolchain.graphs.blocks import Call, EdgeKind


def miswritten_labels(layout: Layout) -> Iterator[Finding]:
    """Places where a label's name is written in (reg ...) or (const ...), but a jump needs (label ...)."""
    statements = layout.subject.statements
    never_set = layout.labelled.keys() - {register for each in statements for register in each.writes}
    jumped_through = set(layout.indirect_jumps.values())
    for statement in statements:
        is_destination = isinstance(statement, Goto) or statement.writes & jumped_through
        match expression_of(statement) if is_destination else None:
            case Reg(name) as written if name in never_set and name != CONTINUE:
                yield _not_a_label(written, name, statement)
            case Const(Symbol(name=name)) as quoted if name in layout.labelled:
                yield _not_a_label(quoted, name, statement)


def _not_a_label(written: Input, name: str, statement: Statement) -> Finding:
    return Finding("not-a-label", ERROR, f"{written} is not a label", statement.span, [f"write {LabelRef(name)}"])


def jumps_to_nowhere(analysed: Analysed) -> Iterator[Finding]:
    """Jumps through a register that no label can ever reach."""
    if analysed.subject.is_linked:  # other code can supply the label
        return
    for block, register in analysed.layout.indirect_jumps.items():
        if analysed.is_reachable(block) and not analysed.jump_targets.of(block):
            span = analysed.subject.span_at(analysed.blocks[block].indices[-1])
            hint = f"a goto through a register needs an earlier (assign {register} (label ...))"
            yield Finding("not-a-label", WARNING, f"{register} never holds a label here", span, [hint])


def lost_return_addresses(analysed: Analysed) -> Iterator[Finding]:
    """Returns through a register that an earlier call has overwritten with its own return point.

    Such a return goes back to just after that call, and not to the subroutine's caller.
    """
    reported = set()
    for block, call in analysed.layout.calls.items():
        if call.save is not None or not analysed.is_reachable(block):
            continue
        returning = _stale_return(analysed, call)
        if returning is not None and returning not in reported and _is_only_returned_to(analysed, call):
            reported.add(returning)
            message = f"{call.register} still holds the return point of the call before this, so it goes back there"
            hint = f"save {call.register} before that call, and restore it afterwards"
            span = analysed.subject.span_at(analysed.blocks[returning].indices[-1])
            yield Finding("lost-return-address", WARNING, message, span, [hint])


def _is_only_returned_to(analysed: Analysed, call: Call) -> bool:
    """Whether the return point is reached only through the call's register, which must then be holding it."""
    sources = [
        edge.source for edge in analysed.graph.edges_into(call.return_point) if edge.kind is not EdgeKind.AFTER_CALL
    ]
    return all(analysed.layout.indirect_jumps.get(source) == call.register for source in sources)


def _stale_return(analysed: Analysed, call: Call) -> int | None:
    """A block of the calling procedure that jumps through the call's register before anything has set it again.

    If there are several, this is the first that the search meets. It tries a branch before its fall-through.
    """
    layout, procedure = analysed.layout, analysed.owners[call.return_point]
    seen, pending = {call.return_point}, [call.return_point]
    while pending:
        block = layout.blocks[pending.pop()]
        if block.id in layout.calls or any(call.register in each.writes for each in block.instructions):
            continue
        if layout.indirect_jumps.get(block.id) == call.register:
            return block.id
        for edge in layout.graph.local_edges_from(block.id):
            if edge.target not in seen and (
                edge.kind is EdgeKind.FALL_THROUGH or analysed.owners[edge.target] is procedure
            ):
                seen.add(edge.target)
                pending.append(edge.target)
    return None
