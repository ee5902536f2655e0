import runpy

import numpy as np
import pytest
from pytest import approx

from tests.support.tables import wave
from xlcovid import udfs as f
from xlcovid.errors import NoAnswer

CASES = np.cumsum(wave(90)).tolist()


def test_calibrated_beta_makes_the_model_follow_the_reported_cases():
    cases, people = CASES[:45], 1e6
    infected, susceptible = cases[14] - cases[0], people - cases[14]
    for day, beta in enumerate(f.SIR_BETA(cases, people, range(15, 45)), 15):
        infections = beta * susceptible * infected / people
        susceptible, infected = susceptible - infections, infected + infections - infected / 14
        assert infected == approx(cases[day] - cases[day - 14]) == f.ACTIVE_CASES(cases, day + 1)


def test_beta_is_zero_where_cases_fall_faster_than_recovery_allows():
    assert f.SIR_BETA([0, 1000, *range(1001, 1020)], 1e6, 15) == 0


def test_a_pure_weekday_pattern_is_forecast_closely():
    cases = np.cumsum([200, 300, 300, 300, 300, 100, 0] * 12)
    for today in range(70, 77):
        for low, mean, high in f.SIR_FORECAST(cases[:today], 1e9):
            assert low <= 3000 < high
            assert mean == approx(3000, rel=0.03)


def test_the_plain_reading_with_one_beta_has_no_spread():
    assert f.SIR_FORECAST([100 * day for day in range(40)], 1e15, 2, "plain") == [approx([1400] * 3)] * 2


@pytest.mark.parametrize("method", ["best", "plain"])
def test_forecasts_are_seeded_and_hindcasts_are_the_forecasts_then_made(method):
    assert f.SIR_FORECAST(CASES, 1e6, 3, method) == f.SIR_FORECAST(CASES, 1e6, 3, method)
    reported = CASES[-1] - CASES[-15]
    for lead, row in enumerate(f.SIR_HINDCAST(CASES, 1e6, 3, method), 1):
        low, mean, high = f.SIR_FORECAST(CASES[:-lead], 1e6, lead, method)[-1]
        assert row == [low, mean, high, reported, low <= reported <= high]
    hits = [f.SIR_HINDCAST(CASES[: 90 - ago], 1e6, 3, method, "hit") for ago in range(28)]
    assert f.SIR_HIT_RATE(CASES, 1e6, 3, method) == approx(np.mean(hits))


@pytest.mark.parametrize("days", [28, 36, 50, 76, 77, 78])
def test_short_series_and_long_horizons_give_ordered_intervals(days):
    rows = f.SIR_FORECAST(CASES[:days], 1e6, min(days - 22, 14))
    assert all(0 <= low < mean < high for low, mean, high in rows)


def test_the_peak_of_steady_growth_is_the_sir_models():
    cases = [1000 * 1.05**day for day in range(40)]
    earliest, central, latest, height = f.SIR_FORECAST_PEAK(cases, 1e9)
    assert 40 < earliest <= central <= latest
    rho0 = 1 + 0.05 * 14
    assert height == approx(1e9 * (1 - (1 + np.log(rho0)) / rho0), rel=0.03)
    with pytest.raises(NoAnswer, match="no peak ahead"):
        f.SIR_FORECAST_PEAK(CASES, 1e6)


def test_skill_by_the_agreed_measure(shared):
    tool = runpy.run_path(str(shared / "tools" / "score_forecast.py"))
    score = tool["score"](tool["read_countries"](shared / "data" / "countries_long.csv"), f.SIR_FORECAST)
    assert score["error_ratio"] <= 0.57
    assert score["interval_score_ratio"] <= 0.58
    assert 0.93 <= score["coverage"] <= 0.97
