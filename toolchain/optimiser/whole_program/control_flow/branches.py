"""Three small passes that simplify the exits of blocks."""

from dataclasses import replace

from runtime.machine.instructions import Assign, Op, Reg, Test
from toolchain.optimiser.graph import Block, Fork, Graph, Jump, Leave, is_return
from toolchain.optimiser.liveness import Liveness
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.control_flow.structure import Structure

_LONGEST_RETURN = 2  # instructions before the jump


def jump_to_own_body(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and make each procedure's tail calls of itself into jumps, so that later passes see the loop."""
    jumps = 0
    for routine in graph.routines:
        blocks = dict.fromkeys(routine.blocks())
        for block in blocks:
            match block.exit:
                case Leave(span, callee=Block() as body, returns_to=None, note=note) if body in blocks:
                    block.exit = Jump(body, span, note)
                    jumps += 1
    remarks.count(jumps, "self tail call", "made a jump")


def fuse_tests(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and test an operation directly where its value was put in a register only to be tested."""
    structure = Structure(graph)
    fusions = [(block, fork) for block in structure.blocks if (fork := _test_of_last_value(block, structure))]
    if not fusions:
        return
    live, fused = Liveness(structure.blocks).at_start, 0
    for block, fork in fusions:
        last = block.instructions[-1]
        assert isinstance(last, Assign) and isinstance(last.source, Op)
        if last.target not in live[fork.yes] | live[fork.no]:
            block.instructions.pop()
            block.exit = Fork(Test(last.source, span=last.span, note=last.note), fork.yes, fork.no)
            fused += 1
    remarks.count(fused, "value", "tested without a register")


def _test_of_last_value(block: Block, structure: Structure) -> Fork | None:
    """The fork that comes straight after a block's last operation and tests its value, if there is one."""
    exit = block.exit
    if isinstance(exit, Jump) and not exit.to.instructions and exit.to not in structure.headers:
        exit = exit.to.exit
    match block.instructions[-1:], exit:
        case [Assign(target, Op())], Fork(Test(Reg(tested))) as fork if tested == target:
            return fork
    return None


def copy_returns(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and replace each jump to a short block that returns by a copy of that block: tail duplication."""
    structure, copied = Structure(graph), 0
    for block in reversed(structure.blocks):
        match block.exit:
            case Jump(Block(instructions=instructions, exit=exit) as to) if to not in structure.entries:
                if is_return(exit) and len(instructions) <= _LONGEST_RETURN:
                    block.instructions += instructions
                    block.exit = replace(exit)
                    copied += 1
    remarks.count(copied, "jump", "replaced by the return")
