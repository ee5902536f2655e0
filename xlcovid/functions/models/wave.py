"""The IAE counted from the start of the present wave, which an old record does not dwarf."""

from dataclasses import dataclass

import numpy as np

from xlcovid.functions.alarm import IAE
from xlcovid.functions.direction import IAE_REFERENCE
from xlcovid.functions.models import days
from xlcovid.functions.models.declaration import Given, attempt_one, model


@dataclass
class PresentWave:
    start_day: float = np.nan
    start_date: float = np.nan
    iae: float = np.nan


@model
def wave(given: Given) -> PresentWave:
    indicator = given.column("indicator")
    start = attempt_one(IAE_REFERENCE, indicator, given.rows)
    if np.isnan(start):
        return PresentWave()
    index = attempt_one(IAE, indicator, given.rows, start, given.number("window"), given.number("weight"))
    return PresentWave(start, days.date(given, start), index)
