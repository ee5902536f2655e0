"""A wave as a Gaussian curve (D. L. García Alvarez, 2020), fitted by Caruana's method.

    I(t) = I0·exp(−k(t − t0)²/2), so ln I is a parabola, found by least squares

>>> days = np.arange(1.0, 18)
>>> [round(value, 6) for value in fit(days, Wave(0.01, 20, 500).at(days))]
[0.01, 20.0, 500.0]
"""

from typing import NamedTuple

import numpy as np

from xlcovid.methods.arrays import Floats, floats

STRETCH = 17
_LEAST_BEND = 1e-10  # in ln I over the stretch; less is rounding error on a straight line
# What a stretch needs to be chosen unasked:
_LEAST_PEAK = 20  # cases
_LEAST_CHANGE = 0.1  # in ln I
_LEAST_CERTAINTY = 5  # standard errors of the curvature
_FURTHEST_PEAK = 21  # days after the stretch
_OLDEST = 120  # days before the latest


class Wave(NamedTuple):
    k: float
    t0: float
    height: float

    def at(self, days: Floats) -> Floats:
        return self.height * np.exp(-self.k * (days - self.t0) ** 2 / 2)

    def sech2_at(self, days: Floats) -> Floats:
        """Kermack and McKendrick's curve with the same peak and area: k = πλ²/2."""
        return floats(self.height / np.cosh(np.sqrt(2 * self.k / np.pi) * (days - self.t0)) ** 2)


NO_WAVE = Wave(np.nan, np.nan, np.nan)


def _parabola(days: Floats, values: Floats) -> tuple[Wave, float]:
    """The wave, and its curvature in standard errors."""
    middle, reach = days.mean(), np.ptp(days) / 2
    design = np.vander((days - middle) / reach, 3)
    solver, logs = np.linalg.pinv(design), np.log(values)
    c2, c1, c0 = coefficients = solver @ logs
    if c2 > -_LEAST_BEND:
        return NO_WAVE, 0.0
    scatter = np.sqrt(np.sum((logs - design @ coefficients) ** 2) / max(len(days) - 3, 1))
    with np.errstate(over="ignore", divide="ignore"):
        wave = Wave(
            *map(float, (-2 * c2 / reach**2, middle - reach * c1 / (2 * c2), np.exp(c0 - c1**2 / (4 * c2))))
        )
        return wave, float(-c2 / (scatter * np.linalg.norm(solver[0])))


def fit(days: Floats, values: Floats) -> Wave:
    """`NO_WAVE` where the logarithm does not bend downwards."""
    return _parabola(days, values)[0]


def _clear_wave(values: Floats, last: int, length: int) -> Wave:
    stretch = values[last - length : last]
    if not (np.all(stretch > 0) and np.ptp(np.log(stretch)) >= _LEAST_CHANGE):
        return NO_WAVE
    wave, certainty = _parabola(np.arange(last - length + 1.0, last + 1), stretch)
    return wave if certainty >= _LEAST_CERTAINTY and wave.height >= _LEAST_PEAK else NO_WAVE


def latest_stretch(values: Floats, length: int = STRETCH) -> int | None:
    """The last day of the latest stretch that shows the current wave's peak, if there is one."""
    today = len(values)
    if today - length < _clear_wave(values, today, length).t0 <= today + _FURTHEST_PEAK:
        return today
    if today < 8 or not values[-1] < values[-8]:
        return None  # while it rises, an earlier peak is another wave's
    for last in range(today - 1, max(today - _OLDEST, length - 1), -1):
        wave, since = _clear_wave(values, last, length), values[last - 1 :]
        rebounded = np.any(since > 1.25 * np.fmin.accumulate(since) + _LEAST_PEAK)
        if rebounded:
            return None
        if last - length < wave.t0 <= last and np.nanmax(since) <= 1.1 * wave.height:
            return last
    return None
