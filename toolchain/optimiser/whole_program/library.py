"""The library's procedures as forms that can be copied into a program."""

from functools import cache

from runtime import prelude
from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.values import Symbol
from runtime.machine.operations import Effect
from runtime.table import PRIMITIVES
from toolchain.optimiser.fallback import reason_to_fall_back
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.tail_positions import with_places
from toolchain.optimiser.whole_program.first_passes import FIRST_PASSES
from toolchain.optimiser.whole_program.known_globals import KnownGlobals, library_names
from toolchain.optimiser.whole_program.places import PreludeSpan
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Constant, Definition, Form, Lambda, Reference
from toolchain.syntax.trees import walk


@cache
def library_value(variable: Symbol) -> Form | None:
    """The expression that gives `sys:NAME` its value, after the first passes, if it is known and can be copied."""
    name = variable.name.removeprefix(LIBRARY_PREFIX)
    definition = None if name in PRIMITIVES else prelude.variable(name)
    match definition and Expander(library=True).expand(*definition):
        case Definition(value=Constant() | Reference() | Lambda() as value):
            known = KnownGlobals(GlobalFacts(closed_world=True, library=True))
            if _needs_the_machine(value, known.facts) or reason_to_fall_back(value, known.facts):
                return None
            form = with_places(value, lambda part, is_tail: PreludeSpan(part.span, is_tail=is_tail))
            for rewrite in FIRST_PASSES.values():
                form = rewrite(form, known, Remarks("", []))
            return form
    return None


def _needs_the_machine(form: Form, facts: GlobalFacts) -> bool:
    """Whether a form uses the toolchain or the stack, which only works from a procedure of the library's own."""
    names = [facts.library_name(part.variable) for part in walk(form) if isinstance(part, Reference)]
    return any(
        PRIMITIVES[name].effect is Effect.CONTROLS if name in PRIMITIVES else name not in library_names()
        for name in names
        if name
    )
