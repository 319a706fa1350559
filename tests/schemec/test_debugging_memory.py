"""`schemec debug` over vector memory, and its box-and-pointer diagrams on either memory."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from runtime.data.values import NIL, Pair
from tests.folders import ROOT
from tests.schemec.debugging import piped, printed
from toolchain.linker.settings import MEMORIES
from toolchain.reports.pictures.boxes import diagram, halves_in

SHARING, GARBAGE = (ROOT / "programs/memory" / name for name in ("sharing.rm", "garbage.rm"))
FACTORIAL = ROOT / "programs/factorial.scm"
ACCOUNT = ROOT / "tests/toolchain/interactive/debugger/programs/account.scm"
COPYING = (GARBAGE, "--memory=stop-and-copy", "--heap=8")


def last_lines(count, *arguments, **options):
    return piped(*arguments, **options).stdout.splitlines()[-count:]


def test_exercise_5_20_in_both_representations():
    assert last_lines(12, "continue, boxes y, memory", SHARING, "--memory=stop-and-copy", "--heap=4") == [
        "    ┌p2─┬───┐   ┌p1───┬───┐",
        "y ─→│ ● │ ●─┼──→│ →p0 │ / │",
        "    └─┼─┴───┘   └─────┴───┘",
        "      ↓",
        "    ┌p0─┬───┐",
        "    │ 1 │ 2 │",
        "    └───┴───┘",
        "3 of 4 pairs in use",
        "index     0   1   2   3",
        "the-cars  n1  p0  p0  -",
        "the-cdrs  n2  e0  p1  -",
        "          ^x      ^y  ^free",
    ]


def test_a_cycle_is_drawn_on_ordinary_memory_and_in_ascii_if_need_be():
    assert last_lines(3, "continue, boxes ring", GARBAGE, charset="ascii") == [
        "       +#1-+-----+",
        "ring ->| a | >#1 |",
        "       +---+-----+",
    ]


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), min_size=1, max_size=30), st.integers(1, 30))
def test_each_pair_is_drawn_once_within_the_width_or_else_the_cut_is_told(links, most):
    pairs = [Pair(NIL, NIL) for _ in links]
    for pair, halves in zip(pairs, links, strict=True):
        pair.car, pair.cdr = (pairs[each] if each < len(pairs) else each for each in halves)
    reached = [pairs[0]]
    for pair in reached:
        reached += {half for half in (pair.car, pair.cdr) if isinstance(half, Pair) and half not in reached}
    lines = diagram("x", pairs[0], halves_in(None), most, 60)
    text = "\n".join(lines)
    assert text.count("┌") == text.count("┘") == min(most, len(reached))
    assert ("cut at" in text) == (len(reached) > most) and max(map(len, lines)) <= 60
    assert set(re.findall(r"→(#\d+)", text)) == set(re.findall(r"┌(#\d+)", text))


def test_a_collection_can_be_stepped_into_stopped_in_and_backed_out_of():
    script = "gc, p root, break already-moved, continue, p old oldcr, back 89, p x, delete, next, p x free"
    assert printed(script, *COPYING) == [
        "p8",
        "p0",
        "broken-heart",
        "p7 (3 . #0=(a . #0#))",
        "p1 (3 . #0=(a . #0#))",
        "p5",
    ]


def test_memory_shows_both_halves_and_the_roots_during_a_collection():
    output = piped("break gc-loop, continue, memory", *COPYING).stdout
    assert "roots, in a list at p8:  ring p0  x p1  y p2\n" in output
    assert re.search(r"the-cars +broken-heart +n1 .*\nthe-cdrs +p0 +n2", output)
    assert re.search(r"new-cars +s:a +n3 +p1 +- .*\n.*\n +\^scan +\^new +\^free", output)


@pytest.mark.parametrize("place", ["sweep", "mark-sweep.rm:57"])
def test_a_collector_has_places_and_finish_leaves_it(place):
    output = piped(f"break {place}, continue, finish", GARBAGE, "--memory=mark-sweep", "--heap=8").stdout
    assert "sweep 1, mark-sweep.rm:57, in collection 1\n" in output and "collection 1 kept 5 of 8 pairs" in output


def test_a_collectors_register_can_be_watched_and_tested():
    assert "watchpoint 1, scan: p0 -> p1" in piped("watch scan, continue 2", *COPYING).stdout
    assert printed("break gc-loop if scan = p3, continue, print scan", *COPYING) == ["p3"]


def test_a_collection_neither_repeats_a_breakpoint_nor_trips_a_watchpoint():
    assert piped("break litter 3" + ", continue" * 6, *COPYING).stdout.count("breakpoint 1 at") == 1 + 5
    assert piped("watch ring" + ", continue" * 3, *COPYING).stdout.count("watchpoint 1,") == 1


@pytest.mark.parametrize("route", ["-O0", "-O2", "-O3", "--mode=interpreted"])
@pytest.mark.parametrize(("place", "stops"), [("spend", 4), ("11", 4), ("3", 3)])
def test_a_line_stops_as_often_as_on_ordinary_memory(route, place, stops):
    output = piped(f"break {place}" + ", continue" * 5, ACCOUNT, route, "--memory=stop-and-copy", "--heap=90").stdout
    assert output.count("breakpoint 1 at") - 1 == stops


@pytest.mark.parametrize("memory", MEMORIES)
def test_the_stack_and_the_frames_are_read_from_the_heap(memory):
    script = "break factorial if n = 2, continue, stack, env"
    shown = "\n".join(last_lines(14, script, FACTORIAL, "--memory", memory, "--heap=50"))
    assert re.sub(r"\b[pc]\d+ ", "", shown) == "\n".join(last_lines(14, script, FACTORIAL))


def test_running_out_of_memory_stops_before_the_instruction_and_can_be_put_right():
    done = piped("continue, set y 0, continue, print y", SHARING, "--memory=mark-sweep", "--heap=2")
    assert "out of memory: 2 pairs are live" in done.stderr
    assert done.stdout.endswith("y = p1 ((1 . 2) . 0)\n")


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("gc, stack", "a collection is under way"),
        ("gc, print x", "the collector has no register x"),
        ("gc, set root 1", "during a collection"),
        ("step, set x (1 2)", "half made"),
        ("set free 1", "belongs to vector memory"),
        ("set x (reg free)", "belongs to vector memory"),
        ("set x (1 2 3 4 5 6 7 8 9)", "out of memory"),
        ("memory 8", "the last is 7"),
        ("memory n", "holds no pointer"),
        ("boxes free", "not in use"),
    ],
)
def test_what_would_spoil_the_heap_is_refused_and_changes_nothing(script, reason):
    done = piped(f"{script}, continue", *COPYING)
    assert reason in done.stderr and done.exit_code == 1
    assert done.stdout.splitlines()[-10:] == last_lines(10, "continue", *COPYING)


def test_what_is_cut_is_said_and_what_needs_vector_memory_says_so():
    assert "cells 0 to 23 (memory FROM N shows others)" in piped("memory", SHARING, "--memory=mark-sweep").stdout
    assert "never full" in piped("gc", SHARING, "--memory=stop-and-copy").stdout
    assert "--memory stop-and-copy" in piped("memory", SHARING).stderr
    assert "a collector needs a heap" in piped("continue", ROOT / "runtime/memory/mark-sweep.rm").stdout
