"""Periods whose first and last days both have a column."""

import contextlib
from typing import NamedTuple

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column
from xlcovid.data.dataset import Note
from xlcovid.data.detect import places
from xlcovid.data.detect.table import Table
from xlcovid.data.detect.time_columns import Dated, days_under, iso
from xlcovid.data.words import time_headers
from xlcovid.errors import UserError
from xlcovid.text import Text, message

OWN_STARTS = 0.4  # of the periods have a first day of their own; fewer are stays, or all count from one day
STRAY_OVERLAPS = 0.1  # of a place's periods may overlap the one before, by a slip of the hand
_LENGTHS = (6, 13)  # from the first day of a week or a fortnight to its last
_SUNDAY = 0  # an ordinal's remainder by 7
_ALIGNED = Note(
    Text("Semanas distintas", "Different weeks"),
    Text(
        "Las semanas no empiezan el mismo día en todos los lugares. Cada una va entera a la semana común que "
        "tiene la mayoría de sus días.",
        "The weeks do not start on the same day in every place. Each goes whole to the common week that "
        "holds "
        "most of its days.",
    ),
)


class Windows(NamedTuple):
    start: Column
    end: Column
    first: Codes
    last: Codes
    weekly: bool


def _a_week_apart(table: Table, dated: list[Dated]) -> list[list[Dated]]:
    """Two dates that always span a week or two are a period's ends, whatever their headers."""
    if (
        len(dated) == 2
        and dated[0].column.role == dated[1].column.role
        and not any(d.is_onset for d in dated)
    ):
        with contextlib.suppress(UserError):
            one, other = (days_under(table, each.column) for each in dated)
            lengths = np.unique((other - one)[(one > 0) & (other > 0)])
            if len(lengths) == 1 and abs(lengths[0]) in _LENGTHS:
                return [[each] for each in dated[:: np.sign(lengths[0])]]
    return [[], []]


def _refuse_mixed_lengths(table: Table, found: Windows) -> None:
    """Raises where a column tells weeks from months or years, which hold the same cases again."""
    kind = np.round(np.log2(np.maximum(found.last - found.first, 0) + 1)).astype(np.int32)
    for column in table.columns if np.ptp(kind) > 1 else ():
        names, codes = column.labels
        if not column.numeric and len(names) == groups.distinct(kind) and groups.determines(codes, kind):
            shortest = [names[at] for at in np.argsort(kind[groups.first_rows(codes)])]
            raise advice.choice(
                message(
                    f"{table.source}: {column.header!r} mezcla periodos de distinta duración",
                    f"{table.source}: {column.header!r} mixes periods of different lengths",
                ),
                message("¿Qué periodos se leen?", "Which periods are read?"),
                [advice.where_answer(name, column.header, name) for name in shortest[:2]],
            )


def _refuse_overlaps(table: Table, found: Windows) -> None:
    located = [column.labels.codes for column in table.columns if places.is_place(column)]
    place = groups.grouped(np.zeros(len(table), np.int8), *located)
    rows = groups.first_rows(groups.grouped(place, found.first, found.last))
    rows = rows[(found.first[rows] > 0) & (found.last[rows] > 0)]
    overlaps = np.flatnonzero((found.first[rows[1:]] < found.last[rows[:-1]]) & (np.diff(place[rows]) == 0))
    if len(overlaps) > STRAY_OVERLAPS * len(rows):
        one, other = (
            f"{iso(found.first[r])}…{iso(found.last[r])}" for r in rows[overlaps[0] : overlaps[0] + 2]
        )
        start, end = found.start.header, found.end.header
        raise UserError(
            message(
                f"{table.source}: los periodos de {start!r} a {end!r} se solapan ({one} y {other}), así que "
                "sumarlos contaría cada caso varias veces. Hace falta una tabla por días o por semanas",
                f"{table.source}: the periods from {start!r} to {end!r} overlap ({one} and {other}), so "
                "adding "
                "them would count each case several times. A table by day or by week is needed",
            )
        )


def _on_one_weekday(table: Table, first: Codes) -> Codes:
    """Where places start their weeks on different days, all start on Sunday, or on the commonest day."""
    starts = np.unique(first[first > 0])
    if np.mean(np.diff(starts, append=starts[-1] + 7) < 7) <= STRAY_OVERLAPS:
        return first
    weekday = _SUNDAY if _SUNDAY in starts % 7 else np.bincount(starts % 7).argmax()
    table.notes.append(_ALIGNED)
    return np.where(first > 0, first - ((first - weekday + 3) % 7 - 3), 0).astype(np.int32)


def find_windows(table: Table, dated: list[Dated]) -> Windows | None:
    """The table's periods, if it gives both of their ends."""
    sides = [[d for d in dated if time_headers.end_of_period(d.column.header) == s] for s in ("start", "end")]
    if not any(sides):
        sides = _a_week_apart(table, dated)
    if not all(sides) or (dated[0].rank <= time_headers.REPORT_DATE and dated[0] not in sides[0] + sides[1]):
        return None
    start, end = sides[0][0].column, sides[1][0].column
    first, last = days_under(table, start), days_under(table, end)
    pairs = np.unique(np.c_[first, last][(first > 0) & (last > 0)], axis=0)
    if not len(pairs) or len(np.unique(pairs[:, 0])) < max(OWN_STARTS * len(pairs), min(len(pairs), 2)):
        return None
    found = Windows(start, end, first, last, np.median(np.diff(pairs)) in (6, 7))
    _refuse_mixed_lengths(table, found)
    _refuse_overlaps(table, found)
    return found._replace(first=_on_one_weekday(table, first)) if found.weekly else found
