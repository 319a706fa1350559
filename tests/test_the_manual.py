"""The commands in the README and under docs/ work, and print what the pages say that they print."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.folders import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PROMPT = re.compile(r"(?:debug|interpreted|mixed|compiled)> ?")


def found(pattern):
    """Each match in each page, as a test's parameter."""
    return [
        pytest.param(match[1], id=f"{page.name}:{text.count(chr(10), 0, match.start(1)) + 1}")
        for page, text in ((page, page.read_text(encoding="utf-8")) for page in PAGES)
        for match in re.finditer(pattern, text, re.MULTILINE | re.DOTALL)
    ]


@pytest.fixture
def shell(tmp_path):
    """Runs a command where the examples are at hand, and where it may write."""
    for name in ("programs", "runtime"):
        (tmp_path / name).symlink_to(ROOT / name)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "EDITOR": "true", "XDG_STATE_HOME": str(tmp_path)}

    def run(command, typed=""):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "timeout": 120}
        return subprocess.run(command, shell=True, input=typed, cwd=tmp_path, env=environment, **options)

    return run


def as_pattern(lines):
    """A line of three dots stands for any number of lines."""
    return "".join(r"(?:.*\n)*?" if line.strip() == "..." else re.escape(line.rstrip()) + r" *\n" for line in lines)


@pytest.mark.parametrize("session", found(r"^```\n(\$ .*?)^```"))
def test_a_session_prints_what_is_shown(session, shell):
    for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, *lines = step.splitlines()
        typed = "".join(PROMPT.sub("", line, count=1) + "\n" for line in lines if PROMPT.match(line))
        done = shell(command, typed)
        printed = [line for line in done.stdout.splitlines() if not PROMPT.match(line)]
        shown = [line for line in lines if not PROMPT.match(line)]
        if not shown:
            assert done.returncode == 0, done.stdout
        elif not re.fullmatch(as_pattern(shown), "".join(line + "\n" for line in printed)):
            assert printed == shown


@pytest.mark.parametrize(
    "commands", found(r"^```\n(schemec [^`]*?)^```") + found(r"\| `(schemec [^`A-Z\[]+?|schemec [^`]* -O\d[^`]*)` \|$")
)
def test_commands_that_are_offered_succeed(commands, shell):
    done = shell("set -e\n" + commands)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("program", found(r"^```python\n(.*?)^```"))
def test_python_examples_run(program, shell):
    done = shell("python -", program)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("session", found(r"^```pycon\n(.*?)^```"))
def test_python_sessions_print_what_is_shown(session):
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(session, {}, "page", None, 0))
    assert (results.failed, results.attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
