"""The passes that take out what code generation leaves over: jumps to jumps, copies, and code that does nothing."""

from collections.abc import Iterator
from dataclasses import replace

from runtime.machine.instructions import Assign, Instruction, LabelRef, Reg, expression_of, inputs_of
from toolchain.optimiser.graph import Block, Graph, Jump, Leave, callees, ways_in
from toolchain.optimiser.liveness import Liveness, Registers, is_dead, live_before
from toolchain.optimiser.remarks import Remarks

_FURTHEST_COPY = 24  # instructions: looking further back for what a copy copies would not be linear


def remove_jumps_to_jumps(graph: Graph, remarks: Remarks) -> None:
    """Then a block that only one jump leads to is joined to the block before it."""
    blocks = graph.blocks()
    onward = {callee: callee for callee in callees(blocks)}  # a procedure keeps its start, even if that only jumps

    def final(block: Block) -> Block:
        path: dict[Block, None] = {}
        while block not in onward and block not in path and _only_jumps(block):
            path[block] = None
            block = block.successors[0]
        block = onward.get(block, block)
        onward.update(dict.fromkeys(path, block))
        return block

    shortened = 0
    for block in blocks:
        for successor in block.successors:
            if (destination := final(successor)) is not successor:
                block.redirect(successor, destination)
                shortened += 1
    remarks.count(shortened, "jump", "shortened")
    _join_blocks(graph)


def _only_jumps(block: Block) -> bool:
    return not block.instructions and not block.label and isinstance(block.exit, Jump)


def _join_blocks(graph: Graph) -> None:
    blocks = graph.blocks()
    ways = ways_in(blocks)
    ways.update(routine.entry for routine in graph.routines)
    joined: set[Block] = set()
    for block in blocks:
        while block not in joined and isinstance(block.exit, Jump):
            following = block.exit.to
            if ways[following] > 1 or following.label or following is graph.end:
                break
            block.instructions += following.instructions
            block.exit = following.exit
            joined.add(following)


def remove_dead_assignments(graph: Graph, remarks: Remarks) -> None:
    removed = 0
    for instructions, live in _runs(graph):
        kept = []
        for instruction in reversed(instructions):
            if not is_dead(instruction, live):
                kept.append(instruction)
            live = live_before(instruction, live)
        removed += len(instructions) - len(kept)
        instructions[:] = reversed(kept)
    remarks.count(removed, "assignment", "removed")


def remove_copies(graph: Graph, remarks: Remarks) -> None:
    """A value that is made in one register only to be moved to another is made in that other."""
    removed = 0
    for instructions, live in _runs(graph):
        kept = []
        while instructions:
            instruction = instructions.pop()
            if _make_in_place(instruction, live, instructions):
                removed += 1
            else:
                kept.append(instruction)
                live = live_before(instruction, live)
        instructions[:] = reversed(kept)
    remarks.count(removed, "move", "removed")


def _make_in_place(copy: Instruction, live_after: Registers, earlier: list[Instruction]) -> bool:
    if not isinstance(copy, Assign) or not isinstance(copy.source, Reg):
        return False
    if copy.source.name == copy.target:
        return True
    if copy.source.name in live_after:
        return False
    both = {copy.target, copy.source.name}
    for index in reversed(range(len(earlier))[-_FURTHEST_COPY:]):
        instruction = earlier[index]
        if isinstance(instruction, Assign) and instruction.target == copy.source.name:
            earlier[index] = replace(instruction, target=copy.target)
            return True
        if both & (instruction.reads | instruction.writes):
            break
    return False


def _runs(graph: Graph) -> Iterator[tuple[list[Instruction], Registers]]:
    """Each straight run of instructions, with what is live after it."""
    blocks = graph.blocks()
    liveness = Liveness(blocks)
    for block in blocks:
        yield block.instructions, liveness.at_exit(block)
        if isinstance(block.exit, Leave):
            yield block.exit.setup, liveness.for_callee(block.exit)


def remove_unreachable_code(graph: Graph, remarks: Remarks) -> None:
    """A block that nothing leads to is no part of its routine, so all that is left to find is whole routines."""
    blocks = {routine: routine.blocks() for routine in graph.routines}
    by_block = {block: routine for routine in graph.routines for block in blocks[routine]}
    by_label = {routine.entry.label: routine for routine in graph.routines}
    reached, pending = set(), [graph.routines[0]]
    while pending:
        routine = pending.pop()
        if routine not in reached:
            reached.add(routine)
            pending += [by_label[name] for block in blocks[routine] for name in _labels_named(block)]
            pending += [by_block[callee] for callee in callees(blocks[routine])]
    remarks.count(len(graph.routines) - len(reached), "procedure", "removed")
    graph.routines = [routine for routine in graph.routines if routine in reached]


def _labels_named(block: Block) -> Iterator[str]:
    for expression in filter(None, map(expression_of, block.all_instructions)):
        yield from (each.name for each in inputs_of(expression) if isinstance(each, LabelRef))
