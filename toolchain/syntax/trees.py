"""The forms that passes add to the core forms, and the ways of going over a tree of them.

Each new form is a special case of a core form, and still means what that form means.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from runtime.data.values import UNASSIGNED, Pair, Value, Vector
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


@dataclass(frozen=True, slots=True, eq=False)
class Primitive(Application):
    """A call that is one operation of the machine. Its operator is not evaluated."""

    operation: str


@dataclass(frozen=True, slots=True, eq=False)
class Let(Application):
    """A lambda that is applied where it stands, to as many operands as it has parameters."""

    operator: Lambda


@dataclass(frozen=True, slots=True, eq=False)
class Guarded(If):
    """A choice between a general form and a quick one, which is taken when the predicate gives `quick_if`."""

    quick_if: bool


def subforms(form: Form) -> tuple[Form, ...]:
    match form:
        case Primitive():
            return form.operands
        case Application():
            return (form.operator, *form.operands)
        case If():
            return (form.predicate, form.consequent, form.alternative)
        case Lambda() | Begin():
            return form.body
        case Assignment() | Definition():
            return (form.value,)
    return ()


def walk(form: Form) -> Iterator[Form]:
    """A form and all within it, each before its parts."""
    pending = [form]
    while pending:
        form = pending.pop()
        yield form
        pending += reversed(subforms(form))


def rewrite_parts(form: Form, rewrite: Callable[[Form], Form]) -> Form:
    """The same form, with each of its `subforms` rewritten."""
    old = subforms(form)
    new = tuple([rewrite(part) for part in old])
    if new == old:
        return form
    match form:
        case Primitive():
            return replace(form, operands=new)
        case Application():
            return replace(form, operator=new[0], operands=new[1:])
        case If():
            return replace(form, predicate=new[0], consequent=new[1], alternative=new[2])
        case Lambda() | Begin():
            return replace(form, body=new)
        case Assignment() | Definition():
            return replace(form, value=new[0])
    return form


def in_sequence(forms: tuple[Form, ...]) -> Iterator[Form]:
    """The forms of a body, with each `begin` among them opened up."""
    pending = list(reversed(forms))
    while pending:
        form = pending.pop()
        if isinstance(form, Begin):
            pending += reversed(form.body)
        else:
            yield form


def parameters_of(procedure: Lambda) -> tuple[Variable, ...]:
    return (*procedure.required, *procedure.optional, *([procedure.rest] if procedure.rest else []))


def has_fixed_arity(form: Form) -> bool:
    return isinstance(form, Lambda) and not form.optional and not form.rest


def takes_exactly(procedure: Lambda, count: int) -> bool:
    return has_fixed_arity(procedure) and len(procedure.required) == count


def is_simple(form: Form) -> bool:
    """Whether a form's code runs straight through, with no call, no branch and no assignment."""
    if isinstance(form, Primitive):
        return all([is_simple(operand) for operand in form.operands])  # noqa: C419  (see deep_recursion)
    return isinstance(form, Constant | Reference | Lambda)


def is_unassigned(form: Form) -> bool:
    return isinstance(form, Constant) and form.value is UNASSIGNED


def passes_unassigned(form: Form) -> bool:
    """Whether `#!unassigned` is written anywhere but as a variable's first value, so that any variable might get it."""
    strays = 0
    for part in walk(form):
        match part:
            case Constant():
                strays += _contains_unassigned(part.value)
            case Definition():
                strays -= is_unassigned(part.value)
            case Application(Lambda() as procedure, operands) if takes_exactly(procedure, len(operands)):
                strays -= sum(map(is_unassigned, operands))
    return strays > 0


def _contains_unassigned(datum: Value) -> bool:
    seen, pending = set(), [datum]
    while pending:
        datum = pending.pop()
        if datum is UNASSIGNED:
            return True
        if isinstance(datum, Pair | Vector) and id(datum) not in seen:
            seen.add(id(datum))
            pending += (datum.car, datum.cdr) if isinstance(datum, Pair) else datum.items
    return False
