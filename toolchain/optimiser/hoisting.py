"""The pass that hoists saves out of loops.

A register that a loop never uses, such as `continue`, is saved once before the loop and not on every iteration. A loop
that runs zero times should save nothing. So the loop is inverted: its test is copied to its end, and the saves go after
the first test.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from toolchain.optimiser.graph import Block, Fork, Graph, Jump, Leave
from toolchain.optimiser.liveness import Liveness
from toolchain.optimiser.remarks import Remarks

_LONGEST_TEST = 4  # instructions


class _Loop(NamedTuple):
    """A loop whose header is a short `test`. That either leaves the loop or goes to `first`, which ends in `call`."""

    test: Block
    first: Block
    call: Leave
    blocks: set[Block]


def hoist_saves(graph: Graph, remarks: Remarks) -> None:
    """Record in `Block.held` the registers that each loop keeps on the stack. The pass `saves` adds the saves."""
    loops = [loop for routine in graph.routines for loop in _innermost_loops(routine.blocks())]
    if not loops:
        return
    liveness = Liveness(graph.blocks())
    for loop in loops:
        loop.first.held = liveness.across(loop.call) - _registers_used(loop, liveness)
    for loop in loops:
        if loop.first.held:
            _invert(loop)
            remarks.add(" ".join(sorted(loop.first.held)))


def _loop_successors(block: Block) -> tuple[Block, ...]:
    """A block's successors, counting a direct tail call as a jump, since tail recursion is a loop."""
    if isinstance(call := block.exit, Leave) and call.callee and not call.returns_to:
        return (call.callee,)
    return block.successors


def _innermost_loops(blocks: list[Block]) -> Iterator[_Loop]:
    """The loops that have the form of a `_Loop` and contain no other loop. The blocks are in reverse postorder."""
    numbers = {block: number for number, block in enumerate(blocks)}
    predecessors: defaultdict[Block, list[Block]] = defaultdict(list)
    for block in blocks:
        for following in _loop_successors(block):
            predecessors[following].append(block)
    back_edges = {block: [each for each in predecessors[block] if numbers[each] >= numbers[block]] for block in blocks}
    for test in blocks:
        if not back_edges[test] or not isinstance(test.exit, Fork) or len(test.instructions) > _LONGEST_TEST:
            continue
        inside, pending = {test}, list(back_edges[test])
        while pending:
            if (block := pending.pop()) not in inside:
                inside.add(block)
                pending += predecessors[block]
        match [block for block in test.successors if block in inside]:
            case [Block(exit=Leave(returns_to=Block()) as call) as first] if predecessors[first] == [test]:
                if not any(back_edges[block] for block in inside - {test}):
                    yield _Loop(test, first, call, inside)


def _registers_used(loop: _Loop, liveness: Liveness) -> set[str]:
    used: set[str] = set()
    for block in loop.blocks:
        for instruction in block.all_instructions:
            used |= instruction.reads | instruction.writes
        if isinstance(call := block.exit, Leave) and call.returns_to:
            used |= liveness.for_callee(call)
    return used


def _invert(loop: _Loop) -> None:
    """Make the loop's back edges go to a copy of its test, so that the original test runs only on entry."""
    test = loop.test
    again = Block("again", None, test.seldom, list(test.instructions), replace(test.exit))
    for block in loop.blocks:
        if test in block.successors:
            block.redirect(test, again)
        elif isinstance(call := block.exit, Leave) and test in _loop_successors(block):
            block.exit = Jump(again, call.span)
