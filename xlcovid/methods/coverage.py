"""Who reported in each period, and whether those who did not matter. Arrays are places by periods.

>>> cases = np.array([[70, 72, np.nan], [20, 21, 19], [np.nan, 3, 4]])
>>> usual(cases, 52)[:, -1].tolist()
[71.0, 20.5, 3.0]
>>> lacks_much(np.isnan(cases), usual(cases, 52)).tolist()
[False, False, True]
"""

import numpy as np

from xlcovid.methods import baseline, channel
from xlcovid.methods.arrays import Bools, Floats, floats, ratio, shift

MEMORY = 52  # weeks in which a place must have reported to be expected, and which give its usual cases
MUCH = 0.1  # of the usual cases
_LEAST_PERIODS = 8  # with cases, before "never empty" means anything
_RECENT, _SURE = 4, 5.0  # at a mean of 5, chance leaves under 1% of periods empty
_MISSED = 20  # cases that were due in a gap, which chance can hardly explain even in clustered counts


def _before(values: Floats, window: int) -> Floats:
    """The sum of the `window` periods before each."""
    sums = np.cumsum(values, axis=-1)
    return shift(sums, 1, fill=0) - shift(sums, window + 1, fill=0)


def usual(cases: Floats, window: int) -> Floats:
    """Each place's mean in the periods it reported, of the `window` before each. NaN if it reported none."""
    known = ~np.isnan(cases)
    return ratio(_before(np.where(known, np.abs(cases), 0), window), _before(floats(known), window))


def lacks_much(silent: Bools, usual: Floats) -> Bools:
    """The periods whose silent places usually give over a tenth of the cases."""
    lacking = np.nansum(np.where(silent, usual, 0), axis=0)
    return np.asarray(lacking > MUCH * np.nansum(usual, axis=0) * (1 + 1e-9))


def doubtful_zeros(cases: Floats, unlisted: Bools, whole: Bools, window: int = MEMORY) -> Bools:
    """Of the `unlisted` zeros, those of a place that was never empty before.

    Only a period flagged as `whole` can start such a silence, or prove that a place can be empty. A place
    whose cases had dwindled to a few is not doubted, nor a gap that it has since closed and that cost few.
    """
    doubted = np.zeros(cases.shape, bool)
    rows = np.flatnonzero((np.nan_to_num(cases) >= _SURE).any(axis=1) & unlisted.any(axis=1))
    if not len(rows):
        return doubted
    run, recent, silence = np.zeros(len(rows)), np.zeros((len(rows), _RECENT)), np.zeros(len(rows))
    seen = np.zeros(len(rows))
    for at, (values, absent) in enumerate(zip(cases[rows].T, unlisted[rows].T, strict=True)):
        never_empty = (run >= np.clip(seen, _LEAST_PERIODS, window)) & (recent.mean(axis=1) >= _SURE)
        doubt = absent & never_empty & (whole[at] | (silence > 0)) & (silence < window)
        for row in np.flatnonzero((values > 0) & (silence > 0) & (silence * recent.mean(axis=1) < _MISSED)):
            doubted[rows[row], at - int(silence[row]) : at] = False
            run[row] = 0
        silence = np.where(doubt, silence + 1, 0)
        doubted[rows, at] = doubt
        if whole[at]:
            counted = ~doubt & ~np.isnan(values)
            run = np.where(counted, (run + 1) * (values > 0), run)
            seen += counted & ((seen > 0) | (values > 0))
            recent[counted] = np.c_[recent[counted, 1:], values[counted]]
    return doubted


def doubtful_ends(cases: Floats, whole: Bools) -> Bools:
    """The empty periods that end the series of a place which, when it has cases, has had many of late."""
    empty = np.logical_and.accumulate(cases[:, ::-1] == 0, axis=1)[:, ::-1]
    before = np.arange(cases.shape[1]) - (~empty).sum(axis=1, keepdims=True)
    lately = (before < 0) & (before >= -_LEAST_PERIODS) & (cases > 0)
    busy = ratio(np.sum(cases, axis=1, where=lately), lately.sum(axis=1)) >= _SURE
    return np.asarray(empty & (busy & (empty & whole).any(axis=1))[:, None] & (before < MEMORY))


def missing_years(cases: Floats, calendar: baseline.Calendar) -> tuple[int, ...]:
    """Of one weekly series, the years with reports that are all but missing to the last channel to use them.

    The last year is never among them, nor one that only has few weeks.
    """
    first, last, found = int(calendar.years[0]), int(calendar.years[-1]), []
    for year in range(first, last):
        judged_from = min(year + channel.MOST_YEARS, last)
        block, at = calendar.earlier_years(cases, judged_from), year - judged_from
        if np.sum(~np.isnan(block[at])) >= baseline.LEAST_WEEKS and baseline.all_but_missing(block)[at]:
            found.append(year)
    return tuple(found)


def sum_of_reports(cases: Floats) -> Floats:
    """Over the places; NaN where none reported."""
    return np.where(np.isnan(cases).all(axis=0), np.nan, np.nansum(cases, axis=0))
