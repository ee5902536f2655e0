"""The IAE sheet's window and weight, and the trend line over the curve."""

from pathlib import Path
from statistics import linear_regression

import pytest
from pytest import approx

from tests.support import derivations
from tests.support.books import Edited
from tests.support.tables import Saved, day, wave, write_days
from xlcovid.workbook.saved.addresses import Area

CASES = wave(90)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return write_days(tmp_path_factory.mktemp("alarm") / "a.csv", new_cases=CASES)


@pytest.fixture(scope="module")
def book(built, source):
    return built("alarm.xlsx", "build", source, "--lang", "en")


def drawn(edited, name, rows):
    """A chart's column on the hidden sheet."""
    column = 1 + edited.book.values(Area("CALC", 1, 1, 1, 400)).index(name)
    return edited.book.values(Area("CALC", 2, column, rows + 1, column))


@pytest.mark.parametrize(
    ("edition", "window", "weight"), [("xlsx", 7, 0.5), ("xlsm", 21, 1), ("xlsx", 60, 0.9)]
)
def test_the_window_and_the_weight_are_inputs(built, source, edition, window, weight):
    path = built(f"alarm.{edition}", "build", source, "--lang", "en")
    edited = Edited(path, in_window=window, in_weight=weight, in_day=80)
    expected = [derivations.iae(CASES, last, 1, window, weight) for last in range(61, 81)]
    assert edited["out_last20"][2::4] == approx(expected) and edited["out_iae"] == approx(expected[-1])
    assert edited["SUMMARY!C7"] == approx(expected[-1])  # there is one wave
    assert edited["SUMMARY!A8"].endswith(f"window {window}, weight {weight:.0%}")
    assert edited["IAE!A21:A80"] == [*range(81 - window, 81), *[""] * (60 - window)]


def test_they_are_live_in_a_spreadsheet(book, plain_office):
    plain_office.open(book, False)
    for window, weight in ((2, 0.75), (9, 0.6), (28, 0.75)):
        plain_office.type("in_window", str(window))
        plain_office.type("in_weight", str(weight))
        expected = [derivations.iae(CASES, last, 1, window, weight) for last in range(71, 91)]
        assert [row[2] for row in plain_office.read("out_last20")] == approx(expected)
    assert plain_office.value("SUMMARY!C7") == "–"  # the wave's was saved with 14 days


@pytest.mark.parametrize(
    "cells", [{"in_window": 7.5}, {"in_window": 61}, {"in_weight": 75}, {"in_weight": "x"}]
)
def test_a_window_or_weight_that_cannot_be_stops_the_results(book, cells):
    edited = Edited(book, **cells)
    assert f"The {next(iter(cells))[3:]}, on the IAE sheet" in edited["out_problem"]


def test_the_trend_line_is_least_squares_from_the_reference_day(book):
    line = drawn(Edited(book, in_reference_day=10, in_day=50, C21=None), "curve_trend", 50)
    days = [at for at in range(10, 51) if at != 20]
    slope, intercept = linear_regression(days, [CASES[at - 1] for at in days])
    assert line[14:] == approx([intercept + slope * at for at in range(15, 51)])
    assert not any(isinstance(point, float) for point in line[:9])


def test_the_regions_are_ranked_with_that_window_and_weight(run):
    rows = (f"{day(at)},{place},{count}" for place in "AB" for at, count in enumerate(CASES, 1))
    Path("a.csv").write_text("\n".join(["date,region,new_cases", *rows]))
    assert run("build", "a.csv", "-o", "a.xlsx", "--lang", "en").status == 0
    Path("a.xlsx").write_bytes(Edited("a.xlsx", in_window=7, in_weight=0.5).book.to_bytes())
    assert run("refresh", "a.xlsx", "--data", "a.csv").status == 0
    saved = Saved("a.xlsx")
    assert saved.book["REGIONS"]["D5"].value == approx(derivations.iae(CASES, 90, 1, 7, 0.5))
    assert "window 7, weight 50%" in saved["source_regions_stamp"]
