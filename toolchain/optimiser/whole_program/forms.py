"""The forms of -O3, and how to build and take apart their sequences.

A sequence is also a scope here. A `Definition` of a local variable binds it for the rest of its `Begin`, as `let*`
would, so there is no form for `let`. Every variable is a distinct object, so sequences can be joined without renaming.
An `Assignment` or a `Definition` is never the last form of a sequence, since it has no value.

The new forms are subclasses of core forms only so that `subforms` and `rewrite_parts` find their parts.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeGuard

from runtime.data.environments import LIBRARY_PREFIX
from runtime.data.source import Span
from runtime.data.values import DEFAULT, NIL, UNSPECIFIC, Value, symbol
from toolchain.optimiser.folding import is_small_atom
from toolchain.optimiser.forms import Primitive
from toolchain.syntax.forms import Application, Begin, Constant, Definition, Form, Lambda, Reference, Variable


@dataclass(frozen=True, slots=True, eq=False)
class ConstantGlobal(Reference):
    """A global that has its value by now, and never changes. One of the library's is named `sys:NAME`."""


@dataclass(frozen=True, slots=True, eq=False)
class Procedures(Begin):
    """A member of a sequence that defines procedures which refer to themselves or to each other, as `letrec` does."""

    body: tuple[Definition, ...]

    @property
    def lambdas(self) -> dict[Variable, Lambda]:
        return {each.variable: each.value for each in self.body if isinstance(each.value, Lambda)}


@dataclass(frozen=True, slots=True, eq=False)
class Loop(Begin):
    """A procedure that has become a label. Its `body` is one form, whose value is that of the `Loops` around it."""

    variable: Variable
    parameters: tuple[Variable, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Loops(Begin):
    """Some `Loop` forms, followed by the expression that enters them."""

    @property
    def loops(self) -> list[Loop]:
        return [each for each in self.body if isinstance(each, Loop)]


@dataclass(frozen=True, slots=True, eq=False)
class LoopCall(Application):
    """A jump to a `Loop`. It is in tail position in the `Loops` that has it, unless it is an escape."""

    operator: Reference


@dataclass(frozen=True, slots=True, eq=False)
class Lifted(Lambda):
    """A procedure that needs no closure, because its callers pass its free variables as arguments."""


@dataclass(frozen=True, slots=True, eq=False)
class Closed(Lambda):
    """The code of a procedure after closure conversion, which has no free variables.

    It gets its closure in the variable `closure`, if it needs one. Unless it `is_value`, it has only known calls.
    """

    closure: Variable | None
    is_value: bool


@dataclass(frozen=True, slots=True, eq=False)
class MakeClosure(Primitive):
    """A new closure for the `Closed` procedure that the operator names. The operands are its free variables."""

    operator: Reference


@dataclass(frozen=True, slots=True, eq=False)
class KnownCall(Application):
    """A call of the `Closed` procedure that the operator names. The operands are any closure, and each parameter."""

    operator: Reference


def primitive(operation: str, span: Span, *operands: Form) -> Primitive:
    """The form that applies one of the machine's operations."""
    return Primitive(Reference(Variable(symbol(operation), is_global=True), span), operands, span, operation)


def sequence(forms: Iterable[Form]) -> Form:
    """The forms as one, with the members of any sequences among them in their place."""
    members = [member for form in forms for member in members_of(form)]
    return members[0] if len(members) == 1 else Begin(tuple(members), members[-1].span)


def members_of(form: Form) -> tuple[Form, ...]:
    return form.body if type(form) is Begin else (form,)


def procedures_defined_by(member: Form) -> dict[Variable, Lambda]:
    """The local variables to which a member of a sequence gives a procedure that they keep."""
    match member:
        case Procedures():
            return member.lambdas
        case Definition(variable, Lambda() as value) if not (variable.is_global or variable.assigned):
            return {variable: value}
    return {}


def is_call(form: Form) -> TypeGuard[Application]:
    """Whether a form calls a procedure, as opposed to applying an operation or jumping to a loop."""
    return type(form) is Application or type(form) is KnownCall


def library_operator(form: Form) -> str | None:
    """The name of the library's procedure that a form calls, if it is sure to call one."""
    if is_call(form) and isinstance(form.operator, ConstantGlobal):
        name = form.operator.variable.name.name
        return name.removeprefix(LIBRARY_PREFIX) if name.startswith(LIBRARY_PREFIX) else None
    return None


def is_atom(form: Form) -> bool:
    """Whether a form has no effect and always gives the same value, so that it can be moved, copied or dropped."""
    match form:
        case Constant(value):
            return can_be_copied(value)
        case Reference(variable):
            return isinstance(form, ConstantGlobal) or not (variable.is_global or variable.assigned)
    return False


def can_be_copied(value: Value) -> bool:
    """Whether a constant can be written twice in a listing, and still be one object when that is read."""
    return is_small_atom(value) or value is DEFAULT or value is UNSPECIFIC


def accepts(procedure: Lambda, count: int) -> bool:
    """Whether a procedure can be called with this many arguments."""
    spare = count - len(procedure.required)
    return spare >= 0 and (procedure.rest is not None or spare <= len(procedure.optional))


def one_for_each_parameter(procedure: Lambda, operands: Sequence[Form], span: Span) -> tuple[Form, ...]:
    """The operands of a call that a procedure accepts, with defaults added and the rest gathered in a list."""
    named = len(procedure.required) + len(procedure.optional)
    values = [*operands[:named], *[Constant(DEFAULT, span)] * (named - len(operands))]
    if procedure.rest:
        values.append(primitive("list", span, *operands[named:]) if operands[named:] else Constant(NIL, span))
    return tuple(values)


def definitions(variables: Sequence[Variable], values: Sequence[Form], span: Span) -> list[Definition]:
    """Bindings of parameters to their operands, in the order in which a call evaluates those: from right to left."""
    return [Definition(variable, value, span) for variable, value in zip(variables, values, strict=True)][::-1]
