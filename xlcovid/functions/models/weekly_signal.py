"""Farrington's limits around the bulletin's year, for an .xlsm whose data changed after they were stored."""

from dataclasses import dataclass

import numpy as np

from xlcovid.functions.models.declaration import Given, model, series
from xlcovid.functions.models.weekly_inputs import excluded_years, first_week
from xlcovid.methods import outbreak
from xlcovid.methods.arrays import Floats
from xlcovid.methods.baseline import Calendar

TESTED_WEEKS = 61


@dataclass(frozen=True)
class Seasonal:
    """From the row `latest` backwards. A week that lacks the years for this test has no values."""

    expected: Floats = series(TESTED_WEEKS)
    limit: Floats = series(TESTED_WEEKS)
    missing_years: str = ""
    answered: float = np.nan


@model
def seasonal(given: Given) -> Seasonal:
    start, system = first_week(given)
    tested, missing = outbreak.judge_years(
        given.column("cases"),
        given.column("incomplete") == 1,
        Calendar.of(start, given.rows, system),
        excluded_years(given),
        int(given.number("latest")) - 1 - np.arange(TESTED_WEEKS),
    )
    return Seasonal(*tested.seasonal(), " ".join(map(str, missing)), answered=1)
