"""`schemec report` on a Scheme file that makes machines, and with a changed compiler, as text, JSON and pictures."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from schemec.cli import schemec
from tests.folders import PROGRAMS

ONE, TWO = PROGRAMS / "exercises" / "5.45.scm", Path(__file__).with_name("machines.scm")
BROKEN = "(define m (make-machine '(a) '() '((goto (label nowhere)))))"


def report(*arguments):
    return CliRunner().invoke(schemec, ["report", *map(str, arguments)], catch_exceptions=False)


def document(*arguments):
    return json.loads(report(*arguments, "--json").stdout)


def test_the_text_has_the_compiled_code_and_then_each_machine():
    done = report(TWO)
    titles = [line.split(" (")[0] for line in done.stdout.splitlines() if line.startswith(("Compiled ", "Machine "))]
    assert (titles, done.stderr) == (["Compiled Scheme", "Machine </script>&total", "Machine tripler"], "")
    assert "(assign x (op *) (reg x) (const 3))" in done.stdout.partition("Machine tripler")[2]


def test_json_gains_the_machines():
    found = document(TWO)
    assert "argl" in found["datapaths"]["sources"]
    assert [(each["line"], list(each["datapaths"]["sources"])) for each in found["machines"]] == [
        (6, ["n", "sum"]),
        (17, ["x"]),
    ]
    assert found["machines"][1]["blocks"] == document(f"{TWO}::tripler")["blocks"]
    assert "machines" not in document(PROGRAMS / "factorial.scm")


def test_the_data_paths_are_those_of_the_machine():
    assert list(document(ONE, "--view", "datapaths")["datapaths"]["sources"]) == ["continue", "n", "val"]
    assert "argl" not in report(ONE, "--view", "datapaths").stdout
    assert "argl" in document(ONE, "--view", "datapaths", "-O0")["datapaths"]["sources"]


@pytest.mark.parametrize("name", ["paths.svg", "paths.dot"])
def test_a_picture_of_compiled_code_says_that_there_is_a_machine(tmp_path, name):
    path = tmp_path / name
    assert report(ONE, "--view", "datapaths", "-o", path).stderr == ""
    assert "argl" not in path.read_text()
    for arguments in ([], ["--view", "datapaths", "--procedure", "factorial"]):
        assert "5.45.scm::factorial-machine" in report(ONE, *arguments, "-o", path).stderr
        assert "argl" in path.read_text()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([TWO, "--view", "datapaths"], 1, "machines.scm::tripler"),
        ([f"{TWO}::triple"], 1, "did you mean tripler"),
        ([f"{TWO}::tripler", "-O1"], 2, "not compiled"),
        ([f"{TWO}::tripler", "--compiler", "open-coding"], 2, "not compiled"),
        (["-e", BROKEN, "--view", "datapaths"], 1, "nowhere"),
        (["-e", "(define m (make-machine '(a) missing '()))", "--view", "datapaths"], 1, "missing"),
        (["-e", BROKEN], 0, "the machine m is left out"),
    ],
)
def test_a_mistake_is_explained(arguments, status, message):
    done = report(*arguments)
    assert done.exit_code == status
    assert message in done.stderr


def test_liveness_follows_the_registers_of_a_changed_compiler():
    blocks = document(PROGRAMS / "factorial.scm", "--compiler", "open-coding", "--procedure", "factorial")["blocks"]
    (multiplying,) = (each for each in blocks if "(restore arg2)" in each["instructions"])
    assert multiplying["live_in"] == ["arg1"]
