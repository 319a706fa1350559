"""Making a recursive procedure fit for inlining, by the static argument transformation.

In (define (sum f a b) (if (> a b) 0 (+ (f a) (sum f (+ a 1) b)))), every recursive call passes `f` and `b` on
unchanged. So the procedure is the same as one that is not recursive, but has a local procedure of `a` alone. When that
one is inlined where `f` is known, the local procedure is specialised to it.
"""

from dataclasses import replace
from typing import NamedTuple

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import Symbol, symbol
from toolchain.optimiser.forms import rewrite_parts
from toolchain.optimiser.whole_program.forms import ConstantGlobal, Procedures, is_call, sequence
from toolchain.optimiser.whole_program.places import PreludeSpan
from toolchain.syntax.forms import Application, Definition, Form, Lambda, Reference, Variable
from toolchain.syntax.trees import takes_exactly, walk


class Specialisable(NamedTuple):
    procedure: Lambda  # which does not call itself
    called: list[int]  # the positions of the static parameters that it calls


def is_recursive(name: Symbol, procedure: Lambda) -> bool:
    return any(_calls(name, part) for part in walk(procedure))


def with_static_arguments(name: Symbol, procedure: Lambda) -> Specialisable | None:
    """A global procedure with its recursion moved into a local one, or None if its recursive calls prevent that."""
    calls = [part for part in walk(procedure) if is_call(part)]
    own = [call.operands for call in calls if _calls(name, call)]
    if not all(takes_exactly(procedure, len(operands)) for operands in own):
        return None
    parameters, span = procedure.required, procedure.span
    changing = [at for at, each in enumerate(parameters) if not all(_is(each, operands[at]) for operands in own)]
    local = Variable(symbol(name.name.removeprefix(LIBRARY_PREFIX).removeprefix("%")))

    def redirect(form: Form) -> Form:
        form = rewrite_parts(form, redirect)
        if is_call(form) and _calls(name, form):
            return Application(Reference(local, form.span), tuple([form.operands[at] for at in changing]), form.span)
        return form

    inner = replace(procedure, required=tuple([parameters[at] for at in changing]), body=(redirect(procedure.body[0]),))
    outer = [Variable(each.name) if at in changing else each for at, each in enumerate(parameters)]
    arguments = tuple([Reference(outer[at], span) for at in changing])
    entry = Application(Reference(local, span), arguments, PreludeSpan(span, is_tail=True))  # it is no caller's call
    body = sequence([Procedures((Definition(local, inner, span),), span), entry])
    called = [at for at, each in enumerate(outer) if any(_is(each, call.operator) for call in calls)]
    return Specialisable(replace(procedure, required=tuple(outer), body=(body,)), called)


def _calls(name: Symbol, form: Form) -> bool:
    return is_call(form) and isinstance(form.operator, ConstantGlobal) and form.operator.variable.name is name


def _is(parameter: Variable, form: Form) -> bool:
    return isinstance(form, Reference) and form.variable is parameter and not parameter.assigned
