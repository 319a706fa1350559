"""Saves and restores that can be removed together without changing what a machine does."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from runtime.machine.instructions import Restore, Save
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.checker.findings import WARNING, Finding
from toolchain.analysis.stack import empties_stack
from toolchain.graphs.blocks import EdgeKind


class Redundant(NamedTuple):
    """Saves and restores that can be removed together, and the finding that says so."""

    indices: frozenset[int]  # all the instructions to remove
    finding: Finding


def redundant_saves(analysed: Analysed) -> Iterator[Redundant]:
    """The groups of saves and restores that can be removed. Each is safe to remove by itself."""
    if analysed.stack.is_disciplined:
        whole = list(_needless_pairs(analysed))
        yield from whole
        gone = {index for pair in whole for index in pair.indices}
        yield from (pair for pair in _restored_and_saved_again(analysed) if not pair.indices & gone)


def _needless_pairs(analysed: Analysed) -> Iterator[Redundant]:
    """Saves of a register that does not change before it is restored, or is not used afterwards.

    One save may have several restores, and one restore several saves. So each connected group is judged as a whole.
    """
    pairs: nx.Graph[int] = nx.Graph()
    pairs.add_edges_from((save, restore) for restore, saves in analysed.stack.saves_of.items() for save in saves)
    for group in nx.connected_components(pairs):
        registers = _registers_of(analysed, group)
        if len(registers) > 1 or not all(analysed.is_reachable(analysed.block_at[index].id) for index in group):
            continue
        [register] = registers
        restores = group & analysed.stack.saves_of.keys()
        if not any(register in analysed.liveness.after[index] for index in restores):
            reason = f"nothing uses {register} after it is restored"
        elif not any(_may_change(analysed, register, save, restores) for save in group - restores):
            reason = f"nothing changes {register} before it is restored"
        else:
            continue
        yield _redundant(analysed, group, min(group - restores), f"{register} need not be saved: {reason}")


def _may_change(analysed: Analysed, register: str, save: int, restores: set[int]) -> bool:
    """Whether anything sets the register between a save and its restores, in this procedure or in one that it calls."""
    layout, saves_of = analysed.layout, analysed.stack.saves_of
    pending = [(analysed.block_at[save].id, save + 1, False)]
    seen = set(pending)
    while pending:
        number, start, is_in_callee = pending.pop()
        if number == layout.outside:
            return True
        block = layout.blocks[number]
        for index in range(start, block.indices.stop):
            if index in restores and not is_in_callee:
                break
            # A restore of what was saved from this same register does not count as a change.
            if register in analysed.subject.statements[index].writes and (
                index not in saves_of or _registers_of(analysed, saves_of[index]) != {register}
            ):
                return True
        else:
            onward = [(edge.target, is_in_callee) for edge in layout.graph.local_edges_from(number)]
            if number in layout.calls or number in layout.indirect_jumps:
                onward += [
                    (edge.target, True)
                    for edge in analysed.graph.jumps_from(number)
                    if edge.kind is not EdgeKind.RETURN
                ]
            places = {(target, analysed.blocks[target].indices.start, inside) for target, inside in onward} - seen
            seen |= places
            pending += places
    return False


def _restored_and_saved_again(analysed: Analysed) -> Iterator[Redundant]:
    """Values that are restored only to be saved again, as in exercise 5.6."""
    statements = analysed.subject.statements
    for block in analysed.layout.blocks:
        uses = [index for index, each in block.numbered() if isinstance(each, Save | Restore) or empties_stack(each)]
        for first, second in pairwise(uses if analysed.is_reachable(block.id) else ()):
            match statements[first], statements[second]:
                case Restore(register), Save(again) if again == register:
                    between = statements[first + 1 : second]
                    if (
                        register not in analysed.liveness.after[second]
                        and not any(register in each.reads | each.writes for each in between)
                        and _registers_of(analysed, analysed.stack.saves_of[first]) == {register}
                    ):
                        message = f"{register} is restored only to be saved again, so it could stay on the stack"
                        yield _redundant(analysed, {first, second}, first, message)


def _registers_of(analysed: Analysed, indices: Iterable[int]) -> set[str]:
    return set(map(analysed.subject.register_at, indices))


def _redundant(analysed: Analysed, group: set[int], blamed: int, message: str) -> Redundant:
    statements = analysed.subject.statements
    others = [statements[index] for index in sorted(group - {blamed})]
    partners = " and ".join(f"{each} on line {each.span.line}" if each.span else str(each) for each in others)
    hint = f"remove it together with {partners}"
    return Redundant(frozenset(group), Finding("redundant-save", WARNING, message, statements[blamed].span, [hint]))
