import runpy

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from xlcovid.errors import InvalidInput, NoAnswer, TooFewDays
from xlcovid.functions.cases_forecast import CASES_FORECAST


def test_beats_the_hubs_ensemble(shared):
    score = runpy.run_path(str(shared / "tools" / "score_hub.py"))["score"]
    found = score(shared / "data" / "hub_forecasts.csv", CASES_FORECAST)
    assert max(*found["error_ratio"], *found["interval_score_ratio"]) <= 0.92
    assert min(found["coverage"]) >= 0.9


@pytest.mark.parametrize("place", ["colombia", "iquitos"])
def test_weekly_dengue_is_no_worse_than_no_change_and_is_covered(shared, place):
    path = shared / "data" / f"{place}_dengue_weekly.csv"
    cases = np.loadtxt(path, delimiter=",", skiprows=1, usecols=3)
    low, median, high = np.transpose(
        [CASES_FORECAST(cases[:known], 1, "week")[0] for known in range(12, len(cases))]
    )
    came = cases[12:]
    assert np.abs(came - median).sum() <= 1.02 * np.abs(came - cases[11:-1]).sum()
    assert 0.92 <= np.mean((low <= came) & (came <= high)) <= 0.98


@pytest.mark.parametrize(("disease", "most"), [("influenza", 0.65), ("salmonella", 0.82)])
def test_a_seasonal_disease_by_the_agreed_measure(shared, disease, most):
    score = runpy.run_path(str(shared / "tools" / "score_weeks.py"))["score"]
    cases = np.loadtxt(
        shared / "data" / f"germany_{disease}_weekly.csv", delimiter=",", skiprows=1, usecols=1
    )
    found = score(cases, lambda weeks: CASES_FORECAST(weeks, 4, "week"))
    assert found["error_ratio"].mean() <= most
    assert 0.9 <= found["coverage"].mean() <= 0.98


def winters(weeks):
    """The expected cases of a disease that peaks in week 26 of each year."""
    return 20 + 2000 * np.exp(-(((np.arange(weeks) % 52 - 26) / 4) ** 2) / 2)


@pytest.mark.parametrize("known", [4 * 52 + 17, 4 * 52 + 27])
@pytest.mark.parametrize("gap", [[], [None], [-3], [None] * 52])
def test_the_rise_and_the_turn_of_a_season_are_foreseen_across_older_gaps(known, gap):
    cases = np.random.default_rng(0).poisson(winters(known)).tolist()
    cases[120 : 120 + len(gap)] = gap
    assert np.array(CASES_FORECAST(cases, 4, "week"))[:, 1] == pytest.approx(winters(known + 4)[-4:], rel=0.3)


def test_an_outbreak_out_of_season_is_not_forecast_away():
    cases = [*np.random.default_rng(0).poisson(winters(4 * 52 + 45)), 40, 80, 160, 320]
    _, median, high = CASES_FORECAST(cases, 1, "week")[0]
    assert median > 320
    assert high > 500


@pytest.mark.parametrize("cases", [[0] * 200, [7] * 200, [0] * 199 + [1], [5, None] * 200 + [5] * 4])
def test_years_with_no_season_stay_level(cases):
    low, median, high = CASES_FORECAST(cases, 4, "week")[-1]
    assert low <= cases[-2] <= high
    assert median == pytest.approx(cases[-2], abs=1)


@pytest.mark.parametrize("week", [[100] * 7, [140, 140, 140, 140, 140, 0, 0], [0, 0, 700, 0, 0, 0, 0]])
def test_a_flat_series_stays_flat_however_it_is_reported(week):
    assert np.array(CASES_FORECAST(week * 10, 4))[:, 1] == pytest.approx(700, rel=0.02)


def test_output_is_of_the_last_week():
    days = 100 * 1.03 ** np.arange(40)
    assert CASES_FORECAST(days, 2, output="median") == CASES_FORECAST(days, 2)[1][1] > days[-7:].sum()


@given(
    st.lists(st.sampled_from([0, 0, 1, 7, 300, 10**6]), min_size=21, max_size=90),
    st.sampled_from(["day", "week"]),
)
def test_limits_are_in_order_for_any_counts(counts, period):
    low, median, high = np.transpose(CASES_FORECAST(counts, 4, period))
    assert np.all((low >= 0) & (low <= median) & (median <= high))


@pytest.mark.parametrize(
    ("arguments", "error", "reason"),
    [
        (([5] * 20,), TooFewDays, "21 days"),
        (([5] * 3, 1, "week"), TooFewDays, "4 weeks"),
        (([5] * 30 + [None, 5],), InvalidInput, "blank"),
        (([5, 5, 5, -1, 5], 1, "week"), NoAnswer, "negative"),
        (([-5] * 30,), NoAnswer, "negative"),
        (([5] * 30, 5), NoAnswer, "1 to 4"),
    ],
)
def test_refusals_name_their_cause(arguments, error, reason):
    with pytest.raises(error, match=reason):
        CASES_FORECAST(*arguments)


def test_what_the_caps_take_for_a_fault_stays_within_the_interval():
    assert CASES_FORECAST([0] * 30 + [1, 0, 2, 5, 9, 20, 40], 1, output="high") > 7 * 40
    assert CASES_FORECAST([1000] * 40 + [100] * 7, 1, output="low") < 700
    assert CASES_FORECAST([100] * 40 + [0] * 9, 1, output="low") == 0


def test_one_dump_among_weekly_reports_is_no_trend():
    days = [0, 0, 0, 0, 1000, 0, 0] * 10 + [0, 0, 0, 0, 15000, 0, 0]
    low, median, _ = CASES_FORECAST(days, 1)[0]
    assert low < 1500
    assert median < 5000


def test_an_overdue_report_may_come_with_the_next():
    week = [0, 0, 0, 0, 1000, 0, 0]
    assert CASES_FORECAST(week * 10, 1, output="high") < 2000 < CASES_FORECAST(week * 9 + [0] * 7, 1)[0][2]


def test_a_first_case_is_no_trend_and_a_first_outbreak_is_not_ruled_out():
    low, median, _ = CASES_FORECAST([0] * 29 + [1], 2)[1]
    assert low == 0
    assert median < 3
    assert CASES_FORECAST([0] * 29 + [500], 1, output="high") >= 500
