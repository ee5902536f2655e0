"""One region's data go into the data sheet, and what the user built over that sheet grows with it."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcovid.analysis.weeks import missing_year_notes
from xlcovid.data.dataset import Dataset, Note
from xlcovid.data.example import SIMULATED
from xlcovid.data.options import Say
from xlcovid.data.series.weeks import by_week
from xlcovid.text import Text
from xlcovid.workbook.loading import differences, inputs, source_record, stray_rows
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.loading.differences import tell
from xlcovid.workbook.loading.merging import Merged, merge
from xlcovid.workbook.loading.rows import DAY, WEEK, Rows, of_days, of_weeks
from xlcovid.workbook.loading.source_record import Record
from xlcovid.workbook.saved import growth
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.occupied import occupied
from xlcovid.workbook.saved.row_insertion import insert_rows
from xlcovid.workbook.saved.worksheet import MAIN

_DAYS_RECORDED = 42
_DATE_SYSTEMS_APART = dt.timedelta(1462)
_SHORTENED = Note(
    Text("Filas omitidas", "Rows left out"),
    Text(
        "El libro admite {most} {rows}: se conserva lo más reciente, desde {kept}, y queda fuera lo "
        "anterior, desde {first}.",
        "The workbook holds {most:,} {rows}: the latest are kept, from {kept}; those before, from {first}, "
        "are left out.",
    ),
)
_FULL = Text(
    "{sheet} está llena, y para quitar sus primeras filas habría que mover las columnas, fórmulas o "
    "comentarios que usted le añadió. Llévelos a otra hoja, o cree un libro nuevo con build",
    "{sheet} is full, and dropping its first rows would part your own columns, formulas or comments from "
    "their dates. Move them to another sheet, or build a new workbook",
)
_ROLLED = Text(
    "las filas de {sheet} han subido {count}: una fórmula suya que apunte a una fila fija ve ahora "
    "otra fecha",
    "the rows of {sheet} have moved up by {count}: a formula of yours that points at a fixed row now sees "
    "another date",
)
_SHIFTED = Text(
    "las fechas de {sheet} empiezan el {now}, y se cargaron desde el {then}: al cambiar la opción «sistema "
    "de fechas 1904» se movieron cuatro años. Vuelva a dejarla como estaba",
    "the dates in {sheet} start on {now}, and were loaded from {then}: changing the option 'Use 1904 date "
    "system' moved them by four years. Set it back as it was",
)
_OWN_FORMULAS = Text(
    "{count} celdas de {sheet} tienen fórmulas suyas, y se conservan aunque los datos difieren",
    "{count} cells of {sheet} hold your own formulas, and are kept though the data differ",
)


class Outcome(NamedTuple):
    notes: list[Note]  # for AVISOS
    covered: bool  # the sheet holds no row that the data lack
    changed: bool


def load(data: DataSheet, main: Dataset, late_days: int, say: Say) -> Outcome:
    old = data.read()
    record = source_record.read(data.book, old) if old else None
    earlier, notes = record.last_days if record else {}, list(main.notes)
    if data.period is DAY:
        new = of_days(main)
    else:
        weeks = by_week(main, data.system)
        new, notes = (
            of_weeks(weeks, main, late_days, old, earlier),
            [*weeks.notes, *missing_year_notes(weeks)],
        )
        for note in notes[len(main.notes) :]:
            tell(say, note.text)
    if old:
        _check_date_system(data, old, record, new)
        computed = data.computed(old)
        merged = merge(old, computed, new, record, main)
        kept = merged.rows.latest()
        added = len(kept) - len(range(max(old.index(kept.start), 0), len(old)))
        differences.report(merged, added, len(new), say)
        _tell_of_formulas(data, computed, new, say)
    else:
        added = len(new)
        merged = Merged(new, new, active_derived=data.period is DAY and not main.active_given)
    rows = merged.rows.latest()
    if len(rows) < len(merged.rows):
        text = _SHORTENED.text.format(
            most=len(rows), rows=rows.period.plural, kept=rows.label(0), first=merged.rows.label(0)
        )
        notes.insert(0, replace(_SHORTENED, text=text))
        tell(say, text)
    _write(data, old, rows, say)
    _write_notes(data, rows, new, main, merged)
    source = merged.source.within(rows.start, len(rows))
    days = _last_days(earlier, main) if data.period is WEEK else {}
    simulated = any(note.kind == SIMULATED for note in main.notes)
    source_record.write(data.book, None if simulated else Record(source, merged.active_derived, days))
    return Outcome(
        [*differences.notes(merged), *notes],
        covered=len(new) == len(merged.rows),
        changed=bool(added or merged.differences),
    )


def _check_date_system(data: DataSheet, old: Rows, record: Record | None, new: Rows) -> None:
    then = record.rows.start if record else new.start
    apart = _DATE_SYSTEMS_APART if data.book.counts_from_1904 else -_DATE_SYSTEMS_APART
    if data.period is DAY and old.start - then == apart and (record or data.book.counts_from_1904):
        raise data.refusal(_SHIFTED, now=old.start, then=then)


def _tell_of_formulas(data: DataSheet, computed: Rows, new: Rows, say: Say) -> None:
    given = new.within(computed.start, len(computed)).series
    count = sum(int((np.abs(values - given[name]) > 0).sum()) for name, values in computed.series.items())
    if count:
        tell(say, _OWN_FORMULAS.format(count=count, sheet=data.sheet.name))


def _last_days(earlier: dict[dt.date, float], main: Dataset) -> dict[dt.date, float]:
    if main.spans is not None:
        return {}
    known = np.flatnonzero(~np.isnan(main.cases.new[0]))[-_DAYS_RECORDED:].tolist()
    days = earlier | {main.date(at + 1): float(main.cases.new[0, at]) for at in known}
    return dict(sorted(days.items())[-_DAYS_RECORDED:])


def _write(data: DataSheet, old: Rows | None, rows: Rows, say: Say) -> None:
    moved = rows.index(old.start) if old else 0
    held = len(old) if old else data.cleared
    stray_rows.check_room(data, held, len(rows) - max(moved, 0))
    if moved > 0:
        _insert(data, moved)
    elif old and moved < 0:
        _roll(data, old, -moved)
        tell(say, _ROLLED.format(sheet=data.sheet.name, count=-moved))
    if moved:
        inputs.follow_dates(data.book, moved, say)
    data.write(rows)
    last = held + max(moved, 0) + 1
    if moved > 0:
        growth.fill_up(data.sheet, moved + 2)
    if held and last <= len(rows):
        growth.stretch_ranges(data.book, data.sheet, last, len(rows) + 1)
        growth.fill_down(data.sheet, last, len(rows) + 1)


def _insert(data: DataSheet, count: int) -> None:
    """Our filled-down blocks go by position, so their names stay where they were."""
    blocks = {
        name: name.text
        for name in data.book.tree(data.book.main).iter(f"{MAIN}definedName")
        if name.get("name").startswith("per_row_") and Area.parse(name.text or "")
    }
    insert_rows(data.book, data.sheet, count)
    for name, text in blocks.items():
        name.text = text
    data.book.touch(data.book.main)


def _roll(data: DataSheet, old: Rows, count: int) -> None:
    """A full sheet makes room by writing every row higher up."""
    sheet, ours = data.sheet, set(data.columns.values())
    beside = any(row > 1 and column not in ours for row, column in occupied(sheet))
    computed = any(not np.isnan(values).all() for values in data.computed(old).series.values())
    if beside or computed or any(data.book.related(sheet.part, "comments")):
        raise data.refusal(_FULL)
    notes = [data.value("note", index) for index in range(count, len(old))]
    data.clear()
    for index, note in enumerate(notes):
        sheet.write(data.cell("note", index), note)


def _write_notes(data: DataSheet, rows: Rows, new: Rows, main: Dataset, merged: Merged) -> None:
    beside: dict[int, list[Text]] = defaultdict(list)
    # A week is not the worse for what befell one of its days, or for being shared among them.
    notes: Sequence[Note] = [note for note in main.notes if data.period is DAY or note.kind == SIMULATED]
    for note in notes:
        for day in note.days:
            beside[rows.index(main.date(day))].append(note.kind)
    for index, remark in differences.remarks(merged):
        beside[rows.index(merged.rows.date(index))].append(remark)
    first = rows.index(new.start)
    data.write_notes(range(max(first, 0), first + len(new)), beside)
