"""A week's expected cases, and the limit that chance seldom passes, from its season in earlier years.

This is Farrington's method (1996) as Noufaily and others (2013) improved it, and agrees with
`farringtonFlexible` of R's surveillance package. A year is 52 weeks, and weeks are counted from 0.

>>> usual = prediction(np.full(160, 10.0), np.array([159]), years=3)
>>> usual.expected.round(6).tolist(), usual.limit().tolist()
([10.0], [19.0])
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlcovid.methods import quasi_poisson, special
from xlcovid.methods.arrays import Bools, Floats, Ints, at_positions, floats, leading_blanks

ALPHA = 0.005
LEAST_YEARS, USUAL_YEARS = 3, 5
YEAR = 52
HALF_WINDOW = 3  # weeks on each side of an anniversary that are of the same season
RECENT_WEEKS = 26  # stay out of the baseline, so that an outbreak does not raise its own limit
LEAST_CASES, LEAST_CASES_WEEKS = 5, 4
_LEVEL_WEEKS = 5
_OUTLIER = 2.58  # an Anscombe residual above this is a past outbreak
_BATCH = 256  # models fitted together: their arrays then stay in the processor's cache


class Prediction(NamedTuple):
    """A negative binomial distribution for each week; NaN where the baseline cannot give one."""

    expected: Floats
    dispersion: Floats  # its variance over its mean

    def chance_above(self, cases: ArrayLike) -> Floats:
        """The probability of more than that whole number of cases."""
        extra = self.dispersion - 1
        poisson = extra < 1e-9
        size = self.expected / np.where(poisson, 1, extra)
        above = np.where(
            poisson,
            special.function("pdtrc")(cases, self.expected),
            special.function("betainc")(floats(cases) + 1, size, extra / self.dispersion),
        )
        return np.where(self.expected == 0, 0, above)

    def limit(self, alpha: float = ALPHA) -> Floats:
        """The least count that is passed with a probability of `alpha` at most."""
        # Cantelli's inequality bounds it, whatever the distribution.
        high = np.ceil(self.expected + np.sqrt(self.expected * self.dispersion / alpha))
        low = np.full(high.shape, -1.0)
        for _ in range(int(np.log2(np.max(high, initial=0, where=np.isfinite(high)) + 1)) + 1):
            middle = np.ceil((low + high) / 2)
            passed = self.chance_above(middle) > alpha
            low, high = np.where(passed, middle, low), np.where(passed, high, middle)
        return floats(np.abs(high))  # not -0


def reach(years: int) -> int:
    """How many weeks before the tested one its baseline begins."""
    return YEAR * years + HALF_WINDOW


def years_before(counts: Floats, weeks: Ints) -> Ints:
    """The years of baseline that lie between each series' first count and each week, up to the usual five."""
    earlier = weeks - leading_blanks(counts)[..., None]
    return np.asarray(np.clip((earlier - HALF_WINDOW) // YEAR, 0, USUAL_YEARS))


def recent_cases(counts: Floats, weeks: Ints) -> Floats:
    """The known cases of each week and the three before, which must reach `LEAST_CASES` for a signal."""
    recent = at_positions(counts, weeks[:, None] - np.arange(LEAST_CASES_WEEKS))
    return floats(np.fmax(recent, 0).sum(axis=-1))


def prediction(counts: Floats, weeks: Ints, years: ArrayLike) -> Prediction:
    """For each series of `counts` at each of `weeks`, which may lie past its end. Blanks are left out.

    `years` is one number, or one for each result; with under three there is none.
    """
    series = counts.reshape(-1, counts.shape[-1])
    shape = (*counts.shape[:-1], len(weeks))
    spans = np.broadcast_to(years, shape).reshape(len(series), len(weeks))
    found = np.full((2, *spans.shape), np.nan)
    for span in np.unique(spans[spans >= LEAST_YEARS]).tolist():
        design = _design(span)
        rows, columns = np.nonzero(spans == span)
        for first in range(0, len(rows), _BATCH):
            row, column = rows[first : first + _BATCH], columns[first : first + _BATCH]
            at = weeks[column, None] + design.time.astype(int)
            inside = (at >= 0) & (at < series.shape[1])
            baseline = np.where(inside, series[row[:, None], np.where(inside, at, 0)], np.nan)
            found[:, row, column] = _predicted(baseline, design)
    return Prediction(*found.reshape(2, *shape))


@cache
def _design(years: int) -> quasi_poisson.Design:
    """Level 0 is the tested week's own season."""
    time = np.arange(-reach(years), -RECENT_WEEKS)
    past_window = (time + HALF_WINDOW) % YEAR - (2 * HALF_WINDOW + 1)
    return quasi_poisson.Design(floats(time), np.where(past_window < 0, 0, 1 + past_window // _LEVEL_WEEKS))


def _predicted(baseline: Floats, design: quasi_poisson.Design) -> Floats:
    """The expected cases above the dispersions, from a row of baseline for each."""
    known = baseline >= 0
    counts, in_season = np.where(known, baseline, 0), known[:, design.level == 0].any(axis=1)
    found = np.where(in_season, floats([[0], [1]]), np.nan)
    rows = np.flatnonzero(in_season & counts.any(axis=1))
    with np.errstate(all="ignore"):  # a trend that runs away is dropped
        found[:, rows], converged = _without_outbreaks(counts[rows], known[rows], design, trend=True)
        sound = converged & (found[0, rows] <= counts[rows].max(axis=1)) & np.isfinite(found[1, rows])
        if len(rows := rows[~sound]):
            found[:, rows], _ = _without_outbreaks(counts[rows], known[rows], design, trend=False)
    return np.where(np.isfinite(found).all(axis=0), found, np.nan)


def _without_outbreaks(
    counts: Floats, known: Bools, design: quasi_poisson.Design, trend: bool
) -> tuple[Floats, Bools]:
    """As `_predicted`, from a second fit in which past outbreaks weigh little; and if the first converged."""
    first = quasi_poisson.fit(counts, floats(known), design, trend)
    root = np.sqrt(first.means)
    residuals = 1.5 * (np.cbrt(counts) ** 2 / np.cbrt(root) - root)
    residuals /= np.sqrt(first.dispersion[:, None] * (1 - first.leverage))
    weights = floats(known) * np.where((residuals > _OUTLIER) & (first.leverage < 1 - 1e-9), residuals**-2, 1)
    weights *= (known.sum(axis=1) / weights.sum(axis=1))[:, None]
    second = quasi_poisson.fit(counts, weights, design, trend)
    return floats([np.exp(second.levels[:, 0]), second.dispersion]), first.converged
