"""The page of a program that makes machines, and of one that a changed compiler has compiled."""

from tests.folders import PROGRAMS
from tests.toolchain.reports.test_machines_in_scheme import TWO


def figures(page):
    return dict(zip(*(page.locator(f"#outcome {tag}").all_inner_texts() for tag in ("dt", "dd")), strict=True))


def open_tab(page, text):
    with page.expect_navigation():
        page.locator("#parts a", has_text=text).click()


def test_each_machine_has_a_tab(report):
    page = report(TWO)
    assert page.locator("#parts a").all_inner_texts() == [
        "Compiled Scheme",
        "Machine </script>&total",
        "Machine tripler",
    ]
    page.keyboard.press("t")
    open_tab(page, "tripler")
    assert figures(page)["x"] == "42"
    assert page.locator("#theme").inner_text() == "Light"
    open_tab(page, "total")
    assert "::</script>&total --set n=VALUE" in page.locator("#outcome .error").inner_text()
    open_tab(page, "Compiled")
    assert figures(page)["value"] == "done"


def test_set_gives_the_page_of_the_machine_alone(report):
    page = report(f"{TWO}::1", "--set", "n=4")
    assert (figures(page)["sum"], figures(page)["instructions run"]) == ("10", "23")
    assert page.locator("#parts").is_hidden()
    assert page.evaluate("JSON.parse(document.getElementById('report').textContent).listing.counts")[2] == 5


def test_a_machine_that_cannot_be_assembled_is_still_drawn(report):
    page = report("-e", "(define m (make-machine '(a) '() '((assign a (op mystery)))))")
    open_tab(page, "Machine m")
    assert "mystery" in page.locator("#outcome .error").inner_text()
    assert (page.locator("#player").count(), page.locator("#paths").count()) == (0, 1)


def test_the_player_runs_the_code_of_a_changed_compiler(report):
    page = report(PROGRAMS / "factorial.scm", "--compiler", "open-coding")
    assert (figures(page)["value"], figures(page)["pushes"]) == ("120", "8")
    assert "compiled open-coding" in page.locator("#modes").inner_text()
    page.keyboard.press("End")
    assert "arg1" in page.locator("#player").inner_text()
