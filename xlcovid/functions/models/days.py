"""What the daily models share. Their data run from day 1 to the analysis day."""

import numpy as np
from numpy.typing import ArrayLike

from xlcovid.functions.models.declaration import Given
from xlcovid.methods.arrays import Floats, floats, leading_blanks

RECENT = 120  # days that the models of cumulative counts read, and the charts show
_FIRST_DATE = 10_000  # a lower number is a day's


def dates(given: Given, days: ArrayLike) -> Floats:
    """In the workbook's own date system."""
    return given.number("day_zero") + floats(days)


def date(given: Given, day: float) -> float:
    return float(dates(given, day))


def recent_days(given: Given) -> Floats:
    return np.arange(1.0, given.rows + 1)[-RECENT:]


def spread_days(first: float, last: float, most: int) -> Floats:
    """At most that many whole days, evenly apart, that end on the last."""
    step = max(np.ceil((last - first) / (most - 1)), 1)
    return last - np.arange(0, last - first + 1, step)[::-1]


def typed_day(given: Given, setting: str) -> float:
    """From an input that takes a day's number or its date; NaN if it holds neither."""
    typed = given.number(setting)
    return float(np.floor(typed) - given.number("day_zero")) if typed >= _FIRST_DATE else typed


def recent_totals(given: Given, measure: str) -> Floats:
    """The cumulative count, unknown from the first missing day on."""
    new, prior = given.column(measure), given.number(f"prior_{measure}")
    first, totals = int(leading_blanks(new)), np.full(len(new), np.nan)
    totals[first:] = np.nan_to_num(prior) + np.cumsum(new[first:])
    if first:
        totals[first - 1] = prior
    return totals[-RECENT:]
