"""Each pass of -O2 on its own."""

import pytest

from runtime.data.source import Source
from runtime.machine.notation import parse_statements
from runtime.text.printer import write
from runtime.text.reader import read_all
from toolchain.linker.expressions import to_expression
from toolchain.optimiser.allocation import allocate_variables
from toolchain.optimiser.dead_code import remove_copies, remove_dead_assignments, remove_unreachable_code
from toolchain.optimiser.folding import fold_constants
from toolchain.optimiser.forms import Guarded, Let, Primitive
from toolchain.optimiser.graph import Block, Fork, Graph, Jump, Leave, Routine
from toolchain.optimiser.inlining import inline_small_procedures
from toolchain.optimiser.jump_threading import remove_jumps_to_jumps
from toolchain.optimiser.known_calls import find_known_procedures, find_loops
from toolchain.optimiser.lets import recognise_lets
from toolchain.optimiser.open_coding import open_code_primitives
from toolchain.optimiser.remarks import Remarks
from toolchain.optimiser.saves import place_saves
from toolchain.optimiser.scopes import Kind, Scopes
from toolchain.optimiser.survey import survey
from toolchain.syntax.expander import Expander
from toolchain.syntax.forms import Application, Lambda
from toolchain.syntax.trees import walk


def remarks():
    return Remarks("pass", [])


# Forms


def rewritten(text, *passes):
    """The program's last form after the passes, and what is known of the program."""
    program = read_all(Source("program", text))
    form, facts = Expander().expand(*program[-1]), survey(program)
    for each in passes:
        form = each(form, facts, remarks())
    return form, facts


def operations(form):
    return [part.operation for part in walk(form) if isinstance(part, Primitive)]


def test_a_primitive_is_open_coded_only_with_its_own_value_and_a_fitting_count():
    form, _ = rewritten(
        "(define (square x) x) (lambda (cdr) (list (car 1 2) (cdr 1) (square (+ 1))))", open_code_primitives
    )
    assert operations(form) == ["list", "+"]


def test_one_guard_covers_nested_calls_of_primitives():
    form, _ = rewritten("eval (+ (* x x) 1)", open_code_primitives)
    assert isinstance(form, Guarded)
    assert [name.value.name for name in form.predicate.operands] == ["+", "*"]
    assert (operations(form.consequent), operations(form.alternative)) == ([], ["+", "*"])


@pytest.mark.parametrize(
    ("text", "opened"), [("(let ((x 1)) x)", True), ("((lambda (x) x))", False), ("((lambda x x) 1)", False)]
)
def test_a_lambda_that_is_applied_in_place_is_a_let(text, opened):
    assert isinstance(rewritten(text, recognise_lets)[0], Let) is opened


@pytest.mark.parametrize(
    ("text", "folded"),
    [
        ("(* 2 (+ 1 1/2))", "3"),
        ("(if (< 1 2) x y)", "x"),
        ("(let ((a 2)) (* a a))", "4"),
        ("(lambda (x) (let ((y x)) (+ y 1)))", "(lambda (x) (+ x 1))"),
        ("(lambda (x) (let ((y x)) (set! x 1) y))", "(lambda (x) ((lambda (y) (set! x 1) y) x))"),
        ("(/ 1 0)", "(/ 1 0)"),
        ("(+ 1 #t)", "(+ 1 #t)"),
        ("(random 1)", "(random 1)"),
        ("(cons 1 2)", "(cons 1 2)"),
        ("(expt 10 1000000000)", "(expt 10 1000000000)"),
    ],
)
def test_constants_are_folded_when_nothing_can_tell(text, folded):
    form, _ = rewritten(text, open_code_primitives, recognise_lets, fold_constants)
    assert write(to_expression(form)) == folded


@pytest.mark.parametrize(
    ("definitions", "inlined"),
    [
        ("(define (f x) (car x))", True),
        ("(define (g x) (cdr x)) (define (f x) (if (g x) 'yes x))", True),
        ("(define (f x) (if (pair? x) (f (cdr x)) x))", False),
        ("(define (f x) '(a list that has an identity))", False),
        ("(define (f x) x) (define (f x) 1)", False),
        ("(define (f x) x) eval", False),
    ],
)
def test_a_small_procedure_that_cannot_change_is_inlined(definitions, inlined):
    form, _ = rewritten(f"{definitions} (f 1)", inline_small_procedures)
    assert isinstance(form, Application)
    assert isinstance(form.operator, Lambda) is inlined


# Scopes


def decided(text, *passes):
    form, facts = rewritten(text, open_code_primitives, recognise_lets)
    scopes = Scopes(form)
    for each in passes:
        each(scopes, facts, remarks())
    return {variable.name.name: binding for variable, binding in scopes.bindings.items()}


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        ("(define (f) (f)) (+ 1 (f))", Kind.LOOP),
        ("(define (f) (let inner () (if (g) (inner) (f)))) (f)", Kind.LOOP),
        ("(define (f) (+ 1 (let inner () (f)))) (f)", Kind.SUBROUTINE),
        ("(define (f) 1) (f) (f)", Kind.SUBROUTINE),
        ("(define (f) 1) f", Kind.CLOSURE),
        ("(define (f) 1) (f 1)", Kind.CLOSURE),
        ("(define (f) 1) (define (h) (f)) (lambda () (h))", Kind.CLOSURE),
        ("(define x (f)) (define (f) 1) x", Kind.CLOSURE),
    ],
)
def test_a_local_procedure_is_no_more_than_its_uses_need(body, kind):
    assert decided(f"(lambda () {body})", find_known_procedures, find_loops)["f"].procedure.kind is kind


@pytest.mark.parametrize(
    ("text", "in_frame"),
    [
        ("(lambda (x) (g) x)", False),
        ("(lambda (x) (define (f) x) (f) (f))", False),
        ("(lambda (x) (lambda () x))", True),
        ("(lambda (x) (set! x 1) (g) x)", False),
        ("call/cc (lambda (x) (set! x 1) (g) x)", True),
        ("call/cc (lambda (x) (set! x 1) x)", False),
        ("call/cc (lambda () (define x (g)) (g) x)", True),
        ("(lambda (x) (define (f) (set! x 1)) (f) (f))", True),
        ("(lambda (c) (if c (define x 1)) x)", True),
    ],
)
def test_a_variable_is_in_a_frame_only_if_it_must_be(text, in_frame):
    binding = decided(text, find_known_procedures, find_loops, allocate_variables)["x"]
    assert (binding.position is not None) is in_frame


# Graphs


def instructions(text):
    return parse_statements(read_all(Source("block", text)))


def block(text="", exit=None, label=None):
    return Block("block", label, False, instructions(text), exit or Leave(None, reads=frozenset(["val", "continue"])))


def call(then):
    return Leave(None, returns_to=then)


def improved(improve, *entries):
    graph = Graph([Routine(entry) for entry in entries], Block("end"))
    improve(graph, remarks())
    return graph


def test_dead_assignments_go_unless_they_might_fail():
    only = block("(assign a (const 1)) (assign b (reg a)) (assign c (op car) (reg x)) (assign val (const 2))")
    improved(remove_dead_assignments, only)
    assert only.instructions == instructions("(assign c (op car) (reg x)) (assign val (const 2))")


def test_a_copy_goes_unless_its_target_is_still_in_use():
    free = block("(assign t (op car) (reg x)) (assign val (reg t))")
    busy = "(assign t (op car) (reg x)) (perform (op display) (reg val)) (assign val (reg t))"
    assert improved(remove_copies, free).blocks()[0].instructions == instructions("(assign val (op car) (reg x))")
    assert improved(remove_copies, block(busy)).blocks()[0].instructions == instructions(busy)


def test_a_jump_to_a_jump_goes_straight_there():
    last, endless = block(), block()
    endless.exit = Jump(endless)
    first = block(exit=Fork(*instructions("(test (reg x))"), block(exit=Jump(block(exit=Jump(last)))), endless))
    improved(remove_jumps_to_jumps, first)
    assert first.successors == (last, endless)


def test_a_procedure_that_nothing_names_is_removed():
    top, used = block("(assign val (op make-compiled-procedure) (label used) (reg env))"), block(label="used")
    assert improved(remove_unreachable_code, top, used, block(label="unused")).blocks() == [top, used]


def test_a_register_stays_on_the_stack_from_one_call_to_the_next():
    last = block("(assign val (op +) (reg val) (reg b))")
    second = block("(perform (op display) (reg a))", call(last))
    first = block(exit=call(second))
    improved(place_saves, first)
    assert first.instructions == instructions("(save continue) (save b) (save a)")
    assert second.instructions == instructions("(restore a) (perform (op display) (reg a))")
    assert last.instructions == instructions("(restore b) (assign val (op +) (reg val) (reg b)) (restore continue)")
