"""Branches that cannot do their job, and operations that are sure to be given the wrong type of value."""

from collections.abc import Iterator
from operator import or_

from runtime.data.values import NIL
from runtime.machine.instructions import FLAG, Branch, Const, Input, LabelRef, Op, Reg, Test
from runtime.machine.operations import ArgumentType
from runtime.operations.argument_types import NUMBER, PAIR
from runtime.text.printer import brief
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.checker.conditions import Conditions, Facts, Holds, HoldsLabel, Outcome, flag_in
from toolchain.analysis.checker.findings import ERROR, WARNING, Finding
from toolchain.graphs.blocks import Edge, EdgeKind
from toolchain.graphs.solver import FORWARD, Analysis, solve

_USE_GOTO = "a branch looks at the result of the last (test ...); a jump that is always taken is a goto"
_COMPARISONS = ("=", "<", ">", "<=", ">=", "eq?", "eqv?", "equal?")


def branches_without_test(analysed: Analysed) -> Iterator[Finding]:
    """Branches that can be reached before any test. The data-flow fact says whether the flag may be set or unset.

    Whoever starts a hand-written machine can set its flag, so this is an error only in compiled code.
    """
    blocks, subject = analysed.blocks, analysed.subject
    is_set, is_unset = frozenset([True]), frozenset([False])

    def transfer(block: int, flag: frozenset[bool]) -> frozenset[bool]:
        return is_set if any(FLAG in each.writes for each in blocks[block].instructions) else flag

    def across(edge: Edge, flag: frozenset[bool]) -> frozenset[bool] | None:
        if edge.kind is EdgeKind.AFTER_CALL:  # the callee may make a test
            return None
        return is_set if isinstance(blocks[edge.source].last, Branch) else flag  # one finding is enough for a path

    # The evaluator of section 5.5.7 starts with a branch, and whoever starts it sets the flag.
    start = is_set if subject.is_evaluator and isinstance(blocks[0].last, Branch) else is_unset
    for block, flag in solve(Analysis(FORWARD, or_, transfer, across), analysed.graph, {0: start}).items():
        if isinstance(branch := blocks[block].last, Branch) and False in transfer(block, flag):
            is_sure = flag == is_unset
            message = "no test comes before this branch" if is_sure else "this branch can be reached before any test"
            severity = ERROR if is_sure and subject.is_compiled else WARNING
            hints = [_USE_GOTO] + ["this is right only if the flag is set before the machine starts"] * (block == 0)
            yield Finding("branch-without-test", severity, message, branch.span, hints)


def useless_branches(conditions: Conditions) -> Iterator[Finding]:
    """Branches that are never taken, and those that decide nothing.

    One that is always taken is let be, because a test for the last of several cases is a common habit.
    """
    analysed = conditions.analysed
    for index, instruction, facts in conditions.before_each():
        match instruction:
            case Branch() if flag_in(facts) is False:
                message = "this branch can never be taken: the flag is always false here"
                hints = ["an earlier branch has already left if the condition was true", _USE_GOTO]
                yield Finding("branch-never-taken", WARNING, message, instruction.span, hints)
            case Branch(LabelRef(name)) if analysed.layout.labelled.get(name) == analysed.block_at[index].id + 1:
                message = f"the machine goes on at {name} whether or not this branch is taken"
                hint = "the instructions for a false test belong between the branch and the label"
                yield Finding("useless-test", WARNING, message, instruction.span, [hint])
            case Test(Op(name, (Reg() as one, other))) if one == other and name in _COMPARISONS:
                yield Finding("useless-test", WARNING, f"this compares {one.name} with itself", instruction.span)


def wrong_types(conditions: Conditions) -> Iterator[Finding]:
    """Operations that are sure to fail, such as `car` of a register that a test has just found to be empty."""
    subject = conditions.analysed.subject
    for index, instruction, facts in conditions.before_each():
        op = subject.applications.get(index)
        if op and (operation := subject.operations.get(op.name)):
            for position, given in enumerate(op.inputs):
                expected = operation.argument_type(position)
                if expected in (PAIR, NUMBER) and (reason := _unsuitable(given, expected, facts)):
                    message = f"{op.name} needs {expected.description}, but {reason}"
                    yield Finding("wrong-type", WARNING, message, instruction.span)


def _unsuitable(given: Input, expected: ArgumentType, facts: Facts) -> str | None:
    """Why an input is sure not to have a type, or None if it may have it."""
    if isinstance(given, Const) and not expected.accepts(given.value):
        return f"it is given {brief(given.value)}"
    if not isinstance(given, Reg):
        return None
    if Outcome(Op("null?", (given,)), True) in facts and not expected.accepts(NIL):
        return f"a test has shown that {given.name} is the empty list here"
    if Outcome(Op("pair?", (given,)), expected is not PAIR) in facts:
        return f"a test has shown that {given.name} is {'not ' * (expected is PAIR)}a pair here"
    if HoldsLabel(given.name) in facts:
        return f"{given.name} always holds a label here"
    for fact in facts:
        match fact:
            case Holds(given.name, Const(value)) if not expected.accepts(value):
                return f"{given.name} is always {brief(value)} here"
    return None
