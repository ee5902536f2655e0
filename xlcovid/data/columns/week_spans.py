"""Dates that are a week apart, and the days that each of them stands for."""

import numpy as np

from xlcovid.data.columns.distinct_cells import Codes
from xlcovid.methods.arrays import Ints

WHOLE_WEEKS = 0.85  # of the steps from one date to the next, in weekly rows
SINGLE_WEEKS = 0.5  # of them, where nothing says that the rows are weeks
LONGEST_WEEK = 9  # where weeks restart on 1 January, a year's last has 8 or 9 days


def are_weekly(day: Codes, said: bool = False) -> bool:
    """Whether the dates are a week apart. `said`: a header or an option says so, and one date is enough."""
    steps = np.ediff1d(np.unique(day[day > 0]))
    if not len(steps):
        return said
    regular = np.mean((steps % 7 == 0) | ((steps > 7) & (steps <= LONGEST_WEEK))) >= WHOLE_WEEKS
    return bool(regular and (said or (len(steps) > 1 and np.mean(steps == 7) >= SINGLE_WEEKS)))


def spans_of(days: Ints, anchor: str) -> Ints:
    """A week for each of the days, and one for each whole week between them that has no row."""
    steps = np.diff(days)
    lengths = np.where(steps <= LONGEST_WEEK, steps, 7)
    if anchor == "start":
        spans = np.c_[days, days + np.r_[lengths, 7] - 1]
    else:
        spans = np.c_[days - np.r_[7, lengths] + 1, days]
    absent = [
        (first, first + 6)
        for after, before in zip(spans[:-1, 1].tolist(), spans[1:, 0].tolist(), strict=True)
        for first in range(after + 1, before - 6, 7)
    ]
    return np.unique(np.r_[spans, np.array(absent, np.int64).reshape(-1, 2)], axis=0)
