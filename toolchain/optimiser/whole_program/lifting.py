"""Lambda lifting. A local procedure that is only ever called needs no closure, if its calls pass its free variables."""

from dataclasses import replace

from toolchain.optimiser.forms import rewrite_parts
from toolchain.optimiser.remarks import Remarks, escaped
from toolchain.optimiser.whole_program.forms import Lifted, Procedures, is_call, procedures_defined_by
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.variables import FreeVariables, Variables, escaping_procedures
from toolchain.syntax.forms import Application, Begin, Definition, Form, Lambda, Reference, Variable
from toolchain.syntax.trees import walk

MOST_LIFTED = 4
"""With more free variables than this, a closure costs less than passing them all and saving them around each call."""


def lift_lambdas(form: Form, known: KnownGlobals, remarks: Remarks) -> Form:
    """Take a form, and give it with each procedure that can do without a closure as a `Lifted` one."""
    extra = _extra_parameters(form)
    for variable, parameters in extra.items():
        passed = f", and is passed {' '.join(escaped(each.name) for each in parameters)}" if parameters else ""
        remarks.add(f"{escaped(variable.name)} needs no closure{passed}")

    def rewrite(form: Form) -> Form:
        form = rewrite_parts(form, rewrite)
        match form:
            case Definition(variable, Lambda(required, optional, rest, (), body, name, span)) if variable in extra:
                return replace(form, value=Lifted((*extra[variable], *required), optional, rest, (), body, name, span))
            case Application(Reference(variable), operands, span) if is_call(form) and variable in extra:
                return replace(form, operands=(*[Reference(each, span) for each in extra[variable]], *operands))
        return form

    return rewrite(form) if extra else form


def _extra_parameters(form: Form) -> dict[Variable, Variables]:
    """The procedures to lift, and what each is passed. That includes what it must pass to other lifted procedures."""
    extra: dict[Variable, Variables] = {}
    escaping, free = escaping_procedures(form), FreeVariables()
    sequences = (part for part in walk(form) if isinstance(part, Begin) and not isinstance(part, Procedures))
    for group in (procedures_defined_by(member) for each in sequences for member in each.body):
        used = [each for each in free.of_all(group.values()) if each not in group]
        needed = {each: None for variable in used for each in extra.get(variable, [variable])}
        if escaping.isdisjoint(group) and len(needed) <= MOST_LIFTED:
            extra |= dict.fromkeys(group, needed)
    return extra
