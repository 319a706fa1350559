"""The two passes that use `type_inference`, to remove the tests and the checks whose outcome is known."""

from dataclasses import replace

from runtime.machine.instructions import Instruction, Note, Op, Perform, Reg, expression_of
from runtime.machine.known_types import ANYTHING, INTEGER, RECORD, Type
from toolchain.optimiser.graph import Block, Fork, Graph, Jump, Leave
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.control_flow.structure import Structure, rewrite_instructions, with_expression
from toolchain.optimiser.whole_program.control_flow.type_inference import (
    Types,
    infer_types,
    types_across,
    types_at_end,
)
from toolchain.optimiser.whole_program.control_flow.type_rules import CHECKS, required_types

_MOST_TESTS_SKIPPED = 8  # by one jump, which keeps the time linear


def remove_known_tests(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and remove each test whose outcome is known. A path on which it is known jumps past the test."""
    structure = Structure(graph)
    changes: dict[Block, Jump | Fork] = {}
    for block, at_start in infer_types(structure).items():
        _remove_argument_checks(block, Types(at_start), remarks)
        if isinstance(block.exit, Leave):
            continue
        at_end = types_at_end(block, at_start)
        possible = [(each, types_across(block, each, at_end)) for each in block.successors]
        match [_past_known_tests(each, types, structure) for each, types in possible if types is not None], block.exit:
            case destinations, _ if tuple(destinations) == block.successors:
                pass
            case [yes, no], Fork(test):
                changes[block] = Fork(test, yes, no)
            case [only], Fork(test):
                changes[block] = Jump(only, test.span)
            case [only], Jump() as jump:
                changes[block] = replace(jump, to=only)
    for block, exit in changes.items():
        block.exit = exit
    remarks.count(len(changes), "test", "skipped")


def _remove_argument_checks(block: Block, types: Types, remarks: Remarks) -> None:
    """Remove the checks that inlined library procedures make of their arguments, where they are sure to pass."""

    def unless_known(instruction: Instruction) -> Instruction | None:
        if isinstance(instruction, Perform) and types.passes(instruction.action):
            remarks.add("the argument of {} needs no check", instruction.span)
            return None
        types.step(instruction)
        return instruction

    rewrite_instructions(block, unless_known)


def _past_known_tests(block: Block, types: Types, structure: Structure) -> Block:
    """Where a path with these types goes on from the start of a block, once it is past the tests that they decide."""
    for _ in range(_MOST_TESTS_SKIPPED):
        if (
            block.instructions
            or isinstance(block.exit, Leave)
            or block in structure.headers
            or block in structure.entries
        ):
            break
        possible = [each for each in block.successors if types_across(block, each, types) is not None]
        if len(possible) != 1:
            break
        (block,) = possible
    return block


def remove_known_checks(graph: Graph, remarks: Remarks) -> None:
    """Take a graph, and give each operation the `known_types` of those inputs that it need not check."""
    removed = 0

    def mark(instruction: Instruction) -> Instruction:
        nonlocal removed
        op = expression_of(instruction)
        proved = _proved(op, types) if isinstance(op, Op) else {}
        types.step(instruction)
        if not (isinstance(op, Op) and proved):
            return instruction
        removed += len(proved)
        known = tuple(
            [proved.get(each.name, ANYTHING) if isinstance(each, Reg) else types.about(each).type for each in op.inputs]
        )
        marked = with_expression(instruction, replace(op, known_types=known))
        return replace(marked, note=_explained(instruction.note, proved))

    for block, at_start in infer_types(Structure(graph)).items():
        types = Types(at_start)
        rewrite_instructions(block, mark)
    remarks.count(removed, "check", "removed")


def _proved(op: Op, types: Types) -> dict[str, Type]:
    """The registers that are known to have the type which an operation requires, each with its own type."""
    if op.name in ("record-ref", "record-set!") and isinstance(record := op.inputs[0], Reg):
        return {record.name: RECORD} if types.has_right_record(op) else {}
    if op.name in CHECKS:  # those that are needless have been removed
        return {}
    return {
        each.name: types.about(each).type
        for each, required in zip(op.inputs, required_types(op.name, len(op.inputs)), strict=True)
        if isinstance(each, Reg) and required is not ANYTHING and types.about(each).type <= required
    }


def _explained(note: Note | None, proved: dict[str, Type]) -> Note:
    """An instruction's note, with the types after it, as in "(+ i 1), with i: fixnum"."""
    facts = ", ".join(f"{register}: {_name_of(known)}" for register, known in proved.items())
    if note and note.spans:
        return Note(f"{note.text}, with {facts.replace('{', '{{').replace('}', '}}')}", note.spans)
    return Note(f"with {facts}")


def _name_of(known: Type) -> str:
    if len(known) == 1:
        return min(known)
    return "exact integer" if known <= INTEGER else "number"
