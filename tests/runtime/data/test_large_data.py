"""Data that is very deep, very long or circular, and requests for more than memory can hold."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import schemec
from runtime.data.errors import LimitError
from runtime.data.values import NIL, Pair, String, Vector, make_list
from runtime.operations.primitives.equivalence import is_equal
from runtime.operations.primitives.lists import circular_list, list_ref, tree_copy
from runtime.operations.primitives.tables import hash_table_ref_default, hash_table_set, make_equal_hash_table
from runtime.text.pretty import pretty
from runtime.text.printer import write

DEPTH = 100_000


def nested(wrap, core):
    for _ in range(DEPTH):
        core = wrap(core)
    return core


def is_same_key(one, other):
    table = make_equal_hash_table()
    hash_table_set(table, one, True)
    return hash_table_ref_default(table, other, False)


@pytest.mark.parametrize("same", [is_equal, is_same_key])
@pytest.mark.parametrize("wrap", [lambda x: Pair(x, NIL), lambda x: Pair(0, x), lambda x: Vector([x])])
def test_deep_data_is_compared_to_the_bottom(same, wrap):
    deep = nested(wrap, String("a"))
    assert same(deep, nested(wrap, String("a")))
    assert not same(deep, nested(wrap, String("b")))


@pytest.mark.parametrize("same", [is_equal, is_same_key])
def test_circular_lists_are_the_same_when_they_unroll_alike(same):
    assert same(circular_list(1, 2), Pair(1, circular_list(2, 1, 2, 1)))
    assert not same(circular_list(1), circular_list(*[1] * 20_000, 2))


def test_shared_structure_is_not_compared_once_for_each_path_to_it():
    def doubled():
        tree = NIL
        for _ in range(200):
            tree = Pair(tree, tree)
        return tree

    assert is_equal(doubled(), doubled())


def test_deep_data_is_copied_and_pretty_printed():
    deep = nested(lambda x: Pair(x, NIL), 1)
    assert is_equal(tree_copy(deep), deep)
    assert pretty(deep) == write(deep)


def test_a_huge_index_goes_round_a_circular_list():
    assert list_ref(Pair("lead", circular_list(0, 1, 2)), 1 + 3 * 10**30 + 2) == 2


SMALL_DATA = st.recursive(
    st.sampled_from([0, 1, 0.0, -0.0, 1.0, True, False, NIL]) | st.sampled_from(["", "1.0", "True"]).map(String),
    lambda parts: st.lists(parts, max_size=2).map(make_list) | st.lists(parts, max_size=2).map(Vector),
    max_leaves=3,
)


@given(st.lists(SMALL_DATA, min_size=4, max_size=8))
def test_data_is_equal_and_is_one_key_just_when_it_prints_alike(values):
    for one in values:
        for other in values:
            assert is_equal(one, other) == is_same_key(one, other) == (write(one) == write(other))


@pytest.mark.parametrize(
    "expression",
    [
        "(make-vector (expt 10 12))",
        "(make-vector 1e12)",
        "(vector-grow #() (expt 10 12))",
        "(make-initialized-vector (expt 10 12) -)",
        "(make-list (expt 10 12))",
        "(iota (expt 10 12))",
        "(list-tabulate (expt 10 12) -)",
        "(list-head (circular-list 1) (expt 10 12))",
        "(make-string (expt 10 12))",
        '(string-pad-left "" (expt 10 12))',
        "(expt 10 (expt 10 12))",
        "(expt 1/2 (- (expt 10 400)))",
        "(arithmetic-shift 1 (expt 10 12))",
    ],
)
def test_what_cannot_fit_is_refused(expression):
    error = schemec.run(f"(guard (condition (#t 'caught)) {expression})").error
    assert isinstance(error, LimitError)
    assert "out of memory" in error.message


@pytest.mark.parametrize(
    "expression",
    [
        "(map - (iota {n}))",
        "(fold-right cons '() (iota {n}))",
        "(filter odd? (iota {n}))",
        "(let loop ((n {n})) (if (> n 0) (call/cc (lambda (k) (loop (- n 1))))))",
        "(force (let loop ((n {n})) (if (= n 0) (delay 0) (delay-force (loop (- n 1))))))",
        "(stream-car (stream-filter (lambda (k) (= k {n})) (let from ((k 0)) (cons-stream k (from (+ k 1))))))",
    ],
)
def test_the_library_loops_at_constant_depth(expression):
    short, long = (schemec.run(expression.format(n=n)) for n in (5, 500))
    assert long.error is None
    assert long.max_depth == short.max_depth


@pytest.mark.parametrize("search", ["assoc", "member"])
def test_searching_with_equal_costs_the_same_however_long_the_list(search):
    short, long = (schemec.run(f"({search} 'absent (make-list {n} '(key)))") for n in (1, 1000))
    assert (long.error, long.instructions) == (None, short.instructions)
