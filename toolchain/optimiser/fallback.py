"""The few forms that -O2 leaves to -O1, where every variable is in a frame."""

from runtime import prelude
from runtime.operations.environments import unbound_hints
from runtime.table import PRIMITIVES
from toolchain.optimiser.knowledge import Knowledge
from toolchain.syntax.forms import Application, Assignment, Constant, Definition, Form, Lambda, Reference
from toolchain.syntax.trees import passes_unassigned, subforms, walk

MOST_NESTING = MOST_VALUES = 100
"""The passes take time for each value that is live at each point, so these bounds keep compile time linear."""

_MOST_COMPARISONS = 5000


def reason_to_leave(form: Form, knowledge: Knowledge) -> str | None:
    if _is_too_large(form):
        return "it is nested too deeply, or has too many values at once"
    if knowledge.passes_unassigned or passes_unassigned(form):
        return "#!unassigned is used as a value, and only a frame notices it"
    if not knowledge.library and _misspells_a_local(form, knowledge):
        return "a name looks like a misspelt local variable, and the error's hint needs its frame"
    return None


def _is_too_large(form: Form) -> bool:
    """A `let` is one level, and a chain of `if` is none."""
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
        if depth > MOST_NESTING or values > MOST_VALUES + 2 * depth:
            return True
        pending += [(part, depth, values) for part in parts]
    return False


def _defines_procedure(form: Form) -> bool:
    return isinstance(form, Definition) and isinstance(form.value, Lambda)


def _misspells_a_local(form: Form, knowledge: Knowledge) -> bool:
    local_names, unknown = set[str](), set[str]()
    for part in walk(form):
        if isinstance(part, Lambda):
            local_names.update(variable.name.name for variable in part.variables)
        elif isinstance(part, Reference | Assignment) and (name := knowledge.library_name(part.variable)):
            unknown.add(name)
    unknown = {name for name in unknown if name not in PRIMITIVES}.difference(prelude.variable_names(), ["apply"])
    if not local_names or len(unknown) * len(local_names) > _MOST_COMPARISONS:
        return False
    return any(unbound_hints(name, local_names) for name in unknown)
