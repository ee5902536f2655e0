"""Which earlier years a week is compared with, and each week's channel from them.

They are the seven before its own, less those excluded and those all but missing: with under 13 weeks
reported, or under a twentieth of the median year's cases a week.

>>> all_but_missing(np.array([[90.0], [0], [400], [120]]) * np.ones(52)).tolist()
[False, True, False, False]
"""

import datetime as dt
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from xlcovid.methods import channel, epiweeks
from xlcovid.methods.arrays import Bools, Floats, Ints, ratio

LEAST_WEEKS = 13
MISSING_FACTOR = 20
LEAST_USUAL = 1  # cases a week; where the median year has fewer, a year with none may be true


class Calendar(NamedTuple):
    """Of consecutive weeks."""

    years: Ints
    weeks: Ints

    @classmethod
    def of(cls, start: dt.date, count: int, system: str) -> "Calendar":
        pairs = [epiweeks.week_of(start + dt.timedelta(weeks=n), system) for n in range(count)]
        return cls(*np.array(pairs).reshape(-1, 2).T)

    def earlier_years(self, cases: Floats, year: int, count: int = channel.MOST_YEARS) -> Floats:
        """The last axis becomes two: the `count` years before `year`, and their weeks 1 to 52."""
        block = np.full((*cases.shape[:-1], count, 52), np.nan)
        inside = (self.years >= year - count) & (self.years < year) & (self.weeks <= 52)
        block[..., self.years[inside] - year + count, self.weeks[inside] - 1] = cases[..., inside]
        return block


def all_but_missing(block: Floats) -> Bools:
    """For each year of a block of years by weeks."""
    reported = np.count_nonzero(~np.isnan(block), axis=-1)
    means = np.where(reported >= LEAST_WEEKS, ratio(np.nansum(block, axis=-1), reported), np.nan)
    usual = np.nanmedian(
        np.where(np.isnan(means).all(axis=-1, keepdims=True), 0, means), axis=-1, keepdims=True
    )
    return np.asarray(np.isnan(means) | ((usual >= LEAST_USUAL) & (MISSING_FACTOR * means < usual)))


def limits(
    cases: Floats, calendar: Calendar, excluded: Collection[int] = (), method: str = "bortman"
) -> channel.Limits:
    """For each week of `cases`. Week 53 takes the limits of week 52."""
    return limits_at(cases, calendar, np.arange(cases.shape[-1]), excluded, method)


def limits_at(
    cases: Floats, calendar: Calendar, wanted: Ints, excluded: Collection[int] = (), method: str = "bortman"
) -> channel.Limits:
    """As `limits`, for the `wanted` weeks alone, counted from 0."""
    found = np.full((3, *cases.shape[:-1], len(wanted)), np.nan)
    years, weeks = calendar.years[wanted], calendar.weeks[wanted]
    for year in np.unique(years).tolist():
        block, own = calendar.earlier_years(cases, year), years == year
        left_out = all_but_missing(block) | np.isin(np.arange(year - channel.MOST_YEARS, year), [*excluded])
        block[left_out] = np.nan
        history = block[..., np.minimum(weeks[own], 52) - 1].swapaxes(-1, -2)
        found[..., own] = channel.limits(history, method)
    return channel.Limits(*found)
