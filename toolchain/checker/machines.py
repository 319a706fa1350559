"""Mistakes in register code: those of the assembler, and those that the analyses bring to light."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import or_

from runtime.data import Value
from runtime.errors import Error
from runtime.evaluator.controllers import complete_forms
from runtime.machine.assembler import find_mistakes
from runtime.machine.instructions import FLAG, Assign, Branch, LabelRef, Op
from runtime.operations import Effect
from runtime.source import Span
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.loading import analyse_controller, operations_of
from toolchain.analysis.solver import FORWARD, Analysis, solve
from toolchain.checker.balance import stack_mistakes
from toolchain.checker.findings import ERROR, WARNING, Finding
from toolchain.checker.saves import redundant_saves
from toolchain.checker.spelling import misspelt_registers
from toolchain.machines.controllers import read_controller
from toolchain.settings import Settings

_LEAVING_THE_FLOW_CLEAR = ("unknown-operation", "wrong-argument-count")
_TAKING_LABELS = ("make-compiled-procedure",)


def check_machine(forms: Sequence[tuple[Value, Span]], settings: Settings) -> Iterator[Finding]:
    """Each stage runs only if the ones before it have left nothing that it would report again in other words."""
    try:
        controller = read_controller(complete_forms(forms))
        operations = operations_of(settings)
    except Error as error:
        yield from (Finding.of(each, getattr(each, "code", "malformed-machine")) for each in (error, *error.others))
        return
    mistakes = [*controller.mistakes, *find_mistakes(controller.statements, operations)]
    yield from (Finding.of(mistake, mistake.code) for mistake in mistakes)
    yield from (Finding.of(warning, warning.code, WARNING) for warning in controller.warnings)
    if any(mistake.code not in _LEAVING_THE_FLOW_CLEAR for mistake in mistakes):
        return

    analysed = analyse_controller(controller, operations, settings.stack)
    yield from _branches_without_test(analysed)
    doubts = list(stack_mistakes(analysed))
    if analysed.subject.is_compiled:  # what follows is about style, and the book's compiler has none
        yield from doubts
        return
    doubts += misspelt_registers(analysed.subject, controller.registers or ())
    yield from doubts
    yield from _labels_as_inputs(analysed)
    yield from _unreachable(analysed)
    if not doubts:
        yield from _dead_assignments(analysed)
        yield from (pair.finding for pair in redundant_saves(analysed))


def _branches_without_test(analysed: Analysed) -> Iterator[Finding]:
    blocks = analysed.blocks
    is_set, is_unset = frozenset([True]), frozenset([False])

    def transfer(block: int, flag: frozenset[bool]) -> frozenset[bool]:
        return is_set if any(FLAG in each.writes for each in blocks[block].instructions) else flag

    # The book's evaluator starts with a branch, and whoever starts it sets the flag.
    start = is_set if analysed.subject.is_evaluator and len(blocks[0].instructions) == 1 else is_unset
    for block, flag in solve(Analysis(FORWARD, or_, transfer), analysed.edges, {0: start}).items():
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
            if isinstance(each, LabelRef) and op.name not in _TAKING_LABELS:
                message = f"the label {each.name} is an input of the operation {op.name}"
                hint = "the book's machines operate only on registers and constants (exercise 5.9)"
                yield Finding("label-as-input", WARNING, message, analysed.subject.statements[index].span, [hint])


def _unreachable(analysed: Analysed) -> Iterator[Finding]:
    blocks = analysed.layout.blocks
    for is_reachable, run in groupby(blocks[:-1], key=lambda block: analysed.is_reachable(block.id)):
        first, *others = run
        # A jump after an error is only tidiness.
        if is_reachable or (analysed.layout.fails(blocks[first.id - 1].last) and not first.labels):
            continue
        more = sum(len(block.instructions) for block in (first, *others)) - 1
        message = "this instruction can never run" + (f", nor can the {more:,} after it" if more > 1 else "")
        if more == 1:
            message += ", nor can the next"
        hint = f"nothing that runs goes to {first.labels[0]}" if first.labels else "it follows a goto, and has no label"
        yield Finding("unreachable", WARNING, message, first.instructions[0].span, [hint])


def _dead_assignments(analysed: Analysed) -> Iterator[Finding]:
    for index, block in analysed.block_at.items():
        assignment = analysed.subject.statements[index]
        if not isinstance(assignment, Assign) or assignment.target in analysed.liveness.after[index]:
            continue
        if isinstance(assignment.source, Op):
            operation = analysed.subject.operations.get(assignment.source.name)
            if operation is None or operation.effect > Effect.READS:  # it may be there for its effect
                continue
        if analysed.is_reachable(block.id) and analysed.edges_from[block.id]:
            later = (each for place, each in block.numbered() if place > index and assignment.target in each.writes)
            hints = [f"line {each.span.line} overwrites it" for each in later if each.span][:1]
            message = f"nothing uses this value of {assignment.target}"
            yield Finding("dead-assignment", WARNING, message, assignment.span, hints)
