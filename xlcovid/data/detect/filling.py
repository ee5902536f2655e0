"""From the rows of a sheet to a table of columns, with one period in each row."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from operator import itemgetter

import numpy as np

from xlcovid.data.columns import week_numbers
from xlcovid.data.columns.distinct_cells import Column, ColumnBuilder, label, stacked
from xlcovid.data.dataset import Note
from xlcovid.data.detect.givens import TRAIT_ROLES
from xlcovid.data.detect.layout import Layout, year_of_header
from xlcovid.data.detect.naming import find_header, find_named
from xlcovid.data.detect.table import Table, has_text, meaning_of_role
from xlcovid.data.options import ReadOptions
from xlcovid.data.source.sheet import ReadColumns, Row
from xlcovid.data.words import categories, dates, headers, label_headers, people, time_headers
from xlcovid.data.words.headers import Meaning
from xlcovid.data.words.numbers import is_missing
from xlcovid.errors import UserError
from xlcovid.text import Text, fold, message

MERGED_LABELS = 0.55  # of the rows have a label, at most, in a column of merged cells
LONE_LABELS = 0.2  # of those stand right above another
LEAST_MERGED = 4  # rows
_CHUNK_CELLS = 500_000
_FLAG = ", flag"
_NO_PERIOD = Note(
    Text("Casos sin fecha", "Cases with no date"),
    Text(
        "Quedan fuera los casos de la columna {header!r}, que no tienen fecha: hasta {most:.0f} en una fila.",
        "The cases under {header!r} have no date, and are left out: up to {most:.0f} in a row.",
    ),
)
_PEEKED = 30  # rows
_SMALL_CODES = frozenset(("", "-1", *"0123456789"))
_CHUNK = 2000
# A column with more distinct cells than this is no label, and keeping them would fill the memory.
_MOST_LABELS = 30_000
_CUBAN_SHEET = {1: "active", 2: "cases", 3: "deaths"}
_CUBAN_DATE = 5


def _roles(table: Table, header: Row) -> dict[int, str]:
    """The role of each position that an option names. A column of traits keeps its other uses."""
    named = {role: find_named(header, name) for role, name in table.options.columns.items()}
    by_disease = len(named["event"].positions) > 1 if "event" in named else False
    flags = table.given.lists_cases or by_disease
    return {
        at: role
        for role, (positions, values) in named.items()
        if not (role in TRAIT_ROLES or values or (role == "new_deaths" and flags))
        for at in positions
    }


def named_positions(table: Table, header: Row) -> set[int]:
    """Those of the columns that an option, a plan or a known system names."""
    names = (
        *(str(each.value) for each in table.given.columns.values()),
        *table.given.where,
        *table.given.codes,
    )
    names += tuple(f"{name}{_FLAG}" for name in names if "zero_mark" in table.given.settings)
    return {at for name in names for at in find_named(header, name).positions}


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
    while chunk := list(itertools.islice(rows, max(min(_CHUNK, _CHUNK_CELLS // width), 1))):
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
    """Whether a column holds a rate or the like. "Hospital" heads names, though, and "anio_min" years."""
    if not headers.is_other_quantity(header) or people.outcome_in(header):
        return False
    if time_headers.is_calendar(header) and (
        week_numbers.holds_years(cells) or all(map(week_numbers.week, cells))
    ):
        return False
    if {"1", "2"} <= set(map(label, cells)) <= _SMALL_CODES:  # may be a stratum's
        return False
    texts = {cell for cell in cells if isinstance(cell, str) and not is_missing(cell)}
    return sum(bool(re.search(r"[^\W\d]{2}", text)) for text in texts) <= len(texts) / 2


def _builders(
    table: Table, layout: Layout, first: Sequence[Row], positions: set[int] | None
) -> tuple[dict[int, ColumnBuilder], dict[int, Meaning | None]]:
    """A builder for each position that is worth reading, and what each header means."""
    named, roles = named_positions(table, layout.header), _roles(table, layout.header)
    meanings = _meanings(layout, table.sheet, roles, next((row for row in first if any(row)), ()))
    filtered = {find_header(layout.header, name) for name, _ in table.options.where}
    has_cases = any(meaning and meaning.measure == "cases" for meaning in meanings.values())
    builders = {
        at: ColumnBuilder(numeric=meaning is not None and at not in filtered)
        for at, meaning in meanings.items()
        if meaning
        or at in named
        or not (has_cases and _is_another_amount(layout.name(at), [row[at] for row in first[:_PEEKED]]))
    }
    return {at: each for at, each in builders.items() if positions is None or at in positions}, meanings


def read_columns(
    table: Table, first: list[Row], layout: Layout, read: ReadColumns, positions: set[int]
) -> Table | None:
    """Fills an empty table with those columns, which the source reads whole; None if it cannot."""
    builders, meanings = _builders(table, layout, next(_chunks(iter(first), layout, table.source)), positions)
    roles, wanted = _roles(table, layout.header), list(builders)
    if not (coded := read(wanted, layout.header_row + 1)):
        return None
    for at in wanted:
        cells, codes = coded.pop(0)
        builders[at].extend(cells)
        table.columns.append(builders[at].finish(layout.name(at), roles.get(at), meanings[at]).take(codes))
    _finish(table, len(table.columns[0].codes), merged=0 in positions)
    return table


def read_table(
    table: Table,
    rows: Iterator[Row],
    layout: Layout,
    advance: Callable[[int], object] = int,
    positions: set[int] | None = None,
) -> Table:
    """Fills an empty table with the rows under the header: with all that is of use, or those `positions`."""
    named, roles = named_positions(table, layout.header), _roles(table, layout.header)
    chunks = _chunks(rows, layout, table.source)
    first = next(chunks, [])
    builders, meanings = _builders(table, layout, first, positions)
    has_cases = any(meaning and meaning.measure == "cases" for meaning in meanings.values())
    expendable = [
        at
        for at in builders
        if not (meanings[at] or at in named or time_headers.is_calendar(layout.name(at)))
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
    _finish(table, done, merged=positions is None or 0 in positions)
    return (
        _unfolded(table, layout, _with_zeros(table, grid.finish(table.path.name))) if layout.across else table
    )


def _finish(table: Table, rows: int, merged: bool = True) -> None:
    """`merged`: its first columns are the file's, where a cell may stand for those below it."""
    table.rows_read, table.line = rows, np.arange(rows, dtype=np.int32) + table.first_line
    _unmark_flags(table)
    table.columns = [_with_zeros(table, column) for column in table.columns]
    table.columns = [
        c for c in table.columns if not ("zero_mark" in table.given.settings and c.header.endswith(_FLAG))
    ]
    _add_parts(table, table.options)
    if merged:
        _fill_merged(table)


def _unmark_flags(table: Table) -> None:
    """Takes its role from a column of deaths that holds dates or words: it says who died."""
    table.columns = [
        replace(c, role=None, meaning=None) if c.role == "new_deaths" and c.probe and not c.numeric else c
        for c in table.columns
    ]


def _with_zeros(table: Table, column: Column) -> Column:
    """The counts, with 0 for each that reads as the plan's `zero_mark`, or is blank beside such a flag."""
    mark = table.given.settings.get("zero_mark")
    if mark is None or not (column.meaning or column.role == "event" or column.header == table.path.name):
        return column
    zero = column.each([label(cell) == mark.value for cell in column.cells])
    for flags in table.columns_named(column.header + _FLAG).columns:
        flagged = flags.each([label(cell) == mark.value for cell in flags.cells])
        zero |= flagged & ~has_text([column], len(table))
        table.used.add(flags.header)
    codes = np.where(zero, len(column.cells), column.codes).astype(np.int32)
    return replace(column, cells=[*column.cells, "0"], codes=codes) if zero.any() else column


def _add_parts(table: Table, options: ReadOptions) -> None:
    """Makes one of the columns of --column new_cases=A+B. Text or a suppressed value stands for a sum."""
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


def _fill_merged(table: Table) -> None:
    """Repeats down the first columns a label that a merged cell gives only beside its first row."""
    for at, column in enumerate(table.columns[:-1] if table.columns and len(table) else ()):
        written = has_text([column], len(table))
        if column.meaning or written.mean() > MERGED_LABELS:
            return
        rows = np.flatnonzero(written | has_text(table.columns[at + 1 :], len(table)))
        heads = written[rows]
        if (
            len(rows) < LEAST_MERGED
            or not heads[0]
            or heads.mean() > MERGED_LABELS
            or heads[1:][heads[:-1]].mean() > LONE_LABELS
        ):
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
    for column in (c for c in table.columns if c.numeric and categories.is_unknown(c.header)):
        cases = column.rough_numbers[kept]
        text = _NO_PERIOD.text.format(header=column.header, most=cases[np.isfinite(cases)].max(initial=0))
        table.notes.append(Note(_NO_PERIOD.kind, text))
        table = table.without([column])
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
