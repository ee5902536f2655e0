"""Data go into a workbook of ours, in memory: its rows, its inputs and its lists. Nothing is calculated."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlcovid.analysis.days import Analysis, incomplete_days
from xlcovid.choices import Choices
from xlcovid.data.dataset import Dataset, Note
from xlcovid.data.notes import for_weeks
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.series.regions import RegionNeeded, overall, whole_region
from xlcovid.data.series.weeks import by_week
from xlcovid.errors import MissingColumn, UserError
from xlcovid.text import Text, fold, message
from xlcovid.workbook.loading import (
    bulletin,
    contents,
    delays,
    example,
    inputs,
    listings,
    new_rows,
    source_record,
    stray_rows,
)
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.loading.differences import tell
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
_OTHER_REGION = Text(
    '{book} trata de {before}, y estos datos de {now}. Para sustituir sus filas, añada --region "{now}"',
    '{book} is about {before}, and these data are about {now}. To replace its {rows}, add --region "{now}"',
)
_OTHER_ROWS = Text(
    "--where no es el de la última carga, y las filas que estos datos no cubren se leyeron con aquel",
    "--where is not that of the last load, and the rows that these data do not cover were read with that one",
)
_REPLACED = Text(
    "se sustituyen las filas y la población de {what}",
    "the {rows} of {what} are replaced, and its population",
)
_EXAMPLES_DISEASE = Text(
    "el intervalo serial queda como estaba, y el del ejemplo es el del dengue: para otra enfermedad, "
    "cámbielo en el libro o con --disease",
    "the serial interval stays as it was, and the example's is that of dengue: for another disease, change "
    "it in the workbook or with --disease",
)
_DAY_STAYS = Text(
    "el día de análisis del libro queda como estaba; bórrelo en la hoja IAE para seguir el último",
    "the workbook's analysis day stays as it was set; clear it on the IAE sheet to follow the latest",
)
_WEEK_STAYS = Text(
    "el año y la semana de análisis del libro quedan como estaban; bórrelos para seguir la última",
    "the workbook's analysis year and week stay as they were set; clear them to follow the latest",
)
_NO_RANKING = Text(
    "no se renueva la lista de regiones: {why}", "the ranking of regions is not renewed: {why}"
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
_NO_CASES = Text(
    "un libro semanal necesita casos, y los datos no los traen: indique su columna con --column "
    "new_cases=ENCABEZADO",
    "a weekly workbook needs cases, and the data have none: name their column with --column new_cases=HEADER",
)


def check(book: Book, choices: Choices) -> None:
    """What stops any refresh, with new data or without."""
    if choices.period not in (None, contents.period(book)):
        kind = Text("diario", "daily") if choices.period == "week" else Text("semanal", "weekly")
        raise UserError(message(*_OTHER_PERIOD.format(book=book.label, kind=kind, period=choices.period)))
    stray_rows.check(DataSheet(book))


def load(
    book: Book, read: Callable[[ReadOptions], Dataset], given: ReadOptions, choices: Choices, say: Say
) -> bool:
    """Lays new data over what the workbook holds. Returns whether they cover all its rows."""
    check(book, choices)
    data, last = DataSheet(book), contents.recalled(book, ReadOptions())
    options, choices = contents.recalled(book, given), contents.recalled_choices(book, choices)
    options = replace(options, period=contents.period(book), every_event=True)
    has_rows = data.length() > 0 and not data.is_simulated()
    if data.period is WEEK and has_rows:  # a file's week 7 is the workbook's week 7
        if given.weeks not in (None, data.system):
            words = _OTHER_WEEKS.format(book=book.label, held=data.system.upper(), given=given.weeks.upper())
            raise UserError(message(*words))
        options = replace(options, weeks=data.system)
    if last.where and not given.where:
        flags = " ".join(f'--where "{column}={value}"' for column, value in last.where)
        tell(say, _AS_BEFORE.format(options=flags))
    try:
        dataset = read(options)
    except MissingColumn:
        if given.columns or not options.columns:
            raise
        tell(say, _AFRESH)
        options = replace(options, columns={})
        dataset = read(options)
    if data.period is DAY and dataset.numbered_weeks and choices.period != "day":
        raise UserError(message(*_WEEKS_IN_DAILY.format(book=book.label)))
    if book.find("out_regions") and data.period is DAY:
        listed = listings.listed_populations(book)
        known = [listed.get(region, np.nan) for region in dataset.regions]
        dataset = replace(
            dataset, population=np.where(np.isnan(dataset.population), known, dataset.population)
        )
    main = overall(dataset, options.population)
    _clear_if_elsewhere(data, main, given, choices, say)
    covered = fill(data, dataset, main, options, choices, say)
    if not covered and set(options.where) != set(last.where):
        tell(say, _OTHER_ROWS)
    if choices.day is None and contents.read_choices(book).day is not None:
        tell(say, _DAY_STAYS if data.period is DAY else _WEEK_STAYS)
    return covered


def _clear_if_elsewhere(
    data: DataSheet, main: Dataset, given: ReadOptions, choices: Choices, say: Say
) -> None:
    book, rows = data.book, data.period.plural
    before, now = str(book["source_region"] or ""), main.regions[0]
    elsewhere = bool(before and now) and fold(before) != fold(now)
    if elsewhere and given.region is None:
        words = _OTHER_REGION.format(book=book.label, before=before, now=now, rows=rows)
        raise RegionNeeded(message(*words), [now])
    if elsewhere or data.is_simulated():
        say(
            message(
                *_REPLACED.format(rows=rows, what=before or Text("la simulación", "the simulated example"))
            )
        )
        if data.period is WEEK and not before and not (choices.disease or choices.serial_interval):
            tell(say, _EXAMPLES_DISEASE)
        data.clear()
        source_record.write(book, None)
        book["in_population"] = None


def fill(
    data: DataSheet, dataset: Dataset, main: Dataset, options: ReadOptions, choices: Choices, say: Say
) -> bool:
    """`main` is the one series of `dataset` that the workbook is about."""
    book, empty = data.book, data.length() == 0
    if data.period is WEEK and np.isnan(main.cases.total).all():
        raise MissingColumn(message(*_NO_CASES))
    if data.period is WEEK and empty:
        book["in_weeks"] = by_week(main, options.weeks).system.upper()
    late_days = incomplete_days(choices, main)
    notes, covered, changed = new_rows.load(data, main, late_days, say)
    contents.remember(book, options, choices)
    if data.period is WEEK:
        choices = replace(choices, incomplete_days=None)  # they are marked in the rows
    elif choices.incomplete_days is not None:
        choices = replace(choices, incomplete_days=late_days)
    elif late_days and not book.find("in_incomplete_days"):
        notes.insert(0, replace(_UNMARKED, text=_UNMARKED.text.format(days=late_days)))
        tell(say, notes[0].text)
    elif late_days and (empty or book["in_incomplete_days"] is None):
        choices = replace(choices, incomplete_days=late_days)
    # A population that the user typed outranks one that comes with the data.
    takes_population = options.population is not None or not book["in_population"]
    population = float(main.population[0]) if takes_population and main.population[0] > 0 else None
    inputs.write(book, choices, population, say)
    example.mark(data)
    book["source_region"] = main.regions[0] or book["source_region"]
    if changed and book.find("source_files"):
        book["source_files"] = dataset.source or None
    notes += (note for note in dataset.notes if note.region not in (None, *main.regions))
    listings.write_notes(book, for_weeks(notes) if data.period is WEEK else notes)
    _write_lists(book, dataset, main, replace(choices, incomplete_days=late_days), say)
    return covered


def _write_lists(book: Book, dataset: Dataset, main: Dataset, given: Choices, say: Say) -> None:
    data = DataSheet(book)
    start = data.start()
    assert start is not None
    choices = _as_dates(contents.read_choices(book), start)
    if book.find("out_nowcast"):
        delays.write(book, main, start, choices.day if isinstance(choices.day, dt.date) else None)
    bulletin.renew(book, dataset.breakdown, given, say)
    if data.period is DAY and len(dataset.regions) > 1 and book.find("out_regions"):
        try:
            analysis = Analysis.of(dataset.latest(), choices)
        except UserError as error:
            tell(say, _NO_RANKING.format(why=error))
        else:
            listings.write_regions(book, analysis, whole_region(dataset))


def _as_dates(choices: Choices, start: dt.date) -> Choices:
    """The workbook's day 1 need not be the file's."""
    day, reference = (
        start + dt.timedelta(when - 1) if isinstance(when, int) else when
        for when in (choices.day, choices.reference_day)
    )
    return replace(choices, day=day, reference_day=reference)
