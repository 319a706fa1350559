"""Inline arithmetic, on fixnums and on flonums. runtime/native/translated/arithmetic.h defines the words it uses."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import isfinite

from toolchain.native.inlining.code import Code, Operand, all_of, boolean

Case = tuple[str, str]

_FITS = {"+": "SUM_FITS", "-": "DIFFERENCE_FITS", "*": "PRODUCT_FITS"}
COMPARISONS = {"=": "==", "<": "<", ">": ">", "<=": "<=", ">=": ">="}
_ZERO, _ONE = Operand("FIXNUM(0)", 0), Operand("FIXNUM(1)", 1)
_MOST_OPERANDS = 8
_LARGEST_EXACT_DOUBLE = 2**53


def arithmetic(name: str, operands: Sequence[Operand], *, expects_flonums: bool) -> Code | None:
    """The cases for one of + - * / = < > <= and >=, or for a primitive that is short for one."""
    name, operands = spelled_out(name, operands)
    if not (name in (*_FITS, "/", *COMPARISONS) and 2 <= len(operands) <= _MOST_OPERANDS):
        return None
    cases = list(_fixnum_cases(name, operands))
    if expects_flonums or not cases:
        cases += _flonum_cases(name, operands)
    return Code(cases=cases) if cases else None


def spelled_out(name: str, operands: Sequence[Operand]) -> tuple[str, Sequence[Operand]]:
    match name, operands:
        case "1+" | "inc", [number]:
            return "+", [number, _ONE]
        case "-1+" | "dec", [number]:
            return "-", [number, _ONE]
        case "-", [number]:
            return "*", [number, Operand("FIXNUM(-1)", -1)]
        case "square" | "cube", [number]:
            return "*", [number] * (2 if name == "square" else 3)
        case "zero?" | "positive?" | "negative?", [number]:
            return {"zero?": "=", "positive?": ">", "negative?": "<"}[name], [number, _ZERO]
    return name, operands


def _is_fixnum(operand: Operand) -> bool:
    return operand.c.startswith("FIXNUM(")


def _fixnum_cases(name: str, operands: Sequence[Operand]) -> Iterator[Case]:
    if not all(each.constant is None or _is_fixnum(each) for each in operands):
        return
    unknown = dict.fromkeys(each.c for each in operands if each.constant is None)
    are_fixnums = f"IS_FIXNUM({' | '.join(unknown or [operands[0].c])})"
    first, *others = operands
    if name in COMPARISONS:
        orders = (f"SIGNED({one}) {COMPARISONS[name]} SIGNED({other})" for one, other in pairwise(operands))
        if all(one != other for one, other in pairwise(operands)):  # a C compiler would warn of (= x x)
            yield are_fixnums, boolean(all_of(*orders))
    elif name in _FITS:
        steps = [f"{_FITS[name]}({'RESULT' if index else first}, {each})" for index, each in enumerate(others)]
        yield " && ".join([are_fixnums, *steps]), "RESULT"
    elif len(others) == 1 and others[0] != _ZERO:
        divides = f"SIGNED({others[0]}) > 0 && REMAINDER({first}, {others[0]}) == 0"
        yield all_of(are_fixnums, divides), f"QUOTIENT({first}, {others[0]})"


def _flonum_cases(name: str, operands: Sequence[Operand]) -> Iterator[Case]:
    """One for flonums, and another for a fixnum that meets an inexact constant."""
    constants = [each.constant for each in operands if each.constant is not None]
    if not all(acts_as_double(each, name) for each in constants) or (name == "/" and len(operands) > 2):
        return
    if len(constants) == len(operands) or sum(type(each) is int for each in constants) > 1:
        return  # exact numbers are combined exactly
    yield _on_doubles(name, operands, "IS_FLONUM", "REAL")
    if len(operands) == 2 and any(type(each) is float for each in constants):
        yield _on_doubles(name, operands, "ACTS_AS_REAL", "AS_REAL")


def acts_as_double(constant: object, name: str) -> bool:
    if type(constant) is int:
        return abs(constant) < _LARGEST_EXACT_DOUBLE and (constant != 0 or name in COMPARISONS)
    return type(constant) is float and isfinite(constant) and (constant != 0 or name != "/")


def _on_doubles(name: str, operands: Sequence[Operand], test: str, conversion: str) -> Case:
    tests = [f"{test}({each})" for each in operands if each.constant is None]
    doubles = [f"{conversion}({each})" if each.constant is None else repr(float(each.constant)) for each in operands]
    if name in COMPARISONS:
        return all_of(*tests), boolean(all_of(*(f"{a} {COMPARISONS[name]} {b}" for a, b in pairwise(doubles))))
    if name == "/" and operands[1].constant is None:
        tests.append(f"{doubles[1]} != 0")
    return all_of(*tests, f"FLONUM_FITS({f' {name} '.join(doubles)})"), "RESULT"
