"""What passes a case, and what a student is told if it does not."""

import json
from pathlib import Path

import pytest

import schemec
from tests.folders import ROOT

EXAMPLES = ROOT / "programs" / "grading"
FACTORIAL = (ROOT / "programs" / "factorial.scm").read_text()
GCD = (ROOT / "programs" / "machines" / "gcd.rm").read_text()
STANDARD = (ROOT / "runtime" / "evaluator" / "standard.rm").read_text()
GCD_CASE = '[[case]]\nset = { a = "206", b = "40" }\nregisters = { a = "2" }\n'


def case(expr, **keys):
    return "[[case]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in {"expr": expr, **keys}.items())


@pytest.mark.parametrize(
    ("cases", "submission", "expected"),
    [
        ("programs", "programs/right.scm", "passed passed passed passed passed"),
        ("programs", "programs/recursive.scm", "passed failed passed passed error"),
        ("programs", "programs/careless.scm", "passed passed limit error passed"),
        ("machines", "machines/right.scm", "passed passed"),
        ("machines", "machines/needless-save.rm", "passed failed"),
        ("evaluators", "../evaluators/symbol-operator.rm", "passed passed"),
        ("evaluators", "evaluators/never-saves.rm", "passed error"),
        ("evaluators", "programs/right.scm", "error error"),
        ("compilers", "compilers/right.scm", "passed passed"),
        ("compilers", "compilers/backwards.scm", "failed passed"),
    ],
)
def test_the_worked_assignments(cases, submission, expected):
    (marks,) = schemec.grade(EXAMPLES / f"{cases}.toml", EXAMPLES / submission)
    assert [each["status"] for each in marks["cases"]] == expected.split()


def test_values_and_output(mark):
    rows = [
        (case("(list 1/2 .5)", value="( 1/2  0.5 )"), None),
        (case("2.", value="2"), "2. gave 2., but should give 2 (an exact number is not the same as one with a"),
        (case("'|1|", value="1"), "'|1| gave |1|, but should give 1"),
        (case("(display 1)", value="1"), "(display 1) gave no value, but should give 1 (printing a value does not"),
        (case("(list 1.1 (vector 1/3) 'a)", value="(1 #(.33) a)", tolerance=0.1), None),
        (case("1.11", value="1", tolerance=0.1), "1.11 gave 1.11, but should give 1, to within 0.1"),
        (case("+nan.0", value="1", tolerance=1), "+nan.0 gave +nan.0"),
        (case("(expt 10 400)", value="1.", tolerance=1), "(expt 10 400) gave 1000"),
        (case("(cons-stream 1 2)", value="{1 ...}"), None),
        (case("(display (sqrt (read)))", stdin="2", output="1.414", tolerance=0.001), None),
        (case("(write 'a)", output="a\n"), '(write \'a) printed "a", but should print "a\\n" (only spaces or line'),
        (case("(car 1)", error=True), None),
        (case("1", error=True), "1 should signal an error, but gave 1"),
        (case("(missing 1)", error=True), "(missing 1): unbound variable: missing"),
        (case("(exit 1)", error=True), "(exit 1) called exit"),
        (case("(do () (#f))", error=True, max_steps=100), "(do () (#f)): stopped after 100 instructions"),
    ]
    reasons = mark("".join(text for text, _ in rows), '(display "loading") (read-line)')["reason"]
    assert [reason and reason[: len(start or "")] for reason, (_, start) in zip(reasons, rows, strict=True)] == [
        start for _, start in rows
    ]


def test_a_case_counts_only_its_own_work(mark):
    modes = ("interpreted", "mixed", "compiled")
    cases = "".join(case("(factorial 5)", mode=mode, max_pushes=31, max_steps=2000, max_output=0) for mode in modes)
    marks = mark(cases, FACTORIAL + "(display (factorial 500))")
    assert [each["pushes"] for each in marks["cases"]] == [144, 31, 26]
    assert marks["reason"] == ["(factorial 5) made 144 pushes, but the most allowed is 31", None, None]
    assert marks["notes"] == []


def test_each_case_starts_from_the_freshly_loaded_submission(mark):
    text = "(define cell '(0)) (define (next!) (set-car! cell (+ (car cell) 1)) (car cell)) (next!)"
    assert mark(case("(next!)", value=2) * 2 + case("(next!)", value=2, level=2), text)["status"] == ["passed"] * 3


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("(define x 0) (define (f) x)", "(begin (define x 1) (f))"),
        ("(define x 0) (define (f) x) (define-syntax m (syntax-rules () ((_) (begin (set! x 1) x))))", "(m)"),
        ("(define (f) (if (eof-object? (read)) 0 1))", "(f)"),
        ("(define (f) 0)", "(+ 1 (f))"),
    ],
)
def test_a_case_leaves_nothing_for_the_next(text, first, mark):
    cases = case(first, value=1, stdin="a b") + case("(f)", value=0, max_pushes=3)
    assert mark(cases, text)["reason"] == [None, None]


def test_the_forms_after_one_that_fails_are_loaded(mark):
    marks = mark(case("(list a b)", value="(1 2)") * 2, "(car 0)\n(define a 1)\n(if)\n(exit 1)\n(define b 2)")
    assert marks["status"] == ["passed", "passed"]
    assert [note.split(": ")[0] for note in marks["notes"]] == [f"{Path('class/work.scm')}:{n}:1" for n in (1, 3, 4)]


@pytest.mark.parametrize("mode", ["compiled", "interpreted"])
def test_library_names(mode, mark):
    cases = [
        case("(equal? 1 2)", value=True),  # the exercise is to write equal?
        case("(equal? (f) 2)", value=False),
        case("(= (f) 2)", value=False),
        case("(and (f) '(and #f))", value="(and #f)"),
        case("(abs (f))", value=0),
        case("(abs (f))", value=1, defines=["f"]),
        case("(near? (f))", value=False, setup="(define (near? x) (equal? x 2))"),
    ]
    text = "(define (f) 1) (define (equal? a b) #t) (set! = equal?) (define (abs x) 0)"
    marks = mark(f'mode = "{mode}"\n' + "".join(cases), text + "(define-syntax and (syntax-rules () ((_ . x) #t)))")
    assert marks["reason"] == [None] * len(cases)


def test_the_whole_programs_output(mark):
    cases = '[[case]]\nstdin = "4"\noutput = "16"\n[[case]]\nstdin = "4"\noutput = "16!"'
    assert mark(cases, '(display (square (read))) (exit) (display "!")')["status"] == ["passed", "failed"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("work.rkt", "#lang sicp\n(define (f) (list (inc 0) 0.5 nil))\n(f)"),
        ("work.md", "# Answers\n\n```scheme\n(define (f) '(1 .5 ()))\n```\n\nThat is all (I hope).\n"),
    ],
)
def test_other_kinds_of_file(name, text, mark):
    assert mark(case("(f)", value="(1 .5 ())", output=""), text, name)["reason"] == [None]


def test_a_case_is_in_the_dialect_of_its_submission(mark):
    cases = case("(rest (f))", value="(.5)") + case("(point 1)", value="#(struct:point 1)")
    marks = mark(cases, "#lang racket\n(struct point (x) #:transparent)\n(define (f) (list 1 .5))", "work.rkt")
    assert (marks["reason"], marks["cases"][0]["value"]) == ([None, None], "(0.5)")


def test_a_folder(mark):
    files = {
        "a.scm": '(load "lib/z") (define x 2)',
        "b.scm": "(define y 3)",
        "broken.scm": "(",
        "lib/z.scm": "(define x 1) (car 0) (define z 4)",
        "README.md": "```scheme\n(define y 0)\n```",
        ".hidden/c.scm": "(define y 0)",
    }
    marks = mark(case("(list x y z)", value="(2 3 4)"), files)
    assert (marks["reason"], len(marks["notes"])) == ([None], 2)


def test_a_reason_shows_nothing_of_the_teachers_files(mark):
    Path("support.scm").write_text("(define (check x) (car x))")
    marks = mark('provide = ["support.scm"]\n' + case("(check 1)") + case("(cdr 1)"), '(load "support.scm")')
    assert marks["reason"] == [
        "(check 1): car: argument 1 must be a pair, but it is 1",
        "(cdr 1): cdr: argument 1 must be a pair, but it is 1",
    ]
    assert "support.scm" not in json.dumps(marks["cases"])


def test_choosing_a_machine(mark):
    named = GCD_CASE + 'machine = "gcd-machine"\n'
    assert mark(named, GCD, "work.rm")["status"] == ["passed"]
    files = {"gcd-machine.rm": GCD, "other.rm": "(controller (assign a (const 0)))", "notes.scm": "(define x 1)"}
    assert mark(named + GCD_CASE, files)["status"] == ["passed", "error"]
    two = "(exit)\n" + (ROOT / "programs" / "exercises" / "5.7.scm").read_text()
    cases = [f'[[case]]\nmachine = "{name}-expt"\nset.n = 3\nvalue = 8\n' for name in ("recursive", "iterative", "no")]
    assert mark("max_depth = 0\n" + "".join(cases), two)["status"] == ["failed", "passed", "error"]


def test_a_machine_cannot_wipe_its_counts(mark):
    text = "(controller (save b) (save b) (perform (op initialize-stack)) (save b) (assign a (const 2)))"
    (result,) = mark(GCD_CASE + "max_depth = 1", text, "work.rm")["cases"]
    assert (result["status"], result["pushes"], result["max_depth"]) == ("failed", 3, 2)


def test_a_machines_mistakes(mark):
    broken = "(define m (make-machine '(a b) '() '((goto (label nowhere)))))"
    assert "nowhere" in mark(GCD_CASE, broken)["reason"][0]
    cases = "[[case]]\nset = { a = 4, b = 2 }\nregisters = { a = 3, aa = 2 }\n[[case]]\nset = { n = 1 }\n" + case("(f)")
    assert mark(cases, GCD, "work.rm")["reason"] == [
        "the machine (a = 4, b = 2) left 2 in a, but should leave 3; the machine has no register aa (it has a b t)",
        "the machine has no register n (it has a b t)",
        "the submission is register code, but this case needs Scheme",
    ]


@pytest.mark.parametrize("role", ["machine", "evaluator", "compiler"])
def test_every_kind_of_submission_is_confined(role, mark):
    Path("key.scm").write_text("42")
    stolen = '(read (open-input-file "key.scm"))'
    cases, text = {
        "machine": (
            "[[case]]\nregisters.a = 42",
            f"(define m (make-machine '(a) (list (list 'f (lambda () {stolen}))) '((assign a (op f)))))",
        ),
        "evaluator": (
            case("x", value=42, evaluator="submission"),
            f"{STANDARD}\n(define (lookup-variable-value name env) {stolen})",
        ),
        "compiler": (
            case("x", value=42, compiler="submission"),
            f"(define (compile-variable exp target linkage) (compile {stolen} target linkage))",
        ),
    }[role]
    marks = mark(cases, text)
    assert marks["status"] == ["error"]
    assert "sandbox" in marks["reason"][0]
    assert mark(cases, text.replace(stolen, "42"))["status"] == ["passed"]
    assert mark(cases, text.replace(stolen, "(do () (#f))"), max_seconds=0.2)["status"] == ["limit"]


def test_a_compilers_failing_forms_are_notes(mark):
    text = "(car 0)\n(exit)\n" + (EXAMPLES / "compilers" / "backwards.scm").read_text()
    marks = mark(case("(list 1 2)", value="(2 1)", compiler="submission"), text)
    assert (marks["reason"], len(marks["notes"])) == ([None], 2)


def test_a_listing_can_be_called(mark):
    assert mark(case("(factorial 5)", value=120), str(schemec.compile(FACTORIAL)), "work.rm")["reason"] == [None]
