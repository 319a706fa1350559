from pathlib import Path

import pytest
from click.testing import CliRunner

from schemec.cli import schemec

ROOT = Path(__file__).parents[2]


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder with the examples at hand."""
    (tmp_path / "programs").symlink_to(ROOT / "programs")
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, stdin="", **options):
        arguments = list(map(str, arguments))
        return CliRunner().invoke(schemec, arguments, stdin, catch_exceptions=False, prog_name="schemec", **options)

    return invoke
