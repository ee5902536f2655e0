"""The papers' definitions worked out plainly, day by day, to check the product against."""

from statistics import fmean, linear_regression


def iae(values, day, reference_day=1, window=14, weight=0.75):
    counted = values[reference_day - 1 : day]
    while counted and counted[0] is None and all(value is None for value in values[: reference_day - 1]):
        counted = counted[1:]
    if len(counted) < window or None in counted or min(counted[-window:]) < 0:
        return None
    relative = [
        value / max(counted[: at + 1]) if max(counted[: at + 1]) > 0 else 0
        for at, value in enumerate(counted)
    ]
    bound = 3 / (2 * window) if window % 2 else 3 * window / (2 * (window**2 - 1))
    trend = linear_regression(range(window), relative[-window:]).slope / bound
    return min(max((weight * fmean(relative[-window:]) + (1 - weight) * trend) / weight, 0), 1)


def rg(days):
    """By bisection, from a window's daily cases."""
    if None in days or days[0] <= 0 or sum(days[1:]) < 0:
        return None
    low, high = 0, max(sum(days) / days[0], 1)
    for _ in range(200):
        middle = (low + high) / 2
        low, high = (
            (middle, high)
            if days[0] * sum(middle**k for k in range(1, len(days))) < sum(days[1:])
            else (low, middle)
        )
    return low
