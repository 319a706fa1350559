"""Choosing the environment for a global variable that -O2 looks up later than the book's code does.

In (f (walk s)), the book looks up `f` first, and keeps no environment while `walk` runs. -O2 looks it up afterwards. If
it saved a frame just for that, the frame would keep `s` alive. So the look-up fetches the global environment instead.
"""

from dataclasses import dataclass, replace

from runtime.machine.instructions import Assign, Instruction, Op, Perform, Reg, Test, expression_of
from toolchain.compiler.generators import op
from toolchain.optimiser.graph import Block, Fork, Graph, Leave
from toolchain.optimiser.liveness import Liveness

GLOBALS = "globals"  # the register into which the global environment is fetched


@dataclass(frozen=True, slots=True)
class LateLookup(Op):
    """A `lookup-variable-value` that has no input for the environment yet, and so keeps no register live."""

    environment: str = ""  # the register with the environment of the code around it


def complete_late_lookups(graph: Graph) -> None:
    """Give each `LateLookup` the environment of its code if that is still at hand, and otherwise the global one."""
    blocks = graph.blocks()
    lookups = [expression_of(each) for block in blocks for each in block.all_instructions]
    if not (registers := {each.environment for each in lookups if isinstance(each, LateLookup)}):
        return
    lost = _lost_in_calls(blocks, registers)
    for block in blocks:
        block.instructions = _completed(block.instructions, lost[block])
        match block.exit:
            case Fork(test) as fork:
                *fetch, completed = _completed([test], lost[block])
                assert isinstance(completed, Test)
                block.instructions += fetch
                fork.test = completed
            case Leave() as leave:
                leave.setup = _completed(leave.setup, lost[block])


def _lost_in_calls(blocks: list[Block], registers: set[str]) -> dict[Block, set[str]]:
    """For each block, those of the registers that may have been lost by its start, in a call that did not save them."""
    liveness = Liveness(blocks)
    lost: dict[Block, set[str]] = {block: set() for block in blocks}
    calls = [block.exit for block in blocks if isinstance(block.exit, Leave)]
    pending = [(call.returns_to, registers - liveness.across(call)) for call in calls if call.returns_to]
    while pending:
        block, names = pending.pop()
        if names := names - lost[block]:
            lost[block] |= names
            names = names.difference(*(each.writes for each in block.instructions))
            pending += [(successor, names) for successor in block.successors]
    return lost


def _completed(instructions: list[Instruction], lost: set[str]) -> list[Instruction]:
    """Some instructions with their late look-ups completed. A register that they assign is removed from `lost`."""
    result: list[Instruction] = []
    for instruction in instructions:
        if isinstance(late := expression_of(instruction), LateLookup):
            if late.environment in lost:
                result.append(Assign(GLOBALS, op("get-global-environment"), span=instruction.span))
            lookup = op(late.name, *late.inputs, Reg(GLOBALS if late.environment in lost else late.environment))
            match instruction:
                case Assign():
                    instruction = replace(instruction, source=lookup)
                case Test():
                    instruction = replace(instruction, condition=lookup)
                case Perform():
                    instruction = replace(instruction, action=lookup)
        result.append(instruction)
        lost -= instruction.writes
    return result
