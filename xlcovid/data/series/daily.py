"""Grids of reports, repaired into a dataset's daily series."""

from dataclasses import replace

import numpy as np

from xlcovid.data.dataset import Counts, Dataset, Reports
from xlcovid.data.detect import holes
from xlcovid.data.options import COUNTS
from xlcovid.data.series import repairs
from xlcovid.data.series.grids import Grids
from xlcovid.methods.arrays import Bools, Floats, Ints, last_known, shift

_LEVELS = ("active", "incidence")


def repaired(outline: Dataset, grids: Grids, target: Ints) -> Dataset:
    """The `outline`, which has a region for each row of `target` and no days yet, with its series."""
    joined, log = grids.joined, repairs.Log(outline.start, outline.regions)
    reported = {name: grids.grid(name, target) for name in joined.cumulative if name != "population"}
    cumulative = {name: joined.cumulative[name] for name in COUNTS if name in reported}
    silent, days = np.zeros((len(outline.regions), joined.days), bool), joined.days
    if grids.may_skip_weekdays and not grids.stand_as_dated:
        silent = _blank_unreported_weekdays(reported, cumulative, not joined.having("cases")[0].line_list)
        if silent[:, -1].any():  # the data end with the last report
            days = max(int(last_known(reported[name]).max()) for name in cumulative)
            reported, silent = {name: grid[:, :days] for name, grid in reported.items()}, silent[:, :days]
        log.add("cases", repairs.WEEKDAYS, silent)
    blank = np.broadcast_to(np.nan, silent.shape)
    counts = dict.fromkeys(COUNTS, Counts(blank, blank))
    filled = reported["filled"] > 0 if "filled" in reported else silent.copy()
    for name in cumulative:
        spans = grids.spans[name]
        weeks = None if spans is None else spans - joined.first
        counts[name], gaps = repairs.repair_count(
            name, reported.pop(name), cumulative[name], log, weeks, silent
        )
        filled |= gaps & (name == "cases")
    if "recovered" in cumulative:
        counts["recovered"] = repairs.without_frozen_end(counts["recovered"], counts["cases"])
    levels = {}
    for name in (name for name in _LEVELS if name in reported):
        levels[name], gaps = repairs.interpolate(reported[name])
        log.add(name, repairs.GAP, gaps & (outline.spans is None))
        filled |= gaps & ("cases" not in cumulative)
    latest = _last_report(grids) if (target < 0).any() else 0
    repairs.note_stops({name: counts[name].total for name in cumulative} | levels, log, latest)
    quiet = (
        replace(log, notes=[]) if outline.numbered_weeks else log
    )  # a weekly workbook shows no active cases
    active = repairs.derive_active(levels.get("active", blank), counts, quiet)
    notes = (*outline.notes, *log.notes)
    return replace(
        outline,
        **counts,  # type: ignore[arg-type]
        active=active,
        incidence=levels.get("incidence", blank),
        filled=filled,
        notes=tuple(
            replace(n, days=[d for d in n.days if d <= days]) if days < joined.days else n for n in notes
        ),
        reports=_reports(grids, target, outline.period),
    )


def _last_report(grids: Grids) -> int:
    """The last day of any region's cases, counted from 1."""
    days = grids.known(grids.joined.chief).keys["day"]
    return int(days.max(initial=grids.joined.first)) - grids.joined.first + 1


def _blank_unreported_weekdays(
    grids: dict[str, Floats], cumulative: dict[str, bool], each_region: bool
) -> Bools:
    """The weekdays with no report, whose zeros, or repeated totals, are blanked in every count."""

    def new(name: str) -> Floats:
        return grids[name] - shift(grids[name], 1) if cumulative[name] else grids[name]

    silent = holes.weekdays_without_report(new("cases"), each_region)
    for name in cumulative if silent.any() else ():
        grids[name][silent & (new(name) == 0)] = np.nan
    return silent


def _reports(grids: Grids, target: Ints, period: int) -> Reports | None:
    """The cases by both dates, if every table has both. A week is given by its first day."""
    tallies, keys = grids.joined.having("cases"), grids.records.keys
    if not tallies or not all("onset" in tally.records.keys for tally in tallies):
        return None
    cases = grids.records.values["cases"]
    dated = (keys["onset"] > 0) & (cases > 0)
    kept = np.flatnonzero(dated & (target[keys["place"]] >= 0))
    onset, report = (keys[name][kept].astype(np.int64) - (period - 1) for name in ("onset", "day"))
    return Reports(target[keys["place"][kept]], onset, report, cases[kept], period) if dated.any() else None
