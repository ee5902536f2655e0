"""The counts that a workbook keeps, added up from their sheets as a pivot table would."""

import datetime as dt
from collections import defaultdict
from pathlib import Path

import numpy as np

from tests.support.loading import Loaded
from tests.support.tables import day
from xlcovid.workbook.saved.long_lists import read_columns


class Book(Loaded):
    @property
    def step(self):
        return self.data.period.step

    def correct(self, index, more):
        cell = self.data.cell("cases", index)
        self.sheet.write(cell, self.sheet.value(cell) + more)


def _first_day(row):
    if "Fecha" in row:
        return dt.date(1899, 12, 30) + dt.timedelta(row["Fecha"])
    fourth = dt.date(int(row["Año"]), 1, 4)
    return fourth + dt.timedelta(7 * (row["Semana"] - 1) - (fourth.weekday() + 1) % 7)


def _summed(book, name, keys, origin):
    """Cases and deaths, by MMWR week or by day; with an `origin`, periods are counted from it."""
    area = book.area(name)
    header, *rows = zip(*read_columns(book, book.sheets[area.sheet], 1, area.right), strict=True)
    sums = defaultdict(lambda: np.zeros(2))
    for row in (dict(zip(header, each, strict=True)) for each in rows):
        when = _first_day(row)
        period = (when - origin).days // (1 if "Fecha" in row else 7) if origin else when
        sums[period, *(row[key] or "" for key in keys)] += row["Casos"] or 0, row["Fallecidos"] or 0
    return {key: each.tolist() for key, each in sums.items() if each.any()}


def kept_places(book, origin=None):
    return _summed(book, "data_counts", ("Evento", "Lugar"), origin)


def kept_people(book, origin=None):
    return _summed(book, "data_ages", ("Evento", "Edad", "Sexo"), origin)


def write_list(path, counts, headers="fecha,evento,municipio,sexo,edad"):
    """`counts` has the number of cases of each day's number, event and town."""
    rows = (
        f"{day(at)},{event},{town},{'FM'[n % 2]},{(7 * at + 13 * n) % 80}"
        for (at, event, town), count in counts.items()
        for n in range(count)
    )
    Path(path).write_text("\n".join([headers, *rows]), encoding="utf-8")
    return path


def every(days, **cases):
    return {(at, *name.split("_")): count for at in days for name, count in cases.items()}
