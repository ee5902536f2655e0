"""A week against the seven just before it, which needs no earlier year (Hutwagner and others, 2003).

Weeks are counted from 0. C1 compares with the last seven, and C2 leaves a gap of two.

>>> usual = recent(floats([4, 6, 4, 6, 4, 6, 5, 30]), np.array([7]), "C1")
>>> usual.expected.tolist(), usual.limit().round(2).tolist(), usual.strict_limit().tolist()
([5.0], [8.09], [17.0])
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from xlcovid.methods import special
from xlcovid.methods.arrays import Floats, Ints, at_positions, floats, ratio

ALPHA = 0.001
WEEKS, LEAST_WEEKS = 7, 4
GAPS = {"C1": 0, "C2": 2}


class Recent(NamedTuple):
    """Of each week's baseline; NaN where under `LEAST_WEEKS` of it are known."""

    expected: Floats
    deviation: Floats
    weeks: Floats

    def limit(self, alpha: float = ALPHA) -> Floats:
        """As published. It trusts the deviation of only seven counts, so chance often passes it."""
        return self.expected - NormalDist().inv_cdf(alpha) * self.deviation

    def strict_limit(self, alpha: float = ALPHA) -> Floats:
        """Student's limit for one more week, in whole cases, with a deviation no less than Poisson's."""
        deviations = -special.function("stdtrit")(self.weeks - 1, alpha) * np.sqrt(1 + 1 / self.weeks)
        return floats(
            np.floor(self.expected + deviations * np.maximum(self.deviation, np.sqrt(self.expected)))
        )


def baseline_weeks(weeks: Ints, method: str) -> Ints:
    """A row for each week."""
    return weeks[:, None] - GAPS[method] - np.arange(WEEKS, 0, -1)


def recent(counts: Floats, weeks: Ints, method: str = "C2") -> Recent:
    """For each series of `counts` at each of `weeks`. Blanks are left out."""
    baseline = at_positions(counts, baseline_weeks(weeks, method))
    baseline = np.where(baseline >= 0, baseline, np.nan)
    known = floats(np.count_nonzero(~np.isnan(baseline), axis=-1))
    known[known < LEAST_WEEKS] = np.nan
    mean = ratio(np.nansum(baseline, axis=-1), known)
    squares = np.nansum((baseline - mean[..., None]) ** 2, axis=-1)
    return Recent(mean, np.sqrt(ratio(squares, known - 1)), known)
