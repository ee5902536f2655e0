"""The peak of a wave, and a straight line through the logarithm of its fall (RAMZ, 2020).

>>> round(day_of_level(floats([1, 2, 3]), floats([800, 400, 200]), 50), 9)
5.0
"""

import numpy as np

from xlcovid.methods.arrays import Floats, floats

CONFIRMING_DAYS = 7


def peak_day(values: Floats) -> int:
    return int(np.nanargmax(values)) + 1


def days_below_peak(values: Floats) -> int:
    """How many days have passed since the peak was last matched."""
    return int(np.nanargmax(values[::-1]))


def day_of_level(days: Floats, values: Floats, target: float) -> float:
    """Where the least-squares line reaches the target; NaN if it does not fall."""
    centred, logs = floats(days - days.mean()), np.log(values)
    slope = centred @ (logs - logs.mean()) / (centred @ centred)
    return float(days.mean() + (np.log(target) - logs.mean()) / slope) if slope < -1e-12 else np.nan
