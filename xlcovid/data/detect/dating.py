"""Which of a table's dates, weeks or months date its rows."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column, label
from xlcovid.data.columns.week_numbers import Numbered
from xlcovid.data.columns.week_spans import are_weekly
from xlcovid.data.dataset import Note
from xlcovid.data.detect import months, period_checks, time_columns
from xlcovid.data.detect.contradictions import contradiction
from xlcovid.data.detect.naming import find_named
from xlcovid.data.detect.periods import ENDS, Periods, as_weeks
from xlcovid.data.detect.stray_dates import stray_rows
from xlcovid.data.detect.table import Table, has_counts, has_text
from xlcovid.data.detect.time_columns import Dated, days_under
from xlcovid.data.detect.week_53 import week_starts
from xlcovid.data.detect.windows import Windows, find_windows
from xlcovid.data.options import WEEK_SYSTEMS, ReadOptions
from xlcovid.data.plan import Value
from xlcovid.data.words import time_headers
from xlcovid.errors import Answer, MissingColumn, UserError
from xlcovid.methods.arrays import Bools
from xlcovid.text import Text, message

IN_THEIR_WEEKS = 0.8  # of the dates, where they are those of the numbered weeks beside them
_SATURDAY, _MONDAY = 6, 1  # an ordinal's remainder by 7
_ASSUMED = Note(
    Text("Semanas supuestas", "Weeks assumed"),
    Text(
        "Las filas distan una semana, y {header!r} no dice qué día de ella es la fecha. Se toma como el "
        "{taken}; si no lo es, diga {option}.",
        "The rows are a week apart, and {header!r} does not say which day of its week a date is. It is taken "
        "as the {taken}; if it is not, say {option}.",
    ),
)


def _of_numbers(table: Table, found: list[Numbered], options: ReadOptions) -> Periods:
    found = [each.with_opening_week_53() for each in found]
    weeks, onsets = found[0], [each for each in found if time_columns.weeks_are_of_onset(each)]
    period_checks.refuse_one_week_a_year(table, weeks)
    system, day, moved = week_starts(table, weeks, options)
    other = next(each for each in WEEK_SYSTEMS if each != system)
    hint = message(
        f"Si son {other.upper()}: --weeks {other}", f"If they are {other.upper()}: --weeks {other}"
    )
    columns = [*weeks.columns[::-1]]
    periods = Periods(
        weeks.header,
        day,
        columns,
        "start",
        moved=moved,
        by_onset=bool(onsets) and onsets[0] is weeks,
        numbered=True,
        system=system,
        roles={role: column.header for role, column in zip(("week", "year"), columns, strict=False)},
        reading=() if options.weeks or weeks.impossible(other).any() else (hint,),
    )
    if onsets and not periods.by_onset and len(onsets[0].columns) == 1:
        return _with_onset(periods, onsets[0].columns[0], onsets[0].starts(system), periods.roles)
    return periods


def _with_onset(periods: Periods, column: Column, day: Codes, roles: Mapping[str, str]) -> Periods:
    columns, roles = [*periods.columns, column], {**roles, "onset": column.header}
    return replace(periods, onset=day, onset_header=column.header, columns=columns, roles=roles)


def _placed_in_weeks(periods: Periods, weeks: Numbered, options: ReadOptions) -> Periods | None:
    """The periods, if their dates are those of weeks. The numbers beside them may settle the system."""
    both = (periods.day > 0) & (weeks.year > 0) & (weeks.week > 0)
    if not both.any():
        return None
    systems = sorted(WEEK_SYSTEMS, key=lambda system: system != (options.weeks or weeks.usual_system))
    offsets = {system: (periods.day - weeks.starts(system))[both] for system in systems}
    for system in systems:
        for anchor in [periods.anchor] if periods.anchor else ENDS:
            if np.mean(offsets[system] == 6 * (anchor == "end")) >= IN_THEIR_WEEKS:
                return replace(periods, anchor=anchor, system=system, numbered=True)
    near = np.mean(np.abs(offsets[systems[0]]) < 2 * 7) >= IN_THEIR_WEEKS
    return replace(periods, numbered=bool(near)) if periods.anchor else None


def _of_windows(table: Table, found: Windows) -> Periods:
    header, columns = f"{found.start.header} … {found.end.header}", [found.start, found.end]
    own = (c.header if c in table.columns else c.header.rpartition(" (")[0] for c in columns)
    roles = {"date": "+".join(dict.fromkeys(own))}
    if found.weekly and are_weekly(found.first, said=True):
        return Periods(header, found.first, columns, "start", roles=roles)
    return Periods(header, found.last, columns[::-1], "end" if are_weekly(found.last) else None, roles=roles)


def _of_dates(table: Table, dated: list[Dated], options: ReadOptions) -> Periods:
    if windows := find_windows(table, dated):
        return _of_windows(table, windows)
    chief = dated[0]
    onset = min(
        (each for each in dated if each.is_onset), key=lambda each: not each.column.role, default=None
    )
    if onset and onset.column.role and chief.rank > time_headers.REPORT_DATE:
        chief = onset
    header = chief.column.header
    if chief.is_onset and time_headers.date_rank(header) != time_headers.ONSET_DATE:
        roles = {"onset": header, "report": ""}
    else:
        roles = {"date": header.replace(" + ", "+")} | ({"onset": ""} if onset and not chief.is_onset else {})
    periods = Periods(
        header, days_under(table, chief.column), [chief.column], by_onset=chief.is_onset, roles=roles
    )
    if onset and not chief.is_onset and chief.rank <= time_headers.REPORT_DATE:
        try:
            periods = _with_onset(periods, onset.column, days_under(table, onset.column), {"report": header})
        except UserError:
            if onset.column.role or onset.filled > chief.filled / 2:
                raise
    side, by_week = time_headers.end_of_period(header), time_headers.says_week(header)
    if are_weekly(periods.day, bool(options.dated or table.expected("dated") or by_week)):
        return replace(periods, anchor=options.dated or side)
    if options.dated == "start" or (side == "start" and by_week):  # weeks that start on various weekdays
        return replace(periods, day=np.where(periods.day > 0, periods.day + 6, 0))
    return periods


def _as_assumed_weeks(periods: Periods, expected: Value | None) -> Periods:
    """The rows as weeks: under "week" they start on their date, unless that is a Saturday; else they end."""
    weekday = int(np.median(periods.day[periods.day > 0] % 7))
    by_week = time_headers.says_week(periods.header)
    anchor = str(expected or ("start" if by_week and weekday != _SATURDAY else "end"))
    reported = time_headers.date_rank(periods.header) in (time_headers.REPORT_DATE, time_headers.ISSUE_DATE)
    if weekday == _SATURDAY or (weekday == _MONDAY if by_week else reported):
        return as_weeks(periods, anchor)
    other = "--dated end" if anchor == "start" else "--dated start"
    text = _ASSUMED.text.format(header=periods.header, taken=ENDS[anchor], option=other)
    return replace(as_weeks(periods, anchor), doubt=Note(_ASSUMED.kind, text))


def _of_months(found: months.Months) -> Periods:
    columns = found.columns[::-1]
    roles = {role: column.header for role, column in zip(("month", "year"), columns, strict=False)}
    header = " + ".join(column.header for column in found.columns)
    return Periods(header, found.first_day, columns, monthly=True, roles=roles)


def _chosen(table: Table, options: ReadOptions) -> Periods:
    if by_month := months.named_months(table):
        return _of_months(by_month)
    dated = time_columns.date_columns(table, options)
    weeks = time_columns.numbered_weeks(table, options, needed=not dated)
    if (
        not weeks
        and all(d.rank >= time_headers.ISSUE_DATE for d in dated)
        and (by_month := months.find_months(table))
    ):
        return _of_months(by_month)
    if not dated and not weeks:
        listed = advice.listed((column.header for column in table.columns), advice.MOST_HEADERS)
        raise MissingColumn(
            message(
                f"{table.source}: no hay fechas ni semanas entre {listed}. Nombre su columna con --column "
                "date=ENCABEZADO, o con --column year=ENCABEZADO --column week=ENCABEZADO",
                f"{table.source}: found no dates or weeks among {listed}. Name their column with --column "
                "date=HEADER, or --column year=HEADER --column week=HEADER",
            )
        )
    if weeks:
        dated = [d for d in dated if d.column.role or not time_headers.says_month(d.column.header)]
    if not dated or (weeks and weeks[0].columns[-1].role and dated[0].rank >= 0):
        return _of_numbers(table, weeks, options)
    periods = _of_dates(table, dated, options)
    if not weeks:
        return periods
    days, numbers = groups.distinct(periods.day), groups.distinct(weeks[0].year, weeks[0].week)
    weekly = periods.anchor is not None or are_weekly(periods.day, said=True)
    if weekly and (placed := _placed_in_weeks(periods, weeks[0], options)):
        table.used.update(column.header for column in weeks[0].columns)
        return placed
    # A date that stands still, or comes once a week on some other day, is that of the bulletin.
    own = dated[0].rank < time_headers.ISSUE_DATE and not weekly and days >= numbers / 2
    if not own and dated[0].rank >= 0:
        return _of_numbers(table, weeks, options)
    period_checks.refuse_swapped(table, periods, weeks)
    return periods


def _no_dates(table: Table, header: str) -> UserError:
    return UserError(
        message(
            f"{table.source}: la columna {header!r} no tiene fechas con día, mes y año",
            f"{table.source}: the column {header!r} holds no dates with a day, a month and a year",
        )
    )


def _within_the_values(table: Table, periods: Periods, kept: Bools) -> Bools:
    """The rows from the first report to the last: a grid of weeks has blank cells around those."""
    others = [
        c for c in table.columns if c not in periods.columns and not time_headers.is_only_calendar(c.header)
    ]
    measures = [column for column in others if column.meaning and column.meaning.measure != "population"]
    days = periods.day[kept & has_text(measures or others, len(table))]
    return np.asarray((periods.day >= days.min()) & (periods.day <= days.max())) if len(days) else kept


def _settings(table: Table, periods: Periods, written: list[Column]) -> dict[str, Value]:
    """The order of the dates, and the system of the weeks or the end of its week that a date is."""
    orders = set()
    for column in written if not periods.numbered or "date" in periods.roles else ():
        with contextlib.suppress(UserError):
            orders.add(time_columns.date_order(table, column))
    found: dict[str, Value | None] = {
        "date_order": next(iter(orders - {None})) if len(orders - {None}) == 1 else None,
        "weeks": periods.system,
        "dated": None if periods.system else periods.anchor,
    }
    expected = table.expected("weeks")
    if periods.system and table.was_guessed("weeks") and expected != periods.system:
        new, old = periods.system.upper(), str(expected).upper()
        cause = Text(f"sus semanas son {new}, y no {old}", f"its weeks are {new}, and not {old}")
        raise contradiction(table, cause, [Answer(new, {"weeks": periods.system})])
    return {key: value for key, value in found.items() if value}


def read_periods(table: Table, options: ReadOptions) -> tuple[Table, Periods]:
    """The rows that have a period, without the columns that gave it."""
    found = _chosen(table, options)
    if not (found.day > 0).any():
        raise _no_dates(table, found.header)
    if (found.day == 0).any():
        period_checks.note_undated(table, found)
    kept = (found.day > 0) & ~stray_rows(table, found.day, lambda: has_counts(table, found.columns))
    if found.numbered or found.monthly:
        kept &= _within_the_values(table, found, kept)
    periods = replace(
        found.take(kept),
        columns=[],
        named=table.is_given(found.columns[0].role or ""),
        roles={
            r: name
            for r, name in found.roles.items()
            if not name or find_named(table.headers, name).positions
        },
        latest_as_written=label(found.columns[0].at(int(np.argmax(found.day * kept)))),
    )
    table = table.without(found.columns).take(kept)
    said = time_headers.says_week(periods.header) or bool(table.expected("dated"))
    if periods.anchor or (not periods.monthly and are_weekly(periods.day, said)):
        side = periods.anchor or options.dated or time_headers.end_of_period(periods.header)
        periods = as_weeks(periods, side) if side else _as_assumed_weeks(periods, table.expected("dated"))
    return table, replace(periods, settings=_settings(table, periods, found.columns))
