"""The command's choices, written to the workbook's input cells."""

import datetime as dt

from xlcovid.analysis.days import day_number, serial_interval
from xlcovid.choices import WEEKDAYS, Choices
from xlcovid.data.options import Say
from xlcovid.methods import epiweeks
from xlcovid.text import Text
from xlcovid.workbook.loading import contents
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.loading.differences import tell
from xlcovid.workbook.loading.rows import DAY, WEEK
from xlcovid.workbook.saved import column_hiding
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Value
from xlcovid.workbook.sheets.constants import NEED_POPULATION

_DAY_INPUTS = ("in_day", "in_reference_day", "in_gauss_first", "in_gauss_last")
_NO_DATES = Text(
    "{sheet} no tiene fechas: cargue datos con --data", "{sheet} has no dates: load some with --data"
)
_NO_PLACE = Text("{option} no tiene efecto: {why}", "{option} has no effect: {why}")
_WEEKLY = Text("un libro semanal no lo usa", "a weekly workbook has no place for it")
_DAILY = Text("es del libro semanal (--period week)", "it is for the weekly workbook (--period week)")
_OLD = Text(
    "este libro, de una versión anterior, no tiene dónde guardarlo; cree uno nuevo con build",
    "this workbook, from an earlier version, has no place for it; build a new one",
)
_ABSENT_YEARS = Text(
    "--exclude-years {years} queda fuera de los datos, que van de {first} a {last}",
    "--exclude-years {years} is outside the data, which run from {first} to {last}",
)
_WITH_DATA = Text(
    "en un libro semanal marca las semanas al cargarlas, con --data",
    "in a weekly workbook it marks weeks as they are loaded, with --data",
)


def write(book: Book, choices: Choices, population: object, say: Say) -> None:
    data = DataSheet(book)
    weekly = data.period is WEEK

    def day(when: int | dt.date, option: str) -> tuple[int, dt.date]:
        if (start := data.start()) is None:
            raise data.refusal(_NO_DATES)
        number = day_number(start, data.length() * data.period.step, when, option)
        return number, start + dt.timedelta(number - 1)

    def put(option: str, why: Text, **cells: Value | int) -> None:
        if all(map(book.find, cells)):
            for name, value in cells.items():
                book[name] = float(value) if isinstance(value, int) else value
        else:
            tell(say, _NO_PLACE.format(option=option, why=why))

    if isinstance(population, float):
        book["in_population"] = population
    if choices.day is not None:
        number, date = day(choices.day, "--day")
        if weekly:
            year, week = epiweeks.week_of(date, data.system)
            put("--day", _OLD, in_year=year, in_week=week)
        else:
            put("--day", _OLD, in_day=number)
    if choices.reference_day is not None:
        number = 0 if weekly else day(choices.reference_day, "--reference-day")[0]
        put("--reference-day", _WEEKLY, in_reference_day=number)
    if choices.indicator is not None:
        put("--indicator", _WEEKLY, in_indicator=choices.indicator)
    if choices.week_start is not None:
        put("--week-start", _WEEKLY, in_week_start=WEEKDAYS[choices.week_start].of(contents.language(book)))
    if choices.incomplete_days is not None:
        put("--incomplete-days", _WITH_DATA if weekly else _OLD, in_incomplete_days=choices.incomplete_days)
    if choices.disease or choices.serial_interval:
        mean, deviation = serial_interval(choices)
        option = "--serial-interval" if choices.serial_interval else "--disease"
        put(option, _OLD, in_mean_si=mean, in_sd_si=deviation)
    if choices.exclude_years is not None:
        put("--exclude-years", _DAILY, in_exclude_years=", ".join(map(str, choices.exclude_years)) or None)
        if weekly and (start := data.start()):
            ends = (start, start + dt.timedelta(weeks=data.length() - 1))
            first, last = (epiweeks.week_of(date, data.system)[0] for date in ends)
            if absent := [str(year) for year in choices.exclude_years if not first <= year <= last]:
                tell(say, _ABSENT_YEARS.format(years=", ".join(absent), first=first, last=last))
    if choices.title is not None:
        put("--title", _OLD, in_title=choices.title or None)
    if book.find("source_incidence_hidden"):
        _show_incidence(book)


def _show_incidence(book: Book) -> None:
    """The weekly table's columns that need a population are hidden while there is none."""
    hidden = book["in_population"] is None
    if hidden != bool(book["source_incidence_hidden"]):
        table = book.area("out_weekly")
        for column in NEED_POPULATION:
            column_hiding.set_hidden(book.sheets[table.sheet], table.left + column, hidden)
        book["source_incidence_hidden"] = 1.0 if hidden else None


def follow_dates(book: Book, moved: int, say: Say) -> None:
    """After every day's number has risen by `moved`, which is negative if the first days were dropped."""
    for name in filter(book.find, _DAY_INPUTS):
        day = book[name]
        # A reference day of 1 means "from the start", and still does.
        if isinstance(day, float) and day <= DAY.most and (name, day) != ("in_reference_day", 1):
            book[name] = new = max(day + moved, 1.0)
            if new == day + moved:
                words = Text(
                    "es ahora {new:g}, que es la misma fecha", "is now {new:g}, which is the same date"
                )
            else:
                words = Text("es ahora 1: su fecha ya no cabe", "is now 1: its date no longer fits")
            tell(say, Text(*(f"{name} {each}" for each in words.format(new=new))))
