"""Periods that are missing, mistyped, or no series."""

import datetime as dt
import re

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import label
from xlcovid.data.columns.week_numbers import Numbered
from xlcovid.data.dataset import Note
from xlcovid.data.detect import time_columns
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.table import LEFT_OUT, Table, has_text
from xlcovid.data.detect.time_columns import iso
from xlcovid.data.words import headers, label_headers, time_headers
from xlcovid.data.words.numbers import is_missing
from xlcovid.errors import Answer, UserError
from xlcovid.methods.arrays import Ints
from xlcovid.text import Text, message

STRAY_SWAPS = 0.01  # of the rows may be slips of the hand
_MONTHS = 12
_UNDATED = Text(
    "Quedan fuera {cases:.0f} de {header!r}, de filas sin fecha.",
    "That leaves out {cases:.0f} of {header!r}, in rows with no date.",
)


def refuse_one_week_a_year(table: Table, weeks: Numbered) -> None:
    """Raises where every year has the same single week: its rows are the year's totals up to it."""
    known = (weeks.year > 0) & (weeks.week > 0)
    if groups.distinct(weeks.week[known]) == 1 and groups.distinct(weeks.year[known]) > 1:
        week, header = weeks.week[known][0], weeks.columns[-1].header
        raise UserError(
            message(
                f"{table.source}: {header!r} es {week} en todos los años, así que las filas no forman una "
                "serie: suelen ser el total de cada año hasta esa semana. Hace falta una tabla con cada "
                "semana",
                f"{table.source}: {header!r} is {week} in every year, so the rows are no series: they are "
                "usually each year's total up to that week. A table with every week is needed",
            )
        )


def refuse_swapped(table: Table, periods: Periods, weeks: list[Numbered]) -> None:
    """Raises for dates far from the week beside them, which would lie in it with day and month swapped."""
    days, which = np.unique(periods.day, return_inverse=True)
    read = [dt.date.fromordinal(max(day, 1)) for day in days.tolist()]
    swapped = np.array(
        [dt.date(d.year, d.day, d.month).toordinal() if d.day <= _MONTHS else 0 for d in read]
    )[which]
    own = [each for each in weeks if time_columns.weeks_are_of_onset(each) == periods.by_onset]
    for numbered in own[:1]:
        start = numbered.starts(numbered.usual_system)
        near, near_if_swapped = (np.abs(each - start - 3) <= 7 for each in (periods.day, swapped))
        far = (start > 0) & (periods.day > 0) & ~near
        wrong = far & near_if_swapped
        if wrong.sum() > max(far.sum() / 2, STRAY_SWAPS * len(table)) and near.any():
            row = int(np.argmax(periods.day * wrong))
            week = f"{numbered.year[row]}-{numbered.week[row]:02d}"
            facts = f"{periods.header!r}, {iso(periods.day[row])}; {numbered.header!r}, {week}"
            named = dict(zip(("week", "year"), (c.header for c in numbered.columns[::-1]), strict=False))
            raise advice.choice(
                message(
                    f"{table.at_line(row)}: la fecha contradice su semana ({facts}). Hay {wrong.sum()} filas "
                    "que "
                    "parecen tener el día y el mes cambiados: corríjalas, o cuente por semanas",
                    f"{table.at_line(row)}: the date contradicts its week ({facts}). {wrong.sum()} rows seem "
                    "to "
                    "have day and month swapped: correct them, or count by week",
                ),
                message(
                    "Hay fechas que contradicen su semana. ¿Qué se hace?",
                    "Some dates contradict their week. What is to be done?",
                ),
                [Answer(message("contar por semanas", "count by week"), {"column": named})],
            )


def refuse_rolling_weeks(table: Table, periods: Periods, series: Ints, measure: str) -> None:
    """Raises where a header speaks of weeks, but the rows are closer than that."""
    by_date = time_headers.says_week(periods.header) and time_headers.end_of_period(periods.header)
    if by_date or headers.words_of(measure) & {"weekly", "semanal", "semanales"}:
        first = groups.first_rows(groups.grouped(series, periods.day))
        steps = np.diff(periods.day[first])[np.diff(series[first]) == 0]
        if len(steps) and np.median(steps) < 7 / 2:
            name = periods.header if by_date else measure
            raise UserError(
                message(
                    f"{table.source}: {name!r} habla de semanas, pero las filas distan menos: se solapan, y "
                    "sumarlas contaría cada caso varias veces. Hace falta una tabla por días o por semanas",
                    f"{table.source}: {name!r} speaks of weeks, but the rows are closer than that: they "
                    "overlap, and adding them would count each case several times. A table by day or by week "
                    "is needed",
                )
            )


def note_undated(table: Table, periods: Periods) -> None:
    """Notes the titles, totals and cases of unknown date that are left out. Raises for a mistyped date."""
    written, dated = periods.columns[0], periods.day > 0
    measures = [column for column in table.columns if column.meaning and column.numeric]
    skipped = (periods.day == 0) & has_text(
        [table.columns[0], written, *measures] if measures else table.columns, len(table)
    )
    last_dated, lost = np.flatnonzero(dated)[-1], np.zeros(len(table), bool)
    one_row_a_day = groups.distinct(periods.day[dated]) == dated.sum()
    for row in np.flatnonzero(skipped).tolist():
        cell = label(written.at(row))
        unknown = is_missing(cell) or bool(re.fullmatch(r"[0 /.-]+|99[9 /.-]*", cell))
        counted = any(re.fullmatch(r"[-\d., ]*\d", label(column.at(row))) for column in measures)
        mistyped = re.fullmatch(r"\d+[-/.]\w+([-/.]\w+)?", cell) or (counted and (cell or row < last_dated))
        if mistyped and not any(label_headers.is_total_label(column.at(row)) for column in table.columns):
            lost[row] = True
            if one_row_a_day or not unknown:
                shown = (
                    " ".join(label(column.at(row)) for column in periods.columns[::-1])
                    if periods.numbered
                    else cell
                )
                raise UserError(
                    message(
                        f"{table.at_line(row)}: {shown!r} bajo {periods.header!r} no es una fecha",
                        f"{table.at_line(row)}: {shown!r} under {periods.header!r} is not a date",
                    )
                )
    table.note_left_out(skipped)
    for column in measures[:1] if lost.any() else ():
        cases = column.rough_numbers[lost]
        text = _UNDATED.format(cases=cases[np.isfinite(cases)].sum(), header=column.header)
        table.notes.append(Note(LEFT_OUT, text))
