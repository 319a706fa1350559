"""The C for one operation on doubles. runtime/native/translated/arithmetic.h defines the words that it uses."""

from collections.abc import Sequence
from math import isfinite
from typing import NamedTuple

from runtime.machine.instructions import Const, Expression, Op, Reg
from toolchain.native.inlining.arithmetic import COMPARISONS, acts_as_double, spelled_out
from toolchain.native.inlining.code import Operand, all_of
from toolchain.native.numbering import Numbering
from toolchain.native.planning.flow import Registers

_OPERATORS = ("+", "-", "*", "/")
_CONVERSIONS = ("inexact", "exact->inexact")
_FUNCTIONS = {
    "abs": ("fabs", ""),
    "sqrt": ("sqrt", "{} >= 0"),
    "log": ("log", "{} > 0"),
    "exp": ("exp", "fabs({}) < 700"),
    "sin": ("sin", "isfinite({})"),
    "cos": ("cos", "isfinite({})"),
    "atan": ("atan", ""),
}
"""The function of C that does each primitive's job, and the condition on its argument for that to be so."""


class OnDoubles(NamedTuple):
    """How to do an operation: unbox the registers that must be `flonums`, test the `guard`, and compute the `value`."""

    value: str
    guard: str = ""
    flonums: Registers = frozenset()
    is_comparison: bool = False  # its value is then a condition, and not a double


def double_of(names: Numbering, register: str) -> str:
    """The C variable that holds a register's value as a double."""
    return "real_" + names.register(register).removeprefix("reg_")


def on_doubles(expression: Expression, doubles: Registers, integers: Registers, names: Numbering) -> OnDoubles | None:
    """The code for an expression that is likely to be on flonums. `doubles` are sure to be, and `integers` unlikely."""
    match expression:
        case Reg(name) if name in doubles:
            return OnDoubles(double_of(names, name))
        case Const(float(number)) if isfinite(number):
            return OnDoubles(repr(number))
        case Op(name, (Reg(register),)) if name in _CONVERSIONS and register not in doubles:
            boxed = names.register(register)
            return OnDoubles(f"ANY_AS_REAL({boxed})", f"(IS_FIXNUM({boxed}) || IS_FLONUM({boxed}))")
        case Op(name, (Reg(register),)) if name in _FUNCTIONS and register in doubles:
            (function, condition), double = _FUNCTIONS[name], double_of(names, register)
            return OnDoubles(f"{function}({double})", condition.format(double))
        case Op(name, inputs):  # here an operand's text is the name of its register
            operands = [Operand("", each.value) if isinstance(each, Const) else Operand(each.name) for each in inputs]
            return _arithmetic(*spelled_out(name, operands), doubles, integers, names)
    return None


def _arithmetic(
    name: str, operands: Sequence[Operand], doubles: Registers, integers: Registers, names: Numbering
) -> OnDoubles | None:
    is_comparison = name in COMPARISONS and len(operands) == 2
    if not (is_comparison or (name in _OPERATORS and len(operands) > 1)):
        return None
    if not all(each.constant is None or acts_as_double(each.constant, name) for each in operands):
        return None
    flonums = _flonums_to_expect(operands, doubles, integers, is_comparison=is_comparison)
    if flonums is None or (is_comparison and operands[0] == operands[1]):  # a C compiler would warn of (= x x)
        return None
    terms, guards = [], []
    for each in operands:
        if each.constant is not None:
            terms.append(f"({float(each.constant)!r})")
        elif each.c in doubles | flonums:
            terms.append(double_of(names, each.c))
        else:
            terms.append(f"ANY_AS_REAL({names.register(each.c)})")
            guards.append(f"IS_LIKE_REAL({names.register(each.c)})")
    if name == "/":
        guards += [f"{term} != 0" for term, each in zip(terms[1:], operands[1:], strict=True) if each.constant is None]
    return OnDoubles(f" {COMPARISONS.get(name, name)} ".join(terms), all_of(*guards), flonums, is_comparison)


def _flonums_to_expect(
    operands: Sequence[Operand], doubles: Registers, integers: Registers, *, is_comparison: bool
) -> Registers | None:
    """The registers that must turn out to be flonums, or None if it is better not to speculate.

    One of the first two operands must be a flonum, or else they would be combined exactly. The rest may be fixnums.
    """
    are_sure = [type(each.constant) is float or (each.constant is None and each.c in doubles) for each in operands]
    if any(are_sure[:2]):
        return frozenset()
    registers = [each.c for each in operands if each.constant is None]
    # Without a sure flonum, (+ n 1) and (< a b) are more likely to be on integers, while (* x y) is worth a guess.
    has_evidence = any(are_sure) or (len(registers) > 1 and not is_comparison)
    candidates = frozenset(each.c for each in operands[:2] if each.constant is None) - integers
    return candidates if candidates and has_evidence else None
