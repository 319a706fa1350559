"""The C for the common case of each common primitive. runtime/native/translated/ defines the words that it uses."""

import re
from collections.abc import Sequence

from runtime.table import PRIMITIVES
from toolchain.native.inlining.code import (
    MOST_WORDS,
    Code,
    Operand,
    after_pairs,
    all_of,
    boolean,
    case,
    change,
    has_pairs,
    new_object,
    storing,
    test,
)


def _path(path: str) -> Code:
    """The operation whose name is c, the path and r."""
    guards, value = [], "{0}"
    for step in reversed(path.upper()):
        guards.append(f"IS_PAIR({value})")
        value = f"C{step}R({value})"
    return Code(value, all_of(*guards))


def _selector(index: int) -> Code:
    """An operation of the evaluator that gives an element of an expression, and moves the site to it."""
    return Code(f"select_car({after_pairs('{0}', index)})", has_pairs("{0}", index + 1))


def _cases(*cases: tuple[str, str]) -> Code:
    return Code(cases=cases)


def _from_flonum(expression: str, condition: str = "") -> tuple[str, str]:
    return all_of("IS_FLONUM({0})", condition, f"FLONUM_FITS({expression})"), "RESULT"


def _extreme(operator: str) -> Code:
    """The second argument wins only if it is beyond the first."""
    return _cases(
        (_FIXNUMS, f"(word = SIGNED({{1}}), word {operator} SIGNED({{0}}) ? {{1}} : {{0}})"),
        ("IS_FLONUM({0}) && IS_FLONUM({1})", f"(REAL({{1}}) {operator} REAL({{0}}) ? {{1}} : {{0}})"),
    )


def _check(condition: str) -> Code:
    """One of the primitives with which the prelude checks an argument."""
    return Code("UNSPECIFIC", condition)


_FIXNUM = "IS_FIXNUM({0})"
_FIXNUMS = "IS_FIXNUM({0} | {1})"
_CAN_DIVIDE = "IS_FIXNUM({0} | {1}) && SIGNED({1}) > 0"
_CHARACTERS = "IS_CHAR({0}) && IS_CHAR({1})"
_IN_VECTOR = "IS_VECTOR({0}) && IS_INDEX({1}, VECTOR_LENGTH({0}))"
_IN_STRING = "IS_STRING({0}) && IS_INDEX({1}, string_length({0}))"
_IN_BYTEVECTOR = "is_bytevector({0}) && IS_INDEX({1}, bytevector_length({0}))"
_SMALL, _CAPITAL, _DIGIT = (f"IS_BETWEEN({{0}}, '{first}', '{last}')" for first, last in ("az", "AZ", "09"))

_NUMBERS = [
    (
        "abs magnitude",
        1,
        _cases(
            (f"{_FIXNUM} && DIFFERENCE_FITS(0, {{0}})", "(word > 0 ? RESULT : {0})"), _from_flonum("fabs(REAL({0}))")
        ),
    ),
    ("max", 2, _extreme(">")),
    ("min", 2, _extreme("<")),
    ("quotient truncate-quotient", 2, case(_CAN_DIVIDE, "QUOTIENT({0}, {1})")),
    ("remainder truncate-remainder rem", 2, case(_CAN_DIVIDE, "REMAINDER({0}, {1})")),
    ("modulo floor-remainder", 2, case(_CAN_DIVIDE, "MODULO({0}, {1})")),
    ("even?", 1, case(_FIXNUM, boolean("!({0} & FIXNUM(1))"))),
    ("odd?", 1, case(_FIXNUM, boolean("({0} & FIXNUM(1)) != 0"))),
    ("bitwise-and bit-and", 2, case(_FIXNUMS, "({0} & {1})")),
    ("bitwise-ior bitwise-or bit-or", 2, case(_FIXNUMS, "({0} | {1})")),
    ("bitwise-xor bit-xor", 2, case(_FIXNUMS, "({0} ^ {1})")),
    ("arithmetic-shift", 2, case(f"{_FIXNUMS} && SHIFT_FITS({{0}}, {{1}})", "RESULT")),
    ("sqrt", 1, _cases(_from_flonum("sqrt(REAL({0}))", "REAL({0}) > 0"))),
    (
        "inexact exact->inexact",
        1,
        _cases((f"{_FIXNUM} && FLONUM_FITS(AS_REAL({{0}}))", "RESULT"), ("IS_FLONUM({0})", "{0}")),
    ),
    ("exact inexact->exact", 1, _cases(("IS_FLONUM({0}) && WHOLE_FITS(REAL({0}))", "RESULT"), (_FIXNUM, "{0}"))),
    ("number? complex?", 1, test("is_number({0})")),
    ("real?", 1, test("is_real({0})")),
    ("integer?", 1, case("!({0} & 2)", boolean(_FIXNUM))),
    ("exact-integer?", 1, test("is_exact_integer({0})")),
]

_TESTS = [
    ("eq? eqv?", 2, case("is_eqv_by_identity({0}, {1})", boolean("IS_SAME({0}, {1})"))),
    ("equal?", 2, case("is_equal_by_identity({0}, {1})", boolean("IS_SAME({0}, {1})"))),
    ("not false?", 1, test("{0} == FALSE")),
    ("true?", 1, test("{0} != FALSE")),
    ("null? stream-null? empty-stream? no-operands? no-more-exps? no-exps?", 1, test("{0} == NIL")),
    ("pair? application?", 1, test("IS_PAIR({0})")),
    ("symbol? variable?", 1, test("IS_SYMBOL({0})")),
    ("string?", 1, test("IS_STRING({0})")),
    ("vector?", 1, test("IS_VECTOR({0})")),
    ("char?", 1, test("IS_CHAR({0})")),
    ("boolean?", 1, test("is_boolean({0})")),
    ("procedure?", 1, test("is_procedure({0})")),
    ("default-object?", 1, test("{0} == DEFAULT")),
    ("%check-procedure", 3, _check("is_procedure({2})")),
    ("%check-index", 3, _check("IS_NATURAL({2})")),
    ("%check-list", 3, _check("is_plainly_list({2})")),
    ("%check-string", 3, _check("IS_STRING({2})")),
    ("%check-vector", 3, _check("IS_VECTOR({2})")),
]

_STRUCTURES = [
    *((name, 1, _path(name[1:-1])) for name in PRIMITIVES if re.fullmatch("c[ad]+r", name)),
    *((name, 1, _path("a" + "d" * index)) for index, name in enumerate(["first", "second", "third", "fourth"])),
    ("mcar stream-car stream-first head", 1, _path("a")),
    ("mcdr", 1, _path("d")),
    ("cons", 2, Code("NEW_PAIR({0}, {1})")),
    ("set-car!", 2, storing("CAR({0})", "{1}", "IS_PLAIN_PAIR({0})")),
    ("set-cdr!", 2, storing("CDR({0})", "{1}", "IS_PLAIN_PAIR({0})")),
    ("length", 1, case("GIVES(quick_length({0}))", "made")),
    ("reverse", 1, case("GIVES(quick_reverse({0}, NIL, next_free))", "MADE_AND_KEPT")),
    ("append-reverse", 2, case("GIVES(quick_reverse({0}, {1}, next_free))", "MADE_AND_KEPT")),
    ("append", 2, case("GIVES(quick_append({0}, {1}, next_free))", "MADE_AND_KEPT")),
    ("memq memv", 2, case("has_one_form({0}) && GIVES(quick_memq({0}, {1}))", "made")),
    ("assq assv", 2, case("has_one_form({0}) && GIVES(quick_assq({0}, {1}))", "made")),
    # A key whose lowest two bits are 0, such as a fixnum or a symbol, is `equal?` only to the very same word.
    ("%member", 2, case("!({0} & 3) && GIVES(quick_memq({0}, {1}))", "made")),
    ("%assoc", 2, case("!({0} & 3) && GIVES(quick_assq({0}, {1}))", "made")),
    ("identity values", 1, Code("{0}")),
    ("vector-length", 1, Code("FIXNUM(VECTOR_LENGTH({0}))", "IS_VECTOR({0})")),
    ("vector-ref", 2, Code("ITEM({0}, {1})", _IN_VECTOR)),
    ("vector-set!", 3, storing("ITEM({0}, {1})", "{2}", _IN_VECTOR)),
    ("bytevector-length", 1, Code("FIXNUM(bytevector_length({0}))", "is_bytevector({0})")),
    ("bytevector-u8-ref", 2, Code("FIXNUM(BYTE({0}, {1}))", _IN_BYTEVECTOR)),
    ("bytevector-u8-set!", 3, change("BYTE({0}, {1}) = (uint8_t)({2} >> 3)", f"{_IN_BYTEVECTOR} && is_byte({{2}})")),
    ("%extent", 0, Code("current_extent")),
    ("promise?", 1, test("IS_PROMISE({0})")),
    ("stream-pair?", 1, test("IS_PAIR({0}) && IS_PROMISE(CDR({0}))")),
    ("%make-delay", 1, Code("NEW_PROMISE({0})")),
    ("%pending?", 1, test("IS_PROMISE({0}) && !is_forced({0})")),
    ("%promise-content", 1, Code("(IS_PROMISE({0}) ? promise_content({0}) : {0})")),
    ("%settle!", 2, case("try_settle({0}, {1})", "{0}")),
]

_TEXT = [
    ("string-length", 1, Code("FIXNUM(string_length({0}))", "IS_STRING({0})")),
    ("string-ref", 2, Code("CHARACTER(string_ref({0}, {1} >> 3))", _IN_STRING)),
    ("string-set!", 3, case(f"{_IN_STRING} && IS_ASCII({{2}}) && try_narrow_set({{0}}, {{1}}, {{2}})", "UNSPECIFIC")),
    ("char->integer", 1, Code("FIXNUM({0} >> 8)", "IS_CHAR({0})")),
    ("integer->char", 1, case("IS_INDEX({0}, 0xD800)", "CHARACTER({0} >> 3)")),
    *(
        (f"char{name}?", 2, test(f"{{0}} + 0 {operator} {{1}}", _CHARACTERS))
        for name, operator in [("=", "=="), ("<", "<"), (">", ">"), ("<=", "<="), (">=", ">=")]
    ),
    ("char-alphabetic?", 1, case("IS_ASCII({0})", boolean(f"{_SMALL} || {_CAPITAL}"))),
    ("char-numeric?", 1, case("IS_ASCII({0})", boolean(_DIGIT))),
    ("char-lower-case?", 1, case("IS_ASCII({0})", boolean(_SMALL))),
    ("char-upper-case?", 1, case("IS_ASCII({0})", boolean(_CAPITAL))),
    ("char-whitespace?", 1, case("IS_ASCII({0}) && {0} >= CHARACTER(' ')", boolean("{0} == CHARACTER(' ')"))),
    ("char-upcase", 1, case("IS_ASCII({0})", f"({_SMALL} ? OTHER_CASE({{0}}) : {{0}})")),
    ("char-downcase", 1, case("IS_ASCII({0})", f"({_CAPITAL} ? OTHER_CASE({{0}}) : {{0}})")),
]

_EVALUATOR = [
    ("primitive-procedure?", 1, test("HAS_TYPE({0}, TYPE_PRIMITIVE)")),
    ("compound-procedure?", 1, test("HAS_TYPE({0}, TYPE_COMPOUND_PROCEDURE)")),
    ("compiled-procedure?", 1, test("IS_CLOSURE({0})")),
    ("procedure-parameters", 1, Code("as_compound({0})->parameters", "is_compound_procedure({0})")),
    ("procedure-body", 1, Code("as_compound({0})->body", "is_compound_procedure({0})")),
    ("procedure-environment", 1, Code("as_compound({0})->environment", "is_compound_procedure({0})")),
    ("adjoin-arg", 2, case("IS_SHORT_LIST({1})", "NEW_ADJOINED({0}, {1})")),
    ("last-operand? last-exp?", 1, test("CDR({0}) == NIL", "IS_PAIR({0})")),
    ("operator first-operand first-exp", 1, _selector(0)),
    ("text-of-quotation assignment-variable if-predicate lambda-parameters", 1, _selector(1)),
    ("assignment-value if-consequent", 1, _selector(2)),
    ("if-alternative", 1, case(_selector(3).guard, _selector(3).value)),
    ("operands rest-operands rest-exps begin-actions", 1, _path("d")),
    ("lambda-body", 1, _path("dd")),
    ("empty-arglist", 0, Code("NIL")),
    ("self-evaluating?", 1, test("op_is_self_evaluating({0})")),
    ("quoted?", 1, test("op_is_quoted({0})")),
    ("assignment?", 1, test("op_is_assignment({0})")),
    ("definition?", 1, test("op_is_definition({0})")),
    ("if?", 1, test("op_is_if({0})")),
    ("lambda?", 1, test("op_is_lambda({0})")),
    ("begin?", 1, test("op_is_begin({0})")),
]

RULES = {
    (name, count): code
    for names, count, code in [*_NUMBERS, *_TESTS, *_STRUCTURES, *_TEXT, *_EVALUATOR]
    for name in names.split()
}
"""The code for a built-in operation, by its name and its number of inputs."""

OFTEN_IN_FULL = frozenset(["equal?", "%member", "%assoc", "adjoin-arg"])
"""The operations whose cases leave out much, so that the rest deserves an ordinary call."""


def by_rule(name: str, operands: Sequence[Operand]) -> Code | None:
    match name, operands:
        case "list", _ if 2 * len(operands) <= MOST_WORDS:
            return _new_list(operands, "NIL")
        case "cons*", [*items, tail] if 2 * len(items) <= MOST_WORDS:
            return _new_list(items, tail.c)
        case "vector", _ if len(operands) + 2 <= MOST_WORDS:
            return new_object(f"NEW_OBJECT(TYPE_VECTOR, {len(operands)})", "FIELD", operands)
        case "values", _ if len(operands) != 1 and len(operands) + 2 <= MOST_WORDS:
            return new_object(f"NEW_OBJECT(TYPE_VALUES, {len(operands)})", "FIELD", operands)
        case "eq?" | "eqv?" | "equal?", [one, other] if _has_one_form(one) or _has_one_form(other):
            return test(f"IS_SAME({one}, {other})")
        case "list-ref", [items, Operand(constant=int(index))] if 0 <= index < 8 and type(index) is int:
            return Code(f"CAR({after_pairs(items.c, index)})", has_pairs(items.c, index + 1))
    code = RULES.get((name, len(operands)))
    return code and code.filled(operands)


def _new_list(items: Sequence[Operand], tail: str) -> Code:
    if len(items) <= 1:
        return Code(f"NEW_PAIR({items[0]}, {tail})" if items else tail)
    first, *middle, last = items
    steps = [f"made = NEW_PAIR({last}, {tail});", *(f"made = NEW_PAIR({each}, made);" for each in reversed(middle))]
    return Code(f"NEW_PAIR({first}, made)", action=" ".join(steps))


def _has_one_form(operand: Operand) -> bool:
    """Whether an operand is a constant to which only the very same word is `equal?`."""
    return operand.c.startswith(("FIXNUM(", "SYMBOL(", "CHARACTER(")) or operand.c in ("TRUE", "FALSE", "NIL")
