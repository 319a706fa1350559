"""Calls of primitives become operations of the machine (exercises 5.38 and 5.44).

Where the primitive's name might have been given another value, the call is kept as well, behind a guard.
"""

from runtime.data.values import NIL, Symbol, Value, symbol
from runtime.machine.operations import Operation
from toolchain.optimiser.knowledge import Knowledge
from toolchain.optimiser.remarks import Remarks
from toolchain.syntax.forms import Application, Constant, Form, Lambda, Reference, Variable
from toolchain.syntax.trees import Guarded, Let, Primitive, rewrite_parts, walk

_LIBRARY_CONSTANTS: dict[str | None, Value] = {"true": True, "false": False, "nil": NIL, "the-empty-stream": NIL}


def open_code_primitives(
    form: Form, knowledge: Knowledge, remarks: Remarks, *, most_operands: int | None = None, lets: bool = True
) -> Form:
    """Without `lets`, a call whose guard would need variables of its own is left as it is."""
    coder = _OpenCoder(knowledge, most_operands, lets)
    form = coder.trusting(form) if knowledge.complete else coder.guarding(form)
    if coder.operations:
        caution = "" if knowledge.complete else ", guarded against redefinition"
        remarks.add(" ".join(coder.operations) + caution)
    return form


class _OpenCoder:
    def __init__(self, knowledge: Knowledge, most_operands: int | None, lets: bool) -> None:
        self._knowledge = knowledge
        self._most_operands = most_operands
        self._lets = lets
        self._nests: dict[Form, bool] = {}
        self.operations: dict[str, None] = {}

    def trusting(self, form: Form) -> Form:
        form = rewrite_parts(form, self.trusting)
        if isinstance(form, Reference) and self._knowledge.complete:
            name = self._knowledge.library_name(form.variable)
            return Constant(_LIBRARY_CONSTANTS[name], form.span) if name in _LIBRARY_CONSTANTS else form
        if isinstance(form, Application) and (primitive := self._primitive_called(form)):
            return self._open_code(form, primitive, form.operands)
        return form

    def guarding(self, form: Form) -> Form:
        if not isinstance(form, Application) or not (primitive := self._primitive_called(form)):
            return rewrite_parts(form, self.guarding)
        if self._is_nest(form):
            return self._guard_nest(form)
        if not self._lets:
            return rewrite_parts(form, self.guarding)
        return self._guard_value(form, primitive, tuple([self.guarding(operand) for operand in form.operands]))

    def _primitive_called(self, form: Application) -> Operation | None:
        count = len(form.operands)
        if not isinstance(form.operator, Reference) or count > (self._most_operands or count):
            return None
        primitive = self._knowledge.primitive(form.operator.variable)
        return primitive if primitive and primitive.takes(count) else None

    def _open_code(self, form: Application, primitive: Operation, operands: tuple[Form, ...]) -> Primitive:
        self.operations[primitive.name] = None
        return Primitive(form.operator, operands, form.span, primitive.name)

    def _is_nest(self, form: Form) -> bool:
        """Whether a form calls nothing but primitives, so that no name can change while it runs."""
        if not isinstance(form, Application):
            return isinstance(form, Constant | Reference)
        if form not in self._nests:
            operands = [self._is_nest(operand) for operand in form.operands]
            self._nests[form] = all(operands) and self._primitive_called(form) is not None
        return self._nests[form]

    def _guard_nest(self, form: Application) -> Form:
        """One test covers all the primitives of a nest."""
        names = {_operator_name(part): None for part in walk(form) if isinstance(part, Application)}
        test = Primitive(form.operator, tuple([Constant(name, form.span) for name in names]), form.span, "redefined?")
        return Guarded(test, form, self.trusting(form), form.span, quick_if=False)

    def _guard_value(self, form: Application, primitive: Operation, operands: tuple[Form, ...]) -> Form:
        """The operands might change the name, and it is the value from before them that is called. So hold on to it."""
        span = form.span
        operator, held = Variable(symbol("operator")), tuple([Variable(symbol("operand")) for _ in operands])
        procedure, arguments = Reference(operator, span), tuple([Reference(variable, span) for variable in held])
        test = Primitive(form.operator, (procedure, Constant(_operator_name(form), span)), span, "primitive-named?")
        quick, general = self._open_code(form, primitive, arguments), Application(procedure, arguments, span)
        choice = Guarded(test, quick, general, span, quick_if=True)
        return Let(Lambda((*held, operator), (), None, (), (choice,), None, span), (*operands, form.operator), span)


def _operator_name(form: Application) -> Symbol:
    assert isinstance(form.operator, Reference)
    return form.operator.variable.name
