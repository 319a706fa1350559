"""Every option, on every command and every kind of program, has an effect or is refused with its reason."""

import re
import shutil
from itertools import combinations, product
from pathlib import Path

import pytest

from runtime.data.limits import LIMITS
from runtime.machine.machine import Machine
from runtime.text.reader import Reader
from runtime.text.sandbox import is_confined
from schemec.cli import COMMANDS, schemec
from toolchain.analysis.subject import Subject

CASES = Path(__file__).parent / "options"
FLAGS = {name: {flag for each in schemec.get_command(None, name).params for flag in each.opts} for name in COMMANDS}
REFUSAL = re.compile(r"Error: (?:-.* does not apply(?: to \w+)?: \S|-o .* (?:writes|must end)|only a page)")
TYPED = {"debug": "continue\nregisters\ncounts\n", "repl": "(define (f) (work 2))\n(f)\n"}

LINES = [
    "compare program.scm --seed 1",
    "run program.scm --seed 1 --stats",
    "run program.scm --seed 1 --stats --mode interpreted",
    "run machine.rm --seed 1 --stats --set n=2",
    "run listing.rm --seed 1 --stats",
    "run listing.rm --seed 1 --stats -e (work`2)",
    "compile program.scm",
    "compile machine.rm --memory stop-and-copy",
    "check program.scm",
    "check machine.rm",
    "growth program.scm (work`n) --n 1..1 --seed 1",
    "growth program.scm (work`n) --n 1..1 --seed 1 --mode compiled",
    "growth machine.rm --n 1..2 --seed 1",
    "repl program.scm --seed 1",
    "evaluator",
    "compiler",
    "report program.scm",
    "report machine.rm",
    "report listing.rm",
    "report machine.rm --seed 1 --set n=2 -o page.html",
    "report program.scm --seed 1 -o page.html",
    "report --evaluator lazy",
    "debug program.scm --seed 1",
    "debug machine.rm --seed 1 --set n=2",
    "debug listing.rm --seed 1",
]
PROBES = {
    "-e": "(display`never)",
    "--mode": "mixed",
    "-O": "2",
    "--engine": "step",
    "--evaluator": "no-tail",
    "--compiler": "save-everything",
    "--set": "n=7",
    "--ops": "ops.scm",
    "--stack": "per-register",
    "--jobs": "2",
    "--trace": "",
    "--watch": "val",
    "--stats": "",
    "--memory": "mark-sweep",
    "--heap": "3",
    "--max-steps": "3",
    "--max-stack": "1",
    "--max-seconds": "500",
    "--max-memory": "5000",
    "--max-output": "500000",
    "--sandbox": "",
    "--fold-case": "",
    "--seed": "2",
    "--json": "",
    "-o": "out.svg",
    "--annotate": "",
    "--view": "datapaths",
    "--procedure": "work",
    "--n": "3..3",
    "-n": "3..3",
    "--machine": "machine.rm",
    "--register": "b",
    "--stdin": "missing.txt",
    "--port": "0",
    "--no-browser": "",
}


def words(line):
    """A backquote stands for a space within a word."""
    return [word.replace("`", " ") for word in line.split()]


@pytest.fixture(autouse=True)
def small_heap(monkeypatch):
    monkeypatch.setattr("toolchain.linker.machine_setup.DEFAULT_HEAP", 2000)


@pytest.fixture
def observe(desk, tmp_path, monkeypatch):
    """All that a command line does. Engines and disciplines agree on sound code, so those in use are noted.

    So are the limits that are in force while the program is read. test_limits.py reaches them.
    """
    shutil.copytree(CASES, tmp_path, dirs_exist_ok=True)
    desk("compile", "program.scm", "-o", "listing.rm")
    given, machines, build, describe = set(tmp_path.iterdir()), set(), Machine.__init__, Subject.__init__

    def noting(machine, *arguments, **options):
        build(machine, *arguments, **options)
        machines.add((type(options.get("stack")), options.get("engine")))

    def noting_analysed(subject, *arguments, **fields):
        describe(subject, *arguments, **fields)
        machines.add(subject.stack)

    def noting_limits(reader, *arguments, read=Reader.__init__, **options):
        read(reader, *arguments, **options)
        limits = LIMITS.get()
        if limits.are_set or is_confined():
            machines.add("limited")

    monkeypatch.setattr(Reader, "__init__", noting_limits)
    monkeypatch.setattr(Machine, "__init__", noting)
    monkeypatch.setattr(Subject, "__init__", noting_analysed)

    def observe(line):
        machines.clear()
        done = desk(*words(line), stdin=TYPED.get(line.split()[0], ""))
        written = {path.name: path.read_text() for path in set(tmp_path.iterdir()) - given}
        for name in written:
            (tmp_path / name).unlink()
        return done.exit_code, done.stdout, done.stderr, written, set(machines)

    return observe


def test_every_option_is_probed():
    assert {flag for flags in FLAGS.values() for flag in flags if flag.startswith("-")} == set(PROBES)


@pytest.mark.parametrize("line", LINES)
def test_an_option_has_an_effect_or_is_refused_with_its_reason(observe, line):
    plain = observe(line)
    assert plain[0] != 2
    assert observe(line) == plain
    ignored, unexplained = [], []
    for flag, value in PROBES.items():
        if flag in line.split() and not value:
            continue
        needs_memory = flag == "--heap" and "--memory" in FLAGS[line.split()[0]]
        start = f"{line} --memory mark-sweep" if needs_memory else line
        seen = observe(f"{start} {flag} {value}")
        if seen[0] == 2 and not REFUSAL.search(seen[2]):
            unexplained.append(seen[2])
        elif seen[0] != 2 and seen == (observe(start) if needs_memory else plain):
            ignored.append(flag)
    assert (ignored, unexplained) == ([], [])


@pytest.mark.parametrize("flag", sorted(set(PROBES) - FLAGS["play"]))
def test_the_playground_refuses_the_options_of_other_commands(desk, flag):
    done = desk("play", flag, *words(PROBES[flag]))
    assert (done.exit_code, bool(REFUSAL.search(done.stderr))) == (2, True)


CHOICES = {
    "--mode": ["compiled", "interpreted", "mixed"],
    "-O": ["0", "1", "2"],
    "--engine": ["fast", "step"],
    "--evaluator": [None, "lazy", "no-tail", "native-cond"],
    "--memory": [None, "stop-and-copy", "mark-sweep"],
    "--stack": ["shared", "checked", "per-register"],
}


def pairwise(flags):
    """Few combinations, in which any two choices meet."""
    rows = [tuple(zip(flags, values, strict=True)) for values in product(*(CHOICES[flag] for flag in flags))]
    rows = {row: set(combinations(row, 2)) for row in rows if not is_contradictory(dict(row))}
    wanted = set().union(*rows.values())
    while wanted:
        best = max(rows, key=lambda row: len(rows[row] & wanted))
        wanted -= rows[best]
        yield " ".join(f"{flag} {value}" for flag, value in best if value)


def is_contradictory(chosen):
    return (chosen.get("--mode") == "compiled" and chosen.get("--evaluator")) or (
        chosen.get("--stack") == "per-register" and chosen.get("--memory")
    )


@pytest.mark.parametrize(
    ("line", "unused", "shown"),
    [
        ("run programs/factorial.scm -e (factorial`4)", "", "24\n"),
        ("run factorial.rm -e (factorial`4)", "", "24\n"),
        ("run programs/machines/factorial.rm --set n=4", "--mode -O --evaluator", "val = 24\n"),
        ("compare programs/factorial.scm", "", "(factorial 5) => 120\n"),
        ("repl programs/factorial.scm -e (factorial`4)", "", "24\n"),
        ("growth programs/factorial.scm --n 2..2", "", "\n2 "),
        ("growth programs/machines/factorial.rm --n 2..2", "--mode -O --evaluator", "\n2 "),
        ("debug programs/machines/factorial.rm --set n=4", "--mode -O --evaluator", " 24\n"),
        ("report -e (list`1) -o page.html", "-O", ""),
        ("report programs/machines/factorial.rm --set n=4 -o page.html", "-O --evaluator", ""),
        ("debug programs/factorial.scm -e (factorial`4)", "", "24\n"),
    ],
)
def test_any_two_choices_work_together(desk, line, unused, shown):
    desk("compile", "programs/factorial.scm", "-o", "factorial.rm")
    command = line.split()[0]
    for options in pairwise([flag for flag in CHOICES if flag in FLAGS[command] and flag not in unused.split()]):
        done = desk(*words(f"{line} {options}"), stdin="continue\nregisters\n" * (command == "debug"))
        assert (done.exit_code, done.stderr, shown in done.stdout) == (0, "", True), options


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("run -e 1 --mode compiled --evaluator lazy", "--mode compiled interprets nothing"),
        ("growth -e (+`n`1) --mode compiled --evaluator lazy", "--mode compiled interprets nothing"),
        ("run -e 1 --memory mark-sweep --stack per-register", "the stack is one list"),
        ("run -e 1 --heap 10", "needs --memory"),
        ("compile -e 1 -o page.html", "schemec report makes pages"),
        ("compare -e 1 --mode mixed", "it runs every mode\n  hint: it is an option of run,"),
        ("-e 1 -o page.html", "it is an option of compile, build, report,"),
        ("run -e 1 --stat", "--stats"),
    ],
)
def test_a_refusal_gives_the_reason(desk, line, reason):
    done = desk(*words(line))
    assert (done.exit_code, done.stdout) == (2, "")
    assert reason in done.stderr
