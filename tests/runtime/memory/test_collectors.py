"""Either collector keeps exactly the reachable pairs, with their structure and identity."""

from io import StringIO

import pytest
from hypothesis import given
from hypothesis import strategies as st

from runtime.data.errors import LimitError
from runtime.data.values import NIL, Pair, make_list, symbol
from runtime.fast.engine import FastEngine
from runtime.machine.context import Context
from runtime.machine.machine import Engine, Observer
from runtime.memory.machine import VectorMachine
from runtime.memory.pointers import typed
from runtime.operations.pointers import BROKEN_HEART, Pointer
from runtime.text.printer import write
from toolchain.linker.settings import MEMORIES

ATOMS = [NIL, 0, 7, False, symbol("broken-heart"), symbol("cdr")]
each_memory = pytest.mark.parametrize("kind", MEMORIES)


def machine_with(kind, size, engine=Engine):
    return VectorMachine(Context(StringIO(), StringIO(), StringIO()), kind, size, engine=engine)


@st.composite
def graphs(draw):
    """Pairs that point at each other in any way, and some of them as roots."""
    pairs = [Pair(NIL, NIL) for _ in range(draw(st.integers(1, 25)))]
    anything = st.sampled_from(pairs) | st.sampled_from(ATOMS)
    for pair in pairs:
        pair.car, pair.cdr = draw(anything), draw(anything)
    return pairs, draw(st.lists(st.integers(0, len(pairs) - 1), max_size=4))


def places_of(originals, pointers, heap):
    """Each reachable pair's pointer, having checked that the two structures are the same."""
    found, pending = {}, list(zip(originals, pointers, strict=True))
    while pending:
        original, pointer = pending.pop()
        if not isinstance(original, Pair):
            assert pointer is original
        elif original in found:
            assert found[original] is pointer
        else:
            found[original] = pointer
            pending += (original.car, heap.cars[pointer.place]), (original.cdr, heap.cdrs[pointer.place])
    return {pointer.place for pointer in found.values()}, len(found)


@each_memory
@given(graph=graphs(), spare=st.integers(0, 2))
def test_exactly_the_reachable_pairs_remain(kind, graph, spare):
    pairs, roots = graph
    machine = machine_with(kind, 2 * len(pairs) + spare)
    heap, registers = machine.heap, machine.registers
    machine.put("all", make_list(pairs))
    pointers, rest = [], registers.pop("all")
    while rest is not NIL:
        pointers.append(heap.cars[rest.place])
        rest = heap.cdrs[rest.place]
    registers.update({f"r{number}": pointers[index] for number, index in enumerate(roots)})
    for _ in range(2):
        machine.collect()
        held = [registers[f"r{number}"] for number in range(len(roots))]
        places, count = places_of([pairs[index] for index in roots], held, heap)
        assert len(places) == count == machine.history[-1].live
    free = {heap.cons(NIL, NIL).place for _ in range(heap.room(heap.size))}
    assert sorted([*free, *places]) == list(range(heap.size))


@each_memory
@pytest.mark.parametrize("nest", [lambda inner: Pair(inner, 1), lambda inner: Pair(1, inner)], ids=["car", "cdr"])
def test_a_deep_structure_that_fills_the_heap_survives(kind, nest):
    structure = NIL
    for _ in range(5000):
        structure = nest(structure)
    machine = machine_with(kind, 5000, FastEngine)
    machine.put("x", structure)
    with pytest.raises(LimitError, match="out of memory: 5,000 pairs are live"):
        machine.put("y", Pair(1, 2))
    assert write(machine.value_in("x")) == write(structure)
    assert machine.collector.machine.stack.pushes == 0


@each_memory
def test_a_view_is_a_root_for_as_long_as_it_is_held(kind):
    machine = machine_with(kind, 10)
    machine.put("x", make_list([0, 0]))
    machine.put("x", make_list([1, 2, 3]))
    view = machine.value_in("x").cdr
    machine.put("x", 0)
    machine.collect()
    assert write(view) == "(2 3)"
    del view
    machine.collect()
    assert [(each.allocated, each.before, each.live) for each in machine.history] == [(5, 5, 2), (5, 2, 0)]


def test_copying_follows_the_live_pairs_and_sweeping_the_heap():
    def work(kind, live, size):
        machine = machine_with(kind, size)
        machine.put("x", make_list(range(live)))
        machine.collect()
        return machine.history[0].instructions

    assert work("stop-and-copy", 50, 100) == work("stop-and-copy", 50, 1000) < work("stop-and-copy", 100, 100) * 0.6
    assert work("mark-sweep", 50, 1000) - work("mark-sweep", 50, 100) == 900 * 10


def test_a_collection_can_be_stepped():
    machine = machine_with("stop-and-copy", 4)
    machine.put("x", Pair(0, 0))
    machine.put("x", Pair(4, NIL))
    cars, cdrs = machine.heap.cars, machine.heap.cdrs
    machine.begin_collection()
    while "gc-flip" not in machine.collector.machine.pc.labels:
        machine.collector.machine.step()
    assert (cars[1], typed(cdrs[1])) == (BROKEN_HEART, "p0")
    machine.finish_collection()
    cells = machine.registers["x"], machine.heap.cars[0], machine.heap.cdrs[0], machine.registers["free"]
    assert [*map(typed, cells)] == ["p0", "n4", "e0", "p1"]


@each_memory
def test_an_observer_that_stops_a_collection_leaves_the_heap_whole(kind):
    class Stop(Observer):
        def before(self, collector, address):
            if "pair" in address.labels:
                raise KeyboardInterrupt

    machine = machine_with(kind, 4)
    machine.put("x", make_list([1, 2]))
    machine.collector.machine.observers.append(Stop())
    with pytest.raises(KeyboardInterrupt):
        machine.collect()
    assert isinstance(machine.registers["x"], Pointer)
    assert write(machine.value_in("x")) == "(1 2)"
