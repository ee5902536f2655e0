import numpy as np
from pytest import approx

from tests.support import derivations
from tests.support.models import DAY_ZERO, results
from xlcovid.functions.models.trend import trend

HALVING = 10_240 * 0.5 ** (np.arange(1, 41) / 10)  # 640 on day 40, and so 10 on day 100


def test_a_steady_fall_reaches_its_target_on_the_day():
    found = results(trend, {"target_cases": 10, "last_end": 38}, cases=HALVING, active=HALVING)
    assert (found.decline_date, found.peak_date) == (DAY_ZERO + 100, DAY_ZERO + 1)
    assert found.sum_40 == approx(HALVING.sum())
    assert list(found.week_date - DAY_ZERO) == [10, 17, 24, 31, 38]
    assert found.rg[-1] == approx(derivations.rg(list(HALVING[30:38])))
    assert list(found.fitted) == approx(HALVING[30:38])


def test_a_rise_has_no_decline_and_no_peak_yet():
    found = results(trend, {"target_cases": 10}, cases=HALVING[::-1], active=HALVING[::-1])
    assert np.isnan([found.decline_date, found.peak_date]).all()
    assert "not 28 days of decline" in found.decline_remark.en and "recent" in found.peak_remark.en


def test_positivity_is_charted_in_percent_and_cases_where_there_are_no_tests():
    tested, untested = (results(trend, cases=[8] * 30, tests=[tests] * 30) for tests in (100, None))
    assert (tested.positivity, tested.line[-1], untested.line[-1]) == approx((0.08, 8, 56))
    assert "Above" in tested.positivity_remark.en and untested.third_title.en == "Cases in 7 days"


def test_positivity_and_the_40_day_sum_cover_the_whole_epidemic():
    cases, tests = np.random.default_rng(1).poisson([[40], [900]], (2, 700))
    found = results(trend, {"whole": 1}, cases=cases, tests=tests)
    days = (found.date - DAY_ZERO).astype(int)
    assert days[0] <= 4 and days[-1] == 700 and len(days) <= 180
    later = days >= 40
    assert found.sums[later] == approx([cases[day - 40 : day].sum() for day in days[later]])
    shares = [100 * cases[day - 15 : day].sum() / tests[day - 15 : day].sum() for day in days[later]]
    assert found.line[later] == approx(shares)


def test_an_older_workbook_keeps_its_last_120_days():
    assert results(trend, cases=np.ones(700)).date - DAY_ZERO == approx(np.arange(581, 701))
