"""Telling a day without cases from a day without a report."""

import numpy as np

from xlcovid.methods.arrays import Bools, Floats, Ints, floats

_SURE_DAY = 5  # cases expected on a day, beyond which its zero is no more telling
_LEAST_WEEKS, _LEAST_EXPECTED = 3, 15
_MANY = 20
_LEAST_ROWS = 10


def omits_zeros(counts: list[Floats], strata_present: float) -> bool:
    """A table that counts cases by group has no row for a group with none. Its counts run down to 1.

    `strata_present` is the share of days and strata that have a row. Where that is small, a few zeros are
    only notifications that were not confirmed.
    """
    cases = counts[0][~np.isnan(counts[0])]
    if len(cases) >= _LEAST_ROWS and strata_present < 0.7 and np.mean(cases == 1) > 0.15:
        return True
    empty = np.all([~(np.abs(values) > 0) for values in counts], axis=0) & (counts[0] == 0)
    if len(cases) < _LEAST_ROWS or empty.mean() > 0.001:
        return False
    return strata_present < 1 or bool(np.mean(cases == 1) >= 0.05 and np.sum(cases == 1) > 1)


def silent_periods(cases: Floats, length: int) -> Bools:
    """Of a table that omits zeros, the periods with no row at all that cannot be periods with no case.

    `cases` has the whole table's for each period, 0 where it has no row.
    """
    present = np.flatnonzero(cases != 0)
    silent = np.zeros(len(cases), bool)
    for gap in np.flatnonzero(np.diff(present) > 1).tolist():
        before, after = present[gap], present[gap + 1]
        around = np.median(cases[present[max(gap - 2, 0) : gap + 4]])
        silent[before + 1 : after] = around >= _MANY or (after - before) * length > 365
    return silent


def _weeks_total(new: Floats) -> Floats:
    """The cases of the seven days around each day; at either end, of the seven nearest."""
    days = new.shape[1]
    sums = np.pad(np.nancumsum(new, axis=1), ((0, 0), (1, 0)))
    first: Ints = np.clip(np.arange(days) - 3, 0, days - 7)
    return floats(sums[:, first + 7] - sums[:, first])


def _weekday_zeros(new: Floats) -> Bools:
    rows, days = new.shape
    week = _weeks_total(new)

    def by_weekday(values: Floats | Bools) -> Floats:
        return floats(np.pad(values, ((0, 0), (0, -days % 7)))).reshape(rows, -1, 7)

    expected = by_weekday(np.where((new == 0) & (week >= 7), np.minimum(week / 7, _SURE_DAY), 0))
    zero = expected > 0
    run = floats(zero)
    for at in range(1, zero.shape[1]):
        run[:, at] += run[:, at - 1] * zero[:, at]
        expected[:, at] += expected[:, at - 1] * zero[:, at]
    always = (
        (run == by_weekday(~np.isnan(new)).sum(axis=1, keepdims=True)) & (run > 1) & (expected >= 4 * run)
    )
    sure = ((run >= _LEAST_WEEKS) & (expected >= _LEAST_EXPECTED)) | always
    for at in range(zero.shape[1] - 2, -1, -1):
        sure[:, at] |= sure[:, at + 1] & zero[:, at]
    return np.asarray(sure).reshape(rows, -1)[:, :days]


def weekdays_without_report(new: Floats, each_region: bool) -> Bools:
    """Zeros on one weekday for weeks on end, where the days around have too many cases for chance."""
    zero = new == 0
    if new.shape[1] < 14 or not zero.any():
        return np.zeros(new.shape, bool)
    together = np.where(np.isnan(new).all(axis=0), np.nan, np.nansum(np.abs(new), axis=0))
    found: Bools = zero & _weekday_zeros(together[None])
    for first in range(0, len(new) if each_region and len(new) > 1 else 0, 500):
        found[first : first + 500] |= _weekday_zeros(new[first : first + 500])
    return found
