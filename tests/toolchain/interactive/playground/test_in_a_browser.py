"""The page of `schemec play`, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.folders import PROGRAMS
from tests.toolchain.interactive.playground.visitor import FACTORIAL, use_by_keyboard
from toolchain.interactive.playground.assets import front_end
from toolchain.interactive.playground.followed_file import FollowedFile
from toolchain.interactive.repl.nesting import Nesting


@pytest.fixture
def visitor(visit, server):
    opened = visit(server.address)
    opened.shows("120")
    return opened


def test_it_works_by_keyboard_alone_and_a_link_opens_for_somebody_else(visit, server):
    other = visit(use_by_keyboard(visit(server.address)), width=390, height=800, color_scheme="dark")
    other.shows("120", "144", "28", "1,428")
    assert other.page.locator("#views").bounding_box()["width"] == 390  # though it is not in sight
    other.page.click("button[data-pane=views]")
    expect(other.views.locator("#step")).to_have_text("3")
    expect(other.views.locator("#source")).to_be_visible()
    assert other.page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_editor_indents_matches_comments_and_undoes(visitor):
    page, editor, press = visitor.page, visitor.editor, visitor.press
    flat = '(let ((a "(")\n(b #\\)))\n(list a\nb))'
    editor.fill(flat)
    press("Control+a", "Tab")
    indented = '(let ((a "(")\n      (b #\\)))\n  (list a\n        b))'
    expect(editor).to_have_value(indented)
    press("Control+/")
    expect(page.locator("#editor .comment")).to_have_count(4)
    press("Control+/", "Control+End")
    expect(editor).to_have_value(indented)
    expect(page.locator("#editor .lines > :first-child > :first-child")).to_contain_class("matched")
    expect(page.locator("#editor .keyword")).to_have_text(["let"])
    press("Control+z", "Control+z", "Control+z")
    expect(editor).to_have_value(flat)
    press("Control+Shift+z")
    expect(editor).to_have_value(indented)

    editor.fill("")
    page.keyboard.type("loop\n(assign a (const 1))\n(save a)\ndone\n(restore a)")
    expect(editor).to_have_value("loop\n  (assign a (const 1))\n  (save a)\ndone\n  (restore a)")
    press("Escape", "Tab")
    expect(editor).not_to_be_focused()

    # The REPL has the same rule, in Python.
    text = (PROGRAMS / "generic-arithmetic.scm").read_text()
    starts = [at + 1 for at, character in enumerate(text) if character == "\n"]
    script = "async ([text, starts]) => { const { indentationAt } = await import('./indentation.js');"
    script += " return starts.map((start) => indentationAt(text, start)); }"
    assert page.evaluate(script, [text, starts]) == [Nesting(text[:start]).indentation() for start in starts]


def test_findings_are_at_their_places_and_text_stays_text(visitor):
    page, markup = visitor.page, "</script><img src=x onerror=alert(1)>"
    visitor.editor.fill(f'; \U0001f600\n(define (f) (|<b>|))\n(display "{markup}")\n"{markup}"\n(error "{markup}")')
    expect(visitor.problems).to_contain_text([markup, "2:14unbound variable: <b>"])
    expect(page.locator("#editor .error").first).to_have_text("|<b>|")
    expect(page.locator("#editor .has-error").first).to_have_attribute("data-message", "unbound variable: <b>")
    expect(page.locator("#results .output")).to_have_text(markup)
    visitor.press("F8")
    assert visitor.editor.evaluate("(area) => area.value.substr(area.selectionStart, 5)") == "|<b>|"
    visitor.settle()
    assert (page.locator("img").count(), visitor.views.locator("img").count()) == (0, 0)


def test_two_settings_side_by_side_and_a_machines_inputs(visitor):
    page = visitor.page
    page.click("#compare")
    page.locator("[name=level]").last.select_option("2")
    expect(page.locator(".listings th")).to_have_text(["A-O0", "B-O2"])
    expect(page.locator(".counts tr", has_text="pushes").first.locator("td")).to_have_text(
        ["26", "8", "\u221218 (69%)"]
    )
    expect(page.locator(".listings del", has_text="(save argl)")).to_have_count(1)
    page.click("[data-shown='1']")
    expect(page.locator("#results tbody .count").first).to_have_text("8")
    expect(visitor.views.locator("#instructions")).not_to_contain_text("(save argl)")

    visitor.choose_example("5.1.4")
    page.locator(".inputs label").filter(has=page.get_by_text("n", exact=True)).locator("input").fill("10")
    expect(page.locator("#results .registers")).to_contain_text("val3628800")
    expect(page.locator("[name=mode]")).to_be_hidden()


def test_a_long_listing_stays_where_it_was_scrolled_to(visitor):
    text, listing = "(define (f x) (list " + "(car x) " * 30 + ")) ", visitor.views.locator("#instructions")
    visitor.editor.fill(text + "1")
    expect(listing).to_contain_text("(const car)")
    visitor.settle()
    row = listing.locator("[data-statement='405']")
    listing.evaluate("(pane) => pane.scrollTo(0, pane.children[5].offsetTop - pane.children[0].offsetTop)")
    expect(row).to_be_in_viewport()
    visitor.page.keyboard.insert_text(" 2")  # `fill` would move the caret first, which the listing follows
    visitor.shows("2")
    expect(visitor.views.locator("#steps")).to_have_text("6")
    expect(row).to_be_in_viewport()


def test_work_survives_a_reload_an_example_and_a_damaged_link(visitor, server):
    page = visitor.page
    visitor.editor.fill("(list (read) 'mine)")
    page.fill("#stdin", "all")
    page.select_option("[name=memory]", "mark-sweep")
    page.reload()
    visitor.shows("(all mine)")
    expect(page.locator("#results .heap")).to_contain_text("collections")

    page.goto(server.address + "#program=cut-short")
    expect(page.locator("#notice")).to_contain_text("could not be read")
    visitor.choose_example("hanoi")
    expect(page.locator("#name")).to_have_text("hanoi.scm")
    visitor.choose_example("mine")
    visitor.shows("(all mine)")


def test_a_file_is_followed_and_written_only_when_asked(visit, server, tmp_path, monkeypatch):
    path = tmp_path / "work.scm"
    path.write_text(FACTORIAL)
    monkeypatch.setattr(server, "file", FollowedFile(str(path)))
    monkeypatch.setattr(server, "files", front_end("server", server.file.description()))
    visitor = visit(server.address)
    page = visitor.page
    visitor.shows("120")
    path.write_text("(+ 1 2)")
    visitor.shows("3")

    visitor.editor.fill("(+ 3 4)")
    page.reload()
    visitor.shows("7")
    expect(page.locator("#saved")).to_have_text("not saved")
    path.write_text("(+ 5 6)")
    expect(page.locator("#notice")).to_contain_text("has changed on disk")
    visitor.press("Control+s")
    expect(page.locator("#notice")).to_contain_text("has changed on disk")
    page.get_by_text("Keep mine").click()
    assert path.read_text() == "(+ 5 6)"
    visitor.press("Control+s")
    expect(page.locator("#saved")).to_have_text("as on disk")
    assert path.read_text() == "(+ 3 4)"
