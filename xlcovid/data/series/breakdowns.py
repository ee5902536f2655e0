"""The new cases and outcomes of every disease, by week or by day: once by place, and once by age and sex."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from xlcovid.data.breakdown import MEASURES, UNKNOWN, Breakdown, PeopleEntries, Place, PlaceEntries
from xlcovid.data.columns import groups
from xlcovid.data.columns.groups import Numbers
from xlcovid.data.columns.sparse import Sparse, stacked
from xlcovid.data.dataset import Counts, Dataset
from xlcovid.data.series import weeks
from xlcovid.data.series.daily import repaired
from xlcovid.data.series.grids import Grids
from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Bools, Floats, Ints

_PLACE = ("period", "event", "place")
_SLIGHT = 1e-6  # of a case: what adding in another order leaves over


class Breakdowns:
    """The breakdown of any places. `every` has the main disease's series, unless its cases stand as dated."""

    def __init__(self, outline: Dataset, main: Grids, every: Dataset | None) -> None:
        self._outline, self._joined, self._main, self._every = outline, main.joined, main, every
        self._system = weeks.system_of(outline) if main.weekly else None
        self._measures = [name for name in MEASURES if name in main.joined.records.values]
        events = range(len(main.joined.events))
        self._grids = [main if at == main.event else Grids(main.joined, at, main.weekly) for at in events]
        self._as_dated = all(grids.stand_as_dated for grids in self._grids)
        self._absent_is_zero = all("cases" in grids.zeros for grids in self._grids)

    def within(self, rows: Sequence[int]) -> Breakdown:
        """The breakdown whose places are those regions."""
        target, (first, last) = self._main.target(rows), self._span
        by_place = _within(self._by_place, target)
        people = self._people and _within(self._people, target)
        filed = self._filed and _within(self._filed, target)
        chief = self._joined.having(self._joined.chief)
        notified = [day for tally in self._joined.tallies for day in tally.timing.notified or ()]
        return Breakdown(
            first=first,
            last=last,
            week_system=self._system,
            events=self._joined.events,
            main_event=self._main.event,
            places=tuple(self._place(row) for row in rows),
            by_place=PlaceEntries(**_fields(by_place)),
            absent_is_zero=self._absent_is_zero,
            zeros_assumed=self._absent_is_zero and not all(tally.omits_zeros for tally in chief),
            ages=self._ages,
            by_people=_by_people(people, by_place),
            notified=(_date(min(notified)), _date(max(notified))) if notified else None,
            place_header=chief[0].tree.header,
            filed=None if filed is None else (PlaceEntries(**_fields(filed)), _by_people(people, filed)),
            filed_days=self._filed_days,
        )

    def _place(self, row: int) -> Place:
        name, people = self._outline.regions[row], float(self._outline.population[row])
        place, label = self._outline.places.get(name, Place(name)), self._outline.labels.get(name, "")
        return replace(place, population=None if np.isnan(people) else people, label=label or place.label)

    @cached_property
    def _span(self) -> tuple[dt.date, dt.date]:
        """The first and the last day. Weekly rows cover whole weeks."""
        spans, start = self._outline.spans, self._outline.start
        if self._system and spans is not None:
            first, last = self._period(spans[[0, -1], 1]).tolist()
            return _date(first), _date(last + 6)
        return start, start + dt.timedelta((self._every.days if self._every else self._joined.days) - 1)

    def _period(self, day: Numbers) -> Numbers:
        """The first day of each day's period. A weekly row goes to the week that holds most of its days."""
        if self._system is None:
            return day
        if (spans := self._outline.spans) is not None:
            day = (spans.sum(axis=1) // 2).astype(np.int32)[np.searchsorted(spans[:-1, 1], day)]
        return day - (day - 1 - epiweeks.FIRST_WEEKDAY[self._system]) % 7

    @cached_property
    def _records(self) -> Sparse:
        """The joined records, with their periods, and with new counts in place of totals."""
        keys, values = self._joined.records.keys, self._joined.records.values
        new = {name: values[name] for name in self._measures}
        for name in (name for name in new if self._joined.cumulative.get(name)):
            new[name] = groups.rises(groups.grouped(keys["place"], keys["event"]), keys["day"], new[name])
        return Sparse(
            {"period": self._period(keys["day"]), "event": keys["event"], "place": keys["place"]}, new
        )

    @cached_property
    def _by_place(self) -> Sparse:
        records = self._records
        if "cases" not in records.values:
            return records.with_values(cases=np.full(len(records), np.nan)).where(
                np.zeros(len(records), bool)
            )
        if not self._as_dated:
            others = Sparse(
                records.keys, {n: v for n, v in records.values.items() if n not in self._repaired}
            )
            records = stacked([*map(self._from_series, self._grids), *([others] if others.values else [])])
        entries = records.summed(*_PLACE)
        entries = entries.where(~np.all([np.isnan(each) for each in entries.values.values()], axis=0))
        entries = entries.where(entries.keys["period"] <= self._span[1].toordinal())
        if not self._absent_is_zero:
            return entries
        # Where a missing row is a zero, so is a blank; but a period that nobody reported is not.
        entries = entries.with_values(cases=np.nan_to_num(entries.values["cases"]))
        silent = [each for grids in self._grids if len(each := self._unreported(grids, entries))]
        return stacked([entries, *silent])

    def _unreported(self, grids: Grids, entries: Sparse) -> Sparse:
        """An entry with no value, for each region and each period that no table of the disease reports."""
        first, last = (day.toordinal() for day in self._span)
        first = epiweeks.start_of(self._span[0], self._system).toordinal() if self._system else first
        reported = self._period(grids.zeros["cases"].days + self._joined.first)
        periods = np.setdiff1d(np.arange(first, last + 1, 7 if self._system else 1), reported)
        if not self._system and self._outline.spans is not None:
            periods = periods[np.isin(periods, self._outline.spans[:, 1])]
        periods = np.setdiff1d(periods, entries.keys["period"][entries.keys["event"] == grids.event])
        places = np.arange(len(self._outline.regions), dtype=np.int32)
        keys = np.repeat(periods, len(places)), np.full(len(periods) * len(places), grids.event, np.int16)
        return Sparse(dict(zip(_PLACE, (*keys, np.tile(places, len(periods))), strict=True)), {})

    @cached_property
    def _repaired(self) -> list[str]:
        """The measures that are taken from the daily series."""
        return [name for name in self._measures if name in self._joined.cumulative]

    def _from_series(self, grids: Grids) -> Sparse:
        own = self._every if grids is self._main else None
        dataset = own or repaired(self._outline, grids, np.arange(len(self._outline.regions)))
        parts = []
        for name in self._repaired:
            counts = dataset.counts()[name]
            if self._system:
                by_week = weeks.by_week(replace(dataset, cases=counts), self._system)
                values, first, step = by_week.cases, by_week.start.toordinal(), 7
            else:
                values, first, step = _at_reports(counts, dataset.filled), self._joined.first, 1
            place, at = np.nonzero(np.abs(values) > 0 if self._absent_is_zero else ~np.isnan(values))
            keys = first + step * at, np.full(len(at), grids.event, np.int16), place
            parts.append(Sparse(dict(zip(_PLACE, keys, strict=True)), {name: values[place, at]}))
        return stacked(parts)

    @cached_property
    def _ages(self) -> tuple[str, ...]:
        """The bands of all the tables, the youngest first."""
        names = {name for tally in self._joined.tallies for name in tally.ages}
        return tuple(sorted(names, key=lambda name: [*map(int, re.findall(r"\d+", name)), np.inf]))

    def _of_records(self, parts: Mapping[int, Sparse]) -> Sparse:
        """The parts of some tallies' records, with those records' keys. They count where the records do."""
        offsets = self._joined.offsets
        whole = stacked(
            [part.with_keys(record=part.keys["record"] + offsets[at]) for at, part in parts.items()]
        )
        keys, counted = dict(whole.keys), self._joined.records.values
        record: Numbers | slice = keys.pop("record")
        if np.array_equal(whole.keys["record"], np.arange(offsets[-1])):
            record = slice(None)  # a list of millions is not copied
        values = {name: each for name, each in whole.values.items() if name in counted}
        for name in values:
            if (dropped := np.isnan(counted[name][record])).any():
                values[name] = np.where(dropped, np.nan, values[name])
        return Sparse(keys | {name: each[record] for name, each in self._records.keys.items()}, values)

    def _with_filed(self, part: Sparse, at: int) -> Sparse:
        """The part with the key `filed`: its records' own days, unless it has days of report."""
        days = self._joined.tallies[at].records.keys["day"]
        return part if "filed" in part.keys else part.with_keys(filed=days[part.keys["record"]])

    @cached_property
    def _people(self) -> Sparse | None:
        parts = {}
        for at, tally in enumerate(self._joined.tallies):
            if tally.people is not None:
                bands = np.array([*map(self._ages.index, tally.ages), UNKNOWN], np.int16)
                parts[at] = self._with_filed(tally.people.with_keys(age=bands[tally.people.keys["age"]]), at)
        return self._of_records(parts) if parts else None

    @cached_property
    def _filed(self) -> Sparse | None:
        joined, parts = self._joined, {}
        if not (self._as_dated or self._has_no_gaps) or any(joined.cumulative.get(n) for n in self._measures):
            return None
        for at, tally in enumerate(joined.tallies):
            if tally.filed is None and (tally.timing.spans is not None or tally.timing.monthly):
                return None
            own = tally.filed or Sparse({"record": np.arange(len(tally.records))}, tally.records.values)
            kept = {name: each for name, each in own.values.items() if name in self._measures}
            parts[at] = self._with_filed(Sparse(own.keys, kept), at)
        entries = self._of_records(parts).summed(*_PLACE, "filed")
        return entries.where(~np.isnan(entries.values["cases"]))

    @property
    def _has_no_gaps(self) -> bool:
        """Whether the one disease's cases stay on the days of their rows."""
        alone = len(self._grids) == 1 and "cases" in self._measures
        return alone and self._every is not None and not self._every.filled.any()

    @cached_property
    def _filed_days(self) -> tuple[Ints, Floats] | None:
        if self._filed is None:
            return None
        days = Sparse(self._filed.keys, {"cases": self._filed.values["cases"]}).summed("filed")
        return days.keys["filed"].astype(np.int64), days.values["cases"]


def _date(ordinal: int) -> dt.date:
    return dt.date.fromordinal(ordinal)


def _at_reports(counts: Counts, filled: Bools) -> Floats:
    """The rise since the last report, on each day that has one."""
    total = np.where(filled, np.nan, counts.total)
    known = ~np.isnan(total)
    last = np.maximum.accumulate(np.where(known, np.arange(total.shape[1]), -1), axis=1)
    before = np.pad(last, ((0, 0), (1, 0)), constant_values=-1)[:, :-1]
    opening = counts.new if counts.cumulative else total
    return np.where(
        before < 0, np.where(known, opening, np.nan), total - np.take_along_axis(total, before, 1)
    )


def _within(entries: Sparse, target: Ints) -> Sparse:
    place = target.astype(np.int32)[entries.keys["place"]]
    return entries.with_keys(place=place).where(place >= 0)


def _fields(entries: Sparse) -> dict[str, Any]:
    return {name: each.astype(np.int64) for name, each in entries.keys.items()} | dict(entries.values)


def _by_people(people: Sparse | None, by_place: Sparse) -> PeopleEntries | None:
    """The people, and as unknown whatever else the places have. They are split as the places are."""
    if people is None:
        return None
    shared = [name for name in by_place.keys if name != "place"]
    people, whole = people.summed(*shared, "age", "sex"), by_place.summed(*shared)
    both = stacked([whole, people])
    group = groups.grouped(*(both.keys[name] for name in shared))
    own, theirs, size = group[: len(whole)], group[len(whole) :], groups.count(group)
    known, rest = {}, {}
    for name, total in whole.values.items():
        total, values = groups.sums(own, total, size), both.values[name][len(whole) :]
        left = total - np.nan_to_num(groups.sums(theirs, values, size))
        unfit = ~(left > -_SLIGHT)  # the parts exceed their total, or it has none
        known[name] = np.where(unfit[theirs], np.nan, values)
        rest[name] = np.where(unfit, total, np.where(left > _SLIGHT, left, np.nan))[own]
    entries = stacked([Sparse(people.keys, known), Sparse(whole.keys, rest)], UNKNOWN).summed(*people.keys)
    entries = entries.where(np.any([np.abs(each) > 0 for each in entries.values.values()], axis=0))
    return PeopleEntries(**_fields(entries.with_values(cases=np.nan_to_num(entries.values["cases"]))))
