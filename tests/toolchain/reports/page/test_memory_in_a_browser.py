"""The report's pictures of vector memory, as someone uses them."""

from tests.folders import PROGRAMS
from toolchain.reports.page import heap_recording

SHARING, GARBAGE = (PROGRAMS / "memory" / name for name in ("sharing.rm", "garbage.rm"))


def vectors(page, within):
    """The cells of each vector that is shown, by its name."""
    found = {}
    for row in page.locator(f"{within} tr.vector").all():
        found.setdefault(row.locator("th").text_content(), []).extend(row.locator("[data-place]").all_text_contents())
    return {name: " ".join(cells) for name, cells in found.items()}


def drawn(page):
    return page.locator("#boxes .name").all_text_contents(), page.locator("#boxes .shared").count()


def test_exercise_5_20_follows_the_player_both_ways(report):
    page = report(SHARING, "--memory", "stop-and-copy", "--heap", 4)
    page.keyboard.press("End")
    assert vectors(page, "#vectors") == {"the-cars": "n1 p0 p0 -", "the-cdrs": "n2 e0 p1 -"}
    assert drawn(page) == (["p2", "p1", "p0"], 1)
    page.select_option("#memory select", "x")
    assert drawn(page) == (["p0"], 0)
    page.locator("#vectors [data-place='1']").first.click()
    assert drawn(page) == (["p1", "p0"], 0)
    page.locator("#seek").fill("1")
    assert vectors(page, "#vectors") == {"the-cars": "n1 - - -", "the-cdrs": "- - - -"}
    assert "x has not been set" in page.text_content("#boxes")
    assert page.text_content("#next code") == "(perform (op vector-set!) (reg the-cdrs) (reg free) (const 2))"
    assert "never full" in page.text_content("#collection .summary")


def test_stop_and_copy_is_stepped_to_its_flip_and_back(report):
    page = report(GARBAGE, "--memory", "stop-and-copy", "--heap", 8)
    before = vectors(page, "#collection")
    for _ in range(4):
        page.click("#collection [data-move=write]")
    assert vectors(page, "#collection")["the-cars"].startswith("♥ n1")
    page.keyboard.press("End")
    after = vectors(page, "#collection")
    assert (after["the-cars"], after["the-cdrs"]) == ("s:a n3 p3 n1 p3 - - -", "p0 p0 p4 n2 e0 - - -")
    assert page.locator("#collection .roots dd").all_text_contents() == ["p0", "p1", "p2"]
    page.keyboard.press("Home")
    assert vectors(page, "#collection") == before and page.text_content("#step") == "0"
    page.locator("#seek").fill("49")
    page.select_option("#memory select", "ring")
    assert drawn(page) == (["p0"], 1)
    assert "5 of 8 pairs in use, after 1 collection" in page.text_content("#memory .summary")
    assert page.locator("#heap-use svg").is_visible()


def test_mark_sweep_keeps_the_live_pairs_and_frees_the_rest(report):
    page = report(GARBAGE, "--memory", "mark-sweep", "--heap", 8)
    page.locator("#collection input").press("End")
    cars = page.locator("#collection tr.vector").first
    assert [each.get_attribute("data-place") for each in cars.locator(".vacant").all()] == ["2", "5", "6"]
    assert cars.locator(".kept").count() == 5


def test_what_is_large_is_cut_and_says_so_and_text_stays_text(report, monkeypatch):
    monkeypatch.setattr(heap_recording, "MOST_COLLECTOR_STEPS", 100)
    page = report("-e", '(cons "<b>p1</b>" (iota 100))', "--memory", "mark-sweep", "--heap", 6000)
    page.keyboard.press("End")
    page.select_option("#memory select", "val")
    assert len(drawn(page)[0]) == 60 and "cut at 60 pairs" in page.text_content("#boxes-note")
    assert page.locator("#boxes text", has_text='"<b>p1</b>"').count() == 1
    assert page.evaluate(
        "document.querySelector('#boxes svg').clientWidth <= document.querySelector('#boxes').clientWidth"
    )
    page.locator("#vectors [name=Higher]").click()
    assert "Only the first 5,000 were recorded" in page.text_content("#vectors .pager")
    assert "(cut)" in page.text_content("#collection .position")


def test_a_symbol_is_not_taken_for_a_pointer(report):
    page = report("-e", "(begin (cons 1 2) 'p0)", "--memory", "stop-and-copy")
    page.keyboard.press("End")
    page.select_option("#memory select", "val")
    assert "val holds the symbol p0" in page.text_content("#boxes")


def test_a_page_without_vector_memory_has_none_of_this(report):
    assert report(SHARING).locator("#memory, #collection").count() == 0
