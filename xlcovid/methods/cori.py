"""The instantaneous reproduction number (Cori et al., 2013), as EpiEstim's `parametric_si` gives it.

    Λ(t) = Σ w(s)·cases(t − s)      R ~ Gamma(shape 1 + Σ cases, rate 1/5 + ΣΛ) over the window

>>> shape, rate = posterior(np.full(200, 1000.0), serial_interval(MEAN_SI, SD_SI, 200))
>>> float((shape / rate)[-1].round(3))
1.0
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from xlcovid.methods.arrays import Bools, Floats, floats, leading_blanks, rolling_any, rolling_sum

MEAN_SI, SD_SI = 3.96, 4.75  # Du et al., 2020
WINDOW = 7
PRIOR_SHAPE, PRIOR_RATE = 1, 0.2
_LARGE_SHAPE = 200  # from here the series in `quantile` is within 2e-10 of the exact inverse


class SerialInterval(NamedTuple):
    mean: float
    weights: Floats  # from w(0)

    def reach(self, window: int) -> int:
        """The days that a result rests on: its window, and 95% of the infectiousness behind it."""
        return window + int(np.searchsorted(np.cumsum(self.weights), 0.95))


def serial_interval(mean: float, sd: float, days: int) -> SerialInterval:
    """For up to `days` days: 1 plus a gamma variable, shared between the two nearest whole days."""
    from scipy.special import gammaincc, gammainccinv

    shape, scale = ((mean - 1) / sd) ** 2, sd**2 / (mean - 1)
    days = int(min(days, gammainccinv(shape, 1e-14) * scale + 3))
    lag = np.arange(-2.0, days)
    scaled = np.maximum(lag, 0) / scale
    # The second difference of E[max(X − lag, 0)]; the upper tail keeps small weights precise.
    excess = shape * scale * gammaincc(shape + 1, scaled) - lag * gammaincc(shape, scaled)
    return SerialInterval(mean, np.maximum(np.diff(excess, 2), 0))


def tainted(new_cases: Floats, faulty: Bools, reach: int) -> Bools:
    """Days whose result would rest on a faulty day. Blanks before the series begins are no fault."""
    if not faulty.any():
        return faulty
    return rolling_any(faulty & np.logical_or.accumulate(~np.isnan(new_cases), axis=-1), reach)


def first_day(new_cases: Floats, mean: float, window: int) -> Floats:
    """The first window starts on the second day, and must end after one mean serial interval."""
    return floats(leading_blanks(new_cases) + max(window, np.floor(mean)) + 1)


def posterior(new_cases: Floats, interval: SerialInterval, window: int = WINDOW) -> tuple[Floats, Floats]:
    """Shape and rate for the window that ends on each day."""
    days = new_cases.shape[-1]
    cases = np.where(new_cases > 0, new_cases, 0.0)
    pressure = floats([np.convolve(row, interval.weights)[:days] for row in cases.reshape(-1, days)])
    evidence = rolling_sum(pressure.reshape(cases.shape), window)
    usable = (
        (np.arange(1, days + 1) >= first_day(new_cases, interval.mean, window)[..., None])
        & ~tainted(new_cases, ~(new_cases >= 0), interval.reach(window))
        & (evidence >= PRIOR_RATE)  # with less, the result is the prior's R = 5 and not the data's
    )
    return np.where(usable, PRIOR_SHAPE + rolling_sum(cases, window), np.nan), PRIOR_RATE + evidence


def quantile(shape: Floats, probability: float) -> Floats:
    """Of a gamma variable of rate 1. The Cornish-Fisher series is many times faster where it holds."""
    from scipy.special import gammaincinv, ndtri

    z, root = float(ndtri(probability)), np.sqrt(shape)
    series = [
        (12 * z**6 - 243 * z**4 - 923 * z**2 + 1472) / 204120,
        (9 * z**5 + 256 * z**3 - 433 * z) / 38880,
        -(3 * z**4 + 7 * z**2 - 16) / 810,
        (z**3 - 7 * z) / 36,
        (z**2 - 1) / 3,
    ]
    result = floats(shape + z * root + np.polyval(series, 1 / root))
    small = shape < _LARGE_SHAPE
    if np.all(shape[small] % 1 == 0):  # as counts are
        result[small] = _quantiles_of_whole_shapes(probability)[shape[small].astype(int)]
    else:
        result[small] = gammaincinv(shape[small], probability)
    return result


@cache
def _quantiles_of_whole_shapes(probability: float) -> Floats:
    from scipy.special import gammaincinv

    return floats(gammaincinv(np.arange(_LARGE_SHAPE), probability))
