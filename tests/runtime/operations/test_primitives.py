"""What holds for every primitive: Python never shows through, and an inline form means what the call means."""

import math
from contextlib import suppress
from io import StringIO
from itertools import islice, product
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import runtime.data.values as data
from runtime.data.complexes import Complex
from runtime.data.errors import Error, Exit, SchemeError
from runtime.data.rationals import Ratio, exact
from runtime.data.values import (
    DEFAULT,
    EOF,
    NIL,
    Bytevector,
    Pair,
    Promise,
    Record,
    RecordType,
    String,
    Values,
    Vector,
    char,
    make_list,
    symbol,
)
from runtime.machine.context import Context
from runtime.machine.operations import Effect
from runtime.operations.argument_types import NUMBER
from runtime.operations.ports import close_files
from runtime.operations.primitives.equivalence import is_eqv
from runtime.table import OPERATIONS, PRIMITIVES
from runtime.text.printer import write

OURS = [each for each in OPERATIONS.values() if each.function.__module__.startswith("runtime.operations.primitives.")]
PUBLIC = [each for each in OURS if not each.name.startswith("%")]
INLINED = [each for each in OURS if each.inline]
HUGE = 10**400


def call(name, *arguments):
    return PRIMITIVES[name].apply(None, arguments)


SAMPLES = [
    *(lambda n=n: n for n in (0, 1, 2, -1, -7, 16, 10**12, HUGE, -HUGE, Ratio(1, 2), Ratio(-7, 2), Ratio(1, HUGE))),
    *(lambda x=x: x * 1.0 for x in (0.0, -0.0, 2.0, -2.5, 1e308, 5e-324, math.inf, -math.inf, math.nan)),
    *(lambda value=value: value for value in (True, False, NIL, EOF, DEFAULT, symbol("a"), char("a"), char("ß"))),
    *(lambda text=text: String(text) for text in ("", "abc", "(1 #", "#e1e999999999", "a\0b", ".")),
    *(lambda z=z: Complex(*z) for z in ((0, 1), (0.0, -0.0), (Ratio(1, 2), -2.5), (HUGE, 1.0), (-1, Ratio(1, HUGE)))),
    *(lambda z=z: Complex(*z) for z in ((1e308, 1e308), (math.inf, 1), (0, math.nan), (1, -math.inf))),
    lambda: Bytevector(b"a\xff"),
    lambda: call("open-input-bytevector", Bytevector(b"ab")),
    lambda: call("open-output-bytevector"),
    lambda: Pair(1, 2),
    lambda: make_list([1, 2, 3]),
    lambda: make_list([char("a")]),
    lambda: make_list([String("a")]),
    lambda: make_list([make_list([symbol("a"), 1]), make_list([2])]),
    lambda: call("circular-list", make_list([1]), make_list([2])),
    lambda: Vector([]),
    lambda: Vector([1, char("a")]),
    lambda: Values((1, 2)),
    lambda: Promise(Pair(False, PRIMITIVES["list"])),
    lambda: call("stream", 1, 2),
    lambda: Record(RecordType("point", ("x",)), [1]),
    lambda: PRIMITIVES["eq?"],
    lambda: SchemeError("a condition"),
    lambda: call("make-equal-hash-table"),
    lambda: call("open-input-string", String("a (b")),
    lambda: call("open-output-string"),
]
"""Makers of values of every type, so that a primitive that changes its argument spoils no other call."""

MOST_CALLS = 400


def new_context():
    return Context(StringIO("input\n"), StringIO(), StringIO(), seed=0)


def argument_lists(operation):
    """For each number of arguments, every choice of the types that it accepts or a random sample, and some others."""
    random = Random(operation.name)
    for count in range(operation.fewest, (operation.fewest + 3 if operation.most is None else operation.most) + 1):
        fitting = [
            [make for make in SAMPLES if operation.argument_type(place).accepts(make())] for place in range(count)
        ]
        if math.prod(map(len, fitting)) <= (1000 if count <= 2 else MOST_CALLS):
            choices = list(product(*fitting))
        else:
            choices = [[random.choice(makers) for makers in fitting] for _ in range(MOST_CALLS)]
        choices += [random.choices(SAMPLES, k=count) for _ in range(10)]
        yield from ([make() for make in makers] for makers in choices)


def is_scheme_value(value):
    return type(value) in (bool, int, float) or type(value).__module__.startswith("runtime.")


@pytest.mark.parametrize("operation", PUBLIC, ids=lambda operation: operation.name)
def test_any_arguments_give_a_value_or_an_error(operation, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    context = new_context()
    for arguments in argument_lists(operation):
        with suppress(Error, Exit):
            value = operation.apply(context, arguments)
            assert is_scheme_value(value), arguments
            assert not (type(value) is Ratio and value.denominator == 1), arguments
            assert type(value) is bool or not operation.is_predicate, arguments
    close_files(context)


def test_a_pure_primitive_gives_the_same_value_twice():
    for operation in PUBLIC:
        if operation.effect is Effect.PURE:
            for arguments in islice(argument_lists(operation), 0, None, 7):
                with suppress(Error):
                    assert is_eqv(operation.apply(None, arguments), operation.apply(None, arguments)), operation


def inline_forms(operation):
    for form in operation.inline:
        count = next(place for place in range(9) if f"{{{place}}}" not in form)
        names = [f"argument{place}" for place in range(count)]
        source = f"lambda {', '.join(names)}: {form.format(*names, f='function')}"
        yield count, eval(source, {**vars(data), "function": operation.function})


def check_inline_form(operation, inline, make_arguments):
    """Returns whether the form gave a value."""
    arguments, twins = make_arguments(), make_arguments()
    if any(type(each) is bool and operation.argument_type(place) is NUMBER for place, each in enumerate(arguments)):
        return False
    try:
        value = inline(*arguments)
    except Exception:
        assert operation.effect < Effect.WRITES or list(map(write, arguments)) == list(map(write, twins))
        return False
    called = operation.apply(None, twins)
    assert (type(value), write(value)) == (type(called), write(called)), arguments
    assert operation.effect < Effect.WRITES or list(map(write, arguments)) == list(map(write, twins))
    return True


@pytest.mark.parametrize("operation", INLINED, ids=lambda operation: operation.name)
def test_an_inline_form_gives_what_the_call_gives_or_raises(operation):
    random = Random(operation.name)

    def tangle():
        pair = Pair(NIL, NIL)
        pair.car = pair.cdr = pair
        return pair

    for count, inline in inline_forms(operation):
        choices = list(product([*SAMPLES, tangle], repeat=min(count, 2)))
        choices = [[*makers, *random.choices(SAMPLES, k=count - len(makers))] for makers in choices]
        gave = [check_inline_form(operation, inline, lambda m=makers: [make() for make in m]) for makers in choices]
        assert any(gave)


NUMBERS = st.integers() | st.integers(-3, 3) | st.floats() | st.fractions().map(exact)
NUMERIC_FORMS = [(each, *form) for each in INLINED if each.argument_type(0) is NUMBER for form in inline_forms(each)]


@given(st.lists(NUMBERS, min_size=4, max_size=4))
def test_inline_arithmetic_gives_what_the_call_gives_for_any_numbers(numbers):
    for operation, count, inline in NUMERIC_FORMS:
        check_inline_form(operation, inline, lambda count=count: numbers[:count])


@given(st.integers(), st.integers().filter(bool))
def test_each_integer_division_rebuilds_its_dividend(dividend, divisor):
    for name, signed_like in (("floor/", divisor), ("truncate/", dividend)):
        quotient, remainder = call(name, dividend, divisor).items
        assert quotient * divisor + remainder == dividend
        assert abs(remainder) < abs(divisor) and remainder * signed_like >= 0


@given(st.fractions(min_value=0).map(exact), st.integers(2, 9))
def test_an_exact_power_has_an_exact_root(number, degree):
    assert is_eqv(call("expt", call("expt", number, degree), Ratio(1, degree)), number)
