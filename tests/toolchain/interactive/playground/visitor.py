"""Using the playground in Chromium, and the visit that both of its forms must allow."""

import re

from playwright.sync_api import expect

PATIENCE = 120_000  # milliseconds: no test here measures time
expect.set_options(timeout=PATIENCE)

FACTORIAL = "(define (factorial n)\n  (if (= n 1)\n      1\n      (* (factorial (- n 1)) n)))\n(factorial 5)"


class Visitor:
    def __init__(self, browser, address, width=1440, height=900, **options):
        options |= {"reduced_motion": "reduce"}  # an animation would keep the browser busy while a test waits
        self.page = page = browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
        self.mishaps, home = [], address.partition("#")[0]
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: self.mishaps.append(error.stack))
        page.on("console", self._note)
        page.on("request", lambda sent: sent.url.startswith((home, "blob:")) or self.mishaps.append(sent.url))
        self.editor = page.locator("#editor textarea")
        self.views = page.frame_locator("#views")
        self.problems = page.locator("#problems li")
        page.goto(address)

    def _note(self, message):
        if not message.location["url"].startswith("blob:"):  # the site cancels a run by revoking such a URL
            self.mishaps.append(message.text)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def tab_to(self, selector):
        for _ in range(40):
            if self.page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return
            self.press("Shift+Tab")
        raise AssertionError(f"the keyboard does not reach {selector}")

    def settle(self):
        """Wait until the whole answer has been shown."""
        expect(self.page.locator("body")).to_have_attribute("data-state", re.compile("done|failed"))

    def shows(self, value, *counts):
        """Wait until the last expression has this value, and these counts."""
        row = self.page.locator("#results tbody tr").last
        expect(row.locator(".value")).to_have_text(value)
        if counts:
            expect(row.locator(".count")).to_have_text(list(counts))

    def choose_example(self, words):
        self.press("Control+o")
        self.page.keyboard.insert_text(words)
        self.press("Enter")


def use_by_keyboard(visitor):
    """Type a program, see its counts, step to a diagram, break it, loop for ever, recover, and follow a link."""
    page, views, press = visitor.page, visitor.views, visitor.press
    visitor.shows("120", "26", "14", "213")

    visitor.choose_example("a new program")
    page.keyboard.type(re.sub("\n +", "\n", FACTORIAL).replace("5", "6"))
    expect(visitor.editor).to_have_value(FACTORIAL.replace("5", "6"))
    visitor.shows("720", "32", "17", "260")
    visitor.settle()
    expect(views.locator("#flow .viewer > svg")).to_contain_text("extend-environment")

    press("Control+Enter", *["ArrowRight"] * 18)
    expect(views.locator("#step")).to_have_text("18")
    expect(views.locator("#diagram .frame")).to_contain_text(["global", "n: 6"])
    expect(page.locator("#editor .now")).to_have_text(["(", "=", " ", "n", " ", "1", ")"])

    press("Escape")
    expect(visitor.editor).to_be_focused()
    press("Control+End", "Backspace")
    expect(visitor.problems).to_contain_text(["5:1this ( is never closed"])
    expect(page.locator("#behind")).to_contain_text("an earlier version")
    page.keyboard.type(" oops)")
    expect(visitor.problems.first).to_contain_text("5:14unbound variable: oops")
    expect(page.locator("#editor .error", has_text="oops")).to_have_count(1)

    press("Control+a")
    page.keyboard.insert_text("(define (spin) (spin)) (spin)")
    expect(visitor.problems).to_contain_text(["the limit set by the playground"])
    page.keyboard.insert_text(" (spin)")  # this run is cancelled by the next edit
    press("Control+a")
    page.keyboard.insert_text(FACTORIAL)
    visitor.shows("120", "26", "14", "213")
    expect(visitor.problems).to_have_count(0)

    visitor.tab_to("[name=mode]")
    press("End")
    visitor.shows("120", "144", "28", "1,428")
    expect(views.locator("#steps")).to_have_text("1,469")
    press("Control+Enter", "Home", *["ArrowRight"] * 3)
    expect(views.locator("#step")).to_have_text("3")
    press("Escape")
    expect(visitor.editor).to_be_focused()
    visitor.tab_to("#share")
    press("Enter")
    expect(page.locator("#link")).to_be_focused()
    link = page.locator("#link").input_value()
    press("Escape")

    visitor.choose_example("5.1.1 euclid")
    expect(page.locator("#results .registers div").first).to_have_text("a2")
    page.goto(link)
    expect(visitor.editor).to_have_value(FACTORIAL)
    visitor.shows("120", "144", "28", "1,428")
    expect(views.locator("#step")).to_have_text("3")
    return link
