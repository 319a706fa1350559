"""The static site, built as `make site` builds it and served from a folder by a plain web server."""

import os
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect

from tests.folders import ROOT
from tests.toolchain.interactive.playground.visitor import use_by_keyboard
from toolchain.interactive.playground.site.__main__ import build


@pytest.fixture
def site(browser, tmp_path):
    if not (ROOT / "node_modules" / "pyodide").exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Pyodide is not installed: make site installs it")
    build(tmp_path / "course" / "playground")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as host:
        Thread(target=host.serve_forever, args=[0.02], daemon=True).start()
        yield f"http://127.0.0.1:{host.server_port}/course/playground/"
        host.shutdown()


def test_the_site_does_all_that_the_command_does(site, visit):
    """This is one test, since building the site and starting Python take most of its time."""
    visitor = visit(site)
    workers = []
    visitor.page.on("worker", lambda worker: workers.append(worker))
    use_by_keyboard(visitor)

    # Freeing a long list is fatal in some versions of Pyodide, and there is no other process for long arithmetic.
    visitor.page.select_option("[name=mode]", "compiled")
    # Here the limit on time is by the clock, so these are as cheap as they can be.
    visitor.editor.fill("(length (iota 10000))")
    visitor.shows("10000")
    visitor.editor.fill("(define big (arithmetic-shift 1 1200000)) (gcd big big 12)")
    visitor.shows("4")
    # Each step of this loop is slow, so only the limit on time can stop it.
    visitor.editor.fill("(define big (expt 7 9000)) (let loop () (number->string big) (loop))")
    expect(visitor.problems).to_contain_text(["stopped after 3 seconds"])
    visitor.editor.fill("(* 6 7)")
    visitor.shows("42")
    assert len(workers) <= 2  # the first, and at most one that replaces it on a very slow machine
