"""Whether counts that should be each day's, or each week's, look like running totals.

>>> bool(suspected(np.cumsum(np.full(12, 5.0)))[-1])
True
"""

import numpy as np
from numpy.typing import ArrayLike

from xlcovid.methods.arrays import Bools, Floats, rolling_any, shift

LEAST_RISES, RISES_PER_FALL = 10, 10  # totals do fall, when they are corrected
RECENT, LEAST_EARLIER = 28, 28


def hardly_falls(counts: Floats, shared: ArrayLike = False) -> Bools:
    """Whether the series has done little but rise, up to each day. Blanks and zeros are passed over.

    A `shared` day holds an even share of a longer report. It cannot fall, so it counts against a rise.
    """
    before = shift(counts, 1)
    steps = (counts > 0) * (before > 0) * ((counts > before) - RISES_PER_FALL * (counts < before))
    return np.cumsum(steps - np.asarray(shared, dtype=int), axis=-1) >= LEAST_RISES


def turned_to_totals(counts: Floats) -> Bools:
    """Whether a recent day alone has as many as all the many days before it."""
    earlier = shift(np.nancumsum(counts, axis=-1), 1)
    busy_days = shift(np.cumsum(counts > 0, axis=-1, dtype=np.float64), 1)
    return rolling_any((busy_days >= LEAST_EARLIER) & (counts >= earlier), RECENT)


def suspected(counts: Floats, shared: ArrayLike = False) -> Bools:
    return hardly_falls(counts, shared) | turned_to_totals(counts)
