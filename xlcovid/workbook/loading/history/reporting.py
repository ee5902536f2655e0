"""The whole as the sum of the places that reported, and the names of those that did not."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcovid.analysis.coverage import Coverage, are_known
from xlcovid.data import advice
from xlcovid.data.dataset import Note
from xlcovid.methods import coverage
from xlcovid.methods.arrays import Bools, Floats, leading_blanks
from xlcovid.text import Text
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.loading.rows import DAY, Rows

_DAYS_EXPECTED, _DAYS_WATCHED, _NAMED = 7 * coverage.MEMORY, 56, 12
_SILENT = Note(
    Text("Lugares sin notificar", "Places that have not reported"),
    Text(
        "En {when} notificaron {reported} de {expected} lugares. Sin notificar: {names}.{effect}",
        "In {when}, {reported} of {expected} places reported. No report from: {names}.{effect}",
    ),
)
_MARKED = Text(
    " Suelen dar más de la décima parte de los casos, así que la semana se marca como incompleta y no se "
    "valora.",
    " They usually give over a tenth of the cases, so the week is marked incomplete, and is not judged.",
)
_BLANK = Text(
    " Suelen dar más de la décima parte de los casos, así que el total espera por ellos desde el {since}.",
    " They usually give over a tenth of the cases, so the total waits for them from {since}.",
)
_SUMMED = Note(
    Text("Suma de regiones", "Sum of regions"),
    Text(
        "Los datos son la suma de los que notificaron, de {count} lugares. Si el archivo incluye un total "
        "con otro nombre, se cuenta dos veces: elíjalo con --region.",
        "The data are the sum of those that reported, of {count} places. If the file includes a total under "
        "another name, it is counted twice: pick it with --region.",
    ),
)


class Summed(NamedTuple):
    rows: Rows
    notes: list[Note]  # to be said
    description: Note


def daily_cases(counts: History) -> Floats:
    """Places by days. In a list, a place that was never empty has no report on the empty days at its end."""
    cases = counts.grid("cases")
    if counts.absent_is_zero and not counts.late_days and len(cases) > 1:
        recent = cases[:, -2 * _DAYS_WATCHED :]
        doubted = coverage.doubtful_zeros(recent, recent == 0, np.ones(recent.shape[1], bool), _DAYS_WATCHED)
        recent[np.logical_and.accumulate(doubted[:, ::-1], axis=1)[:, ::-1]] = np.nan
    return cases


def _note(
    counts: History, when: str, reported: Bools, silent: Bools, usual: Floats, effect: Text | str
) -> Note:
    rows = np.flatnonzero(silent)
    names = [counts.places[row].shown for row in rows[np.argsort(-usual[rows], kind="stable")].tolist()]
    words = _SILENT.text.format(
        when=when,
        reported=int(reported.sum()),
        expected=int(reported.sum() + silent.sum()),
        names=advice.listed(names, _NAMED, "; "),
        effect=effect,
    )
    return replace(_SILENT, text=words)


def summed(rows: Rows, counts: History, free: Bools, in_file: Rows) -> Summed:
    """`rows` with the sums of the kept counts, in the periods that are `free` to take them."""
    at = rows.index(counts.start) + np.arange(len(counts.starts()))
    inside = (at >= 0) & (at < len(rows))

    def placed(values: Floats | Bools) -> Floats:
        spread = np.full(len(rows), np.nan)
        spread[at[inside]] = values[inside]
        return spread

    series, notes = dict(rows.series), []
    if rows.period is DAY:
        cases = daily_cases(counts)
        usual, known = coverage.usual(cases, _DAYS_EXPECTED), are_known(counts.places)[:, None]
        reported, silent = ~np.isnan(cases) & known, np.isnan(cases) & ~np.isnan(usual) & known
        lacking = coverage.lacks_much(silent, usual)
        waiting = np.logical_and.accumulate(lacking[::-1])[::-1]
        given = (name for name in rows.period.counts if name == "cases" or not np.isnan(series[name]).all())
        sums = {name: placed(coverage.sum_of_reports(counts.grid(name))) for name in given}
        free = free & (np.arange(len(rows)) >= leading_blanks(rows.series["cases"]) % len(rows))
        differs = free & ~np.isnan(sums["cases"]) & (sums["cases"] != in_file.series["cases"])
        for name in series:
            series[name] = np.where(differs, sums.get(name, np.nan), series[name])
        series["filled"][differs] = placed(lacking)[differs]
        for values in series.values():
            values[free & (placed(waiting) == 1)] = np.nan
        since = rows.label(int(at[np.argmax(waiting)]))
        effects = {len(at) - 1: _BLANK.format(since=since) if waiting[-1] else ""}
    else:
        weeks = Coverage.of(counts.breakdown(), late_days=counts.late_days)
        usual, reported, silent = weeks.usual, weeks.reported, weeks.silent
        cases, lacking = placed(weeks.whole.counts), coverage.lacks_much(silent, usual)
        free = free & ~np.isnan(cases)
        series["cases"] = np.where(free, cases, series["cases"])
        series["incomplete"] = np.where(free & (placed(lacking) == 1), 1, series["incomplete"])
        # The last week that is over, and the bulletin's if that is an earlier one.
        latest = int(np.flatnonzero(~weeks.unfinished).max(initial=0))
        effects = {week: _MARKED if lacking[week] else "" for week in (latest, weeks.last_complete)}
    for period, effect in effects.items():
        if silent[:, period].any() and any(place.name for place in counts.places):
            when = rows.label(int(at[period]))
            notes.append(
                _note(counts, when, reported[:, period], silent[:, period], usual[:, period], effect)
            )
    description = replace(_SUMMED, text=_SUMMED.text.format(count=len(counts.places)))
    return Summed(replace(rows, series=series), notes, description)
