"""Regions that only add up their neighbours in the file, as a zone does the states listed above it."""

import numpy as np

from xlcovid.methods.arrays import Floats

_TOLERANCE = 0.005
_LEAST_CASES = 20


def _run(totals: Floats, sums: Floats, row: int) -> range | None:
    """The rows just before or after it that it is the sum of. `sums` run down the rows, from 0."""
    size = sums[row + 1] - sums[row]
    slack = _TOLERANCE * size
    first = int(np.searchsorted(sums, sums[row] - size - slack))
    stop = int(np.searchsorted(sums, sums[row + 1] + size + slack, "right")) - 1
    for run in (range(first, row), range(row + 1, stop)):
        if (
            len(run) > 1
            and abs(sums[run.stop] - sums[run.start] - size) <= slack
            and np.abs(totals[run.start : run.stop].sum(axis=0) - totals[row]).sum() <= slack
        ):
            return run
    return None


def subtotal_rows(totals: Floats) -> frozenset[int]:
    """One such row may be chance: there must be several, and they must account for most of the others."""
    totals = np.nan_to_num(totals).clip(0)
    sums = np.r_[0, np.cumsum(totals.sum(axis=1))]
    large = np.flatnonzero(totals.max(axis=1, initial=0) >= _LEAST_CASES).tolist()
    runs = {row: run for row in large if (run := _run(totals, sums, row))}
    covered = set(runs).union(*runs.values())
    return frozenset(runs if len(runs) > 1 and len(covered) >= 0.8 * len(totals) else ())
