"""From a user's files to their tables: the sheet that holds the cases, and the columns that options name."""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xlcovid.data import advice, systems
from xlcovid.data.columns import week_numbers
from xlcovid.data.columns.distinct_cells import label
from xlcovid.data.dataset import Note
from xlcovid.data.detect import givens
from xlcovid.data.detect.filling import read_table
from xlcovid.data.detect.layout import SAMPLE_ROWS, SEARCHED_ROWS, Layout, find_layout, layout_at
from xlcovid.data.detect.naming import find_header, find_named
from xlcovid.data.detect.sampling import Examine, read_large
from xlcovid.data.detect.table import Table, meaning_of_role, names_the_file
from xlcovid.data.options import Progress, ReadOptions, Say
from xlcovid.data.plan import LeftOut, Plan, Value
from xlcovid.data.source.frames import Frame
from xlcovid.data.source.sources import Row, Sheet, is_data_sheet, sheets
from xlcovid.data.words import headers
from xlcovid.errors import MissingColumn
from xlcovid.text import Text, fold, message

LEAST_DATES = 3  # on a sheet that is more than a cover
_PROGRESS_ROWS = 1_000_000
FEW_DATES = 6  # as a cover's list of changes has
_NOT_DATA = Text("no son la hoja de datos", "are not the sheet of data")
_LESS_LIKELY = Text(
    "parecen menos tener los casos: véase --sheet", "are less likely to hold the cases: see --sheet"
)
_NO_TABLE = Text("no tienen una tabla con fechas", "hold no table with dates")
_OTHER_SHEETS = Note(
    Text("Otras hojas", "Other sheets"),
    Text(
        "Solo se lee la hoja {sheet}. Se le parecen {others}: elija una con {option}.",
        "Only the sheet {sheet} is read. {others} are like it: pick one with {option}.",
    ),
)


class _Found(NamedTuple):
    sheet: Sheet
    sample: list[Row]
    layout: Layout
    system: Plan | None


def load_tables(
    given: Sequence[Path | Frame], options: ReadOptions, say: Say, progress: Progress | None, examine: Examine
) -> list[Table]:
    """The tables of the files, each with what the options, its plan and its system settle."""
    sizes = [each.stat().st_size if isinstance(each, Path) and each.is_file() else 0 for each in given]
    plans, known = givens.given_plans(options), systems.known_systems()
    tables = []
    for number, each in enumerate(given):
        path = each if isinstance(each, Path) else Path("DataFrame")
        plan = next(
            (p for p in plans if p.source == path.name), plans[number % len(plans)] if plans else Plan()
        )
        form = givens.settled(options, plan, None, (), ())
        held = sheets(each, givens.as_options(options, form, path, ()), say)
        chosen, unread, notes = _chosen_sheets(path, held, form, known)
        for found in chosen:
            meter = _Meter(found.sheet, path.name, sum(sizes[:number]), sum(sizes), say, progress)
            tables.append(_read(_empty_table(path, found, options, plans), found, meter, examine))
        tables[-1].notes += notes
        tables[-1].unread_sheets = unread
    if progress:
        progress(sum(sizes), sum(sizes))
    if len(given) > len(plans) and not all(table.lacking for table in tables):
        tables = [
            replace(table, lacking={}) for table in tables
        ]  # a further file, of which the plan says nothing
    if not any(table.lacking for table in tables):
        _check_names(tables)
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


def _empty_table(path: Path, found: _Found, options: ReadOptions, plans: Sequence[Plan]) -> Table:
    sheet, sample, layout, system = found
    header = ["" if at in layout.across else layout.name(at) for at in range(len(layout.header))]
    below = sample[layout.header_row + 1 :]
    filled = [
        name
        for at, name in enumerate(header)
        if any(label(cell) for row in below for cell in row[at : at + 1])
    ]
    plan = givens.plan_for(plans, path, sheet.name, header)
    plan = givens.with_own_codes(plan, systems.known_systems()) if system and plan.codes else plan
    lacking = givens.lacking_roles(plan, options, header)
    given = givens.settled(
        options, Plan(where=plan.where, codes=plan.codes) if lacking else plan, system, header, filled
    )
    form: dict[str, Value] = {
        "sheet": sheet.name,
        "encoding": sheet.encoding,
        "separator": sheet.separator,
        "header_row": layout.header_row + 1,
    }
    table = Table(
        path,
        sheet.name,
        " ".join(label(cell) for row in sample[: layout.header_row] for cell in row),
        [],
        np.empty(0, np.int32),
        notes=list(sheet.notes),
        options=givens.as_options(options, given, path, header),
        given=given,
        planned=plan,
        lacking=lacking,
        form={key: value for key, value in form.items() if value},
        headers=[name for name in header if name],
        first_line=layout.header_row + 2,
    )
    table.named = headers.meaning_of_name(sheet.name) or headers.meaning_of_name(path.stem)
    if table.named is None and set(headers.measures_in(table.title)) - {"population"} == {"deaths"}:
        table.named = headers.meaning_of_name(table.title)
    for role, name in table.options.columns.items():
        if names_the_file(name, path) and find_header(layout.header, name) is None:
            table.named = meaning_of_role(role) or table.named
    return table


def _read(table: Table, found: _Found, meter: _Meter, examine: Examine) -> Table:
    sheet, sample, layout, _ = found
    rows = itertools.chain(sample[layout.header_row + 1 :], sheet.rows)
    if sheet.columns and not layout.across:
        return read_large(table, rows, layout, sheet.columns, examine, meter)
    return read_table(table, rows, layout, meter)


def _find(sheet: Sheet, sample: list[Row], form: Plan, known: Sequence[Plan]) -> _Found | None:
    """The sheet's header: the row that a person names, or that of a known system, or the likeliest."""
    options = ReadOptions({role: str(each.value) for role, each in form.columns.items()})
    stated = form.settings.get("header_row")
    rows = [int(str(stated.value)) - 1] if stated and stated.trusted else range(SEARCHED_ROWS)
    for number in (number for number in rows if number < len(sample)):
        system = systems.system_of(sample[number], known)
        if system or len(rows) == 1:
            given = givens.settled(options, Plan(), system, sample[number], sample[number])
            named = ReadOptions({role: str(each.value) for role, each in given.columns.items()})
            if layout := layout_at(sample, number, named):
                return _Found(sheet, sample, layout, system)
    layout = find_layout(sample, options) if len(rows) > 1 else None
    return _Found(sheet, sample, layout, None) if layout else None


def _promise(found: _Found, form: Plan) -> int:
    """From 4, for a sheet that says it holds cases, to 0 for a cover with a date on it."""
    header = found.layout.header
    named = [str(each.value) for each in form.columns.values() if each.value and each.trusted]
    if (named and all(find_named(header, name).positions for name in named)) or (found.system and not named):
        return 4
    if found.layout.dated_rows < LEAST_DATES and not found.layout.across:
        return 0
    said = {meant.measure for cell in header if (meant := headers.meaning(cell))}
    by_name = headers.meaning_of_name(found.sheet.name)
    if "cases" in said or (by_name and by_name.measure == "cases"):
        return 3 if named else 4
    loosely = {meant.measure for cell in header if (meant := headers.loose_meaning(label(cell)))}
    other = by_name or headers.is_other_quantity(found.sheet.name)
    return 1 if other else 4 if found.layout.across and not named else 3 if "cases" in loosely else 2


def _chosen_sheets(
    path: Path, each: Iterator[Sheet], form: Plan, known: Sequence[Plan]
) -> tuple[list[_Found], tuple[LeftOut, ...], list[Note]]:
    """The likeliest sheet, or all that are named for a year as it is; then the others, and a note on them."""
    tables, fullest, bare = [], list[Row](), []
    for sheet in each:
        sample = list(itertools.islice(sheet.rows, SAMPLE_ROWS))
        if found := _find(sheet, sample, form, known):
            tables.append(found)
            named = "sheet" in form.settings and form.settings["sheet"].trusted and sheet.others
            if named or not sheet.name or (is_data_sheet(sheet.name) and _promise(found, form) > 1):
                return [found], _unread(_NOT_DATA, sheet.others), []
        else:
            bare.append(sheet.name)
        fullest += sorted(
            sample[:SEARCHED_ROWS], key=lambda row: -sum(isinstance(c, str) and c != "" for c in row)
        )[:1]
    if not tables:
        seen = ", ".join(str(cell)[:30] for row in fullest[:1] for cell in row[:12])
        if (stated := form.settings.get("header_row")) and stated.trusted:
            raise MissingColumn(
                message(
                    f"{path}: la fila {stated.value} no encabeza fechas ni semanas. Corrija o borre "
                    "header_row en el plan",
                    f"{path}: row {stated.value} heads no dates or weeks. Correct or delete header_row in "
                    "the plan",
                )
            )
        raise MissingColumn(
            message(
                f"{path}: no hay un encabezado con fechas o semanas debajo o a lo ancho (una fila dice: "
                f"{seen}). Una fecha necesita día, mes y año, desde 1901; no se leen tablas por "
                "años. Nombre su columna con --column date=ENCABEZADO, o con --column year=ENCABEZADO "
                "--column week=ENCABEZADO",
                f"{path}: found no header with dates under it or across it (a row reads: {seen}). Dates need "
                "a day, a month and a year from 1901; tables by year are not read. Name their "
                "column with --column date=HEADER, or --column year=HEADER --column week=HEADER",
            )
        )
    before = form.settings["sheet"].value if "sheet" in form.settings else None
    best = max(
        tables, key=lambda f: (f.sheet.name == before, _promise(f, form), f.layout.dated_rows > FEW_DATES)
    )
    chosen = _yearly([found for found in tables if _promise(found, form) >= _promise(best, form)], best)
    others = [found for found in tables if found not in chosen]
    unread = _unread(_LESS_LIKELY, [found.sheet.name for found in others]) + _unread(_NO_TABLE, bare)
    alike = [
        f.sheet.name for f in others if _names(f) == _names(best) or _but_the_year(f) == _but_the_year(best)
    ]
    if not alike:
        return chosen, unread, []
    text = _OTHER_SHEETS.text.format(
        sheet=advice.listed(found.sheet.name for found in chosen),
        others=advice.listed(alike),
        option=advice.option("--sheet", alike[0]),
    )
    return chosen, unread, [Note(_OTHER_SHEETS.kind, text)]


def _unread(cause: Text, names: Sequence[str]) -> tuple[LeftOut, ...]:
    return (LeftOut(cause, len(names), tuple(names)),) if names else ()


def _years(found: _Found) -> tuple[str, ...]:
    return tuple(filter(week_numbers.year, re.findall(r"\d+", found.sheet.name)))


def _but_the_year(found: _Found) -> str:
    return re.sub(r"\d{4}", "", fold(found.sheet.name))


def _yearly(tables: list[_Found], best: _Found) -> list[_Found]:
    """The sheets that hold other years of the best one's table, and that one."""
    family = [
        found
        for found in tables
        if _years(found) and (_names(found) == _names(best) or _but_the_year(found) == _but_the_year(best))
    ]
    return family if best in family and len(set(map(_years, family))) == len(family) else [best]


def _names(found: _Found) -> list[str]:
    cells = (cell for at, cell in enumerate(found.layout.header) if at not in found.layout.across)
    return [fold(label(cell)) for cell in cells if label(cell)]


def _is_named(table: Table, role: str, name: str) -> bool:
    if (
        table.with_role(role)
        or find_named(table.headers, name).positions
        or (role == "year" and week_numbers.year(name))
    ):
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


def _check_names(tables: Sequence[Table]) -> None:
    """Raises unless each column that a person names is in some table."""
    known = [name for table in tables for name in table.headers]
    every = [column.header for table in tables for column in table.columns]
    missing = [
        f"--column {role}={name}" if own.given.columns[role].origin == "user" else f'plan, {role} = "{name}"'
        for own in tables
        for role, name in own.options.columns.items()
        if name and not any(_is_named(table, role, name) for table in tables)
    ]
    missing += [
        f"--where {name}={value}"
        for table in tables
        for name, value in table.options.where
        if find_header(every, name) is None
    ]
    if missing:
        listed = advice.listed(dict.fromkeys(known), 2 * advice.MOST_HEADERS)
        raise MissingColumn(
            message(
                f"{missing[0]}: no hay tal encabezado entre {listed}",
                f"{missing[0]}: there is no such header among {listed}",
            )
        )
