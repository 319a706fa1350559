"""--memory and --heap on the command line."""

import json

import pytest
from click.testing import CliRunner

from schemec import cli
from tests.folders import PROGRAMS
from toolchain.linker.settings import MEMORIES

SHARING, FACTORIAL = PROGRAMS / "memory" / "sharing.rm", PROGRAMS / "factorial.scm"
COPYING = ("--memory", "stop-and-copy")


def schemec(*arguments, stdin=""):
    return CliRunner().invoke(cli.schemec, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def instructions_in(text):
    return [line for line in text.splitlines() if line.startswith("  (")]


def test_cons_is_lowered_to_the_two_vectors():
    assert instructions_in(schemec("compile", SHARING, *COPYING).stdout)[:4] == [
        "  (perform (op vector-set!) (reg the-cars) (reg free) (const 1))",
        "  (perform (op vector-set!) (reg the-cdrs) (reg free) (const 2))",
        "  (assign x (reg free))",
        "  (assign free (op next-pointer) (reg free))",
    ]


@pytest.mark.parametrize("memory", MEMORIES)
def test_what_is_shown_is_what_runs(memory):
    shown = instructions_in(schemec("compile", SHARING, "--memory", memory).stdout)
    assert instructions_in(schemec("run", SHARING, "--memory", memory, "--trace").stderr) == shown


@pytest.mark.parametrize("memory, other", [MEMORIES, MEMORIES[::-1]])
def test_a_lowered_listing_runs_on_its_own_kind_of_memory(memory, other):
    listing = schemec("compile", FACTORIAL, "--memory", memory, "--annotate").stdout
    assert "the-stack" in listing
    assert not any(line.startswith(("  (save", "  (restore")) for line in listing.splitlines())
    assert schemec("run", "-", "--memory", memory, "--heap", 40, stdin=listing).stdout == "val = 120\n"
    assert "other kind of memory" in schemec("run", "-", "--memory", other, stdin=listing).stderr


def test_a_lowered_listing_that_has_been_spoilt_is_an_error():
    listing = "(assign free (const 3)) (assign x (op list) (const 1) (reg free)) (assign free (op next-free))"
    done = schemec("run", "-", *COPYING, stdin=listing)
    assert (done.exit_code, "disorder" in done.stderr) == (1, True)


def test_a_watched_register_shows_typed_pointers():
    done = schemec("run", SHARING, *COPYING, "--watch", "y")
    assert done.stderr.splitlines()[-1] == "y: p1 -> p2"
    assert done.stdout == "x = (1 . 2)\ny = ((1 . 2) (1 . 2))\n"


def test_the_statistics_of_a_machine():
    gc = json.loads(schemec("run", SHARING, *COPYING, "--json").stdout)["gc"]
    assert gc == {"collections": 0, "instructions": 0, "live_pairs": 3, "allocated_pairs": 3}


@pytest.mark.parametrize("memory", MEMORIES)
def test_the_books_figures_are_unchanged(memory):
    last = json.loads(schemec("compare", FACTORIAL, "--memory", memory, "--heap", 70, "--json").stdout)["forms"][-1]
    counts = [(last[mode]["pushes"], last[mode]["max_depth"]) for mode in ("interpreted", "mixed", "compiled")]
    assert counts == [(144, 28), (31, 14), (26, 14)]


def test_a_heap_that_is_too_small():
    done = schemec("run", SHARING, *COPYING, "--heap", 2)
    assert done.exit_code == 3
    assert "sharing.rm:8:3: error: out of memory: 2 pairs are live, in a heap of 2\n" in done.stderr


@pytest.mark.parametrize(
    "options, reason", [(["--heap", 10**12], "10,000,000"), (["--stack", "per-register"], "one list")]
)
def test_options_that_cannot_work(options, reason):
    done = schemec("run", SHARING, *COPYING, *options)
    assert (done.exit_code, reason in done.stderr) == (2, True)


def test_a_machine_cannot_have_the_memorys_registers():
    done = schemec("run", "-", *COPYING, stdin="(assign x (const 1))\n(assign free (reg x))")
    assert "<stdin>:2:1: error: the register free belongs to vector memory" in done.stderr


@pytest.mark.parametrize("memory", MEMORIES)
def test_a_collector_passes_the_checker(memory):
    done = schemec("check", PROGRAMS.parent / "runtime" / "memory" / f"{memory}.rm", "--json")
    assert [each for each in json.loads(done.stdout)["findings"] if each["severity"] == "error"] == []
