"""What has been released stays: names, signatures, flags and JSON keys. Each may be added to, and none taken away."""

import inspect
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import schemec
from schemec.api.settings import Options
from schemec.cli import COMMANDS
from schemec.cli import schemec as command_line
from tests.folders import ROOT

HERE = Path(__file__).parent
RESULT = "value output pushes max_depth instructions error"
COUNTS = "pushes max_depth instructions"
PLACED = "message file line column"
ERROR = f"{PLACED} kind callers"
CALLER = "procedure file line column times"
GC = "collections instructions live_pairs allocated_pairs"
MODES = "interpreted mixed compiled"


def signature(function):
    written = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for name, each in written.parameters.items() if name != "self"]
    return str(written.replace(parameters=bare, return_annotation=written.empty))


def members(name, value):
    for member in dir(value):
        if not member.startswith("_"):
            method = getattr(type(value), member, None)
            yield f"{name}.{member}{signature(method) if inspect.isfunction(method) else ''}"


def python_interface():
    for name in schemec.__all__:
        value = getattr(schemec, name)
        yield name + (signature(value) if inspect.isfunction(value) or name == "Machine" else "")
    yield "options: " + " ".join(Options.__annotations__)
    yield from members("Result", schemec.run("1"))
    yield from members("Comparison", schemec.compare("1"))
    yield from members("InstructionSequence", schemec.compile("1"))
    yield from members("Machine", schemec.Machine("(assign a (const 1))"))


def command_line_interface():
    for name in COMMANDS:
        flags = [
            flag + (f"={'|'.join(map(str, each.type.choices))}" if hasattr(each.type, "choices") else "")
            for each in command_line.get_command(None, name).params
            for flag in each.opts
            if flag.startswith("-")
        ]
        yield from (f"schemec {name} {flag}" for flag in sorted(flags))


def test_the_names_signatures_and_flags():
    assert [*python_interface(), *command_line_interface()] == (HERE / "interface.txt").read_text().splitlines()


def test_an_error_has_the_keys_of_its_json_as_attributes():
    error = schemec.run(" x").error
    assert isinstance(error, schemec.Error)
    assert [getattr(error, key) for key in ERROR.split()] == ["unbound variable: x", "<string>", 1, 2, "unbound", []]
    assert isinstance(error.hints, list)
    [caller] = schemec.run("(define (f) x)\n(f)").error.callers
    assert [getattr(caller, key) for key in CALLER.split()] == [None, "<string>", 2, 1, 1]


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ("run -e x", {"": f"schema {RESULT}", "error": ERROR}),
        ("run -e ((car(list(lambda()x))))", {"error callers": CALLER}),
        ("run programs/machines/factorial.rm --set n=2", {"": f"schema {RESULT} registers"}),
        ("run -e 1 --memory mark-sweep --heap 50", {"": f"schema {RESULT} gc", "gc": GC}),
        ("compare -e 1", {"": "schema agree forms error", "forms": f"source line {MODES}", "forms mixed": RESULT}),
        ("compare -e 1 -O1", {"forms": f"source line {MODES} optimised"}),
        ("compare -e 1 --memory mark-sweep --heap 50", {"gc": MODES, "gc mixed": GC}),
        ("compare missing.scm", {"": "schema error", "error": ERROR}),
        ("check -e x", {"": "schema findings", "findings": f"code severity {PLACED}"}),
        (
            "report programs/machines/gcd.rm",
            {
                "": "schema blocks edges datapaths",
                "blocks": "id labels instructions live_in live_out procedure",
                "edges": "from to kind",
                "datapaths": "instructions entry_registers stack_registers sources",
            },
        ),
        (
            "growth -e (abs(-`n)) --n 1..2",
            {
                "": "schema points formulas holds_from error",
                "points": f"n {MODES}",
                "points mixed": COUNTS,
                "formulas": MODES,
                "formulas mixed": COUNTS,
                "holds_from mixed": COUNTS,
            },
        ),
    ],
)
def test_the_keys_of_json(desk, line, keys):
    document = json.loads(desk(*(word.replace("`", " ") for word in line.split()), "--json").stdout)
    assert document["schema"] == 1
    for path, expected in keys.items():
        part = document
        for key in path.split():
            part = part[key][0] if isinstance(part[key], list) else part[key]
        assert set(part) == set(expected.split()), path


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_fits_a_terminal_and_its_examples_work(desk, command, monkeypatch):
    monkeypatch.setattr("socketserver.BaseServer.serve_forever", lambda server: None)
    monkeypatch.setattr("webbrowser.open", lambda address: None)
    text = desk(*command.split(), "--help", terminal_width=78).stdout
    assert [line for line in text.splitlines() if len(line) > 80 or line.endswith("-")] == []
    examples = re.findall(r"^    (?:.*\| )?schemec (.*)", text, re.MULTILINE)
    assert examples
    for example in examples:
        line, _, redirected = example.partition(" > ")
        done = desk(*shlex.split(line))
        assert done.exit_code == 0 or (command == "check" and "1 error" in done.stdout), example
        if redirected:
            Path(redirected).write_text(done.stdout)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("gr", "plain,growth plain,grade"),
        ("r", "plain,run plain,report plain,repl plain,reverse.scm"),
        ("prog", "file,prog"),
        ("pl", "plain,play"),
        ("play --no", "plain,--no-browser"),
        ("play rev", "file,rev"),
        ("--mo", "plain,--mode"),
        ("reverse.scm --ev", "plain,--evaluator"),
        ("reverse.scm --mode m", "plain,mixed"),
        ("run --mode = m", "plain,mixed"),
        ("run --evaluator la", "plain,lazy"),
        ("run --evaluator mi", "file,mi"),
        ("evaluator no", "plain,no-tail"),
        ("growth rev", "file,rev"),
    ],
)
def test_bash_completes_commands_options_choices_and_files(tmp_path, monkeypatch, typed, offered):
    (tmp_path / "reverse.scm").touch()
    monkeypatch.setenv("_SCHEMEC_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"schemec {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    done = subprocess.run([sys.executable, "-m", "schemec"], capture_output=True, text=True, cwd=tmp_path, timeout=60)
    assert (done.stdout.split(), done.stderr) == (offered.split(), "")


@pytest.mark.parametrize("package", ["schemec", "toolchain", "runtime"])
def test_a_users_type_checker_is_told_that_there_are_types(package):
    """The public names' types lead into all three."""
    assert (ROOT / package / "py.typed").exists()
