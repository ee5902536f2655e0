"""Years and weeks as people write them, and the days that they stand for."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column, label
from xlcovid.data.words import dates, headers, label_headers, time_headers
from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Bools
from xlcovid.text import fold

MOSTLY = 0.6  # of a column's cells; the others may be titles and totals
YEARS_END = 50  # a year that has a later week may have its own week 53
LATEST_OPENING = 40  # the week by which a season has begun
_WORD = r"(?:sunw|w|wk|s|se|sem|semana|semana epidemiologica|week|epi ?week|ew|kw)"
_YEAR = r"(?P<year>(?:19|20)\d\d)"
_WEEK = re.compile(rf"(?P<word>{_WORD})? ?(?P<week>\d\d?)")
_YEAR_WEEKS = (
    re.compile(rf"{_YEAR} ?(?P<word>{_WORD}) ?(?P<week>\d\d?)"),
    re.compile(rf"{_YEAR}(?P<word>)(?: |(?=\d\d))(?P<week>\d\d?)"),
    re.compile(rf"(?P<word>{_WORD})? ?(?P<week>\d\d?) (?:de |of )?{_YEAR}"),
    re.compile(rf"(?P<word>{_WORD}) ?{_YEAR} ?(?P<week>\d\d)"),
)
_SEASON = re.compile(rf"{_YEAR} (?:19|20)?(?P<next>\d\d)")
MIDYEAR = 27


def _whole(cell: object) -> str:
    return re.sub(r"[.,]00?$", "", label(cell))


def week(cell: object) -> int:
    """The number of the week; 0 for a cell that is none, here and below."""
    found = _WEEK.fullmatch(fold(_whole(cell)))
    return int(found["week"]) if found and int(found["week"]) <= 53 else 0


def year(cell: object) -> int:
    text = _whole(cell).rstrip("*").replace(" ", "")
    return int(text.replace(".", "").replace(",", "")) if re.fullmatch(r"(1[.,]?9|2[.,]?0)\d\d", text) else 0


def season(cell: object) -> int:
    """The first year of 2019/2020."""
    found = _SEASON.fullmatch(fold(label(cell)))
    return int(found["year"]) if found and (int(found["year"]) + 1) % 100 == int(found["next"]) else 0


def year_week(cell: object, worded: bool = False) -> int:
    """The year and week, as 202053. `worded` asks for the W that tells it from a month."""
    text = fold(_whole(cell)) if len(str(cell)) < dates.LONGEST_CELL else ""
    if season(cell) and "/" in str(cell):  # 2015/16
        return 0
    for form in _YEAR_WEEKS:
        if (
            (found := form.fullmatch(text))
            and 1 <= int(found["week"]) <= 53
            and (found["word"] or not worded)
        ):
            return int(found["year"]) * 100 + int(found["week"])
    return 0


def mostly(cells: Sequence[object], read: Callable[[object], int]) -> bool:
    return bool(cells) and sum(read(cell) > 0 for cell in cells) > MOSTLY * len(cells)


def holds_year_weeks(header: str, cells: Sequence[object], named: bool = False) -> bool:
    """Whether the cells are weeks with their years. `named`: an option says that they tell the time."""
    if named or (time_headers.says_week(header) and not headers.loose_meaning(header)):
        return mostly(cells, year_week)
    cells = [cell for cell in cells if time_headers.is_calendar(header) or not label(cell).isdigit()]
    past_december = any(year_week(cell) % 100 > 12 and not season(cell) for cell in cells)
    return mostly(cells, lambda cell: year_week(cell, worded=not past_december))


def holds_weeks(header: str, cells: Sequence[object]) -> bool:
    counted_otherwise = headers.words_of(header) & {"season", "temporada", "gestacion", "ges", "gestational"}
    calendar = time_headers.says_week(header) and time_headers.is_calendar(header) and not counted_otherwise
    return calendar and mostly(cells, week)


def holds_year_months(header: str, cells: Sequence[object]) -> bool:
    """Whether the cells are months with their years. 202301 is one only if no number passes 12, and the
    header speaks of months or periods, or January follows a December."""
    read = sorted({dates.year_month(cell) for cell in cells} - {0})
    weeks = any(year_week(cell) % 100 > 12 for cell in cells if not dates.year_month(cell))
    if weeks or time_headers.says_week(header) or not mostly(cells, dates.year_month):
        return False
    named = any(re.search(r"[^\W\d]", str(cell)) for cell in cells)
    turns = any(each % 100 == 12 and (each // 100 + 1) * 100 + 1 in read for each in read)
    return named or turns or time_headers.may_say_month(header)


def holds_months(header: str, cells: Sequence[object]) -> bool:
    return time_headers.says_month(header) and mostly(cells, dates.month)


def holds_years(cells: Sequence[object]) -> bool:
    return mostly(cells, year) or mostly(cells, season)


def may_number_weeks(header: str, cells: Sequence[object]) -> bool:
    """Whether the cells could all be weeks, under a header that says nothing that we know."""
    spoken_for = (
        label_headers.is_known(header)
        or headers.loose_meaning(header)
        or time_headers.is_calendar(header)
        or label_headers.is_code(header)
        or label_headers.is_stratum(header)
        or label_headers.is_row_number(header)
        or label_headers.place_level(header) is not None
    )
    return not spoken_for and bool(cells) and all(map(week, cells))


@dataclass(frozen=True)
class Numbered:
    """Each row's year and week; 0 where it has none."""

    columns: tuple[Column, ...]  # the week's comes last
    year: Codes
    week: Codes
    usual_system: str

    @property
    def header(self) -> str:
        return " + ".join(column.header for column in self.columns)

    def starts(self, system: str) -> Codes:
        group = groups.grouped(self.year, self.week)
        first = groups.first_rows(group)
        pairs = zip(self.year[first].tolist(), self.week[first].tolist(), strict=True)
        days = [epiweeks.week_start(y, w, system).toordinal() if y and w else 0 for y, w in pairs]
        return np.array(days, np.int32)[group]

    def with_opening_week_53(self) -> "Numbered":
        """The weeks, with a week 53 put in the year before where its own year is far from its end."""
        year = self.year.copy()
        for each in np.unique(year[(self.week == 53) & (year > 0)]).tolist():
            weeks = self.week[self.year == each]
            long_before = any(epiweeks.weeks_in(each - 1, system) == 53 for system in ("mmwr", "iso"))
            if long_before and (weeks == 1).any() and weeks[weeks < 53].max() < YEARS_END:
                year[(self.year == each) & (self.week == 53)] -= 1
        return replace(self, year=year)

    def impossible(self, system: str) -> Bools:
        """The rows of a week 53 that the year does not have."""
        years = np.unique(self.year[(self.week == 53) & (self.year > 0)]).tolist()
        short = np.isin(self.year, [y for y in years if epiweeks.weeks_in(y, system) < 53])
        return np.asarray(short & (self.week == 53))


def _usual(columns: Sequence[Column], otherwise: str) -> str:
    said = fold(" ".join(column.header for column in columns))
    return "mmwr" if "mmwr" in said else "iso" if re.search(r"\biso|melde|\bkw\b", said) else otherwise


def of_one_column(column: Column) -> Numbered:
    years, weeks = np.divmod(column.each([year_week(cell) for cell in column.cells]).astype(np.int32), 100)
    iso_form = any(re.match(r"\d{4}( ?[-_] ?[wW]?|[wW]|-S)\d", label(cell)) for cell in column.probe)
    return Numbered((column,), years, weeks, _usual([column], "iso" if iso_form else "mmwr"))


def years_of(years: Column) -> Codes:
    """Each row's year, or its season's first. In a merged cell, a year stands only beside its first row."""
    first = years.each([year(cell) or season(cell) for cell in years.cells]).astype(np.int32)
    blank = years.each([not label(cell) for cell in years.cells])
    merged = blank.mean() > 1 / 2
    return first[np.maximum.accumulate(np.where(blank, 0, np.arange(len(first))))] if merged else first


def of_two_columns(years: Column, weeks: Column) -> Numbered:
    number = weeks.each([week(cell) for cell in weeks.cells]).astype(np.int32)
    first = years_of(years)
    if mostly(years.sample, season):
        openings = number[number > 0][groups.first_rows(groups.grouped(first[number > 0]))]
        opening = min(openings[openings >= MIDYEAR], default=MIDYEAR)
        # A file may begin in mid-season, but no season ends after the next has begun.
        opening = (
            min(opening, LATEST_OPENING)
            if number[number < LATEST_OPENING].max(initial=0) >= MIDYEAR
            else MIDYEAR
        )
        first = first + ((number < opening) & (first > 0))
    return Numbered((years, weeks), first, number, _usual([years, weeks], "mmwr"))
