import json
from threading import Thread

import pytest

from tests.toolchain.interactive.playground.visitor import Visitor
from tests.toolchain.reports.page.conftest import browser  # noqa: F401  (a fixture)
from toolchain.interactive.playground.handler import answer
from toolchain.interactive.playground.server import Server


@pytest.fixture
def ask():
    """A function from a request's fields to the parts of its answer, by name. It stops after the `last` part."""

    def parts_for(text, *setups, last="results", **fields):
        parts = {}

        def take(line):
            part = json.loads(line)
            parts[part["part"]] = part

        answer(json.dumps({"text": text, "setups": setups or [{}], **fields}), take, lambda: last in parts)
        return parts

    return parts_for


@pytest.fixture(scope="module")
def server():
    with Server(0, None) as started:
        Thread(target=started.serve_forever, args=[0.02], daemon=True).start()
        yield started
        started.shutdown()


@pytest.fixture
def visit(browser):  # noqa: F811
    """A function that opens an address as a new visitor. There must be no errors, and no request to anywhere else."""
    visitors = []

    def open_address(address, **options):
        visitors.append(Visitor(browser, address, **options))
        return visitors[-1]

    yield open_address
    for visitor in visitors:
        visitor.page.context.close()
        assert visitor.mishaps == []
