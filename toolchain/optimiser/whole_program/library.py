"""The library's procedures as forms that can be copied into a program."""

from dataclasses import replace
from functools import cache

from runtime import prelude
from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import Symbol, symbol
from runtime.machine.operations import Effect
from runtime.table import PRIMITIVES
from toolchain.optimiser.fallback import reason_to_fall_back
from toolchain.optimiser.forms import rewrite_parts
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.tail_positions import with_places
from toolchain.optimiser.whole_program.first_passes import FIRST_PASSES
from toolchain.optimiser.whole_program.forms import ConstantGlobal, library_operator
from toolchain.optimiser.whole_program.known_globals import KnownGlobals, library_names
from toolchain.optimiser.whole_program.places import PreludeSpan
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import (
    Application,
    Assignment,
    Constant,
    Definition,
    Form,
    Lambda,
    Reference,
    Variable,
)
from toolchain.syntax.trees import walk


@cache
def library_value(variable: Symbol) -> Form | None:
    """The expression that gives `sys:NAME` its value, after the first passes, if it is known and can be copied."""
    name = variable.name.removeprefix(LIBRARY_PREFIX)
    definition = None if name in PRIMITIVES else prelude.variable(name)
    match definition and Expander(library=True).expand(*definition):
        case Definition(value=Constant() | Reference() | Lambda() as value):
            known = KnownGlobals(GlobalFacts(closed_world=True, library=True))
            if name in prelude.assigned_names() or uses_library_state(value):
                return None
            if _needs_the_machine(value, known.facts) or reason_to_fall_back(value, known.facts):
                return None
            form = with_places(value, lambda part, is_tail: PreludeSpan(part.span, is_tail=is_tail))
            for rewrite in FIRST_PASSES.values():
                form = rewrite(form, known, Remarks("", []))
            return form
    return None


def with_fixed_arity(call: Application, *, may_reenter: bool) -> Application:
    """A call, with the library's version for its number of operands as its operator, if there is such a version.

    They are in fixed-arity.scm and in-place.scm in the prelude.
    """
    if (operator := library_operator(call)) is None:
        return call
    name = f"%{operator}/{len(call.operands)}"
    if not may_reenter and f"{name}!" in library_names():
        name += "!"
    if name not in library_names():
        return call
    return replace(call, operator=ConstantGlobal(Variable(symbol(LIBRARY_PREFIX + name), is_global=True), call.span))


def with_local_recursion(procedure: Lambda) -> Form:
    """A procedure of the library as a `letrec`, so that its calls of itself are known calls."""
    local, span = Variable(symbol(procedure.name or "procedure")), procedure.span

    def rewrite(form: Form) -> Form:
        is_itself = isinstance(form, Reference) and form.variable.is_global and form.variable.name is local.name
        return Reference(local, form.span) if is_itself else rewrite_parts(form, rewrite)

    body = Definition(local, rewrite(procedure), span), Reference(local, span)
    return Application(Lambda((), (), None, (local,), body, None, span), (), span)


def uses_library_state(form: Form) -> bool:
    """Whether library code uses a variable that the library assigns. -O3 can reach only the library's constants."""
    variables = [part.variable for part in walk(form) if isinstance(part, Reference | Assignment)]
    return any(each.is_global and each.name.name in prelude.assigned_names() for each in variables)


def _needs_the_machine(form: Form, facts: GlobalFacts) -> bool:
    """Whether a form uses the toolchain or the stack, which only works from a procedure of the library's own."""
    names = [facts.library_name(part.variable) for part in walk(form) if isinstance(part, Reference)]
    return any(
        PRIMITIVES[name].effect is Effect.CONTROLS if name in PRIMITIVES else name not in library_names()
        for name in names
        if name
    )
