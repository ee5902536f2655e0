"""Windows and shifts along the last axis. NaN is an unknown day, and spreads to what depends on it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Ints = NDArray[np.int64]


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def leading_blanks(values: Floats) -> Ints:
    """The days before each row's first value; 0 if it has none."""
    return np.asarray(np.argmax(~np.isnan(values), axis=-1))


def last_known(values: Floats) -> Ints:
    """Each row's last day with a value, counted from 1; 0 if it has none."""
    known = ~np.isnan(values)
    return np.array(np.where(known.any(axis=-1), values.shape[-1] - np.argmax(known[..., ::-1], axis=-1), 0))


def shift(values: Floats, days: int, fill: float = np.nan) -> Floats:
    """Each day's value from `days` days earlier; from later if `days` is negative."""
    shifted = np.full(values.shape, fill, dtype=np.float64)
    kept = max(values.shape[-1] - abs(days), 0)
    if days >= 0:
        shifted[..., days:] = values[..., :kept]
    else:
        shifted[..., :kept] = values[..., -days:]
    return shifted


def at_positions(values: Floats, positions: Ints) -> Floats:
    """The values at those positions of the last axis, counted from 0; NaN outside it."""
    inside = (positions >= 0) & (positions < values.shape[-1])
    return np.where(inside, values[..., np.where(inside, positions, 0)], np.nan)


def rolling_dot(values: Floats, weights: Floats) -> Floats:
    """The weighted sum of the window that ends on each day; the last weight is that day's."""
    result = np.full(values.shape, np.nan)
    if len(weights) <= values.shape[-1]:
        windows = np.lib.stride_tricks.sliding_window_view(values, len(weights), axis=-1)
        result[..., len(weights) - 1 :] = np.einsum("...i,i->...", windows, weights)
    return result


def rolling_sum(values: Floats, window: int) -> Floats:
    return rolling_dot(values, np.ones(window))


def rolling_any(flags: Bools, window: int) -> Bools:
    """Whether any of the `window` days that end on each day is flagged."""
    seen = np.cumsum(flags, axis=-1, dtype=np.float64)
    return seen > shift(seen, window, fill=0)


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """The quotient where the denominator is positive."""
    top, bottom = np.broadcast_arrays(floats(numerator), floats(denominator))
    return floats(np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom > 0))
