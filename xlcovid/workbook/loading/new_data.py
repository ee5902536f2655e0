"""Data go into a workbook of ours, in memory: its rows, its inputs and its lists. Nothing is calculated."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcovid.analysis.coverage import years_missing_in_file
from xlcovid.analysis.days import incomplete_days
from xlcovid.choices import Choices
from xlcovid.data.dataset import Dataset, Note
from xlcovid.data.notes import for_weeks
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.series.regions import overall
from xlcovid.data.series.weeks import by_week
from xlcovid.errors import MissingColumn, UserError
from xlcovid.text import Text, message
from xlcovid.workbook.loading import (
    contents,
    delays,
    example,
    inputs,
    listings,
    new_rows,
    reading,
    renewing,
    stray_rows,
    subject,
)
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.loading.differences import tell
from xlcovid.workbook.loading.history import sheets
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.loading.rows import DAY, WEEK
from xlcovid.workbook.saved.package import Book

_AFRESH = Text(
    "las columnas indicadas en la última carga no están en estos datos, así que se reconocen de nuevo",
    "the columns named for the last load are not in these data, so they are recognised afresh",
)
_AS_BEFORE = Text("como en la última carga: {options}", "as in the last load: {options}")
_OTHER_PERIOD = Text(
    "{book} es un libro {kind}, y refresh no lo cambia: cree otro con build --period {period}",
    "{book} is a {kind} workbook, which refresh does not change: make another with build --period {period}",
)
_WEEKS_IN_DAILY = Text(
    "estos datos son semanales, y {book} es un libro diario. Cree uno semanal con xlcovid build, o "
    "repártalos en días con --period day",
    "these data are weekly, and {book} is a daily workbook. Make a weekly one with xlcovid build, or share "
    "them among days with --period day",
)
_OTHER_WEEKS = Text(
    "las semanas de {book} son {held}, no {given}: cámbielo en el libro, o cree otro con build",
    "the weeks of {book} are {held}, not {given}: change that in the workbook, or build another",
)
_OTHER_ROWS = Text(
    "--where no es el de la última carga, y las filas que estos datos no cubren se leyeron con aquel",
    "--where is not that of the last load, and the rows that these data do not cover were read with that one",
)
_DAY_STAYS = Text(
    "el día de análisis del libro queda como estaba; bórrelo en la hoja IAE para seguir el último",
    "the workbook's analysis day stays as it was set; clear it on the IAE sheet to follow the latest",
)
_WEEK_STAYS = Text(
    "el año y la semana de análisis del libro quedan como estaban; bórrelos para seguir la última",
    "the workbook's analysis year and week stay as they were set; clear them to follow the latest",
)
_UNMARKED = Note(
    Text("Días incompletos", "Incomplete days"),
    Text(
        "Los últimos {days} días aún se están notificando, y este libro, de una versión anterior, no puede "
        "tenerlo en cuenta: un descenso puede ser falso. Cree uno nuevo con build.",
        "The last {days} days are still being reported, and this workbook, from an earlier version, cannot "
        "allow for that: a fall may be false. Build a new one.",
    ),
)
_MISSING_ELSEWHERE = Text(
    "en todo el archivo casi no hay datos de {years}, así que pasa a los años excluidos del canal endémico",
    "the whole file has hardly any data for {years}, which is put among the years that the endemic channel "
    "excludes",
)
_NO_CASES = Text(
    "un libro semanal necesita casos, y los datos no los traen: indique su columna con --column "
    "new_cases=ENCABEZADO",
    "a weekly workbook needs cases, and the data have none: name their column with --column new_cases=HEADER",
)


class Loaded(NamedTuple):
    covered: bool  # the workbook holds nothing that the data lack
    lowers_past: bool  # by more than a routine revision, so the workbook as it was should be kept


def check(book: Book, choices: Choices) -> None:
    """What stops any refresh, with new data or without."""
    if choices.period not in (None, contents.period(book)):
        kind = Text("diario", "daily") if choices.period == "week" else Text("semanal", "weekly")
        raise UserError(message(*_OTHER_PERIOD.format(book=book.label, kind=kind, period=choices.period)))
    stray_rows.check(DataSheet(book))


def load(
    book: Book, read: Callable[[ReadOptions], Dataset], given: ReadOptions, choices: Choices, say: Say
) -> Loaded:
    """Lays new data over what the workbook holds."""
    check(book, choices)
    data, last = DataSheet(book), contents.recalled(book, ReadOptions())
    options, choices = contents.recalled(book, given), contents.recalled_choices(book, choices)
    options = replace(options, period=contents.period(book), every_event=True)
    has_rows = data.length() > 0 and not data.is_simulated()
    pasted_over = data.is_simulated() and subject.example_is_gone(data)  # the user's rows, still so marked
    if not has_rows or subject.was_example(book):  # its disease leaves with its rows
        options, last = replace(options, event=given.event), replace(last, event=None)
    if has_rows and not options.plan:
        options = replace(options, kept_plan=reading.kept_plan(book))
    if data.period is WEEK and has_rows:  # a file's week 7 is the workbook's week 7
        if given.weeks not in (None, data.system):
            words = _OTHER_WEEKS.format(book=book.label, held=data.system.upper(), given=given.weeks.upper())
            raise UserError(message(*words))
        options = replace(options, weeks=data.system)
    if options.where and not given.where:
        flags = " ".join(f'--where "{column}={value}"' for column, value in last.where)
        tell(say, _AS_BEFORE.format(options=flags))
    region = str(book["source_region"] or "")
    if last.region and subject.is_same(given.region, region):  # the file may know it only by its code
        options = replace(options, region=last.region)
    try:
        dataset = subject.read(read, options, last, region, say)
    except MissingColumn:
        if given.columns or not options.columns or options.kept_plan:
            raise
        tell(say, _AFRESH)
        options = replace(options, columns={})
        dataset = subject.read(read, options, last, region, say)
    if data.period is DAY and dataset.numbered_weeks and choices.period != "day":
        raise UserError(message(*_WEEKS_IN_DAILY.format(book=book.label)))
    if book.find("out_regions") and data.period is DAY:
        listed = listings.listed_populations(book)
        known = [listed.get(region, np.nan) for region in dataset.regions]
        dataset = replace(
            dataset, population=np.where(np.isnan(dataset.population), known, dataset.population)
        )
    held = sheets.read(book)
    kept = held if has_rows and not subject.was_example(book) else None
    main = subject.named(overall(dataset, options.population), region, kept, options, last)
    other = subject.clear_if_other(data, main, given, last.event, say)
    if other == "place" or kept is None:
        kept = None
        sheets.write(book, None, held)
    loaded = fill(data, dataset, main, options, choices, say, kept)
    if not loaded.covered and set(options.where) != set(last.where):
        tell(say, _OTHER_ROWS)
    if choices.day is None and contents.read_choices(book).day is not None:
        tell(say, _DAY_STAYS if data.period is DAY else _WEEK_STAYS)
    return loaded._replace(lowers_past=loaded.lowers_past or pasted_over or (has_rows and bool(other)))


def fill(
    data: DataSheet,
    dataset: Dataset,
    main: Dataset,
    options: ReadOptions,
    choices: Choices,
    say: Say,
    held: History | None = None,
) -> Loaded:
    """`main` is the one series of `dataset` that the workbook is about, and `held` the workbook's counts."""
    book, empty = data.book, data.length() == 0
    if (
        data.period is WEEK
        and np.isnan(main.cases.total).all()
        and (empty or not np.isnan(main.active).all())
    ):
        raise MissingColumn(message(*_NO_CASES))
    if data.period is WEEK and empty and not held:
        book["in_weeks"] = by_week(main, options.weeks).system.upper()
    late_days = incomplete_days(choices, main)
    if empty and options.region and main.breakdown and (years := years_missing_in_file(main.breakdown)):
        tell(say, _MISSING_ELSEWHERE.format(years=", ".join(map(str, years))))
        choices = replace(choices, exclude_years=tuple(sorted({*(choices.exclude_years or ()), *years})))
    given = replace(choices, incomplete_days=late_days)
    outcome = new_rows.load(data, dataset, main, held, given, say)
    notes, kept = outcome.notes, outcome.kept
    if kept and not held and data.period is DAY and not kept.is_divided:
        kept = None  # it would only repeat the data sheet
    sheets.write(book, kept, held)
    # A later file may come without the --population that gave the place's code its name.
    places = main.breakdown.places if main.breakdown else ()
    region = next(
        (place.name for place in places if subject.is_same(place.label, options.region)), options.region
    )
    event = subject.event_of(dataset) or options.event
    contents.remember(book, replace(options, region=region, event=event), choices)
    if data.period is WEEK:
        choices = replace(choices, incomplete_days=None)  # they are marked in the rows
    elif choices.incomplete_days is not None:
        choices = given
    elif late_days and not book.find("in_incomplete_days"):
        notes.insert(0, replace(_UNMARKED, text=_UNMARKED.text.format(days=late_days)))
        tell(say, notes[0].text)
    elif late_days and (empty or book["in_incomplete_days"] is None):
        choices = given
    inputs.write(book, choices, _population(book, main, kept if outcome.summed else None, options), say)
    example.mark(data)
    book["source_region"] = main.regions[0] or book["source_region"]
    if outcome.changed and book.find("source_files"):
        book["source_files"] = dataset.source or None
    notes += (note for note in dataset.notes if note.region not in (None, *main.regions))
    listings.write_notes(book, for_weeks(notes) if data.period is WEEK else notes)
    if book.find("out_nowcast") and (start := data.start()):
        day = renewing.as_dates(contents.read_choices(book), start).day
        delays.write(book, main, start, day if isinstance(day, dt.date) else None)
    reading.keep(book, dataset.plans)
    renewing.lists(data, kept, dataset, given, say)
    return Loaded(outcome.covered, outcome.lowers_past)


def _population(book: Book, main: Dataset, places: History | None, options: ReadOptions) -> float | None:
    """One that the user typed outranks one that comes with the data, which may lack some of the `places`."""
    if isinstance(options.population, float):
        return options.population
    if options.population is None and book["in_population"]:
        return None
    lacks_some = places and main.breakdown and len(main.breakdown.places) < len(places.places)
    if places and lacks_some:
        return places.population
    return float(main.population[0]) if main.population[0] > 0 else None
