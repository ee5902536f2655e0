"""The workbook's numbers as a table: ISO dates, twelve digits, a blank for no value."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcovid import epiweek_table
from xlcovid.analysis.days import Analysis
from xlcovid.methods import alarm, direction
from xlcovid.methods.arrays import Bools, Floats, floats
from xlcovid.text import Lang

# Which cells of a grid of regions by periods are rows of the table, and each column after `region` as
# an array that broadcasts to that grid: of numbers, or of `str` objects.
Grid = tuple[Bools, dict[str, NDArray[Any]]]
Table = dict[str, NDArray[Any]]  # columns by name
_USERS_WORDS = ("region", "event", "area", "age")
_ROWS_AT_ONCE = 20_000


def _dates(analysis: Analysis) -> NDArray[Any]:
    return np.array([str(analysis.dataset.date(day + 1)) for day in range(analysis.dataset.days)], object)


def _daily(analysis: Analysis, lang: Lang) -> Grid:
    data, days = analysis.dataset, np.arange(1, analysis.dataset.days + 1)
    (index, level), rt = analysis.alarm(), analysis.rt()
    levels = np.array([*(name.of(lang) for name in alarm.LEVELS), ""], dtype=object)
    begun = np.logical_or.accumulate(~np.isnan(data.cases.total) | ~np.isnan(analysis.indicator), axis=1)
    return begun & (days <= analysis.last_days()[:, None]), {
        "date": _dates(analysis),
        "day": days,
        "cases": data.cases.total,
        "new_cases": data.cases.new,
        "active": data.active,
        "iae": index,
        "alarm_level": levels[np.nan_to_num(level, nan=-1).astype(int)],
        "sir_r": analysis.sir_r(),
        "rt": rt.mean,
        "filled": data.filled,
        "direction": direction.words(analysis.direction()),
        "rt_low": rt.low,
        "rt_high": rt.high,
        "incomplete": analysis.incomplete,
    }


def _latest(analysis: Analysis, lang: Lang) -> Grid:
    """A region with no values still has its row, so that its absence shows."""
    (_, table), lasts = _daily(analysis, lang), analysis.last_days()
    return table["day"] == np.where(lasts > 0, lasts, analysis.dataset.days)[:, None], table


def _weekly(analysis: Analysis, _lang: Lang) -> Grid:
    dates, starts, total = _dates(analysis), analysis.week_starts() - 1, analysis.dataset.cases.total
    whole = ~np.isnan(total[:, starts] + total[:, starts + 7])
    return whole, {"start": dates[starts], "end": dates[starts + 7], **analysis.weeks()}


KINDS: dict[str, Callable[[Analysis, Lang], Grid]] = {
    "daily": _daily,
    "latest": _latest,
    "weekly": _weekly,
    "epiweek": epiweek_table.grid,
}


def by_region(analysis: Analysis, kind: str, lang: Lang) -> Table:
    """A table of one of the `KINDS`."""
    parts = [_rows(block, kind, lang) for block in analysis.blocks()]
    return {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}


def _rows(analysis: Analysis, kind: str, lang: Lang) -> Table:
    shown, grid = KINDS[kind](analysis, lang)
    regions = np.array(analysis.dataset.regions, dtype=object)[:, None]
    return {
        name: np.broadcast_to(cells, shown.shape)[shown]
        for name, cells in {"region": regions, **grid}.items()
    }


def _inert(name: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the name as a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name


def _quoted(name: str) -> str:
    name = _inert(name)
    return '"' + name.replace('"', '""') + '"' if any(mark in name for mark in ',";\r\n') else name


def _digits(values: Floats) -> list[str]:
    """One format for the whole column is several times faster than one for each number."""
    known = ~np.isnan(values)
    numbers, cells = values[known], np.full(len(values), "", dtype=object)
    if np.all((numbers == np.floor(numbers)) & (np.abs(numbers) < 1e18)):
        distinct, which = np.unique(numbers.astype(np.int64), return_inverse=True)
        cells[known] = np.array(list(map(str, distinct.tolist())), dtype=object)[which]
    else:
        cells[known] = ("%.12g," * len(numbers) % tuple((numbers + 0.0).tolist())).split(",")[:-1]
    return list(cells.tolist())


def _cells(column: NDArray[Any]) -> list[str]:
    return list(column.tolist()) if column.dtype == object else _digits(floats(column))


def _spelled(table: Table, spell: Callable[[str], str]) -> Table:
    """With the names that came from the user's file made safe."""

    def safe(column: NDArray[Any]) -> NDArray[Any]:
        names = column.tolist()
        spellings = {name: spell(name) for name in set(names)}
        return (
            column
            if all(k == v for k, v in spellings.items())
            else np.array([spellings[n] for n in names], object)
        )

    return {name: safe(column) if name in _USERS_WORDS else column for name, column in table.items()}


def csv_text(table: Table) -> Iterator[str]:
    """The header, then the lines in batches."""
    table = _spelled(table, _quoted)
    yield ",".join(table) + "\n"
    for first in range(0, len(next(iter(table.values()))), _ROWS_AT_ONCE):
        batch = (_cells(column[first : first + _ROWS_AT_ONCE]) for column in table.values())
        yield "\n".join(map(",".join, zip(*batch, strict=True))) + "\n"


def columns(table: Table) -> dict[str, list[Any]]:
    """What pandas would read from `csv_text`: NaN for a blank, and `int` in a column of whole numbers."""

    def read(column: NDArray[Any]) -> list[Any]:
        cells = _cells(column)
        whole = all(cell.lstrip("-").isdigit() for cell in cells)
        convert = str if column.dtype == object else int if whole else float
        return [convert(cell) if cell else math.nan for cell in cells]

    return {name: read(column) for name, column in _spelled(table, _inert).items()}
