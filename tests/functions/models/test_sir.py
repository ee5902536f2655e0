import numpy as np
import pytest
from pytest import approx

from tests.support.models import DAY_ZERO, results
from xlcovid.functions.models.sir import sir

COVID = {"mean_si": 3.96, "sd_si": 4.75}


def test_level_cases_have_rt_1_and_twice_the_removals_r_2():
    found = results(sir, COVID, cases=[1000] * 90, recovered=[450] * 90, deaths=[50] * 90)
    assert (found.rt, found.r, found.r_date) == approx((1, 2, DAY_ZERO + 87), abs=1e-3)
    assert found.apart and "part widely" in found.r_remark.en


def test_noise_widens_the_interval():
    cases = np.random.default_rng(1).negative_binomial(10, 10 / 5010, 200)
    found, poisson_width = results(sir, COVID, cases=cases), 2 * 1.96 / np.sqrt(cases[-7:].sum())
    assert found.rt_high - found.rt_low > 10 * poisson_width
    assert "no recoveries" in found.r_remark.en and found.second_title.en == "The cases behind Rt"


@pytest.mark.parametrize(
    ("settings", "cases", "reason"),
    [
        (COVID, [50] * 60 + [0] * 14, "too few"),
        (COVID, [50] * 5, "it takes 8 days"),
        ({"mean_si": 16, "sd_si": 6}, [50] * 21, "too short"),
        (COVID, [50] * 60 + [-5, 50], "negative correction"),
        (COVID, [50] * 60 + [None, 50], "blank"),
        ({"mean_si": 1, "sd_si": 2}, [50] * 60, "serial interval"),
    ],
)
def test_no_rt_comes_with_its_reason(settings, cases, reason):
    found = results(sir, settings, cases=cases)
    assert np.isnan(found.rt) and reason in found.rt_remark.en


def test_a_week_with_no_report_has_no_rt():
    found = results(sir, COVID, cases=[50] * 60, filled=[0] * 50 + [1] * 8 + [0] * 2)
    assert np.isnan(found.rt) and "a whole week had no report" in found.rt_remark.en


def test_r_means_nothing_where_recoveries_go_unreported():
    found = results(sir, COVID, cases=[1000] * 90, recovered=[1] * 90, deaths=[9] * 90)
    assert found.r == approx(100) and "means nothing" in found.r_remark.en


def test_the_projection_goes_on_from_todays_active_cases():
    active = 1000 * np.exp(0.02 * np.arange(61))
    removed = 0.1 * active / 0.02  # γ = 0.1, and βS = 0.12
    cases, recovered = (np.diff(total, prepend=0) for total in (active + removed, removed))
    found = results(sir, cases=cases, recovered=recovered, deaths=np.zeros(61))
    assert found.active_date[[0, -1]] == approx(DAY_ZERO + np.array([34, 68]), abs=0)
    assert found.active[:28] == approx(active[-28:]) and np.isnan(found.projected[:27]).all()
    assert found.projected[27:] == approx(active[-1] * np.exp(0.02 * np.arange(8)), rel=2e-3)
    assert (found.active_in_3, found.active_in_7) == tuple(found.projected[[30, 34]])
