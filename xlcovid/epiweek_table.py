"""The grid of `table --kind epiweek`: each region's weeks against its endemic channel."""

import datetime as dt
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcovid.analysis.coverage import Coverage
from xlcovid.analysis.days import Analysis
from xlcovid.analysis.weeks import WeeklyAnalysis, missing_year_notes
from xlcovid.data.breakdown import Breakdown
from xlcovid.data.dataset import Dataset, Note
from xlcovid.data.notes import note_lines
from xlcovid.data.series.weeks import by_week
from xlcovid.methods import baseline, channel, coverage, direction
from xlcovid.methods.arrays import Bools, last_known, leading_blanks
from xlcovid.text import Lang, Text

_SUM = Note(
    Text("Suma de regiones", "Sum of regions"),
    Text(
        "Cada semana es la suma de los que notificaron, de {count} lugares. No tiene zona si los que faltan "
        "suelen dar más de la décima parte de los casos; --kind places los nombra. Si el archivo incluye un "
        "total con otro nombre, se cuenta dos veces: elíjalo con --region.",
        "Each week is the sum of those that reported, of {count} places. It has no zone if the others "
        "usually give over a tenth of the cases; --kind places names them. If the file includes a total "
        "under another name, it is counted twice: pick it with --region.",
    ),
)


def notes(dataset: Dataset) -> list[str]:
    """What the table's user is told, beyond how the data were read."""
    weeks = by_week(dataset)
    found = [*weeks.notes[len(dataset.notes) :], *missing_year_notes(weeks)]
    if dataset.breakdown:
        found.append(replace(_SUM, text=_SUM.text.format(count=len(dataset.breakdown.places))))
    return note_lines(replace(dataset, notes=tuple(found)))


def _of_those_who_reported(weekly: WeeklyAnalysis, breakdown: Breakdown) -> WeeklyAnalysis:
    """A sum of places, in which a week is incomplete when it lacks much."""
    whole = Coverage.of(breakdown).whole
    at = (breakdown.starts() - weekly.weeks.start.toordinal()) // 7
    cases, incomplete = weekly.weeks.cases.copy(), weekly.incomplete.copy()
    cases[0, at] = whole.counts
    incomplete[0, at] |= whole.incomplete
    return replace(weekly, weeks=replace(weekly.weeks, cases=cases), incomplete=incomplete)


def without_missing_years(analysis: Analysis) -> Analysis:
    """A year that is all but missing for the whole is so for each region, though few cases cannot show it."""
    files = analysis.dataset.files
    if files is None or len(files.regions) == 1:
        return analysis
    weeks = by_week(analysis.dataset if len(analysis.dataset.regions) > 1 else files.picked("Total"))
    cases = coverage.sum_of_reports(np.where(weeks.unfinished, np.nan, weeks.cases))
    years = coverage.missing_years(cases, baseline.Calendar.of(weeks.start, len(cases), weeks.system))
    return replace(analysis, exclude_years=tuple(sorted({*analysis.exclude_years, *years})))


def grid(analysis: Analysis, lang: Lang) -> tuple[Bools, dict[str, NDArray[Any]]]:
    """An incomplete week has its cases so far and its limits, and no zone, direction or Rt."""
    weekly = WeeklyAnalysis.of(analysis.dataset, analysis.complete_days, analysis.exclude_years)
    if breakdown := analysis.dataset.breakdown:
        weekly = _of_those_who_reported(weekly, breakdown)
    cases = weekly.weeks.cases
    position = np.arange(cases.shape[1])
    starts = [weekly.start(week) for week in position.tolist()]
    zones = np.array([*(name.of(lang) for name in channel.ZONES), ""], dtype=object)
    return (position >= leading_blanks(cases)[:, None]) & (position < last_known(cases)[:, None]), {
        "year": weekly.calendar.years,
        "week": weekly.calendar.weeks,
        "start": np.array([str(start) for start in starts], object),
        "end": np.array([str(start + dt.timedelta(6)) for start in starts], object),
        "cases": cases,
        **weekly.limits._asdict(),
        "zone": zones[np.nan_to_num(weekly.zone(), nan=-1).astype(int)],
        "direction": direction.words(weekly.direction()),
        "rt": weekly.rt(analysis.serial_interval).mean,
    }
