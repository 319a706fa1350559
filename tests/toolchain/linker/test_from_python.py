"""`schemec.Machine`."""

from fractions import Fraction

import pytest
import sexpdata

import schemec
from tests.folders import ROOT

GCD = ROOT / "programs/machines/gcd.rm"


def test_a_machine_runs_again_and_again(engine):
    machine = schemec.Machine(GCD, engine=engine, max_steps=30)
    assert machine["a"] is None
    for _ in range(3):
        machine["b"] = 40
        result = machine.run(a=206)
        assert (result.error, result.instructions, machine.registers) == (None, 26, {"a": 2, "b": 0, "t": 0})
    assert repr(machine) == "<Machine: a = 2, b = 0, t = 0>"


def test_operations_take_and_give_python_values(engine):
    code = "(assign val (op mean) (reg xs)) (test (op small?) (reg val)) (assign small (reg flag))"
    operations = {"mean": lambda xs: Fraction(sum(xs), len(xs)), "small?": lambda x: x < 2}
    machine = schemec.Machine(code, operations, engine=engine)
    assert (machine.run(xs=[1, 2]).value, machine["small"]) == (Fraction(3, 2), True)
    error = machine.run(xs=[]).error
    assert (error.column, type(error.__cause__)) == (1, ZeroDivisionError)


def test_a_controller_can_be_a_list():
    for text in ("(here (assign val (const 1)))", "((assign val (const 1)))", "(controller (assign val (const 1)))"):
        assert schemec.Machine(sexpdata.loads(text)).run().value == 1


def test_a_breakpoint_stops_before_its_instruction_each_time_round(engine):
    machine = schemec.Machine(GCD, engine=engine)
    machine.set_breakpoint("test-b", 4)
    assert machine.run(a=206, b=40).instructions == 3
    assert (machine.breakpoint, machine.registers) == (("test-b", 4), {"a": 206, "b": 40, "t": 6})
    assert machine.proceed().instructions == 9
    assert (machine.breakpoint, machine.registers) == (("test-b", 4), {"a": 40, "b": 6, "t": 4})
    machine.cancel_breakpoint("test-b", 4)
    assert (machine.proceed().instructions, machine.breakpoint, machine["a"]) == (26, None, 2)


def test_a_new_run_stops_at_the_breakpoint_where_the_last_one_paused():
    machine = schemec.Machine(GCD)
    machine.set_breakpoint("test-b")
    assert [machine.run(a=4, b=2).instructions for _ in range(2)] == [0, 0]


def test_tracing_goes_to_the_output_and_changes_no_count(engine):
    machine = schemec.Machine("here (assign a (op 1+) (reg a))", engine=engine)
    machine.trace()
    machine.watch("a")
    result = machine.run(a=1)
    assert result.output == "a: *unassigned* -> 1\nhere\n  (assign a (op 1+) (reg a))\na: 1 -> 2\n"
    machine.trace(False)
    machine.watch("a", False)
    assert (machine.run().output, machine.run().instructions) == ("", result.instructions)


@pytest.mark.parametrize(
    ("misuse", "said"),
    [
        (lambda: schemec.Machine("(perform (op f))", {"f": lambda x: x}), "f takes 1 argument"),
        (lambda: schemec.Machine(GCD).run(c=1), "no register c"),
        (lambda: schemec.Machine(GCD).set_breakpoint("gcd-done"), "no instruction follows"),
    ],
)
def test_a_misuse_raises_an_error(misuse, said):
    with pytest.raises(schemec.Error, match=said):
        misuse()
