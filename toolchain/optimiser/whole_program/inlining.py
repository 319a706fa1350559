"""Inlining, with the constant folding and copy propagation that make it pay.

The pass copies a form, and simplifies it on the way. At a call of a known procedure it tries copying that procedure's
body too, with what is known of the operands. It keeps the result if that turns out small, and otherwise keeps the call.
So (map square items) becomes a loop that multiplies, although `map` as a whole is large.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.source import Span
from runtime.data.values import Symbol, symbol
from runtime.machine.addresses import LibrarySpan
from toolchain.optimiser.forms import Primitive
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.whole_program.candidates import candidate_for, has_library_procedure
from toolchain.optimiser.whole_program.forms import (
    ConstantGlobal,
    Loop,
    LoopCall,
    Loops,
    Procedures,
    accepts,
    is_atom,
    library_operator,
    members_of,
    one_for_each_parameter,
    primitive,
    sequence,
)
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.library import library_value, with_fixed_arity
from toolchain.optimiser.whole_program.multiple_values import spread_values
from toolchain.optimiser.whole_program.places import inlined
from toolchain.optimiser.whole_program.primitives import simplify_primitive
from toolchain.optimiser.whole_program.records import PROCEDURE_MAKERS, open_code_record_call
from toolchain.optimiser.whole_program.size_limits import size_of
from toolchain.optimiser.whole_program.unused import without_unused
from toolchain.optimiser.whole_program.variables import called_once
from toolchain.syntax.forms import (
    Application,
    Assignment,
    Begin,
    Constant,
    Definition,
    Form,
    If,
    Lambda,
    Reference,
    Variable,
)
from toolchain.syntax.trees import has_fixed_arity, parameters_of

_EFFORT = 600  # the forms that one attempt may copy, with the attempts inside it, which keeps the time linear
_MOST_ALIASES = 8  # as in (define first car), followed one after another


class _TooMuchEffort(Exception):
    pass


@dataclass
class _Copy:
    """One copying of a procedure's body into a `call`, or of a top-level form."""

    called_once: dict[Variable, int]  # the variables of the original whose only use is a call, with so many operands
    call: Span | None = None
    atoms: dict[Variable, Form] = field(default_factory=dict)  # what each variable of the original has become
    moved: dict[Variable, Lambda] = field(default_factory=dict)  # the procedures that will be copied at their only call

    def place(self, form: Form) -> Span:
        return inlined(form.span, self.call) if self.call else form.span

    def renamed(self, variable: Variable, span: Span) -> Variable:
        new = Variable(variable.name, assigned=variable.assigned)
        self.atoms[variable] = Reference(new, span)
        return new

    def variable(self, variable: Variable) -> Variable:
        return atom.variable if isinstance(atom := self.atoms.get(variable), Reference) else variable


def inline_procedures(form: Form, known: KnownGlobals, remarks: Remarks) -> Form:
    """Take a form, and give it with calls replaced by the bodies of their procedures, where that is worthwhile."""
    return without_unused(_Inliner(known, remarks).simplify(form, _Copy(called_once(form))))


class _Inliner:
    def __init__(self, known: KnownGlobals, remarks: Remarks) -> None:
        self._known = known
        self._remarks = remarks
        self._values: dict[Variable, Form] = {}  # the lambda or the operation that each new variable is bound to
        self._active: list[Symbol | Lambda] = []  # the procedures that are being copied, so that recursion stops
        self._effort: int | None = None  # what is left for the attempt in progress, if there is one

    def simplify(self, form: Form, copy: _Copy, *, tested: bool = False) -> Form:
        """A simplified copy of a form. If it is `tested`, all that matters about its value is whether it is false."""
        if self._effort is not None:
            self._effort -= 1
            if self._effort < 0:
                raise _TooMuchEffort
        match form:
            case Reference(variable) if variable.assigned and not variable.is_global:
                # `boxes` may make this into a load from a box, which needs the place of this use and not the binding's.
                return Reference(copy.variable(variable), copy.place(form))
            case Reference(variable) if variable in copy.atoms:
                return copy.atoms[variable]
            case ConstantGlobal():
                return self._without_aliases(form)
            case Reference(variable) if variable.is_global:
                return Reference(variable, copy.place(form))
            case Constant() | Reference():
                return form
            case Primitive(operands=operands):
                parts = tuple([self.simplify(each, copy, tested=form.operation == "not") for each in operands])
                return self._primitive(Primitive(form.operator, parts, copy.place(form), form.operation), tested)
            case LoopCall(operator, operands):
                target = Reference(copy.variable(operator.variable), operator.span)
                return LoopCall(target, tuple([self.simplify(each, copy) for each in operands]), copy.place(form))
            case Application():
                return self._call(form, copy, tested)
            case If():
                return self._if(form, copy, tested)
            case Lambda():
                return self._lambda(form, copy)
            case Loops():
                return self._loops(form, copy, tested)
            case Begin(body):
                members: list[Form] = []
                for member in body[:-1]:
                    self._add_member(member, copy, members)
                return sequence([*members, self.simplify(body[-1], copy, tested=tested)])
        raise AssertionError("an assignment or a definition is only ever a member of a sequence")

    def _if(self, form: If, copy: _Copy, tested: bool) -> Form:
        *before, predicate = members_of(self.simplify(form.predicate, copy, tested=True))
        if isinstance(predicate, Constant) or self._is_procedure(predicate):
            is_false = isinstance(predicate, Constant) and predicate.value is False
            chosen = form.alternative if is_false else form.consequent
            return sequence([*before, self.simplify(chosen, copy, tested=tested)])
        consequent = self.simplify(form.consequent, copy, tested=tested)
        alternative = self.simplify(form.alternative, copy, tested=tested)
        match predicate, consequent:
            case Reference(variable), Reference(same) if tested and variable is same and is_atom(predicate):
                consequent = Constant(True, consequent.span)  # as in (or value ...), which then needs no variable
        span = copy.place(form)
        return sequence(
            [*before, replace(form, predicate=predicate, consequent=consequent, alternative=alternative, span=span)]
        )

    def _lambda(self, form: Lambda, copy: _Copy) -> Lambda:
        required = tuple([copy.renamed(each, form.span) for each in form.required])
        optional = tuple([copy.renamed(each, form.span) for each in form.optional])
        rest = form.rest and copy.renamed(form.rest, form.span)
        body = self.simplify(form.body[0], replace(copy, call=None))
        return Lambda(required, optional, rest, (), (body,), form.name, form.span)

    def _loops(self, form: Loops, copy: _Copy, tested: bool) -> Form:
        labels = [copy.renamed(loop.variable, loop.span) for loop in form.loops]
        parts: list[Form] = []
        for label, loop in zip(labels, form.loops, strict=True):
            parameters = tuple([copy.renamed(each, loop.span) for each in loop.parameters])
            parts.append(Loop((self.simplify(loop.body[0], copy, tested=tested),), copy.place(loop), label, parameters))
        return Loops((*parts, self.simplify(form.body[-1], copy, tested=tested)), copy.place(form))

    def _primitive(self, form: Primitive, tested: bool) -> Form:
        return simplify_primitive(form, self._value_of, self._is_procedure, tested=tested)

    # Bindings

    def _add_member(self, form: Form, copy: _Copy, members: list[Form]) -> None:
        """Add the copy of a member of a sequence to the `members` that have been copied."""
        match form:
            case Procedures(body):
                names = [copy.renamed(each.variable, each.span) for each in body]
                values = [self.simplify(each.value, copy) for each in body]
                group = [Definition(name, value, value.span) for name, value in zip(names, values, strict=True)]
                members.append(Procedures(tuple(group), form.span))
            case Definition(variable, Lambda() as value) if accepts(value, copy.called_once.get(variable, -1)):
                copy.moved[variable] = value
            case Definition(variable, value) if not variable.is_global:
                copy.atoms[variable] = self._bind(variable, self.simplify(value, copy), copy.place(form), members)
            case Definition(variable, value):
                self._active.append(variable.name)
                members.append(Definition(variable, self.simplify(value, copy), copy.place(form)))
                self._active.pop()
            case Assignment(variable, value):
                members.append(Assignment(copy.variable(variable), self.simplify(value, copy), copy.place(form)))
            case _:
                members.append(self.simplify(form, copy))

    def _bind(self, variable: Variable, value: Form, span: Span, members: list[Form]) -> Form:
        """What stands for a variable that has this value: the value if it is an atom, or else a new variable."""
        *before, value = members_of(value)
        members += before
        if is_atom(value) and not variable.assigned:
            return value
        new = Variable(variable.name, assigned=variable.assigned)
        if isinstance(value, Lambda | Primitive) and not variable.assigned:
            self._values[new] = value
        members.append(Definition(new, value, span))
        return Reference(new, span)

    def _value_of(self, form: Form) -> Form | None:
        """The expression that a variable is known to have got its value from."""
        if isinstance(form, ConstantGlobal):
            name = form.variable.name
            return library_value(name) if name.name.startswith(LIBRARY_PREFIX) else self._known.values.get(name)
        return self._values.get(form.variable) if isinstance(form, Reference) else None

    def _without_aliases(self, form: Form) -> Form:
        for _ in range(_MOST_ALIASES):
            if (value := self._value_of(form)) is None or not is_atom(value):
                break
            form = value
        return form

    def _is_procedure(self, form: Form) -> bool:
        """Whether a form only names a procedure that is known."""
        if isinstance(form, ConstantGlobal) and self._known.facts.primitive(form.variable):
            return True
        match value := self._value_of(form):
            case Primitive(operation=operation):
                return operation in PROCEDURE_MAKERS
        return isinstance(value, Lambda)

    # Calls

    def _call(self, form: Application, copy: _Copy, tested: bool) -> Form:
        span = copy.place(form)
        if isinstance(form.operator, Reference) and (procedure := copy.moved.get(form.operator.variable)):
            before, atoms = self._bind_operands(procedure, [self.simplify(each, copy) for each in form.operands], span)
            copy.atoms |= atoms
            self._remark(span)
            return sequence([*before, self.simplify(procedure.body[0], replace(copy, call=span), tested=tested)])
        *before, operator = members_of(self.simplify(form.operator, copy))
        if isinstance(operator, Lambda):
            operator = self._bind(Variable(symbol(operator.name or "procedure")), operator, span, before)
        operands = tuple([self.simplify(each, copy) for each in form.operands])
        call = with_fixed_arity(Application(operator, operands, span), may_reenter=self._known.facts.may_reenter)
        return sequence([*before, self._without_call(call, tested) or call])

    def _without_call(self, call: Application, tested: bool) -> Form | None:
        """A form that does what a call does, if the procedure is known and that is an improvement."""
        operator, operands = call.operator, call.operands
        match operands:
            case (consumer, Primitive(operation="%values->list", operands=(result,))) if (
                library_operator(call) == "apply"
            ):
                return self._with_values(consumer, result, call.span, tested)
        match self._value_of(operator):
            case Lambda() as procedure if accepts(procedure, len(operands)):
                return self._inline(call, procedure, tested)
            case Primitive() as maker:
                return open_code_record_call(maker, operands, call.span, self._value_of)
        operation = self._known.facts.primitive(operator.variable) if isinstance(operator, ConstantGlobal) else None
        if operation and operation.takes(len(operands)):
            return self._primitive(primitive(operation.name, call.span, *operands), tested)
        return None

    def _with_values(self, consumer: Form, result: Form, span: Span, tested: bool) -> Form | None:
        """What `call-with-values` does with the `result` of its producer, if the consumer is known."""
        procedure = self._value_of(consumer)
        if not (isinstance(procedure, Lambda) and has_fixed_arity(procedure)):
            return None
        before, operands = spread_values(result, procedure, span)
        call = Application(consumer, operands, span)
        return sequence([*before, self._without_call(call, tested) or call])

    def _inline(self, call: Application, procedure: Lambda, tested: bool) -> Form | None:
        name = call.operator.variable.name if isinstance(call.operator, ConstantGlobal) else None
        if procedure not in self._known.candidates:
            self._known.candidates[procedure] = candidate_for(procedure, name, self._known)
        candidate = self._known.candidates[procedure]
        if candidate is None or (name or procedure) in self._active:
            return None
        values = [members_of(each)[-1] for each in call.operands]
        if not (limit := candidate.limit([isinstance(each, Lambda) or self._is_procedure(each) for each in values])):
            return None
        before, atoms = self._bind_operands(candidate.procedure, call.operands, call.span)
        copy = _Copy(candidate.called_once, call.span, atoms)
        body = self._attempt(name or procedure, candidate.procedure.body[0], copy, tested)
        if body is None or size_of(body, limit) > limit or (name and has_library_procedure(body)):
            return None
        self._remark(call.span)
        return sequence([*before, body])

    def _bind_operands(
        self, procedure: Lambda, operands: Sequence[Form], span: Span
    ) -> tuple[list[Form], dict[Variable, Form]]:
        """The bindings that evaluate a call's operands from right to left, and what then stands for each parameter."""
        bindings: list[Form] = []
        pairs = list(zip(parameters_of(procedure), one_for_each_parameter(procedure, operands, span), strict=True))
        return bindings, {parameter: self._bind(parameter, value, span, bindings) for parameter, value in pairs[::-1]}

    def _attempt(self, procedure: Symbol | Lambda, body: Form, copy: _Copy, tested: bool) -> Form | None:
        """The simplified copy of a procedure's body, or None if making it takes too long."""
        is_outermost, depth = self._effort is None, len(self._active)
        if is_outermost:
            self._effort = _EFFORT
        self._active.append(procedure)
        try:
            return without_unused(self.simplify(body, copy, tested=tested))
        except _TooMuchEffort:
            if is_outermost:
                return None
            raise
        finally:
            del self._active[depth:]
            if is_outermost:
                self._effort = None

    def _remark(self, call: Span) -> None:
        if self._effort is None and not isinstance(call, LibrarySpan):
            self._remarks.add("{}", call)
