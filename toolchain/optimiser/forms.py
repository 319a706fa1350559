"""The forms that the optimiser's passes add to the core forms, and the rewriting of a tree that has them.

Each new form is a subclass of a core form and has the same meaning, so code that does not know it can treat it as that
core form.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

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
)
from toolchain.syntax.trees import subforms


@dataclass(frozen=True, slots=True, eq=False)
class Primitive(Application):
    """An open-coded call: it is compiled as one operation of the machine, and its operator is not evaluated."""

    operation: str


@dataclass(frozen=True, slots=True, eq=False)
class Let(Application):
    """A lambda that is applied directly, to as many operands as it has parameters. It needs no closure."""

    operator: Lambda


@dataclass(frozen=True, slots=True, eq=False)
class Guarded(If):
    """A guard that chooses between an open-coded fast path and ordinary calls, in case a primitive is redefined.

    The fast path is the branch that is taken when the predicate's value is `fast_when`.
    """

    fast_when: bool


@dataclass(frozen=True, slots=True, eq=False)
class LateReference(Reference):
    """A constant global that is looked up at a point where the book's code may no longer have the environment.

    It is an operator or an operand that has been put off until after the others, or part of an inlined procedure.
    """


def rewrite_parts(form: Form, rewrite: Callable[[Form], Form]) -> Form:
    """A form with `rewrite` applied to each of its subforms, except the operator of a `Primitive`.

    If no subform changes, the result is the form itself.
    """
    old = form.operands if isinstance(form, Primitive) else subforms(form)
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


def is_simple(form: Form) -> bool:
    """Whether a form's code runs straight through, with no call, no branch and no assignment."""
    if isinstance(form, Primitive):
        return all([is_simple(operand) for operand in form.operands])  # noqa: C419  (see deep_recursion)
    return isinstance(form, Constant | Reference | Lambda)
