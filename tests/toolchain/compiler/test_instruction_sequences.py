import schemec
from runtime.data.source import Source, Span
from runtime.machine.instructions import Assign, Const, Reg
from toolchain.compiler.sequences import append, code, parallel, preserving, tack_on

SPAN = Span(Source("test", "here"), 0, 4)


def sets(register):
    return code(SPAN, Assign(register, Const(1)))


def copies(target, source):
    return code(SPAN, Assign(target, Reg(source)))


def use(sequence):
    return sorted(sequence.needs), sorted(sequence.modifies)


def test_appending_needs_only_what_the_first_does_not_supply():
    assert use(append(sets("a"), copies("b", "a"), copies("a", "c"))) == (["c"], ["a", "b"])


def test_preserving_saves_what_the_first_modifies_and_the_second_needs():
    joined = preserving(["a", "b", "c"], append(sets("a"), sets("b")), append(copies("d", "a"), copies("d", "c")))
    assert [str(statement) for statement in joined.statements()][:4] == [
        "(save a)",
        "(assign a (const 1))",
        "(assign b (const 1))",
        "(restore a)",
    ]
    assert use(joined) == (["a", "c"], ["b", "d"])


def test_parallel_branches_do_not_supply_each_other():
    assert use(parallel(sets("a"), copies("b", "a"))) == (["a"], ["a", "b"])


def test_a_body_that_is_tacked_on_uses_nothing():
    assert use(tack_on(sets("a"), copies("b", "c"))) == ([], ["a"])


def test_joining_does_not_copy():
    first, second = sets("a"), sets("b")
    assert preserving(["a"], first, second).parts == (first, second)


def test_a_program_nested_nine_thousand_deep_compiles_and_runs():
    program = "(+ 1 " * 9000 + "0" + ")" * 9000
    assert [schemec.run(program, mode=mode).value for mode in ("compiled", "interpreted")] == [9000, 9000]
