"""The bundled example: a seeded simulation with two waves and a weekday pattern."""

import datetime as dt

import numpy as np

from xlcovid.data.dataset import Counts, Dataset, Note
from xlcovid.methods.arrays import Floats, floats, shift
from xlcovid.text import Text

SIMULATED = Text("Dato simulado", "Simulated")
SIMULATION = Text(
    "Los datos del ejemplo son una simulación: no describen ningún lugar.",
    "The example's data are a simulation: they describe no real place.",
)
TELLING_ROWS = 14  # the first ones, whose cases tell an example from data pasted over it
_START, _DAYS, _POPULATION = dt.date(2020, 3, 2), 229, 2_000_000
_WEEKDAYS = (0.95, 1.1, 1.1, 1.1, 1.1, 0.9, 0.75)  # from Monday
_WAVES = ((45, 15, 420), (230, 20, 330))  # peak day, width, daily cases


def example() -> Dataset:
    random = np.random.RandomState(2020)  # its stream is frozen, so the template is too
    days = np.arange(1.0, _DAYS + 1)
    trend = 6 + sum(height * np.exp(-(((days - peak) / width) ** 2) / 2) for peak, width, height in _WAVES)
    cases = floats(random.poisson(trend * np.resize(_WEEKDAYS, _DAYS)))
    leaving = np.mean([shift(cases, lag, fill=0) for lag in range(10, 19)], axis=0)
    removed = np.diff(np.floor(np.cumsum(leaving) + 1e-6), prepend=0)
    deaths = floats(random.binomial(removed.astype(int), 0.02))
    tests = floats(random.poisson(900 + 9 * trend))

    def counts(new: Floats) -> Counts:
        return Counts(np.cumsum(new)[None], new[None])

    return Dataset(
        _START,
        ("",),
        counts(cases),
        counts(deaths),
        counts(removed - deaths),
        counts(tests),
        active=np.cumsum(cases - removed)[None],
        incidence=np.full((1, _DAYS), np.nan),
        filled=np.zeros((1, _DAYS), bool),
        population=np.array([float(_POPULATION)]),
        notes=(Note(SIMULATED, SIMULATION, days=range(1, _DAYS + 1)),),
    )
