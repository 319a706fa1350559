"""The environment diagram, stepping by expression, links to a step, and narrow screens."""

from pathlib import Path

import pytest

from tests.folders import PROGRAMS
from tests.toolchain.reports.page.test_diagram_recording import SITUATIONS
from tests.toolchain.reports.page.test_in_a_browser import GCD, pairs, texts
from toolchain.reports.page import recording

FACTORIAL = "(define (factorial n) (if (= n 1) 1 (* n (factorial (- n 1)))))"
FAULTS = Path(__file__).with_name("diagram_faults.js").read_text(encoding="utf-8")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def in_words(page):
    return page.get_attribute("#diagram", "aria-label")


def arrows(page, selector):
    return page.locator(f"#diagram .arrow{selector}").evaluate_all(
        "all => all.map(a => [a.dataset.from, a.dataset.to])"
    )


def test_the_diagram_follows_the_player_both_ways(report):
    page = report(SITUATIONS / "withdraw.scm")
    press(page, "End", "[")
    assert in_words(page) == (
        "global: make-withdraw is a procedure, w1 is a procedure, w2 is a procedure. "
        "E1, enclosed by global: balance is 70. E3, the current frame, enclosed by E1: amount is 30. "
        "E2, enclosed by global: balance is 100."
    )
    assert texts(page, "#diagram .changed text") == ["balance:", "70"]
    assert texts(page, "#diagram .current .heading") == ["E3w1"]
    assert page.locator("#diagram .procedure circle.outline").count() == 6
    assert len(arrows(page, ".to-frame")) == 6
    press(page, "ArrowLeft")
    assert "E1, enclosed by global: balance is 100" in in_words(page) and not texts(page, "#diagram .changed")
    press(page, "End")
    assert "E3" not in in_words(page)
    page.locator("#finished-frames").press("Space")
    assert texts(page, "#diagram .frame.finished .title") == ["E3"]


def test_sharing_and_cycles_are_arrows_to_pairs_that_are_drawn_once(report):
    page = report(SITUATIONS / "pairs.scm")
    press(page, "End")
    own = dict(arrows(page, ":not(.shared)"))
    assert page.locator("#diagram .box").count() == 2 + 1 + 5 + 3
    x = dict(arrows(page, ""))["x"]
    assert [to for _, to in arrows(page, "")].count(x) == 3
    assert ["", own["ring"]] in arrows(page, ".shared")
    assert texts(page, "#diagram .changed text") == ["wow"]


def test_a_deep_recursion_shows_its_two_ends(report, monkeypatch):
    monkeypatch.setattr(recording, "MOST_PLAYED", 1500)
    monkeypatch.setattr(recording, "MOST_COUNTED", 1500)
    page = report("-e", f"{FACTORIAL} (factorial 1000)")
    press(page, "End", "[")
    last = int(page.text_content("#diagram .current .title")[1:])
    assert texts(page, "#diagram .title") == ["global", *(f"E{n}" for n in (1, 2, last - 2, last - 1, last))]
    assert texts(page, "#diagram .gap text") == [f"{last - 5} more", "frames waiting"]
    page.check("#more-detail")
    assert page.locator("#diagram .frame").count() == 1 + 15


def test_optimised_code_shows_its_variables_in_registers(report):
    page = report("-O2", "-e", f"{FACTORIAL} (factorial 3)")
    for _ in range(2):
        page.locator(".statement", has_text="(test (op =)").click()
    assert in_words(page) == "global: factorial is a procedure. registers: n is 2."
    assert "a variable is in a register" in page.text_content("#environment .remark")


@pytest.mark.parametrize(("name", "level"), [("account", 0), ("account", 3), ("queue", 0), ("stream", 0)])
def test_nothing_overlaps_and_no_arrow_crosses_a_box_at_any_change(report, name, level):
    page = report(SITUATIONS / f"{name}.scm", f"-O{level}")
    for width in (1440, 390):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(FAULTS) == []


def test_the_programs_names_and_values_stay_text(report):
    page = report("-e", '(define |<b id=x>| (list "</text>")) (define (|<i>| __proto__) "</script>") (|<i>| 1)')
    press(page, "End", "[")
    shown = page.text_content("#diagram")
    assert all(each in shown for each in ("<b id=x>", '"</text>"', '"</script>"', "__proto__:"))
    assert page.locator("#diagram b, #diagram i").count() == 0


def test_the_player_steps_by_expression(report):
    page = report("-e", "(define (f x) (* x (+ x 1))) (f 2)")
    press(page, "e")
    seen = []
    while page.text_content("#step") != page.text_content("#steps"):
        press(page, "ArrowRight")
        seen.append((page.text_content("#step"), "".join(texts(page, "#source .now"))))
    assert [source for _, source in seen[:-1]] == ["(f 2)", "(* x (+ x 1))", "(+ x 1)", "(* x (+ x 1))"]
    press(page, "ArrowLeft", "ArrowLeft")
    assert page.text_content("#step") == seen[-3][0]
    page.click("#by-instruction")
    press(page, "ArrowRight")
    assert int(page.text_content("#step")) == int(seen[-3][0]) + 1


def test_a_link_leads_to_its_step_and_the_header_has_the_machines_inputs(report):
    page = report(*GCD)
    assert pairs(page, "#outcome .inputs") == [("input a", "206"), ("input b", "40")]
    assert page.locator("#unit").is_hidden() and page.locator("#environment").count() == 0
    press(page, "ArrowRight", "ArrowRight", "ArrowRight", "l")
    page.wait_for_url("**#step=3")
    page.reload()
    assert pairs(page, "#registers .changed") == [("t", "6")]
    page.evaluate("location.hash = 'step=9999'")
    page.wait_for_url("**#step=26")
    assert page.text_content("#step") == "26"


def test_the_header_says_why_the_player_has_other_counts(report):
    page = report(SITUATIONS / "withdraw.scm")
    assert dict(pairs(page, "#outcome"))["instructions run"] != page.text_content("#steps")
    assert f"6 pushes and {page.text_content('#steps')} instructions" in page.text_content("#outcome .difference")


def test_a_narrow_screen_has_readable_code_and_the_controls_in_sight(report):
    page = report(PROGRAMS / "factorial.scm")
    for width in (390, 683, 768):
        page.set_viewport_size({"width": width, "height": 720})
        page.locator("#registers").wait_for(state="hidden")
        words, player = (page.locator(each).first.bounding_box() for each in (".statement .words", "#player"))
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert words["width"] > 250
        assert player["y"] + player["height"] == 720 and player["height"] < 150
    page.locator("#unfold").press("Enter")
    assert page.locator("#registers").is_visible()
