"""Leaving out of an operation's C the checks that -O3's type inference has made needless."""

import re
from collections.abc import Iterator, Sequence

from runtime.machine.instructions import Op
from runtime.machine.known_types import CHAR, FIXNUM, PAIR, RECORD, STRING, VECTOR
from toolchain.native.inlining.code import Code, Operand, all_of
from toolchain.optimiser.whole_program.control_flow.type_rules import gives_fixnum

_TESTS = {
    PAIR: ["IS_PAIR"],
    VECTOR: ["IS_VECTOR"],
    STRING: ["IS_STRING"],
    CHAR: ["IS_CHAR"],
    RECORD: ["IS_RECORD_OF", "is_instance_of"],
}
"""The C tests that a value of each type passes, when it is their first argument."""

_CALL = re.compile(r"(\w+)\(((?:[^()]|\([^()]*\))*)\)")  # of one macro or function, with simple arguments


def without_known_checks(code: Code, op: Op, operands: Sequence[Operand]) -> Code:
    """The same code, less the tests that `op.known_types` show must pass, and the cases that they rule out."""
    known = {each.c: type_ for each, type_ in zip(operands, op.known_types, strict=True)}
    passed = {(test, c) for c, type_ in known.items() for test in _TESTS.get(type_, ())}
    fixnums = {c for c, type_ in known.items() if type_ == FIXNUM}
    if op.name in ("+", "-") and gives_fixnum(op, op.known_types):  # it needs no test for overflow either
        return Code(f"({operands[0]} {op.name} {operands[1]})")

    def simplified(condition: str) -> str:
        return all_of(*(_simplified(each, passed, fixnums) for each in _conjuncts(condition)))

    cases: list[tuple[str, str]] = []
    for condition, value in code.cases:
        if not (rest := simplified(condition)):
            return Code(value, simplified(code.guard), code.action, cases)
        if not any(f"IS_FLONUM({each})" in _conjuncts(rest) for each in fixnums):
            cases.append((rest, value))
    return code._replace(guard=simplified(code.guard), cases=cases)


def _simplified(test: str, passed: set[tuple[str, str]], fixnums: set[str]) -> str:
    """What is left to do of one test. It is empty if the test is sure to pass."""
    if not (call := _CALL.fullmatch(test)):
        return test
    name, arguments = call.groups()
    first, _, others = arguments.partition(", ")
    if name == "IS_FIXNUM":  # which may test several values at once
        unknown = [each for each in arguments.split(" | ") if each not in fixnums and not each.startswith("FIXNUM(")]
        return f"IS_FIXNUM({' | '.join(unknown)})" if unknown else ""
    if name == "IS_INDEX" and first in fixnums:
        return f"{first} >> 3 < {others}"
    return "" if (name, first) in passed else test


def _conjuncts(condition: str) -> Iterator[str]:
    """The parts of a C condition that && joins, outside any parentheses."""
    part: list[str] = []
    for piece in condition.split(" && "):
        part.append(piece)
        if (text := " && ".join(part)).count("(") == text.count(")"):
            yield text
            part = []
