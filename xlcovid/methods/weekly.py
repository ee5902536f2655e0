"""The Spanish weekly table (RAMZ, 2020): windows of eight days, each sharing its last with the next.

>>> total = np.cumsum(np.full(30, 10.0))
>>> table = weekly_table(total, np.full(30, 10.0), np.zeros(30, bool), floats(1e5), first_start=8)
>>> table["rg"].tolist(), table["ia7"].tolist()
([1.0, 1.0, 1.0], [70.0, 70.0, 70.0])
"""

import numpy as np

from xlcovid.methods import growth
from xlcovid.methods.arrays import Bools, Floats, Ints, floats, ratio, rolling_sum, shift


def week_starts(days: int, first_start: int) -> Ints:
    """The first day of each whole window, counted from 1."""
    return np.arange(first_start, days - 6, 7)


def weekly_table(
    total: Floats, new: Floats, filled: Bools, population: Floats, first_start: int
) -> dict[str, Floats]:
    """The table's columns, a week along the last axis."""
    start = week_starts(total.shape[-1], first_start) - 1
    end = start + 7
    # Rg and R'g lean on single days, so an interpolated one would decide them.
    reported = np.where(filled | (shift(floats(filled), 1, fill=0) > 0), np.nan, new)
    sums = {days: rolling_sum(new, days) for days in (7, 14)}
    window_total = np.where(filled[..., end], np.nan, reported[..., start] + sums[7][..., end])
    index = growth.rg(reported[..., start], window_total)
    table = {
        "s1": total[..., start],
        "a1": new[..., start],
        "rg": index,
        "rprimeg": growth.rprimeg(reported[..., start], reported[..., end]),
        "rsem": growth.rsem(index),
        "days": growth.doubling_days(index),
    }
    counts = {days: np.where(summed >= 0, summed, np.nan) for days, summed in sums.items()}
    for days, count in counts.items():
        table[f"ia{days}"] = ratio(count[..., end] * growth.PER, population[..., None])
    for days, count in counts.items():
        table[f"ratio{days}"] = ratio(count[..., end], count[..., start])
    return table
