"""Machines that use free, the-cars and the-cdrs themselves, as section 5.3.1 does."""

from io import StringIO
from pathlib import Path

import pytest

from runtime.data.source import Source
from runtime.data.values import Vector
from runtime.text.printer import write
from runtime.text.reader import read_all
from toolchain.linker.machines.loaded_machines import load_machine
from toolchain.linker.settings import MEMORIES, Settings
from toolchain.linker.streams import Streams
from toolchain.notations.controllers import read_controller

MACHINE = (Path(__file__).parent / "cons-by-hand.rm").read_text()
CONS = "\n".join(MACHINE.splitlines()[5:9])


def run(text, inputs, **options):
    controller = read_controller(read_all(Source("machine.rm", text)))
    return load_machine(controller, Settings(**options), Streams(StringIO(), StringIO(), StringIO()), inputs).run()


@pytest.mark.parametrize("memory", MEMORIES)
@pytest.mark.parametrize("options", [*({"engine": engine} for engine in ("fast", "step")), {"stress": True}], ids=str)
def test_pairs_made_by_hand_survive_collections(memory, options):
    n = 8 if "stress" in options else 100
    result = run(MACHINE, {"n": n}, memory=memory, heap=n + 10, **options)
    assert write(result.value) == f"({' '.join(map(str, range(1, n + 1)))})"
    assert write(result.registers["spare"].car) == "(a)"
    assert result.gc["collections"] > 2 and result.gc["allocated_pairs"] == 3 * n + 1


@pytest.mark.parametrize("memory", MEMORIES)
def test_they_can_fill_the_heap(memory):
    assert "out of memory" in run(MACHINE, {"n": 30}, memory=memory, heap=20).error.message


def test_the_machine_gets_vector_memory_without_asking_and_runs_as_written():
    result = run(CONS, {"n": 1, "val": 2})
    assert (write(result.value), result.counts.instructions) == ("(1 . 2)", 4)


def test_a_machine_that_is_given_vectors_manages_them_itself():
    result = run(CONS, {"n": 1, "val": 2, "free": 0, "the-cars": Vector([0]), "the-cdrs": Vector([0])})
    assert [write(result.registers[name]) for name in ("val", "free", "the-cars", "the-cdrs")] == [
        "0",
        "1",
        "#(1)",
        "#(2)",
    ]
