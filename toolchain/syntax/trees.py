"""Walks over core forms, and simple questions about them."""

from collections.abc import Iterator

from runtime.data.values import UNASSIGNED
from toolchain.syntax.forms import (
    Application,
    Assignment,
    Begin,
    Constant,
    Definition,
    Form,
    If,
    Lambda,
    Variable,
)


def subforms(form: Form) -> tuple[Form, ...]:
    """The forms directly inside a form, in the order in which they are written."""
    match form:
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
    """A form and every form within it, in preorder: each comes before its subforms."""
    pending = [form]
    while pending:
        form = pending.pop()
        yield form
        pending += reversed(subforms(form))


def in_sequence(forms: tuple[Form, ...]) -> Iterator[Form]:
    """The forms of a body, with each `begin` among them replaced by the forms inside it."""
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
    """Whether a form is a lambda with no optional parameter and no rest parameter."""
    return isinstance(form, Lambda) and not form.optional and not form.rest


def takes_exactly(procedure: Lambda, count: int) -> bool:
    return has_fixed_arity(procedure) and len(procedure.required) == count


def is_unassigned(form: Form) -> bool:
    """Whether a form is the constant `#!unassigned`."""
    return isinstance(form, Constant) and form.value is UNASSIGNED
