"""The default command and the Python API reach a machine inside a Scheme file, and one of several controllers."""

from pathlib import Path

import pytest

import schemec
from tests.folders import PROGRAMS

LEAVES = PROGRAMS / "exercises" / "5.21.scm"


def test_the_default_command_runs_a_chosen_machine(desk):
    assert "val = 5\n" in desk("programs/exercises/5.21.scm::with-counter").stdout


def test_a_machine_in_python_has_its_files_operations_and_inputs():
    machine = schemec.Machine(Path(f"{LEAVES}::with-counter"))
    assert repr(machine).startswith("<Machine with-counter: tree = ((1 2) (3 (4)) 5)")
    assert [machine.run().value, machine.run(tree=[1, [2]]).value] == [5, 2]


def test_a_python_operation_replaces_the_files():
    machine = schemec.Machine(Path(f"{LEAVES}::recursive"), {"leaf?": lambda tree: True})
    assert machine.run().value == 1


def test_text_may_be_a_program_that_makes_a_machine():
    text = """(define (shout k) (display k))
              (define m (make-machine '(n) (list (list 'shout shout)) '((perform (op shout) (reg n)))))
              (shout 'quiet)"""
    assert schemec.Machine(text).run(n=3).output == "3"


def test_python_is_told_how_to_choose():
    with pytest.raises(schemec.Error, match=r"5\.21\.scm::recursive is at"):
        schemec.Machine(LEAVES)
    with pytest.raises(ValueError, match=r"pathlib\.Path"):
        schemec.Machine("5.21.scm::recursive")
    assert "use schemec.Machine" in schemec.run(Path(f"{LEAVES}::recursive")).error.message


def test_the_graphs_are_those_of_the_chosen_machine():
    path = Path(f"{LEAVES}::with-counter")
    parts = schemec.data_path_graph(path).nodes.values()
    assert {part["name"] for part in parts if part["kind"] == "register"} == {"tree", "val", "continue"}
    assert "leaf?" in [part["name"] for part in parts]
    assert ["after-car"] in [block["labels"] for block in schemec.control_flow_graph(path).nodes.values()]
    with pytest.raises(ValueError, match="compiler does not apply"):
        schemec.call_graph(path, compiler="open-coding")


def test_the_graphs_take_a_compiler():
    def saves(**options):
        return schemec.call_graph("(define (f x) (g x))", **options).nodes["f"]["saves"]

    assert saves(compiler="save-everything") > saves() == 0


def test_a_chosen_machine_is_lowered_for_vector_memory(desk):
    lowered = desk("compile", "programs/exercises/5.21.scm::recursive", "--memory", "stop-and-copy").stdout
    assert "(assign tree (op vector-ref) (reg the-cars) (reg tree))" in lowered
    assert "(op leaf?) (reg tree)" in lowered
    assert "lookup-variable-value" not in lowered
