"""The weekly workbook's classic formulas in a plain LibreOffice, against Python and the peers."""

import datetime as dt

import numpy as np
import pytest

from tests.support.weeks import numbered, seasonal
from xlcovid.methods import baseline, channel, epiweeks

ROWS = 1600


@pytest.fixture(scope="module")
def opened(plain_office, built):
    plain_office.open(built("weekly.xlsx", "demo", "--period", "week", "--lang", "en"), False)
    return plain_office


@pytest.fixture
def paste(opened):
    def paste_rows(rows, **inputs):
        opened.paste(
            f"DATA!A2:F{ROWS + 1}", [[*row, *[None] * 6][:6] for row in [*rows, *[[]] * ROWS][:ROWS]]
        )
        usual = {
            "year": None,
            "week": None,
            "exclude_years": None,
            "channel_method": "Bortman",
            "weeks": "MMWR",
        }
        for name, value in (usual | inputs).items():
            opened.paste(f"in_{name}", [[value]])
        return opened

    return paste_rows


def numbers(rows):
    return np.array([[np.nan if cell == "" else cell for cell in row] for row in rows], float)


def bulletin(office):
    return " ".join(str(cell) for row in office.read("SUMMARY!A1:M26") for cell in row)


@pytest.mark.parametrize("method", ["bortman", "quartiles"])
def test_the_channel_is_the_peers(paste, shared, method):
    path = shared / "data" / "colombia_dengue_weekly.csv"
    rows = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, 3)).tolist()
    office = paste([*rows, [None, None, 2000]], exclude_years="2019,2024", channel_method=method)
    peer = np.genfromtxt(shared / "reference" / "channel_colombia.csv", delimiter=",", names=True)[:52]
    expected = np.transpose([peer[f"{method}_{name}"] for name in channel.Limits._fields])
    found = office.read("out_channel")
    np.testing.assert_allclose([row[2:5] for row in found[:52]], expected, rtol=1e-6)
    assert found[52] == [""] * 6  # 2026 has no week 53


@pytest.mark.parametrize(
    ("method", "system", "year", "level"),
    [("bortman", "mmwr", 2025, 200), ("quartiles", "iso", 2020, 0.5), ("prediction", "iso", 2019, 200)],
)
def test_the_channel_is_pythons_on_awkward_data(paste, method, system, year, level):
    cases = np.array(seasonal(ROWS, level=level), float)
    calendar = baseline.Calendar.of(epiweeks.week_start(1996, 20, system), ROWS, system)
    cases[calendar.years == year - 2] = 0
    cases[(calendar.years == year - 3) & (calendar.weeks > 9)] = np.nan
    cases[(calendar.years > year - 6) & (calendar.weeks == 30)] = np.nan
    cases[(calendar.years == year - 1) & (calendar.weeks == 7)] = -4
    late = np.arange(ROWS) % 37 == 0
    rows = numbered([None if np.isnan(count) else count for count in cases], 1996, 20, system)
    office = paste(
        [[*row, None, 1 if flag else None] for row, flag in zip(rows, late, strict=True)],
        year=year,
        channel_method=method,
        weeks=system.upper(),
        exclude_years=f"{year - 5}; 1990",
    )
    complete, own = np.where(late, np.nan, cases), calendar.years == year
    limits = baseline.limits(complete, calendar, [year - 5], method)
    found = office.read("out_channel")[: own.sum()]
    np.testing.assert_allclose(
        numbers(row[1:5] for row in found), np.transpose([cases, *limits])[own], rtol=1e-9, atol=1e-9
    )
    zones = ["" if np.isnan(at) else channel.ZONES[int(at)].en for at in channel.zone(complete, *limits)[own]]
    assert [row[5].replace("Incomplete", "") for row in found] == zones
    assert len(set(zones)) > 3


def test_the_run_above_the_limit_crosses_the_new_year(paste):
    cases = seasonal(5 * 52 + 1 + 52 + 3)  # to week 3 of 2021
    office = paste(numbered([*cases[:-8], 0, *[5000] * 7]))
    assert (office.value("out_zone"), office.value("SUMMARY!J8")) == ("Epidemic", 7)
    assert office.value("SUMMARY!J9") == "in a row, since week 50/2020"


def test_an_incomplete_week_is_not_judged(paste):
    rows = numbered([100] * 240)
    office = paste([*rows, [None, None, 9, None, 1]])
    assert (office.value("out_zone"), office.value("out_direction")) == ("Safety", "Steady")
    assert "incomplete data up to week 33/2019" in bulletin(office)
    office.paste("in_week", [[33]])
    assert (office.value("out_zone"), office.value("out_direction")) == ("Incomplete", "")


def test_the_years_are_compared_over_the_same_weeks(paste):
    office = paste(numbered([100] * 52 + [150, None, 150, 150]))
    assert office.value("SUMMARY!H8") == 450
    assert office.value("SUMMARY!H9") == "50% more than in 2015, over the 3 weeks in common"
    assert "No channel: it takes 3 earlier years, and the data give 1." in bulletin(office)


def test_a_stale_forecast_keeps_its_own_weeks(paste):
    office = paste(numbered([100] * 30, year=2010))
    assert office.value("FORECAST!A6") == "31/2025"  # the week after the example's last
    assert "Out of date" in office.value("FORECAST!A23")


def test_doubts_are_named(paste):
    cases = seasonal(52 * 5)
    assert "all but missing: 2016" in bulletin(paste(numbered([*cases[:52], *[0] * 52, *cases[104:]])))
    assert "hardly a case" in bulletin(paste(numbered([*cases[:208], *[0] * 20])))
    assert "mark it incomplete" in bulletin(paste(numbered([100] * 20 + [30])))
    assert "mark it incomplete" in bulletin(paste(numbered([19] * 20 + [1])))
    unreported = bulletin(paste(numbered([*cases[:230], 0, 0, 0])))
    assert "are data missing?" in unreported and "leave it blank" in unreported
    office = paste(numbered(np.cumsum(cases).tolist()))
    assert "Are the cases cumulative?" in bulletin(office)
    assert "Out of date" in bulletin(office)


def test_the_xlsm_stays_live_without_python(opened, built):
    opened.open(built("weekly.xlsm", "demo", "--period", "week"), False)
    try:
        saved = opened.read("out_channel")
        opened.paste("DATOS!C397", [[0]])  # week 31 of 2025
        assert opened.value("out_zone") == "Éxito"
        assert f"0 frente a {saved[29][1]:.0f}" in opened.value("RESUMEN!E4")
        assert opened.read("out_channel")[:30] == [pytest.approx(row) for row in saved[:30]]
        shown = [cell for row in opened.read("RESUMEN!A4:M26") for cell in row]
        assert [cell for cell in shown if str(cell).startswith(("#", "Err:"))] == []
        assert (opened.value("out_rt"), opened.value("out_signal")) == ("–", 0)
    finally:
        opened.open(built("weekly.xlsx", "demo", "--period", "week", "--lang", "en"), False)


GOOD = numbered(seasonal(200))
TOTAL = sum(row[2] for row in GOOD)


@pytest.mark.parametrize(
    ("rows", "inputs", "sentence"),
    [
        ([], {}, "There are no cases"),
        (GOOD[:60] + GOOD[61:], {}, "Row 62 of DATA should be week 9/2016"),
        (GOOD[:60] + GOOD[59:], {}, "Row 62 of DATA should be week 9/2016"),
        (GOOD[::-1], {}, "Row 3 of DATA"),
        (GOOD, {"weeks": "ISO"}, "should be week 53/2015 (ISO)"),
        ([[2015, 53, 5], [2016, 1, 5]], {}, "Row 2 of DATA"),
        ([*GOOD, ["Total", None, 77]], {}, "Row 202 of DATA"),
        ([*GOOD, [None, None, TOTAL]], {}, "the sum of those above"),
        ([*GOOD[:9], [2015, 10, "n/a"], *GOOD[10:]], {}, "In row 11"),
        ([*GOOD, [None, None, 5, None, "yes"]], {}, "In row 202"),
        ([["year", "week", "cases"], *GOOD], {}, "must be in row 1"),
        ([[dt.date(2015, 1, 4).toordinal(), 1, 5]], {}, "Row 2 of DATA needs its year"),
        (GOOD, {"year": 2030}, "from 2015 to 2018"),
        (GOOD, {"week": 50}, "from 1 to 44"),
        (GOOD, {"year": 2016, "week": 53}, "from 1 to 52"),
        (GOOD, {"channel_method": "mean"}, "The method"),
        (GOOD, {"exclude_years": "2015-2017"}, "one by one"),
        (GOOD, {"exclude_years": "15, 16"}, "four digits"),
    ],
)
def test_a_bad_paste_gets_a_sentence_and_no_number(paste, rows, inputs, sentence):
    office = paste(rows, **inputs)
    assert sentence in office.value("out_problem")
    shown = [cell for name in ("SUMMARY!A4:M26", "out_channel") for row in office.read(name) for cell in row]
    assert [cell for cell in shown if not isinstance(cell, str) or cell.startswith(("#", "Err:"))] == []
