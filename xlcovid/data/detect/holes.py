"""Telling a day without cases from a day without a report."""

import numpy as np

from xlcovid.methods.arrays import Bools, Floats, Ints, floats

MANY_CASES = 20  # in each of the periods around a gap: then the gap is no run of zeros
LONGEST_LULL = 365  # days; a longer gap is a missing report however few the cases
NEIGHBOURS = 3  # periods on either side of a gap
LEAST_DAILY = 1  # cases expected on a day, below which its zero says nothing
SURE_DAY = 5  # cases expected on a day, beyond which its zero is no more telling
LEAST_EXPECTED = 15  # cases that the zeros in a row on one weekday should have had: three weeks at least
ALWAYS_EXPECTED = 4  # cases on each, where a weekday has had nothing but zeros, for two weeks or more
_ROWS_AT_ONCE = 500


def silent_periods(cases: Floats, length: int) -> Bools:
    """Of a table that omits zeros, the periods with no row at all that cannot be periods with no case.

    `cases` has the whole table's for each period of `length` days, 0 where it has no row.
    """
    present = np.flatnonzero(cases != 0)
    silent = np.zeros(len(cases), bool)
    for gap in np.flatnonzero(np.diff(present) > 1).tolist():
        before, after = present[gap], present[gap + 1]
        around = np.median(cases[present[max(gap + 1 - NEIGHBOURS, 0) : gap + 1 + NEIGHBOURS]])
        silent[before + 1 : after] = around >= MANY_CASES or (after - before) * length > LONGEST_LULL
    return silent


def _weeks_total(new: Floats) -> Floats:
    """The cases of the seven days around each day; at either end, of the seven nearest."""
    days = new.shape[1]
    sums = np.pad(np.nancumsum(new, axis=1), ((0, 0), (1, 0)))
    first: Ints = np.clip(np.arange(days) - 3, 0, days - 7)
    return floats(sums[:, first + 7] - sums[:, first])


def weekday_zeros(new: Floats) -> Bools:
    """In each row, the zeros on one weekday for weeks on end that the days around make unlikely."""
    rows, days = new.shape
    if days < 2 * 7:
        return np.zeros(new.shape, bool)
    daily = _weeks_total(new) / 7

    def by_weekday(values: Floats | Bools) -> Floats:
        return floats(np.pad(values, ((0, 0), (0, -days % 7)))).reshape(rows, -1, 7)

    expected = by_weekday(np.where((new == 0) & (daily >= LEAST_DAILY), np.minimum(daily, SURE_DAY), 0))
    zero = expected > 0
    run = floats(zero)
    for at in range(1, zero.shape[1]):
        run[:, at] += run[:, at - 1] * zero[:, at]
        expected[:, at] += expected[:, at - 1] * zero[:, at]
    throughout = run == by_weekday(~np.isnan(new)).sum(axis=1, keepdims=True)
    always = throughout & (run > 1) & (expected >= ALWAYS_EXPECTED * run)
    sure = (expected >= LEAST_EXPECTED) | always
    for at in range(zero.shape[1] - 2, -1, -1):
        sure[:, at] |= sure[:, at + 1] & zero[:, at]
    return np.asarray(sure).reshape(rows, -1)[:, :days]


def weekdays_without_report(new: Floats, each_region: bool) -> Bools:
    """The `weekday_zeros` of all the regions together, and those of `each_region` if that is asked."""
    zero = new == 0
    if not zero.any():
        return np.zeros(new.shape, bool)
    together = np.where(np.isnan(new).all(axis=0), np.nan, np.nansum(np.abs(new), axis=0))
    found: Bools = zero & weekday_zeros(together[None])
    for first in range(0, len(new) if each_region and len(new) > 1 else 0, _ROWS_AT_ONCE):
        found[first : first + _ROWS_AT_ONCE] |= weekday_zeros(new[first : first + _ROWS_AT_ONCE])
    return found
