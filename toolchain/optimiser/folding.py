"""Constant folding: what can be worked out while compiling, and cannot fail, is not left for the machine to do."""

from contextlib import suppress
from dataclasses import replace

from runtime.data.errors import Error
from runtime.data.rationals import Ratio
from runtime.data.values import NIL, Char, Symbol, Value
from runtime.machine.operations import Effect
from runtime.table import OPERATIONS
from toolchain.optimiser.knowledge import Knowledge
from toolchain.optimiser.remarks import Remarks, literal
from toolchain.syntax.forms import Begin, Constant, Form, If, Lambda, Reference, Variable
from toolchain.syntax.trees import Let, Primitive, is_unassigned, rewrite_parts

_LARGEST = 2**128
_MAY_TAKE_LONG = frozenset(["expt", "arithmetic-shift"])


def is_atom(value: Value) -> bool:
    """Whether a value is small, and has no identity that a copy of it would lack."""
    if type(value) in (int, Ratio):
        return bool(abs(value.numerator) < _LARGEST and value.denominator < _LARGEST)
    if type(value) is Symbol:
        return Symbol.table.get(value.name) is value
    return type(value) in (bool, float, Char) or value is NIL


def fold_constants(form: Form, knowledge: Knowledge, remarks: Remarks) -> Form:
    return _Folder(remarks).fold(form)


class _Folder:
    def __init__(self, remarks: Remarks) -> None:
        self._remarks = remarks
        self._unchanging: set[Variable] = set()  # they have one value from the moment that they are bound
        self._aliases: dict[Variable, Constant | Reference] = {}

    def fold(self, form: Form) -> Form:
        match form:
            case Reference(variable) if variable in self._aliases:
                return replace(self._aliases[variable], span=form.span)
            case Let():
                return self._fold_let(form)
            case Lambda():
                self._unchanging.update(each for each in (*form.required, *form.optional) if not each.assigned)
        form = rewrite_parts(form, self.fold)
        match form:
            case If(Constant(value) as predicate, consequent, alternative):
                self._remarks.add(f"{{}} is always {'false' if value is False else 'true'}", predicate.span)
                return alternative if value is False else consequent
            case Primitive():
                return self._fold_primitive(form)
        return form

    def _fold_let(self, form: Let) -> Form:
        """A variable that is only another name for a constant, or for an unchanging variable, is replaced by that."""
        kept: dict[Variable, Form] = {}
        for variable, operand in zip(form.operator.required, form.operands, strict=True):
            match self.fold(operand):
                case Constant(value) as alias if is_atom(value) and not variable.assigned:
                    self._aliases[variable] = alias
                case Reference(other) as alias if other in self._unchanging and not variable.assigned:
                    self._aliases[variable] = alias
                case operand:
                    kept[variable] = operand
                    if not variable.assigned and not is_unassigned(operand):
                        self._unchanging.add(variable)
        body = tuple([self.fold(part) for part in form.operator.body])
        if kept or form.operator.defined:
            return Let(replace(form.operator, required=tuple(kept), body=body), tuple(kept.values()), form.span)
        return body[0] if len(body) == 1 else Begin(body, form.span)

    def _fold_primitive(self, form: Primitive) -> Form:
        operation = OPERATIONS[form.operation]
        values = [each.value for each in form.operands if isinstance(each, Constant) and is_atom(each.value)]
        if len(values) < len(form.operands) or operation.effect is not Effect.PURE or operation.uses_context:
            return form
        if form.operation in _MAY_TAKE_LONG and not all(type(each) is int and abs(each) < 256 for each in values):
            return form
        if all(operation.argument_type(position).accepts(value) for position, value in enumerate(values)):
            with suppress(Error):  # the machine will raise it, in its turn and at its place
                if is_atom(value := operation.function(*values)):
                    self._remarks.add(f"{{}} is {literal(value)}", form.span)
                    return Constant(value, form.span)
        return form
