"""The share of cases who died, with the exact 95% interval of Clopper and Pearson (1934).

>>> [round(float(each), 4) for each in fatality(0, 10)]
[0.0, 0.0, 0.3085]
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlcovid.methods import special
from xlcovid.methods.arrays import Floats, floats, ratio

TAIL = 0.025


class Fatality(NamedTuple):
    ratio: Floats
    low: Floats
    high: Floats


def fatality(deaths: ArrayLike, cases: ArrayLike) -> Fatality:
    """NaN where there are no cases, or the deaths are unknown, negative or more than the cases."""
    deaths, cases = floats(deaths), floats(cases)
    survivors = cases - deaths
    low = np.where(deaths == 0, 0, special.function("betaincinv")(deaths, survivors + 1, TAIL))
    high = np.where(survivors == 0, 1, special.function("betaincinv")(deaths + 1, survivors, 1 - TAIL))
    possible = (cases > 0) & (deaths >= 0) & (survivors >= 0)
    return Fatality(*(np.where(possible, each, np.nan) for each in (ratio(deaths, cases), low, high)))
