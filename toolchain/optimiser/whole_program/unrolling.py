"""Unrolling recursion. A small procedure that calls itself gets one copy of its body in place of each such call.

Most calls of a tree recursion only reach the base case, and half of those are then no calls at all. A tail call is left
alone, since it is just a jump.
"""

from dataclasses import replace

from toolchain.optimiser.forms import rewrite_parts
from toolchain.optimiser.remarks import Remarks, escaped
from toolchain.optimiser.whole_program.candidates import has_own_data
from toolchain.optimiser.whole_program.forms import Loops, definitions, is_call, sequence
from toolchain.optimiser.whole_program.inlining import inline_procedures
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.places import moved_into
from toolchain.optimiser.whole_program.size_limits import UNROLLED, size_of
from toolchain.syntax.forms import Application, Begin, Definition, Form, If, Lambda, Reference, Variable
from toolchain.syntax.trees import takes_exactly, walk


def unroll_recursion(form: Form, known: KnownGlobals, remarks: Remarks) -> Form:
    """Take a form, and give it with its small recursive procedures unrolled once."""

    def rewrite(form: Form) -> Form:
        match form := rewrite_parts(form, rewrite):
            case Definition(variable, Lambda() as procedure) if _keeps_its_value(variable, known):
                if calls := _calls_to_unroll(variable, procedure, known):
                    remarks.add(escaped(variable.name))
                    return replace(form, value=_unrolled(procedure, calls, known))
        return form

    return rewrite(form)


def _keeps_its_value(variable: Variable, known: KnownGlobals) -> bool:
    return variable.name in known.values if variable.is_global else not variable.assigned


def _calls_to_unroll(variable: Variable, procedure: Lambda, known: KnownGlobals) -> list[Form]:
    """A procedure's calls of itself that are not tail calls, if it is small enough to be copied to them all."""
    body = procedure.body[0]
    if (size := size_of(body, UNROLLED)) > UNROLLED:
        return []
    parts, tails = list(walk(body)), _in_tail_position(body)
    calls: list[Form] = [
        part
        for part in parts
        if is_call(part) and _names(part.operator, variable) and takes_exactly(procedure, len(part.operands))
        if part not in tails
    ]
    can_be_copied = not has_own_data(body) and not any(isinstance(part, Lambda) for part in parts)
    return calls if can_be_copied and size * len(calls) <= UNROLLED else []


def _names(operator: Form, variable: Variable) -> bool:
    """Whether an operator refers to a variable. Globals are compared by name."""
    if not isinstance(operator, Reference):
        return False
    other = operator.variable
    return other is variable or (other.is_global and variable.is_global and other.name is variable.name)


def _in_tail_position(form: Form) -> list[Form]:
    match form:
        case If(_, consequent, alternative):
            return [*_in_tail_position(consequent), *_in_tail_position(alternative)]
        case Loops(body):
            return [each for part in body for each in _in_tail_position(part)]
        case Begin(body):
            return _in_tail_position(body[-1])
    return [form]


def _unrolled(procedure: Lambda, calls: list[Form], known: KnownGlobals) -> Form:
    def rewrite(form: Form) -> Form:
        rewritten = rewrite_parts(form, rewrite)
        if form not in calls:
            return rewritten
        copy = inline_procedures(procedure, known, Remarks("", []))  # which has variables of its own
        assert isinstance(copy, Lambda) and isinstance(rewritten, Application)
        return sequence(
            [*definitions(copy.required, rewritten.operands, form.span), moved_into(copy.body[0], form.span)]
        )

    return rewrite(procedure)
