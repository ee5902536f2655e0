"""Whether a table leaves out the rows that would count no case."""

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.detect.keys import Key
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.table import Table
from xlcovid.data.detect.values import Values
from xlcovid.data.options import COUNTS
from xlcovid.data.words import categories
from xlcovid.methods.arrays import Floats, Ints

LEAST_ROWS = 10
SPARSE_STRATA = 0.7  # of the days and strata have a row, at most, where a few zeros prove nothing
ONES_IF_SPARSE = 0.15  # of the counts
STRAY_ZEROS = 0.001  # of the rows may be empty all the same
ONES_IF_FULL = 0.05


def omits_zeros(counts: list[Floats], strata_present: float) -> bool | None:
    """Whether a group with no cases has no row: then the counts run down to 1. None if they are too few.

    `strata_present` is the share of days and strata that have a row. Where that is small, a few zeros are
    only notifications that were not confirmed.
    """
    cases = counts[0][~np.isnan(counts[0])]
    if len(cases) < LEAST_ROWS:
        return None
    if strata_present < SPARSE_STRATA and np.mean(cases == 1) > ONES_IF_SPARSE:
        return True
    empty = np.all([~(np.abs(values) > 0) for values in counts], axis=0) & (counts[0] == 0)
    if empty.mean() > STRAY_ZEROS:
        return False
    ones = np.mean(cases == 1) >= ONES_IF_FULL and np.sum(cases == 1) > 1
    return True if strata_present < 1 or ones else None


def are_omitted(
    table: Table, periods: Periods, key: Key, series: Ints, chosen: dict[str, Values]
) -> bool | None:
    """What a table of counts shows of that; None if it shows nothing."""
    counts = [each for name, each in chosen.items() if name in COUNTS]
    if not counts or counts[0].cumulative:
        return None
    for column in (
        c
        for c in table.columns
        if not c.numeric and len(c.probe) > 1 and any(categories.is_all(str(cell)) for cell in c.probe)
    ):
        totals = column.each([categories.is_all(str(cell)) for cell in column.cells])
        if np.any(totals & (counts[0].values == 0)):  # only their parts omit them
            return False
    present = 1.0
    if key.strata:
        present = groups.distinct(series, periods.day) / (groups.count(series) * groups.distinct(periods.day))
    return omits_zeros([each.values for each in counts], present)
