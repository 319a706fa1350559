"""The views as the playground has them: in a frame that is sent one report after another."""

import json

import pytest

from tests.toolchain.reports.page.test_recording import studied
from toolchain.reports.page.assembly import embedded_page, page_data

SQUARE = '"😀" (define (square x) (* x x)) (square 7)'
PARENT = """<iframe sandbox="allow-scripts" width="800" height="600"></iframe>
<script>heard = []; onmessage = ({data}) => heard.push(data)</script>"""


class Parent:
    def __init__(self, page):
        self.page, self.frame = page, page.frame_locator("iframe")

    def send(self, **message):
        self.page.evaluate("text => { heard = []; frames[0].postMessage(JSON.parse(text), '*') }", json.dumps(message))

    def heard(self, kind):
        return self.page.wait_for_function("kind => heard.findLast(each => each.type === kind)", arg=kind).json_value()

    def show(self, program, sections=None, **message):
        self.send(type="show", data=page_data([studied(program)], sections), **message)
        self.heard("shown")

    def text(self, selector):
        return self.frame.locator(selector).first.text_content()


@pytest.fixture
def parent(browser):
    problems, page = [], browser.new_page()
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(error.stack))
    page.set_content(PARENT)
    page.evaluate("html => document.querySelector('iframe').srcdoc = html", embedded_page())
    parent = Parent(page)
    parent.heard("ready")
    yield parent
    page.close()
    assert problems == []


def test_a_new_report_replaces_the_old_and_keeps_the_step(parent):
    parent.show(SQUARE, place={"step": 9})
    parent.show("(car '(1))")
    assert parent.text("#outcome dd") == "1"
    parent.show(SQUARE.replace("7", "8"), ["outcome", "player", "listing"], partial=True)
    assert (parent.text("#outcome dd"), parent.text("#step")) == ("64", "9")
    assert parent.frame.locator(".stale").count() == 3
    parent.frame.locator("#instructions").press("ArrowRight")
    assert parent.text("#step") == "10"
    parent.frame.locator("#instructions").press("End")
    parent.show(SQUARE + " (square 2)")
    assert parent.text("#step") == parent.text("#steps")
    assert parent.frame.locator(".stale").count() == 0


def test_the_frame_and_the_editor_point_at_each_other(parent):
    parent.show(SQUARE, source=False)
    assert parent.frame.locator("#source").is_hidden()
    seven = SQUARE.index("7") + 1  # the emoji is two units of UTF-16
    parent.send(type="point", file="test", offset=seven)
    assert parent.text("#instructions .lit .words") == "(assign val (const 7))"
    parent.frame.locator("#instructions .lit").click()
    assert parent.heard("point")["span"] == {"file": "test", "start": seven, "end": seven + 1}
    assert parent.heard("place")["span"] == {"file": "test", "start": seven - len("(square "), "end": seven + 2}
    parent.frame.locator("#instructions").press("Escape")
    assert parent.heard("key")["key"] == "Escape"
    parent.page.evaluate("heard = []")
    parent.frame.locator("#instructions").press("F8")
    assert parent.heard("key")["key"] == "F8"
