"""Finds the programs in which `#!unassigned` can be passed around as a value.

Looking up a variable that holds it is an error. A look-up in a frame checks for that, but reading a register does not,
so -O2 leaves such code to -O1.
"""

from runtime.data.values import UNASSIGNED, Pair, Value, Vector
from toolchain.syntax.forms import (
    Application,
    Constant,
    Definition,
    Form,
    Lambda,
)
from toolchain.syntax.trees import is_unassigned, takes_exactly, walk


def uses_unassigned_as_value(form: Form) -> bool:
    """Whether `#!unassigned` appears other than as a variable's initial value, so that any variable might get it."""
    other_uses = 0
    for part in walk(form):
        match part:
            case Constant():
                other_uses += _contains_unassigned(part.value)
            case Definition():
                other_uses -= is_unassigned(part.value)
            case Application(Lambda() as procedure, operands) if takes_exactly(procedure, len(operands)):
                other_uses -= sum(map(is_unassigned, operands))
    return other_uses > 0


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
