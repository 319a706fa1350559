"""Assignment conversion. A variable that is assigned goes in a box, if its value is ever copied.

A closure copies its free variables, and so does saving a register. An assignment to one copy would not change the
others, but all the copies of a box are the same box. Other assigned variables stay in their registers.
"""

from dataclasses import replace

from runtime.data.values import symbol
from runtime.operations.closures import box_name
from toolchain.optimiser.forms import rewrite_parts
from toolchain.optimiser.remarks import Remarks, escaped
from toolchain.optimiser.whole_program.forms import Loop, primitive, sequence
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.variables import Calls, FreeVariables, bound_by
from toolchain.syntax.forms import Assignment, Definition, Form, Lambda, Reference, Variable
from toolchain.syntax.trees import subforms, walk


def box_assigned_variables(form: Form, known: KnownGlobals, remarks: Remarks) -> Form:
    """Take a form, and give it with a box for each assigned variable that needs one."""
    reasons = _reasons_for_boxes(form, may_reenter=known.facts.may_reenter)
    for variable, reason in reasons.items():
        remarks.add(f"{escaped(variable.name)} is assigned, and {reason}")
    boxes = {variable: Variable(symbol(box_name(variable.name.name))) for variable in reasons}

    def rewrite(form: Form) -> Form:
        form = rewrite_parts(form, rewrite)
        match form:
            case Reference(variable, span) if variable in boxes:
                return primitive("box-contents", span, Reference(boxes[variable], span))
            case Assignment(variable, value, span) if variable in boxes:
                return primitive("set-box-contents!", span, Reference(boxes[variable], span), value)
            case Definition(variable, value, span) if variable in boxes:
                return Definition(boxes[variable], primitive("make-box", span, value), span)
            case Lambda(body=body, span=span) | Loop(body=body, span=span):
                if parameters := [each for each in bound_by(form) if each in boxes]:
                    made = [primitive("make-box", span, Reference(each, span)) for each in parameters]
                    start = [Definition(boxes[each], box, span) for each, box in zip(parameters, made, strict=True)]
                    return replace(form, body=(sequence([*start, *body]),))
        return form

    return rewrite(form) if boxes else form


def _reasons_for_boxes(form: Form, *, may_reenter: bool) -> dict[Variable, str]:
    reasons: dict[Variable, str] = {}
    free, calls = FreeVariables(), Calls()
    for part in walk(form):
        if isinstance(part, Lambda):
            reasons |= {each: "another procedure uses it" for each in free.of(part) if each.assigned}
        assigned = [each for each in bound_by(part) if each.assigned] if may_reenter else []
        if assigned and any(map(calls.are_made_by, subforms(part))):
            reasons |= dict.fromkeys(assigned, "a continuation may come back to it")
    return reasons
