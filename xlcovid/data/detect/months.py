"""Rows that each stand for a month."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from xlcovid.data.columns import week_numbers
from xlcovid.data.columns.distinct_cells import Codes, Column
from xlcovid.data.detect import time_columns
from xlcovid.data.detect.table import Table
from xlcovid.data.words import dates

_EPOCH = dt.date(1970, 1, 1).toordinal()


class Months(NamedTuple):
    columns: list[Column]  # the month's comes last
    first_day: Codes  # of each row's month, as an ordinal; 0 if it has none


def first_days(day: Codes, ahead: int = 0) -> Codes:
    """The first day of each day's month, or of the month so many `ahead`."""
    month = (day - _EPOCH).astype("datetime64[D]").astype("datetime64[M]") + ahead
    return np.where(day > 0, month.astype("datetime64[D]").astype(np.int32) + _EPOCH, 0).astype(np.int32)


def _first_days_of(year: Codes, month: Codes) -> Codes:
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]").astype(np.int32) + _EPOCH
    return np.where((year > 0) & (month > 0), days, 0).astype(np.int32)


def _of_column(table: Table, column: Column) -> Months | None:
    if week_numbers.mostly(column.probe, dates.year_month):
        year, month = np.divmod(column.each([dates.year_month(cell) for cell in column.cells]), 100)
        return Months([column], _first_days_of(year, month))
    if week_numbers.mostly(column.probe, dates.month):
        years = time_columns.year_column(table, column)
        if years is None:
            raise time_columns.no_year(table, column)
        month = column.each([dates.month(cell) for cell in column.cells])
        return Months([years, column], _first_days_of(week_numbers.years_of(years), month))
    return Months([column], first_days(time_columns.days_under(table, column)))


def named_months(table: Table) -> Months | None:
    """Those of --column month, or of a --column date that holds months."""
    dated = [c for c in table.with_role("date") if week_numbers.holds_year_months(c.header, c.cells)]
    return next((_of_column(table, column) for column in (*table.with_role("month"), *dated)), None)


def find_months(table: Table) -> Months | None:
    """The first column that holds months."""
    for column in table.columns:
        free = not column.role and not column.meaning
        if free and (
            week_numbers.holds_year_months(column.header, column.probe)
            or week_numbers.holds_months(column.header, column.sample)
        ):
            return _of_column(table, column)
    return None
