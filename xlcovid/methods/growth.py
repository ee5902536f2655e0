"""The geometric growth index, Rg, and what follows from it (RAMZ, 2020).

    a1·(1 + Rg + … + Rg^(n−1)) = total        R'g = (an / a1)^(1/(n−1))

>>> float(rg(floats(5479), floats(48720)).round(3))
1.03
"""

import numpy as np

from xlcovid.methods.arrays import Floats, floats, ratio, rolling_sum, shift
from xlcovid.text import Text

WINDOW = 8  # Friday to Friday, both included
STABLE = (0.95, 1.05)
TARGET_INCIDENCE = 7
PER = 100_000
RG_READINGS = (Text("Descenso", "Falling"), Text("Estable", "Stable"), Text("Ascenso", "Rising"))
RPRIMEG_READINGS = (
    Text("Acaba bajando", "Ends on a fall"),
    Text("Acaba igual", "Ends level"),
    Text("Acaba subiendo", "Ends on a rise"),
)
# Rounding error must not carry an index across a limit that it sits on.
READING_DIGITS = 9


def rg(first: Floats, total: Floats, n: int = WINDOW) -> Floats:
    """The sum form has one root; the paper's polynomial adds a false one at 1.

    It is not found by scipy.optimize, whose import would miss the speed targets of `table` and `build`.
    """
    rest = ratio(total - first, first)  # = r + r² + … + r^(n−1)
    target = np.log(np.where(rest > 0, rest, 1.0))
    powers = np.arange(1, n)
    # In logarithms the sum is convex and almost straight, so Newton's method descends from this bound.
    log_root = np.minimum(target, target / (n - 1))
    for _ in range(60):
        terms = np.exp(log_root[..., None] * powers - target[..., None])
        step = np.log(terms.sum(axis=-1)) * terms.sum(axis=-1) / (terms @ powers)
        log_root = log_root - step
        if np.all(np.abs(step) < 1e-13):
            break
    return np.select([rest == n - 1, rest > 0, rest == 0], [1.0, np.exp(log_root), 0.0], np.nan)


def rprimeg(first: Floats, last: Floats, n: int = WINDOW) -> Floats:
    return floats(ratio(np.where(last >= 0, last, np.nan), first) ** (1 / (n - 1)))


def rsem(index: Floats, n: int = WINDOW) -> Floats:
    return index ** (n - 1)


def doubling_days(index: Floats) -> Floats:
    """Days to double or to halve. The "1 +" is the paper's: it counts terms, not steps."""
    return 1 + ratio(np.log(2), np.abs(np.log(np.where(index > 0, index, np.nan))))


def weeks_to_end(ia7: Floats, weekly_factor: Floats, target: float = TARGET_INCIDENCE) -> Floats:
    falling = np.where((weekly_factor > 0) & (weekly_factor < 1) & (ia7 > target), weekly_factor, np.nan)
    return floats(1 + np.log(ratio(target, ia7)) / np.log(falling))


def rg_reading(index: Floats) -> Floats:
    """The position in `RG_READINGS`. The stable band's limits lie outside it."""
    rounded = np.round(index, READING_DIGITS)
    return floats(rounded > STABLE[0]) + floats(rounded >= STABLE[1])


def rprimeg_reading(end_index: Floats, index: Floats) -> Floats:
    """The position in `RPRIMEG_READINGS`."""
    return floats(1 + np.sign(np.round(end_index - index, READING_DIGITS)))


def daily_growth(new_cases: Floats) -> Floats:
    """The seventh root of a week's cases over the week before's: each weekday is in both."""
    week = rolling_sum(new_cases, 7)
    return ratio(np.where(week >= 0, week, np.nan), shift(week, 7)) ** (1 / 7)
