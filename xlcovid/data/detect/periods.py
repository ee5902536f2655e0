"""The day, the week or the month that each row of a table stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column
from xlcovid.data.columns.week_spans import spans_of
from xlcovid.data.dataset import Note
from xlcovid.data.detect import months
from xlcovid.data.detect.time_columns import iso
from xlcovid.data.plan import Value
from xlcovid.methods.arrays import Bools, Ints
from xlcovid.text import Text, message

LEAST_MONTHS = 3  # dates, before their all being the first of a month means anything
ENDS = {"start": Text("primer día", "first day"), "end": Text("último día", "last day")}


@dataclass(frozen=True)
class Periods:
    header: str
    day: Codes  # each row's, as an ordinal; 0 if none. `as_weeks` and `as_months` make it the last day
    columns: list[Column]  # those that gave it, the chief one first
    anchor: str | None = None  # the end of its week that the table dates a row by
    spans: Ints | None = None  # of weekly rows: the first and last day of every week, reported or not
    onset: Codes | None = None  # where the table has both dates; 0 if the row has none
    onset_header: str = ""
    moved: Bools | None = None  # the rows of a week 53 that --week-53 has put in another week
    by_onset: bool = False
    numbered: bool = False
    system: str | None = None
    monthly: bool = False  # each row is a month
    named: bool = False  # by a person
    roles: Mapping[str, str] = field(default_factory=dict)  # the columns that gave it, as --column takes them
    settings: Mapping[str, Value] = field(default_factory=dict)  # those of a plan
    latest_as_written: str = ""
    doubt: Note | None = None  # it matters only for counts that are not cumulative
    reading: tuple[str, ...] = ()

    @property
    def dates(self) -> list[Codes]:
        moved = None if self.moved is None else self.moved.astype(np.int32)
        return [each for each in (self.day, self.onset, moved) if each is not None]

    def take(self, rows: Bools | Ints) -> "Periods":
        onset = None if self.onset is None else self.onset[rows]
        moved = None if self.moved is None else self.moved[rows]
        return replace(self, day=self.day[rows], onset=onset, moved=moved)


def as_weeks(periods: Periods, anchor: str) -> Periods:
    """The rows as weeks, of which their dates are that end. Each is then dated on its last day."""
    spans, day, onset = spans_of(np.unique(periods.day).astype(np.int64), anchor), periods.day, periods.onset
    if anchor == "start":
        day = spans[np.searchsorted(spans[:, 0], day), 1].astype(np.int32)
        onset = None if onset is None else np.where(onset > 0, onset + 6, 0)
    kind = {
        "mmwr": message("Semanas MMWR, de domingo a sábado", "MMWR weeks, Sunday to Saturday"),
        "iso": message("Semanas ISO, de lunes a domingo", "ISO weeks, Monday to Sunday"),
    }.get(periods.system or "")
    kind = kind or message("Semanas, fechadas por su ", "Weeks, dated by their ") + message(*ENDS[anchor])
    first, last = map(iso, spans[-1])
    line = kind + message(f"; la última va del {first} al {last}", f"; the last is {first} to {last}")
    reading = (". ".join([line, *periods.reading]),)
    return replace(periods, day=day, onset=onset, anchor=anchor, spans=spans, reading=reading)


def are_months(periods: Periods) -> bool:
    """Whether the rows are dated on the first of a month, all of them."""
    plain = periods.spans is None and periods.onset is None and groups.distinct(periods.day) >= LEAST_MONTHS
    return plain and np.array_equal(months.first_days(periods.day), periods.day)


def as_months(periods: Periods) -> Periods:
    """The rows as months, each dated on its last day."""
    line = message(
        "Cada fila es un mes, repartido entre sus días", "Each row is a month, shared among its days"
    )
    roles = {
        "month" if role == "date" and "+" not in name else role: name for role, name in periods.roles.items()
    }
    day = months.first_days(periods.day, ahead=1) - 1
    return replace(periods, day=day, monthly=True, roles=roles, reading=(*periods.reading, line))
