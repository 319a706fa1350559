"""Registers that are needed after a call which changes them, and results that a subroutine forgets to set.

Compiled procedures and the evaluator have a convention: after a call, only `val` means anything. A hand-written
subroutine has none, and its caller may well want what it leaves in a register: a result, an accumulator or a counter.
So for those, a register is blamed only if the code shows that it belongs to one level of a recursion.
"""

from collections.abc import Iterator

from runtime.machine.instructions import FLAG, Assign, Op, Save, Test
from runtime.machine.operations import Returns
from toolchain.analysis.checker.findings import WARNING, Finding
from toolchain.analysis.checker.origins import Assigned, Given, LeftBy, Origins, Routine, State, origins_in
from toolchain.compiler.generators import CONTINUE, ENV, VAL


def unsaved_registers(origins: Origins) -> Iterator[Finding]:
    """The first use of each register that should have been saved across a call."""
    reported = set()
    for routine in origins.routines.values():
        for index, register, state in _uses(origins, routine):
            for origin in sorted(_left_by_calls(state, register), key=lambda each: (each.call, each.register)):
                if origin not in reported and _is_lost(origins, routine, origin, index):
                    reported.add(origin)
                    yield _unsaved(origins, origin, index)


def missing_results(origins: Origins) -> Iterator[Finding]:
    """Returns that leave unset a register in which other returns of the subroutine give a result that is then used."""
    analysed = origins.analysed
    for routine in origins.routines.values():
        uses = [origin for _, register, state in _uses(origins, routine) for origin in _left_by_calls(state, register)]
        for register in sorted({each.register for each in uses if routine in origins.callees(each.call)}):
            # If nothing has set it beforehand, and the subroutine does not take it as an argument, it has no value.
            if register not in analysed.liveness.live_in[0] or _is_argument(origins, routine, register):
                continue
            results = _handed_back(origins, routine, register)
            if register != VAL and all(_is_update(origins, routine, index) for index in results):
                continue
            for block, state in origins.returns(routine):
                if origins_in(state, register) == {Given(register)}:
                    message = f"this returns without setting {register}, which the caller goes on to use"
                    hint = f"nothing has set {register} before, unless it is one of the machine's inputs"
                    span = analysed.subject.span_at(analysed.blocks[block].indices[-1])
                    yield Finding("missing-result", WARNING, message, span, [hint])


def _unsaved(origins: Origins, origin: LeftBy, use: int) -> Finding:
    subject, register = origins.analysed.subject, origin.register
    call = subject.span_at(origins.analysed.blocks[origin.call].indices[-1])
    kind = "call" if origins.runs_scheme(origin.call) else "recursive call"
    message = f"this needs {register}, which the {kind} {f'on line {call.line}' if call else 'before it'} can change"
    hint = f"save {register} before that call, and restore it afterwards"
    if subject.is_compiled:
        hint = f"the compiler must preserve {register} here: see what the two sequences say that they need and modify"
    return Finding("unsaved-register", WARNING, message, subject.span_at(use), [hint])


def _uses(origins: Origins, routine: Routine) -> Iterator[tuple[int, str, State]]:
    """Each use of a register in a routine, with the state before it. A `save` is no use: it only moves the value."""
    layout = origins.analysed.layout
    for block in sorted(routine.at_bottom):
        for index, instruction in layout.blocks[block].numbered():
            if not isinstance(instruction, Save):
                yield from ((index, name, routine.before[index]) for name in sorted(instruction.reads - {FLAG}))
        if origins.runs_scheme(block):
            passed = layout.registers_passed_by(block) if block in layout.entry_jumps else ["exp", ENV, CONTINUE]
            yield from ((layout.blocks[block].indices[-1], name, routine.at_bottom[block]) for name in passed)


def _left_by_calls(state: State, register: str) -> list[LeftBy]:
    return [origin for origin in origins_in(state, register) if isinstance(origin, LeftBy)]


def _is_lost(origins: Origins, routine: Routine, origin: LeftBy, use: int) -> bool:
    """Whether the use of what a call left in a register was surely meant to get the value from before the call."""
    register = origin.register
    if origins.runs_scheme(origin.call):
        return register != VAL
    if origins.analysed.subject.is_linked or not _is_recursive(origins, routine, origin.call):
        return False
    if any(_is_result(origins, callee, register) for callee in origins.callees(origin.call)):
        return False
    earlier = origins_in(routine.at_bottom[origin.call], register)
    if all(isinstance(each, Assigned) and not _is_update(origins, routine, each.index) for each in earlier):
        return True  # this level has put a value of its own there
    return _is_argument(origins, routine, register) and not _is_shared(origins, routine, register, use)


def _is_recursive(origins: Origins, routine: Routine, call: int) -> bool:
    """Whether a call can lead to the same call again, before it has returned."""
    seen, pending = set(), origins.callees(call)
    while pending:
        callee = pending.pop()
        if callee not in seen:
            seen.add(callee)
            pending += [each for block in callee.at_bottom for each in origins.callees(block)]
    return any(call in callee.at_bottom for callee in seen)


def _is_result(origins: Origins, routine: Routine, register: str) -> bool:
    """Whether a routine sets a register for its caller's sake: on every path, or as the last that it does with it."""
    returned = [origins_in(state, register) for _, state in origins.returns(routine)]
    return bool(_handed_back(origins, routine, register)) or not any(Given(register) in each for each in returned)


def _handed_back(origins: Origins, routine: Routine, register: str) -> set[int]:
    """The assignments whose values a routine can leave in a register without having used them, or as an update."""
    return {
        origin.index
        for _, state in origins.returns(routine)
        for origin in origins_in(state, register)
        if isinstance(origin, Assigned) and (not origin.is_read or _is_counting(origins, routine, origin.index))
    } | {
        index
        for block in routine.at_bottom
        for callee in origins.callees(block)
        if callee is not routine and not any(map(origins.callees, callee.at_bottom))
        for index in _handed_back(origins, callee, register)
    }


def _is_counting(origins: Origins, routine: Routine, index: int) -> bool:
    """Whether an assignment updates its register by arithmetic, as one does that counts back up after a call."""
    return _is_update(origins, routine, index) and _is_arithmetic(origins, index)


def _is_update(origins: Origins, routine: Routine, index: int) -> bool:
    """Whether an assignment's value is computed from what its register held before, perhaps by way of others."""
    statements = origins.analysed.subject.statements
    [register] = statements[index].writes
    seen, pending = {index}, [index]
    while pending:
        current = pending.pop()
        for name in statements[current].reads:
            for origin in origins_in(routine.before.get(current, frozenset()), name):
                if not isinstance(origin, Assigned):
                    if origin.register == register:
                        return True
                elif origin.index not in seen:
                    seen.add(origin.index)
                    pending.append(origin.index)
    return False


def _is_arithmetic(origins: Origins, index: int) -> bool:
    subject = origins.analysed.subject
    operation = subject.operations.get(subject.applications[index].name) if index in subject.applications else None
    return operation is not None and operation.returns is Returns.NUMBER


def _tests(origins: Origins, routine: Routine) -> list[Test]:
    """A routine's tests, in the order in which they were first reached."""
    statements = (origins.analysed.subject.statements[index] for index in routine.before)
    return [each for each in statements if isinstance(each, Test)]


def _is_argument(origins: Origins, routine: Routine, register: str) -> bool:
    """Whether a register is what the recursion is on, so that the routine's first test looks at it."""
    return any(register in test.reads for test in _tests(origins, routine)[:1])


def _is_shared(origins: Origins, routine: Routine, register: str, use: int) -> bool:
    """Whether all levels of a recursion seem to use up one supply, such as a limit or a list of tokens.

    A supply is only ever counted down or shortened. After a call, it is only tested or used up further.
    """
    subject = origins.analysed.subject
    changes = {
        index: statement
        for index in routine.before
        if isinstance(statement := subject.statements[index], Assign) and statement.target == register
    }
    is_shortened = {
        index: isinstance(each.source, Op) and each.source.name in ("cdr", "cddr") for index, each in changes.items()
    }
    if not all(is_shortened[index] or _is_counting(origins, routine, index) for index in changes):
        return False
    after_calls = [index for index in changes if _left_by_calls(routine.before[index], register)]
    if any(is_shortened[index] for index in after_calls):
        return True
    has_other_tests = any(register not in test.reads for test in _tests(origins, routine))
    return has_other_tests and (bool(after_calls) or isinstance(subject.statements[use], Test))
