"""Constant folding and propagation: a computation on constants is done at compile time, unless it would fail."""

from contextlib import suppress
from dataclasses import replace

from runtime.data.errors import Error
from runtime.data.rationals import Ratio
from runtime.data.values import NIL, Char, Symbol, Value
from runtime.machine.operations import Effect
from runtime.table import OPERATIONS
from toolchain.optimiser.forms import Let, Primitive, rewrite_parts
from toolchain.optimiser.global_facts import GlobalFacts
from toolchain.optimiser.remarks import Remarks, escaped
from toolchain.syntax.forms import Begin, Constant, Form, If, Lambda, Reference, Variable
from toolchain.syntax.trees import is_unassigned

_MAX_MAGNITUDE = 2**128
_MAY_TAKE_LONG = frozenset(["expt", "arithmetic-shift"])


def is_small_atom(value: Value) -> bool:
    """Whether a value is small, and a copy of it cannot be told from the original."""
    if type(value) in (int, Ratio):
        return bool(abs(value.numerator) < _MAX_MAGNITUDE and value.denominator < _MAX_MAGNITUDE)
    if type(value) is Symbol:
        return Symbol.table.get(value.name) is value
    return type(value) in (bool, float, Char) or value is NIL


def fold_constants(form: Form, facts: GlobalFacts, remarks: Remarks) -> Form:
    """Take a form, and give it with its pure operations on constants, and its constant tests, worked out."""
    return _Folder(remarks).fold(form)


class _Folder:
    def __init__(self, remarks: Remarks) -> None:
        self._remarks = remarks
        self._immutable: set[Variable] = set()  # variables that keep the value that they are bound to
        self._substitutions: dict[Variable, Constant | Reference] = {}

    def fold(self, form: Form) -> Form:
        match form:
            case Reference(variable) if variable in self._substitutions:
                return replace(self._substitutions[variable], span=form.span)
            case Let():
                return self._fold_let(form)
            case Lambda():
                self._immutable.update(each for each in (*form.required, *form.optional) if not each.assigned)
        form = rewrite_parts(form, self.fold)
        match form:
            case If(Constant(value) as predicate, consequent, alternative):
                self._remarks.add(f"{{}} is always {'false' if value is False else 'true'}", predicate.span)
                return alternative if value is False else consequent
            case Primitive():
                return self._fold_primitive(form)
        return form

    def _fold_let(self, form: Let) -> Form:
        """Propagate constants and copies: a variable bound to a constant or an immutable variable is replaced by it."""
        kept: dict[Variable, Form] = {}
        for variable, operand in zip(form.operator.required, form.operands, strict=True):
            match self.fold(operand):
                case Constant(value) as alias if is_small_atom(value) and not variable.assigned:
                    self._substitutions[variable] = alias
                case Reference(other) as alias if other in self._immutable and not variable.assigned:
                    self._substitutions[variable] = alias
                case operand:
                    kept[variable] = operand
                    if not variable.assigned and not is_unassigned(operand):
                        self._immutable.add(variable)
        body = tuple([self.fold(part) for part in form.operator.body])
        if kept or form.operator.defined:
            return Let(replace(form.operator, required=tuple(kept), body=body), tuple(kept.values()), form.span)
        return body[0] if len(body) == 1 else Begin(body, form.span)

    def _fold_primitive(self, form: Primitive) -> Form:
        """The constant that an operation gives, or the form itself if it has to be left until run time."""
        if (constant := folded(form)) is None:
            return form
        self._remarks.add(f"{{}} is {escaped(constant.value)}", form.span)
        return constant


def folded(form: Primitive) -> Constant | None:
    """The value of a pure operation on constants, unless working it out would fail or might take long."""
    operation = OPERATIONS[form.operation]
    values = [each.value for each in form.operands if isinstance(each, Constant) and is_small_atom(each.value)]
    if len(values) < len(form.operands) or operation.effect is not Effect.PURE or operation.uses_context:
        return None
    if form.operation in _MAY_TAKE_LONG and not all(type(each) is int and abs(each) < 256 for each in values):
        return None
    if all(operation.argument_type(position).accepts(value) for position, value in enumerate(values)):
        with suppress(Error):  # the operation stays in the code, and fails at run time
            if is_small_atom(value := operation.function(*values)):
                return Constant(value, form.span)
    return None
