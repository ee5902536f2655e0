"""The signals of the last four weeks: for each event, in the whole, in each place and area, and by age."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from xlcovid.analysis.coverage import Coverage, Total
from xlcovid.data.breakdown import UNKNOWN
from xlcovid.methods import outbreak
from xlcovid.methods.arrays import Bools, Floats, Ints
from xlcovid.methods.outbreak import Verdicts

WEEKS = 4
Level = Literal["whole", "area", "place", "age"]


class Signal(NamedTuple):
    event: str
    level: Level
    region: str  # "" for the whole, and for an age band
    age: str  # "" for all ages
    year: int
    week: int
    position: int  # of that week in the data, counted from 0
    cases: float
    expected: float
    limit: float
    method: str  # "farrington" or "ears"
    incomplete: bool  # the week's cases may yet rise
    prominent: bool  # fit for a front page


@dataclass(frozen=True)
class EventTests:
    """One event's tests. Each array has a column for each of `weeks`."""

    coverage: Coverage
    event: int
    week: int  # the one that the bulletin is about, counted from 0
    weeks: Ints
    whole: Verdicts
    places: Verdicts  # a row for each of `breakdown.places`
    areas: Verdicts  # and of `coverage.areas`
    ages: Verdicts  # and of `breakdown.ages`

    @classmethod
    def of(
        cls,
        coverage: Coverage,
        event: int,
        week: int,
        exclude_years: Collection[int] = (),
        later: bool = False,
    ) -> "EventTests":
        """Of `week` and the three before. With `later`, also of those after it, which are incomplete."""
        weeks = np.arange(max(week - WEEKS + 1, 0), len(coverage.unfinished) if later else week + 1)
        excluded = np.isin(coverage.calendar.years, list(exclude_years))

        def tested(cases: Floats, incomplete: Bools) -> Verdicts:
            return outbreak.judge(cases, weeks, incomplete, excluded)

        sums = tested(*_stacked([coverage.whole, *coverage.areas.values()]))
        places, ages = tested(coverage.cases, coverage.unfinished), tested(*_by_age(coverage, event))
        return cls(coverage, event, week, weeks, sums.at(0), places, sums.at(slice(1, None)), ages)

    def now(self, tested: Verdicts) -> Verdicts:
        """One of the four groups, in the bulletin's week alone."""
        return tested.at((..., self.week - int(self.weeks[0])))

    def distinct(self) -> Iterator[tuple[Level, list[str], Verdicts]]:
        """Each level's names and tests, less those that only repeat another's."""
        breakdown, members = self.coverage.breakdown, self.coverage.members
        yield "whole", [""], self.whole.at(None)
        if len(breakdown.places) > 1:
            groups = {
                tuple(rows): (row, area) for row, (area, rows) in reversed([*enumerate(members.items())])
            }
            own = [named for rows, named in groups.items() if 1 < len(rows) < len(breakdown.places)]
            yield "area", [area for _, area in own], self.areas.at([row for row, _ in own])
            named = [row for row, place in enumerate(breakdown.places) if place.name and place.is_known]
            yield "place", [breakdown.places[row].shown for row in named], self.places.at(named)
        if len(breakdown.ages) > 1:
            yield "age", list(breakdown.ages), self.ages

    def signals(self) -> Iterator[Signal]:
        event, calendar = self.coverage.breakdown.events[self.event], self.coverage.calendar
        for level, names, tested in self.distinct():
            for row, column in np.argwhere(tested.signal == 1).tolist():
                one, position = tested.at((row, column)), int(self.weeks[column])
                yield Signal(
                    event=event,
                    level=level,
                    region="" if level == "age" else names[row],
                    age=names[row] if level == "age" else "",
                    year=int(calendar.years[position]),
                    week=int(calendar.weeks[position]),
                    position=position,
                    cases=float(one.cases),
                    expected=float(one.expected),
                    limit=float(one.limit),
                    method=outbreak.METHODS[int(one.method)],
                    incomplete=bool(one.incomplete),
                    prominent=bool(one.prominent),
                )


@dataclass(frozen=True)
class Signals:
    found: tuple[Signal, ...]  # the greatest excess of cases first
    effort: Mapping[int, Floats]  # for each week's position: its `tests`, `by_chance` and `by_ears`

    @classmethod
    def of(cls, events: Iterable[EventTests]) -> "Signals":
        found: list[Signal] = []
        effort: dict[int, Floats] = defaultdict(lambda: np.zeros(3))
        for event in events:
            found += event.signals()
            for _, _, tested in event.distinct():
                judged = ~np.isnan(tested.signal)
                sums = np.sum([judged, tested.chance, judged & (tested.method == outbreak.EARS)], axis=1)
                for position, column in zip(event.weeks.tolist(), sums.T, strict=True):
                    effort[position] += column
        found.sort(key=lambda signal: (round(signal.expected - signal.cases, 6), -signal.position))
        return cls(tuple(found), dict(effort))

    def in_week(self, position: int) -> "Signals":
        own = tuple(signal for signal in self.found if signal.position == position)
        return Signals(own, {position: self.effort[position]})

    def _total(self, at: int) -> float:
        return float(sum(week[at] for week in self.effort.values()))

    @property
    def tests(self) -> int:
        """How many counts were judged."""
        return round(self._total(0))

    @property
    def by_chance(self) -> float:
        """The signals that those tests would give with no outbreak."""
        return self._total(1)

    @property
    def by_ears(self) -> int:
        """How many of the tests were the weaker one."""
        return round(self._total(2))


def _stacked(totals: list[Total]) -> tuple[Floats, Bools]:
    return np.array([total.cases for total in totals]), np.array([total.incomplete for total in totals])


def _by_age(coverage: Coverage, event: int) -> tuple[Floats, Bools]:
    """Each band's weekly cases, and the incomplete weeks: the whole's, and those where most have no age."""
    breakdown, whole = coverage.breakdown, coverage.whole
    cases = np.zeros((len(breakdown.ages), len(whole.cases)))
    if (people := breakdown.by_people) is not None:
        own = (people.event == event) & (people.age != UNKNOWN)
        np.add.at(
            cases, (people.age[own], (people.period[own] - breakdown.starts()[0]) // 7), people.cases[own]
        )
    mostly_unknown = 2 * np.nansum(cases, axis=0) < whole.cases
    return np.where(np.isnan(whole.cases), np.nan, cases), whole.incomplete | mostly_unknown
