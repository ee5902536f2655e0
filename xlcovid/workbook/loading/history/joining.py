"""One load's effect on the history: the data sheet's new rows, the counts to keep, and what to tell."""

import datetime as dt
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xlcovid.data import advice
from xlcovid.data.dataset import Dataset, Note
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Bools, floats
from xlcovid.methods.coverage import sum_of_reports
from xlcovid.text import Text, message
from xlcovid.workbook.loading.history import arrival, losses, matching, merging, reporting, span, whole
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.loading.history.ledger import Span
from xlcovid.workbook.loading.rows import DAY, WEEK, Rows
from xlcovid.workbook.loading.source_record import Origins, Record

MOST_ROWS = 600_000  # of RECUENTOS; Excel's sheet has 1,048,576
_NAMED = 12
_GAP = Text(
    "las filas del libro van de {a} a {b} y las de los datos de {c} a {d}, lo que dejaría un hueco. Dé un "
    "archivo que lo cubra, o cree un libro nuevo",
    "the workbook's {rows} run from {a} to {b} and the data's from {c} to {d}, which would leave a gap. Give "
    "a file that covers it, or build a new workbook",
)
_LATE = Note(
    Text("Casos tardíos", "Late cases"),
    Text(
        "Estos datos son el recuento completo del {first} al {last}. Sus casos de antes ({count}) son "
        "tardíos: no sustituyen nada, y se suman los que el libro aún no tenía ({added}).",
        "These data are the full account of {first} to {last}. Their earlier cases ({count}) are late ones: "
        "they replace nothing, and those that the workbook did not have yet ({added}) are added.",
    ),
)
_RESTATED = Note(
    Text("Total revisado", "Total revised"),
    Text(
        "El acumulado de {name} difiere en {gain:+.15g} del que tenía el libro, por una revisión anterior a "
        "estos datos. La diferencia se anota en {when}; un archivo con la serie entera la pondría en su "
        "fecha.",
        "The total of {name} differs by {gain:+.15g} from the workbook's, through a revision from before "
        "these data. The difference is put on {when}; a file with the whole series would put it on its own "
        "date.",
    ),
)
_UNTOLD = Note(
    Text("Faltan en el archivo", "Not in the file"),
    Text(
        "Estos datos no traen {names}, que conserva los casos que tenía.",
        "These data lack {names}, whose cases stay as they were.",
    ),
)
_NO_PLACES = Note(
    Text("Datos sin lugares", "Data without places"),
    Text(
        "Estos datos no dicen el lugar de los casos, así que los recuentos por lugar quedan como estaban.",
        "These data do not say where the cases are, so the counts by place stay as they were.",
    ),
)
_COARSER = Note(
    Text("Lugares agrupados", "Places joined"),
    Text(
        "El libro guarda {most} recuentos como máximo, así que no conserva cada lugar, sino {count} más "
        "grandes. Para ver los pequeños, cree un libro con --region.",
        "A workbook keeps at most {most:,} counts, so it keeps {count} larger places instead of each small "
        "one. To see those, build a workbook with --region.",
    ),
)
_INCLUDES = Text(
    "incluye una revisión anterior de {gain:+.15g} {name}",
    "includes an earlier revision of {gain:+.15g} {name}",
)
_MEASURES = {
    "cases": Text("casos", "cases"),
    "deaths": Text("fallecidos", "deaths"),
    "recovered": Text("recuperados", "recoveries"),
    "tests": Text("pruebas", "tests"),
}


@dataclass
class Joined:
    rows: Rows  # blank where the load has nothing to say
    span: Span
    origins: Origins
    kept: History | None
    notes: list[Note] = field(default_factory=list)  # to be said, and listed
    remarks: dict[dt.date, Text] = field(default_factory=dict)  # for the note beside a row
    summed: Note | None = None  # the rows are the sum of the kept places, as it says
    lost: list[losses.Loss] = field(default_factory=list)
    restated: tuple[tuple[str, int, float], ...] = ()  # by the places' own totals
    covers_all: bool = True  # nothing is held that the file lacks


def _noted(note: Note, **values: object) -> Note:
    return replace(note, text=note.text.format(**values))


def _refuse_gap(old: Rows, days: Span) -> None:
    begins, ends = (old.index(dt.date.fromordinal(day)) for day in (days.first, days.last))
    if begins > len(old) or ends < -1:
        a, b, c, d = map(old.label, (0, len(old) - 1, begins, ends))
        raise UserError(message(*_GAP.format(rows=old.period.plural, a=a, b=b, c=c, d=d)))


def _is_sum(dataset: Dataset, main: Dataset, places: History) -> bool:
    """Else the file gives the whole's own numbers, which may count cases of no known place."""
    name, regions = main.regions[0], dataset.files.regions if dataset.files else ()
    if any(place.name == name for place in places.places):
        return len(places.places) == 1 or places.system is not None
    return name not in regions


@dataclass(frozen=True)
class Held:
    """What a workbook has before a load."""

    rows: Rows | None
    record: Record | None
    counts: History | None
    keeps_counts: bool  # it has their sheets

    @cached_property
    def said(self) -> Rows | None:
        return self.rows and whole.last_said(self.rows, self.record)


def joined(held: Held, file: Rows, dataset: Dataset, main: Dataset, late_days: int) -> Joined:
    """`main` is the series of `dataset` that the workbook is about, and `file` is the same as rows."""
    given, kept = arrival.by_place(dataset, late_days), held.counts
    new, series = arrival.whole(main, file, given), held.rows and whole.held(held.rows, held.record)
    is_sum = given is not None and _is_sum(dataset, main, given)
    places, notes = _fitted(given, kept) if held.keeps_counts else (None, [])
    # The data sheet may reach further back than the kept counts, if rows were pasted in.
    pasted = bool(held.rows and held.rows.start < (kept.start if kept else dt.date.max))
    reaches = kept and not (pasted and new.start < kept.start)
    days = span.of(new, main, series or None, (places, kept) if places and kept and reaches else None)
    if places and pasted:
        places = places.since(min(days.first, kept.first if kept else days.first))
    if held.rows and series:
        first, last = span.reach(days, new, main, series)
        if days.first > last + 1 or days.last < first - 1:
            _refuse_gap(held.rows, days)
        laid = merging.merged(whole.bridged(series, first, last), new, days, (np.ones(1, bool),) * 2)
        kept = kept and _reaching(kept, series, first, last)
    else:
        laid = merging.begun(new, days)
    rows = whole.rows_of(laid.counts, file, laid.span, held.said)
    result = Joined(rows, laid.span, Origins(), kept, notes, covers_all=not notes)
    free = _keep(result, places, days, held.said) if places else np.zeros(len(rows), bool)
    counts, refilled = laid.counts, bool(kept and not held.rows)
    if refilled and result.kept:  # with another of the kept events
        counts = whole.bridged(counts, result.kept.first, result.kept.last)
        rows = whole.rows_of(counts, file, laid.span, None)
        free = np.ones(len(rows), bool)
    result.origins = whole.origins_of(counts, laid.span, file)
    if rows.period is WEEK:
        in_file = (rows.series["incomplete"] == 1) & laid.span.holds(rows.starts())
        rows.series["incomplete"] = floats(
            in_file | whole.unfinished(counts, result.origins, rows.starts(), late_days)
        )
    if is_sum and given:
        # A workbook that keeps no counts knows only the file's own places.
        counted = result.kept if places else None if held.keeps_counts or rows.period is DAY else given
        free = free if places else laid.span.holds(rows.starts()) & (not laid.span.lists_cases)
        if counted and (len(counted.places) > 1 or refilled or (counted.absent_is_zero and counted.system)):
            rows, silent, description = reporting.summed(
                rows, counted, free, file.within(rows.start, len(rows))
            )
            result.notes += silent
            result.summed = description if len(counted.places) > 1 else None
        if held.said and rows.period is WEEK:
            _spare(rows, held.said, given, free & bool(places))
    result.rows = _spoken(rows, laid.span, held)
    if held.said:
        _compare(result, held.said, new, laid)
    return result


def _spare(rows: Rows, said: Rows, given: History, by_place: Bools) -> None:
    """A sum that lacks a place does not lower a week, unless that week's cases are kept `by_place`."""
    old = said.within(rows.start, len(rows)).series
    lacks_a_place = np.isnan(given.grid("cases", rows.starts())).any(axis=0) & np.isin(
        rows.starts(), given.starts()
    )
    stays = lacks_a_place & ~by_place & (rows.series["cases"] < old["cases"])
    for name, values in rows.series.items():
        values[stays] = old[name][stays]


def _fitted(places: History | None, kept: History | None) -> tuple[History | None, list[Note]]:
    """A file's counts at the level of the kept ones; None if they have no places to join those by."""
    if not (places and kept):
        return places, []
    if len(kept.places) > 1 and not any(place.name for place in places.places):
        return (None, [_NO_PLACES]) if len(places.by_place) else (replace(places, places=kept.places[:1]), [])
    while places.level < kept.level:
        places = places.coarser()
    return places, []


def _reaching(kept: History, series: History, first: int, last: int) -> History:
    """Where the data sheet's series was found to have no cases up to `first` or `last`, no place had any."""
    if not kept.absent_is_zero:
        return kept
    if first < series.first and kept.period_of(kept.first) <= series.first:
        kept = replace(kept, first=min(first, kept.first))
    return replace(kept, last=max(last, kept.last)) if kept.last >= series.last else kept


def _keep(result: Joined, places: History, days: Span, said: Rows | None) -> Bools:
    """Returns the periods in which the data sheet has nothing but the sum of the kept counts."""
    rows, starts = result.rows, result.rows.starts()
    if result.kept:
        held, new, named, remarks = matching.matched(result.kept, places, days)
        before = sum_of_reports(result.kept.grid("cases", starts))
        counts, _, untold, result.restated = merging.merged(held, new, days, named)
        result.notes += remarks
        if untold:
            result.notes.append(_noted(_UNTOLD, names=advice.listed(untold, _NAMED, "; ")))
        result.covers_all &= all(flags.all() for flags in named)
        result.lost += losses.of_counts(held, counts, days, rows)
    else:
        counts, before = merging.begun(places, days).counts, np.full(len(rows), np.nan)
    counts = counts.since(counts.last - (rows.period.most - 1) * counts.step)
    while len(counts.by_place) > MOST_ROWS and len(counts.places) > 1:
        counts = counts.coarser()
    if counts.level:
        result.notes.append(_noted(_COARSER, most=MOST_ROWS, count=len(counts.places)))
    result.kept = counts
    cases = said.within(rows.start, len(rows)).series["cases"] if said else np.full(len(rows), np.nan)
    return np.asarray(np.isnan(cases) | np.isclose(cases, before) | days.holds(starts) & np.isnan(before))


def _spoken(rows: Rows, days: Span, held: Held) -> Rows:
    """Only the periods of the span, and those outside it that change."""
    flag, starts = rows.period.flag, rows.starts()
    rows.series[flag][np.isnan(rows.series["cases"]) & (rows.period is WEEK)] = np.nan
    if held.said is None:
        return rows
    old = held.said.within(rows.start, len(rows)).series
    spoken = days.meets(starts) | ~np.isin(starts, held.said.starts())
    for name in rows.period.counts:
        spoken |= ~np.isnan(rows.series[name]) & ~np.isclose(rows.series[name], old[name], rtol=1e-12)
    series = {name: np.where(spoken, values, np.nan) for name, values in rows.series.items()}
    if held.record and days.lists_cases and rows.period is WEEK:  # it has had its late cases, if only none
        marked = held.record.rows.within(rows.start, len(rows)).series[flag] == 1
        series[flag] = np.where(marked & (rows.series[flag] == 0), 0, series[flag])
    at = np.flatnonzero(spoken | ~np.isnan(series[flag]))
    return replace(rows, series=series).within(rows.date(int(at[0])), int(at[-1] - at[0]) + 1)


def _compare(result: Joined, said: Rows, new: History, laid: merging.Merged) -> None:
    rows, days, entries = result.rows, result.span, laid.counts.by_place
    result.lost[:0] = losses.of_rows(said, rows)
    result.covers_all &= bool(days.contains(entries).all())
    late = np.nansum(new.by_place.values["cases"][new.by_place.keys["period"] + days.step <= days.first])
    if late and entries.keys["since"].min() < days.first:
        first, last = map(dt.date.fromordinal, (days.first, days.last))
        gained = rows.series["cases"] - np.nan_to_num(said.within(rows.start, len(rows)).series["cases"])
        added = np.nansum(np.maximum(gained, 0)[~days.meets(rows.starts())])
        result.notes.insert(
            0, _noted(_LATE, first=first, last=last, count=f"{late:.15g}", added=f"{added:.15g}")
        )
    for name, period, gain in result.restated if result.summed and result.kept else laid.restated:
        date, values = dt.date.fromordinal(period), {"name": _MEASURES[name], "gain": gain}
        result.notes.append(_noted(_RESTATED, when=rows.label(rows.index(date)), **values))
        result.remarks[date] = _INCLUDES.format(**values)
