import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.stats import norm

from tests.support.models import DAY_ZERO, results
from tests.support.tables import read_csv
from xlcovid.functions.models.gauss import gauss

DAYS = np.arange(1, 101)
ACTIVE = 5000 * np.exp(-0.005 * (DAYS - 50) ** 2 / 2)
# A hundredth of the active cases die each day.
DEATHS = np.diff(0.01 * 5000 * math.sqrt(2 * math.pi / 0.005) * norm.cdf(np.arange(101), 50, 0.005**-0.5))


def test_a_gaussian_wave_gives_its_peak_and_toll():
    found = results(gauss, active=ACTIVE[:55], deaths=DEATHS[:55])
    assert (found.k, found.height, found.peak_date) == approx((0.005, 5000, DAY_ZERO + 50))
    assert found.toll == approx(DEATHS.sum(), rel=2e-3)
    assert "has passed" in found.verdict.en


def test_the_range_starts_at_the_deaths_since_the_stretch_too():
    found = results(gauss, {"first_day": 30, "last_day": 46}, active=ACTIVE[:80], deaths=DEATHS[:80])
    assert found.toll_low == found.counted == approx(DEATHS[:80].sum())
    assert found.toll_low < found.toll < found.toll_high


def test_an_overtaken_toll_is_not_given():
    settings = {"first_day": 30, "last_day": 46, "population": 1e7, "underreporting": 10}
    found = results(gauss, settings, active=ACTIVE[:80], deaths=DEATHS[:80] + 40 * (DAYS[:80] > 50))
    assert np.isnan([found.toll, found.toll_low, found.toll_high, found.dead_exact]).all()
    assert "overtaken" in found.toll_remark.en


def test_a_peak_that_later_days_disprove_is_not_trusted():
    active = np.r_[ACTIVE[:60], np.geomspace(4000, 9000, 20)]
    found = results(gauss, {"last_day": DAY_ZERO + 55}, active=active)
    assert (found.peak_day, found.first_date) == approx((50, DAY_ZERO + 39))
    assert "already passed this fit's peak" in found.verdict.en and np.isnan(found.trusted_peak_date)


@pytest.mark.parametrize(
    ("settings", "active", "reason"),
    [
        ({}, ACTIVE[:10], "It takes 17 days"),
        ({}, np.zeros(30), "no active cases"),
        ({}, 1.1**DAYS, "no recent stretch bends"),
        ({"first_day": 20}, 1.1**DAYS, "does not bend in this stretch"),
        ({"first_day": 20, "last_day": 21}, ACTIVE, "3 to 90 days"),
        ({"last_day": 101}, ACTIVE, "3 to 90 days"),
        ({"first_day": "x"}, ACTIVE, "3 to 90 days"),
    ],
)
def test_no_fit_comes_with_its_reason(settings, active, reason):
    found = results(gauss, settings, active=active)
    assert reason in found.verdict.en and np.isnan(found.peak_date)


def test_no_toll_lies_below_the_deaths_of_any_day_of_italy(shared):
    rows = read_csv(shared / "data" / "italy_national.csv")
    active, dead = (np.array([float(row[name]) for row in rows]) for name in ("totale_positivi", "deceduti"))
    tolls = 0
    for day in range(20, 700, 11):
        found = results(gauss, active=active[:day], deaths=np.diff(dead[:day], prepend=0))
        if not np.isnan(found.toll):
            before = np.r_[0, dead][int(found.start_date) - DAY_ZERO - 1]
            assert dead[day - 1] - before <= found.toll_low <= found.toll <= found.toll_high
            tolls += 1
    assert tolls > 5


@pytest.mark.parametrize(("prior", "added"), [(16, 16), (50_000, 0)])
def test_the_waves_deaths_before_the_fit_count_too(prior, added):
    def after(lead_in, series):
        return np.r_[np.full(70, lead_in), series[:80]]

    columns = {"active": after(20, ACTIVE), "cases": after(2, ACTIVE / 14), "deaths": after(3, DEATHS)}
    found = results(gauss, {"first_day": 100, "last_day": 116, "prior_deaths": prior}, **columns)
    assert found.start_date == DAY_ZERO + 1
    assert found.toll_low == found.counted == approx(added + 3 * 70 + DEATHS[:80].sum())
    assert found.toll == approx(added + 3 * 70 + DEATHS.sum(), rel=2e-3)


def test_cubas_day_251_gives_no_deaths_after_saying_that_it_cannot(shared):
    rows = read_csv(shared / "data" / "cuba_daily.csv")[:251]
    headers = {"active": "activos", "cases": "confirmados", "deaths": "fallecidos"}
    columns = {name: [float(row[header]) for row in rows] for name, header in headers.items()}
    found = results(gauss, {"population": 11.2e6, "underreporting": 10}, **columns)
    assert "cannot foretell" in found.toll_remark.en and found.rho0_exact > 1
    assert np.isnan([found.dead_exact, found.dead_second_order]).all()


def test_the_s_i_and_r_curves_are_those_of_the_thesis():
    """At ρ0 = 1.3 the exact peak is 0.028951 and the final size 0.422970; to second order, 0.026627 and
    0.355030."""
    found = results(gauss, {"population": 50_000 / 0.028951, "underreporting": 10}, active=ACTIVE[:55])
    assert (found.i_exact.max(), found.r_exact[-1]) == approx((0.028951, 0.422970), rel=4e-3)
    assert (found.i_second_order.max(), found.r_second_order[-1]) == approx((0.026627, 0.355030), rel=4e-3)
    growth = 2 * math.sqrt(2 * 0.005 / math.pi)
    gamma, since_peak = growth / 0.3, found.sir_date - DAY_ZERO - 50

    def slopes(_, state):
        infections = 1.3 * gamma * state[0] * state[1]
        return -infections, infections - gamma * state[1]

    # From the peak, where S = 1/ρ0, both ways.
    for side in (since_peak > 0, since_peak < 0):
        end = since_peak[side][np.abs(since_peak[side]).argmax()]
        path = solve_ivp(slopes, (0, end), (1 / 1.3, 0.028951), dense_output=True, rtol=1e-9, atol=1e-12)
        s, i = path.sol(since_peak[side])
        assert np.c_[found.s_exact, found.i_exact, found.r_exact][side] == approx(
            np.c_[s, i, 1 - s - i], abs=3e-4
        )
    assert found.i_second_order == approx(0.026627 / np.cosh(growth / 2 * since_peak) ** 2, rel=1e-3)
    assert found.s_second_order + found.i_second_order + found.r_second_order == approx(1)
