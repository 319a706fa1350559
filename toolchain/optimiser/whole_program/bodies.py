"""The pass that turns bodies into sequences of bindings. It is often called "fixing letrec".

In the book a body's definitions are assignments to places in its frame. Nearly always each variable has its value
before anything can use it, and then it needs no place: its definition just names the value. The rest are made at the
top of the body and assigned later, and each use of one that may come too early is checked.
"""

from runtime.data.values import UNASSIGNED, UNSPECIFIC
from toolchain.compiler.generators import OK
from toolchain.optimiser.forms import rewrite_parts
from toolchain.optimiser.remarks import Remarks, escaped
from toolchain.optimiser.whole_program.forms import accepts, definitions, one_for_each_parameter, primitive, sequence
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.variables import Calls, FreeVariables, Variables, in_groups
from toolchain.syntax.forms import (
    Application,
    Assignment,
    Begin,
    Constant,
    Definition,
    Form,
    Lambda,
    Reference,
    Variable,
)
from toolchain.syntax.trees import in_sequence, is_unassigned, parameters_of, subforms


def bind_definitions(form: Form, known: KnownGlobals, remarks: Remarks) -> Form:
    """Take a form, and give it with each `let` and each body as a sequence of bindings, and with new variables."""
    return _Binder(known.facts.may_reenter, remarks).rewrite(form)


class _Binder:
    def __init__(self, may_reenter: bool, remarks: Remarks) -> None:
        self._may_reenter = may_reenter
        self._remarks = remarks
        self._renamed: dict[Variable, Variable] = {}
        self._checked: set[Variable] = set()  # the old variables that may be unassigned when they are used
        self._used: dict[Form, Variables] = {}
        self._calls = Calls()
        self._free = FreeVariables()

    def rewrite(self, form: Form) -> Form:
        match form:
            case Reference(variable, span) if not variable.is_global:
                reference = Reference(self._renamed[variable], span)
                if variable in self._checked:
                    return primitive("assigned-value", span, reference, Constant(variable.name, span))
                return reference
            case Assignment(variable, value, span) | Definition(variable, value, span):
                kind = type(form) if variable.is_global else Assignment
                return sequence([kind(self._renamed.get(variable, variable), self.rewrite(value), span), _result(form)])
            case Begin(body):
                return sequence([self.rewrite(part) for part in body])
            case Lambda():
                required, optional = self._rename(form.required), self._rename(form.optional)
                rest = self._rename((form.rest,))[0] if form.rest else None
                return Lambda(required, optional, rest, (), (self._body(form),), form.name, form.span)
            case Application(Lambda() as procedure, operands, span) if accepts(procedure, len(operands)):
                values = one_for_each_parameter(procedure, [self.rewrite(each) for each in operands], span)
                parameters = parameters_of(procedure)
                self._checked.update(
                    each for each, value in zip(parameters, values, strict=True) if is_unassigned(value)
                )
                return sequence([*definitions(self._rename(parameters), values, span), self._body(procedure)])
        return rewrite_parts(form, self.rewrite)

    def _rename(self, variables: tuple[Variable, ...]) -> tuple[Variable, ...]:
        self._renamed |= {each: Variable(each.name, assigned=each.assigned) for each in variables}
        return tuple([self._renamed[each] for each in variables])

    def _body(self, form: Lambda) -> Form:
        parts = list(in_sequence(form.body))
        self._rename(form.defined)
        places = _places_of_definitions(form, parts)
        procedures = {
            variable: self._uses(part.value)
            for variable, place in places.items()
            if isinstance(part := parts[place], Definition) and isinstance(part.value, Lambda) and not variable.assigned
        }
        early = self._used_early(form, parts, places, procedures) if form.defined else {}
        self._checked.update(early)
        for variable in early:
            self._remarks.add(f"{escaped(variable.name)} is checked, since it may be used before it has a value")
        made_first = early | self._defined_again(parts, places, procedures)
        for variable in made_first:
            self._renamed[variable].assigned = True
            places.pop(variable, None)
            procedures.pop(variable, None)
        _delay_procedures(places, procedures)
        unassigned = Constant(UNASSIGNED, form.span)
        start = [Definition(self._renamed[variable], unassigned, form.span) for variable in made_first]
        return sequence([*start, *self._members(parts, places, set(procedures))])

    def _members(self, parts: list[Form], places: dict[Variable, int], procedures: set[Variable]) -> list[Form]:
        """The rewritten parts of a body, with each procedure defined after the part that `places` says."""
        members: list[Form] = []
        waiting: dict[int, dict[Variable, Definition]] = {}
        for place, part in enumerate(parts):
            if isinstance(part, Definition) and part.variable in places:
                binding = Definition(self._renamed[part.variable], self.rewrite(part.value), part.span)
                if part.variable in procedures:
                    waiting.setdefault(places[part.variable], {})[binding.variable] = binding
                else:
                    members.append(binding)
            else:
                members.append(self.rewrite(part))
            if ready := waiting.pop(place, None):
                members += in_groups(ready, ready, self._free)
        last = parts[-1]
        return [*members, _result(last)] if isinstance(last, Definition) else members

    def _used_early(
        self, form: Lambda, parts: list[Form], places: dict[Variable, int], procedures: dict[Variable, Variables]
    ) -> Variables:
        """The variables that a body may use before their definitions have run.

        Defining a procedure runs none of it. So its variables count as used only once some other part uses its name.
        """
        early = {each: None for each in form.defined if each not in places}
        reached: set[Variable] = set()
        for place, part in enumerate(parts):
            if isinstance(part, Definition) and part.variable in procedures:
                if part.variable not in early:
                    continue
            elif isinstance(part, Definition) and part.variable in places and is_unassigned(part.value):
                early[part.variable] = None
            pending = list(self._uses(part.value if isinstance(part, Definition) else part))
            while pending:
                if (variable := pending.pop()) in places and variable not in reached:
                    reached.add(variable)
                    pending += procedures.get(variable, ())
                    if places[variable] >= place:
                        early[variable] = None
        return early

    def _defined_again(
        self, parts: list[Form], places: dict[Variable, int], procedures: dict[Variable, Variables]
    ) -> Variables:
        """The variables whose definitions a continuation could run again, which would assign the same place."""
        if not (self._may_reenter and places):
            return {}
        first_call = next((place for place, part in enumerate(parts) if self._calls.are_made_by(part)), len(parts))
        return {each: None for each, place in places.items() if place >= first_call and each not in procedures}

    def _uses(self, form: Form) -> Variables:
        """The local variables from outside a core form that it reads, assigns or defines."""
        if (used := self._used.get(form)) is None:
            used = self._used[form] = {}
            for part in subforms(form):
                used |= self._uses(part)
            if isinstance(form, Reference | Assignment | Definition) and not form.variable.is_global:
                used[form.variable] = None
            for variable in form.variables if isinstance(form, Lambda) else ():
                used.pop(variable, None)
        return used


def _places_of_definitions(form: Lambda, parts: list[Form]) -> dict[Variable, int]:
    """Which part of a body defines each variable. One that is defined only inside an `if` has no place."""
    places: dict[Variable, int] = {}
    defined = set(form.defined)
    for place, part in enumerate(parts):
        if isinstance(part, Definition) and part.variable in defined:
            places[part.variable] = place
    return places


def _delay_procedures(places: dict[Variable, int], procedures: dict[Variable, Variables]) -> None:
    """Move each procedure down to where all the variables that it uses have been defined."""
    users: dict[Variable, list[Variable]] = {}
    for procedure, used in procedures.items():
        for variable in used:
            users.setdefault(variable, []).append(procedure)
    pending = sorted(places, key=places.__getitem__)
    while pending:
        variable = pending.pop()
        for user in users.get(variable, ()):
            if places[user] < places[variable]:
                places[user] = places[variable]
                pending.append(user)


def _result(form: Assignment | Definition) -> Constant:
    return Constant(UNSPECIFIC if form.span.source.dialect.is_racket else OK.value, form.span)
