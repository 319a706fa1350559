"""Saves and restores that do not match: in number, or in their registers."""

from collections.abc import Iterator

from runtime.machine.instructions import Restore, Save
from runtime.source import Span
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.blocks import Call, Edge, Kind
from toolchain.analysis.stack import empties_stack
from toolchain.checker.findings import ERROR, WARNING, Finding

_CODE = "unbalanced-stack"


def stack_mistakes(analysed: Analysed) -> Iterator[Finding]:
    if _is_used_freely(analysed):
        return
    imbalances = [*_uneven_paths(analysed)] or [*_left_behind(analysed), *_nothing_to_restore(analysed)]
    yield from imbalances or [*_mismatches(analysed)] or _lost_return_addresses(analysed)


def _is_used_freely(analysed: Analysed) -> bool:
    """Some machines keep a list of things to do on the stack, and take them off in a loop. Those need not pair up."""
    stack, layout = analysed.stack, analysed.layout
    if stack.is_disciplined:
        return False
    if any(call.save is not None for call in layout.calls.values()):
        return True
    if any(op.name == "reinstate-stack" for op in analysed.subject.applications.values()):
        return True
    doubtful = {
        analysed.block_at[index].id
        for index, shape in stack.before_restore.items()
        if shape.surplus and not shape.slots
    }
    return any(block in _beyond(analysed, block) for block in doubtful)


def _beyond(analysed: Analysed, block: int) -> set[int]:
    """The blocks that a procedure can come to after this one, without emptying the stack."""
    found: set[int] = set()
    pending = [block]
    while pending:
        if not any(map(empties_stack, analysed.blocks[current := pending.pop()].instructions)):
            targets = {edge.target for edge in analysed.layout.local_edges(current)} - found
            found |= targets
            pending += targets
    return found


def _uneven_paths(analysed: Analysed) -> Iterator[Finding]:
    """Places where paths meet with different numbers of entries."""
    stack, layout = analysed.stack, analysed.layout
    arrivals: dict[int, list[Edge]] = {}
    for block in stack.on_exit:
        for edge in layout.local_edges(block):
            arrivals.setdefault(edge.target, []).append(edge)
    for block, shape in sorted(stack.on_entry.items()):
        if not shape.surplus or not _matters(analysed, block):
            continue
        for edge in arrivals.get(block, ()):
            arriving = stack.on_exit[edge.source]
            if extra := arriving.slots[len(shape.slots) :]:
                last = layout.blocks[edge.source].last
                labels = layout.blocks[block].labels
                place = labels[0] if labels else "the end" if block == layout.end else "the next instruction"
                saves = sorted(min(slot.saves) for slot in extra)
                message = f"the path from here to {place} leaves {_registers(analysed, saves)} on the stack"
                hints = [*_origins(analysed, saves), f"{place} is also reached with less on the stack"]
                yield Finding(_CODE, WARNING, message, last.span if last else None, hints)


def _matters(analysed: Analysed, block: int) -> bool:
    """An evaluator gives up with anything at all on the stack, and that is no mistake if it is then emptied."""
    beyond = _beyond(analysed, block)
    return block in beyond or any(
        each == analysed.layout.end
        or each in analysed.layout.indirect
        or any(isinstance(instruction, Restore) for instruction in analysed.blocks[each].instructions)
        for each in (block, *beyond)
    )


def _left_behind(analysed: Analysed) -> Iterator[Finding]:
    layout = analysed.layout
    for block, shape in sorted(analysed.stack.on_exit.items()):
        if not shape.slots or block in layout.calls:
            continue
        saves = [min(slot.saves) for slot in shape.slots]
        registers = _registers(analysed, saves)
        if block == layout.end:
            yield Finding(_CODE, WARNING, f"the machine ends with {registers} still saved", _span(analysed, saves[0]))
        elif (register := layout.indirect.get(block)) and (
            register in shape.holders or register == "continue" or block in layout.entering
        ):
            span = _span(analysed, layout.blocks[block].indices[-1])
            yield Finding(_CODE, WARNING, f"this leaves {registers} on the stack", span, _origins(analysed, saves))


def _nothing_to_restore(analysed: Analysed) -> Iterator[Finding]:
    reported = set()
    for index, saves in sorted(analysed.stack.saves_of.items()):
        block = analysed.block_at[index].id
        if not saves and block not in reported and not analysed.stack.before_restore[index].surplus:
            reported.add(block)
            register = _registers(analysed, [index])
            if analysed.layout.calls:
                message = f"this restores {register}, but nothing that this routine saved is left on the stack"
                yield Finding(_CODE, WARNING, message, _span(analysed, index))
            else:
                yield Finding(_CODE, ERROR, f"there is nothing to restore into {register}", _span(analysed, index))


def _mismatches(analysed: Analysed) -> Iterator[Finding]:
    """Only the first of a block is reported: restores in the wrong order are all wrong together."""
    is_checked = analysed.subject.stack == "checked"
    reported = set()
    for index, saves in sorted(analysed.stack.saves_of.items()):
        register, block = _registers(analysed, [index]), analysed.block_at[index].id
        for save in sorted(saves):
            source = _registers(analysed, [save])
            if source == register or block in reported or (not is_checked and _is_deliberate(analysed, save, index)):
                continue
            reported.add(block)
            span = _span(analysed, save)
            message = f"this restores into {register} what {f'line {span.line}' if span else 'was'} saved from {source}"
            hint = "the last value saved is the first to be restored"
            yield Finding("restore-mismatch", ERROR if is_checked else WARNING, message, _span(analysed, index), [hint])


def _lost_return_addresses(analysed: Analysed) -> Iterator[Finding]:
    """A return straight after a call, through the register that the call has just used, comes back to itself."""
    layout = analysed.layout
    for block, call in layout.calls.items():
        current = layout.blocks[call.return_point]
        while not any(call.register in each.writes for each in current.instructions):
            if layout.indirect.get(current.id) == call.register:
                if analysed.is_reachable(block) and call.save is None and _returns_through(analysed, call):
                    message = (
                        f"{call.register} still holds the return point of the call before this, so it goes back there"
                    )
                    hint = f"save {call.register} before that call, and restore it afterwards"
                    yield Finding("lost-return-address", WARNING, message, _span(analysed, current.indices[-1]), [hint])
                break
            if [edge.kind for edge in layout.local_edges(current.id)] != [Kind.FALL_THROUGH]:
                break
            current = layout.blocks[current.id + 1]


def _returns_through(analysed: Analysed, call: Call) -> bool:
    """Whether the return point is reached only through the call's register, which must then be holding it."""
    sources = [edge.source for edge in analysed.edges if edge.target == call.return_point]
    return all(analysed.layout.indirect.get(source) == call.register for source in sources)


def _is_deliberate(analysed: Analysed, save: int, restore: int) -> bool:
    """Exercise 5.11a: after a call, the register that was saved holds the result, so the old value goes elsewhere."""
    register, source = _registers(analysed, [restore]), _registers(analysed, [save])
    return (
        analysed.block_at[save] is not analysed.block_at[restore]
        and source in analysed.liveness.after[restore]
        and not any(register in slot.registers for slot in analysed.stack.before_restore[restore].slots)
    )


def _registers(analysed: Analysed, indices: list[int]) -> str:
    instructions = [analysed.subject.statements[index] for index in indices]
    return " and ".join(each.register for each in instructions if isinstance(each, Save | Restore))


def _origins(analysed: Analysed, saves: list[int]) -> list[str]:
    spans = {save: _span(analysed, save) for save in saves}
    return [f"{_registers(analysed, [save])} is saved on line {span.line}" for save, span in spans.items() if span]


def _span(analysed: Analysed, index: int) -> Span | None:
    return analysed.subject.statements[index].span
