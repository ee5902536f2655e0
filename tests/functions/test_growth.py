"""Expected values are RAMZ's printed ones (2020), or follow from the definitions."""

import datetime as dt
import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.tables import column, read_csv
from xlcovid import udfs as f


def test_worked_values():
    assert approx(1.030, abs=5e-4) == f.RG(337334, 342813, 386054)
    assert approx(0.995, abs=5e-4) == f.RG(0, 5479, 21748, 4)
    assert approx(1.188, abs=5e-4) == f.RG(0, 5114, 26972, 4)
    assert approx(1.058, abs=5e-4) == f.RPRIMEG(5479, 8148)
    assert approx(1.23, abs=5e-3) == f.RSEM(1.03)
    assert approx(24.45, abs=5e-3) == f.DOUBLING_DAYS(1.03)
    assert approx([5479, 5643, 5813, 6739], abs=0.6) == f.RG_FITTED(5479, 1.03, [1, 2, 3, 8])
    assert approx(156.19, abs=5e-3) == f.INCIDENCE(73451, 47026208)
    assert approx(0.961, abs=5e-4) == f.RATE_RATIO(156.19, 162.55)
    weeks = f.WEEKS_TO_END([208.69, 221.86, 152.00, 142.46], [0.458, 0.449, 0.482, 0.719])
    assert weeks == approx([5.35, 5.32, 5.22, 10.13], abs=6e-3)


def test_every_reproducible_figure_of_the_spanish_table(shared):
    weeks = read_csv(shared / "reference" / "spain_weekly.csv")
    s1, a1 = ([float(week[name]) for week in weeks] for name in ("s1", "a1"))
    checked = 0
    for at, week in enumerate(weeks[:-1]):

        def incidence(back, span, at=at):
            return f.INCIDENCE(s1[at + 1 - back] - s1[at + 1 - back - span], 47026208)

        figures = {
            "rg": (lambda at=at: f.RG(s1[at] - a1[at], s1[at], s1[at + 1]), 0.0015),
            "rprimeg": (lambda at=at: f.RPRIMEG(a1[at], a1[at + 1]), 0.0015),
            "rsem": (lambda week=week: f.RSEM(float(week["rg"])), 0.0015),
            "days": (lambda week=week: f.DOUBLING_DAYS(float(week["rg"])), 0.51),
            "ia7": (lambda: incidence(0, 1), 0.003),
            "ia14": (lambda: incidence(0, 2), 0.003),
            "ratio7": (lambda: f.RATE_RATIO(incidence(0, 1), incidence(1, 1)), 0.0015),
            "ratio14": (lambda: f.RATE_RATIO(incidence(0, 2), incidence(1, 2)), 0.0015),
        }
        for name, (calculate, tolerance) in figures.items():
            if week[name] and name not in week["not_reproducible"].split():
                assert calculate() == approx(float(week[name]), abs=tolerance), (week["start"], name)
                checked += 1
        assert (float(week["rg"]) > 1) == (week["direction"] == "double")
    assert checked > 190


@given(st.floats(0.05, 3), st.integers(2, 60), st.floats(1, 1e6))
def test_rg_recovers_the_ratio_of_a_geometric_series(r, n, first):
    totals = [0, *itertools.accumulate(first * r**k for k in range(n))]
    assert approx(r, rel=1e-9) == f.RG(0, first, totals[-1], n)
    assert approx(r, rel=1e-9) == f.RG(totals)


@pytest.mark.parametrize("n", [2, 7, 8, 9])
def test_rg_at_its_exact_points(n):
    assert f.RG(100, 110, 100 + 10 * n, n) == 1
    assert f.RG(100, 110, 110, n) == 0


def test_rg_of_a_range_needs_no_weekend():
    assert approx(1.030, abs=5e-4) == f.RG([337334, 342813, *[None] * 6, 386054, None])


def test_the_stable_band_excludes_its_limits():
    assert f.RG_READING([0.95, 0.951, 1.049, 1.05], "en") == ["Falling", "Stable", "Stable", "Rising"]
    assert f.RPRIMEG_READING([1.058, 1.0], 1.03) == ["Acaba subiendo", "Acaba bajando"]


@given(st.floats(0.8, 1.2), st.lists(st.floats(0.1, 3), min_size=7, max_size=7))
def test_daily_growth_sees_through_any_weekday_pattern(r, pattern):
    assert approx(r) == f.DAILY_GROWTH([100 * r**day * pattern[day % 7] for day in range(20)])


def test_daily_growth_rises_in_the_spanish_summer_where_rg_does_not(shared, run):
    table = run("table", shared / "data" / "spain_national.csv", "--column", "cases=casos_pcr")
    dates, new, total = [row["date"] for row in table.rows], table.column("new_cases"), table.column("cases")
    starts = [dates.index(str(dt.date(2020, 7, 10) + dt.timedelta(7 * week))) for week in range(11)]
    assert sum(f.DAILY_GROWTH(new, start + 8) > 1 for start in starts) == 11
    assert sum(f.RG(total[start - 1 : start + 8]) < 1 for start in starts) == 6


def test_cuba_peaks_on_day_45(shared):
    active = column(shared / "data" / "cuba_daily.csv", "activos")[:251]
    assert (f.PEAK_DAY(active), active[44]) == (45, 847)


def test_decline_positivity_and_sums():
    assert approx(11) == f.DECLINE_DAY([1024, 512, 256, None, 64])
    assert approx(12) == f.DECLINE_DAY([800, 400, 200], 100, [6, 8, 10])
    assert f.POSITIVITY([1] * 14 + [16], [20] * 15) == 0.1
    assert f.POSITIVITY([1] * 14 + [16], [20] * 15, window=1) == 0.8
    assert sum(range(11, 51)) == f.ROLLING_SUM(range(1, 51))
