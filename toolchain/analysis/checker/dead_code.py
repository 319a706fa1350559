"""Instructions that never run, and values that nothing uses.

The analysed code has no unused labels. The hints name labels, so they come from the code as it is `written`.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from runtime.machine.instructions import Assign, Branch, Goto, Label, Statement, Test
from runtime.machine.operations import Effect
from toolchain.analysis.analysed import Analysed
from toolchain.analysis.checker.conditions import effect_of
from toolchain.analysis.checker.findings import WARNING, Finding
from toolchain.analysis.subject import Subject

_FURTHEST_OVERWRITE = 100  # how many statements to search for the one that overwrites a dead value


def unreachable_code(analysed: Analysed, written: Subject) -> Iterator[Finding]:
    """One finding for each stretch of blocks that can never run."""
    layout, positions = analysed.layout, _positions(written)
    for is_reachable, run in groupby(layout.blocks[:-1], key=lambda block: analysed.is_reachable(block.id)):
        first, *others = run
        if is_reachable:
            continue
        if layout.is_error_exit(layout.blocks[first.id - 1].last) and not first.labels:
            # A goto straight after an error is a common habit, and is not reported.
            if not others:
                continue
            first, *others = others
        more = sum(len(block.instructions) for block in (first, *others)) - 1
        message = "this instruction can never run" + (f", nor can the {more:,} after it" if more > 1 else "")
        if more == 1:
            message += ", nor can the next"
        before = written.statements[positions[id(first.instructions[0])] - 1]
        is_labelled = isinstance(before, Label)
        hint = f"nothing that runs goes to {before}" if is_labelled else "it follows a goto, and has no label"
        yield Finding("unreachable", WARNING, message, first.instructions[0].span, [hint])


def dead_assignments(analysed: Analysed, written: Subject) -> Iterator[Finding]:
    """Assignments whose value is never used. A test counts as an assignment to the flag."""
    positions = _positions(written)
    for block in analysed.layout.blocks:
        if not analysed.is_reachable(block.id) or not analysed.graph.jumps_from(block.id):
            continue
        for index, each in block.numbered():
            if each.writes & analysed.liveness.after[index] or effect_of(analysed.subject, index) > Effect.READS:
                continue
            if isinstance(each, Assign):
                following = written.statements[positions[id(each)] + 1 :][:_FURTHEST_OVERWRITE]
                hints = list(_overwrite_hints(each.target, following))[:1]
                yield Finding("dead-assignment", WARNING, f"nothing uses this value of {each.target}", each.span, hints)
            elif isinstance(each, Test):
                hint = "a test only sets the flag: it takes a (branch (label ...)) to act on it"
                yield Finding("dead-assignment", WARNING, "no branch uses the result of this test", each.span, [hint])


def _positions(subject: Subject) -> dict[int, int]:
    """The index of each statement by its identity, since two instructions that print alike are equal."""
    return {id(statement): index for index, statement in enumerate(subject.statements)}


def _overwrite_hints(register: str, following: Sequence[Statement]) -> Iterator[str]:
    """Hints that name what sets a register again before the next jump.

    If that is past a label, a goto may be missing.
    """
    past = ""
    for statement in following:
        if isinstance(statement, Branch | Goto):
            break
        if isinstance(statement, Label):
            past = past or f"the machine runs on into {statement.name}, where "
        elif register in statement.writes and statement.span:
            yield f"{past}line {statement.span.line} overwrites it"
