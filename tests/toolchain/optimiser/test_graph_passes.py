"""Each of -O3's passes over the control-flow graph on its own, and what they do to whole programs."""

from pathlib import Path

import pytest
from hypothesis import given, settings

import schemec
from runtime.machine.instructions import Op, Perform, Reg, Restore, Save, expression_of
from runtime.machine.known_types import ANYTHING, FIXNUM, INTEGER, NUMBER, PAIR, RECORD, STRING, VECTOR
from tests.generated_programs import programs
from tests.toolchain.optimiser.test_passes import block, call, instructions, remarks
from toolchain.optimiser.dead_code import remove_dead_assignments
from toolchain.optimiser.graph import Block, Fork, Graph, Jump, Leave, Routine, is_return, returning
from toolchain.optimiser.whole_program import compiler
from toolchain.optimiser.whole_program.control_flow.branches import copy_returns, fuse_tests, jump_to_own_body
from toolchain.optimiser.whole_program.control_flow.coalescing import coalesce_registers
from toolchain.optimiser.whole_program.control_flow.error_paths import end_paths_at_errors
from toolchain.optimiser.whole_program.control_flow.held_registers import hold_registers
from toolchain.optimiser.whole_program.control_flow.known_checks import remove_known_checks, remove_known_tests
from toolchain.optimiser.whole_program.control_flow.saves import place_saves
from toolchain.optimiser.whole_program.control_flow.subexpressions import reuse_subexpressions


def improved(entry, *passes):
    """The graph of one procedure, after some passes."""
    graph = Graph([Routine(block()), Routine(entry)], Block("end"))
    for improve in passes:
        improve(graph, remarks())
    return graph


def returns(text=""):
    return block(text, returning(None))


def fork(test, yes, no, before=""):
    return block(before, Fork(*instructions(f"(test {test})"), yes, no))


def straight(text, *passes):
    only = returns(text)
    improved(only, *passes)
    return only.instructions


# Exits


def test_a_tail_call_of_the_procedure_itself_becomes_a_jump():
    again = block()
    body = fork("(reg x)", returns(), again)
    again.exit = Leave(None, callee=body)
    improved(body, jump_to_own_body)
    assert again.successors == (body,)


def test_a_path_ends_at_an_error():
    rest = returns("(assign val (reg y))")
    failing = block("(perform (op error) (reg x)) (perform (op display) (reg y))", Jump(rest))
    improved(fork("(reg x)", failing, rest), end_paths_at_errors)
    assert failing.instructions == instructions("(assign val (op error) (reg x))")
    assert (is_return(failing.exit), failing.seldom, rest.seldom) == (True, True, False)


@pytest.mark.parametrize(("result", "is_fused"), [("(const 1)", True), ("(reg found)", False)])
def test_a_value_that_is_only_tested_needs_no_register(result, is_fused):
    yes, no = returns(f"(assign val {result})"), returns()
    first = fork("(reg found)", yes, no, before="(assign found (op memq) (reg x) (reg y))")
    improved(first, fuse_tests)
    assert isinstance(first.exit.test.condition, Op) is is_fused is (not first.instructions)


def test_a_jump_to_a_return_is_a_return():
    last = returns("(assign val (op car) (reg x))")
    branch = block("(assign x (reg y))", Jump(last))
    improved(fork("(reg y)", branch, last), copy_returns)
    assert (is_return(branch.exit), branch.instructions[1:]) == (True, last.instructions)


# Registers


def test_a_value_is_computed_in_the_register_that_a_later_block_moves_it_to():
    last = returns("(assign val (reg tmp1))")
    first = fork(
        "(reg y)", block("(assign tmp1 (op cdr) (reg tmp1))", Jump(last)), last, "(assign tmp1 (op car) (reg x))"
    )
    improved(first, coalesce_registers)
    assert (first.instructions, last.instructions) == (instructions("(assign val (op car) (reg x))"), [])


@pytest.mark.parametrize(
    "text",
    [
        "(assign x-2 (reg x)) (assign x (op cdr) (reg x-2)) (assign x-2 (op cons) (reg x) (reg x-2))"
        " (perform (op display) (reg x-2))",
        "(assign total (reg count)) (perform (op display) (reg total))",
    ],
    ids=["both values are needed", "the name would mislead"],
)
def test_a_move_stays_if_its_two_registers_must_differ(text):
    assert straight(text, coalesce_registers) == instructions(text)


def test_a_value_that_is_live_across_a_call_stays_out_of_val():
    first = block("(assign tmp1 (op car) (reg x))", call(returns("(assign val (reg tmp1))")))
    improved(first, coalesce_registers)
    assert first.instructions[0].target == "tmp1"


@pytest.mark.parametrize(
    ("between", "is_reused"),
    [
        ("(assign c (op cons) (reg a) (reg a))", True),
        ("(perform (op set-car!) (reg y) (const 1))", False),
        ("(assign x (op cdr) (reg x))", False),
        ("(assign a (const 1))", False),
    ],
)
def test_a_load_is_used_again_unless_something_has_changed(between, is_reused):
    code = straight(f"(assign a (op car) (reg x)) {between} (assign b (op car) (reg x))", reuse_subexpressions)
    assert (code[-1].source == Reg("a")) is is_reused


def test_a_pair_that_is_only_taken_apart_is_never_made():
    text = "(assign p (op cons) (reg a) (reg b)) (assign q (reg p)) (assign a (const 1)) (assign val (op cdr) (reg q))"
    text += " (assign b (op car) (reg p)) (assign val (op +) (reg val) (reg b))"
    code = straight(text, reuse_subexpressions, remove_dead_assignments)
    assert [each.source.name for each in code if isinstance(each.source, Op)] == ["+"]


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("(perform (op set-car!) (reg p) (reg a))", "(reg a)"),
        ("(perform (op set-car!) (reg p) (reg a)) (perform (op set-car!) (reg q) (reg b))", "(op car) (reg p)"),
        ("(perform (op set-car!) (reg p) (reg a)) (assign a (const 1))", "(op car) (reg p)"),
        ("(assign p (op cons) (reg p) (reg b))", "(reg tmp1)"),
        ("(assign q (op cons) (reg a) (reg b)) (assign p (reg q)) (assign q (op list) (reg b))", "(op car) (reg p)"),
    ],
)
def test_a_load_gives_what_was_stored_if_a_register_still_has_that(text, source):
    assert str(straight(f"{text} (assign val (op car) (reg p))", reuse_subexpressions)[-1].source) == source


def test_no_value_is_kept_over_a_call_to_be_used_again():
    after = returns("(assign val (op car) (reg x))")
    improved(block("(assign a (op car) (reg x))", call(after)), reuse_subexpressions)
    assert isinstance(after.instructions[0].source, Op)


# Types


@pytest.mark.parametrize(
    ("before", "test", "outcome"),
    [
        ("(assign y (op car) (reg x))", "(op pair?) (reg x)", True),
        ("(assign y (op car) (reg x))", "(op null?) (reg x)", False),
        ("(assign x (op +) (reg y) (const 1))", "(reg x)", True),
        ("(assign y (op vector-length) (reg x))", "(op eq?) (reg x) (const done)", False),
        ("(assign x (op reverse) (reg y))", "(op list?) (reg x)", True),
        ("(assign x (op reverse) (reg y)) (perform (op set-cdr!) (reg y) (reg y))", "(op list?) (reg x)", None),
        ("(assign x (op car) (reg x))", "(op pair?) (reg x)", None),
        ("(assign x (const one))", "(op eq?) (reg x) (const other)", None),
    ],
)
def test_a_test_goes_if_the_types_decide_it(before, test, outcome):
    yes, no = returns("(assign val (const 1))"), returns("(assign val (const 2))")
    first = fork(test, yes, no, before)
    improved(first, remove_known_tests)
    assert first.successors == {True: (yes,), False: (no,), None: (yes, no)}[outcome]


def test_a_path_on_which_a_test_is_known_jumps_past_it():
    yes, no = returns("(assign val (const 1))"), returns("(assign val (const 2))")
    join = fork("(reg found)", yes, no)
    known, unknown = block("(assign found (const #f))", Jump(join)), block("(assign found (reg y))", Jump(join))
    improved(fork("(reg x)", known, unknown), remove_known_tests)
    assert (known.successors, unknown.successors) == ((no,), (join,))


def test_a_list_that_has_just_been_made_is_not_checked():
    check = "(perform (op %check-list) (const map) (const 2) (reg val))"
    assert len(straight(f"(assign val (op reverse) (reg x)) {check}", remove_known_tests)) == 1
    assert len(straight(f"(assign val (op cons) (reg x) (reg x)) {check}", remove_known_tests)) == 2


@pytest.mark.parametrize(("step", "known"), [("(const 1)", FIXNUM), ("(reg i)", INTEGER), ("(reg x)", NUMBER)])
def test_a_counter_is_a_fixnum_and_a_sum_may_not_be(step, known):
    body = block(f"(assign i (op +) (reg i) {step})")
    header = fork("(op =) (reg i) (reg n)", returns(), body)
    body.exit = Jump(header)
    improved(block("(assign i (const 1))", Jump(header)), remove_known_checks)
    assert header.exit.test.condition.known_types == (known, ANYTHING)


def test_a_record_is_checked_once():
    field = (
        "(assign t (op global-constant) (const {})) (assign val (op record-ref) (reg r) (reg t) (const 0) (const f))"
    )
    code = straight(" ".join(map(field.format, ["point", "point", "circle"])), remove_known_checks)
    assert [each.source.known_types[:1] for each in code[1::2]] == [(), (RECORD,), ()]


CHECKERS = [
    (PAIR, "car"),
    (VECTOR, "vector-length"),
    (STRING, "string-length"),
    (INTEGER, "bitwise-not"),
    (NUMBER, "+"),
]


def check_what_is_known(graph, _):
    """A last pass, which makes the code fail wherever a register has not the type that has been proved."""

    def checks(instruction):
        op = expression_of(instruction)
        for each, known in zip(op.inputs, op.known_types, strict=False) if isinstance(op, Op) else ():
            yield from [Perform(Op(name, (each,))) for type_, name in CHECKERS if known <= type_]

    for each in graph.blocks():
        each.instructions = [new for old in each.instructions for new in (*checks(old), old)]
        if isinstance(each.exit, Fork):
            each.instructions += checks(each.exit.test)


def assert_known_types_hold(program):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiler, "GRAPH_PASSES", [*compiler.GRAPH_PASSES, ("checking", check_what_is_known)])
        checked = schemec.run(program, level=3, seed=1)
    plain = schemec.run(program, seed=1)
    assert (checked.output, str(checked.error)) == (plain.output, str(plain.error))


def test_the_types_that_are_proved_hold_in_hard_cases():
    assert_known_types_hold(Path(__file__).parent / "cases/known-types.scm")


@settings(max_examples=settings().max_examples // 8)
@given(programs())
def test_the_types_that_are_proved_hold_in_generated_programs(program):
    assert_known_types_hold(program)


def test_an_edited_listing_is_checked_again():
    listing = str(schemec.compile("(define (f x) (if (pair? x) (car x) x)) (set! f f) (f 5)", level=3))
    result = schemec.Machine(listing.replace("(op pair?)", "(op number?)")).run()
    assert result.error.arguments[:2] == ("car", 1)


@pytest.mark.parametrize(
    "body",
    ["(car x) (if (null? x) 0 (f (cdr x)))", '(if (null? x) (error "empty")) (f (cdr x))', "(g (car x)) (f (cdr x)) 1"],
)
def test_an_error_keeps_its_callers_in_a_loop_that_only_it_can_end(body):
    program = f"""(define (g x) x) (set! g g) (define (f x) {body})
                  (define h (list (lambda () (list (f '(1 2)))))) ((car h))"""
    assert str(schemec.run(program, level=3).error) == str(schemec.run(program).error)


# Saves


def stack_code(each):
    return [str(instruction) for instruction in each.instructions if isinstance(instruction, Save | Restore)]


def test_a_register_stays_on_the_stack_through_a_loop_that_does_not_use_it():
    body = block("(assign x (op cdr) (reg x))")
    header = fork("(op pair?) (reg x)", body, block(exit=call(returns("(assign val (reg y))"))))
    body.exit = Jump(header)
    graph = improved(block(exit=call(block("(assign x (reg val))", Jump(header)))), place_saves)
    assert sum(len(stack_code(each)) for each in graph.blocks()) == 4


def test_where_paths_join_a_register_is_not_restored_only_to_be_saved_again():
    join = block(exit=call(returns("(assign val (reg y))")))
    after_call, without_call = block(exit=Jump(join)), block(exit=Jump(join))
    improved(fork("(reg x)", block(exit=call(after_call)), without_call), place_saves)
    assert [stack_code(each) for each in (after_call, join)] == [[], []]
    assert stack_code(without_call) == ["(save continue)", "(save y)"]


@pytest.mark.parametrize(("may_leave_early", "held"), [(False, {"continue", "y"}), (True, set())])
def test_a_loop_holds_the_registers_that_it_never_uses_if_it_is_likely_to_call(may_leave_early, held):
    step = block("(assign x (op cdr) (reg x))")
    body = fork("(op car) (reg x)", block(exit=call(step)), returns() if may_leave_early else step)
    header = fork("(op pair?) (reg x)", body, returns("(assign val (reg y))"))
    step.exit = Jump(header)
    graph = improved(header, hold_registers)
    assert set().union(*(each.held for each in graph.blocks())) == held


def test_nested_loops_save_only_what_they_use_around_a_call():
    program = """(define (grid f n) (do ((i 0 (+ i 1))) ((= i n)) (do ((j 0 (+ j 1))) ((= j 100)) (f j))))
                 (define all (list grid)) ((car all) - {})"""
    pushes = [schemec.run(program.format(n), level=3, stack="checked").pushes for n in (1, 2)]
    assert pushes[1] - pushes[0] == 100 * len(["f", "j"]) + len(["i", "n"])
