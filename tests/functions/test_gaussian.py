"""Expected values are D. L. García Alvarez's (2020), or were obtained apart from this code."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.tables import column, read_csv
from xlcovid import udfs as f
from xlcovid.errors import NoAnswer


def bell(days, k=0.01, t0=30, height=5000):
    return [height * math.exp(-k * (day - t0) ** 2 / 2) for day in days]


@pytest.mark.parametrize(
    ("series", "wave", "deaths"),
    [
        ("totale_casi", [0.007045, 36.08, 116106], [0.008618, 3.107, 29798]),
        ("totale_positivi", [0.006923, 35.33, 84488], [0.011991, 2.085, 30433]),
    ],
)
def test_italy(shared, series, wave, deaths):
    values, dead = (
        column(shared / "data" / "italy_national.csv", name)[6:35] for name in (series, "deceduti")
    )
    fitted = f.GAUSS_FIT(values[12:], range(13, 30))
    assert fitted == approx(wave, rel=2e-4)
    *found, low, high = f.GAUSS_DEATHS(dead, *fitted)
    assert found == approx(deaths, rel=3e-4)
    assert low < 34767 < high  # counted by 30 June
    assert f.GAUSS_DEATHS_CURVE(1000, *fitted, *found[:2]) == approx(deaths[2], rel=1e-4)


def test_every_reproducible_fit_of_the_thesis(shared):
    for place in read_csv(shared / "reference" / "gaussian_fits.csv"):
        logs = np.polyval([float(place[name]) for name in ("c2", "c1", "c0")], np.arange(13, 30))
        for name, value in zip(("k", "t0", "i0"), f.GAUSS_FIT(np.exp(logs), range(13, 30)), strict=True):
            if name not in place["not_reproducible"].split():
                assert value == approx(float(place[name]), rel=0.01), (place["place"], name)
        if place["rho0"]:
            rho0 = f.SIR_RHO0(
                float(place["i0"]), 1e6 * float(place["population_millions"]), method="second_order"
            )
            assert rho0 == approx(float(place["rho0"]), abs=0.011), place["place"]


@given(st.floats(1e-3, 0.05), st.floats(-10, 40), st.floats(10, 1e7), st.sampled_from([0, 400, 44000]))
def test_the_fit_recovers_its_parameters_on_any_scale_of_days(k, t0, height, offset):
    days = range(offset + 1, offset + 18)
    found = f.GAUSS_FIT(bell(days, k, t0 + offset, height), days)
    assert found == [approx(k, rel=1e-6), approx(t0 + offset, abs=1e-5), approx(height, rel=1e-5)]


@pytest.mark.parametrize("values", [[5] * 17, [2**day for day in range(17)], [9, 4, 2, 4, 9]])
def test_no_peak_gives_no_number(values):
    with pytest.raises(NoAnswer, match="no peak"):
        f.GAUSS_FIT(values)


def test_the_stretch_is_never_an_earlier_waves():
    wave = [value + 30 for value in bell(range(1, 71))]
    assert f.GAUSS_STRETCH(wave[:28]) == [12, 28]
    first, last = f.GAUSS_STRETCH(wave)
    assert first <= 30 <= last
    with pytest.raises(NoAnswer):
        f.GAUSS_STRETCH(wave + [30 * 1.1**day for day in range(30)])


def test_sech2_has_the_gaussians_peak_and_area():
    curves = [curve(range(-200, 260), 0.01, 30, 5000) for curve in (f.GAUSS_CURVE, f.SECH2_CURVE)]
    assert [max(curve) for curve in curves] == [5000, 5000]
    assert [sum(curve) for curve in curves] == approx([5000 * math.sqrt(2 * math.pi / 0.01)] * 2)


def test_closed_forms():
    assert [f.SIR_PEAK(1.3), f.SIR_PEAK(1.3, "second_order")] == approx([0.028951, 0.026627], abs=1e-6)
    assert [f.SIR_FINAL_SIZE(1.3), f.SIR_FINAL_SIZE(1.3, "second_order")] == approx(
        [0.422970, 0.355030], abs=1e-6
    )
    assert approx(0.00422970, abs=1e-8) == f.SIR_FINAL_DEATHS(1.3, 0.1, 0.001)
    assert approx(1.3, abs=1e-4) == f.SIR_RHO0(2895.1, 1e6)


@pytest.mark.parametrize("rho0", [1.3, 2.5, 8])
def test_exact_results_agree_with_the_simulation(rho0):
    states = np.array(f.SIRD_SIMULATE(np.arange(0, 2000, 0.02), 0.1 * rho0, 0.098, 0.002, 1e-9))
    assert states.sum(axis=1) == approx(1, abs=1e-7)
    assert states[:, 1].max() == approx(f.SIR_PEAK(rho0), rel=1e-4)
    assert 1 - states[-1, 0] == approx(f.SIR_FINAL_SIZE(rho0), rel=1e-6)
    assert states[-1, 3] == approx(f.SIR_FINAL_DEATHS(rho0, 0.1, 0.002), rel=1e-6)


def test_with_no_removals_the_simulation_is_logistic():
    assert f.SIRD_SIMULATE(10, 0.5, 0, 0, 0.01, "I") == approx(1 / (1 + 99 * math.exp(-5)))
