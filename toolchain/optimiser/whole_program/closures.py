"""Closure conversion. Each procedure gets its free variables from a flat closure, which holds those and nothing else.

The book's procedure keeps its whole environment alive, and reaches a variable through a chain of frames. A flat closure
has a copy of each value that its code uses.
"""

from collections.abc import Iterable
from dataclasses import replace

from runtime.data.values import symbol
from toolchain.optimiser.forms import rewrite_parts
from toolchain.optimiser.remarks import Remarks, escaped
from toolchain.optimiser.whole_program.forms import (
    Closed,
    ConstantGlobal,
    KnownCall,
    Lifted,
    MakeClosure,
    Procedures,
    accepts,
    is_call,
    one_for_each_parameter,
    primitive,
    procedures_defined_by,
    sequence,
)
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.variables import Calls, FreeVariables, escaping_procedures
from toolchain.syntax.forms import Application, Begin, Constant, Definition, Form, If, Lambda, Reference, Variable


def convert_closures(form: Form, known: KnownGlobals, remarks: Remarks) -> Form:
    """Take a form, and give it with all its procedures `Closed` and in one `Procedures` form at its start.

    A lambda becomes a `MakeClosure`, and a call of a procedure that is known becomes a `KnownCall`.
    """
    converter = _Converter(known, escaping_procedures(form), remarks)
    form = converter.convert(form)
    return sequence([Procedures(tuple(converter.code), form.span), form]) if converter.code else form


class _Converter:
    def __init__(self, known: KnownGlobals, escaping: set[Variable], remarks: Remarks) -> None:
        self.code: list[Definition] = []
        self._known = known
        self._escaping = escaping
        self._remarks = remarks
        self._procedures: dict[Variable, Lambda] = {}
        self._closure_of: dict[Variable, Variable | None] = {}  # the closure that a call of each of those passes
        self._free = FreeVariables()
        self._calls = Calls()

    def convert(self, form: Form) -> Form:
        match form:
            case Definition(variable, Lambda() as value) if variable.is_global and variable.name in self._known.values:
                return replace(form, value=self._closure(variable, value))
            case Lambda():
                return self._closure(Variable(symbol("procedure")), form)
            case Begin(body) if type(form) is Begin:
                return sequence([each for member in body for each in self._member(member)])
            case Application(Reference() as operator, operands, span) if is_call(form):
                procedure = self._procedure_named(operator)
                if procedure and accepts(procedure, len(operands)):
                    closure = self._closure_of.get(operator.variable)
                    values = one_for_each_parameter(procedure, [self.convert(each) for each in operands], span)
                    return KnownCall(operator, (Reference(closure, span), *values) if closure else values, span)
        return rewrite_parts(form, self.convert)

    def _procedure_named(self, operator: Reference) -> Lambda | None:
        if isinstance(operator, ConstantGlobal):
            value = self._known.values.get(operator.variable.name)
            return value if isinstance(value, Lambda) else None
        return self._procedures.get(operator.variable)

    def _closure(self, name: Variable, procedure: Lambda) -> MakeClosure:
        """Convert a procedure that does not refer to itself through a local variable."""
        body = self.convert(procedure.body[0])
        captured = self._free_in([_closed(procedure, body, None)])
        self._add_code(name, procedure, body, Variable(name.name) if captured else None, captured)
        return self._make(name, procedure, [Reference(each, procedure.span) for each in captured])

    def _member(self, member: Form) -> list[Form]:
        """Convert a member of a sequence. If it defines procedures, give the forms that make their closures.

        Procedures that call each other but do not escape all use one closure, which belongs to their `leader`.
        """
        if not (group := procedures_defined_by(member)):
            return [self.convert(member)]
        escaping = [each for each in group if each in self._escaping]
        is_lifted = all(isinstance(each, Lifted) for each in group.values())
        leader = None if is_lifted else (escaping or list(group))[0]
        self._procedures |= group
        owners = {each: each if each in escaping else leader for each in group}
        self._closure_of |= owners if self._uses_a_closure(member, group) else dict.fromkeys(group)
        bodies = {each: self.convert(procedure.body[0]) for each, procedure in group.items()}
        captured: dict[Variable, list[Variable]] = {}
        for owner in filter(None, dict.fromkeys(owners.values())):
            users = [each for each in group if owners[each] is owner]
            captured[owner] = self._free_in([_closed(group[each], bodies[each], owner) for each in users])
        for each, procedure in group.items():
            closure = self._closure_of[each]
            self._add_code(
                each, procedure, bodies[each], closure, captured[closure] if closure else [], is_value=each in captured
            )
        return self._make_together(group, captured)

    def _uses_a_closure(self, member: Form, group: dict[Variable, Lambda]) -> bool:
        """Whether some procedures have free variables, or use each other as values. If not, calls pass no closure."""
        free = [each for each in self._free.of_all(group.values()) if each not in group]
        return any(map(self._must_be_captured, free)) or not escaping_procedures(member).isdisjoint(group)

    def _must_be_captured(self, variable: Variable) -> bool:
        """Whether a free variable has to be held. A procedure that is only called, with no closure, does not."""
        return variable not in self._closure_of or self._closure_of[variable] is not None or variable in self._escaping

    def _make_together(self, group: dict[Variable, Lambda], captured: dict[Variable, list[Variable]]) -> list[Form]:
        """Make closures that may hold each other. One that has not been made yet is filled in afterwards."""
        made: list[Form] = []
        filled_in: list[Form] = []
        unmade = set(captured)
        for owner, variables in captured.items():
            span = group[owner].span
            values = [Constant(False, span) if each in unmade else Reference(each, span) for each in variables]
            made.append(Definition(owner, self._make(owner, group[owner], values), span))
            for position, each in enumerate(variables):
                if each in unmade:
                    parts = Reference(owner, span), Constant(position, span), Reference(each, span)
                    filled_in.append(primitive("closure-set!", span, *parts))
            unmade.remove(owner)
        return [*made, *filled_in]

    def _make(self, name: Variable, procedure: Lambda, values: Iterable[Form]) -> MakeClosure:
        return MakeClosure(Reference(name, procedure.span), tuple(values), procedure.span, "make-closure")

    def _free_in(self, procedures: list[Closed]) -> list[Variable]:
        return [each for each in self._free.of_all(procedures) if each is not procedures[0].closure]

    def _add_code(
        self,
        name: Variable,
        procedure: Lambda,
        body: Form,
        closure: Variable | None,
        captured: list[Variable],
        *,
        is_value: bool = True,
    ) -> None:
        if closure and captured:
            body = self._with_loads(body, closure, {each: position for position, each in enumerate(captured)})
            if is_value:
                self._remarks.add(f"{{}} holds {' '.join(escaped(each.name) for each in captured)}", procedure.span)
        self.code.append(
            Definition(name, replace(_closed(procedure, body, closure), is_value=is_value), procedure.span)
        )

    def _with_loads(self, form: Form, closure: Variable, positions: dict[Variable, int]) -> Form:
        """A body that takes its free variables out of its closure. Each branch takes only those that it uses.

        All that a branch needs are taken before it makes a call. So the closure is not saved, and does not keep alive
        what the procedure has finished with.
        """
        needed = {each: positions[each] for each in self._free.of(form) if each in positions}
        if not needed:
            return form
        first: tuple[Form, ...] = (form,)
        if isinstance(form, If) and not self._calls.are_made_by(form.predicate):
            first = (form.predicate,)
        elif type(form) is Begin and not any(map(self._calls.are_made_by, form.body[:-1])):
            first = form.body[:-1]
        now = {each: needed.pop(each) for each in self._free.of_all(first) if each in needed}
        if first != (form,):
            form = rewrite_parts(form, lambda part: part if part in first else self._with_loads(part, closure, needed))
        span = form.span
        loads = {
            each: primitive("closure-ref", span, Reference(closure, span), Constant(at, span))
            for each, at in now.items()
        }
        return sequence([*[Definition(each, load, span) for each, load in loads.items()], form])


def _closed(procedure: Lambda, body: Form, closure: Variable | None) -> Closed:
    parameters = procedure.required, procedure.optional, procedure.rest
    return Closed(*parameters, (), (body,), procedure.name, procedure.span, closure, is_value=True)
