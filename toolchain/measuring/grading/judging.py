"""Comparing a run with what its case expects. This is all done in Python, where no submission can interfere."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from os.path import commonprefix
from typing import Any

from runtime.data.complexes import Complex, parts
from runtime.data.dialects import MIT, Dialect
from runtime.data.errors import Error, ErrorKind, Exit, LimitError, MachineFault, symbol_suggestions
from runtime.data.rationals import Ratio, is_finite_real
from runtime.data.source import Span
from runtime.data.values import UNSPECIFIC, Pair, String, Value, Vector, symbol
from runtime.machine.execution import UNSET
from runtime.operations.primitives.equivalence import is_equal
from runtime.text import dialect_printing
from runtime.text.numerals import NumberStyle, numbers_written_in, parse_number
from runtime.text.phrases import counted, cut
from runtime.text.printer import brief
from toolchain.linker.results import Run
from toolchain.measuring.grading.cases import BOUNDS, Case
from toolchain.measuring.grading.marks import CaseMark, Status
from toolchain.syntax.mentions import symbols_in

_LONGEST_SHOWN = 120  # of a value in a reason
_LONGEST_MESSAGE = 400
_LONGEST_KEPT = 10_000  # of a value or of a runaway's output in the JSON


def judge(case: Case, run: Run) -> CaseMark:
    with numbers_written_in(NumberStyle.of(run.dialect)):
        status, reason = _verdict(case, run)
        return CaseMark(case.name, status, case.points, reason, _result(run, case))


def _verdict(case: Case, run: Run) -> tuple[Status, str | None]:
    if isinstance(run.stop, Exit):
        return "error", f"{_subject(case)} called exit before it had finished"
    if run.error and not (case.error and _is_a_fair_error(case, run.error)):
        return _status_of(run.error), f"{_subject(case)}: {described(run.error, case)}"
    reason = "; ".join(_differences(case, run))
    return ("failed", reason) if reason else ("passed", None)


def not_run(case: Case, error: Error) -> CaseMark:
    """The mark for a case that could not be started. Even `error = true` does not pass so."""
    return CaseMark(case.name, _status_of(error), case.points, described(error, case), _result(Run(stop=error), case))


def described(error: Error, case: Case, known: Span | None = None) -> str:
    """An error on one line. It has a place only if that is in the student's own work, and is not `known` already."""
    span = error.span
    place = f", at {span}" if span and case.is_students(span) and str(span) != str(known) else ""
    hints = "".join(f" ({cut(hint, _LONGEST_MESSAGE)})" for hint in error.hints[:3])
    return f"{cut(error.message, _LONGEST_MESSAGE)}{place}{hints}"


def _status_of(error: Error) -> Status:
    return "limit" if isinstance(error, LimitError) else "error"


def _subject(case: Case) -> str:
    if case.expr is not None:
        return case.forms(case.expr)[-1][1].excerpt(60)
    inputs = ", ".join(f"{name} = {cut(text, 40)}" for name, text in case.set.items())
    name = case.machine or ("the machine" if case.is_for_a_machine else "the program")
    return f"{name} ({inputs})" if inputs else name


def _is_a_fair_error(case: Case, error: Error) -> bool:
    """Whether an error is what `error = true` asks for. It is not if the work is missing, broken or endless."""
    if isinstance(error, LimitError) or error.kind is ErrorKind.UNSET_REGISTER:
        return False
    if case.role:
        return not isinstance(error, MachineFault)
    if error.kind is ErrorKind.UNBOUND:
        return not any(symbol(error.arguments[0]) in symbols_in(datum) for datum, _ in case.forms(case.expr or ""))
    return True


def _differences(case: Case, run: Run) -> Iterator[str]:
    subject = _subject(case)
    if case.error and not run.error:
        yield f"{subject} should signal an error, but {'finished' if case.expr is None else _gave(run.value)}"
    if case.value is not None and not _matches(case, case.value, run.value, run.dialect):
        yield f"{subject} {_gave(run.value)}, but should give {_expectation(case, case.value, run.value)}"
    registers = run.registers or {}
    for written, text in case.registers.items():
        value = registers.get(name := case.datum(written).name, UNSET)
        if name not in registers:
            hints = symbol_suggestions(name, registers) or [f"it has {' '.join(registers) or 'none'}"]
            yield f"the machine has no register {name} ({cut(hints[0], _LONGEST_SHOWN)})"
        elif not _matches(case, text, value, run.dialect):
            left = "nothing" if value is UNSET else brief(value, _LONGEST_SHOWN)
            yield f"{subject} left {left} in {name}, but should leave {_expectation(case, text, value)}"
    if case.output is not None and not _outputs_match(case.output, run.output, case.tolerance):
        yield f"{subject} {_output_difference(case.output, run.output)}"
    for key, bound in case.bounds.items():
        if (count := getattr(run.counts, BOUNDS[key])) > bound:
            yield f"{subject} {_excess(key, count)}, but the most allowed is {bound:,}"


def _excess(key: str, count: int) -> str:
    if key == "max_depth":
        return f"reached a stack depth of {count:,}"
    return (
        f"made {count:,} push{'es' * (count != 1)}" if key == "max_pushes" else f"ran {counted(count, 'instruction')}"
    )


def _gave(value: Value) -> str:
    return "gave no value" if value is UNSPECIFIC else f"gave {brief(value, _LONGEST_SHOWN)}"


def _expectation(case: Case, text: str, actual: Value) -> str:
    shown = cut(" ".join(text.splitlines()), _LONGEST_SHOWN)
    if case.tolerance is not None:
        return f"{shown}, to within {case.tolerance}"
    if not is_opaque(text) and _are_close(case.datum(text), actual, 0):
        return f"{shown} (an exact number is not the same as one with a decimal point)"
    return shown + " (printing a value does not return it)" * (actual is UNSPECIFIC)


# Values


def is_opaque(text: str) -> bool:
    """Whether some text shows a value that the reader cannot make, such as a procedure or a stream."""
    return re.search(r"#[\[<]|\{", re.sub(r'#\\.|"(?:\\.|[^"\\])*"', "", text)) is not None


def _written(value: Value, dialect: Dialect, limit: int) -> str:
    """A value as the dialect writes it, unless it is so long that it must be cut."""
    text = brief(value, limit)
    return dialect_printing.write(value, dialect) if dialect.is_racket and len(text) < limit else text


def _matches(case: Case, text: str, actual: Value, dialect: Dialect) -> bool:
    """Whether a value is written as this text, or is `equal?` to what the text reads as. So 0.5 matches .5."""
    if text in (_written(actual, each, _LONGEST_KEPT + len(text)) for each in (dialect, MIT)):
        return True
    if is_opaque(text):
        return False
    expected = case.datum(text)
    return is_equal(expected, actual) if case.tolerance is None else _are_close(expected, actual, case.tolerance)


def _are_close(expected: Value, actual: Value, tolerance: float) -> bool:
    """Whether two values are equal, except that their numbers may differ by the tolerance."""
    pending, seen = [(expected, actual)], set()
    while pending:
        one, other = pending.pop()
        if (id(one), id(other)) in seen:
            continue
        seen.add((id(one), id(other)))
        if isinstance(one, Pair) and isinstance(other, Pair):
            pending += (one.cdr, other.cdr), (one.car, other.car)
        elif isinstance(one, Vector) and isinstance(other, Vector) and len(one.items) == len(other.items):
            pending += zip(one.items, other.items, strict=True)
        elif not (is_equal(one, other) or _numbers_are_close(one, other, tolerance)):
            return False
    return True


def _numbers_are_close(one: Value, other: Value, tolerance: float) -> bool:
    if not {type(one), type(other)} <= {int, float, Ratio, Complex}:
        return False
    return all(
        is_finite_real(a) and is_finite_real(b) and abs(_exactly(a) - _exactly(b)) <= _exactly(tolerance)
        for a, b in zip(parts(one), parts(other), strict=True)
    )


def _exactly(number: Any) -> Fraction:
    """A number as it is written, so that 1.1 is within 0.1 of 1."""
    return Fraction(repr(number)) if type(number) is float else Fraction(number)


# Output


def _outputs_match(expected: str, actual: str, tolerance: float | None) -> bool:
    if tolerance is None:
        return expected == actual
    words, others = (re.split(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?)", text) for text in (expected, actual))
    return len(words) == len(others) and all(
        word == other or (index % 2 and _numbers_are_close(parse_number(word), parse_number(other), tolerance))
        for index, (word, other) in enumerate(zip(words, others, strict=True))
    )


def _output_difference(expected: str, actual: str) -> str:
    same = commonprefix([expected, actual])  # noqa: RUF071  (these are not paths)
    start = 0 if len(same) < 40 else max(same.rfind("\n") + 1, len(same) - 40)
    printed, wanted = (
        brief(String(text[start:]), _LONGEST_SHOWN) if text[start:] else "nothing" for text in (actual, expected)
    )
    where = f" in line {same.count(chr(10)) + 1}" if start else ""
    remark = " (only spaces or line breaks differ)" * ("".join(expected.split()) == "".join(actual.split()))
    return f"printed {printed}{where}, but should print {wanted}{remark}"


def _result(run: Run, case: Case) -> dict[str, Any]:
    """A run's JSON, in which nothing that a submission has made is too large to keep for a whole class."""
    text = None if run.stop else _written(run.value, run.dialect, _LONGEST_KEPT)
    output = run.output[:_LONGEST_KEPT] if isinstance(run.stop, LimitError) else run.output
    result = replace(run, text=text, output=output, registers=None).json()
    if run.registers is not None:
        result["registers"] = {name: brief(value, _LONGEST_KEPT) for name, value in run.registers.items()}
    if run.error:
        result["error"]["message"] = cut(run.error.message, _LONGEST_KEPT)
        if run.error.span and not case.is_students(run.error.span):
            result["error"] |= dict.fromkeys(("file", "line", "column"))
        callers = zip(run.error.callers, result["error"]["callers"], strict=True)
        result["error"]["callers"] = [shown for each, shown in callers if each.span and case.is_students(each.span)]
    return result
