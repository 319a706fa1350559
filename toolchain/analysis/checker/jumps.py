"""Jumps through a register that does not hold the label that was meant."""

from collections.abc import Iterator

import networkx as nx

from runtime.data.values import Symbol
from runtime.machine.instructions import (
    Assign,
    Const,
    Expression,
    Goto,
    Input,
    LabelRef,
    Op,
    Reg,
    Restore,
    Statement,
    expression_of,
)
from runtime.machine.operations import Returns
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.checker.findings import ERROR, WARNING, Finding
from toolchain.analysis.checker.origins import Assigned, Origins, origins_in
from toolchain.analysis.layout import Layout
from toolchain.analysis.subject import Subject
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


def jumps_to_nowhere(origins: Origins) -> Iterator[Finding]:
    """Jumps through a register that holds something other than a label, at least on some path."""
    analysed, subject = origins.analysed, origins.analysed.subject
    carriers = _label_carriers(analysed)

    def may_be_label(expression: Expression | None) -> bool:
        return isinstance(expression, LabelRef) or (isinstance(expression, Reg) and expression.name in carriers)

    # A label that is stored in data can come back from any operation, and other code can supply one too.
    stored = (each for op in subject.applications.values() if _may_store(subject, op) for each in op.inputs)
    if subject.is_linked or any(map(may_be_label, stored)):
        return
    for block, register in analysed.layout.indirect_jumps.items():
        sources = [
            expression_of(subject.statements[origin.index]) if isinstance(origin, Assigned) else Reg(origin.register)
            for routine in origins.routines.values()
            for origin in origins_in(routine.at_bottom.get(block, frozenset()), register)
        ]
        if not all(map(may_be_label, sources)):
            problem = "does not always hold" if any(map(may_be_label, sources)) else "never holds"
            span = subject.span_at(analysed.blocks[block].indices[-1])
            hint = f"a goto through a register needs an earlier (assign {register} (label ...))"
            yield Finding("not-a-label", WARNING, f"{register} {problem} a label here", span, [hint])


def _may_store(subject: Subject, op: Op) -> bool:
    operation = subject.operations.get(op.name)
    return operation is None or operation.returns not in (Returns.NUMBER, Returns.BOOLEAN)


def _label_carriers(analysed: Analysed) -> set[str]:
    """The registers that a label can be put in, copied to or restored into, anywhere in the code."""
    subject = analysed.subject
    copies: nx.DiGraph[str] = nx.DiGraph([(CONTINUE, CONTINUE)])  # whatever is given a label is like continue
    for statement in subject.statements:
        match statement:
            case Assign(target, LabelRef()):
                copies.add_edge(CONTINUE, target)
            case Assign(target, Reg(source)):
                copies.add_edge(source, target)
    for restore, saves in analysed.stack.saves_of.items():
        copies.add_edges_from((subject.register_at(save), subject.register_at(restore)) for save in saves)
    return {CONTINUE, *nx.descendants(copies, CONTINUE)}


def forgotten_returns(analysed: Analysed) -> Iterator[Finding]:
    """A subroutine that restores its return address, and then runs on into the end of the machine."""
    layout, stack = analysed.layout, analysed.stack
    last = layout.blocks[layout.end - 1]
    if last.id not in stack.on_exit or isinstance(last.last, Goto) or layout.is_error_exit(last.last):
        return
    restored = {each.register for each in last.instructions if isinstance(each, Restore)}
    for register in sorted(restored & stack.on_exit[last.id].link_registers):
        if any(last.id in layout.graph.reachable_locally(entry, lambda _: True) for entry in _called(layout, register)):
            message = f"the machine ends here, although {register} has just been restored for a return"
            span = analysed.subject.span_at(last.indices[-1])
            yield Finding("lost-return-address", WARNING, message, span, [f"add {Goto(Reg(register))}"])


def _called(layout: Layout, register: str) -> set[int]:
    """The subroutines that are called with a return address in a register, and that have work to return to."""
    calls = [block for block, call in layout.calls.items() if call.register == register]
    calls = [block for block in calls if layout.calls[block].return_point != layout.end]
    return {edge.target for block in calls for edge in layout.graph.jumps_from(block)}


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
