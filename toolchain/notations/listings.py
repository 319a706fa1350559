"""The compiler's output, read back as register code."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from runtime.data.values import Symbol
from runtime.machine.instructions import (
    Assign,
    Const,
    Goto,
    Label,
    LabelRef,
    Op,
    Perform,
    Reg,
    Statement,
    expression_of,
)
from toolchain.notations.controllers import Controller

_HEADER = "; needs: ("
_GLOBAL_ENVIRONMENT = Op("get-global-environment", ())


def is_listing(controller: Controller) -> bool:
    """Whether it starts with the comment that `schemec compile` writes."""
    first = controller.statements[0].span if controller.statements else None
    return first is not None and first.source.text.startswith(_HEADER)


def with_procedure_names(statements: Sequence[Statement]) -> tuple[Statement, ...]:
    """The same statements, with each entry label named after the variable that its procedure is defined as."""
    following = {each.name: after for each, after in pairwise(statements) if isinstance(each, Label)}
    names: dict[str, str] = {}
    for statement, after in pairwise(each for each in statements if expression_of(each) != _GLOBAL_ENVIRONMENT):
        if isinstance(after, Goto) and isinstance(after.destination, LabelRef):
            after = following.get(after.destination.name, after)
        match statement, after:
            case (
                Assign(made, Op("make-compiled-procedure" | "make-closure", (LabelRef(entry), *_))),
                Perform(Op("define-variable!", (Const(Symbol(name=name)), Reg(defined), _))),
            ) if made == defined:
                names[entry] = name
    return tuple(
        replace(each, procedure=names[each.name]) if isinstance(each, Label) and each.name in names else each
        for each in statements
    )
