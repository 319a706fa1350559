"""A call of a very small global procedure, such as a selector, is replaced by the procedure's lambda."""

from dataclasses import replace

from runtime.data.values import UNSPECIFIC
from toolchain.optimiser.folding import is_atom
from toolchain.optimiser.knowledge import Knowledge
from toolchain.optimiser.remarks import Remarks
from toolchain.syntax.forms import Application, Constant, Form, If, Lambda, Reference, Variable
from toolchain.syntax.trees import rewrite_parts, subforms, takes_exactly

_LARGEST = 24  # forms, counting those of the procedures that it calls


def inline_small_procedures(form: Form, knowledge: Knowledge, remarks: Remarks) -> Form:
    """The copy keeps the spans of the original, so its errors keep their places."""

    def rewrite(form: Form) -> Form:
        procedure = _procedure_called(form, knowledge)
        if isinstance(form, Application) and procedure and _is_small(procedure, knowledge):
            remarks.add("{}", form.span)
            form = replace(form, operator=_fresh_copy(procedure))
        return rewrite_parts(form, rewrite)

    return rewrite(form) if knowledge.definitions else form


def _procedure_called(form: Form, knowledge: Knowledge) -> Lambda | None:
    match form:
        case Application(Reference(variable), operands) if variable.is_global:
            procedure = knowledge.definitions.get(variable.name)
            if procedure and takes_exactly(procedure, len(operands)) and not procedure.defined:
                return procedure
    return None


def _is_small(procedure: Lambda, knowledge: Knowledge) -> bool:
    """It may call only primitives and other small procedures. A recursive one never comes to an end here."""
    pending = list(procedure.body[: _LARGEST + 1])
    for _ in range(_LARGEST):
        match form := pending.pop():
            case Constant(value) if is_atom(value) or value is UNSPECIFIC:
                pass
            case Reference(variable) if not variable.is_global or knowledge.is_steady(variable, is_operator=False):
                pass
            case If():
                pending += subforms(form)
            case Application(Reference(variable), operands) if knowledge.primitive(variable):
                pending += operands[:_LARGEST]
            case Application(_, operands) if callee := _procedure_called(form, knowledge):
                pending += (*operands[:_LARGEST], *callee.body[:_LARGEST])
            case _:
                return False
        if not pending:
            return True
    return False


def _fresh_copy(procedure: Lambda) -> Lambda:
    """Each copy has variables of its own, as any other lambda has."""
    renamed = {variable: Variable(variable.name) for variable in procedure.required}

    def copy(form: Form) -> Form:
        if isinstance(form, Reference):
            return Reference(renamed.get(form.variable, form.variable), form.span)
        return rewrite_parts(form, copy)

    return replace(procedure, required=tuple(renamed.values()), body=tuple([copy(part) for part in procedure.body]))
