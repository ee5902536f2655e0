"""What a file brings: its counts by place, and those of the one series that the data sheet holds."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcovid.data.breakdown import MEASURES, Breakdown, Entries
from xlcovid.data.columns.sparse import Sparse, stacked
from xlcovid.data.dataset import Dataset
from xlcovid.methods.arrays import Floats, Ints, floats, last_known, leading_blanks
from xlcovid.workbook.loading.history.counts import PEOPLE_KEYS, PLACE_KEYS, History, entries_of
from xlcovid.workbook.loading.rows import WEEK, Rows

_RANKED = ("cases", "deaths", "recovered")  # what the daily ranking needs of each place


def _entries(entries: Entries, keys: Sequence[str], breakdown: Breakdown) -> Sparse:
    earliest = (breakdown.notified[0] if breakdown.notified else breakdown.first).toordinal()
    filed = np.maximum(entries.period, earliest) if entries.filed is None else entries.filed
    return Sparse(
        {name: getattr(entries, name) for name in keys} | {"filed": filed},
        {name: values for name in MEASURES if (values := getattr(entries, name)) is not None},
    )


def _totals(series: Dataset, rows: Sequence[int], starts: Ints, step: int) -> dict[str, Floats]:
    ends = np.clip(starts + step - 1 - series.start.toordinal(), 0, series.days - 1)
    counts = series.counts() if step == 1 else {"cases": series.cases}
    return {name: each.total[:, ends][list(rows)] for name, each in counts.items() if each.cumulative}


def _given(grids: Mapping[str, Floats]) -> dict[str, Floats]:
    return {name: each for name, each in grids.items() if name == "cases" or not np.isnan(each).all()}


def by_place(dataset: Dataset, late_days: int) -> History | None:
    """By day, the main event's counts are the repaired ones, as the ranking of regions takes them."""
    if (breakdown := dataset.breakdown) is None:
        return None
    places, people = breakdown.filed or (breakdown.by_place, breakdown.by_people)
    counts = History(
        first=breakdown.first.toordinal(),
        last=breakdown.last.toordinal(),
        system=breakdown.week_system,
        by_place=_entries(places, PLACE_KEYS, breakdown),
        absent_is_zero=breakdown.absent_is_zero,
        events=breakdown.events,
        main_event=breakdown.main_event,
        places=breakdown.places,
        ages=breakdown.ages,
        by_people=_entries(people, PEOPLE_KEYS, breakdown) if people else None,
        zeros_assumed=breakdown.zeros_assumed,
        place_header=breakdown.place_header,
        late_days=late_days,
        row_days=dataset.period,
    )
    if breakdown.notified or (counts.system and not dataset.cases.cumulative):
        return counts
    series = dataset.districts or dataset
    if len(series.regions) < len(counts.places) and dataset.files:
        series = dataset.files.every()
    row_of = {name: row for row, name in enumerate(series.regions)}
    rows = [row_of.get(place.name, -1) for place in counts.places] if len(row_of) > 1 else [0]
    if -1 in rows or len(rows) != len(counts.places):
        return counts
    if not counts.system:
        counts = _with_series(counts, series, rows)
    totals = _totals(series, rows, counts.starts(), counts.step)
    return replace(counts, totals={name: totals[name] for name in _RANKED if name in totals})


def _with_series(counts: History, series: Dataset, rows: list[int]) -> History:
    days = series.start.toordinal() + np.arange(series.days)
    grids = {name: series.counts()[name].new[rows] for name in _RANKED}
    grids = _given(grids | ({"active": series.active[rows]} if series.active_given else {}))
    grids["filled"] = np.where(np.isnan(grids["cases"]), np.nan, series.filled[rows])
    entries, main = counts.by_place, counts.by_place.keys["event"] == counts.main_event
    outcomes = {name: each for name, each in entries.values.items() if name not in grids}
    parts = [
        entries.where(~main),
        Sparse(entries.keys, outcomes).where(main & bool(outcomes)),
        entries_of(grids, days, counts.main_event, counts.absent_is_zero),
    ]
    first, last = min(counts.first, int(days[0])), max(counts.first, int(days[-1]))
    joined = stacked(parts)
    joined = joined.where((joined.keys["period"] >= first) & (joined.keys["period"] <= last))
    if outcomes:  # an entry that the repairs emptied still has its outcomes
        joined = joined.summed(*joined.keys)
        listed = np.isnan(joined.values["cases"]) & np.any([~np.isnan(joined.values[n]) for n in outcomes], 0)
        joined.values["cases"][listed & counts.absent_is_zero] = 0
    return replace(counts, by_place=joined, first=first, last=last)


def whole(main: Dataset, rows: Rows, places: History | None) -> History:
    """`rows` are `main` as the data sheet would have it."""
    starts, origin = rows.starts(), main.start.toordinal()
    sparse = bool(places and places.absent_is_zero)
    first, last = int(starts[0]), int(starts[-1]) + rows.period.step - 1
    grids = _given({name: rows.series[name][None] for name in rows.period.counts})
    entries = entries_of(grids, starts, 0, sparse)
    if rows.period is WEEK and main.spans is None:  # a part of a week is known by its days
        known = main.cases.total if main.cases.cumulative else main.cases.new
        first, last = origin + int(leading_blanks(main.cases.new[0])), origin + int(last_known(known[0])) - 1
        first = min(first, last)
        days = entries_of({"cases": main.cases.new}, origin + np.arange(main.days), 0, False)
        week = (days.keys["period"] - starts[0]) // 7
        counted = ~np.isnan(rows.series["cases"][week]) & ~(sparse & (days.values["cases"] == 0))
        parts = days.with_keys(period=starts[week]).where(counted)
        entries = stacked([parts, entries.where(np.isnan(entries.values["cases"]))])
    if places and main.breakdown and main.breakdown.notified:
        own = places.by_place.where(places.by_place.keys["event"] == places.main_event)
        keys = {**own.keys, "event": np.zeros(len(own), int), "place": np.zeros(len(own), int)}
        blank = floats(np.full(len(own), np.nan))
        entries = Sparse(keys, {name: own.values.get(name, blank) for name in grids}).summed(*keys)
    return History(
        first=first,
        last=last,
        system=rows.system or None,
        by_place=entries,
        absent_is_zero=sparse,
        totals=_totals(main, [0], starts, rows.period.step),
    )
