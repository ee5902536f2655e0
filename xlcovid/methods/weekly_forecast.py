"""The new cases of each of the next weeks, from weekly counts: low, median and high at 95%.

The change of ln(cases + 1) over each horizon is regressed on its last four weekly changes, in the
series' own past. A ridge draws the fit towards "no change". So a noisy series is smoothed, and one
that moves in waves keeps its trend. The spread is that of the fit's recent errors.

With three years, the regression also sees the season: what the same weeks did in other years, and how far
the cases are from their usual level. Its forecast is averaged with the median of what followed the weeks
most like this one, and its errors in such weeks set most of the spread.

>>> forecast(np.full(30, 100.0), 1)[0, 1].round().item()
100.0
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from xlcovid.methods.arrays import Floats, Ints, floats, ratio, shift

YEAR = 52
LEAST_WEEKS, SEASONAL_WEEKS, WEEKS_USED = 4, 3 * YEAR, 10 * YEAR
_LAGS, _RIDGE, _HALF_YEAR = 4, 30, 26
_ERROR_MEMORY = 0.95  # a week's weight against the next week's
_WITHOUT_SEASON, _WITH_SEASON = (0.99, 2.05), (0.997, 1.96)  # the same for the fit; deviations to each limit
_LIKE_WEEKS, _LIKE_ERRORS, _RECENT_SHARE = 20, 40, 0.35  # behind the median, and behind the spread
_DRIFT = 0.02  # the variance that a week adds to the logarithm, beyond that of counting
_PRIOR_WEEKS, _PRIOR_VARIANCE = 2, 1.5  # what stands for the errors of a short series
_HALF_A_CASE = np.array([-0.5, 0, 0.5])  # counts are whole, which matters where they are few


def _in_other_years(values: Floats) -> Floats:
    """For each week, the mean of the same week in the other years. Its own would flatter the fit."""
    known, week = ~np.isnan(values), np.arange(len(values)) % YEAR
    own = np.where(known, values, 0)
    return ratio(np.bincount(week, own)[week] - own, np.bincount(week, known)[week] - known)


def _above_recent_mean(values: Floats) -> Floats:
    """Each week's distance from the mean of the half year that it ends."""
    parts = np.nan_to_num(values), ~np.isnan(values)
    return values - ratio(*(np.convolve(part, np.ones(_HALF_YEAR))[: len(values)] for part in parts))


def _likest_first(logs: Floats, changes: Floats, weights: Floats) -> Ints:
    """The weeks by their likeness to the last one in shape, level and time of year."""
    shapes = np.cumsum(np.c_[np.zeros(len(logs)), changes], axis=1)
    shapes -= shapes[:, -2:].mean(axis=1, keepdims=True)
    usual_shape = np.average((shapes**2).sum(axis=1), weights=weights)
    unlike = ((shapes - shapes[-1]) ** 2).sum(axis=1) / (usual_shape + 1e-9)
    unlike += (logs - logs[-1]) ** 2 / (np.nanvar(logs) + 1e-3)
    unlike += 2 - 2 * np.cos(2 * np.pi * np.arange(len(logs))[::-1] / YEAR)
    return np.argsort(unlike, kind="stable")


def _season(logs: Floats, steps: Floats, lead: int) -> Floats:
    """Columns for the regression: the usual change over `lead` weeks, and three distances from the usual."""
    smooth = logs + np.diff(steps, append=0) / 4  # a quarter of each neighbour
    usual_change, excess = _in_other_years(shift(smooth, -lead) - smooth), logs - _in_other_years(smooth)
    terms = usual_change, excess, _above_recent_mean(excess), _above_recent_mean(logs)
    return np.nan_to_num(np.stack(terms, axis=1))


def _fitted(seen: Floats, came: Floats, weights: Floats) -> Floats:
    """The ridge regression's value for every week, learnt from those whose outcome is known."""
    past = ~np.isnan(came)
    weighted = seen[past].T * weights[past]
    ridge = weighted @ seen[past] + _RIDGE * np.eye(seen.shape[1])
    return floats(seen @ np.linalg.solve(ridge, weighted @ came[past]))


def forecast(cases: Floats, weeks: int) -> Floats:
    """A row for each week ahead. `cases` has nothing negative, and no blank in its last four weeks."""
    counts = cases[-WEEKS_USED:] + 1
    logs, weights = np.log(counts), np.nan_to_num(1 / (_DRIFT + 1 / counts))
    changes = sliding_window_view(np.nan_to_num(np.diff(logs, prepend=np.full(_LAGS, logs[0]))), _LAGS)
    seasonal = np.count_nonzero(weights) >= SEASONAL_WEEKS
    likest = _likest_first(logs, changes, weights) if seasonal else np.arange(0)
    memory, deviations = _WITH_SEASON if seasonal else _WITHOUT_SEASON
    rows = []
    for lead in range(1, weeks + 1):
        came, age = shift(logs, -lead) - logs, np.arange(len(logs))[::-1] - lead
        seen = (
            np.c_[changes.clip(-1, 1), _season(logs, changes[:, -1], lead)]
            if seasonal
            else changes.clip(-1, 1)
        )
        fitted = _fitted(seen, came.clip(-lead, lead), weights * memory**age)
        change, variance, past = fitted[-1], _DRIFT * lead + 1 / counts, ~np.isnan(came)
        squares = np.minimum((came - fitted) ** 2 / variance, 25)
        recency = np.r_[_ERROR_MEMORY ** age[past], _PRIOR_WEEKS]
        scale = np.average(np.r_[squares[past], _PRIOR_VARIANCE], weights=recency)
        if len(like := likest[past[likest]]) >= _LIKE_ERRORS:
            change = (change + np.median(came[like[:_LIKE_WEEKS]])) / 2
            scale = _RECENT_SHARE * scale + (1 - _RECENT_SHARE) * squares[like[:_LIKE_ERRORS]].mean()
        rows.append(logs[-1] + change + deviations * np.sqrt(scale * variance[-1]) * np.array([-1, 0, 1]))
    return floats(np.maximum(np.expm1(rows) + _HALF_A_CASE, 0))
