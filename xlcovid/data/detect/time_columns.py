"""Which of a table's columns tell the time: dates, or years and weeks."""

import datetime as dt
import itertools
import re
from dataclasses import dataclass, replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import week_numbers
from xlcovid.data.columns.distinct_cells import Codes, Column, label
from xlcovid.data.columns.groups import determines, first_rows, grouped
from xlcovid.data.columns.week_numbers import Numbered
from xlcovid.data.dataset import Note
from xlcovid.data.detect.table import Table
from xlcovid.data.options import DATE_ORDERS, ReadOptions
from xlcovid.data.words import dates, headers, label_headers, time_headers
from xlcovid.data.words.numbers import is_missing
from xlcovid.errors import MissingColumn, UserError
from xlcovid.text import Text, fold, message

RUNNING_ON = 0.85  # of the weeks follow the one before
LEAST_WEEKS = 6  # different ones, before bare numbers are taken for weeks
_ROLE_RANKS = {"date": -1, "report": -1, "onset": time_headers.ONSET_DATE}
_AS_WEEKS = Note(
    Text("¿Semanas?", "Weeks?"),
    Text(
        "{header!r} se toma, por sus valores, como el número de la semana.",
        "{header!r} is taken, by its values, for the number of the week.",
    ),
)


@dataclass(frozen=True)
class Dated:
    """A column of dates."""

    column: Column
    rank: int
    filled: int  # rows
    is_onset: bool


def date_order(table: Table, column: Column) -> str | None:
    """The order of the column's dates: as given, or as they show, or as an earlier file's were."""
    cells = list(itertools.compress(column.cells, column.uses))
    expected = table.expected("date_order")
    try:
        return dates.find_order(
            cells, table.options.date_order or (expected and str(expected)) or None, table.source
        )
    except UserError:
        if expected is None or (table.was_guessed("date_order") and column.role):
            raise
    return dates.find_order(cells, None, table.source)


def days_under(table: Table, column: Column) -> Codes:
    """Each row's date as an ordinal; 0 where it has none."""
    order = date_order(table, column) or DATE_ORDERS[0]
    read = [
        dates.readings(cell).get(order) if uses else None
        for cell, uses in zip(column.cells, column.uses, strict=True)
    ]
    return np.array([day.toordinal() if day else 0 for day in read], np.int32)[column.codes]


def holds_dates(column: Column) -> bool:
    cells = [cell for cell in column.probe[: dates.JUDGED_CELLS] if not is_missing(cell)]
    looks_dated = dates.is_date if time_headers.has_date_word(column.header) else dates.is_written_date
    return not column.meaning and dates.are_dates(cells, looks_dated)


def _from_parts(table: Table) -> list[Column]:
    """A column of dates out of those of year, month and day."""
    names = (("year", "ano", "anio"), ("month", "mes"), ("day", "dia", "date"))
    parts = table.columns_named(table.options.columns.get("date", "")).columns or [
        column for words in names for column in table.columns if fold(column.header) in words
    ]
    if len(parts) != 3 or not all(part.numeric for part in parts):
        return []
    group = grouped(*(part.codes for part in parts))
    cells = ["-".join(label(part.at(row)) for part in parts).strip("-") for row in first_rows(group)]
    return [Column(" + ".join(part.header for part in parts), cells, group.astype(np.int32))]


def _from_ranges(table: Table) -> list[Column]:
    """Columns of first and last days out of one that has both in each cell."""
    for column in table.columns:
        if (
            not column.numeric
            and sum(map(bool, map(dates.ends_of_range, column.probe))) > len(column.probe) / 2
        ):
            ends = [dates.ends_of_range(cell) or (cell, cell) for cell in column.cells]
            sides = message("desde", "from"), message("hasta", "to")
            return [
                Column(f"{column.header} ({side})", [pair[at] for pair in ends], column.codes)
                for at, side in enumerate(sides)
            ]
    return []


def _says_onset(column: Column, others: list[Column]) -> bool:
    if not time_headers.may_say_onset(column.header):
        return time_headers.date_rank(column.header) == time_headers.ONSET_DATE
    each = [dates.readings(cell) for cell in column.probe]
    weekly = any(
        len({found[order].weekday() for found in each if order in found}) == 1 for order in DATE_ORDERS
    )
    has_end = any(time_headers.end_of_period(other.header) == "end" for other in others)
    return time_headers.date_rank(column.header) == time_headers.ONSET_DATE or not (weekly or has_end)


def date_columns(table: Table, options: ReadOptions) -> list[Dated]:
    """The columns of dates: first the likeliest to date a report, last the constant or mostly blank."""
    found = []
    columns = [c for c in table.columns if c.role in _ROLE_RANKS or (not c.role and holds_dates(c))]
    if len(named := table.with_role("date")) > 2 or any(
        dates.ends_of_range(c) for n in named for c in n.probe[:1]
    ):
        columns = []
    for column in columns or _from_parts(table) or _from_ranges(table):
        rank = _ROLE_RANKS.get(column.role or "", time_headers.date_rank(column.header))
        blanks = sum(column.uses[at] for at, cell in enumerate(column.cells) if is_missing(cell))
        onset = column.role == "onset" or (column.role != "report" and _says_onset(column, columns))
        rank = time_headers.ONSET_DATE if onset and not column.role else rank
        found.append(Dated(column, rank, len(table) - int(blanks), onset))
    if options.columns.get("onset") == "":
        found = [each for each in found if not each.is_onset or each.column.role]
    if options.columns.get("report") == "":
        found = [each for each in found if each.is_onset or each.column.role] or found
    found = [
        each
        for each in found
        if not week_numbers.holds_year_weeks("", each.column.probe, bool(each.column.role))
    ]
    fullest = max((each.filled for each in found), default=0)
    return sorted(
        found,
        key=lambda d: (d.rank >= 0, d.filled < fullest / 2, len(d.column.probe) < 2, d.rank),
    )


def year_column(table: Table, weeks: Column) -> Column | None:
    """The years of a column of weeks or months: another column, or the one year that the table names."""
    options = table.options
    if chosen := table.with_role("year"):
        return chosen[0]
    free = [c for c in table.columns if c is not weeks and not c.role and not c.meaning]
    found = [
        column
        for column in free
        if week_numbers.holds_years(column.sample)
        and (time_headers.says_year(column.header) or not label_headers.is_code(column.header))
        and time_headers.date_rank(column.header) != time_headers.OTHER_DATE
    ]

    def preference(column: Column) -> tuple[bool, bool, bool]:
        said = headers.words_of(column.header)
        return (
            not time_headers.says_year(column.header),
            bool(said & {"season", "temporada"}),
            not said & {"epi", "iso", "mmwr", "epidemiologico"},
        )

    if found and not week_numbers.year(options.columns.get("year", "")):
        return min(found, key=preference)
    for text in (options.columns.get("year", ""), weeks.header, table.sheet, table.title, table.path.stem):
        if len(years := set(re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text))) == 1 and _in_one_year(weeks):
            return Column(years.pop(), re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)[:1], weeks.codes * 0)
    return None


def _in_one_year(weeks: Column) -> bool:
    """Whether the weeks cross no new year, as those do that first appear as 51, 52, 1, 2."""
    order = [week for name in weeks.labels.names if (week := week_numbers.week(name))]
    return not (
        order
        and order[0] >= week_numbers.MIDYEAR
        and min(np.diff(order), default=0) < -week_numbers.LATEST_OPENING
        and np.mean(np.diff(order) == 1) > RUNNING_ON
    )


def _weeks_by_their_values(table: Table) -> list[Numbered]:
    """The one column of numbers that run on past a year's months, and are no code for a name."""
    texts = [column.labels.codes for column in table.columns if not column.numeric and column.varies]
    found = []
    for column in table.columns:
        if not column.role and week_numbers.may_number_weeks(column.header, column.probe):
            weeks = np.unique([week_numbers.week(cell) for cell in column.probe])
            runs_on = (
                len(weeks) >= LEAST_WEEKS and weeks[-1] > 12 and np.mean(np.diff(weeks) == 1) > RUNNING_ON
            )
            codes = column.labels.codes
            if runs_on and not any(determines(text, codes) for text in texts):
                found.append(column)
    by_month = any(time_headers.says_month(column.header) for column in table.columns)
    years = year_column(table, found[0]) if len(found) == 1 and not by_month else None
    if years is None or years not in table.columns:
        return []
    text = _AS_WEEKS.text.format(header=found[0].header)
    table.notes.append(Note(_AS_WEEKS.kind, text))
    return [week_numbers.of_two_columns(years, found[0])]


def no_year(table: Table, column: Column) -> MissingColumn:
    example = advice.column_option("year", message("AAAA", "YYYY"))
    return MissingColumn(
        message(
            f"{table.source}: los periodos de {column.header!r} no dicen de qué año son. Nombre la columna "
            "del "
            f"año con --column year=ENCABEZADO o, si todos son de uno, dígalo con {example}",
            f"{table.source}: the periods under {column.header!r} have no year. Name its column with "
            "--column "
            f"year=HEADER or, if all are of one year, give it with {example}",
        )
    )


def numbered_weeks(table: Table, options: ReadOptions, needed: bool) -> list[Numbered]:
    """The table's weeks, the likeliest of report first."""
    if options.columns.get("week") == "":
        return []
    found, yearless = [], []
    for column in table.columns:
        named = column.role in ("week", *_ROLE_RANKS)
        if not named and (column.role or column.meaning):
            continue
        if week_numbers.holds_year_weeks(column.header, column.probe, named):
            found.append(week_numbers.of_one_column(column))
        elif column.role == "week" or week_numbers.holds_weeks(column.header, column.sample):
            if any(map(week_numbers.week, column.probe)) and (years := year_column(table, column)):
                found.append(week_numbers.of_two_columns(years, column))
            else:
                yearless.append(column)
    if needed and not yearless and not found:
        found = _weeks_by_their_values(table)
    if needed and yearless and not found:
        raise no_year(table, yearless[0])
    if usual := table.expected("weeks"):
        found = [replace(each, usual_system=str(usual)) for each in found]
    return sorted(
        found, key=lambda each: (each.columns[-1].role in (None, "onset"), weeks_are_of_onset(each))
    )


def weeks_are_of_onset(weeks: Numbered) -> bool:
    column = weeks.columns[-1]
    return column.role == "onset" or time_headers.date_rank(column.header) == time_headers.ONSET_DATE


def iso(day: int) -> str:
    return str(dt.date.fromordinal(int(day)))
