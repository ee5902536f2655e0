"""From a user's files to one repaired dataset."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from xlcovid.data import advice
from xlcovid.data.breakdown import Breakdown
from xlcovid.data.dataset import Counts, Dataset, Reports
from xlcovid.data.detect.findings import examine_files
from xlcovid.data.detect.measures import no_cases
from xlcovid.data.options import COUNTS, Progress, ReadOptions, Say
from xlcovid.data.series import breakdowns, repairs
from xlcovid.data.series.grids import Calendar, shared_spans
from xlcovid.data.series.population import with_population
from xlcovid.data.series.regions import pick_region
from xlcovid.data.source.frames import Frame
from xlcovid.data.tally import holes
from xlcovid.data.tally.records import Records, read_records
from xlcovid.errors import MissingColumn, UserError
from xlcovid.methods.arrays import Bools, Floats, last_known, shift
from xlcovid.text import message

_LEVELS = ("active", "incidence")


def read_dataset(
    paths: Sequence[Path | Frame], options: ReadOptions, say: Say, progress: Progress | None = None
) -> Dataset:
    findings = list(examine_files(paths, options, say, progress))
    files, options = list(map(read_records, findings)), findings[0].options
    if not any(name in records.measures for records in files for name in ("cases", "active")):
        raise _without_cases(files)
    dataset = with_population(_assemble(files, options), options, say)
    picked = dataset if options.region is None else pick_region(dataset, options.region, options.population)
    return replace(picked, breakdown=_breakdown(dataset, files, options)) if options.every_event else picked


def _breakdown(dataset: Dataset, files: Sequence[Records], options: ReadOptions) -> Breakdown:
    members = {name: parts for records in files for name, parts in records.members.items()}
    rows = breakdowns.smallest_rows(dataset, members, options.region)
    weekly = options.period == "week" if options.period else dataset.numbered_weeks
    lists = all(records.line_list for records in files) and options.missing != "unreported"
    breakdown = breakdowns.of_series(dataset, rows, weekly, lists)
    days = [dt.date.fromordinal(day) for records in files for day in records.notified or ()]
    return replace(breakdown, notified=(min(days), max(days)) if days else None)


def _without_cases(files: Sequence[Records]) -> UserError:
    source = ", ".join(records.source for records in files)
    if not all(records.wide for records in files):
        return no_cases(source, [header for records in files for header in records.headers], [])
    held = ", ".join({message(*repairs.NAMES[name]).lower(): 0 for each in files for name in each.measures})
    es = f"{source}: solo tiene {held}. Dé también el archivo de los casos"
    en = f"{source}: it holds only {held}. Give the file of cases too"
    if name := files[0].named_file:
        options = advice.kind_options("cases", name)
        es += f". Solo si su nombre o su título engañan y sus valores son casos, diga {options}"
        en += f". Only if its name or title misleads and its values are cases, say {options}"
    return MissingColumn(message(es, en))


def _is_cumulative(files: Sequence[Records], name: str) -> bool:
    if len({records.measures[name].cumulative for records in files}) > 1:
        raise UserError(
            message(
                f"un archivo da {name} como acumulado y otro como diario: dé solo uno de ellos",
                f"one file gives {name} as cumulative and another as daily: give one of them only",
            )
        )
    return files[0].measures[name].cumulative


def _blank_unreported_weekdays(
    grids: dict[str, Floats], cumulative: dict[str, bool], each_region: bool
) -> Bools:
    """Such a day's zeros, or its repeated totals, are no report of any count."""

    def new(name: str) -> Floats:
        return grids[name] - shift(grids[name], 1) if cumulative[name] else grids[name]

    silent = holes.weekdays_without_report(new("cases"), each_region)
    for name in cumulative if silent.any() else ():
        grids[name][silent & (new(name) == 0)] = np.nan
    return silent


def _reports(files: Sequence[Records], calendar: Calendar, period: int) -> Reports | None:
    """A week is given by its first day."""
    onsets = [records.periods.onset for records in files if records.periods.onset is not None]
    if not onsets or len(onsets) < len(files):
        return None
    onset = np.concatenate(onsets).astype(np.int64) - (period - 1)
    report = np.concatenate([records.periods.day for records in files]).astype(np.int64) - (period - 1)
    cases = np.concatenate([records.measures["cases"].values for records in files])
    reports = Reports(
        np.concatenate([calendar.rows(records) for records in files]), onset, report, cases, period
    )
    kept = (onset > 0) & (cases > 0)
    return reports.where(kept) if kept.any() else None


def _assemble(files: Sequence[Records], options: ReadOptions) -> Dataset:
    calendar = Calendar(files)
    log = repairs.Log(calendar.start, calendar.regions, [note for records in files for note in records.notes])
    of = {name: having for name in repairs.NAMES if (having := [f for f in files if name in f.measures])}
    chief = of.get("cases") or of["active"]
    periods, spans = chief[0].periods, shared_spans(chief)
    cumulative = {name: _is_cumulative(of[name], name) for name in COUNTS if name in of}
    grids = {name: calendar.grid(having, name, options, log) for name, having in of.items()}
    days = calendar.days
    silent = np.zeros((len(calendar.regions), days), bool)
    if (
        "cases" in of
        and spans is None
        and options.missing != "zero"
        and not periods.by_onset
        and "filled" not in of
    ):
        silent = _blank_unreported_weekdays(grids, cumulative, each_region=not chief[0].line_list)
        if silent[:, -1].any():  # the data end with the last report
            days = max(int(last_known(grids[name]).max()) for name in cumulative)
            grids, silent = {name: grid[:, :days] for name, grid in grids.items()}, silent[:, :days]
        log.add("cases", repairs.WEEKDAYS, silent)
    blank = np.full(silent.shape, np.nan)
    counts = dict.fromkeys(COUNTS, Counts(blank, blank))
    filled = grids["filled"] > 0 if "filled" in grids else silent.copy()
    for name in cumulative:
        weeks = shared_spans(of[name])
        weeks = None if weeks is None else weeks - calendar.first
        counts[name], gaps = repairs.repair_count(name, grids.pop(name), cumulative[name], log, weeks, silent)
        filled |= gaps & (name == "cases")
    counts["recovered"] = repairs.without_frozen_end(counts["recovered"], counts["cases"])
    levels = dict.fromkeys(_LEVELS, blank)
    for name in levels.keys() & grids.keys():
        levels[name], gaps = repairs.interpolate(grids[name])
        log.add(name, repairs.GAP, gaps & (spans is None))
        filled |= gaps & ("cases" not in of)
    repairs.note_stops({name: each.total for name, each in counts.items()} | levels, log)
    people = grids.get("population", blank)
    people = people[np.arange(len(people)), last_known(people) - 1]
    quiet = replace(log, notes=[]) if periods.numbered else log  # a weekly workbook shows no active cases
    period = 1 if spans is None else 7
    lines = [line for records in files for line in records.reading] + calendar.reading
    return Dataset(
        calendar.start,
        calendar.regions,
        counts["cases"],
        counts["deaths"],
        counts["recovered"],
        counts["tests"],
        active=repairs.derive_active(levels["active"], counts, quiet),
        incidence=levels["incidence"],
        filled=filled,
        population=np.where((people > 0) & np.isfinite(people), people, np.nan),
        notes=tuple(
            replace(n, days=[d for d in n.days if d <= days]) if days < calendar.days else n
            for n in log.notes
        ),
        active_given="active" in of,
        total_region=next((calendar.row(f.hierarchy.whole) for f in files if f.hierarchy.whole), None),
        period=period,
        week_system=options.weeks or periods.system,
        numbered_weeks=periods.numbered and spans is not None,
        by_onset=periods.by_onset,
        reports=_reports(of.get("cases", []), calendar, period),
        spans=spans,
        source=", ".join(dict.fromkeys(records.source for records in files)),
        reading=tuple(dict.fromkeys(lines)),
        areas=tuple(area for records in files for area in records.hierarchy.areas),
        places={place.name: place for records in files[::-1] for place in records.places},
        parts=frozenset(calendar.row(name) for records in chief for name in records.hierarchy.parts),
    )
