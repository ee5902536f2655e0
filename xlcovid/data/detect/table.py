"""From the rows of a sheet to a table of columns, with one period in each row."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter
from pathlib import Path

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import week_numbers
from xlcovid.data.columns.distinct_cells import Codes, Column, ColumnBuilder, label, label_key, stacked
from xlcovid.data.dataset import Note
from xlcovid.data.detect.layout import Layout, find_header, year_of_header
from xlcovid.data.options import COUNTS, ReadOptions
from xlcovid.data.source.sources import Row
from xlcovid.data.words import dates, headers, label_headers, time_headers
from xlcovid.data.words.headers import Meaning
from xlcovid.data.words.numbers import is_missing
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Bools, Ints
from xlcovid.text import Text, fold, message

LEFT_OUT = Text("Filas no leídas", "Rows left out")
_PEEKED = 30  # rows
_SMALL_CODES = frozenset(("", "-1", *"0123456789"))
_CHUNK = 2000
# A column with more distinct cells than this is no label, and keeping them would fill the memory.
_MOST_LABELS = 30_000
_CUBAN_SHEET = {1: "active", 2: "cases", 3: "deaths"}
_CUBAN_DATE = 5


@dataclass
class Table:
    path: Path
    sheet: str
    title: str  # the text above the header
    columns: list[Column]
    line: Codes
    named: Meaning | None = None  # what the file's name, or --column with it, says that its values are
    wide: bool = False  # its values were spread over columns
    too_varied: list[Column] = field(default_factory=list)  # only their first rows are kept
    notes: list[Note] = field(default_factory=list)

    @property
    def source(self) -> str:
        return f"{self.path.name} [{self.sheet}]" if self.sheet else self.path.name

    def __len__(self) -> int:
        return len(self.line)

    def take(self, rows: Bools | Ints) -> "Table":
        if rows.dtype == bool and rows.all():
            return self
        return replace(self, columns=[column.take(rows) for column in self.columns], line=self.line[rows])

    def without(self, columns: Sequence[Column]) -> "Table":
        return replace(self, columns=[column for column in self.columns if column not in columns])

    def with_role(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def shown(self, header: str) -> str:
        """Values that have no header of their own go by the file's name in --column."""
        return (
            message("los valores de la tabla", "the table's values") if header == self.path.name else header
        )

    def at_line(self, row: int) -> str:
        return f"{self.source}, {message('línea', 'line')} {self.line[row]}"

    def note_left_out(self, rows: Bools) -> None:
        text = Text(
            "Filas sin fecha o sin datos, no leídas: {count} (línea {lines}).",
            "Rows with no date or no data, left out: {count} (line {lines}).",
        )
        if len(lines := np.unique(self.line[rows])):
            self.notes.append(Note(LEFT_OUT, text.format(count=len(lines), lines=advice.listed(lines[:9]))))


def meaning_of_role(role: str) -> Meaning | None:
    measure = role.removeprefix("new_")
    if measure not in (*COUNTS, "active", "population"):
        return None
    return Meaning(measure, measure == role if measure in COUNTS else None, headers.CHOSEN)


def names_the_file(name: str, path: Path) -> bool:
    return fold(name) in (fold(path.name), fold(path.stem))


def _roles(header: Row, options: ReadOptions) -> dict[int, str]:
    roles = {}
    for role, name in options.columns.items():
        counts = role.removeprefix("new_") in COUNTS and all(
            find_header(header, part) is not None for part in name.split("+")
        )
        several = (counts or role in ("region", "stratum")) and find_header(header, name) is None
        for part in name.split("+") if several else [name]:
            if (at := find_header(header, part)) is not None:
                roles[at] = role
    return roles


def _meanings(layout: Layout, sheet: str, roles: dict[int, str], first: Row) -> dict[int, Meaning | None]:
    names = {at: label(cell) for at, cell in enumerate(layout.header) if at not in layout.across}
    places = headers.coded_places(list(names.values()))
    found = {
        at: meaning_of_role(roles[at]) if at in roles else None if name in places else headers.meaning(name)
        for at, name in names.items()
    }
    known = {meaning.measure for meaning in found.values() if meaning} - {"value"}
    if (
        fold(sheet) == "datos"
        and not roles
        and [dates.is_written_date(cell) for cell in first[: _CUBAN_DATE + 1]]
        == [False] * _CUBAN_DATE + [True]
        and known <= {*_CUBAN_SHEET.values(), "incidence"}
        and not any(
            label_headers.region_level(cell) is not None or time_headers.says_week(cell)
            for cell in layout.header
        )
    ):
        found |= {
            at: found[at] or Meaning(name, None, 0) for at, name in _CUBAN_SHEET.items() if name not in known
        }
    return found


def _chunks(rows: Iterator[Row], layout: Layout, source: str) -> Iterator[list[Row]]:
    """Rows of the header's width. A longer one has lost its alignment, as 1,234 does without quotes."""
    width, done = len(layout.header), layout.header_row + 1
    while chunk := list(itertools.islice(rows, max(min(_CHUNK, 500_000 // width), 1))):
        if set(map(len, chunk)) != {width}:
            for number, row in enumerate(chunk):
                if any(str(cell).strip() for cell in row[width:]) and any(
                    re.fullmatch(r"[\d.]+", str(c)) for c in row
                ):
                    raise UserError(
                        message(
                            f"{source}, línea {done + number + 1}: {len(row)} celdas bajo {width} "
                            "encabezados. Un valor que contenga el separador necesita comillas",
                            f"{source}, line {done + number + 1}: {len(row)} cells under {width} headers. "
                            "A value that holds the separator needs quotes",
                        )
                    )
                chunk[number] = [*row[:width], *[""] * (width - len(row))]
        yield chunk
        done += len(chunk)


def _is_another_amount(header: str, cells: Row) -> bool:
    """Such columns are not worth reading. "Hospital" heads names, though, and "anio_min" years."""
    if not headers.is_other_quantity(header):
        return False
    if time_headers.is_calendar(header) and (
        week_numbers.holds_years(cells) or all(map(week_numbers.week, cells))
    ):
        return False
    if {"1", "2"} <= set(map(label, cells)) <= _SMALL_CODES:  # may be a stratum's
        return False
    texts = {cell for cell in cells if isinstance(cell, str) and not is_missing(cell)}
    return sum(bool(re.search(r"[^\W\d]{2}", text)) for text in texts) <= len(texts) / 2


def read_table(
    table: Table, rows: Iterator[Row], layout: Layout, options: ReadOptions, advance: Callable[[int], None]
) -> Table:
    """Fills an empty table with the rows under the header."""
    roles, chunks = _roles(layout.header, options), _chunks(rows, layout, table.source)
    first = next(chunks, [])
    meanings = _meanings(layout, table.sheet, roles, next((row for row in first if any(row)), ()))
    filtered = {find_header(layout.header, name) for name, _ in options.where}
    has_cases = any(meaning and meaning.measure == "cases" for meaning in meanings.values())
    builders = {
        at: ColumnBuilder(numeric=meaning is not None and at not in filtered)
        for at, meaning in meanings.items()
        if meaning
        or at in roles
        or at in filtered
        or not (has_cases and _is_another_amount(layout.name(at), [row[at] for row in first[:_PEEKED]]))
    }
    expendable = [
        at
        for at in builders
        if not (meanings[at] or at in roles or at in filtered or time_headers.is_calendar(layout.name(at)))
        and label_headers.place_level(layout.name(at)) is None
        and not (first and dates.is_written_date(first[0][at]))
        and (has_cases or not headers.loose_meaning(layout.name(at)))
    ]
    grid, done = ColumnBuilder(numeric=True), 0
    for chunk in itertools.chain([first] if first else [], chunks):
        for at, builder in builders.items():
            builder.extend(map(itemgetter(at), chunk))
        if layout.across:
            grid.extend(itertools.chain.from_iterable(map(itemgetter(*layout.across), chunk)))
        for at in expendable:
            if at in builders and builders[at].distinct > _MOST_LABELS:
                table.too_varied.append(builders.pop(at).finish(layout.name(at)))
        done += len(chunk)
        advance(len(chunk))
    table.columns = [
        builders.pop(at).finish(layout.name(at), roles.get(at), meanings[at]) for at in [*builders]
    ]
    table.line = np.arange(done, dtype=np.int32) + layout.header_row + 2
    _add_parts(table, options)
    _fill_merged(table)
    return _unfolded(table, layout, grid.finish(table.path.name)) if layout.across else table


def _add_parts(table: Table, options: ReadOptions) -> None:
    """The columns of --column new_cases=A+B become one. Text or a suppressed value stands for its sum."""
    for role, name in options.columns.items():
        parts = table.with_role(role)
        if len(parts) > 1 and meaning_of_role(role):
            values = np.array([part.numbers(options.decimal, table.source) for part in parts])
            written = stacked(parts, len(table), name)
            odd = np.isinf(values)
            cell = written.codes.reshape(odd.shape)[odd.argmax(axis=0), np.arange(len(table))]
            summed = ~odd.any(axis=0) & np.isfinite(values).any(axis=0)
            codes = np.where(summed, len(written.cells), cell).astype(np.int32)
            plain = np.where(summed, np.where(np.isfinite(values), values, 0).sum(axis=0), np.nan)
            whole = Column(name, [*written.cells, "0"], codes, plain, role, parts[0].meaning)
            table.columns = [*table.without(parts).columns, whole]


def has_text(columns: Sequence[Column], rows: int) -> Bools:
    found = np.zeros(rows, bool)
    for column in columns:
        found |= column.each([bool(label(cell)) for cell in column.cells]).astype(bool)
    return found


def has_counts(table: Table, periods: list[Column]) -> Bools:
    columns = [c for c in table.columns if c.meaning and c.meaning.measure != "population" and c.numeric]
    columns = columns or [
        c for c in table.columns if c not in periods and not time_headers.is_calendar(c.header) and c.whole
    ]
    found = np.full(len(table), not columns)
    for column in columns:
        found |= np.abs(column.rough_numbers) > 0
    return found


def _fill_merged(table: Table) -> None:
    """In the first columns, a merged cell or a pivot table gives a label only beside its first row."""
    for at, column in enumerate(table.columns[:-1] if table.columns and len(table) else ()):
        written = has_text([column], len(table))
        if column.meaning or written.mean() > 0.55:
            return
        rows = np.flatnonzero(written | has_text(table.columns[at + 1 :], len(table)))
        heads = written[rows]
        if len(rows) < 4 or not heads[0] or heads.mean() > 0.55 or heads[1:][heads[:-1]].mean() > 0.2:
            return
        source = np.arange(len(table))
        source[rows] = np.maximum.accumulate(np.where(heads, rows, 0))
        table.columns[at] = column.take(source)


def _unfolded(table: Table, layout: Layout, grid: Column) -> Table:
    """A row for each of the cells under the periods."""
    for at in range(max(layout.across[0] - 1, 0), min(layout.across[-1] + 2, len(layout.header))):
        cell, within = str(layout.header[at]), layout.across[0] < at < layout.across[-1]
        half_a_range = layout.across_role == "range" and dates.is_written_date(cell.split(" - ")[-1])
        if at not in layout.across and (half_a_range or (within and re.match(r"\d", cell))):
            raise UserError(
                message(
                    f"{table.source}: el encabezado {layout.name(at)!r} está entre las fechas, pero no lo es",
                    f"{table.source}: the header {layout.name(at)!r} stands among the dates, but is not one",
                )
            )
    width = len(layout.across)
    kept = np.array((grid.rough_numbers < np.inf).reshape(-1, width).any(axis=1))
    if not kept.any():
        raise UserError(
            message(
                f"{table.source} tiene fechas en el encabezado, pero ningún número debajo",
                f"{table.source} has dates across its header, but no numbers under them",
            )
        )
    labelled = has_text(table.columns, len(table))
    # Numbers with no label, set off from the table by a blank row, are someone's workings.
    aside = kept & ~labelled & np.r_[False, ~(kept | labelled)[:-1]] & labelled.any()
    table.note_left_out(aside | (~kept & labelled))
    kept &= ~aside
    summaries = [c for c in table.columns if c.numeric and c.meaning and c.meaning.measure != "population"]
    long = table.without(summaries).take(np.flatnonzero(kept).repeat(width))
    read = year_of_header if layout.across_role == "year" else lambda cell: cell
    periods = Column(
        message("el encabezado", "the header"),
        [read(layout.header[at]) for at in layout.across],
        np.tile(np.arange(width, dtype=np.int32), int(kept.sum())),
        role=None if layout.across_role == "range" else layout.across_role,
    )
    values = replace(
        grid.take(kept.repeat(width)), role="values", meaning=Meaning("value", None, headers.UNNAMED)
    )
    return replace(long, columns=[*long.columns, periods, values], wide=True)


def rows_where(table: Table, wanted: Sequence[tuple[str, str]]) -> list[Bools]:
    """For each of the table's columns that --where names, the rows that have one of its values."""
    values: dict[Column, list[str]] = {}
    for name, value in wanted:
        if (at := find_header([column.header for column in table.columns], name)) is not None:
            values.setdefault(table.columns[at], []).append(label(value))
    kept = []
    for column, listed in values.items():
        keys = [label_key(name) for name in column.labels.names]
        for value in listed:
            if label_key(value) not in keys:
                given, held = (
                    advice.where_option(column.header, value),
                    advice.listed(column.labels.names, 25, "; "),
                )
                raise UserError(
                    message(
                        f"{given}: ninguna fila de {table.source} tiene ese valor. Los hay: {held}",
                        f"{given}: no row of {table.source} has that value. There are: {held}",
                    )
                )
        kept.append(np.isin(column.labels.codes, [keys.index(label_key(value)) for value in listed]))
    return kept
