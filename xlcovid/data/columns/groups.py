"""Rows grouped by their codes in several columns."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcovid.methods.arrays import Floats, Ints, floats

Numbers = NDArray[np.integer[Any]]


def _table_size(rows: int) -> int:
    """Keys below this are ranked by marking them in a table, which is several times faster than sorting."""
    return 8 * rows + 100_000


def _ranked(key: Ints) -> Ints:
    if key.max() > _table_size(len(key)):
        return np.unique(key, return_inverse=True)[1]
    present = np.zeros(key.max() + 1, bool)
    present[key] = True
    if present.all():
        return key
    return np.asarray((np.cumsum(present, dtype=np.int32) - 1)[key], np.int64)


def grouped(*columns: Numbers) -> Ints:
    """Each row's group, numbered from 0 in the order of the first column, then of the second."""
    group, size = np.zeros(len(columns[0]), np.int64), 1
    if not len(group):
        return group
    for column in columns:
        low = int(column.min())
        kinds = int(column.max()) - low + 1
        if 1 < size <= _table_size(len(group)) < size * kinds or size * kinds > np.iinfo(np.int64).max // 2:
            group = _ranked(group)
            size = count(group)
        if kinds > 1:
            group *= kinds
            group += column
            group -= low
            size *= kinds
    return _ranked(group)


def count(group: Numbers) -> int:
    """How many groups there are."""
    return int(group.max()) + 1 if len(group) else 0


def distinct(*columns: Numbers) -> int:
    """How many different rows the columns have."""
    return count(grouped(*columns))


def first_rows(group: Numbers) -> Ints:
    """The first row of each group."""
    first = np.zeros(count(group), np.int64)
    first[group[::-1]] = np.arange(len(group))[::-1]
    return first


def determines(group: Numbers, column: NDArray[Any]) -> bool:
    """Whether the rows of each group agree in the column."""
    return bool(np.array_equal(column[first_rows(group)][group], column))


def sums(group: Numbers, values: Floats, size: int) -> Floats:
    """The sum of each of `size` groups; NaN where it has no value."""
    known = ~np.isnan(values)
    if not known.all():
        group, values = group[known], values[known]
    total = floats(np.bincount(group, values, size))
    blank = np.ones(size, bool)
    blank[group] = False
    total[blank] = np.nan
    return total


def in_order(series: Numbers, day: Numbers, values: Floats) -> Ints:
    """The rows that have a value, by series and then by day."""
    known = np.flatnonzero(~np.isnan(values))
    return known[np.lexsort((day[known], series[known]))]


def rises(series: Numbers, day: Numbers, totals: Floats) -> Floats:
    """Each total less the one before it in its series. The first has none, unless it is zero."""
    order = in_order(series, day, totals)
    first = np.diff(series[order], prepend=-1) != 0
    new = np.full(len(totals), np.nan)
    new[order] = np.diff(totals[order], prepend=0)
    new[order[first]] = np.where(totals[order[first]] == 0, 0, np.nan)
    return new
