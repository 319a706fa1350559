"""Reports, opened in Chromium. Every page must get by without an error on the console, and without the network."""

import os
import re
import shutil

import pytest
from click.testing import CliRunner

from schemec.cli import schemec


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def report(browser, tmp_path):
    """A function from the arguments of `schemec report` to the open page."""
    problems, path = [], tmp_path / "report.html"
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(error.stack))
    page.on(
        "request", lambda request: re.split("[?#]", request.url)[0] == path.as_uri() or problems.append(request.url)
    )

    def open_report(*arguments, stdin=None):
        command = ["report", *map(str, arguments), "-o", str(path)]
        result = CliRunner().invoke(schemec, command, input=stdin, catch_exceptions=False)
        assert (result.exit_code, result.stdout) == (0, ""), result.stderr
        page.goto(path.as_uri())
        return page

    yield open_report
    page.close()
    assert problems == []
