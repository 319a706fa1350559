"""Each of -O3's passes over forms, on its own. A test shows a procedure's body before and after, as Scheme."""

import pytest

from runtime.data.source import Source
from runtime.text.printer import write
from runtime.text.reader import read_all
from toolchain.optimiser.forms import Primitive
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.survey import survey
from toolchain.optimiser.whole_program.bodies import bind_definitions
from toolchain.optimiser.whole_program.boxes import box_assigned_variables
from toolchain.optimiser.whole_program.closures import convert_closures
from toolchain.optimiser.whole_program.escapes import escape_by_jumping
from toolchain.optimiser.whole_program.first_passes import FIRST_PASSES
from toolchain.optimiser.whole_program.forms import (
    Closed,
    ConstantGlobal,
    KnownCall,
    Lifted,
    Loop,
    LoopCall,
    Loops,
    MakeClosure,
    Procedures,
    members_of,
)
from toolchain.optimiser.whole_program.inlining import inline_procedures
from toolchain.optimiser.whole_program.known_globals import KnownGlobals
from toolchain.optimiser.whole_program.lifting import lift_lambdas
from toolchain.optimiser.whole_program.loops import make_loops
from toolchain.optimiser.whole_program.unrolling import unroll_recursion
from toolchain.optimiser.whole_program.unused import without_unused
from toolchain.optimiser.whole_program.variables import components
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Application, Assignment, Constant, Definition, If, Lambda, Reference
from toolchain.syntax.trees import parameters_of, subforms

FIRST = tuple(FIRST_PASSES.values())
OPEN_CODE = FIRST_PASSES["open-code primitives"]


def shown(form):
    """A form as text. A constant global is in capitals, and a call that is still unknown starts with `call`."""
    parts = [shown(part) for part in subforms(form)]
    match form:
        case Constant(value):
            return write(value)
        case Reference(variable):
            return variable.name.name.upper() if isinstance(form, ConstantGlobal) else variable.name.name
        case MakeClosure():
            parts.insert(0, "closure")
        case Primitive(operation=operation):
            parts[0] = operation
        case Application():
            parts.insert(0, {LoopCall: "goto", KnownCall: "known"}.get(type(form), "call"))
        case Definition(variable) | Assignment(variable):
            parts[:0] = "define" if isinstance(form, Definition) else "set!", variable.name.name
        case Lambda():
            parts[:0] = {Lifted: "lifted", Closed: "code"}.get(type(form), "lambda"), names(parameters_of(form))
        case Loop():
            parts[:0] = form.variable.name.name, names(form.parameters)
        case _:
            parts.insert(
                0, "if" if isinstance(form, If) else {Loops: "loops", Procedures: "letrec"}.get(type(form), "begin")
            )
    return f"({' '.join(parts)})"


def names(variables):
    return f"({' '.join(each.name.name for each in variables)})"


def after(text, *passes):
    """The program's forms after the passes."""
    program, expander = read_all(Source("program", text)), Expander()
    forms, known = [expander.expand(*each) for each in program], KnownGlobals(survey(program))
    for rewrite in passes:
        known.notice(forms)
        forms = [rewrite(form, known, Remarks("pass", [])) for form in forms]
    return forms


def body(text, *passes):
    """The body of the procedure that the program's last form defines."""
    return shown(members_of(after(text, *passes)[-1])[0].value.body[0])


def inlined(text):
    return body(text, *FIRST, inline_procedures, make_loops, inline_procedures)


def code(text):
    """The procedures that closure conversion makes of the program's last form, by name."""
    procedures = members_of(after(text, *FIRST, lift_lambdas, convert_closures)[-1])[0]
    return {variable.name.name: shown(each) for variable, each in procedures.lambdas.items()}


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("(let ((a 1) (b 2)) a)", "(begin (define b 2) (define a 1) a)"),
        ("((lambda (a . more) more) 1 2 3)", "(begin (define more (list 2 3)) (define a 1) more)"),
        ("(define (g) k) (define k (x)) (g)", "(begin (define k (call x)) (define g (lambda () k)) (call g))"),
        ("(define (g) (g)) g", "(begin (letrec (define g (lambda () (call g)))) g)"),
        (
            "(define a b) (define b 1) a",
            "(begin (define b #!unassigned) (define a (assigned-value b b)) (set! b 1) ok a)",
        ),
        ("(define a 1)", "(begin (define a 1) ok)"),
    ],
)
def test_a_body_becomes_a_sequence_of_bindings(before, expected):
    assert body(f"(define (f x) {before})", OPEN_CODE, bind_definitions) == expected


def test_a_definition_that_a_continuation_may_run_again_is_an_assignment():
    text = "(define (f x) (define a (call/cc x)) a)"
    assert body(text, bind_definitions) == "(begin (define a #!unassigned) (set! a (call call/cc x)) ok a)"


def test_procedures_come_in_groups_after_those_that_they_use():
    assert components({"a": "b", "b": "ca", "c": "x", "d": "a"}, "a") == [["c"], ["a", "b"]]


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("(define a (list 1)) (define (f) a)", "A"),
        ("(define a 1) (set! a 2) (define (f) a)", "a"),
        ("(define (f) append)", "SYS:APPEND"),
        ("eval (define a 1) (define (f) a)", "a"),
        ("(define (h) (g)) (list h) (define (g) 1) (define (f) (g))", "(begin g (call G))"),
    ],
)
def test_a_global_is_constant_if_it_cannot_change_or_be_missing(program, expected):
    assert body(program, *FIRST) == expected


@pytest.mark.parametrize(
    ("before", "expected"),
    [
        ("(let go ((n x)) (go n))", "(loops (go (n) (goto go n)) (goto go x))"),
        ("(define (go n) (go n)) (car (go x))", "(car (loops (go (n) (goto go n)) (goto go x)))"),
        ("(define (end n) n) (if x (end 1) (end 2))", "(loops (end (n) n) (if x (goto end 1) (goto end 2)))"),
        ("(define (a) (b)) (define (b) (a)) (a)", "(loops (a () (goto b)) (b () (goto a)) (goto a))"),
    ],
)
def test_procedures_that_always_return_to_one_place_become_labels(before, expected):
    assert body(f"(define (f x) {before})", *FIRST) == expected


@pytest.mark.parametrize(
    "before", ["(let go ((n x)) (car (go n)))", "(define (go) (go)) (cons (go) (go))", "(let go () (if x (go) go))"]
)
def test_other_procedures_do_not(before):
    assert "loops" not in body(f"(define (f x) {before})", *FIRST)


@pytest.mark.parametrize(
    ("program", "expected"),
    [
        ("(define (first p) (car p)) (define (f x) (first x))", "(car x)"),
        ("(define size (* 2 3)) (define (f) (+ size 1))", "7"),
        ("(define first car) (define (f x) (first x))", "(car x)"),
        ("(define (twice g x) (g (g x))) (define (f x) (twice cdr x))", "(cdr (cdr x))"),
        ("(define (f x) (assoc 1 x))", "(%assoc 1 x)"),
        ("(define (f x) (case x ((a 2) 1) (else 0)))", "(if (if (eq? x a) #t (eqv? x 2)) 1 0)"),
        ("(define (f x) (if (or (car x) (cdr x)) 1 2))", "(if (if (car x) #t (cdr x)) 1 2)"),
        ("(define (f x) (receive (a b) (values (car x) 2) (+ a b)))", "(begin (define a (car x)) (+ a 2))"),
        (
            "(define-record-type p (new b) p? (a a) (b b)) (define (f x) (new (b x)))",
            "(make-record P #f (record-ref x P 1 b))",
        ),
    ],
)
def test_a_small_procedure_is_inlined_and_simplified(program, expected):
    assert inlined(program) == expected


def test_for_each_of_a_known_procedure_becomes_a_loop_with_no_call():
    result = inlined("(define (f items) (for-each (lambda (item) (display item)) items))")
    assert "(display item)" in result
    assert "goto" in result
    assert "call" not in result


def test_a_recursive_procedure_is_specialised_to_the_procedure_that_it_passes_on():
    program = "(define (total g l) (if (null? l) 0 (+ (g (car l)) (total g (cdr l))))) (define (f x) (total abs x))"
    local = "(lambda (l) (if (null? l) 0 (+ (abs (car l)) (call total (cdr l)))))"
    assert inlined(program) == f"(begin (letrec (define total {local})) (call total x))"


@pytest.mark.parametrize(
    "procedure", ["(define (g) '(1 2))", "(define (g) (car (g)))", "(define (g) 1) (set! g car)", "(define (g y) y)"]
)
def test_a_call_is_kept_if_a_copy_would_differ_or_never_end(procedure):
    assert inlined(f"{procedure} (define (f) (g))").lower() == "(call g)"


def test_inlining_ends_for_a_procedure_that_is_applied_to_itself():
    assert "call" in inlined("(define (f) ((lambda (g) ((g g) 1)) (lambda (g) (lambda (x) ((g g) x)))))")


def test_an_unused_binding_goes_but_its_effects_stay():
    text = "(define (f x) (define (a) (a)) (define b (cons (x) (car x))) 1)"
    pruned = body(text, OPEN_CODE, bind_definitions, lambda form, known, remarks: without_unused(form))
    assert pruned == "(begin (car x) (call x) 1)"


@pytest.mark.parametrize(
    ("receiver", "expected"),
    [
        ("(car (k 1))", "(loops (k (value) value) (car (goto k 1)))"),
        ("(x k)", None),
        ("(lambda () (k 1))", None),
        ("(k 1 2)", None),
        ("(dynamic-wind x (lambda () (k 1)) x)", None),
    ],
)
def test_a_continuation_that_only_escapes_is_a_label(receiver, expected):
    result = body(f"(define (f x) (call/cc (lambda (k) {receiver})))", *FIRST, inline_procedures, escape_by_jumping)
    assert result == expected if expected else "CALL-WITH-CURRENT-CONTINUATION" in result


@pytest.mark.parametrize(
    ("program", "is_boxed"),
    [
        ("(define (f x) (set! x 1) (x) x)", False),
        ("(define (f x) (lambda () x))", False),
        ("(define (f x) (lambda () (set! x 1)))", True),
        ("call/cc (define (f x) (set! x 1) (x) x)", True),
        ("call/cc (define (f x) (set! x 1) x)", False),
    ],
)
def test_only_an_assigned_variable_that_is_copied_gets_a_box(program, is_boxed):
    assert ("(make-box x)" in body(program, *FIRST, box_assigned_variables)) is is_boxed


def test_a_recursion_is_unrolled_once_but_a_tail_call_is_not():
    copy = "(begin (define n (cdr n)) (if n (car (call F (cdr n))) (call F 1)))"
    assert (
        body("(define (f n) (if n (car (f (cdr n))) (f 1)))", *FIRST, unroll_recursion)
        == f"(if n (car {copy}) (call F 1))"
    )


def test_a_lifted_procedure_is_passed_its_free_variables_and_those_of_its_callees():
    text = "(define (f x y) (define (a) x) (define (b) (cons y (a))) (cons (b) (b)))"
    a, b = "(lifted (x) x)", "(lifted (y x) (cons y (call a x)))"
    assert body(text, *FIRST, lift_lambdas) == f"(begin (define a {a}) (define b {b}) (cons (call b y x) (call b y x)))"


def test_a_closure_holds_only_what_it_uses_and_each_branch_takes_only_what_it_needs():
    procedures = code("(define (f a b unused) (lambda (x) (if x a b)))")
    assert procedures["f"] == "(code (a b unused) (closure procedure a b))"
    takes = [f"(begin (define {name} (closure-ref procedure {at})) {name})" for at, name in enumerate("ab")]
    assert procedures["procedure"] == f"(code (x) (if x {' '.join(takes)}))"


def test_closures_that_hold_each_other_are_filled_in_afterwards():
    made = "(define a (closure a #f)) (define b (closure b a)) (closure-set! a 0 b)"
    assert code("(define (f) (define (a) b) (define (b) a) a)")["f"] == f"(code () (begin {made} a))"


def test_a_known_call_makes_the_list_for_a_rest_parameter():
    assert code("(define (g a #!optional b . c) a) (define (f) (g 1) (g 1 2 3))")["f"] == (
        "(code () (begin (known G 1 #!default ()) (known G 1 2 (list 3))))"
    )
