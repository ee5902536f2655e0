import numpy as np
from pytest import approx

from tests.support.models import DAY_ZERO, results
from xlcovid.functions.models.forecast import forecast


def test_level_cases_stay_level():
    found = results(forecast, cases=[100] * 150)
    assert (found.active_now, *found.mean) == approx([1400] * 4, rel=0.01)
    assert list(found.week_median) == approx([700, 700], rel=0.05)
    assert list(found.week_end_date) == [DAY_ZERO + 157, DAY_ZERO + 164]
    assert "needs the population" in found.peak_remark.en


def test_a_series_that_ends_early_is_not_forecast_from_the_wrong_day():
    found = results(forecast, {"population": 1e6}, cases=[100] * 80 + [None] * 3)
    assert np.isnan([*found.mean, *found.week_median, *found.peak_central_date]).all()
    assert "days are missing" in found.remark.en and "in a row" in found.week_remark.en


def test_the_peak_of_growing_cases_lies_ahead_however_long_the_series():
    found = results(forecast, {"population": 1e7}, cases=np.r_[[10] * 300, 10 * 1.08 ** np.arange(60)])
    assert DAY_ZERO + 360 < found.peak_central_date[0] < DAY_ZERO + 360 + 120


def valencia(beta, people, days):
    """The report's equations, with a β that holds."""
    susceptible, infected = [people - 50.0], [50.0]
    for _ in range(days):
        infections = beta * susceptible[-1] * infected[-1] / people
        susceptible.append(susceptible[-1] - infections)
        infected.append(infected[-1] * 13 / 14 + infections)
    return np.array(infected)


def test_the_curve_runs_on_to_the_peak_of_the_reports_equations():
    infected, totals = valencia(0.2, 1e7, 300), [0.0] * 14
    for active in infected[:40]:  # I(t) = C(t) − C(t − 14)
        totals.append(totals[-14] + active)
    found = results(forecast, {"population": 1e7}, cases=np.diff(totals, prepend=0))
    assert found.calibrated == approx(infected[:40]) == found.reported
    ahead = ~np.isnan(found.course)
    assert found.course[ahead] == approx(
        infected[(found.course_date[ahead] - DAY_ZERO - 15).astype(int)], rel=1e-3
    )
    top = np.nanargmax(found.course)
    assert found.course_date[top] == found.peak_central_date[0] == DAY_ZERO + 15 + infected.argmax()
    assert found.course[top] == approx(found.peak_height[0], rel=1e-3) and len(found.course) <= 80


def test_the_model_cannot_follow_a_fall_faster_than_its_recoveries():
    found = results(forecast, {"population": 1e7}, cases=[100] * 20 + [1500] + [100] * 14)
    assert (found.reported[-2], found.reported[-1]) == (2800, 1400)
    assert found.calibrated[-1] == approx(2800 * 13 / 14)


def test_with_no_population_there_is_no_curve_ahead():
    assert np.isnan(results(forecast, cases=[100] * 60).course).all()
