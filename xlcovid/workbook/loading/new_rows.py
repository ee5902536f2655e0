"""One region's data go into the data sheet, and what the user built over that sheet grows with it."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcovid.analysis.weeks import missing_year_notes
from xlcovid.choices import Choices
from xlcovid.data.dataset import Dataset, Note
from xlcovid.data.example import SIMULATED
from xlcovid.data.options import Say
from xlcovid.data.series.weeks import by_week
from xlcovid.text import Text
from xlcovid.workbook.loading import differences, inputs, source_record, stray_rows
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.loading.differences import tell
from xlcovid.workbook.loading.history import joining, losses, sheets
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.loading.history.joining import Joined
from xlcovid.workbook.loading.merging import Merged, merge
from xlcovid.workbook.loading.rows import DAY, WEEK, Rows, of_days, of_weeks
from xlcovid.workbook.loading.source_record import Record
from xlcovid.workbook.saved import growth
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.occupied import occupied
from xlcovid.workbook.saved.row_insertion import insert_rows
from xlcovid.workbook.saved.worksheet import MAIN

_LOSSES = 3  # that are told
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
_LOWERED = Note(
    Text("El pasado baja", "The past is lowered"), Text("Estos datos {loss}.", "These data {loss}.")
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
    kept: History | None
    covered: bool  # the workbook holds nothing that the data lack
    lowers_past: bool  # by more than a routine revision
    changed: bool
    summed: bool  # the rows are the sum of the kept places


def load(
    data: DataSheet, dataset: Dataset, main: Dataset, kept: History | None, choices: Choices, say: Say
) -> Outcome:
    """`main` is the one series of `dataset` that the workbook is about."""
    old = data.read()
    record = source_record.read(data.book, old) if old else None
    if data.period is DAY:
        file, notes = of_days(main), list(main.notes)
    else:
        weeks = by_week(main, data.system)
        file, notes = of_weeks(weeks), list(weeks.notes)
    if old:
        _check_date_system(data, old, record, file)
    held = joining.Held(old, record, kept, sheets.has_room(data.book))
    joined = joining.joined(held, file, dataset, main, choices.incomplete_days or 0)
    if not choices.force and (too_much := [loss for loss in joined.lost if loss.too_much]):
        raise losses.refusal(data.book.label, too_much[0])
    new, doubts = joined.rows, [*notes[len(main.notes) :], *joined.notes]
    if old:
        computed = data.computed(old)
        merged = merge(old, computed, new, record, main.active_given, joined.span)
        latest = merged.rows.latest()
        added = len(latest) - len(range(max(old.index(latest.start), 0), len(old)))
        differences.report(merged, added, int(joined.span.meets(merged.rows.starts()).sum()), say)
        _tell_of_formulas(data, computed, new, say)
    else:
        added, derives = len(new), data.period is DAY and not main.active_given
        if derives and (joined.summed or kept):
            new.series["active"] = new.derived_active()
        merged = Merged(new, new, active_derived=derives)
    rows = merged.rows.latest()
    if len(rows) < len(merged.rows):
        text = _SHORTENED.text.format(
            most=len(rows), rows=rows.period.plural, kept=rows.label(0), first=merged.rows.label(0)
        )
        doubts.insert(0, replace(_SHORTENED, text=text))
    if data.period is WEEK:
        cases, unfinished = rows.series["cases"][None], rows.series["incomplete"][None] == 1
        doubts += missing_year_notes(replace(weeks, start=rows.start, cases=cases, unfinished=unfinished))
    doubts += (Note(_LOWERED.kind, _LOWERED.text.format(loss=loss.words)) for loss in joined.lost[:_LOSSES])
    for note in doubts:
        tell(say, note.text)
    _write(data, old, rows, say)
    _write_notes(data, rows, joined, main, merged)
    source = merged.source.within(rows.start, len(rows))
    simulated = any(note.kind == SIMULATED for note in main.notes)
    source_record.write(
        data.book, None if simulated else Record(source, merged.active_derived, joined.origins)
    )
    own = [note for note in main.notes if not joined.summed or not _is_of_the_sum(note)]
    if joined.summed and not (joined.kept and joined.kept.absent_is_zero):  # a list has no row of totals
        own.insert(0, joined.summed)
    return Outcome(
        [*differences.notes(merged), *doubts, *own],
        joined.kept,
        covered=joined.covers_all,
        lowers_past=bool(joined.lost),
        changed=bool(added or merged.differences),
        summed=joined.summed is not None,
    )


def _is_of_the_sum(note: Note) -> bool:
    """The reader's sum has only the days that every place reported, and says so."""
    return note.kind.en in ("Sum of regions", "No sum", "Cases: series stops")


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


def _write_notes(data: DataSheet, rows: Rows, joined: Joined, main: Dataset, merged: Merged) -> None:
    beside: dict[int, list[Text]] = defaultdict(list)
    # A week is not the worse for what befell one of its days, or for being shared among them.
    notes: Sequence[Note] = [note for note in main.notes if data.period is DAY or note.kind == SIMULATED]
    for note in notes:
        for day in note.days:
            beside[rows.index(main.date(day))].append(note.kind)
    for index, remark in differences.remarks(merged):
        beside[rows.index(merged.rows.date(index))].append(remark)
    for date, remark in joined.remarks.items():
        beside[rows.index(date)].append(remark)
    renewed = joined.span.meets(rows.starts()) | (len(rows) == len(joined.rows))
    data.write_notes(np.flatnonzero(renewed).tolist(), beside)
