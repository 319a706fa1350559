"""A mistake in a cases file is reported with its place, before anything runs."""

import pytest

import schemec

CASE = '[[case]]\nexpr = "1"\n'


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        (CASE + "max_dept = 3", (3, 1), "did you mean max_depth?"),
        ("max-seconds = 3\n" + CASE, (1, 1), "did you mean max_seconds?"),
        (CASE + '[[case]]\nexpr = """\n[[case]]\nvalu = 1"""\n  "valu" = 1 # valu', (7, 3), "did you mean value?"),
        ('case = [{ expr = "1" },\n  { expr = "2", point = 1 }]', (2, 17), "did you mean points?"),
        ('[[case]]\n[case.set]\na = "1"\n[[case]]\n[case.set]\na = "1 2"', (6, 5), "a must be one datum"),
        ('[[case]]\nset.a = "(1"', (2, 10), "in a: "),
        ('[[case]]\nexpr = "(f (g 1)))"', (2, 18), "in expr: "),
        ("[[case]]\nexpr = (f 1)", (2, 8), "Scheme goes in quotes"),
        (CASE + "points = 1979-05-27 07:32:00", (3, 10), "points must be a number"),
        (CASE + "points = nan", (3, 10), "points must be a number"),
        (CASE + "max_depth = true", (3, 13), "max_depth must be a whole number"),
        (CASE + 'mode = "fast"', (3, 8), 'one of "interpreted", "mixed", "compiled"'),
        (CASE + "sandbox = false", (3, 11), "always run in the sandbox"),
        (CASE + "heap = 10", (3, 1), "needs memory"),
        (CASE + 'evaluator = "submision"', (3, 13), "did you mean submission?"),
        ('mode = "compiled"\nevaluator = "submission"\n' + CASE, (2, 1), "interprets nothing"),
        ('provide = [\n  "absent.scm"]\n' + CASE, (2, 3), "cannot read absent.scm"),
        (CASE + 'error = true\nvalue = "1"', (4, 1), "value cannot go with error"),
        (CASE + "set = { a = 1 }", (3, 1), "set cannot go with expr"),
        (CASE + "tolerance = 1", (3, 1), "tolerance needs a value"),
        (CASE + 'defines = ["f g"]', (3, 12), "not a name"),
        ('[[case]]\nvalue = "1"', (1, 3), "nothing to run"),
        (f'{CASE}name = "a"\n{CASE}name = "a"', (6, 8), "already called a"),
        ('value = "1"\n' + CASE, (1, 1), "belongs to one case"),
        ('[case]\nexpr = "1"', (1, 2), "double brackets"),
        ('[[cases]]\nexpr = "1"', (1, 3), "starts with the line [[case]]"),
        ("# nothing", (1, 1), "there are no cases"),
    ],
)
def test_a_mistake_has_its_place(text, place, words, mark):
    with pytest.raises(schemec.Error) as raised:
        mark(text, "1")
    assert (raised.value.file, raised.value.line, raised.value.column) == ("cases.toml", *place)
    assert words in str(raised.value)
    assert not raised.value.others


def test_all_the_mistakes_are_reported_together(mark):
    with pytest.raises(schemec.Error) as raised:
        mark(f"mod = 1\n{CASE}valu = 1\n{CASE}points = -1", "1")
    assert [each.line for each in (raised.value, *raised.value.others)] == [1, 4, 7]


def test_a_file_from_windows_with_plain_numbers_and_nameless_cases(mark):
    marks = mark("\ufeff" + f"{CASE}value = 1\n{CASE}value = 1.0\npoints = 0.5".replace("\n", "\r\n"), "1")
    assert [(case["name"], case["status"]) for case in marks["cases"]] == [("1", "passed"), ("1 (case 2)", "failed")]
    assert (marks["points"], marks["possible"]) == (1, 1.5)
