"""The lists of places follow the workbook's inputs: from its kept counts, or from a file if it keeps none."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

import numpy as np

from xlcovid.analysis.days import Analysis
from xlcovid.choices import Choices
from xlcovid.data.dataset import Dataset
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.series.population import with_populations
from xlcovid.data.series.regions import whole_region
from xlcovid.errors import UserError
from xlcovid.text import Text, message
from xlcovid.workbook.loading import bulletin, contents, inputs, listings, subject
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.loading.differences import tell
from xlcovid.workbook.loading.history import regions, sheets
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.loading.rows import DAY, WEEK
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.sheets.constants import RANKING_INPUTS

_NO_RANKING = Text(
    "no se renueva la lista de regiones: {why}", "the ranking of regions is not renewed: {why}"
)
_OTHER_DAYS = Text(
    "los datos por región van del {first} al {last}, y el día de análisis del libro es el {day}",
    "the data by region run from {first} to {last}, and the workbook's analysis day is {day}",
)
_NO_PLACES = Text(
    "un archivo de poblaciones necesita --data, pues este libro no guarda los recuentos de sus lugares",
    "a file of populations needs --data, since this workbook keeps no counts of its places",
)


def without_data(book: Book, choices: Choices, population: float | Path | None, say: Say) -> None:
    """The command's choices go to the inputs, and the lists follow them."""
    data, kept = DataSheet(book), sheets.read(book)
    if kept and (subject.example_is_gone(data) or not data.length()):
        sheets.write(book, None, kept)
        kept = None
    if isinstance(population, Path):
        if not kept or not any(place.name for place in kept.places):
            raise UserError(message(*_NO_PLACES))
        kept = replace(kept, places=with_populations(kept.places, population, ReadOptions(), say))
        sheets.write(book, kept, kept)
        population = kept.population
    inputs.write(book, choices, population, say)
    lists(data, kept, None, choices, say)


def lists(data: DataSheet, kept: History | None, dataset: Dataset | None, given: Choices, say: Say) -> None:
    book, breakdown = data.book, dataset.breakdown if dataset else None
    if kept and data.period is WEEK:
        breakdown, given = kept.breakdown(), replace(given, incomplete_days=kept.late_days)
    bulletin.renew(book, breakdown, given, say)
    if data.period is DAY and book.find("out_regions") and (start := data.start()):
        series = regions.series(kept) if kept else dataset and (dataset.districts or dataset)
        if series and len(series.regions) > 1:
            whole = None if kept else whole_region(series)
            _rank(data, series.latest(), whole, as_dates(contents.read_choices(book), start), say)


def _rank(data: DataSheet, series: Dataset, whole: int | None, choices: Choices, say: Say) -> None:
    book = data.book
    listed = listings.listed_populations(book)
    known = [listed.get(region, np.nan) for region in series.regions]
    series = replace(series, population=np.where(np.isnan(series.population), known, series.population))
    last, day, reference = series.date(series.days), choices.day, choices.reference_day
    if isinstance(day, dt.date) and not series.start <= day <= last:
        return tell(say, _NO_RANKING.format(why=_OTHER_DAYS.format(first=series.start, last=last, day=day)))
    if isinstance(reference, dt.date):  # the regions' data may start after the workbook's
        choices = replace(choices, reference_day=min(max(reference, series.start), last))
    try:
        analysis = Analysis.of(series, choices)
    except UserError as error:
        return tell(say, _NO_RANKING.format(why=error))
    listings.write_regions(book, analysis, whole)
    return _stamp(data, last)


def _stamp(data: DataSheet, last: dt.date) -> None:
    """What the ranking was worked out for, so that the sheet can say when that has changed."""
    book, start = data.book, data.start()
    if book.find("source_regions_days") and start:
        days = range(min(data.length(), (last - start).days + 1))
        book["source_regions_days"] = float(sum(isinstance(data.value("cases", day), float) for day in days))
        for name in RANKING_INPUTS:
            book[f"source_regions_{name}"] = book[f"in_{name}"]


def as_dates(choices: Choices, start: dt.date) -> Choices:
    """The workbook's day 1 need not be the file's."""
    day, reference = (
        start + dt.timedelta(when - 1) if isinstance(when, int) else when
        for when in (choices.day, choices.reference_day)
    )
    return replace(choices, day=day, reference_day=reference)
