"""Guessing where arithmetic is on flonums.

Inline code for them doubles the size of a piece of arithmetic, and is three times as quick as doing it in full.
"""

from collections.abc import Container

from runtime.machine.addresses import Address
from runtime.machine.instructions import Const, expression_of, inputs_of
from runtime.machine.operations import Returns
from toolchain.native.planning.plan import Plan

_MOST_ARITHMETIC = 400  # the instructions that a program may have, if all are to get that code
_NEAR = 100  # in instructions
_INEXACT = frozenset(["exact->inexact", "inexact", "sqrt", "exp", "log", "sin", "cos", "atan"])


def where_flonums_are_expected(plan: Plan) -> Container[Address]:
    """Nowhere if the program shows no sign of them. Otherwise everywhere, or in a large program near such signs."""
    own = [each for each in plan.liveness.addresses if each.segment.located and each.instruction]
    signs = [each for each in own if _suggests_flonums(each)]
    hot = [each for each in own if each in plan.routine_of]
    if (
        signs
        and sum(each.operation is not None and each.operation.returns is Returns.NUMBER for each in hot)
        < _MOST_ARITHMETIC
    ):
        return set(hot)
    return {near for each in signs for near in each.segment.addresses[max(each.index - _NEAR, 0) : each.index + _NEAR]}


def _suggests_flonums(address: Address) -> bool:
    expression = expression_of(address.instruction) if address.instruction else None
    constants = (each.value for each in (inputs_of(expression) if expression else ()) if isinstance(each, Const))
    return any(type(each) is float for each in constants) or bool(
        address.operation and address.operation.name in _INEXACT
    )
