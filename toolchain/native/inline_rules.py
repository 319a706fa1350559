"""The C for the common case of each common operation. runtime/native/inline_operations.h defines the words it uses."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from runtime.table import PRIMITIVES

MOST_WORDS = 32
"""The most that one instruction allocates inline, so that a whole group stays within UNCHECKED_WORDS."""


class Code(NamedTuple):
    """How to carry out an operation. Each field is C, and most are left empty.

    If `guard` is false, the instruction is left to the stepper. Otherwise `action` is carried out, and the result is
    `value`. An operation with no value has a `call` instead, which is a function of stepping.h and its last arguments.
    Each of its `cases` is a condition, and the value that saves making the call if the condition holds.
    """

    value: str = ""
    guard: str = ""
    action: str = ""
    cases: Sequence[tuple[str, str]] = ()
    call: Sequence[str] = ()

    def filled(self, arguments: Sequence[str]) -> "Code":
        """The same code with the arguments in place of {0}, {1} and so on."""
        value, guard, action = (each.format(*arguments) for each in (self.value, self.guard, self.action))
        cases = [(condition.format(*arguments), result.format(*arguments)) for condition, result in self.cases]
        return Code(value, guard, action, cases, [each.format(*arguments) for each in self.call])


def test(condition: str, guard: str = "") -> Code:
    return Code(f"BOOLEAN({condition})", guard)


def change(action: str, guard: str = "") -> Code:
    return Code("UNSPECIFIC", guard, f"{action};")


def after_pairs(items: str, count: int) -> str:
    """What is left of a list after so many elements."""
    return "CDR(" * count + items + ")" * count


def has_length(items: str, count: int) -> str:
    pairs = [f"IS_PAIR({after_pairs(items, index)})" for index in range(count)]
    return " && ".join([*pairs, f"{after_pairs(items, count)} == NIL"])


def new_list(items: Sequence[str]) -> Code:
    if len(items) <= 1:
        return Code(f"CONS({items[0]}, NIL)" if items else "NIL")
    first, *middle, last = items
    steps = [f"made = CONS({last}, NIL);", *(f"made = CONS({each}, made);" for each in reversed(middle))]
    return Code(f"CONS({first}, made)", action=" ".join(steps))


def _path(path: str) -> Code:
    """The operation whose name is c, the path and r."""
    guards, value = [], "{0}"
    for step in reversed(path.upper()):
        guards.append(f"IS_PAIR({value})")
        value = f"C{step}R({value})"
    return Code(value, " && ".join(guards))


def _selector(index: int) -> Code:
    """An operation of the evaluator that gives an element of an expression, and moves the site to it."""
    return Code(f"select_car({after_pairs('{0}', index)})", _path("d" * (index + 1)).guard)


def _case(condition: str, value: str) -> Code:
    return Code(cases=[(condition, value)])


def _arithmetic(name: str, on_fixnums: str, operator: str) -> Code:
    """The last case is for flonums. Both kinds leave their result in `word`."""
    on_flonums = f"ARE_FLONUMS({{0}}, {{1}}) && FITS_FLONUM(REAL({{0}}) {operator} REAL({{1}}))"
    cases = [(f"{on_fixnums}({{0}}, {{1}})", "(Value)word"), (on_flonums, "(Value)word")]
    return Code(cases=cases, call=["calculate", name, "{0}", "{1}"])


def _comparison(name: str, operator: str) -> Code:
    cases = [
        ("ARE_FIXNUMS({0}, {1})", f"BOOLEAN(SIGNED({{0}}) {operator} SIGNED({{1}}))"),
        ("ARE_FLONUMS({0}, {1})", f"BOOLEAN(REAL({{0}}) {operator} REAL({{1}}))"),
    ]
    return Code(cases=cases, call=["calculate", name, "{0}", "{1}"])


_RULES = [
    ("+", 2, _arithmetic("SUM", "SUM_FITS", "+")),
    ("-", 2, _arithmetic("DIFFERENCE", "DIFFERENCE_FITS", "-")),
    ("*", 2, _arithmetic("PRODUCT", "PRODUCT_FITS", "*")),
    ("/", 2, Code(call=["calculate", "QUOTIENT", "{0}", "{1}"])),
    ("=", 2, _comparison("IS_EQUAL_TO", "==")),
    ("<", 2, _comparison("IS_LESS", "<")),
    (">", 2, _comparison("IS_GREATER", ">")),
    ("<=", 2, _comparison("IS_AT_MOST", "<=")),
    (">=", 2, _comparison("IS_AT_LEAST", ">=")),
    ("1+", 1, _case("SUM_FITS({0}, FIXNUM(1))", "(Value)word")),
    ("-1+", 1, _case("DIFFERENCE_FITS({0}, FIXNUM(1))", "(Value)word")),
    ("abs", 1, _case("try_abs({0}, &made)", "made")),
    ("quotient", 2, _case("CAN_DIVIDE({0}, {1})", "FIXNUM(SIGNED({0}) / SIGNED({1}))")),
    ("remainder rem", 2, _case("CAN_DIVIDE({0}, {1})", "(Value)(SIGNED({0}) % SIGNED({1}))")),
    ("modulo", 2, _case("CAN_DIVIDE({0}, {1})", "fixnum_modulo({0}, {1})")),
    ("zero?", 1, _case("IS_FIXNUM({0})", "BOOLEAN({0} == FIXNUM(0))")),
    ("positive?", 1, _case("IS_FIXNUM({0})", "BOOLEAN(SIGNED({0}) > 0)")),
    ("negative?", 1, _case("IS_FIXNUM({0})", "BOOLEAN(SIGNED({0}) < 0)")),
    ("even?", 1, _case("IS_FIXNUM({0})", "BOOLEAN(!({0} & FIXNUM(1)))")),
    ("odd?", 1, _case("IS_FIXNUM({0})", "BOOLEAN({0} & FIXNUM(1))")),
    ("number?", 1, _case("!is_object({0})", "BOOLEAN(IS_FIXNUM({0}) || is_immediate_flonum({0}))")),
    ("eq? eqv?", 2, _case("is_eqv_by_identity({0}, {1})", "BOOLEAN(is_same({0}, {1}))")),
    ("equal?", 2, _case("is_equal_by_identity({0}, {1})", "BOOLEAN(is_same({0}, {1}))")),
    ("not false?", 1, test("{0} == FALSE")),
    ("true?", 1, test("{0} != FALSE")),
    ("null? no-operands? no-more-exps? no-exps?", 1, test("{0} == NIL")),
    ("pair? application?", 1, test("IS_PAIR({0})")),
    ("symbol? variable?", 1, test("is_symbol({0})")),
    ("string?", 1, test("is_string({0})")),
    ("vector?", 1, test("is_vector({0})")),
    ("default-object?", 1, test("{0} == DEFAULT")),
    ("cons", 2, Code("CONS({0}, {1})")),
    ("set-car!", 2, change("set_car({0}, {1})", "IS_PAIR({0})")),
    ("set-cdr!", 2, change("set_cdr({0}, {1})", "IS_PAIR({0})")),
    ("vector-length", 1, Code("FIXNUM(vector_length({0}))", "is_vector({0})")),
    ("vector-ref", 2, Code("*vector_place({0}, {1})", "is_vector_index({0}, {1})")),
    ("vector-set!", 3, change("store(vector_place({0}, {1}), {2})", "is_vector_index({0}, {1})")),
    ("primitive-procedure?", 1, test("HAS_TYPE({0}, TYPE_PRIMITIVE)")),
    ("compound-procedure?", 1, test("HAS_TYPE({0}, TYPE_COMPOUND_PROCEDURE)")),
    ("compiled-procedure?", 1, test("IS_CLOSURE({0})")),
    ("procedure-parameters", 1, Code("as_compound({0})->parameters", "is_compound_procedure({0})")),
    ("procedure-body", 1, Code("as_compound({0})->body", "is_compound_procedure({0})")),
    ("procedure-environment", 1, Code("as_compound({0})->environment", "is_compound_procedure({0})")),
    ("empty-arglist", 0, Code("NIL")),
    ("adjoin-arg", 2, _case("try_adjoin(&next_free, {0}, {1}, &made)", "made")),
    ("self-evaluating?", 1, test("op_is_self_evaluating({0})")),
    ("quoted?", 1, test("op_is_quoted({0})")),
    ("assignment?", 1, test("op_is_assignment({0})")),
    ("definition?", 1, test("op_is_definition({0})")),
    ("if?", 1, test("op_is_if({0})")),
    ("lambda?", 1, test("op_is_lambda({0})")),
    ("begin?", 1, test("op_is_begin({0})")),
    ("last-operand? last-exp?", 1, test("CDR({0}) == NIL", "IS_PAIR({0})")),
    ("operator first-operand first-exp", 1, _selector(0)),
    ("text-of-quotation assignment-variable if-predicate lambda-parameters", 1, _selector(1)),
    ("assignment-value if-consequent", 1, _selector(2)),
    ("if-alternative", 1, _case(_selector(3).guard, _selector(3).value)),
    ("operands rest-operands rest-exps begin-actions", 1, _path("d")),
    ("lambda-body", 1, _path("dd")),
    *((name, 1, _path(name[1:-1])) for name in PRIMITIVES if re.fullmatch("c[ad]+r", name)),
]

RULES = {(name, count): code for names, count, code in _RULES for name in names.split()}
"""The code for a built-in operation, by its name and its number of inputs."""
