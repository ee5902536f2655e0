"""FARRINGTON and EARS against R's surveillance package, and CASE_FATALITY against scipy's binomial test."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from xlcovid.functions import FUNCTIONS
from xlcovid.udfs import CASE_FATALITY, EARS, FARRINGTON

WHOLE = "salmHospitalized", "salmNewport_berlin_sparse", "salmNewport_germany", "salmonella_agona"
FLAT = [10] * 170


def reference(shared, name):
    given, found = (
        np.genfromtxt(shared / "reference" / "farrington" / f"{name}_{part}.csv", delimiter=",", names=True)
        for part in ("input", "output")
    )
    return given["cases"], found


def in_cells(name, *args):
    return FUNCTIONS[name].for_hosts(args)


@pytest.mark.parametrize("name", [*WHOLE, "tolima_with_blanks"])
def test_farringtons_limits_and_alarms_are_rs(shared, name):
    cases, by_r = reference(shared, name)
    expected, limit, signal = np.transpose(FARRINGTON(cases, by_r["t"], by_r["b"][0]))
    assert limit.tolist() == by_r["noufaily_upper_unmasked" if name in WHOLE else "noufaily_upper"].tolist()
    assert signal.tolist() == by_r["noufaily_alarm"].tolist()
    np.testing.assert_allclose(expected, by_r["noufaily_expected"], rtol=1e-6)


@pytest.mark.parametrize("method", ["C1", "C2"])
@pytest.mark.parametrize("name", WHOLE)
def test_the_limits_and_alarms_of_ears_are_rs(shared, name, method):
    cases, by_r = reference(shared, name)
    _, limit, signal = np.transpose(EARS(cases, by_r["t"], method))
    np.testing.assert_allclose(limit, by_r[f"{method}_upper"], rtol=1e-6)
    assert signal.tolist() == by_r[f"{method}_alarm"].tolist()


@pytest.mark.parametrize("mean", [1, 10, 5000, 2_000_000])
@pytest.mark.parametrize("alpha", [0.005, 0.05, 1e-6])
def test_a_constant_series_has_poissons_limit(mean, alpha):
    assert FARRINGTON([mean] * 160, alpha=alpha) == approx(
        [mean, stats.poisson.isf(alpha, mean), 0], abs=1e-3
    )


def test_years_default_to_as_many_as_there_are_up_to_five():
    cases = np.random.default_rng(1).poisson(30, 400).tolist()
    for week, years in ((160, 3), (211, 3), (212, 4), (264, 5), (400, 5)):
        assert FARRINGTON(cases, week) == FARRINGTON(cases[:week], None, years)
    assert FARRINGTON([None] * 99 + cases[:200]) == FARRINGTON(cases[:200])
    assert in_cells("FARRINGTON", cases, 159) == in_cells("FARRINGTON", cases, 211, 4) == [["#N/A"] * 3]


def test_the_last_26_weeks_do_not_move_the_limit_and_the_27th_does():
    limit = FARRINGTON(FLAT, output="limit")
    assert FARRINGTON(FLAT[:-27] + [900] * 27) == approx([10, limit, 1])
    assert FARRINGTON(FLAT[:-28] + [900] * 28, output="expected") != approx(10)


def test_a_disease_never_seen_signals_from_five_cases_in_four_weeks():
    assert FARRINGTON([0] * 200 + [4]) == [0, 0, 0]
    assert FARRINGTON([0] * 200 + [5]) == FARRINGTON([0] * 200 + [2, None, 2, 1]) == [0, 0, 1]
    assert FARRINGTON([0] * 200 + [5, 0]) == [0, 0, 0]


def test_a_blank_week_has_a_limit_but_no_verdict():
    assert in_cells("FARRINGTON", [*FLAT, None, 3], 171) == [[approx(10), 19, "#VALUE!"]]
    assert in_cells("EARS", [*FLAT, None, 3], 171) == [[10, 10, "#VALUE!"]]


def test_ears_leaves_blanks_out_of_its_baseline():
    limit = 5 + stats.norm.isf(0.001) * np.std([2, 4, 6, 8], ddof=1)
    assert EARS([99, 2, None, 4, None, 6, None, 8, 14], None, "C1") == approx([5, limit, 1])


@pytest.mark.parametrize(
    ("code", "call"),
    [
        ("#N/A", ("FARRINGTON", FLAT, 171)),
        ("#N/A", ("FARRINGTON", [None if (week + 3) % 52 < 7 else 5 for week in range(-169, 0)] + [5])),
        ("#N/A", ("EARS", FLAT, 9)),
        ("#N/A", ("EARS", [1, 2, 3, *[None] * 4, 9], None, "C1")),
        ("#NUM!", ("FARRINGTON", [*FLAT[:50], -1, *FLAT[50:]])),
        ("#NUM!", ("FARRINGTON", FLAT, None, 2)),
        ("#NUM!", ("FARRINGTON", FLAT, None, None, 0.95)),
        ("#NUM!", ("EARS", [*FLAT, -1, 1, 1, 1])),
        ("#NUM!", ("CASE_FATALITY", 3, 2)),
        ("#NUM!", ("CASE_FATALITY", 0, 0)),
        ("#VALUE!", ("FARRINGTON", FLAT, 165.5)),
        ("#VALUE!", ("EARS", FLAT, None, "C3")),
        ("#VALUE!", ("CASE_FATALITY", None, 2)),
    ],
)
def test_no_answer_is_an_error(code, call):
    assert set(in_cells(*call)[0]) == {code}


def test_fatality_has_the_exact_interval():
    deaths, cases = [0, 1, 5, 40, 7], [10, 1000, 787, 90, 7]
    exact = [[d / c, *stats.binomtest(d, c).proportion_ci()] for d, c in zip(deaths, cases, strict=True)]
    np.testing.assert_allclose(CASE_FATALITY(deaths, cases), exact, rtol=1e-8)
