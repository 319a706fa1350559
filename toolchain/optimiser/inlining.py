"""Inlining of very small global procedures, such as the selectors of a data abstraction."""

from dataclasses import replace

from runtime.data.source import Span
from runtime.data.values import UNSPECIFIC
from runtime.machine.addresses import InlinedSpan
from toolchain.optimiser.folding import is_small_atom
from toolchain.optimiser.forms import LateReference, rewrite_parts
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.tail_positions import mark_tail_calls
from toolchain.syntax.forms import Application, Constant, Form, If, Lambda, Reference, Variable
from toolchain.syntax.trees import subforms, takes_exactly

_MAX_SIZE = 24  # in forms, counting those of the procedures that the inlined one calls


def inline_small_procedures(form: Form, facts: GlobalFacts, remarks: Remarks) -> Form:
    """Take a form, and give it with the operator of each call of a small procedure replaced by a copy of its lambda.

    `lets` then removes the call. The copy's spans are those of the original, and remember the call, so its errors have
    the same places and the same callers.
    """

    def rewrite(form: Form) -> Form:
        procedure = _procedure_called(form, facts)
        if isinstance(form, Application) and procedure and _is_small(procedure, facts):
            remarks.add("{}", form.span)
            form = replace(form, operator=_fresh_copy(procedure, form.span))
        return rewrite_parts(form, rewrite)

    return rewrite(mark_tail_calls(form)) if facts.inlinable else form


def _procedure_called(form: Form, facts: GlobalFacts) -> Lambda | None:
    """The lambda of the global procedure that a form calls, if it is a candidate for inlining."""
    match form:
        case Application(Reference(variable), operands) if variable.is_global:
            procedure = facts.inlinable.get(variable.name)
            if procedure and takes_exactly(procedure, len(operands)) and not procedure.defined:
                return procedure
    return None


def _is_small(procedure: Lambda, facts: GlobalFacts) -> bool:
    """Whether a procedure is within the size limit, and calls only primitives and other small procedures.

    A recursive procedure always exceeds the limit, because its body is counted again at each call.
    """
    pending = list(procedure.body[: _MAX_SIZE + 1])
    for _ in range(_MAX_SIZE):
        match form := pending.pop():
            case Constant(value) if is_small_atom(value) or value is UNSPECIFIC:
                pass
            case Reference(variable) if not variable.is_global or facts.is_constant(variable, is_operator=False):
                pass
            case If():
                pending += subforms(form)
            case Application(Reference(variable), operands) if facts.primitive(variable):
                pending += operands[:_MAX_SIZE]
            case Application(_, operands) if callee := _procedure_called(form, facts):
                pending += (*operands[:_MAX_SIZE], *callee.body[:_MAX_SIZE])
            case _:
                return False
        if not pending:
            return True
    return False


def _fresh_copy(procedure: Lambda, call: Span) -> Lambda:
    """A copy of a lambda with new variables for its parameters, since no two lambdas may bind the same `Variable`."""
    renamed = {variable: Variable(variable.name) for variable in procedure.required}

    def copy(form: Form) -> Form:
        span = InlinedSpan(form.span, call)
        if isinstance(form, Reference):
            if form.variable.is_global:
                return LateReference(form.variable, span)
            return Reference(renamed[form.variable], span)
        return replace(rewrite_parts(form, copy), span=span)

    body = subforms(mark_tail_calls(procedure))
    return replace(procedure, required=tuple(renamed.values()), body=tuple([copy(part) for part in body]))
