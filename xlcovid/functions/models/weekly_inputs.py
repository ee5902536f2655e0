"""What the weekly sheets hand to their models, as the methods take it."""

import datetime as dt
import re

import numpy as np

from xlcovid.functions.models.declaration import Given
from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Floats


def complete_cases(given: Given) -> Floats:
    return np.where(given.column("incomplete") == 1, np.nan, given.column("cases"))


def first_week(given: Given) -> tuple[dt.date, str]:
    """Its first day, and the system of weeks."""
    year, week, system = given.number("first_year"), given.number("first_week"), given.text("system").lower()
    return epiweeks.week_start(int(year), int(week), system), system


def excluded_years(given: Given) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d{4}", given.text("excluded"))]
