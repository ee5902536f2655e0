"""The counts that a workbook holds, and those that a file brings."""

import datetime as dt
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from xlcovid.analysis.coverage import are_known
from xlcovid.data.breakdown import MEASURES, Breakdown, PeopleEntries, Place, PlaceEntries
from xlcovid.data.columns import groups
from xlcovid.data.columns.sparse import Sparse
from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Floats, Ints

PLACE_KEYS, PEOPLE_KEYS = ("period", "event", "place"), ("period", "event", "age", "sex")


@dataclass(frozen=True, kw_only=True)
class History:
    """As a `Breakdown`, in ordinals. A file's entries say when filed; held ones, by which file."""

    first: int
    last: int
    system: str | None
    by_place: Sparse
    absent_is_zero: bool = False
    events: tuple[str, ...] = ("",)
    main_event: int = 0
    places: tuple[Place, ...] = (Place(""),)
    ages: tuple[str, ...] = ()
    by_people: Sparse | None = None
    # Of the main event's cumulative counts, by measure. Held: each place's total before its first entry.
    before: Mapping[str, Floats] = field(default_factory=dict)
    totals: Mapping[str, Floats] = field(default_factory=dict)  # a file's: places by periods, at their ends
    zeros_assumed: bool = False
    place_header: str = ""
    level: int = 0  # how many times the places were joined into larger ones
    late_days: int = 0  # the last ones, still being reported
    row_days: int = 1  # that a row of the last file covered

    @property
    def step(self) -> int:
        return 7 if self.system else 1

    @property
    def start(self) -> dt.date:
        """Of the first period."""
        return dt.date.fromordinal(self.period_of(self.first))

    @property
    def is_divided(self) -> bool:
        return len(self.places) > 1 or len(self.events) > 1 or bool(self.by_people)

    @property
    def population(self) -> float | None:
        """Of all the known places, if each has one."""
        known = are_known(self.places)
        people = [place.population for place, counts in zip(self.places, known, strict=True) if counts]
        return None if None in people else sum(filter(None, people))

    def period_of(self, day: int) -> int:
        return epiweeks.start_of(dt.date.fromordinal(day), self.system).toordinal() if self.system else day

    def starts(self) -> Ints:
        return np.arange(self.period_of(self.first), self.last + 1, self.step)

    def grid(self, measure: str, starts: Ints | None = None) -> Floats:
        """The main event's counts, as places by periods. NaN is no report, or a measure that is not given."""
        own = self.starts()
        starts = own if starts is None else starts
        shape, entries = (len(self.places), len(starts)), self.by_place
        if measure not in entries.values:
            return np.broadcast_to(np.nan, shape)
        at = (entries.keys["period"] - starts[0]) // self.step
        rows = (entries.keys["event"] == self.main_event) & (at >= 0) & (at < len(starts))
        cell = entries.keys["place"][rows].astype(np.int64) * len(starts) + at[rows]
        grid = groups.sums(cell, entries.values[measure][rows], shape[0] * shape[1])
        if self.absent_is_zero:
            absent = np.tile((starts >= own[0]) & (starts <= own[-1]), shape[0])
            absent[cell] = False
            grid[absent] = 0
        return grid.reshape(shape)

    def breakdown(self) -> Breakdown:
        def fields(entries: Sparse, keys: Sequence[str]) -> dict[str, Any]:
            given = {name: entries.values[name] for name in MEASURES if name in entries.values}
            summed = Sparse(entries.keys, given).summed(*keys)
            return {**summed.keys, **summed.values}

        people = self.by_people
        return Breakdown(
            first=dt.date.fromordinal(self.first),
            last=dt.date.fromordinal(self.last),
            week_system=self.system,
            events=self.events,
            main_event=self.main_event,
            places=self.places,
            by_place=PlaceEntries(**fields(self.by_place, PLACE_KEYS)),
            absent_is_zero=self.absent_is_zero,
            ages=self.ages,
            by_people=PeopleEntries(**fields(people, PEOPLE_KEYS)) if people else None,
            zeros_assumed=self.zeros_assumed,
            place_header="?" if self.level else self.place_header,
        )

    def regrouped(self, places: Sequence[Place], position: Ints) -> "History":
        """With other places. `position` is that of each present one among them; several may share one."""

        def joined(values: Floats) -> Floats:
            sums = np.zeros((len(places), *values.shape[1:]))
            np.add.at(sums, position, values)
            sums[np.bincount(position, minlength=len(places)) == 0] = np.nan
            return sums

        entries = self.by_place.with_keys(place=position[self.by_place.keys["place"]])
        return replace(
            self,
            places=tuple(places),
            by_place=entries.summed(*entries.keys)
            if len(set(position.tolist())) < len(position)
            else entries,
            before={name: joined(values) for name, values in self.before.items()},
            totals={name: joined(values) for name, values in self.totals.items()},
        )

    def coarser(self) -> "History":
        """By the next larger places; as one place, if there are none."""
        has_areas, members = any(place.areas for place in self.places), defaultdict(list)
        larger = [
            Place(place.areas[0], place.areas[1:]) if place.areas else place if has_areas else Place("")
            for place in self.places
        ]
        for area, place in zip(larger, self.places, strict=True):
            members[area].append(place.population)
        position = {area: at for at, area in enumerate(members)}
        places = [
            replace(area, population=None if None in people else sum(filter(None, people)))
            for area, people in members.items()
        ]
        joined = self.regrouped(places, np.array([position[area] for area in larger]))
        return replace(joined, level=self.level + 1)

    def since(self, day: int) -> "History":
        """Without the periods before that day's. The totals still count them."""
        start = self.period_of(day)
        if start <= self.first:
            return self
        cut = self.starts()[self.starts() < start]
        before = {name: each + np.nansum(self.grid(name, cut), axis=1) for name, each in self.before.items()}
        people = self.by_people
        return replace(
            self,
            first=start,
            by_place=self.by_place.where(self.by_place.keys["period"] >= start),
            by_people=people and people.where(people.keys["period"] >= start),
            before=before,
        )


def entries_of(grids: Mapping[str, Floats], starts: Ints, event: int, absent_is_zero: bool) -> Sparse:
    """Of a file's grids, places by periods, each filed under its period's first day."""
    said = [(each != 0) & ~np.isnan(each) if absent_is_zero else ~np.isnan(each) for each in grids.values()]
    at, place = np.nonzero((np.any(said, axis=0) | absent_is_zero & np.isnan(grids["cases"])).T)
    return Sparse(
        {"period": starts[at], "event": np.full(len(at), event), "place": place, "filed": starts[at]},
        {name: each[place, at] for name, each in grids.items()},
    )
