"""Finding a table's header row, and whether its periods run down it or across."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from xlcovid.data.columns import week_numbers
from xlcovid.data.columns.distinct_cells import label
from xlcovid.data.detect import header_tiers
from xlcovid.data.detect.naming import find_named
from xlcovid.data.options import ReadOptions
from xlcovid.data.source.sources import Row
from xlcovid.data.words import dates, headers, label_headers, time_headers
from xlcovid.text import fold

LEAST_ACROSS = 3  # periods in a header
BARE_WEEKS = 32  # numbers from 1 in a header, before they cannot be the days of a month
LOWER_TIERS = 4  # rows under a header that may hold a better one, once as many dated rows follow it
_JUDGED_ROWS = 80  # under a header
SAMPLE_ROWS = 140
SEARCHED_ROWS, _SEARCHED_COLUMNS = 60, 200
_TIME_ROLES = ("date", "onset", "report", "week", "month")


@dataclass
class Layout:
    """Positions count from 0."""

    header_row: int
    header: Row
    across: list[int] = field(default_factory=list)  # the columns whose headers are periods
    across_role: str = "date"  # or "week", "month", "year", or "range" for a first and a last day
    dated_rows: int = 0  # among the first

    def name(self, position: int) -> str:
        return label(self.header[position]) or f"column {position + 1}"


def _cells(rows: Sequence[Row], position: int) -> list[object]:
    return [row[position] for row in rows if position < len(row) and str(row[position]).strip()]


def _is_period(cell: object) -> bool:
    return dates.is_written_date(cell) or week_numbers.year_week(cell, worded=True) > 0


def _dated_rows(header: Row, below: Sequence[Row], options: ReadOptions) -> tuple[int, bool]:
    """How many rows a column of periods fills, and whether it starts right under the header."""
    named = {at for role in _TIME_ROLES for at in find_named(header, options.columns.get(role, "")).positions}
    said = [fold(label(cell)) for cell in header]
    in_parts = any(map(time_headers.says_year, said)) and {"month", "mes"} & set(said)
    likeliest_first = sorted(range(len(header)), key=lambda at: not time_headers.has_date_word(header[at]))
    for at in [*named, *likeliest_first[:_SEARCHED_COLUMNS]]:
        name, cells = label(header[at]), _cells(below, at)
        looks_dated = dates.is_date if time_headers.has_date_word(name) else dates.is_written_date
        if cells and (
            at in named
            or dates.are_dates(cells, looks_dated)
            or all(map(dates.ends_of_range, cells[:LEAST_ACROSS]))
            or week_numbers.holds_weeks(name, cells[: dates.JUDGED_CELLS])
            or week_numbers.holds_year_weeks(name, cells)
            or week_numbers.holds_year_months(name, cells)
            or week_numbers.holds_months(name, cells)
            or (in_parts and said[at] in ("day", "dia", "date"))
        ):
            return len(cells), bool(_cells(below[:1], at))
    return (len(below), True) if _may_have_weeks(header, below) else (0, False)


def _may_have_weeks(header: Row, below: Sequence[Row]) -> bool:
    """Whether cases stand beside years, and beside numbers that could be weeks."""
    columns = [
        (label(name), _cells(below[: dates.JUDGED_CELLS], at))
        for at, name in enumerate(header[:_SEARCHED_COLUMNS])
    ]
    return (
        any(headers.meaning(name) or headers.loose_meaning(name) for name, _ in columns)
        and any(week_numbers.may_number_weeks(*column) for column in columns)
        and any(week_numbers.holds_years(cells) for _, cells in columns)
    )


def year_of_header(cell: object) -> str:
    """The year or season in a header such as "Casos 2019"; "" if it says anything else."""
    found = re.fullmatch(r"(\D*)(\d{4}(?:[-/]\d{2,4})?)\W*", label(cell))
    if not found or not (week_numbers.year(found[2]) or week_numbers.season(found[2])):
        return ""
    meant = headers.meaning(found[1])
    return (
        found[2]
        if not fold(found[1]) or time_headers.says_year(found[1]) or (meant and meant[0] == "cases")
        else ""
    )


def _across(header: Row) -> tuple[list[int], str]:
    """The columns that are headed by a period, and what those are."""
    written = [at for at, cell in enumerate(header) if dates.is_written_date(cell)]
    if len(written) >= LEAST_ACROSS:
        return written, "date"
    ranges = [at for at, cell in enumerate(header) if dates.ends_of_range(cell)]
    if len(ranges) >= LEAST_ACROSS:
        return ranges, "range"
    labelled = any(label_headers.region_level(cell) is not None for cell in header[: dates.JUDGED_CELLS])
    serials = [at for at, cell in enumerate(header) if labelled and dates.is_date(cell)]
    if len(serials) >= LEAST_ACROSS:
        return serials, "date"
    by_week = any(time_headers.says_week(cell) and not week_numbers.week(cell) for cell in header)
    months = [at for at, cell in enumerate(header) if dates.year_month(cell)]
    if (
        len(months) >= LEAST_ACROSS
        and not by_week
        and week_numbers.holds_year_months(
            "", [c for c in header if dates.year_month(c) or week_numbers.year_week(c)]
        )
    ):
        return months, "month"
    named = {
        at: month
        for at, cell in enumerate(header)
        if not label(cell).isdigit() and (month := dates.month(cell))
    }
    if len(named) >= LEAST_ACROSS and list(named.values()) == sorted(set(named.values())):
        return list(named), "month"
    numbered = [at for at, cell in enumerate(header) if week_numbers.year_week(cell)]
    if len(numbered) >= LEAST_ACROSS and week_numbers.holds_year_weeks(
        "", [header[at] for at in numbered], by_week
    ):
        return numbered, "week"
    weeks = {at: week for at, cell in enumerate(header) if (week := week_numbers.week(cell))}
    worded = not any(label(header[at]).isdigit() for at in weeks)
    if len(set(weeks.values())) == len(weeks) >= LEAST_ACROSS and (
        worded or list(weeks.values())[:BARE_WEEKS] == [*range(1, BARE_WEEKS + 1)]
    ):
        return list(weeks), "week"
    years = [at for at, cell in enumerate(header) if year_of_header(cell)]
    return (years, "year") if by_week and len(years) >= 2 else ([], "")


def layout_at(sample: Sequence[Row], number: int, options: ReadOptions) -> Layout | None:
    """The layout whose header is that row, counted from 0. None if no periods stand under it or across it."""
    if number >= len(sample):
        return None
    above = sample[number - 1] if number else ()
    header = header_tiers.with_years_above(sample[number], above)
    across, role = _across(header)
    if across:
        return Layout(number, header, across, role, len(across))
    header = header_tiers.joined(header, above) if header_tiers.is_lower_tier(header, above) else header
    rows, _ = _dated_rows(header, sample[number + 1 : number + _JUDGED_ROWS], options)
    return Layout(number, header, dated_rows=rows) if rows else None


def find_layout(sample: Sequence[Row], options: ReadOptions) -> Layout | None:
    """The best header among the first rows. Titles above it score less, and data rows nothing."""
    best, best_score = None, 0.0
    named = {fold(name) for name in options.columns.values()} - {""}
    for number, header in enumerate(sample[:SEARCHED_ROWS]):
        below, filled = (
            sample[number + 1 : number + _JUDGED_ROWS],
            [cell for cell in header if str(cell).strip()],
        )
        above = sample[number - 1] if number else ()
        header = header_tiers.with_years_above(header, above)
        across, role = _across(header) if len(filled) > 2 else ([], "")
        if across and not _across(below[0] if below else ())[0]:
            return best or Layout(number, header, across, role, len(across))
        periods = any(map(_is_period, filled[:_SEARCHED_COLUMNS]))
        numbers = sum(bool(re.fullmatch(r"[-\d.,]+", label(cell))) for cell in filled)
        if (periods and len(filled) > 2) or (
            best and best.dated_rows >= LOWER_TIERS and number > best.header_row + LOWER_TIERS
        ):
            break  # the data have begun
        if periods or not filled or numbers == len(filled):
            continue
        completes = best and best.header_row == number - 1 and header_tiers.is_lower_tier(header, above)
        header = header_tiers.joined(header, above)
        # Of rows with no word that we know, the fullest is the header.
        score: float = sum(label_headers.is_known(cell) or fold(label(cell)) in named for cell in header)
        score += (len(filled) - numbers) / (len(filled) + 1000) * (not numbers or score > 0)  # less than 1
        score = max(score, best_score) if completes else score
        if score and score >= best_score:
            rows, at_once = _dated_rows(header, below, options)
            if rows and (score > best_score or at_once):
                best, best_score = Layout(number, header, dated_rows=rows), score
    return best
