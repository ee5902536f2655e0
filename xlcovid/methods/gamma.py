"""The gamma distribution of rate 1. scipy is imported on first use, for it is slow to load.

>>> round(above(1, 2.0), 9) == round(math.exp(-2), 9), round(float(quantile(floats(1), 0.5)), 6)
(True, 0.693147)
"""

import math
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev

from xlcovid.methods import special
from xlcovid.methods.arrays import Floats, floats


def step(shape: float, x: float) -> float:
    """How much more lies above x if the shape grows by 1."""
    return math.exp(shape * math.log(x) - x - math.lgamma(shape + 1)) if x > 0 else 0


def above(shape: float, x: float) -> float:
    """The probability of passing x, with its digits kept far into the tail."""
    gammaincc = special.function("gammaincc")
    return float(gammaincc(shape, x))


@cache
def _quantile_over_shape(probability: float) -> Chebyshev:
    """scipy's quantile as a polynomial in 1/√shape, which is within 1e-10 of it and ten times as fast.

    Calling scipy for every day and region would miss the speed targets of `table` and `RT_CORI`.
    """
    gammaincinv = special.function("gammaincinv")
    return Chebyshev.interpolate(lambda u: gammaincinv(u**-2, probability) * u**2, 18, domain=[0, 1])


def quantile(shape: Floats, probability: float) -> Floats:
    """For shapes of 1 or more."""
    return floats(shape * _quantile_over_shape(probability)(1 / np.sqrt(shape)))
