import pytest
from click.testing import CliRunner

from schemec.cli import schemec
from tests.folders import ROOT
from tests.schemec.terminals import Terminal


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder with the examples at hand."""
    (tmp_path / "programs").symlink_to(ROOT / "programs")
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, stdin="", **options):
        arguments = list(map(str, arguments))
        return CliRunner().invoke(schemec, arguments, stdin, catch_exceptions=False, prog_name="schemec", **options)

    return invoke


@pytest.fixture
def at_prompt(tmp_path):
    """Starts a command on a pseudo-terminal, with a history of its own, and waits for its prompt."""
    children = []

    def start(prompt, *arguments, **variables):
        children.append(child := Terminal(prompt, arguments, {"XDG_STATE_HOME": str(tmp_path), **variables}))
        child.expect_exact(prompt)
        return child

    yield start
    for child in children:
        child.close(force=True)
