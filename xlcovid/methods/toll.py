"""Deaths that follow a Gaussian wave (D. L. García Alvarez, 2020).

    F(t) = ρ·∫₀ᵗ I(τ + φ) dτ, with ρ and φ fitted to cumulative deaths

>>> wave, days = Wave(0.01, 30, 1000), np.arange(1.0, 26)
>>> [round(value, 4) for value in fit(wave, days, curve(wave, 0.02, -3, days))]
[0.02, -3.0]
"""

import numpy as np
from numpy.typing import ArrayLike

from xlcovid.methods import special
from xlcovid.methods.arrays import Floats, floats, ratio
from xlcovid.methods.gaussian import Wave

LONGEST_SHIFT = 60  # days, either way
# A wave's deaths over the model's toll: the 5% and 95% points of benchmarks/toll_range.py.
OUTCOME_RANGE = (0.7, 6.5)


def curve(wave: Wave, rho: float, phi: ArrayLike, days: ArrayLike) -> Floats:
    ndtr = special.function("ndtr")
    start = np.sqrt(wave.k) * (floats(phi) - wave.t0)
    share = ndtr(start + np.sqrt(wave.k) * floats(days)) - ndtr(start)
    return floats(rho * wave.height * np.sqrt(2 * np.pi / wave.k) * share)


def fit(wave: Wave, days: Floats, deaths: Floats) -> tuple[float, float]:
    """ρ and φ; NaN if no shift fits best. Given φ, ρ is linear, so only φ is searched, on finer grids.

    Importing scipy.optimize for that would miss the speed target of `build`.
    """
    shifts = floats(np.linspace(-LONGEST_SHIFT, LONGEST_SHIFT, 241))
    for refinement in range(7):
        shapes = curve(wave, 1, shifts[:, None], days)
        rho = ratio(shapes @ deaths, np.sum(shapes**2, axis=1))
        misfit = np.sum((np.nan_to_num(rho)[:, None] * shapes - deaths) ** 2, axis=1)
        best = int(np.argmin(misfit))
        if refinement == 0 and best in (0, len(shifts) - 1):
            return np.nan, np.nan
        phi, spacing = shifts[best], shifts[1] - shifts[0]
        shifts = floats(np.linspace(phi - spacing, phi + spacing, 21))
    return float(rho[best]), float(phi)


def toll_range(toll: float, counted: float) -> tuple[float, float]:
    return max(OUTCOME_RANGE[0] * toll, counted), OUTCOME_RANGE[1] * max(toll, counted)
