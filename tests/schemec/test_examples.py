"""Every example runs in every mode, and those that end in a value give the right one."""

import pytest

import schemec
from tests.folders import PROGRAMS

LAST_VALUES = {
    "accounts": "145/2",
    "change": "292",
    "derivative": "(* (cos (* x y)) x)",
    "factorial": "120",
    "factorial-iterative": "2432902008176640000",
    "fibonacci": "6765",
    "gcd": "1",
    "operand-order": "(3 2 1)",
    "primes": "(6 28 496 8128 33550336 8589869056 137438691328)",
    "queens": "((5 3 1 6 4 2) (4 1 5 2 6 3) (3 6 2 5 1 4) (2 4 6 1 3 5))",
    "square-root": "111.",
    "trees": '("argl" "continue" "env" "exp" "proc" "unev" "val")',
}


@pytest.mark.parametrize("program", sorted(PROGRAMS.glob("*.scm")), ids=lambda path: path.stem)
def test_the_modes_agree_on_an_example(program):
    comparison = schemec.compare(program)
    assert comparison.compiled.error is None
    assert comparison.agree == (program.stem != "operand-order")
    if program.stem in LAST_VALUES:
        assert comparison.compiled.text == LAST_VALUES[program.stem]
    else:
        assert comparison.compiled.output


@pytest.mark.parametrize("program", sorted(PROGRAMS.glob("benchmarks/*.scm")), ids=lambda path: path.stem)
def test_a_benchmark_gives_what_the_same_algorithm_gives_in_python(program):
    from tests.bench.in_python import ALGORITHMS, with_deep_recursion

    expected = str(with_deep_recursion(ALGORITHMS[program.stem]))
    assert [schemec.run(program, level=level).output for level in (0, 1, 2)] == [expected] * 3
