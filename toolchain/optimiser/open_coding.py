"""Open coding: calls of primitives become operations of the machine (exercises 5.38 and 5.44).

Where the primitive's name might have been given another value, the ordinary call is kept as well, behind a guard.
"""

from runtime.data.values import NIL, Symbol, Value, symbol
from runtime.machine.operations import Operation
from toolchain.optimiser.forms import Guarded, Let, Primitive, rewrite_parts
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.remarks import Remarks
from toolchain.syntax.forms import Application, Constant, Form, Lambda, Reference, Variable
from toolchain.syntax.trees import walk

_LIBRARY_CONSTANTS: dict[str | None, Value] = {"true": True, "false": False, "nil": NIL, "the-empty-stream": NIL}


def open_code_primitives(
    form: Form, facts: GlobalFacts, remarks: Remarks, *, max_operands: int | None = None, allow_lets: bool = True
) -> Form:
    """Take a form, and give it with its calls of primitives as `Primitive` forms, inside `Guarded` ones if need be.

    A call stays as it is if it has more than `max_operands`, or if its guard needs a `Let` and `allow_lets` is false.
    """
    coder = _OpenCoder(facts, max_operands, allow_lets)
    form = coder.without_guards(form) if facts.closed_world else coder.with_guards(form)
    if coder.operations:
        suffix = "" if facts.closed_world else ", guarded against redefinition"
        remarks.add(" ".join(coder.operations) + suffix)
    return form


class _OpenCoder:
    def __init__(self, facts: GlobalFacts, max_operands: int | None, allow_lets: bool) -> None:
        self._facts = facts
        self._max_operands = max_operands
        self._allow_lets = allow_lets
        self._only_primitives: dict[Form, bool] = {}
        self.operations: dict[str, None] = {}  # the names of those that were open-coded, as an ordered set

    def without_guards(self, form: Form) -> Form:
        """Open-code a form on the assumption that no primitive is redefined."""
        form = rewrite_parts(form, self.without_guards)
        if isinstance(form, Reference) and self._facts.closed_world:
            name = self._facts.library_name(form.variable)
            return Constant(_LIBRARY_CONSTANTS[name], form.span) if name in _LIBRARY_CONSTANTS else form
        if isinstance(form, Application) and (primitive := self._primitive_called(form)):
            return self._open_code(form, primitive, form.operands)
        return form

    def with_guards(self, form: Form) -> Form:
        """Open-code a form so that it is still right if a primitive is redefined."""
        if not isinstance(form, Application) or not (primitive := self._primitive_called(form)):
            return rewrite_parts(form, self.with_guards)
        if self._calls_only_primitives(form):
            return self._guard_names(form)
        if not self._allow_lets:
            return rewrite_parts(form, self.with_guards)
        return self._guard_operator(form, primitive, tuple([self.with_guards(operand) for operand in form.operands]))

    def _primitive_called(self, form: Application) -> Operation | None:
        count = len(form.operands)
        if not isinstance(form.operator, Reference) or count > (self._max_operands or count):
            return None
        primitive = self._facts.primitive(form.operator.variable)
        return primitive if primitive and primitive.takes(count) else None

    def _open_code(self, form: Application, primitive: Operation, operands: tuple[Form, ...]) -> Primitive:
        self.operations[primitive.name] = None
        return Primitive(form.operator, operands, form.span, primitive.name)

    def _calls_only_primitives(self, form: Form) -> bool:
        """Whether a form calls nothing but primitives, so that no global can change while it runs."""
        if not isinstance(form, Application):
            return isinstance(form, Constant | Reference)
        if form not in self._only_primitives:
            operands = [self._calls_only_primitives(operand) for operand in form.operands]
            self._only_primitives[form] = all(operands) and self._primitive_called(form) is not None
        return self._only_primitives[form]

    def _guard_names(self, form: Application) -> Form:
        """Guard a form that calls only primitives with one test, of whether any of their names has been redefined."""
        names = {_operator_name(part): None for part in walk(form) if isinstance(part, Application)}
        test = Primitive(form.operator, tuple([Constant(name, form.span) for name in names]), form.span, "redefined?")
        return Guarded(test, form, self.without_guards(form), form.span, fast_when=False)

    def _guard_operator(self, form: Application, primitive: Operation, operands: tuple[Form, ...]) -> Form:
        """Guard a call whose operands might redefine its operator.

        The book's code evaluates the operator first. So its value is kept in a temporary, and tested after the
        operands.
        """
        span = form.span
        operator, temporaries = Variable(symbol("operator")), tuple([Variable(symbol("operand")) for _ in operands])
        procedure, arguments = Reference(operator, span), tuple([Reference(variable, span) for variable in temporaries])
        test = Primitive(form.operator, (procedure, Constant(_operator_name(form), span)), span, "primitive-named?")
        fast, general = self._open_code(form, primitive, arguments), Application(procedure, arguments, span)
        choice = Guarded(test, fast, general, span, fast_when=True)
        return Let(
            Lambda((*temporaries, operator), (), None, (), (choice,), None, span), (*operands, form.operator), span
        )


def _operator_name(form: Application) -> Symbol:
    assert isinstance(form.operator, Reference)
    return form.operator.variable.name
