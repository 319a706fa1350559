"""The passes for code that never returns: a path to an operation such as `error`, and a loop with no exit.

Such a path is cut off, so that nothing is live on it, or known from it where paths join. It ends with a return, though
that never runs, because the callers of an error are found from `continue` and the stack.
"""

from runtime.data.values import symbol
from runtime.machine.instructions import Assign, Const, Instruction, Note, Op, Perform, expression_of
from runtime.machine.operations import Returns
from runtime.table import OPERATIONS
from toolchain.compiler.generators import CONTINUE, VAL, op
from toolchain.optimiser.graph import Block, Graph, returning
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.control_flow.structure import Structure


def end_paths_at_errors(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, cut each procedure's code off after an error, and mark the blocks that can only lead to one."""
    ended = 0
    for routine in graph.routines[1:]:  # the top-level form's own code has no `continue` to return to
        for block in routine.blocks():
            ended += _end_at_error(block)
        for block in reversed(routine.blocks()):
            block.seldom |= bool(block.successors) and all(each.seldom for each in block.successors)
        if routine.entry.seldom:  # it always fails, so no path is rarer than another
            for block in routine.blocks():
                block.seldom = False
    remarks.count(ended, "path", "ended at an error")


def keep_return_address(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and make each loop that only an error can end read `continue`.

    That is what a forgotten base case compiles to. `continue` would be dead there, and the error would lose its caller.
    """
    structure, own_code = Structure(graph), set(graph.routines[0].blocks())
    can_end = structure.leading_to(block for block in structure.blocks if not block.successors)
    endless = structure.headers - can_end - own_code
    read = Perform(op("assigned-value", CONTINUE, Const(symbol(CONTINUE))), note=Note("for the callers of an error"))
    for block in endless:
        block.instructions.insert(0, read)
    remarks.count(len(endless), "endless loop", "found")


def _end_at_error(block: Block) -> bool:
    instructions = block.all_instructions
    for index, instruction in enumerate(instructions):
        if failure := _failure_in(instruction):
            last = Assign(VAL, failure, span=instruction.span, note=instruction.note)
            block.instructions, block.exit = [*instructions[:index], last], returning(instruction.span)
            block.seldom = True
            return True
    return False


def _failure_in(instruction: Instruction) -> Op | None:
    expression = expression_of(instruction)
    is_failure = isinstance(expression, Op) and OPERATIONS[expression.name].returns is Returns.NEVER
    return expression if isinstance(expression, Op) and is_failure else None
