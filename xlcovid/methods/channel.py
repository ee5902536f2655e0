"""The endemic channel: the band in which a week's count lay in earlier years (M. Bortman, 1999).

    quartiles    the 25%, 50% and 75% points
    bortman      exp(m ± t·s/√n) − 1, with m and s the mean and deviation of ln(x + 1) over n years
    prediction   exp(m ± t·s·√(1 + 1/n)) − 1, which bounds one new year and not the mean

>>> [float(limit) for limit in limits(floats([10, 20, np.nan, 40]), "quartiles")]
[15.0, 20.0, 30.0]
>>> ZONES[int(zone(35, 15, 20, 30))].en
'Epidemic'
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from xlcovid.methods import special
from xlcovid.methods.arrays import Floats, floats, ratio
from xlcovid.text import Text

METHODS = ("bortman", "quartiles", "prediction")
LEAST_YEARS, ADVISED_YEARS, MOST_YEARS = 3, 5, 7
ZONES = (
    Text("Éxito", "Success"),
    Text("Seguridad", "Safety"),
    Text("Alerta", "Alert"),
    Text("Epidemia", "Epidemic"),
)
# Rounding error must not carry a count across a limit that it sits on.
SLACK = 1e-12


class Limits(NamedTuple):
    low: Floats
    centre: Floats
    high: Floats


def limits(history: Floats, method: str = "bortman") -> Limits:
    """From years along the last axis, oldest first, of which the last seven count.

    NaN is a year left out. The limits are NaN with under three years, or with a negative count.
    """
    history = history[..., -MOST_YEARS:]
    years = np.count_nonzero(~np.isnan(history), axis=-1)
    if method == "quartiles":
        found = _quartiles(history, years)
    else:
        found = _geometric(np.maximum(history, 0), years, of_one_year=method == "prediction")
    usable = (years >= LEAST_YEARS) & ~np.any(history < 0, axis=-1)
    return Limits(*(np.where(usable, np.maximum(limit, 0), np.nan) for limit in found))


def _quartiles(history: Floats, years: ArrayLike) -> Limits:
    # np.nanquantile loops over the rows in Python, and there may be a million.
    ordered = np.sort(history, axis=-1)  # blanks last
    places = np.maximum(floats(years) - 1, 0)[..., None] * floats([0.25, 0.5, 0.75])
    below, above = (
        np.take_along_axis(ordered, whole(places).astype(int), axis=-1) for whole in (np.floor, np.ceil)
    )
    return Limits(*np.moveaxis(below + (above - below) * (places % 1), -1, 0))


def _geometric(history: Floats, years: ArrayLike, of_one_year: bool) -> Limits:
    logs, n = np.log1p(history), floats(years)
    mean = ratio(np.nansum(logs, axis=-1), n)
    variance = ratio(np.nansum((logs - mean[..., None]) ** 2, axis=-1), n - 1)
    student = special.function("stdtrit")(
        np.arange(MOST_YEARS + 1) - 1, 0.975
    )  # once for each number of years
    half = student[n.astype(int)] * np.sqrt(variance * (ratio(1, n) + of_one_year))
    return Limits(np.expm1(mean - half), np.expm1(mean), np.expm1(mean + half))


def zone(cases: ArrayLike, low: ArrayLike, centre: ArrayLike, high: ArrayLike) -> Floats:
    """The position in `ZONES`; NaN where anything is unknown. A count on the lower limit is not below it,
    and one on the centre or the upper limit is not above."""
    cases, low, centre, high = map(floats, (cases, low, centre, high))
    position = (
        floats(cases >= low * (1 - SLACK)) + (cases > centre * (1 + SLACK)) + (cases > high * (1 + SLACK))
    )
    return np.where(np.isnan(cases + low + centre + high), np.nan, position)
