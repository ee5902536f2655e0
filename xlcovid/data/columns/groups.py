"""Rows grouped by their codes in several columns."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcovid.methods.arrays import Ints

Numbers = NDArray[np.integer[Any]]


def _ranked(key: Ints) -> Ints:
    if key.max() > 4 * len(key) + 100_000:
        return np.unique(key, return_inverse=True)[1]
    present = np.zeros(key.max() + 1, bool)  # several times faster than sorting
    present[key] = True
    return np.asarray((np.cumsum(present) - 1)[key])


def grouped(*columns: Numbers) -> Ints:
    """Each row's group, numbered from 0 in the order of the first column, then of the second."""
    group = np.zeros(len(columns[0]), np.int64)
    for column in columns if len(group) else ():
        low = int(column.min())
        group = _ranked(group * (int(column.max()) - low + 1) + (column - low))
    return group


def count(group: Numbers) -> int:
    return int(group.max()) + 1 if len(group) else 0


def distinct(*columns: Numbers) -> int:
    return count(grouped(*columns))


def first_rows(group: Numbers) -> Ints:
    first = np.zeros(count(group), np.int64)
    first[group[::-1]] = np.arange(len(group))[::-1]
    return first


def determines(group: Numbers, column: NDArray[Any]) -> bool:
    """Whether the rows of each group agree in the column."""
    return bool(np.array_equal(column[first_rows(group)][group], column))
