"""What the data last said, kept in the workbook so that a correction by hand can be told from a revision.

It is JSON text down a column of the hidden sheet that every format leaves free. Cells outlast any program's
save, and the values go by date, so rows may move.
"""

import datetime as dt
import itertools
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcovid.methods.arrays import floats
from xlcovid.workbook.loading.rows import Rows
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Cell, Worksheet

_COLUMN = 3
_VALUES_A_CELL, _ROWS_A_CELL = 350, 50  # under 8,192 characters, which is all that some ways into Excel carry


@dataclass(frozen=True)
class Origins:
    """Which files the rows came from. Days are ordinals."""

    accounts: Sequence[Sequence[int]] = ()  # the first and last day of which each file was the full account
    # What a file gave for a period that it did not cover whole: the period, its account, and each count.
    parts: Sequence[Sequence[float]] = ()
    last: int | None = None  # the data's last day
    before: float = np.nan  # of weeks: the cumulative cases before the first


@dataclass(frozen=True)
class Record:
    rows: Rows  # blank where the data never gave a number
    active_derived: bool = False
    origins: Origins = Origins()


def _sheet(book: Book) -> Worksheet:
    return book.sheets[book.area("format_version").sheet]


def _used(sheet: Worksheet) -> Iterator[Cell]:
    return itertools.takewhile(sheet.value, ((row, _COLUMN) for row in itertools.count(1)))


def read(book: Book, like: Rows) -> Record | None:
    """None if there is none, or it is damaged."""
    sheet = _sheet(book)
    try:
        head, *pieces = (json.loads(str(sheet.value(cell))) for cell in _used(sheet))
        series = {name: np.full(head["rows"], np.nan) for name in like.series}
        lists: dict[str, list[list[float]]] = {"accounts": [], "parts": []}
        for name, first, values in pieces:
            if name in lists:
                lists[name] += floats(values).reshape(-1, first).tolist()
            else:
                series[name][first : first + len(values)] = floats(values)
        start = dt.date.fromisoformat(head["start"])
        # The user may have changed the week system, which moves every week by a day or six.
        moved = 0 if head["system"] == like.system else (like.start - start).days
        # Format 2 has the data's last days, by date.
        days = [dt.date.fromisoformat(day).toordinal() for day in head.get("last_days", ())]
        last = head.get("last") or max(days, default=None)
        origins = Origins(
            [(int(since) + moved, int(until) + moved) for since, until in lists["accounts"]],
            [[*(day + moved for day in part[:3]), *part[3:]] for part in lists["parts"]],
            last and last + moved,
            float(floats(head.get("before"))),
        )
        rows = replace(like, start=start + dt.timedelta(moved), series=series)
        return Record(rows, head["active_derived"], origins)
    except (ValueError, KeyError, TypeError):
        return None


def write(book: Book, record: Record | None) -> None:
    sheet = _sheet(book)
    texts = [json.dumps(each, separators=(",", ":")) for each in _pieces(record)] if record else []
    for cell in list(_used(sheet))[len(texts) :]:
        sheet.write(cell, None)
    for row, text in enumerate(texts, 1):
        sheet.write((row, _COLUMN), text)


def _pieces(record: Record) -> Iterator[object]:
    yield {
        "start": str(record.rows.start),
        "rows": len(record.rows),
        "system": record.rows.system,
        "active_derived": record.active_derived,
        "last": record.origins.last,
        "before": _short([record.origins.before])[0],
    }
    for name in record.rows.period.series:
        values = _short(record.rows.series[name].tolist())
        for first in range(0, len(values), _VALUES_A_CELL):
            if any(value is not None for value in values[first:][:_VALUES_A_CELL]):
                yield name, first, values[first:][:_VALUES_A_CELL]
    for name, listed in (("accounts", record.origins.accounts), ("parts", record.origins.parts)):
        for first in range(0, len(listed), _ROWS_A_CELL):
            values = _short([value for row in listed[first:][:_ROWS_A_CELL] for value in row])
            yield name, len(listed[0]), values


def _short(values: Sequence[float]) -> list[float | None]:
    return [None if value != value else value if value % 1 else int(value) for value in values]
