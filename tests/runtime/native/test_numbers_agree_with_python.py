"""The C run-time system's numbers against Python's. The random cases are the same in every run."""

import math
from itertools import product
from pathlib import Path
from random import Random

import pytest

import schemec
from runtime.data.complexes import rectangular
from runtime.data.errors import LimitError, SchemeError
from runtime.data.values import NIL, String, Values, make_list, symbol
from runtime.table import PRIMITIVES
from runtime.text.printer import write
from tests.native import IS_EXHAUSTIVE, built, execute, needs_compiler, observed
from tests.runtime.native.number_cases import GENERATORS, NUMERIC_PRIMITIVES, long_integer_call

HERE = Path(__file__).parent
NAMES = [primitive.name for primitive in NUMERIC_PRIMITIVES] + ["number->string", "string->number"]


pytestmark = needs_compiler


@pytest.fixture(scope="module")
def caller():
    entries = " ".join(f"(cons '{name} {name})" for name in NAMES)
    return built(f"(define primitives (list {entries}))", HERE / "call-numeric-primitives.scm")


def as_text(call):
    return write(make_list([symbol(call[0]), *call[1:]]))


def in_python(name, *arguments):
    try:
        result = PRIMITIVES[name].apply(None, arguments)
    except SchemeError as error:
        result = String(error.message)
    return write(make_list(result.items if isinstance(result, Values) else [result]))


def assert_agreement(caller, calls):
    expected = {}
    for call in calls:
        try:
            expected[as_text(call)] = in_python(*call)
        except LimitError:  # it would end the run, so it is tested alone
            continue
    status, output, errors = execute(caller, stdin="\n".join(expected))
    assert (status, errors) == (0, "")
    for (call, wanted), line in zip(expected.items(), output.splitlines(), strict=True):
        assert line == wanted, call


@pytest.mark.parametrize("generate", GENERATORS, ids=lambda generate: generate.__name__)
def test_random_calls(caller, generate):
    random = Random(0)
    count = (300 if generate is long_integer_call else 2500) * (10 if IS_EXHAUSTIVE else 1)
    assert_agreement(caller, [generate(random) for _ in range(count)])


def test_complex_functions_at_zeros_infinities_and_branch_cuts(caller):
    sizes = [1, 0.0, 1.0, 2.0, 4.0, 709.9, 711.0, 1e-160, 1e308, math.inf]
    parts = [0, math.nan, *sizes, *[-size for size in sizes]]
    names = ["sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan", "magnitude", "angle"]
    assert_agreement(caller, [(name, rectangular(x, y)) for name, x, y in product(names, parts, parts)])


def test_arguments_of_every_kind(caller):
    values = [0, -3, 2**70, 2.0, 0.5, math.inf, rectangular(1, 2), False, NIL, String("1"), symbol("x")]
    calls = [(name, *each) for name in NAMES for each in [(), *product(values), *product([6], values)]]
    assert_agreement(caller, calls)


def test_long_sums_and_products(caller):
    numbers = range(1, 3000)
    assert_agreement(caller, [("*", *numbers), ("lcm", *numbers), ("+", *numbers, 0.1, *numbers)])


@pytest.mark.parametrize(
    "call", [("expt", 3, 10**9), ("expt", rectangular(1, 1), 2**70), ("arithmetic-shift", 1, 2**28)]
)
def test_a_result_that_is_too_large_is_refused(caller, call):
    with pytest.raises(LimitError) as refusal:
        in_python(*call)
    status, _, errors = execute(caller, stdin=as_text(call))
    assert status == 3
    assert refusal.value.message in errors


@pytest.mark.parametrize(("program", "seed"), [("random-numbers.scm", 42), ("racket-numbers.scm", -(3**50))])
def test_a_seed_gives_the_same_numbers_on_every_engine(program, seed):
    native, fast = (schemec.run(HERE / program, seed=seed, engine=engine) for engine in ("native", "fast"))
    assert observed(native) == observed(fast)
    assert native.output.count("\n") > 30
    assert native.error.arguments[0] == "random"
