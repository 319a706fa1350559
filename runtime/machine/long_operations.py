"""Which calls of numeric operations may take so long that, under a limit on time, they must be done `interruptibly`."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from runtime.data.complexes import Complex
from runtime.data.long_arithmetic import HUGE, interruptibly
from runtime.data.rationals import Ratio
from runtime.data.values import Value

if TYPE_CHECKING:
    from runtime.machine.operations import Operation

_LINEAR = {"+", "-", "1+", "-1+", "inc", "dec", "abs", "max", "min", "exact", "inexact", "exact->inexact"}


def call_in_time(operation: Operation, arguments: Sequence[Value]) -> Value:
    """Call a numeric operation's function with arguments that have been checked."""
    for argument in arguments:
        if not (type(argument) is float or (type(argument) is int and -4096 < argument < 4096)):
            if _work(operation, arguments) > HUGE * HUGE:
                return interruptibly(_call, operation.function.__module__, operation.name, arguments)
            break
    return operation.function(*arguments)


def guarded_inline(operation: Operation, inline: str, constants: Sequence[Value | None]) -> str:
    """An inline form that is used where it is sure to be quick, and otherwise calls `{f}`.

    `constants` has each argument's value if that is known in advance, and otherwise None. Adding a small integer to a
    number, or comparing the two, is quick even if that number is a huge fraction, so `(- n 1)` needs no guard.
    """
    count = len(constants)
    if _is_linear(operation) and count == 2 and any(map(_is_small_integer, constants)):
        return inline
    is_quick = "type(X) is int" if _is_linear(operation) else f"type(X) is int and (X).bit_length() < {HUGE // 2}"
    operands = [f"{{{position}}}" for position in range(count)]
    tests = [f"({is_quick} or type(X) is float)".replace("X", operand) for operand in operands]
    return f"({inline}) if {' and '.join(tests)} else {{f}}({', '.join(operands)})"


def _is_small_integer(value: Value | None) -> bool:
    return type(value) is int and abs(value) < 2**30


def _is_linear(operation: Operation) -> bool:
    """Whether an operation on integers takes time in proportion to their length. On fractions, none does."""
    return operation.is_predicate or operation.name in _LINEAR


def _work(operation: Operation, arguments: Sequence[Value]) -> int:
    """A bound on the steps of an operation, in which multiplying numbers of m and n bits takes m times n."""
    if _is_linear(operation) and not any(type(each) in (Ratio, Complex) for each in arguments):
        return 0
    sizes = [_bits(each) for each in arguments]
    if operation.function.__name__ == "expt":
        power = abs(arguments[1].numerator) if type(arguments[1]) in (int, Ratio) else 1
        return min(HUGE + 1, max(0, sizes[0] - 1) * power) ** 2
    largest = max(sizes)
    return largest * (largest if len(sizes) == 1 or Complex in map(type, arguments) else sum(sizes) - largest)


def _bits(number: Value) -> int:
    if type(number) is Complex:
        return _bits(number.real) + _bits(number.imaginary)
    if type(number) is Ratio:
        return number.numerator.bit_length() + number.denominator.bit_length()
    return number.bit_length() if type(number) is int else 0


def _call(module: str, name: str, arguments: Sequence[Value]) -> Value:
    """Call an operation in the other process, where it is found in the group of the module that declares it."""
    return next(each for each in import_module(module).GROUP.operations if each.name == name).function(*arguments)
