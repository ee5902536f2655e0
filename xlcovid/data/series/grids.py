"""The records of all the files, laid out by region and day."""

import datetime as dt
from collections.abc import Sequence

import numpy as np

from xlcovid.data.columns.week_spans import spans_of
from xlcovid.data.options import COUNTS, ReadOptions
from xlcovid.data.series import repairs
from xlcovid.data.tally import duplicates, holes
from xlcovid.data.tally.records import Records
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Bools, Floats, Ints
from xlcovid.text import fold, message

MAX_DAYS, MAX_CELLS = 40_000, 30_000_000  # cells are regions times days


def shared_spans(files: Sequence[Records]) -> Ints | None:
    """The weeks of these files, if all are by week and agree."""
    each = [records.periods.spans for records in files]
    if not each or any(spans is None for spans in each):
        return None
    spans = np.unique(np.concatenate([spans for spans in each if spans is not None]), axis=0)
    if np.any(spans[1:, 0] <= spans[:-1, 1]):
        return None
    ends = np.unique(np.r_[spans[:, 1], [day for records in files for day in records.covered]])
    return spans if len(files) == 1 and len(ends) == len(spans) else spans_of(ends, "end")


class Calendar:
    def __init__(self, files: Sequence[Records]) -> None:
        names: dict[str, str] = {}
        for records in files:
            for name in records.regions:
                names.setdefault(fold(name) or name, name)
        if "" in names and len(names) > 1:
            if len(names) > 2:
                raise UserError(
                    message(
                        "unos archivos tienen regiones y otros no, así que no se pueden unir",
                        "some of the files have regions and others have none, so they cannot be joined",
                    )
                )
            del names[""]
        self.regions = tuple(names.values())
        self._rows = {key: row for row, key in enumerate(names)}
        self.first = min(map(_first_day, files))
        self.days = max(records.covered[1] for records in files) - self.first + 1
        self.start = dt.date.fromordinal(self.first)
        self.reading: list[str] = []
        if self.days > MAX_DAYS or self.days * len(names) > MAX_CELLS:
            end = self.start + dt.timedelta(self.days - 1)
            raise UserError(
                message(
                    f"los datos abarcan {self.days} días, del {self.start} al {end}, en {len(names)} "
                    f"regiones. Los límites son {MAX_DAYS} días y {MAX_CELLS} regiones por días: elija filas "
                    "con --where",
                    f"the data span {self.days:,} days, {self.start} to {end}, in {len(names):,} regions. "
                    f"The limits are {MAX_DAYS:,} days and {MAX_CELLS:,} regions times days: pick rows with "
                    "--where",
                )
            )

    def row(self, region: str) -> int:
        return self._rows.get(fold(region) or region, 0)

    def rows(self, records: Records) -> Ints:
        """Each record's."""
        return np.array([self.row(name) for name in records.regions])[records.region]

    def grid(self, files: Sequence[Records], measure: str, options: ReadOptions, log: repairs.Log) -> Floats:
        """A measure by region and day, a week's on its last day; NaN where there is no report."""
        shape = len(self.regions), self.days
        slot = np.concatenate(
            [self.rows(each) * self.days + (each.periods.day - self.first) for each in files]
        )
        values = np.concatenate([each.measures[measure].values for each in files])
        additive = measure in COUNTS and not files[0].measures[measure].cumulative
        policy = options.duplicates if measure not in ("population", "filled") else "last"
        lists = additive and all(each.line_list for each in files)

        def describe(rows: Ints) -> tuple[str, str, list[str]]:
            row, day = divmod(int(slot[rows[0]]), self.days)
            file = np.repeat(np.arange(len(files)), [len(each.line) for each in files])[rows]
            line = np.concatenate([each.line for each in files])[rows]
            lines = [
                f"{files[f].source} {message('línea', 'line')} {n}" for f, n in zip(file, line, strict=True)
            ]
            return f"{self.start + dt.timedelta(day)} {self.regions[row]}".strip(), measure, lines

        # The rows of a week 53 that was moved are settled apart, as a second layer.
        moved = np.concatenate([_moved(each) for each in files])
        layers, cells = 2 if moved.any() else 1, shape[0] * shape[1]
        settled = duplicates.settle(
            slot + moved * cells if layers > 1 else slot,
            values,
            layers * cells,
            "sum" if lists else policy,
            additive,
            describe,
        )
        if not lists and measure not in ("population", "filled"):
            log.add(
                measure,
                repairs.CONFLICT if settled.by_policy else repairs.REPEAT,
                np.logical_or.reduce(settled.repeated.reshape(-1, *shape)),
            )
        grid, *more = settled.values.reshape(-1, *shape)
        for layer in more:
            grid = np.where(np.isnan(layer), grid, layer + np.nan_to_num(grid) * additive)
        if (
            additive
            and options.missing != "unreported"
            and (options.missing or all(each.omits_zeros for each in files))
        ):
            self._fill_with_zeros(grid, files, certain=lists or options.missing == "zero")
        return grid

    def _fill_with_zeros(self, grid: Floats, files: Sequence[Records], certain: bool) -> None:
        spans = shared_spans(files)
        first, last = min(each.covered[0] for each in files), max(each.covered[1] for each in files)
        days = (np.arange(first, last + 1) if spans is None else spans[:, 1]) - self.first
        if not certain:
            days = days[~holes.silent_periods(np.nansum(grid[:, days], axis=0), 1 if spans is None else 7)]
        rows = np.unique([self.row(name) for each in files for name in each.regions])
        cells = grid[np.ix_(rows, days)]
        grid[np.ix_(rows, days)] = np.nan_to_num(cells)
        if np.isnan(cells).any() and not certain:
            self.reading.append(
                message(
                    "La tabla omite los ceros, así que una fila que falta lo es. Si es falta de informe: "
                    "--missing unreported",
                    "The table omits zeros, so a missing row is a zero. If it means no report: --missing "
                    "unreported",
                )
            )


def _moved(records: Records) -> Bools:
    moved = records.periods.moved
    return np.zeros(len(records.line), bool) if moved is None else moved


def _first_day(records: Records) -> int:
    """Weekly counts start on their first week's first day, unless a date that ends it is all we are told."""
    periods = records.periods
    by_period = any(name in COUNTS and not each.cumulative for name, each in records.measures.items())
    if periods.spans is None or not by_period or (periods.anchor == "end" and not periods.numbered):
        return records.covered[0]
    return min(int(periods.spans[0, 0]), records.covered[0] - 6)
