import numpy as np
import pytest
from scipy.special import gammaincinv

from xlcovid.methods import cori, gamma


@pytest.mark.parametrize("x", [0, 0.5, 3, 200])
def test_the_tail_of_a_whole_shape_is_a_poisson_sum(x):
    assert gamma.above(3, x) == pytest.approx(np.exp(-x) * (1 + x + x**2 / 2), rel=1e-12, abs=0)
    assert gamma.above(3, x) + gamma.step(3, x) == pytest.approx(gamma.above(4, x), rel=1e-12, abs=0)


@pytest.mark.parametrize("probability", [1e-4, 0.025, 0.5, 0.975])
def test_the_quantile_agrees_with_scipy(probability):
    shapes = np.array([1, 1.5, 7, 199, 200.5, 5e3, 1e7])
    np.testing.assert_allclose(
        cori.quantile(shapes, probability),
        gammaincinv(shapes, probability),
        rtol=2e-10 if probability > 0.01 else 1e-5,
    )


@pytest.mark.parametrize(
    ("mean", "sd"), [*cori.SERIAL_INTERVALS.values(), (4, 0.001), (365, 0.2), (1.01, 0.3)]
)
def test_a_serial_interval_keeps_its_mass_and_mean(mean, sd):
    weights = cori.serial_interval(mean, sd, 2000).weights
    assert weights[0] == pytest.approx(0, abs=1e-12)
    assert (weights.sum(), weights @ np.arange(len(weights))) == pytest.approx((1, mean), rel=1e-6)
