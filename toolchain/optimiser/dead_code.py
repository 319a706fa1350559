"""The passes that remove useless code from a graph: dead assignments, needless copies and unreachable procedures."""

from collections.abc import Iterator
from dataclasses import replace

from runtime.machine.instructions import Assign, Instruction, LabelRef, Reg, expression_of, inputs_of
from toolchain.optimiser.graph import Block, Graph, Leave, Routine, callees
from toolchain.optimiser.liveness import Liveness, Registers, is_dead, live_before
from toolchain.optimiser.remarks import Remarks

_MAX_COPY_DISTANCE = 24  # how many instructions to search back for a copy's source, which keeps the time linear


def remove_dead_assignments(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and remove each assignment that cannot fail, has no effect, and whose value is never used."""
    removed = 0
    for instructions, live in _straight_line_code(graph):
        kept = []
        for instruction in reversed(instructions):
            if not is_dead(instruction, live):
                kept.append(instruction)
            live = live_before(instruction, live)
        removed += len(instructions) - len(kept)
        instructions[:] = reversed(kept)
    remarks.count(removed, "assignment", "removed")


def remove_copies(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and coalesce its copies: a value is computed directly in the register that it is moved to."""
    removed = 0
    for instructions, live in _straight_line_code(graph):
        kept = []
        while instructions:
            instruction = instructions.pop()
            if _coalesce(instruction, live, instructions):
                removed += 1
            else:
                kept.append(instruction)
                live = live_before(instruction, live)
        instructions[:] = reversed(kept)
    remarks.count(removed, "move", "removed")


def _coalesce(copy: Instruction, live_after: Registers, earlier: list[Instruction]) -> bool:
    """Try to make a copy needless, by changing the target of the `earlier` instruction that computes its source.

    Return whether the copy can now be removed.
    """
    if not isinstance(copy, Assign) or not isinstance(copy.source, Reg):
        return False
    if copy.source.name == copy.target:
        return True
    if copy.source.name in live_after:
        return False
    both = {copy.target, copy.source.name}
    for index in reversed(range(len(earlier))[-_MAX_COPY_DISTANCE:]):
        instruction = earlier[index]
        if isinstance(instruction, Assign) and instruction.target == copy.source.name:
            earlier[index] = replace(instruction, target=copy.target)
            return True
        if both & (instruction.reads | instruction.writes):
            break
    return False


def _straight_line_code(graph: Graph) -> Iterator[tuple[list[Instruction], Registers]]:
    """Each list of instructions in a graph, with the registers that are live after it."""
    blocks = graph.blocks()
    liveness = Liveness(blocks)
    for block in blocks:
        yield block.instructions, liveness.at_exit(block)
        if isinstance(block.exit, Leave):
            yield block.exit.setup, liveness.for_callee(block.exit)


def remove_unreachable_code(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and remove the routines that the top-level code cannot reach by any call or label.

    Single blocks need no removing, because a routine consists of just the blocks that its entry leads to.
    """
    blocks = {routine: routine.blocks() for routine in graph.routines}
    by_block = {block: routine for routine in graph.routines for block in blocks[routine]}
    by_label: dict[str, list[Routine]] = {}  # whatever reaches `entry1` may reach its direct entry `entry1/2`
    for routine in graph.routines:
        by_label.setdefault((routine.entry.label or "").partition("/")[0], []).append(routine)
    reached, pending = set(), [graph.routines[0]]
    while pending:
        routine = pending.pop()
        if routine not in reached:
            reached.add(routine)
            pending += [each for block in blocks[routine] for name in _labels_named(block) for each in by_label[name]]
            pending += [by_block[callee] for callee in callees(blocks[routine])]
    remarks.count(len(graph.routines) - len(reached), "procedure", "removed")
    graph.routines = [routine for routine in graph.routines if routine in reached]


def _labels_named(block: Block) -> Iterator[str]:
    for expression in filter(None, map(expression_of, block.all_instructions)):
        yield from (each.name for each in inputs_of(expression) if isinstance(each, LabelRef))
