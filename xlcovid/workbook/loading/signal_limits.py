"""Stores Farrington's limits for the weeks of DATOS and those to come, so that formulas can test a week."""

import numpy as np

from xlcovid.errors import UserError
from xlcovid.methods import farrington, outbreak
from xlcovid.methods.baseline import Calendar
from xlcovid.workbook.loading import contents
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.saved.package import Book


def write(book: Book) -> None:
    """Beside the limits goes what they rest on, by which the formulas tell those that still hold."""
    if not book.find("source_signal_limit"):
        return
    try:
        rows = DataSheet(book).read()
    except UserError:  # the workbook's own banner names the faulty row
        rows = None
    if rows is None:
        return
    cases, incomplete = rows.series["cases"], rows.series["incomplete"] == 1
    calendar = Calendar.of(rows.start, len(rows), rows.system)
    tested, missing = outbreak.judge_years(
        cases,
        incomplete,
        calendar,
        contents.read_choices(book).exclude_years or (),
        np.arange(len(rows) + farrington.RECENT_WEEKS + 1),
    )
    expected, limit = tested.seasonal()
    columns = {"counts": np.where(incomplete, np.nan, cases), "expected": expected.round(6), "limit": limit}
    for name, values in columns.items():
        area = book.area(f"source_signal_{name}")
        book.sheets[area.sheet].write_block(area, values[:, None].tolist())
    book["source_signal_weeks"] = float(len(limit))
    book["source_signal_start"] = f"{rows.system} {calendar.years[0]} {calendar.weeks[0]}"
    book["source_signal_excluded"] = book["in_exclude_years"]
    book["source_signal_missing"] = " ".join(map(str, missing)) or None
