"""Who reported in each period, and whether those who did not matter. Arrays are places by periods.

>>> cases = np.array([[70, 72, np.nan], [20, 21, 19], [np.nan, 3, 4]])
>>> usual(cases, 52)[:, -1].tolist()
[71.0, 20.5, 3.0]
>>> lacks_much(np.isnan(cases), usual(cases, 52)).tolist()
[False, False, True]
"""

from collections import deque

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
    flags = whole.tolist()
    for row in np.flatnonzero((np.nan_to_num(cases) >= _SURE).any(axis=1) & unlisted.any(axis=1)).tolist():
        doubted[row, _silences(cases[row].tolist(), unlisted[row].tolist(), flags, window)] = True
    return doubted


def _silences(cases: list[float], unlisted: list[bool], whole: list[bool], window: int) -> list[int]:
    """The doubted periods of one place."""
    doubted: list[int] = []
    recent: deque[float] = deque([0.0] * _RECENT, _RECENT)
    run = seen = silence = 0  # periods: with cases in a row, since its first case, and doubted in a row
    for at, (count, absent, is_whole) in enumerate(zip(cases, unlisted, whole, strict=True)):
        if absent and (is_whole or silence) and silence < window:
            never_empty = run >= min(max(seen, _LEAST_PERIODS), window)
            if never_empty and sum(recent) >= _SURE * _RECENT:
                doubted.append(at)
                silence += 1
                continue
        if silence and count > 0 and silence * sum(recent) < _MISSED * _RECENT:
            del doubted[-silence:]
            run = 0
        silence = 0
        if is_whole and count == count:
            run = run + 1 if count > 0 else 0
            seen += bool(seen or count > 0)
            recent.append(count)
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
