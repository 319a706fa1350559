"""Finds the few forms that -O2 leaves to -O1, which keeps every variable in a frame."""

from runtime import prelude
from runtime.operations.environments import unbound_hints
from runtime.table import PRIMITIVES
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.unassigned import uses_unassigned_as_value
from toolchain.syntax.forms import Application, Assignment, Constant, Definition, Form, Lambda, Reference
from toolchain.syntax.trees import subforms, walk

MAX_NESTING = MAX_LIVE_VALUES = 100
"""The passes take time for each value that is live at each point, so these bounds keep compile time linear."""

_MAX_COMPARISONS = 5000


def reason_to_fall_back(form: Form, facts: GlobalFacts) -> str | None:
    """Why a form must be compiled as at -O1, or None if -O2 can compile it."""
    if _is_too_large(form):
        return "it is nested too deeply, or has too many values at once"
    if facts.uses_unassigned_as_value or uses_unassigned_as_value(form):
        return "#!unassigned is used as a value, and only a frame notices it"
    if not facts.library and _misspells_a_local(form, facts):
        return "a name looks like a misspelt local variable, and the error's hint needs its frame"
    return None


def _is_too_large(form: Form) -> bool:
    """Whether a form nests too deeply, or may have too many values live at once.

    Each call and each lambda counts as one level of nesting, a `let` as one in all, and an `if` as none.
    """
    pending = [(form, 0, 0)]
    while pending:
        form, depth, values = pending.pop()
        parts = subforms(form)
        match form:
            case Application(operator, operands):
                depth += not isinstance(operator, Lambda)
                values += sum(not isinstance(each, Constant) for each in operands) * (not isinstance(operator, Lambda))
            case Lambda():
                depth += 1
                values += len(form.variables) - sum(map(_defines_procedure, form.body))
        if depth > MAX_NESTING or values > MAX_LIVE_VALUES + 2 * depth:
            return True
        pending += [(part, depth, values) for part in parts]
    return False


def _defines_procedure(form: Form) -> bool:
    return isinstance(form, Definition) and isinstance(form.value, Lambda)


def _misspells_a_local(form: Form, facts: GlobalFacts) -> bool:
    """Whether a form uses an undefined name that is close to the name of one of its local variables.

    The "did you mean" hint of the resulting error finds local names in frames, so it would miss one in a register.
    """
    local_names, unknown = set[str](), set[str]()
    for part in walk(form):
        if isinstance(part, Lambda):
            local_names.update(variable.name.name for variable in part.variables)
        elif isinstance(part, Reference | Assignment) and (name := facts.library_name(part.variable)):
            unknown.add(name)
    unknown = {name for name in unknown if name not in PRIMITIVES}.difference(prelude.variable_names(), ["apply"])
    if not local_names or len(unknown) * len(local_names) > _MAX_COMPARISONS:
        return False
    return any(unbound_hints(name, local_names) for name in unknown)
