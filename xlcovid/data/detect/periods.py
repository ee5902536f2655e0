"""The day or the week that each row of a table stands for."""

import contextlib
import datetime as dt
import re
from dataclasses import dataclass, field, replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column, label
from xlcovid.data.columns.week_numbers import Numbered
from xlcovid.data.columns.week_spans import are_weekly, spans_of
from xlcovid.data.dataset import Note
from xlcovid.data.detect import months, time_columns
from xlcovid.data.detect.contradictions import contradiction
from xlcovid.data.detect.naming import find_named
from xlcovid.data.detect.stray_dates import stray_rows
from xlcovid.data.detect.table import LEFT_OUT, Table, has_counts, has_text
from xlcovid.data.detect.time_columns import Dated, days_under, iso
from xlcovid.data.detect.week_53 import week_starts
from xlcovid.data.detect.windows import Windows, find_windows
from xlcovid.data.options import WEEK_SYSTEMS, ReadOptions
from xlcovid.data.plan import Value
from xlcovid.data.words import headers, label_headers, time_headers
from xlcovid.data.words.numbers import is_missing
from xlcovid.errors import Answer, MissingColumn, UserError
from xlcovid.methods.arrays import Bools, Ints
from xlcovid.text import Text, message

IN_THEIR_WEEKS = 0.8  # of the dates, where they are those of the numbered weeks beside them
_SATURDAY, _MONDAY = 6, 1  # an ordinal's remainder by 7
_MONTHS = 12
STRAY_SWAPS = 0.01  # of the rows may be slips of the hand
LEAST_MONTHS = 3  # dates, before their all being the first of a month means anything
_ASSUMED = Note(
    Text("Semanas supuestas", "Weeks assumed"),
    Text(
        "Las filas distan una semana, y {header!r} no dice qué día de ella es la fecha. Se toma como el "
        "{taken}; si no lo es, diga {option}.",
        "The rows are a week apart, and {header!r} does not say which day of its week a date is. It is taken "
        "as the {taken}; if it is not, say {option}.",
    ),
)
_UNDATED = Text(
    "Quedan fuera {cases:.0f} de {header!r}, de filas sin fecha.",
    "That leaves out {cases:.0f} of {header!r}, in rows with no date.",
)
_ENDS = {"start": Text("primer día", "first day"), "end": Text("último día", "last day")}


@dataclass
class Periods:
    header: str
    day: Codes  # the last day of each row's period, as an ordinal; 0 if it has none
    columns: list[Column]  # those that gave it, the chief one first
    anchor: str | None = None  # which end of its week `day` is, until `spans` are set
    spans: Ints | None = None  # of weekly rows: the first and last day of every week, reported or not
    onset: Codes | None = None  # where the table has both dates; 0 if the row has none
    onset_header: str = ""
    moved: Bools | None = None  # the rows of a week 53 that --week-53 has put in another week
    by_onset: bool = False
    numbered: bool = False
    system: str | None = None
    monthly: bool = False  # each row is a month
    named: bool = False  # by a person
    roles: dict[str, str] = field(default_factory=dict)  # the columns that gave it, as --column takes them
    settings: dict[str, Value] = field(default_factory=dict)  # those of a plan
    latest_as_written: str = ""
    doubt: Note | None = None  # it matters only for counts that are not cumulative
    reading: list[str] = field(default_factory=list)

    @property
    def dates(self) -> list[Codes]:
        moved = None if self.moved is None else self.moved.astype(np.int32)
        return [each for each in (self.day, self.onset, moved) if each is not None]

    def take(self, rows: Bools | Ints) -> "Periods":
        onset = None if self.onset is None else self.onset[rows]
        moved = None if self.moved is None else self.moved[rows]
        return replace(self, day=self.day[rows], onset=onset, moved=moved)


def _refuse_one_week_a_year(table: Table, weeks: Numbered) -> None:
    """Raises where every year has the same single week: its rows are the year's totals up to it."""
    known = (weeks.year > 0) & (weeks.week > 0)
    if groups.distinct(weeks.week[known]) == 1 and groups.distinct(weeks.year[known]) > 1:
        week, header = weeks.week[known][0], weeks.columns[-1].header
        raise UserError(
            message(
                f"{table.source}: {header!r} es {week} en todos los años, así que las filas no forman una "
                "serie: "
                "suelen ser el total de cada año hasta esa semana. Hace falta una tabla con cada semana",
                f"{table.source}: {header!r} is {week} in every year, so the rows are no series: they are "
                "usually each year's total up to that week. A table with every week is needed",
            )
        )


def _of_numbers(table: Table, found: list[Numbered], options: ReadOptions) -> Periods:
    found = [each.with_opening_week_53() for each in found]
    weeks, onsets = found[0], [each for each in found if time_columns.weeks_are_of_onset(each)]
    _refuse_one_week_a_year(table, weeks)
    system, day, moved = week_starts(table, weeks, options)
    periods = Periods(
        weeks.header, day, [*weeks.columns[::-1]], "start", moved=moved, numbered=True, system=system
    )
    periods.by_onset = bool(onsets) and onsets[0] is weeks
    periods.roles = {role: c.header for role, c in zip(("week", "year"), periods.columns, strict=False)}
    if onsets and not periods.by_onset and len(onsets[0].columns) == 1:
        periods.onset, periods.onset_header = onsets[0].starts(system), onsets[0].header
        periods.columns += onsets[0].columns
        periods.roles["onset"] = periods.onset_header
    other = next(each for each in WEEK_SYSTEMS if each != system)
    if not options.weeks and not weeks.impossible(other).any():
        periods.reading.append(
            message(
                f"Si son {other.upper()}: --weeks {other}", f"If they are {other.upper()}: --weeks {other}"
            )
        )
    return periods


def _placed_in_weeks(periods: Periods, weeks: Numbered, options: ReadOptions) -> bool:
    """Whether the dates are those of the numbered weeks. They then settle the system, and it their end."""
    both = (periods.day > 0) & (weeks.year > 0) & (weeks.week > 0)
    if not both.any():
        return False
    systems = sorted(WEEK_SYSTEMS, key=lambda system: system != (options.weeks or weeks.usual_system))
    offsets = {system: (periods.day - weeks.starts(system))[both] for system in systems}
    for system in systems:
        for anchor in [periods.anchor] if periods.anchor else _ENDS:
            if np.mean(offsets[system] == 6 * (anchor == "end")) >= IN_THEIR_WEEKS:
                periods.anchor, periods.system, periods.numbered = anchor, system, True
                return True
    periods.numbered = periods.anchor is not None and bool(
        np.mean(np.abs(offsets[systems[0]]) < 2 * 7) >= IN_THEIR_WEEKS
    )
    return periods.anchor is not None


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
    periods = Periods(header, days_under(table, chief.column), [chief.column], by_onset=chief.is_onset)
    if onset and not chief.is_onset and chief.rank <= time_headers.REPORT_DATE:
        try:
            periods.onset, periods.onset_header = days_under(table, onset.column), onset.column.header
            periods.columns.append(onset.column)
        except UserError:
            if onset.column.role or onset.filled > chief.filled / 2:
                raise
    if periods.onset is not None:
        periods.roles = {"report": header, "onset": periods.onset_header}
    elif chief.is_onset and time_headers.date_rank(header) != time_headers.ONSET_DATE:
        periods.roles = {"onset": header, "report": ""}
    else:
        periods.roles = {"date": header.replace(" + ", "+")} | (
            {"onset": ""} if onset and not chief.is_onset else {}
        )
    side = time_headers.end_of_period(header)
    if are_weekly(
        periods.day, bool(options.dated or table.expected("dated") or time_headers.says_week(header))
    ):
        periods.anchor = options.dated or side
    elif options.dated == "start" or (side == "start" and time_headers.says_week(header)):
        periods.day = np.where(periods.day > 0, periods.day + 6, 0)  # weeks that start on various weekdays
    return periods


def _assume_anchor(periods: Periods, expected: Value | None) -> None:
    """Sets the end of its week that a date is: the first for a "week" but on a Saturday, else the last."""
    weekday = int(np.median(periods.day[periods.day > 0] % 7))
    by_week = time_headers.says_week(periods.header)
    periods.anchor = str(expected or ("start" if by_week and weekday != _SATURDAY else "end"))
    reported = not by_week and time_headers.date_rank(periods.header) in (
        time_headers.REPORT_DATE,
        time_headers.ISSUE_DATE,
    )
    if weekday != _SATURDAY and not (by_week and weekday == _MONDAY) and not reported:
        other = "--dated end" if periods.anchor == "start" else "--dated start"
        text = _ASSUMED.text.format(header=periods.header, taken=_ENDS[periods.anchor], option=other)
        periods.doubt = Note(_ASSUMED.kind, text)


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
    if weekly and _placed_in_weeks(periods, weeks[0], options):
        table.used.update(column.header for column in weeks[0].columns)
        return periods
    # A date that stands still, or comes once a week on some other day, is that of the bulletin.
    own = dated[0].rank < time_headers.ISSUE_DATE and not weekly and days >= numbers / 2
    if not own and dated[0].rank >= 0:
        return _of_numbers(table, weeks, options)
    _refuse_swapped(table, periods, weeks)
    return periods


def _refuse_swapped(table: Table, periods: Periods, weeks: list[Numbered]) -> None:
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


def _no_dates(table: Table, header: str) -> UserError:
    return UserError(
        message(
            f"{table.source}: la columna {header!r} no tiene fechas con día, mes y año",
            f"{table.source}: the column {header!r} holds no dates with a day, a month and a year",
        )
    )


def _note_undated(table: Table, periods: Periods) -> None:
    """Notes the titles, totals and cases of unknown date that are left out. Raises for a mistyped date."""
    written, dated = periods.columns[0], periods.day > 0
    measures = [column for column in table.columns if column.meaning and column.numeric]
    skipped = (periods.day == 0) & has_text([table.columns[0], written, *measures], len(table))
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


def _as_weeks(periods: Periods) -> None:
    assert periods.anchor is not None
    periods.spans = spans_of(np.unique(periods.day).astype(np.int64), periods.anchor)
    if periods.anchor == "start":
        periods.day = periods.spans[np.searchsorted(periods.spans[:, 0], periods.day), 1].astype(np.int32)
        if periods.onset is not None:
            periods.onset = np.where(periods.onset > 0, periods.onset + 6, 0)
    first, last = map(iso, periods.spans[-1])
    system = {
        "mmwr": message(" MMWR, de domingo a sábado", " MMWR, Sunday to Saturday"),
        "iso": message(" ISO, de lunes a domingo", " ISO, Monday to Sunday"),
    }.get(periods.system or "")
    system = system or message(", fechadas por su ", ", dated by their ") + message(*_ENDS[periods.anchor])
    line = message(
        f"Semanas{system}; la última va del {first} al {last}",
        f"Weeks{system}; the last is {first} to {last}",
    )
    periods.reading = [
        ". ".join(
            [line.replace("Weeks MMWR", "MMWR weeks").replace("Weeks ISO", "ISO weeks"), *periods.reading]
        )
    ]


def _within_the_values(table: Table, periods: Periods, kept: Bools) -> Bools:
    """The rows from the first report to the last: a grid of weeks has blank cells around those."""
    others = [
        c for c in table.columns if c not in periods.columns and not time_headers.is_only_calendar(c.header)
    ]
    measures = [column for column in others if column.meaning and column.meaning.measure != "population"]
    days = periods.day[kept & has_text(measures or others, len(table))]
    return np.asarray((periods.day >= days.min()) & (periods.day <= days.max())) if len(days) else kept


def are_months(periods: Periods) -> bool:
    """Whether the rows are dated on the first of a month, all of them."""
    plain = periods.spans is None and periods.onset is None and groups.distinct(periods.day) >= LEAST_MONTHS
    return plain and np.array_equal(months.first_days(periods.day), periods.day)


def as_months(periods: Periods) -> Periods:
    """Each row stands for its month, and is dated on its last day."""
    line = message(
        "Cada fila es un mes, repartido entre sus días", "Each row is a month, shared among its days"
    )
    roles = {
        "month" if role == "date" and "+" not in name else role: name for role, name in periods.roles.items()
    }
    day = months.first_days(periods.day, ahead=1) - 1
    return replace(periods, day=day, monthly=True, roles=roles, reading=[*periods.reading, line])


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
    periods = _chosen(table, options)
    if not (periods.day > 0).any():
        raise _no_dates(table, periods.header)
    if (periods.day == 0).any():
        _note_undated(table, periods)
    kept = (periods.day > 0) & ~stray_rows(table, periods.day, lambda: has_counts(table, periods.columns))
    if periods.numbered or periods.monthly:
        kept &= _within_the_values(table, periods, kept)
    periods.named = table.is_given(periods.columns[0].role or "")
    periods.roles = {
        r: name for r, name in periods.roles.items() if not name or find_named(table.headers, name).positions
    }
    written = periods.columns
    periods.latest_as_written = label(periods.columns[0].at(int(np.argmax(periods.day * kept))))
    table, periods = table.without(periods.columns).take(kept), replace(periods.take(kept), columns=[])
    said = time_headers.says_week(periods.header) or bool(table.expected("dated"))
    if periods.anchor is None and not periods.monthly and are_weekly(periods.day, said):
        if side := options.dated or time_headers.end_of_period(periods.header):
            periods.anchor = side
        else:
            _assume_anchor(periods, table.expected("dated"))
    if periods.anchor is not None:
        _as_weeks(periods)
    return table, replace(periods, settings=_settings(table, periods, written))
