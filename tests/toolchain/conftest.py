import pytest
from click.testing import CliRunner

from schemec.cli import schemec


@pytest.fixture
def command():
    """Runs a command line in this process. A Python exception fails the test."""

    def invoke(*arguments, stdin=""):
        return CliRunner().invoke(schemec, list(map(str, arguments)), input=stdin, catch_exceptions=False)

    return invoke


@pytest.fixture
def run(command, engine):
    return lambda *arguments, **options: command("run", *arguments, "--engine", engine, **options)


@pytest.fixture
def file(tmp_path):
    def write(text, name="machine.rm"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write
