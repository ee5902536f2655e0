"""One policy for each fault of epidemic data, and a note each time it is applied."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.groups import Numbers
from xlcovid.data.dataset import Counts, Note, blocks
from xlcovid.methods.arrays import Bools, Floats, Ints, last_known, rolling_sum, shift
from xlcovid.methods.daily_sir import INFECTIOUS_DAYS
from xlcovid.text import LANGUAGES, Text

NAMES = {
    "cases": Text("Casos", "Cases"),
    "deaths": Text("Fallecidos", "Deaths"),
    "recovered": Text("Recuperados", "Recoveries"),
    "tests": Text("Pruebas", "Tests"),
    "active": Text("Activos", "Active cases"),
    "incidence": Text("Incidencia", "Incidence"),
    "population": Text("Población", "Population"),
    "filled": Text("Rellenado", "Filled"),
}
Fault = tuple[Text, Text]
GAP = (
    Text("sin informe", "no report"),
    Text(
        "Sin informe el {dates}. El cambio hasta el informe siguiente se reparte por igual entre esos días.",
        "No report on {dates}. The change up to the next report is shared evenly among those days.",
    ),
)
NO_WEEK = (
    GAP[0],
    Text(
        "Sin informe de la semana que acaba el {dates}. Queda en blanco, y falta en el total.",
        "No report for the week that ends on {dates}. It is left blank, and is missing from the total.",
    ),
)
NO_WEEKS_TOTAL = (
    GAP[0],
    Text(
        "Sin total de la semana que acaba el {dates}. El siguiente la incluye, pero no dice cuántos casos "
        "son de cada semana.",
        "No total for the week that ends on {dates}. The next includes it, but does not say how many cases "
        "each week had.",
    ),
)
WEEKDAYS = (
    Text("día sin informe", "weekday with no report"),
    Text(
        "Hay cero casos los mismos días de cada semana: el {dates}. Se toman como días sin informe, y el "
        "siguiente se reparte entre ellos. Si son ceros de verdad, diga --missing zero.",
        "There are no cases on the same weekdays every week: {dates}. They are taken as days without a "
        "report, and the next is shared among them. If they are true zeros, say --missing zero.",
    ),
)
FALL = (
    Text("el total baja", "total falls"),
    Text(
        "El total baja el {dates}. Se conserva como un día negativo, y los métodos que no lo admiten no dan "
        "valor.",
        "The total falls on {dates}. It is kept as a negative day, and methods that cannot take one give no "
        "value.",
    ),
)
DUMP = (
    Text("posible volcado", "possible dump"),
    Text(
        "Más de cuatro veces cualquier día vecino el {dates}. Se conserva, pero pueden ser atrasos.",
        "Over four times any nearby day on {dates}. It is kept, but may be a backlog.",
    ),
)
ZERO = (
    Text("total a cero", "total at zero"),
    Text(
        "El total cae a cero el {dates}. Se toma como falta de informe.",
        "The total drops to zero on {dates}. That is taken as no report.",
    ),
)
STOP = (
    Text("fin de la serie", "series stops"),
    Text(
        "La serie se detiene el {dates}. Los días siguientes quedan en blanco.",
        "The series stops on {dates}. Later days are left blank.",
    ),
)
REPEAT = (
    Text("fecha repetida", "repeated date"),
    Text(
        "El {dates} figura más de una vez con el mismo valor. Se cuenta una.",
        "{dates} stands more than once with the same value. It is counted once.",
    ),
)
CONFLICT = (
    Text("fecha repetida", "repeated date"),
    Text(
        "El {dates} figura más de una vez. Se resuelve según --duplicates.",
        "{dates} stands more than once. It is settled by --duplicates.",
    ),
)
FRACTION = (
    Text("no es entero", "not whole"),
    Text(
        "El recuento tiene decimales el {dates}. Revise la marca de miles.",
        "The count has decimals on {dates}. Check the thousands mark.",
    ),
)
_FORTNIGHT = (
    Text("estimados", "estimated"),
    Text(
        "Faltan los activos y una serie completa de recuperados: se toman los casos de los últimos 14 días.",
        "There are no active cases and no full series of recoveries: the cases of the last 14 days stand in.",
    ),
)


def _about(measure: str, words: Text) -> Text:
    return Text(f"{NAMES[measure].es}: {words.es}", f"{NAMES[measure].en}: {words.en}")


def kind(measure: str, fault: Fault) -> Text:
    """That of the notes on a measure's fault."""
    return _about(measure, fault[0])


ESTIMATED_ACTIVE = kind("active", _FORTNIGHT)
# Every short label that a repair can leave beside a day.
KINDS = {
    kind(measure, fault).of(lang)
    for measure in NAMES
    for fault in (GAP, WEEKDAYS, FALL, DUMP, ZERO, STOP, REPEAT, FRACTION)
    for lang in LANGUAGES
}
_LISTED_SPANS = 8
DUMP_FACTOR, LEAST_DUMP = (
    4,
    50,
)  # times any day within a week of it, and cases, in a day that may be a backlog
LEAST_TOTAL = 10  # a total that has reached this does not truly return to zero
FROZEN_DAYS, FROZEN_CASES = 28, 100  # recoveries have stopped if none follows so many cases within so long
LATEST_BALANCE = 7  # days by which deaths and recoveries may end before the cases, and still give the active


@dataclass
class Log:
    """The notes on the repairs to some regions' series."""

    start: dt.date
    regions: Sequence[str]
    notes: list[Note] = field(default_factory=list)
    has_all: bool = True  # of the data's regions, so that a note on them all needs no name

    def add(self, measure: str, fault: Fault, where: Bools, by_week: bool = False) -> None:
        """A note for each region that has a flagged day, or week's end; one note if all have the same."""
        alike = self.has_all and len(where) > 1 and bool((where == where[0]).all())
        for row in np.flatnonzero(where[: 1 if alike else None].any(axis=1)).tolist():
            self._note(measure, fault, None if alike else row, np.flatnonzero(where[row]) + 1, by_week)

    def add_at(self, measure: str, fault: Fault, rows: Numbers, days: Numbers, by_week: bool = False) -> None:
        """As `add`, from the row and the day, counted from 0, of each flag."""
        flags = groups.first_rows(groups.grouped(rows, days))
        rows, days = rows[flags], days[flags].astype(np.int64)
        alike = (
            self.has_all and len(self.regions) > 1 and len(flags) == len(self.regions) * groups.distinct(days)
        )
        flagged, starts = np.unique(rows, return_index=True)
        for row, own in zip(
            flagged[: 1 if alike else None].tolist(), np.split(days, starts[1:]), strict=False
        ):
            self._note(measure, fault, None if alike else row, own + 1, by_week)

    def _note(self, measure: str, fault: Fault, row: int | None, days: Ints, by_week: bool) -> None:
        self.notes.append(
            Note(
                kind(measure, fault),
                _about(measure, fault[1].format(dates=self._listed(days, by_week))),
                None if row is None else self.regions[row],
                days.tolist() if "{dates}" in fault[1].en else (),
            )
        )

    def _listed(self, days: Ints, by_week: bool) -> Text:
        breaks = np.flatnonzero(np.diff(days) >= 2 * (7 if by_week else 1))[:_LISTED_SPANS].tolist()
        ends = zip([0, *(at + 1 for at in breaks)], [*breaks, -1], strict=True)
        spans = [
            "…".join(
                str(self.start + dt.timedelta(int(day) - 1))
                for day in dict.fromkeys((days[first], days[last]))
            )
            for first, last in ends
        ]
        shown = ", ".join(spans[:_LISTED_SPANS])
        if len(spans) <= _LISTED_SPANS:
            return Text(shown, shown)
        es, en = ("semanas", "weeks") if by_week else ("días", "days")
        return Text(
            f"{shown} y más, {len(days)} {es} en total", f"{shown} and others, {len(days)} {en} in all"
        )


def interpolate(values: Floats) -> tuple[Floats, Bools]:
    """Blanks between two reports filled along a straight line, and which those were."""
    known, days = ~np.isnan(values), np.arange(values.shape[-1])
    gaps = ~known & np.logical_or.accumulate(known, axis=-1) & (days < last_known(values)[:, None])
    filled = values.copy()
    for row in np.flatnonzero(gaps.any(axis=1)):
        reports = values[row, known[row]]
        line = np.interp(days[gaps[row]], days[known[row]], reports)
        filled[row, gaps[row]] = np.floor(line + 0.5) if np.all(reports % 1 == 0) else line
    return filled, gaps


def _shared_among_days(reported: Floats, weeks: Ints) -> tuple[Counts, Bools]:
    """Each week's count shared evenly among its days, in whole numbers. An unreported week has none."""
    days = np.arange(reported.shape[1])
    week = np.minimum(np.searchsorted(weeks[:, 1], days), len(weeks) - 1)
    (first, last), counts = weeks[week].T, reported[:, weeks[:, 1]]
    known = ~np.isnan(counts)
    begun, goes_on = (
        np.logical_or.accumulate(known, axis=1),
        np.arange(len(weeks)) < last_known(counts)[:, None],
    )
    within = (begun & goes_on)[:, week] & (days <= last) & (days >= weeks[0, 0])
    total = np.nan_to_num(counts)[:, week] * (np.maximum(days - first + 1, 0) / (last - first + 1))
    total = np.floor(total + 0.5) if np.all(counts[known] % 1 == 0) else total
    total += (np.nancumsum(counts, axis=1) - np.nan_to_num(counts))[:, week]
    new = np.diff(total, prepend=0)
    new[~(within & known[:, week] & (days >= first))] = np.nan
    if weeks[0, 0] < 0:  # the days before the first report are not in the dataset
        new[:, 0] = np.nan
    total[~within] = np.nan
    return Counts(total, new), within & np.isnan(reported)


def repair_count(
    measure: str, reported: Floats, cumulative: bool, log: Log, weeks: Ints | None, explained: Bools
) -> tuple[Counts, Bools]:
    """A measure's totals and new counts, and the days that had no report. `reported` is overwritten.

    `weeks` are each one's first and last day, from 0. The gaps that are `explained` have their note.
    """
    runs, new, gaps = blocks(*reported.shape), np.empty(reported.shape), np.empty(reported.shape, bool)
    for rows in runs:
        own = replace(log, regions=log.regions[rows], has_all=len(runs) == 1)
        counts, gaps[rows] = _repaired(measure, reported[rows], cumulative, own, weeks, explained[rows])
        reported[rows], new[rows] = counts.total, counts.new
    return Counts(reported, new, cumulative), gaps


def _repaired(
    measure: str, reported: Floats, cumulative: bool, log: Log, weeks: Ints | None, explained: Bools
) -> tuple[Counts, Bools]:
    known = ~np.isnan(reported)
    log.add(measure, FRACTION, reported > np.floor(reported), weeks is not None)
    if weeks is not None:
        explained = ~np.isin(np.arange(reported.shape[1]), weeks[:, 1])[None]
    if weeks is not None and not cumulative:
        counts, gaps = _shared_among_days(reported, weeks)
        log.add(measure, NO_WEEK, gaps & ~explained, by_week=True)
        log.add(measure, FALL, reported < 0, by_week=True)
        return counts, gaps
    first = known & (np.cumsum(known, axis=-1) == 1)
    if cumulative:
        lapsed = (reported == 0) & (np.fmax.accumulate(reported, axis=-1) >= LEAST_TOTAL)
        log.add(measure, ZERO, lapsed)
        total, gaps = interpolate(np.where(lapsed, np.nan, reported))
        one_day = first & (reported == 0)
    else:
        total, gaps = interpolate(np.where(known, np.nancumsum(reported, axis=-1), np.nan))
        # Where reports are mostly days apart, the first one covers an unknown number of days.
        one_day = first & (gaps.sum(axis=-1) < known.sum(axis=-1))[:, None]
    new = np.where(one_day, total, total - shift(total, 1))
    log.add(measure, GAP if weeks is None else NO_WEEKS_TOTAL, gaps & ~explained, weeks is not None)
    log.add(measure, FALL, new < 0)
    if measure != "tests" and weeks is None:
        log.add_at(measure, DUMP, *_dumps(new))
    return Counts(total, new, cumulative), gaps


def _dumps(new: Floats) -> tuple[Ints, Ints]:
    """The row and the day of each count that is far above all those within a week of it."""
    row, day = np.nonzero((new >= LEAST_DUMP) & ~(new <= DUMP_FACTOR * shift(new, 1)))
    around = day[:, None] + np.r_[-7:0, 1:8]
    inside = (around >= 0) & (around < new.shape[1])
    nearby = np.fmax.reduce(np.where(inside, new[row[:, None], around * inside], np.nan), axis=1)
    found = new[row, day] > DUMP_FACTOR * nearby
    return row[found], day[found]


def without_frozen_end(recovered: Counts, cases: Counts) -> Counts:
    """The recoveries, blank from where they stand still for weeks while cases go on."""
    days = np.arange(1, recovered.total.shape[-1] + 1)
    last_change = last_known(np.where(np.abs(recovered.new) > 0, 1.0, np.nan))[:, None]
    due = (days > last_change) & (days <= last_known(recovered.total)[:, None] - FROZEN_DAYS)
    frozen = (np.nansum(np.where(due, cases.new, 0), axis=-1, keepdims=True) >= FROZEN_CASES) & (
        days > last_change
    )
    return Counts(
        np.where(frozen, np.nan, recovered.total),
        np.where(frozen, np.nan, recovered.new),
        recovered.cumulative,
    )


def note_stops(series: dict[str, Floats], log: Log, latest: int = 0) -> None:
    """Notes each series that ends before another does, or before the day `latest`."""
    ends = {measure: last_known(values) for measure, values in series.items()}
    latest = max(latest, *(end.max() for end in ends.values()))
    for measure, end in ends.items():
        rows = np.flatnonzero((end > 0) & (end < latest))
        log.add_at(measure, STOP, rows, end[rows] - 1)


def derive_active(given: Floats, counts: dict[str, Counts], log: Log) -> Floats:
    """The active cases, by one definition for each region throughout, so that they have no false step."""
    cases, has_given = counts["cases"], last_known(given) > 0
    active = cases.total - counts["deaths"].total
    active -= counts["recovered"].total
    estimated = ~has_given & (last_known(active) < np.maximum(last_known(cases.total) - LATEST_BALANCE, 1))
    log.add("active", _FORTNIGHT, estimated[:, None])
    for rows in (rows for rows in blocks(*active.shape) if estimated[rows].any()):
        np.copyto(active[rows], rolling_sum(cases.new[rows], INFECTIOUS_DAYS), where=estimated[rows, None])
    np.copyto(active, given, where=has_given[:, None])
    return active
