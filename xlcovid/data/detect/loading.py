"""From a user's files to their tables: the sheet that holds the cases, and the columns that options name."""

import itertools
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import week_numbers
from xlcovid.data.columns.distinct_cells import label
from xlcovid.data.dataset import Note
from xlcovid.data.detect.layout import SAMPLE_ROWS, Layout, find_header, find_layout
from xlcovid.data.detect.table import Table, meaning_of_role, names_the_file, read_table
from xlcovid.data.options import Progress, ReadOptions, Say
from xlcovid.data.source.frames import Frame
from xlcovid.data.source.sources import Row, Sheet, is_data_sheet, sheets
from xlcovid.data.words import headers
from xlcovid.errors import MissingColumn
from xlcovid.text import Text, fold, message

_PROGRESS_ROWS = 1_000_000
_FEW_DATES = 6  # as a cover's list of changes has
_OTHER_SHEETS = Note(
    Text("Otras hojas", "Other sheets"),
    Text(
        "Solo se lee la hoja {sheet}. Tienen las mismas columnas {others}: elija una con {option}.",
        "Only the sheet {sheet} is read. {others} have the same columns: pick one with {option}.",
    ),
)


class _Found(NamedTuple):
    sheet: Sheet
    sample: list[Row]
    layout: Layout


def load_tables(
    given: Sequence[Path | Frame], options: ReadOptions, say: Say, progress: Progress | None
) -> list[Table]:
    sizes = [each.stat().st_size if isinstance(each, Path) and each.is_file() else 0 for each in given]
    tables = []
    for number, each in enumerate(given):
        path = each if isinstance(each, Path) else Path("DataFrame")
        chosen, notes = _chosen_sheets(path, sheets(each, options, say), options)
        for found in chosen:
            meter = _Meter(found.sheet, path.name, sum(sizes[:number]), sum(sizes), say, progress)
            tables.append(_read(path, found, options, meter))
        tables[-1].notes += notes
    if progress:
        progress(sum(sizes), sum(sizes))
    _check_names(tables, options)
    return tables


class _Meter:
    def __init__(self, sheet: Sheet, name: str, before: int, size: int, say: Say, progress: Progress | None):
        self._sheet, self._name, self._before, self._size = sheet, name, before, size
        self._say, self._progress, self._rows = say, progress, 0

    def __call__(self, rows: int) -> None:
        self._rows += rows
        if self._progress:
            self._progress(self._before + self._sheet.bytes_read(), self._size)
        elif self._rows % _PROGRESS_ROWS < rows:
            millions = f"{self._name}: {self._rows // _PROGRESS_ROWS}"
            self._say(message(f"{millions} millones de filas leídas", f"{millions} million rows read"))


def _read(path: Path, found: _Found, options: ReadOptions, meter: _Meter) -> Table:
    sheet, sample, layout = found
    title = " ".join(label(cell) for row in sample[: layout.header_row] for cell in row)
    table = Table(path, sheet.name, title, [], np.empty(0, np.int32))
    table.named = headers.meaning_of_name(sheet.name) or headers.meaning_of_name(path.stem)
    if table.named is None and set(headers.measures_in(title)) - {"population"} == {"deaths"}:
        table.named = headers.meaning_of_name(title)
    for role, name in options.columns.items():
        if names_the_file(name, path) and find_header(layout.header, name) is None:
            table.named = meaning_of_role(role) or table.named
    return read_table(
        table, itertools.chain(sample[layout.header_row + 1 :], sheet.rows), layout, options, meter
    )


def _promise(found: _Found, options: ReadOptions) -> int:
    """From 4, for a sheet that says it holds cases, to 0 for a cover with a date on it."""
    header = found.layout.header
    named = [name for name in options.columns.values() if name]
    if named and all(find_header(header, name) is not None for name in named):
        return 4
    if found.layout.dated_rows < 3 and not found.layout.across:
        return 0
    said = {meant.measure for cell in header if (meant := headers.meaning(cell))}
    by_name = headers.meaning_of_name(found.sheet.name)
    if "cases" in said or (by_name and by_name.measure == "cases"):
        return 3 if named else 4
    loosely = {meant.measure for cell in header if (meant := headers.loose_meaning(label(cell)))}
    other = by_name or headers.is_other_quantity(found.sheet.name)
    return 1 if other else 4 if found.layout.across and not named else 3 if "cases" in loosely else 2


def _chosen_sheets(
    path: Path, each: Iterator[Sheet], options: ReadOptions
) -> tuple[list[_Found], list[Note]]:
    """The likeliest sheet; or all that are like it, where each is named for a year."""
    tables, fullest = [], list[Row]()
    for sheet in each:
        sample = list(itertools.islice(sheet.rows, SAMPLE_ROWS))
        if layout := find_layout(sample, options):
            tables.append(_Found(sheet, sample, layout))
            if not sheet.name or (is_data_sheet(sheet.name) and _promise(tables[-1], options) > 1):
                return tables[-1:], []
        fullest += sorted(sample[:20], key=lambda row: -sum(isinstance(c, str) and c != "" for c in row))[:1]
    if not tables:
        seen = ", ".join(str(cell)[:30] for row in fullest[:1] for cell in row[:12])
        raise MissingColumn(
            message(
                f"{path}: no hay un encabezado con fechas o semanas debajo o a lo ancho (una fila dice: "
                f"{seen}). Una fecha necesita día, mes y año, desde 1901; no se leen tablas por meses o "
                "años. Nombre su columna con --column date=ENCABEZADO, o con --column year=ENCABEZADO "
                "--column week=ENCABEZADO",
                f"{path}: found no header with dates under it or across it (a row reads: {seen}). Dates need "
                "a day, a month and a year from 1901; tables by month or year are not read. Name their "
                "column with --column date=HEADER, or --column year=HEADER --column week=HEADER",
            )
        )
    best = max(tables, key=lambda found: (_promise(found, options), found.layout.dated_rows > _FEW_DATES))
    alike = [found for found in tables if _names(found) == _names(best)]
    years = {
        year for found in alike for year in re.findall(r"\d+", found.sheet.name) if week_numbers.year(year)
    }
    if len(alike) == 1 or len(years) == len(alike):
        return alike, []
    others = [found.sheet.name for found in alike if found is not best]
    text = _OTHER_SHEETS.text.format(
        sheet=best.sheet.name, others=advice.listed(others), option=advice.option("--sheet", others[0])
    )
    return [best], [Note(_OTHER_SHEETS.kind, text)]


def _names(found: _Found) -> list[str]:
    cells = (cell for at, cell in enumerate(found.layout.header) if at not in found.layout.across)
    return [fold(label(cell)) for cell in cells if label(cell)]


def _is_named(table: Table, role: str, name: str) -> bool:
    if table.with_role(role) or (role == "year" and week_numbers.year(name)):
        return True
    if meaning_of_role(role) is None:
        return False
    # The measure may also be a file, a value in a column, or the words that several headers share.
    shared = sum(f" {fold(name)} " in f" {fold(column.header)} " for column in table.columns) > 1
    labels = (column.labels.names for column in table.columns if not column.numeric)
    return (
        names_the_file(name, table.path)
        or (shared and headers.meaning(name) is not None and not any(c.meaning for c in table.columns))
        or any(find_header(names, name) is not None for names in labels)
    )


def _check_names(tables: Sequence[Table], options: ReadOptions) -> None:
    known = [
        column.header for table in tables for column in table.columns if not table.wide or not column.role
    ]
    every = [column.header for table in tables for column in table.columns]
    missing = [
        f"--column {role}={name}"
        for role, name in options.columns.items()
        if name and not any(_is_named(table, role, name) for table in tables)
    ]
    missing += [
        f"--where {name}={value}" for name, value in options.where if find_header(every, name) is None
    ]
    if missing:
        listed = advice.listed(dict.fromkeys(known), 60)
        raise MissingColumn(
            message(
                f"{missing[0]}: no hay tal encabezado entre {listed}",
                f"{missing[0]}: there is no such header among {listed}",
            )
        )
