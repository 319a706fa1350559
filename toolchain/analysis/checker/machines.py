"""Mistakes in register code: those that the assembler finds, and those that the analyses find."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from operator import or_

from runtime.data.errors import Error
from runtime.data.source import Span
from runtime.data.values import Value
from runtime.evaluator.controllers import complete_forms
from runtime.machine.assembler import find_mistakes
from runtime.machine.instructions import FLAG, Assign, Branch, Goto, Label, LabelRef, Test
from runtime.machine.operations import Effect, Operation
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.checker.balance import stack_mistakes
from toolchain.analysis.checker.findings import ERROR, WARNING, Finding
from toolchain.analysis.checker.jumps import lost_return_addresses, miswritten_labels
from toolchain.analysis.checker.saves import redundant_saves
from toolchain.analysis.checker.spelling import misspelt_registers
from toolchain.analysis.from_source import analyse_controller, operations_of
from toolchain.analysis.subject import Subject
from toolchain.graphs.blocks import Edge, EdgeKind
from toolchain.graphs.solver import FORWARD, Analysis, solve
from toolchain.linker.settings import Settings
from toolchain.notations.controllers import read_controller

_CODES_NOT_AFFECTING_FLOW = ("unknown-operation", "wrong-argument-count")
_FURTHEST_OVERWRITE = 100  # how many statements to search for the one that overwrites a dead value
_OPERATIONS_TAKING_LABELS = ("make-compiled-procedure",)


def check_machine(
    forms: Sequence[tuple[Value, Span]], settings: Settings, operations: Mapping[str, Operation] | None = None
) -> Iterator[Finding]:
    """The mistakes in a machine.

    The checks run in stages. A stage is skipped if an earlier one has found a mistake that it would only report again
    in other words.
    """
    try:
        controller = read_controller(complete_forms(forms))
        operations = operations or operations_of(settings)
    except Error as error:
        yield from (Finding.of(each, getattr(each, "code", "malformed-machine")) for each in (error, *error.others))
        return
    mistakes = [*controller.mistakes, *find_mistakes(controller.statements, operations)]
    yield from (Finding.of(mistake, mistake.code) for mistake in mistakes)
    yield from (Finding.of(warning, warning.code, WARNING) for warning in controller.warnings)
    if any(mistake.code not in _CODES_NOT_AFFECTING_FLOW for mistake in mistakes):
        return

    analysed = analyse_controller(controller, operations, settings.stack)
    if miswritten := list(miswritten_labels(analysed.layout)):
        yield from miswritten
        return
    yield from _branches_without_test(analysed)
    root_causes = list(stack_mistakes(analysed)) or list(lost_return_addresses(analysed))
    if analysed.subject.is_compiled:  # the later checks are advice for hand-written code
        yield from root_causes
        return
    root_causes += misspelt_registers(analysed.subject, controller.registers or ())
    yield from root_causes
    yield from _labels_as_inputs(analysed)
    yield from _unreachable(analysed)
    if not root_causes:  # such a mistake makes needed instructions look useless
        yield from _dead_assignments(analysed)
        yield from (pair.finding for pair in redundant_saves(analysed))


def _branches_without_test(analysed: Analysed) -> Iterator[Finding]:
    """Branches that can be reached before any test. The data-flow fact says whether the flag may be set or unset."""
    blocks = analysed.blocks
    is_set, is_unset = frozenset([True]), frozenset([False])

    def transfer(block: int, flag: frozenset[bool]) -> frozenset[bool]:
        return is_set if any(FLAG in each.writes for each in blocks[block].instructions) else flag

    def across(edge: Edge, flag: frozenset[bool]) -> frozenset[bool] | None:
        return None if edge.kind is EdgeKind.AFTER_CALL else flag  # the callee may make a test

    # The book's evaluator starts with a branch, and whoever starts it sets the flag.
    start = is_set if analysed.subject.is_evaluator and len(blocks[0].instructions) == 1 else is_unset
    for block, flag in solve(Analysis(FORWARD, or_, transfer, across), analysed.graph, {0: start}).items():
        if isinstance(branch := blocks[block].last, Branch) and False in transfer(block, flag):
            hint = "a branch looks at the result of the last (test ...); a jump that is always taken is a goto"
            if flag == is_unset:
                yield Finding("branch-without-test", ERROR, "no test comes before this branch", branch.span, [hint])
            else:
                message = "this branch can be reached before any test"
                yield Finding("branch-without-test", WARNING, message, branch.span, [hint])


def _labels_as_inputs(analysed: Analysed) -> Iterator[Finding]:
    for index, op in analysed.subject.applications.items():
        for each in op.inputs:
            if isinstance(each, LabelRef) and op.name not in _OPERATIONS_TAKING_LABELS:
                message = f"the label {each.name} is an input of the operation {op.name}"
                hint = "the book's machines operate only on registers and constants (exercise 5.9)"
                yield Finding("label-as-input", WARNING, message, analysed.subject.statements[index].span, [hint])


def _unreachable(analysed: Analysed) -> Iterator[Finding]:
    """One finding for each stretch of blocks that can never run."""
    blocks = analysed.layout.blocks
    for is_reachable, run in groupby(blocks[:-1], key=lambda block: analysed.is_reachable(block.id)):
        first, *others = run
        # A goto straight after an error is a common habit, and is not reported.
        if is_reachable or (analysed.layout.is_error_exit(blocks[first.id - 1].last) and not first.labels):
            continue
        more = sum(len(block.instructions) for block in (first, *others)) - 1
        message = "this instruction can never run" + (f", nor can the {more:,} after it" if more > 1 else "")
        if more == 1:
            message += ", nor can the next"
        hint = f"nothing that runs goes to {first.labels[0]}" if first.labels else "it follows a goto, and has no label"
        yield Finding("unreachable", WARNING, message, first.instructions[0].span, [hint])


def _dead_assignments(analysed: Analysed) -> Iterator[Finding]:
    """Assignments whose value is never used. A test counts as an assignment to the flag."""
    for block in analysed.layout.blocks:
        if not analysed.is_reachable(block.id) or not analysed.graph.jumps_from(block.id):
            continue
        for index, each in block.numbered():
            if each.writes & analysed.liveness.after[index] or _may_have_an_effect(analysed.subject, index):
                continue
            if isinstance(each, Assign):
                hints = list(_overwrite_hints(analysed, each.target, index))[:1]
                yield Finding("dead-assignment", WARNING, f"nothing uses this value of {each.target}", each.span, hints)
            elif isinstance(each, Test):
                hint = "a test only sets the flag: it takes a (branch (label ...)) to act on it"
                yield Finding("dead-assignment", WARNING, "no branch uses the result of this test", each.span, [hint])


def _may_have_an_effect(subject: Subject, index: int) -> bool:
    if index not in subject.applications:
        return False
    operation = subject.operations.get(subject.applications[index].name)
    return operation is None or operation.effect > Effect.READS


def _overwrite_hints(analysed: Analysed, register: str, index: int) -> Iterator[str]:
    """Hints that name what sets a register again before the next jump.

    If that is past a label, a goto may be missing.
    """
    past = ""
    for statement in analysed.subject.statements[index + 1 : index + _FURTHEST_OVERWRITE]:
        if isinstance(statement, Branch | Goto):
            break
        if isinstance(statement, Label):
            past = past or f"the machine runs on into {statement.name}, where "
        elif register in statement.writes and statement.span:
            yield f"{past}line {statement.span.line} overwrites it"
