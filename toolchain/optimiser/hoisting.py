"""What a loop never looks at, such as `continue`, is saved once for the whole loop and not on every turn.

A loop that is not entered should save nothing. So its test is copied to its end, and the saves follow the first test.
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
    """A short `test`, which either leaves the loop or goes on to `first`, which makes a call."""

    test: Block
    first: Block
    call: Leave
    blocks: set[Block]


def hoist_saves(graph: Graph, remarks: Remarks) -> None:
    """It says what each loop holds on the stack, and leaves the saves themselves to `saves`."""
    loops = [loop for routine in graph.routines for loop in _innermost_loops(routine.blocks())]
    if not loops:
        return
    liveness = Liveness(graph.blocks())
    for loop in loops:
        loop.first.held = liveness.across(loop.call) - _registers_used(loop, liveness)
    for loop in loops:
        if loop.first.held:
            _test_again_at_the_end(loop)
            remarks.add(" ".join(sorted(loop.first.held)))


def _onward(block: Block) -> tuple[Block, ...]:
    """A procedure's tail call of itself closes a loop as a jump does."""
    if isinstance(call := block.exit, Leave) and call.callee and not call.returns_to:
        return (call.callee,)
    return block.successors


def _innermost_loops(blocks: list[Block]) -> Iterator[_Loop]:
    numbers = {block: number for number, block in enumerate(blocks)}
    before: defaultdict[Block, list[Block]] = defaultdict(list)
    for block in blocks:
        for following in _onward(block):
            before[following].append(block)
    ends = {block: [each for each in before[block] if numbers[each] >= numbers[block]] for block in blocks}
    for test in blocks:
        if not ends[test] or not isinstance(test.exit, Fork) or len(test.instructions) > _LONGEST_TEST:
            continue
        inside, pending = {test}, list(ends[test])
        while pending:
            if (block := pending.pop()) not in inside:
                inside.add(block)
                pending += before[block]
        match [block for block in test.successors if block in inside]:
            case [Block(exit=Leave(returns_to=Block()) as call) as first] if before[first] == [test]:
                if not any(ends[block] for block in inside - {test}):
                    yield _Loop(test, first, call, inside)


def _registers_used(loop: _Loop, liveness: Liveness) -> set[str]:
    used: set[str] = set()
    for block in loop.blocks:
        for instruction in block.all_instructions:
            used |= instruction.reads | instruction.writes
        if isinstance(call := block.exit, Leave) and call.returns_to:
            used |= liveness.for_callee(call)
    return used


def _test_again_at_the_end(loop: _Loop) -> None:
    test = loop.test
    again = Block("again", None, test.seldom, list(test.instructions), replace(test.exit))
    for block in loop.blocks:
        if test in block.successors:
            block.redirect(test, again)
        elif isinstance(call := block.exit, Leave) and test in _onward(block):
            block.exit = Jump(again, call.span)
