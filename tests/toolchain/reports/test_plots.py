"""Line plots as SVG."""

from xml.etree import ElementTree

import pytest

from toolchain.reports.pictures.plots import Plot, Series, plots_page, plots_svg


def drawn(*plots, **options):
    return ElementTree.fromstring(plots_svg(plots, **options))


def texts(picture):
    return [each.text for each in picture.findall(".//{*}text")]


def line(picture):
    return [tuple(map(float, point.split(","))) for point in picture.find(".//{*}polyline").get("points").split()]


def test_ticks_are_round_numbers_that_span_the_data():
    picture = drawn(Plot("pushes", "n", [Series("mixed", [(1, 7), (2, 1300), (3, 2700)], "a note")]))
    assert {"pushes", "n", "mixed", "a note", "0", "500", "3,000", "1", "2", "3"} <= set(texts(picture))
    assert "1.5" not in texts(picture)


def test_exponential_growth_is_straight_on_a_log_scale():
    picture = drawn(Plot("pushes", "n", [Series("", [(0, 0), (1, 10), (2, 100), (3, 1000)])], logarithmic=True))
    first, second, third = (y for _, y in line(picture))
    assert first - second == pytest.approx(second - third, abs=0.2)
    assert first > second


def test_a_long_series_is_thinned_but_keeps_its_peak():
    points = [(x, 1000 if x == 12_345 else x % 7) for x in range(20_000)]
    thinned = line(drawn(Plot("depth", "time", [Series("", points)])))
    peak = line(drawn(Plot("depth", "time", [Series("", [(0, 0), (12_345, 1000), (19_999, 0)])])))[1]
    assert len(thinned) < 1500
    assert peak in thinned


@pytest.mark.parametrize("logarithmic", [False, True])
@pytest.mark.parametrize("points", [[], [(0, 0)], [(5, 1)], [(1, 3), (2, 3)], [(0.1, 0.25), (0.2, 0.5)]])
def test_flat_and_empty_series_stay_inside_the_picture(points, logarithmic):
    picture = drawn(Plot("y", "x", [Series("s", points)], logarithmic), width=400, height=300)
    assert all(0 < x < 400 and 0 < y < 300 for x, y in line(picture))


def test_text_stays_text():
    text = '</svg><b a="$x">&\\'
    plot = Plot(text, text, [Series(text, [(1, 1)], text)])
    assert texts(drawn(plot, heading=text)).count(text) == 5
    assert "a b" in texts(drawn(plot, heading="a\x01b"))
    assert "<b " not in plots_page(text, plots_svg([plot]), text)
