"""Sorting a map's values into a few classes with round limits."""

import itertools

import numpy as np

from xlcovid.methods.arrays import Floats

_ROUND = (1, 5, 2, 3, 4, 1.5, 2.5, 6, 8)  # the roundest first


def limits(values: Floats, most: int, whole: bool) -> list[float]:
    """Where each class but the first begins. `values` are positive, and `whole` if they are counts.

    These are Jenks' natural breaks, among round numbers. They are found on the values' square roots, so that
    one very high place does not leave all the others in one class.
    """
    if not len(values):
        return []
    ordered = np.sort(values)
    powers = range(int(np.log10(ordered[0])) - 1, int(np.log10(ordered[-1])) + 1)
    cuts: dict[int, float] = {}  # by how many values lie under them
    for digits, power in itertools.product(_ROUND, reversed(powers[-6:])):
        limit = float(f"{digits}e{power}")
        if ordered[0] < limit <= ordered[-1] and (limit.is_integer() or not whole):
            cuts.setdefault(int(np.searchsorted(ordered, limit)), limit)
    if not cuts:
        return []
    chosen = np.array([*itertools.combinations(sorted(cuts), min(most - 1, len(cuts)))])
    edges = np.pad(chosen, ((0, 0), (1, 1)), constant_values=(0, len(ordered)))
    sums = np.r_[0, np.cumsum(np.sqrt(ordered))]
    between = (np.diff(sums[edges]) ** 2 / np.diff(edges)).sum(axis=1)
    return [cuts[at] for at in chosen[between.argmax()]]
