"""The commands that analyse control flow cannot do without networkx, and the others never import it."""

import subprocess
import sys

import pytest

from tests.folders import PROGRAMS
from toolchain.linker.settings import LEVELS

SCHEME, MACHINE = PROGRAMS / "factorial.scm", PROGRAMS / "machines/fibonacci.rm"


def without_networkx(*arguments):
    """Runs a command line in a Python where importing networkx fails."""
    script = "import sys; sys.modules['networkx'] = None; from schemec.cli import main; main()"
    return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True)


@pytest.mark.parametrize(("command", "path"), [("report", SCHEME), ("check", MACHINE), ("compare", SCHEME)])
def test_a_command_that_analyses_control_flow_needs_networkx(command, path):
    result = without_networkx(command, path)
    assert result.returncode != 0
    assert "networkx" in result.stderr


@pytest.mark.parametrize("level", LEVELS)
def test_a_run_does_not_import_networkx(level):
    result = without_networkx("run", f"-O{level}", SCHEME, "-e", "(display (factorial 5))")
    assert (result.returncode, result.stderr) == (0, "")
    assert "120" in result.stdout


@pytest.mark.parametrize("arguments", [["--help"], ["check", SCHEME], ["compare", "--json", SCHEME]])
def test_a_command_that_makes_no_graph_does_not_import_networkx(arguments):
    result = without_networkx(*arguments)
    assert (result.returncode, result.stderr) == (0, "")
