"""Telling cumulative columns from daily ones."""

import numpy as np

from xlcovid.data.columns import CHOSEN
from xlcovid.data.records import Measure, Records
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Floats, floats

_LEAST_CHANGES = 6


def _steps(records: Records, values: Floats) -> Floats:
    """Each report less the region's one before, leaving out zeros that end a series and repeats."""
    known = np.flatnonzero(~np.isnan(values))[:500_000]
    order = known[np.lexsort((records.day[known], records.region[known]))]
    region, day, value = records.region[order], records.day[order], values[order]
    last_positive = np.zeros(len(records.regions), np.int32)
    np.maximum.at(last_positive, region[value > 0], day[value > 0])
    steps = np.diff(value)[(np.diff(region) == 0) & (np.diff(day) > 0) & (day <= last_positive[region])[1:]]
    return floats(steps[steps != 0])


def _evidence(steps: Floats) -> bool | None:
    falls = steps < 0
    lasting = np.sum(falls[2:] & falls[1:-1] & falls[:-2]) > 0.01 * len(
        steps
    )  # corrections do not come in runs
    slight = -steps[falls].sum() < 0.1 * steps[~falls].sum()
    if (
        len(steps) >= _LEAST_CHANGES
        and not lasting
        and (falls.mean() <= 0.05 or (falls.sum() <= 2 and slight))
    ):
        return True
    return False if falls.any() and (lasting or (falls.mean() >= 0.2 and not slight)) else None


def is_cumulative(records: Records, measure: Measure, like_cases: bool | None) -> bool:
    """By the header or --column, checked against the values; else by the values; else as the cases are."""
    stated, name = measure.meaning.cumulative, measure.meaning.measure
    if stated is False:
        return False
    steps = _steps(records, measure.values)
    seen = _evidence(steps)
    target = records.source.partition(" [")[0] if records.columns.across else measure.header
    if (
        stated
        and seen is False
        and np.mean(steps < 0) > 0.3
        and len(steps) >= (40 if measure.meaning.rank == CHOSEN else 10)
    ):
        raise UserError(
            f"{records.source}: {measure.header!r} should be cumulative, but falls in "
            f"{np.mean(steps < 0):.0%} of "
            f'its changes. If it is daily, say --column "new_{name}={target}"'
        )
    for answer in (stated, seen, like_cases):
        if answer is not None:
            return answer
    if not np.nansum(np.abs(measure.values)):
        return False  # all zeros read the same either way
    raise UserError(
        f"{records.source}: cannot tell whether {measure.header!r} is cumulative or daily. "
        f'Say --column "{name}={target}" (cumulative) or --column "new_{name}={target}" (daily)'
    )
