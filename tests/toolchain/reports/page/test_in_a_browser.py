"""The interactive report, as someone uses it."""

from pathlib import Path

import pytest

from tests.folders import PROGRAMS
from toolchain.reports.page import recording

FACTORIAL = PROGRAMS / "factorial.scm"
GCD = (PROGRAMS / "machines/gcd.rm", "--set", "a=206", "--set", "b=40")
AWKWARD = Path(__file__).with_name("awkward.scm")


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def pairs(page, selector):
    return list(zip(texts(page, f"{selector} dt"), texts(page, f"{selector} dd"), strict=True))


def row(page, text):
    return page.locator(".statement", has_text=text).first


def test_source_and_listing_light_each_other(report):
    page = report(FACTORIAL)
    row(page, "(const =)").hover()
    assert "".join(texts(page, "#source .lit")) == "="
    row(page, "(op false?)").hover()
    assert "".join(texts(page, "#source .lit")).startswith("(if (= n 1)\n")
    page.locator("#source span").get_by_text("5", exact=True).hover()
    assert texts(page, "#instructions .lit .words") == ["(assign val (const 5))"]


def test_an_instruction_has_its_count_its_live_registers_and_its_reason(report):
    page = report(FACTORIAL)
    save = row(page, "(save env)")
    assert save.locator(".count").text_content() == "5"
    assert save.locator(".live span:not(:empty)").all_text_contents() == ["env"]
    assert save.locator(".why").text_content().startswith("env is modified by (= n 1) and needed by")
    save.hover()
    assert "".join(texts(page, "#source .lit")) == "(= n 1)"
    assert texts(page, "#source .needing")


def test_the_player_goes_both_ways_and_shows_the_block_and_the_wires(report):
    page = report(*GCD)
    for _ in range(2):
        page.keyboard.press("ArrowRight")
    before = pairs(page, "#registers")
    assert before == [("a", "206"), ("b", "40"), ("t", "unset"), ("flag", "#f")]
    assert texts(page, "#instructions .now .words") == ["(assign t (op rem) (reg a) (reg b))"]
    assert texts(page, "#flow .now .title") == ["B1"]
    assert sorted(texts(page, "#paths .part.now .name")) == ["a", "b", "rem", "t"]
    assert page.locator("#paths .wire.now").count() == 3
    page.click("#forward")
    assert pairs(page, "#registers .changed") == [("t", "6")]
    page.click("#back")
    assert pairs(page, "#registers") == before
    page.keyboard.press("Shift+ArrowRight")
    assert page.text_content("#step") == "6"
    page.keyboard.press("End")
    assert (page.text_content("#step"), pairs(page, "#registers")[0]) == ("26", ("a", "2"))


def test_playing_runs_to_the_end(report):
    page = report(*GCD)
    page.select_option("#speed", "300")
    page.click("#play")
    page.wait_for_function("document.querySelector('#step').textContent === '26'")
    assert page.text_content("#play") == "Play"


def test_clicking_an_instruction_runs_to_it_and_shows_the_stack(report):
    page = report(PROGRAMS / "machines/factorial.rm", "--set", "n=3")
    row(page, "(assign val (const 1))").click()
    assert pairs(page, "#stack") == [
        ("n", "2"),
        ("continue", "#[label after-fact]"),
        ("n", "3"),
        ("continue", "#[label fact-done]"),
    ]


def test_the_listing_and_the_source_work_from_the_keyboard(report):
    page = report(*GCD)
    page.focus("#instructions")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert "".join(texts(page, "#source .lit")) == page.text_content("#next code") == "(branch (label gcd-done))"
    page.focus("#source")
    page.keyboard.press("ArrowDown")
    assert texts(page, "#instructions .lit .words") == ["(assign t (op rem) (reg a) (reg b))"]


def test_a_graph_has_counts_and_can_be_moved_and_zoomed(report):
    page = report(FACTORIAL)
    assert texts(page, "#flow .badge")[:3] == [f"\N{MULTIPLICATION SIGN}{count}" for count in (5, 0, 5)]
    frame, picture = page.locator("#flow .viewer"), page.locator("#flow .viewer > svg")
    frame.hover()
    first = picture.bounding_box()
    x, y = frame.bounding_box()["x"] + 200, frame.bounding_box()["y"] + 200
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 50, y)
    page.mouse.up()
    assert picture.bounding_box()["x"] == pytest.approx(first["x"] + 50, abs=1)
    page.keyboard.press("+")
    assert picture.bounding_box()["width"] == pytest.approx(first["width"] * 1.25, abs=1)
    page.select_option("#flow select", "calls")
    page.locator("#flow .box", has_text="top level").click()
    assert texts(page, "#flow .title")[0] == "B0"


def test_the_statistics_are_the_books(report):
    page = report(FACTORIAL)
    assert texts(page, "#forms td.number") == ["144 / 28", "31 / 14", "26 / 14"]
    assert texts(page, "#pushes tbody tr:first-child td")[:2] == ["factorial", "26"]


def test_a_recursion_climbs_far_higher_than_an_iteration(report):
    def height(*arguments):
        return report(*arguments).locator("#depths polyline").bounding_box()["height"]

    assert height(FACTORIAL) > 3 * height(PROGRAMS / "factorial-iterative.scm")


def test_it_is_light_or_dark_and_fits_a_laptop(report):
    page = report(PROGRAMS / "metacircular.scm", "-O2")
    ground = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(ground)
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(ground) != light
    page.keyboard.press("t")
    assert page.evaluate(ground) == light
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280
    assert texts(page, "#modes tbody td:first-child") == ["interpreted", "mixed", "compiled", "optimised"]


def test_a_programs_text_stays_text(report):
    page = report(AWKWARD)
    assert "".join(texts(page, "#source .text")) == AWKWARD.read_text(encoding="utf-8")
    page.keyboard.press("End")
    assert page.text_content("#output pre").endswith("\\l \\ {a|b} &lt; ]]> 'q' 😀)")
    row(page, "(const 0)").hover()
    assert "".join(texts(page, "#source .lit")) == "0"
    for choice in ("whole", "calls", "1"):
        page.select_option("#flow select", choice)
        assert "</script>" in page.text_content("#flow .viewer")
        assert page.evaluate("window.injected") is None


def test_an_endless_run_is_cut_and_the_page_says_so(report, monkeypatch):
    monkeypatch.setattr(recording, "MOST_PLAYED", 100)
    monkeypatch.setattr(recording, "MOST_COUNTED", 1000)
    page = report("-e", "(define (f) (f)) (f)", "--max-steps", 5000)
    notes = page.text_content("#outcome")
    assert "the player has the first 100 instructions" in notes
    assert "cover the first 1,000" in notes
    assert "stopped after 5,000 instructions" in notes
    page.keyboard.press("End")
    assert page.text_content("#next .hint") == "The recording was cut here"


def test_the_player_ends_at_the_instruction_that_failed(report):
    page = report("-e", "(car 3)")
    page.keyboard.press("End")
    assert "-e:1:1: error: car" in page.text_content("#outcome")
    assert "apply-primitive-procedure" in page.text_content("#instructions .now")


@pytest.mark.parametrize(
    ("arguments", "stdin", "expected"),
    [
        (["-e", "(define (f) 1)"], None, "only definitions"),
        (["-e", "(read)"], None, "There was none"),
        (["-e", "(+ (read) 1)"], "41", "value42"),
        (["-e", "(exit 3)"], None, "exited, with status 3"),
        (["-e", ""], None, "0 instructions"),
        (["--evaluator", "no-tail"], None, "Nothing was run"),
        (GCD[:1], None, "--set b=VALUE"),
    ],
)
def test_the_page_says_what_happened(report, arguments, stdin, expected):
    assert expected in report(*arguments, stdin=stdin).text_content("#outcome")


def test_the_page_says_when_the_listing_lacks_a_loaded_macro(report, tmp_path):
    (tmp_path / "macros.scm").write_text("(define-syntax swap (syntax-rules () ((_ a b) (b a))))")
    (tmp_path / "main.scm").write_text("(load (symbol->string (quote macros))) (swap 1 -)")
    page = report(tmp_path / "main.scm")
    assert pairs(page, "#outcome")[0] == ("value", "-1")
    assert "name that file on the command line" in page.text_content("#outcome")


def test_an_evaluator_is_shown_at_work(report):
    page = report("--evaluator", "standard", "-e", "(* 6 (+ 3 4))")
    assert pairs(page, "#outcome")[0] == ("value", "42")
    for _ in range(2):
        row(page, "(assign unev (op operands)").click()
    assert ("exp", "(+ 3 4)") in pairs(page, "#registers")
    assert "".join(texts(page, "#source .now")) == "(+ 3 4)"


def test_a_long_listing_is_built_as_it_is_needed(report):
    page = report("-e", "(list" + " (- 1)" * 400 + ") (+ 77)", "--view", "liveness")
    assert texts(page, "nav a") == ["Code"]
    assert row(page, "(const 77)").count() == 0
    page.locator("#source span").get_by_text("77", exact=True).hover()
    assert texts(page, "#instructions .lit .words") == ["(assign val (const 77))"]
