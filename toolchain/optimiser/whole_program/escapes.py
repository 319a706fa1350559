"""The pass that turns an escape into a jump.

In (call/cc (lambda (return) ... (return value) ...)), nothing has to be captured if `return` is only called, and only
by the procedure that is running: it is a label at the end of the expression. Inlining makes that common, since the body
of a `for-each` is then no procedure of its own.
"""

from runtime.data.values import symbol
from toolchain.optimiser.forms import Primitive, rewrite_parts
from toolchain.optimiser.remarks import Remarks, escaped
from toolchain.optimiser.whole_program.forms import Loop, LoopCall, Loops, is_call, library_operator
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.places import moved_into
from toolchain.optimiser.whole_program.variables import FreeVariables, evaluated_parts
from toolchain.syntax.forms import Application, Form, Lambda, Reference, Variable


def escape_by_jumping(form: Form, known: KnownGlobals, remarks: Remarks) -> Form:
    """Take a form, and give it with each `call/cc` that is only used to escape as a `Loops` form.

    Its one label just gives its value. The jumps to it need not be in tail position.
    """
    free = FreeVariables()

    def rewrite(form: Form) -> Form:
        form = rewrite_parts(form, rewrite)
        match form:
            case Application(_, (Lambda((escape,), (), None, (), (body,)),), span) if _is_call_cc(form):
                if not escape.assigned and _only_escapes(escape, body, free):
                    remarks.add(f"{escaped(escape.name)} is a label")
                    value = Variable(symbol("value"))
                    end = Loop((Reference(value, span),), span, escape, (value,))
                    return Loops((end, moved_into(_with_jumps(escape, body), span)), span)
        return form

    return rewrite(form)


def _is_call_cc(form: Form) -> bool:
    return library_operator(form) == "call-with-current-continuation"


def _only_escapes(escape: Variable, body: Form, free: FreeVariables) -> bool:
    """Whether a body only ever calls a continuation with one value, from its own code and in its own dynamic extent."""
    pending = [body]
    while pending:
        match part := pending.pop():
            case Lambda() | Reference():
                if escape in free.of(part):
                    return False
            case Primitive(operation="%set-extent!"):
                return False
            case Application(Reference(variable), (operand,)) if is_call(part) and variable is escape:
                pending.append(operand)
            case _:
                pending += evaluated_parts(part)
    return True


def _with_jumps(escape: Variable, form: Form) -> Form:
    if isinstance(form, Lambda):
        return form
    match form := rewrite_parts(form, lambda part: _with_jumps(escape, part)):
        case Application(Reference(variable) as label, operands, span) if variable is escape:
            return LoopCall(label, operands, span)
    return form
