"""Finding a table's header row, and which of its columns is which."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from xlcovid.data import dates, headers
from xlcovid.data.headers import Meaning
from xlcovid.data.options import COUNTS, ReadOptions
from xlcovid.data.sources import Row
from xlcovid.text import fold

CHOSEN = -1  # the rank of a column named by --column
_CUBAN_SHEET = {
    1: Meaning("active", None, 0),
    2: Meaning("cases", None, 0),
    3: Meaning("deaths", None, 0),
    4: Meaning("incidence", None, 0),
}
_CUBAN_DATE = 5


@dataclass
class Columns:
    """Positions count from 0."""

    header_row: int
    header: Row
    date: int | None = None  # None: the dates run across the header
    across: list[int] = field(default_factory=list)
    regions: list[int] = field(default_factory=list)  # from the smallest area to the largest
    measures: dict[int, Meaning] = field(default_factory=dict)
    matched_roles: set[str] = field(default_factory=set)

    def name(self, position: int) -> str:
        return " ".join(str(self.header[position]).split()) or f"column {position + 1}"


def meaning_of_role(role: str) -> Meaning:
    measure = role.removeprefix("new_")
    return Meaning(measure, measure == role if measure in COUNTS else None, CHOSEN)


def _find(header: Row, name: str) -> int | None:
    for form in (str.strip, fold):
        if form(name) and form(name) in (written := [form(str(cell)) for cell in header]):
            return written.index(form(name))
    return None


def _cells(rows: Sequence[Row], position: int) -> list[object]:
    return [row[position] for row in rows if position < len(row) and str(row[position]).strip()]


def _date_column(header: Row, below: Sequence[Row], named: str | None) -> int | None:
    if named is not None:
        return _find(header, named)
    ranks = {}
    for position, cell in enumerate(header[:200]):
        rank, cells = headers.date_rank(cell), _cells(below, position)
        looks_dated = dates.is_written_date if rank is None else dates.is_date
        if cells and sum(map(looks_dated, cells)) >= min(len(cells) / 4, 5):
            ranks[position] = 3 if rank is None else rank
    return min(ranks, key=ranks.__getitem__, default=None)


def _dates_across(header: Row) -> list[int]:
    written = [position for position, cell in enumerate(header) if dates.is_written_date(cell)]
    if len(written) >= 3:
        return written
    serials = [position for position, cell in enumerate(header) if dates.is_date(cell)]
    labelled = any(headers.region_level(cell) is not None for cell in header[:20])
    return serials if labelled and len(serials) >= 3 else []


def _assign(columns: Columns, below: Sequence[Row], options: ReadOptions) -> None:
    header = columns.header
    chosen = {role: _find(header, name) for role, name in options.columns.items()}
    columns.matched_roles = {role for role, position in chosen.items() if position is not None}
    taken = {columns.date, *columns.across, *chosen.values()}
    free = [position for position in range(len(header)) if position not in taken]
    overridden = {meaning_of_role(role).measure for role in options.columns}
    for position in free:
        if (found := headers.meaning(header[position])) and found.measure not in overridden:
            columns.measures[position] = found
    for role, at in chosen.items():
        if at is not None and role not in ("date", "region"):
            columns.measures[at] = meaning_of_role(role)
    if "region" in chosen:
        columns.regions = [] if chosen["region"] is None else [chosen["region"]]
        return
    levels: dict[int, int] = {}
    # Of two columns for one level, a name beats a code.
    for position in sorted(
        free, key=lambda at: not any(len(fold(str(c)).strip("0123456789 ")) > 3 for c in _cells(below, at))
    ):
        if (level := headers.region_level(header[position])) is not None:
            levels.setdefault(level, position)
    columns.regions = [levels[level] for level in sorted(levels)]
    if columns.across and not columns.regions:
        columns.regions = [
            at for at in free if any(fold(str(c)).strip("0123456789 ") for c in _cells(below, at))
        ][:1]


def find_columns(sample: Sequence[Row], sheet: str, options: ReadOptions) -> Columns | None:
    """The best header among the first rows. Titles above it score less, and data rows nothing."""
    best, best_score = None, 0
    for number, header in enumerate(sample[:60]):
        below = sample[number + 1 : number + 80]
        columns = Columns(number, header, across=_dates_across(header))
        if columns.across and not _dates_across(below[0] if below else ()):
            _assign(columns, below, options)
            return columns if best is None else best
        if any(map(dates.is_written_date, header)) and sum(bool(str(cell).strip()) for cell in header) > 2:
            break  # the data have begun
        named = {fold(name) for name in options.columns.values() if name}
        score = sum(headers.is_known(cell) or fold(str(cell)) in named for cell in header)
        if score and score >= best_score and not any(map(dates.is_written_date, header)):
            columns.across, columns.date = [], _date_column(header, below, options.columns.get("date"))
            if columns.date is not None and (score > best_score or _cells(below[:1], columns.date)):
                _assign(columns, below, options)
                best, best_score = columns, score
    if (
        best
        and fold(sheet) == "datos"
        and best.date == _CUBAN_DATE
        and not best.regions
        and not options.columns
    ):
        known = {meaning.measure for meaning in best.measures.values()} - {"value"}
        if known <= {meaning.measure for meaning in _CUBAN_SHEET.values()}:
            # An incidence of other days or another base is not ours, so that one needs its header.
            by_place = {
                at: meaning for at, meaning in _CUBAN_SHEET.items() if meaning.measure not in known and at < 4
            }
            best.measures = by_place | best.measures
    return best
