import io
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from tests.support.maps import square
from xlcovid.maps import canvas, drawing, labels
from xlcovid.maps.legend import NO_CASES, NO_DATA, Legend, Mark
from xlcovid.maps.outlines import Outlines, simplified


def legend_of(values, is_rate=False, lang="en", sample="1,000.0"):
    return Legend([Mark("", value) for value in values], is_rate, lang, sample)


def words(legend):
    return [entry.words for group in legend.entries(False) for entry in group]


def test_classes_fall_in_the_gaps_between_values_and_have_round_limits():
    values = [0, 2, 3, 3, 24, 26, 28, 1331, math.nan]
    assert words(legend_of(values)) == [
        *("No cases (1)", "2 to 9 (3)", "10 to 999 (3)", "1,000 to 1,331 (1)", "No data")
    ]
    assert words(legend_of(values, True, "es", "1.000,0")) == [
        *("Sin casos (1)", "Menos de 10 (3)", "10 a < 1.000 (3)", "1.000 a 1.331 (1)"),
        "Sin datos o sin población",
    ]


@given(st.lists(st.integers(1, 50_000), min_size=1, max_size=60))
def test_each_place_has_the_colour_whose_words_cover_its_cases(cases):
    legend = legend_of(list(map(float, cases)))
    scale, _ = legend.entries(False)
    for entry in scale:
        *limits, count = (
            int(word.strip("()")) for word in entry.words.replace(",", "").split() if word != "to"
        )
        own = [each for each in cases if limits[0] <= each <= limits[-1]]
        assert (len(own), {legend.colour(Mark("", each)) for each in own}) == (count, {entry.colour})
    assert sum(int(entry.words.rpartition("(")[2][:-1]) for entry in scale) == len(cases)


class Drawn:
    """Squares, in units of 1,000 metres."""

    def __init__(self, shapes, marks):
        rings = simplified([[np.array(ring) * 1000.0 for ring in shape] for shape in shapes])
        self.legend = Legend([mark for mark in marks if mark], False, "en", "1,000.0")
        picture = drawing.picture(Outlines(("name",), [("",)] * len(rings), rings), marks, self.legend, "")
        self.pixels = np.array(Image.open(io.BytesIO(picture.png)).convert("RGB"))

    def colours(self, x, y, across):
        """Around a point, which counts from the top left of a map that is so many units `across`."""
        unit = 852 * canvas.DOTS / across
        left, top = (round(14 * canvas.DOTS + unit * each) for each in (x, y))
        return {
            "#" + bytes(pixel).hex().upper()
            for row in self.pixels[top : top + 20, left : left + 20]
            for pixel in row
        }


def test_places_holes_islands_signals_and_silence_are_drawn_where_they_lie():
    shapes = [
        [square(0, 0, 4), square(1, 1, 1)],  # with a lake, in its south
        [square(7, 0, 1), square(4, 2, 2)],  # its island comes first, as if the mainland were a hole
        [square(4, 0, 2)],
        [square(6, 2, 2)],
    ]
    marks = [Mark("A", 900), Mark("B", 3, signal=True), Mark("C", 3, silent=True), None]
    drawn = Drawn(shapes, marks)
    high, low = map(drawn.legend.colour, marks[:2])
    assert high != low
    for (x, y), colour in {(0.2, 0.2): high, (1.4, 2.4): NO_CASES, (4.1, 0.1): low, (7.1, 3.1): low}.items():
        assert drawn.colours(x, y, 8) == {colour}, (x, y)
    assert drawn.colours(7, 1, 8) == {NO_DATA}
    assert drawn.colours(4.1, 2.1, 8) > {low}, "hatched over its colour"
    assert [drawing._RED in drawn.colours(x, y, 8) for x, y in ((4.95, 0.95), (4.95, 2.95))] == [True, False]


def test_only_the_part_of_a_large_map_that_has_data_is_shown():
    shapes = [[square(x, y, 1)] for x in range(8) for y in range(8)]
    marks = [Mark("A", 5), *[None] * 7, Mark("B", 500), *[None] * 55]
    drawn = Drawn(shapes, marks)
    assert [drawn.colours(x, 0.1, 2) for x in (0.1, 1.8)] == [
        {drawn.legend.colour(marks[at])} for at in (0, 8)
    ]


@pytest.mark.parametrize("value", [0, math.nan, math.inf, -2, 1e-9, 1e12])
def test_any_value_and_a_place_with_no_area_can_be_drawn(value):
    drawn = Drawn([[square(0, 0, 0)]], [Mark("名 ñ\n" * 40, value, True, True)])
    assert (drawn.pixels == (0xC8, 0x19, 0x0D)).all(axis=2).any()


def test_a_name_stands_inside_a_crooked_shape():
    horseshoe = np.array([(0, 0), (90, 0), (90, 90), (70, 90), (70, 30), (20, 30), (20, 90), (0, 90)], float)
    x, y = labels.heart([horseshoe])
    assert 20 < x < 70 and 8 < y < 22


def test_names_lose_their_capitals_only_where_most_have_them():
    for names, shown in (
        (["VALLE DE SAN JUAN", "ICA", "LIMA"], ["Valle de San Juan", "Ica", "Lima"]),
        (["CABA", "Salta", "Jujuy"], ["CABA", "Salta", "Jujuy"]),
    ):
        assert [labels.shown(name, labels.in_capitals(names)) for name in names] == shown


def test_with_no_font_installed_names_lose_only_their_accents(monkeypatch):
    monkeypatch.setattr(canvas, "_REGULAR", ())
    assert canvas.text_width("Peñón", 31) == canvas.text_width("Penon", 31) > 0
