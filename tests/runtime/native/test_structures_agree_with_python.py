"""Data structures in C against Python's, over random histories of changes, and at sizes that C's stack cannot take."""

import sys
from random import Random
from unicodedata import category

import pytest

from runtime.table import PRIMITIVES
from tests.native import IS_EXHAUSTIVE, needs_compiler
from tests.runtime.native.operation_cases import PythonCaller, difference, run_natively

pytestmark = needs_compiler

HISTORIES = 1000 if IS_EXHAUSTIVE else 30


def any_step(random, first, end):
    return f"(step {random.randrange(first, end)})"


def table_history(random):
    """Enough entries come and go for the table to be rebuilt, and some keys are changed while they are in it."""
    yield random.choice(["(make-equal-hash-table)", "(make-strong-eqv-hash-table)"])
    yield from ('"aa"', "#(a)", "'(a)", '(->pathname "a")')
    atoms = [*map(str, range(0, 400, random.choice([1, 16, 64]))), "1.", "+nan.0", "-0.", "0.", "1e300", "1/2"][-40:]
    others = ['"aa"', '"λa"', "#(a)", "#(b)", "'(a)", "'(b)", "#u8(97 97)", "'aa", '(->pathname "a")', "(- +nan.0)"]
    for number in range(120):
        key = random.choice([random.choice(atoms), random.choice(others), any_step(random, 1, 5)])
        letter = random.choice("ab")
        yield random.choice(
            [
                *[f"(hash-table-set! (step 0) {key} (list {number}))"] * 4,
                *[f"(hash-table-delete! (step 0) {key})", f"(hash-table-ref/default (step 0) {key} #f)"] * 2,
                f"(string-set! (step 1) 0 #\\{random.choice('aλ')})",
                random.choice([f"(vector-set! (step 2) 0 '{letter})", f"(set-car! (step 3) '{letter})"]),
            ]
        )
    yield from ("(hash-table-size (step 0))", "(hash-table->alist (hash-table-copy (step 0)))")


def association_history(random):
    for number in range(20):
        row, column = random.choices(["1", "1.", "'a", '"a"'], k=2)
        yield random.choice([f"(2d-put! {row} {column} (list {number}))", f"(2d-remove! {row} {column})"])
        yield from (f"(2d-get {column} {row})", f"(2d-get-alist-x {row})", f"(2d-get-alist-y {column})")


def string_history(random):
    """Narrow and wide strings, which are changed, copied into each other, compared and searched."""
    letters = random.choice(["ab", "aAé", "aé λ", "aΣ\u03c3.'ßİ😀\u0301"])
    yield from (f'"{"".join(random.choices(letters, k=random.randrange(size)))}"' for size in (3, 6, 12, 20))
    for _ in range(30):
        one, other, letter = any_step(random, 0, 4), any_step(random, 0, 4), f"#\\x{ord(random.choice(letters)):x}"
        at, start, end = random.randrange(4), *sorted(random.choices(range(7), k=2))
        order = random.choice(["", "-ci"]) + random.choice(["=?", "<?", ">?", "<=?", ">=?"])
        yield random.choice(
            [
                f"(string-set! {one} {at} {letter})",
                f"(string-fill! {one} {letter} {start} {end})",
                f"(string-copy! {one} {at} {other} {start} {end})",
                f"(list (string{order} {one} {other}) (equal? {one} (string-copy {one})))",
                f"(list (string-prefix? {one} {other}) (string-suffix? {one} {other}))",
                f"(string-search-all {one} {other})",
                f"(list (string-upcase {one}) (string-downcase {one}) (string-foldcase {one}) (string-trim {one}))",
                f"(list (string-append {one} {other}) (burst-string {one} {letter} #t) (string->symbol {one}))",
                f"(list (string-pad-left {one} {end} {letter}) (string-pad-right {one} {end}) (string->utf8 {one}))",
            ]
        )


def decoding_history(random):
    edges = [0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC1, 0xC2, 0xDF, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5]
    for _ in range(20):
        data = [random.choice(edges[8:]), *random.choices(edges[:9], k=random.randrange(4))]
        yield f"(string->list (utf8->string (bytevector {' '.join(map(str, data))})))"


def sequence_history(random):
    yield from ("#(a b c d e f)", "#u8(1 2 3 4 5 6)")
    for _ in range(5):
        numbers = " ".join(map(str, [random.randrange(4), *sorted(random.choices(range(7), k=2))]))
        at, _, part = numbers.partition(" ")
        yield f"(vector-fill! (step 0) (list {at}) {at} (+ {at} 1))"
        yield from (
            f"(vector-copy! (step 0) {at} (step 0) {part})",
            f"(bytevector-copy! (step 1) {at} (step 1) {part})",
        )


def graph_history(random):
    """Pairs and vectors that point at each other, and so share parts and have cycles."""
    is_pair = [random.random() < 0.8 for _ in range(6)]
    yield from ("(cons 1 '())" if each else "(vector 1 '())" for each in is_pair)
    for _ in range(random.randrange(4, 14)):
        at, field, target = random.randrange(6), random.choice("add"), any_step(random, 0, 6)
        yield f"(set-c{field}r! (step {at}) {target})" if is_pair[at] else f"(vector-set! (step {at}) 1 {target})"
    for _ in range(2):
        one, other, far = any_step(random, 0, 6), any_step(random, 0, 6), 10 ** random.choice([1, 8, 30])
        yield f"(list (equal? {one} {other}) (equal? {one} (strip-syntactic-closures {one})))"
        yield f"(hash-table-contains? (alist->hash-table (list (list {one}))) {other})"
        yield from (f"({name} {one})" for name in ("tree-copy", "list-copy", "last-pair", "length"))
        yield from (f"(list-tail {one} {far + random.randrange(5)})", f"(%member {one} {other})")
        yield f"(%check-lists 'map 2 (list {one} {other}))"


def ring_history(random):
    """A list whose end may lead back into it, of a length near those at which a walk looks for a cycle."""
    length, start = random.choice([3, 255, 256, 257, 513]), random.choice([0, 2**60 - 256, -(2**60)])
    yield f"(iota {length} {start})"
    if random.random() < 0.8:
        yield f"(set-cdr! (last-pair (step 0)) (list-tail (step 0) {random.choice([0, length // 2, length - 1])}))"
    yield from (f"(pair? (memv {start + offset} (step 0)))" for offset in (length - 1, length))
    yield from ("(list? (step 0))", "(length (append '(a) (step 0) '(b)))", f"(list-ref (step 0) {10**30 + length})")


def promise_history(random):
    """Chains of `delay-force`, which share their states."""
    yield from (f"(%make-delay '(thunk {number}))" for number in range(5))
    for number in range(8):
        outcome = f"(%chain {any_step(random, 0, 5)})" if random.random() < 0.8 else f"(list {number})"
        yield f"(%settle! {any_step(random, 0, 5)} {outcome})"
        yield f"(list {' '.join(f'(%promise-content (step {each}))' for each in range(5))})"


def record_history(random):
    """A record type, and a struct type with one that extends it. Each procedure is applied to each instance."""
    transparent = random.choices(["#t", "#t", "#f"], k=2)
    yield "(%record-type 'point '(x y))"
    yield f"(%struct-type 'posn '(x y) {transparent[0]} #f)"
    yield f"(%struct-type 'posn3 '(z) {transparent[1]} (%struct-constructor (step 1) 'posn))"
    yield f"(apply-primitive-procedure (%record-constructor (step 0) 'make {random.choice(['0 1', '1 0'])}) '(1 2))"
    yield "(apply-primitive-procedure (%struct-constructor (step 1) 'posn) '(1 2))"
    yield from ["(apply-primitive-procedure (%struct-constructor (step 2) 'posn3) '(1 2 3))"] * 2
    for _ in range(10):
        kind, record, field = any_step(random, 0, 3), any_step(random, 3, 7), random.randrange(2)
        yield random.choice(
            [
                f"(apply-primitive-procedure (%record-predicate {kind} 'is?) (list {record}))",
                f"(apply-primitive-procedure (%record-accessor {kind} 'get {field}) (list {record}))",
                f"(apply-primitive-procedure (%record-modifier {kind} 'set! {field}) (list {record} (list 0)))",
                f"(apply-primitive-procedure (%record-copier (step 0) 'copy) (list {record}))",
                f"(hash-table-contains? (alist->hash-table (list (list (step 5)))) {record})",
                f"(equal? (step 5) {record})",
            ]
        )


ASSIGNED = [each for each in map(chr, range(sys.maxunicode + 1)) if category(each) not in ("Cn", "Co", "Cs")]
CASED = [each for each in ASSIGNED if each.upper() != each or each.casefold() != each]
OF_ONE_CHARACTER = [
    name for name, each in PRIMITIVES.items() if name.startswith("char") and each.fewest == each.most == 1
]


def character_history(random):
    for characters in (ASSIGNED[:256], ASSIGNED[:12_000], ASSIGNED, CASED):
        for character in (f"#\\x{ord(each):x}" for each in random.sample(characters, 5)):
            yield f"(list {character} {' '.join(f'({name} {character})' for name in OF_ONE_CHARACTER)})"
            yield f"(list (digit-value {character}) (char->digit {character} 16))"


def assert_agreement(cases, file):
    caller = PythonCaller()
    expected = list(map(caller.run, cases))
    for stress in (False, True):
        report = difference(cases, expected, run_natively(cases, file, stress=stress))
        assert not report, report


@pytest.mark.parametrize(
    "history",
    [
        table_history,
        association_history,
        string_history,
        decoding_history,
        sequence_history,
        graph_history,
        ring_history,
        promise_history,
        record_history,
        character_history,
    ],
)
def test_random_histories_agree(history, tmp_path):
    assert_agreement([list(history(Random(seed))) for seed in range(HISTORIES)], tmp_path / "cases")


def test_every_character_that_has_case_is_converted_alike(tmp_path):
    steps = [f'"{"".join(CASED)}"', *(f"(string-{way}case (step 0))" for way in ("up", "down", "fold"))]
    assert_agreement([steps], tmp_path / "cases")


def test_structures_a_million_deep_are_compared_hashed_and_copied(tmp_path):
    nested = "(read-from-string (string-append (make-string 1000000 #\\() (make-string 1000000 #\\))))"
    questions = [
        "(equal? (step 0) (step 1))",
        "(equal? (step 0) (car (step 1)))",
        "(hash-table-contains? (alist->hash-table (list (list (step 0)))) (step 1))",
    ]
    cases = [
        [nested, "(tree-copy (step 0))", *questions],
        ["(iota 1000000)", "(tree-copy (list-copy (step 0)))", *questions],
        [
            "(circular-list 1)",
            "(apply-primitive-procedure (operation circular-list) (make-list 1000000 1))",
            *questions,
        ],
    ]
    assert run_natively(cases, tmp_path / "cases", hidden=2) == ["(#t #f #t)"] * 3
