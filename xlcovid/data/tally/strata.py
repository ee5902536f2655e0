"""Adding up the rows of one place and day, without counting a total beside its parts."""

import functools
from dataclasses import replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column
from xlcovid.data.dataset import Note
from xlcovid.data.detect import totals
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.places import Regions
from xlcovid.data.detect.table import Table
from xlcovid.data.detect.time_columns import iso
from xlcovid.data.detect.values import Values
from xlcovid.data.options import COUNTS
from xlcovid.data.tally import duplicates
from xlcovid.data.words import categories
from xlcovid.methods.arrays import Floats, Ints, floats
from xlcovid.text import Text, message

_REPEATS = Note(
    Text("Filas repetidas", "Repeated rows"),
    Text(
        "{count} combinaciones de día, lugar y estrato figuran más de una vez. {outcome}",
        "{count} combinations of day, place and stratum stand more than once. {outcome}",
    ),
)
_OUTCOMES = {
    False: Text("Son iguales, y se cuenta una.", "They are equal, and counted once."),
    True: Text("Se resuelve según --duplicates.", "That is settled by --duplicates."),
}
_MORE_CASES = Text(
    "La tabla es un recuento de casos, así que se suman. Si son correcciones, diga --duplicates last.",
    "The table is a tally of cases, so they are added. If they are corrections, say --duplicates last.",
)
_BLANKS = Note(
    Text("Estratos en blanco", "Blank strata"),
    Text(
        "{count} filas sin valor en {header!r} faltan en la suma de su día.",
        "{count} rows with no value under {header!r} are missing from their day's sum.",
    ),
)
_ALIKE = Note(
    Text("Estratos iguales", "Equal strata"),
    Text(
        "Todos los valores de {header!r} tienen los mismos casos, y se suman. Si es un mismo número "
        "repetido, diga {option}.",
        "Every value of {header!r} has the same cases, and they are added. If that is one number repeated, "
        "say {option}.",
    ),
)


class Strata:
    """A cell is the rows of one region and day. The first measure that is added shows which are totals."""

    def __init__(
        self,
        table: Table,
        periods: Periods,
        regions: Regions,
        columns: list[Column],
        series: Ints,
        omits_zeros: bool,
    ) -> None:
        self._table, self._periods, self._regions = table, periods, regions
        self._columns, self._series, self._omits_zeros = columns, series, omits_zeros
        self._cell = groups.grouped(regions.codes, *periods.dates)
        self._slot = groups.grouped(self._cell, series)
        self._covers: list[totals.Cover] | None = None
        self._alike: bool | None = None  # whether the strata all have the same cases
        self._tallied: bool | None = None  # whether rows that repeat hold cases of their own
        self.first = groups.first_rows(self._cell)  # a row of each cell

    def _describe(self, measure: str, rows: Ints) -> tuple[str, str, list[str]]:
        row = rows[0]
        labels = [iso(self._periods.day[row]), self._regions.names[self._regions.codes[row]]]
        labels += [str(column.at(row)) for column in self._columns]
        return " ".join(filter(None, labels)), measure, [self._table.at_line(each) for each in rows[:5]]

    def _are_more_cases(self, values: Floats) -> bool:
        """In a tally with no zeros, rows repeat where a label such as "unknown" stands for several, or where
        a column was left out. Rows that were sent again would mostly be equal, and corrections few."""
        if self._tallied is None:
            rows = np.flatnonzero(np.bincount(self._slot)[self._slot] > 1)
            self._tallied = False
            if self._omits_zeros and len(rows) and np.mean(values == 1) > 0.2:
                unknown = np.zeros(len(rows), bool)
                for names, codes in (column.labels for column in (*self._regions.levels, *self._columns)):
                    unknown |= np.array([categories.is_unknown(name) for name in names])[codes[rows]]
                slot = groups.grouped(self._slot[rows])
                differ = np.bincount(slot, values[rows] != values[rows][groups.first_rows(slot)][slot]) > 0
                scattered = differ.sum() > 5 and differ.mean() > 0.4 and len(rows) < len(values) / 10
                self._tallied = bool(scattered or (unknown.all() and differ.any()))
        return self._tallied

    def added(self, measure: str, given: Values, policy: str | None) -> Values:
        cell, once = self._cell, groups.first_rows(self._slot)
        by_onset, additive = self._periods.onset is not None, measure in COUNTS and not given.cumulative
        policy = "last" if measure == "population" else "sum" if by_onset else policy
        if policy is None and additive and self._are_more_cases(given.values):
            policy = "sum"
        describe = functools.partial(self._describe, measure)
        settled = duplicates.settle(self._slot, given.values, len(once), policy, additive, describe)
        values = np.full(len(cell), np.nan)
        values[once] = settled.values
        if self._covers is None:
            self._covers = totals.find_covers(self._table.source, self._columns, cell, values)
            if settled.repeated.any() and not by_onset:
                outcome = _MORE_CASES if self._tallied else _OUTCOMES[settled.by_policy]
                self._note(_REPEATS, count=int(settled.repeated.sum()), outcome=outcome)
            blanks = np.isnan(settled.values) & (np.bincount(cell, ~np.isnan(values)) > 0)[cell[once]]
            if additive and blanks.any() and not (self._covers or self._omits_zeros):
                self._note(_BLANKS, count=int(blanks.sum()), header=given.name)
        kept = ~np.isnan(values)
        for cover in self._covers:
            kept = cover.without_parts(cell, kept)
        return replace(given, values=self._sums(measure, given.cumulative, np.where(kept, values, np.nan)))

    def _sums(self, measure: str, cumulative: bool, values: Floats) -> Floats:
        cell = self._cell
        if measure == "population":
            # Where strata with no case have no row, their people are missing too.
            partial = (
                self._omits_zeros and not self._covers and not groups.determines(cell, np.nan_to_num(values))
            )
            return _populations(cell, values) * (np.nan if partial else 1)
        repeated = _is_repeated(cell, values)
        if self._alike is None:
            self._alike = repeated
            if repeated:
                first = self._columns[0]
                self._note(
                    _ALIKE,
                    header=first.header,
                    option=advice.where_option(first.header, first.labels.names[0]),
                )
        elif repeated and not self._alike:
            return _add_up(cell, values) / _add_up(cell, values * 0 + 1)
        if cumulative and not self._covers:
            return _add_up_totals(cell, self._regions.codes, self._series, values)
        return _add_up(cell, values)

    def _note(self, note: Note, **facts: object) -> None:
        self._table.notes.append(replace(note, text=note.text.format(**facts)))

    def reading(self) -> str:
        summed = ", ".join(column.header for column in self._columns)
        whole = advice.listed(
            f"{c.column.header}={c.column.labels.names[c.code]}" for c in self._covers or ()
        )
        once = message(f"; {whole} ya incluye sus partes", f"; {whole} already includes its parts")
        return message(f"Se suman las filas de {summed}", f"The rows of {summed} are added up") + once * bool(
            whole
        )


def _is_repeated(cell: Ints, values: Floats) -> bool:
    """Whether a number belongs to the place, and only stands again beside each of its strata."""
    cell, values = cell[~np.isnan(values)], values[~np.isnan(values)]
    rows = np.bincount(cell)
    last = np.zeros(len(rows))
    last[cell] = values
    telling = (rows > 1) & (last > 1)
    differs = np.bincount(cell, values != last[cell]) > 0
    return (
        len(np.unique(last[telling])) > 3
        and not differs[telling].any()
        and bool(telling.sum() > len(rows) / 4)
    )


def _add_up(cell: Ints, values: Floats) -> Floats:
    """A sum for each cell; NaN where it has no value."""
    cells, known = groups.count(cell), ~np.isnan(values)
    has_value = np.bincount(cell[known], minlength=cells) > 0
    return np.where(has_value, np.bincount(cell[known], values[known], cells), np.nan)


def _add_up_totals(cell: Ints, region: Codes, series: Ints, values: Floats) -> Floats:
    """As `_add_up`, where a stratum with no row keeps its last total. Cells run by region, then by day."""
    sums, known = _add_up(cell, values), np.flatnonzero(~np.isnan(values))
    order = known[np.lexsort((cell[known], series[known]))]
    at, value, goes_on = cell[order], values[order], np.diff(series[order]) == 0
    skipped = goes_on & (np.diff(at) > 1)
    until = np.r_[np.where(skipped, at[1:], 0), 0]
    if skipped.sum() > 0.1 * goes_on.sum():  # rows stand only where a total changes, so none has ended
        ends = np.zeros(groups.count(region), np.int64)
        np.maximum.at(ends, region, cell + 1)
        until = np.where(np.r_[goes_on, False], until, ends[region[order]])
    held = until > at + 1
    changes = np.bincount(at[held] + 1, value[held], len(sums) + 1) - np.bincount(
        until[held], value[held], len(sums) + 1
    )
    return floats(sums + np.cumsum(changes)[:-1])


def _populations(cell: Ints, values: Floats) -> Floats:
    """One that stands beside several strata counts once: it is the place's, or an age's for both sexes."""
    known = np.flatnonzero(~np.isnan(values))
    once = known[
        groups.first_rows(groups.grouped(cell[known], np.unique(values[known], return_inverse=True)[1]))
    ]
    sums = np.bincount(cell[once], values[once], groups.count(cell))
    return np.where(sums > 0, sums, np.nan)
