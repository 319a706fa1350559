"""The variables that a form uses, and the order in which procedures that use each other can be defined."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import TypeAlias

from toolchain.optimiser.forms import Primitive
from toolchain.optimiser.whole_program.forms import (
    KnownCall,
    Loop,
    Loops,
    Procedures,
    accepts,
    is_call,
    procedures_defined_by,
)
from toolchain.syntax.forms import Assignment, Begin, Definition, Form, Lambda, Reference, Variable
from toolchain.syntax.trees import parameters_of, subforms, walk

Variables: TypeAlias = dict[Variable, None]
"""A set of variables that keeps its order, so that a program always compiles to the same listing."""


def evaluated_parts(form: Form) -> tuple[Form, ...]:
    """A form's subforms, without an operator that only names an operation or some code."""
    return form.operands if isinstance(form, Primitive | KnownCall) else subforms(form)


class FreeVariables:
    """Finds the local variables that a form uses but does not bind, and remembers the answer for each form."""

    def __init__(self) -> None:
        self._found: dict[Form, Variables] = {}

    def of(self, form: Form) -> Variables:
        if isinstance(form, Reference):
            return {} if form.variable.is_global else {form.variable: None}
        if (free := self._found.get(form)) is None:
            free = self._found[form] = self.of_all(evaluated_parts(form))
            if isinstance(form, Assignment) and not form.variable.is_global:
                free[form.variable] = None
            for variable in bound_by(form):
                free.pop(variable, None)
        return free

    def of_all(self, forms: Iterable[Form]) -> Variables:
        free: Variables = {}
        for form in forms:
            free |= self.of(form)
        return free


def bound_by(form: Form) -> Collection[Variable]:
    """The local variables that a form binds for its own parts."""
    match form:
        case Lambda():
            return parameters_of(form)
        case Loop():
            return form.parameters
        case Loops():
            return [loop.variable for loop in form.loops]
        case Procedures():
            return form.lambdas
        case Begin(body):
            members = [each for part in body for each in (part.body if isinstance(part, Procedures) else (part,))]
            return [each.variable for each in members if isinstance(each, Definition) and not each.variable.is_global]
    return ()


def called_once(form: Form) -> dict[Variable, int]:
    """The local variables that a form never assigns and uses only in one call, each with that call's operand count."""
    uses: Counter[Variable] = Counter()
    counts: dict[Variable, int] = {}
    for part in walk(form):
        if isinstance(part, Reference):
            uses[part.variable] += 1
        elif is_call(part) and isinstance(part.operator, Reference):
            counts[part.operator.variable] = len(part.operands)
    return {each: count for each, count in counts.items() if uses[each] == 1 and not (each.assigned or each.is_global)}


def escaping_procedures(form: Form) -> set[Variable]:
    """The local procedures of a form that are used in some other way than by a call that they accept."""
    procedures: dict[Variable, Lambda] = {}
    escaping: set[Variable] = set()
    pending = [form]
    while pending:
        part = pending.pop()
        procedures |= procedures_defined_by(part)
        if isinstance(part, Reference):
            escaping.add(part.variable)
        elif is_call(part) and isinstance(part.operator, Reference) and part.operator.variable in procedures:
            is_accepted = accepts(procedures[part.operator.variable], len(part.operands))
            pending += part.operands if is_accepted else subforms(part)
        else:
            pending += reversed(evaluated_parts(part))
    return escaping & procedures.keys()


class Calls:
    """Finds whether evaluating a form may call a procedure, and remembers the answer for each form."""

    def __init__(self) -> None:
        self._found: dict[Form, bool] = {}

    def are_made_by(self, form: Form) -> bool:
        if isinstance(form, Reference | Lambda):
            return False
        if form not in self._found:
            in_parts = [self.are_made_by(part) for part in subforms(form)]
            self._found[form] = is_call(form) or any(in_parts)
        return self._found[form]


def components(uses: Mapping[Variable, Iterable[Variable]], roots: Iterable[Variable]) -> list[list[Variable]]:
    """The groups of procedures that all use each other, directly or not, given the variables that each uses.

    These are the strongly connected components that the `roots` reach, found by Tarjan's algorithm. A group comes after
    every group that it uses.
    """
    groups: list[list[Variable]] = []
    path: list[Variable] = []
    depths: dict[Variable, int] = {}
    finished = len(uses)  # deeper than any place on the path

    def visit(variable: Variable) -> int:
        """Search from a procedure, and give the shallowest place on the path that it leads back to."""
        if variable in depths or variable not in uses:
            return depths.get(variable, finished)
        depth = depths[variable] = len(path)
        path.append(variable)
        shallowest = min([depth, *[visit(each) for each in uses[variable]]])
        if shallowest < depth:
            return shallowest
        groups.append(path[depth:])
        depths.update(dict.fromkeys(path[depth:], finished))
        del path[depth:]
        return finished

    for root in roots:
        visit(root)
    return groups


def in_groups(procedures: Mapping[Variable, Definition], roots: Iterable[Variable], free: FreeVariables) -> list[Form]:
    """The definitions of the procedures that the `roots` reach, with those that are recursive in `Procedures` forms."""
    uses = {variable: free.of(definition.value) for variable, definition in procedures.items()}
    members: list[Form] = []
    for group in components(uses, roots):
        first = procedures[group[0]]
        is_recursive = len(group) > 1 or first.variable in uses[first.variable]
        members.append(Procedures(tuple([procedures[each] for each in group]), first.span) if is_recursive else first)
    return members
