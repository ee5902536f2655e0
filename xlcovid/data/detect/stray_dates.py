"""Dates that lie far from all the others, or in the future, and so are mistakes."""

import datetime as dt
from collections.abc import Callable

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns.distinct_cells import Codes
from xlcovid.data.dataset import Note
from xlcovid.data.detect.table import LEFT_OUT, Table
from xlcovid.methods.arrays import Bools, Ints
from xlcovid.text import Text

MOST_STRAYS = 8  # days at either end
LEAST_OTHERS = 4  # days, before any can stand apart from them
GAP_AFTER, GAP_BEFORE = 45, 300  # days; an outbreak's first cases are often months apart
GAP_WHEN_FADED = 120  # days; so are its last
USUAL_GAPS = 3  # times the usual gap, at least
FADED, RECENT_DAYS = 0.1, 21  # of the rows of its fullest stretch of so many days, once an outbreak has faded
STRAY_ROWS = 0.02  # of the rows, at most; but one always may be, and two of more than SOME_ROWS
SOME_ROWS = 20
WHOLE_REPORT = 3  # rows on one day, at least, before they are no slip of the hand
SIMULATED_DAYS, SIMULATED_GAP = 60, 14  # for which a series runs on into the future, and its longest gap
_STRAY = Text(
    "Filas con una fecha aislada o futura, no leídas: {count} ({dates}; línea {lines}). Corrija la fecha si "
    "es una errata.",
    "Rows with an isolated or future date, left out: {count} ({dates}; line {lines}). Correct the date if it "
    "is mistyped.",
)
_ISOLATED = Text("tienen una fecha aislada o futura", "have an isolated or future date")
_FUTURE = Note(
    Text("Fechas futuras", "Future dates"),
    Text(
        "Los datos llegan hasta el {last}, que aún no ha llegado.",
        "The data run to {last}, which is yet to come.",
    ),
)


def latest_day() -> dt.date:
    return dt.date.today() + dt.timedelta(1)  # it is tomorrow somewhere


def _has_faded(days: Ints, rows: Ints) -> bool:
    """Whether the last weeks have few rows beside the fullest. An outbreak's last cases come far apart."""
    blocks = np.bincount(np.abs(days[-1] - days) // RECENT_DAYS, rows)
    return bool(blocks[0] < FADED * blocks.max())


def _isolated(days: Ints, rows: Ints, least_gap: int) -> int:
    """How many of the last days stand apart from the rest."""
    gaps = np.abs(np.diff(days))
    for strays in range(min(MOST_STRAYS, len(days) - LEAST_OTHERS), 0, -1):
        others = np.sort(gaps[:-strays])
        usual = others[-1 - min(len(others) // 10, 2)]  # the other end may have strays too
        few = rows[-strays:].sum() <= max(STRAY_ROWS * rows.sum(), 1 + (rows.sum() > SOME_ROWS))
        # A last report of every region is no slip of the hand, nor is a series that resumes.
        whole_report = rows[-strays:].min() >= max(np.median(rows), WHOLE_REPORT)
        resumes = strays > 2 and gaps[-strays + 1 :].max() <= usual
        least = max(
            least_gap, USUAL_GAPS * usual, GAP_WHEN_FADED * _has_faded(days[:-strays], rows[:-strays])
        )
        if gaps[-strays] > least and few and not whole_report and not resumes:
            return strays
    return 0


def stray_rows(table: Table, day: Codes, has_counts: Callable[[], Bools]) -> Bools:
    """The rows to leave out, which are noted. `day` is 0 where a row has none."""
    days, rows = np.unique(day[day > 0].astype(np.int64), return_counts=True)
    last = int(days[-1 - _isolated(days, rows, GAP_AFTER)])
    first = int(days[_isolated(days[::-1], rows[::-1], GAP_BEFORE)])
    today = latest_day().toordinal()
    if last > today:
        coming = np.unique(day[(day > today) & (day <= last) & has_counts()])
        runs_on = len(coming) and np.ptp(coming) > SIMULATED_DAYS and np.diff(coming).max() <= SIMULATED_GAP
        if first > today or runs_on:
            table.notes.append(Note(_FUTURE.kind, _FUTURE.text.format(last=dt.date.fromordinal(last))))
        else:
            last = today
    stray = (day > 0) & ((day < first) | (day > last))
    if stray.any():
        table.leave_out(_ISOLATED, stray)
        dates = advice.listed(
            (dt.date.fromordinal(each) for each in np.unique(day[stray]).tolist()), advice.MOST_OFFERED
        )
        lines = np.unique(table.line[stray])
        text = _STRAY.format(count=int(stray.sum()), dates=dates, lines=advice.listed(lines))
        table.notes.append(Note(LEFT_OUT, text))
    return stray
