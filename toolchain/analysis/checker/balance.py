"""Saves and restores that do not match: in number, or in their registers."""

from collections.abc import Iterator

from runtime.machine.instructions import Assign, Restore, Save
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.checker.findings import ERROR, WARNING, Finding
from toolchain.analysis.stack import empties_stack
from toolchain.compiler.generators import CONTINUE
from toolchain.graphs.blocks import Edge

_CODE = "unbalanced-stack"


def stack_mistakes(analysed: Analysed) -> Iterator[Finding]:
    """The first kind of stack mistake that the code has. Later kinds would mostly be consequences of it."""
    if _is_stack_a_work_list(analysed):
        return
    imbalances = [*_uneven_paths(analysed)] or [*_left_behind(analysed), *_nothing_to_restore(analysed)]
    yield from imbalances or _mismatches(analysed)


def _is_stack_a_work_list(analysed: Analysed) -> bool:
    """Whether the machine seems to use the stack as a data structure, so that saves and restores need not pair up.

    For example, some machines keep a list of things to do on the stack, and take them off in a loop.
    """
    stack, layout = analysed.stack, analysed.layout
    if stack.is_disciplined:
        return False
    if any(call.save is not None for call in layout.calls.values()):
        return True
    if any(op.name == "reinstate-stack" for op in analysed.subject.applications.values()):
        return True
    doubtful = {
        analysed.block_at[index].id
        for index, state in stack.before_restore.items()
        if state.unmatched_saves and not state.slots
    }
    return any(_is_in_loop(analysed, block) for block in doubtful)


def _reached_with_stack(analysed: Analysed, block: int) -> set[int]:
    """A block, and those that its procedure can reach from it without emptying the stack."""
    return analysed.layout.graph.reachable_locally(block, lambda edge: _keeps_stack(analysed, edge.source))


def _is_in_loop(analysed: Analysed, block: int) -> bool:
    """Whether a block's procedure can come back to it without emptying the stack."""
    graph = analysed.layout.graph
    sources = (each for each in _reached_with_stack(analysed, block) if _keeps_stack(analysed, each))
    return any(edge.target == block for source in sources for edge in graph.local_edges_from(source))


def _keeps_stack(analysed: Analysed, block: int) -> bool:
    return not any(map(empties_stack, analysed.layout.blocks[block].instructions))


def _uneven_paths(analysed: Analysed) -> Iterator[Finding]:
    """Places where paths meet with different numbers of entries on the stack."""
    stack, layout = analysed.stack, analysed.layout
    arrivals: dict[int, list[Edge]] = {}
    for block in stack.on_exit:
        for edge in layout.graph.local_edges_from(block):
            arrivals.setdefault(edge.target, []).append(edge)
    for block, state in sorted(stack.on_entry.items()):
        if not state.unmatched_saves or not _depth_matters(analysed, block):
            continue
        for edge in arrivals.get(block, ()):
            arriving = stack.on_exit[edge.source]
            if extra := arriving.slots[len(state.slots) :]:
                last = layout.blocks[edge.source].last
                labels = layout.blocks[block].labels
                place = labels[0] if labels else "the end" if block == layout.end else "the next instruction"
                saves = sorted(min(slot.saves) for slot in extra)
                message = f"the path from here to {place} leaves {_register_names(analysed, saves)} on the stack"
                hints = [*_save_hints(analysed, saves), f"{place} is also reached with less on the stack"]
                yield Finding(_CODE, WARNING, message, last.span if last else None, hints)


def _depth_matters(analysed: Analysed, block: int) -> bool:
    """Whether extra entries at a block can do harm: the code goes on to loop, restore, return or stop with them.

    An evaluator may go to its error routine with anything on the stack. That is harmless if the stack is then emptied.
    """
    return _is_in_loop(analysed, block) or any(
        each == analysed.layout.end
        or each in analysed.layout.indirect_jumps
        or any(isinstance(instruction, Restore) for instruction in analysed.blocks[each].instructions)
        for each in _reached_with_stack(analysed, block)
    )


def _left_behind(analysed: Analysed) -> Iterator[Finding]:
    """Returns, tail calls and ends of the machine that leave entries on the stack."""
    layout = analysed.layout
    for block, state in sorted(analysed.stack.on_exit.items()):
        if not state.slots or block in layout.calls:
            continue
        saves = [min(slot.saves) for slot in state.slots]
        registers = _register_names(analysed, saves)
        if block == layout.end:
            yield Finding(
                _CODE, WARNING, f"the machine ends with {registers} still saved", analysed.subject.span_at(saves[0])
            )
        elif (register := layout.indirect_jumps.get(block)) and (
            register in state.link_registers or register == CONTINUE or block in layout.entry_jumps
        ):
            span = analysed.subject.span_at(layout.blocks[block].indices[-1])
            yield Finding(_CODE, WARNING, f"this leaves {registers} on the stack", span, _save_hints(analysed, saves))


def _nothing_to_restore(analysed: Analysed) -> Iterator[Finding]:
    """Restores for which their routine has saved nothing."""
    reported = set()
    for index, saves in sorted(analysed.stack.saves_of.items()):
        block = analysed.block_at[index].id
        if not saves and block not in reported and not analysed.stack.before_restore[index].unmatched_saves:
            reported.add(block)
            register = analysed.subject.register_at(index)
            if analysed.layout.calls:
                message = f"this restores {register}, but nothing that this routine saved is left on the stack"
                yield Finding(_CODE, WARNING, message, analysed.subject.span_at(index))
            else:
                yield Finding(
                    _CODE, ERROR, f"there is nothing to restore into {register}", analysed.subject.span_at(index)
                )


def _mismatches(analysed: Analysed) -> Iterator[Finding]:
    """Restores into another register than the one that was saved.

    Only the first in each block is reported, because restores in the wrong order are all one mistake.
    """
    is_checked = analysed.subject.stack == "checked"
    reported = set()
    for index, saves in sorted(analysed.stack.saves_of.items()):
        register, block = analysed.subject.register_at(index), analysed.block_at[index].id
        for save in sorted(saves):
            source = analysed.subject.register_at(save)
            if source == register or block in reported or (not is_checked and _is_deliberate(analysed, save, index)):
                continue
            reported.add(block)
            span = analysed.subject.span_at(save)
            message = f"this restores into {register} what {f'line {span.line}' if span else 'was'} saved from {source}"
            hint = "the last value saved is the first to be restored"
            yield Finding(
                "restore-mismatch", ERROR if is_checked else WARNING, message, analysed.subject.span_at(index), [hint]
            )


def _is_deliberate(analysed: Analysed, save: int, restore: int) -> bool:
    """Whether restoring into another register looks like a way to move the value, and not like a slip.

    In exercise 5.11a the register that was saved holds a call's result, so its old value is restored into another. Or
    a register is borrowed only to carry a value to the stack, and the value is used from the one that receives it.
    """
    register, source = analysed.subject.register_at(restore), analysed.subject.register_at(save)
    stack, live = analysed.stack, analysed.liveness.after[restore]
    slots = stack.before_restore[restore].slots
    own_saves = {each for slot in slots if register in slot.registers for each in slot.saves}
    receivers = {analysed.subject.register_at(each) for each, saves in stack.saves_of.items() if saves & own_saves}
    if source in receivers:  # the two registers get each other's values
        return False
    if register in live and _may_save_nothing(analysed, save):
        return False
    if source in live:
        return analysed.block_at[save] is not analysed.block_at[restore]
    is_jumped_through = register in analysed.layout.indirect_jumps.values()
    return register in live and (is_jumped_through or not slots[-1].is_return_address)


def _may_save_nothing(analysed: Analysed, save: int) -> bool:
    """Whether a save can come before its register has a value: the machine sets it only later, and it is no input."""
    register, layout = analysed.subject.register_at(save), analysed.layout
    if not any(isinstance(each, Assign) and each.target == register for each in analysed.subject.statements):
        return False
    seen, pending, is_reached = {0}, [0], False
    while pending:
        block = analysed.blocks[pending.pop()]
        for index, instruction in block.numbered():
            is_reached |= index == save
            if register in instruction.reads and not isinstance(instruction, Save):
                return False
            if register in instruction.writes:
                break
        else:
            onward = {edge.target for edge in layout.graph.jumps_from(block.id)} - seen
            seen |= onward
            pending += onward
    return is_reached and not analysed.subject.is_linked


def _register_names(analysed: Analysed, saves: list[int]) -> str:
    return " and ".join(map(analysed.subject.register_at, saves))


def _save_hints(analysed: Analysed, saves: list[int]) -> list[str]:
    spans = {save: analysed.subject.span_at(save) for save in saves}
    return [
        f"{analysed.subject.register_at(save)} is saved on line {span.line}" for save, span in spans.items() if span
    ]
