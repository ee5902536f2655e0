"""Many log-linear quasi-Poisson models at once, each with seasonal levels and perhaps a linear trend.

The rounds and the stopping rule are those of R's `glm`, so that the two agree even where a level has only
zeros and its estimate never settles. A round needs only a few sums for each level, and inverts no matrix.

>>> design = Design(time=floats([-3, -2, -1, 0]), level=np.array([0, 1, 0, 1]))
>>> found = fit(floats([[1, 4, 4, 16]]), np.ones((1, 4)), design, trend=True)
>>> np.exp(found.levels).round(6).tolist(), np.exp(found.slope).round(6).tolist()
([[8.0, 16.0]], [2.0])
"""

from typing import NamedTuple

import numpy as np

from xlcovid.methods.arrays import Bools, Floats, Ints, floats

_MOST_ROUNDS = 25
_TOLERANCE = 1e-8
_LEAST_MEAN = float(np.finfo(float).eps)
_GREATEST_LOG = 200.0  # a fit that runs away must fail to converge, not overflow


class Design(NamedTuple):
    """The time and the seasonal level of each column of counts."""

    time: Floats
    level: Ints

    def powers(self) -> Floats:
        """A product with this matrix gives each level's sums of x, x·time and x·time²."""
        member = floats(self.level[:, None] == np.arange(self.level.max() + 1))
        return np.hstack([member * self.time[:, None] ** power for power in range(3)])

    def means(self, levels: Floats, slope: Floats) -> Floats:
        logs = levels[:, self.level] + slope[:, None] * self.time
        return floats(np.maximum(np.exp(np.minimum(logs, _GREATEST_LOG)), _LEAST_MEAN))


class Fit(NamedTuple):
    """A row for each model."""

    levels: Floats  # the logarithm of each level's mean at time 0
    slope: Floats
    means: Floats
    leverage: Floats
    dispersion: Floats  # at least 1; NaN with no degree of freedom left
    converged: Bools


class _Moments(NamedTuple):
    """Of the times, under the working weights."""

    weight: Floats  # of each level; infinite for one with no counts, whose terms then vanish
    centre: Floats  # of each level
    spread: Floats  # the sum of squares about those centres; infinite where there is no trend to fit

    @classmethod
    def of(cls, sums: Floats, trend: bool) -> "_Moments":
        weight, first, second = np.hsplit(sums, 3)
        weight = np.where(weight > 0, weight, np.inf)
        centre = first / weight
        spread = (second - first * centre).sum(axis=1)
        return cls(weight, centre, np.where(trend & (spread > 1e-13 * second.sum(axis=1)), spread, np.inf))

    def solve(self, sums: Floats) -> tuple[Floats, Floats]:
        """The levels and slope that best fit a response, from its weighted sums."""
        total, by_time, _ = np.hsplit(sums, 3)
        slope = (by_time - total * self.centre).sum(axis=1) / self.spread
        return total / self.weight - slope[:, None] * self.centre, slope


def fit(counts: Floats, weights: Floats, design: Design, trend: bool) -> Fit:
    """A model for each row of `counts`. A count that is left out is 0, with a weight of 0."""
    powers, means = design.powers(), counts + 0.1
    weighted = weights * counts
    observed = weighted @ powers
    totals, by_time, _ = np.hsplit(observed, 3)
    saturated = (weighted * (np.log(np.where(counts > 0, counts, 1)) - 1)).sum(axis=1)
    working, logs = weights * means, np.log(means)
    deviance = 2 * (saturated - (weighted * logs - working).sum(axis=1))
    levels, slope = _Moments.of(working @ powers, trend).solve((working * (logs - 1) + weighted) @ powers)
    converged, going = np.zeros(len(counts), bool), np.arange(len(counts))
    for rounds in range(1, _MOST_ROUNDS + 1):
        renewed = weights[going] * design.means(levels[going], slope[going])
        sums = renewed @ powers
        explained = (totals[going] * levels[going] + by_time[going] * slope[going, None]).sum(axis=1)
        now = 2 * (saturated[going] - explained + renewed.sum(axis=1))
        settled = np.abs(now - deviance[going]) < _TOLERANCE * (np.abs(now) + 0.1)
        converged[going], deviance[going] = settled, now
        if settled.all() or rounds == _MOST_ROUNDS:
            break
        going, sums = going[~settled], sums[~settled]
        working[going] = renewed[~settled]
        level_steps, slope_step = _Moments.of(sums, trend).solve(observed[going] - sums)
        levels[going] += level_steps
        slope[going] += slope_step

    means, moments = design.means(levels, slope), _Moments.of(working @ powers, trend)
    offsets = design.time - moments.centre[:, design.level]
    leverage = working * (1 / moments.weight[:, design.level] + offsets**2 / moments.spread[:, None])
    parameters = np.isfinite(moments.weight).sum(axis=1) + np.isfinite(moments.spread)
    freedom = np.count_nonzero(weights, axis=1) - parameters
    pearson = (working * (counts / means - 1) ** 2).sum(axis=1)
    dispersion = np.maximum(pearson / np.where(freedom > 0, freedom, np.nan), 1)
    return Fit(levels, slope, means, leverage, dispersion, converged)
