"""A dataset's cases by epidemiological week."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from xlcovid.data.dataset import Dataset, Note, blocks
from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Bools, Floats, Ints, floats, last_known, leading_blanks
from xlcovid.text import Text

_MOVED = Note(
    Text("Semanas ajustadas", "Weeks moved"),
    Text(
        "Las semanas del archivo no coinciden con las {system}: cada fila va entera a la semana que contiene "
        "la mayoría de sus días.",
        "The file's weeks are not {system} weeks: each row goes whole to the week that holds most of its "
        "days.",
    ),
)


@dataclass(frozen=True)
class Weeks:
    """The arrays have a row for each region and a column for each consecutive week."""

    start: dt.date  # the first day of the first week
    system: str  # "mmwr" or "iso"
    regions: tuple[str, ...]
    cases: Floats  # NaN: no report
    unfinished: Bools  # the days cover only part of the week, and `cases` has the sum of that part
    population: Floats
    total_region: int | None = None
    notes: tuple[Note, ...] = ()  # their days are the dataset's


def _fits(spans: Ints, system: str) -> bool:
    return bool(
        np.all(((spans[:, 0] - 1) % 7 == epiweeks.FIRST_WEEKDAY[system]) & (np.ptp(spans, axis=1) == 6))
    )


def system_of(dataset: Dataset) -> str:
    """The system of weeks that the data state, or that their rows fit; else "mmwr"."""
    spans = dataset.spans
    return dataset.week_system or ("iso" if spans is not None and _fits(spans, "iso") else "mmwr")


def by_week(dataset: Dataset, system: str | None = None) -> Weeks:
    """Each region's cases in the weeks of that system, or else of the data's."""
    spans, notes, system = dataset.spans, dataset.notes, system or system_of(dataset)
    origin = dataset.start.toordinal()
    if spans is None:
        start = epiweeks.start_of(dataset.start, system)
        firsts = np.arange(start.toordinal() - origin, dataset.days, 7)
        cases, unfinished = _sums(dataset, firsts, firsts + 6)
    else:
        spans = spans[(spans[:, 1] >= origin) & (spans[:, 0] < origin + dataset.days)]
        middles = spans.sum(axis=1) // 2
        start = epiweeks.start_of(dt.date.fromordinal(int(middles[0])), system)
        rows, partial = _sums(dataset, spans[:, 0] - origin, spans[:, 1] - origin)
        week, first_row = np.unique((middles - start.toordinal()) // 7, return_index=True)
        cases = np.full((len(rows), week[-1] + 1), np.nan)
        unfinished = np.zeros(cases.shape, bool)
        cases[:, week] = np.add.reduceat(rows, first_row, axis=1)
        unfinished[:, week] = np.logical_or.reduceat(partial, first_row, axis=1)
        if not _fits(spans, system):
            notes = (*notes, Note(_MOVED.kind, _MOVED.text.format(system=system.upper())))
    return Weeks(
        start, system, dataset.regions, cases, unfinished, dataset.population, dataset.total_region, notes
    )


def _sums(dataset: Dataset, firsts: Ints, lasts: Ints) -> tuple[Floats, Bools]:
    """The cases from each first day to its last, counted from 0, and where the series covers only part."""
    runs = blocks(len(dataset.regions), dataset.days)
    sums, partial = zip(*(_sums_of_block(dataset.block(rows), firsts, lasts) for rows in runs), strict=True)
    return np.concatenate(sums), np.concatenate(partial)


def _sums_of_block(dataset: Dataset, firsts: Ints, lasts: Ints) -> tuple[Floats, Bools]:
    new, total, filled = dataset.cases.new, dataset.cases.total, dataset.filled
    low, high = np.maximum(firsts, 0), np.minimum(lasts, dataset.days - 1)

    def within(values: Floats | Bools) -> Floats:
        padded = np.pad(values, ((0, 0), (0, 1)))
        return floats(np.add.reduceat(padded, np.c_[low, high + 1].ravel(), axis=1, dtype=float)[:, ::2])

    known = ~np.isnan(new)
    sums, days = within(np.where(known, new, 0)), within(known)
    partial = (firsts < leading_blanks(new)[:, None]) | (lasts >= last_known(new)[:, None])
    reported = (days > 0) & (partial | (days == lasts - firsts + 1))
    if dataset.spans is None:
        reported &= within(known & ~filled) > 0
    else:
        reported &= ~filled[:, high] | (high < lasts)
        if dataset.cases.cumulative:  # the rise since an unreported week is not one week's
            reported &= ~filled[:, np.maximum(low - 1, 0)] | (low == 0)
        else:  # a first row that was not shared among days
            alone = (days == 0) & (leading_blanks(total)[:, None] == lasts) & ~np.isnan(total[:, high])
            sums, reported, partial = (
                np.where(alone, total[:, high], sums),
                reported | alone,
                partial & ~alone,
            )
    return np.where(reported, sums, np.nan), partial & reported
