"""The week that a bulletin is about, and each event's tests in it."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlcovid.analysis.coverage import Coverage
from xlcovid.analysis.signals import EventTests
from xlcovid.data.breakdown import Breakdown
from xlcovid.methods import baseline, channel
from xlcovid.methods.arrays import Bools, Floats


@dataclass(frozen=True)
class Bulletin:
    """Its "this year" is weeks 1 to the bulletin's, and "last year" the same weeks of the year before."""

    coverage: Coverage  # of the main event
    day: dt.date | None = None  # in the bulletin's week; None for the last complete one
    late_days: int = 0  # the data's last days that are still being reported
    exclude_years: tuple[int, ...] = ()
    method: str = "bortman"
    population: float | None = None  # the whole's, if it was given as one number

    @property
    def breakdown(self) -> Breakdown:
        return self.coverage.breakdown

    @cached_property
    def position(self) -> int:
        """Of the bulletin's week, counted from 0. A day outside the data gives their nearest week."""
        if self.day is None:
            return self.coverage.last_complete
        starts = self.breakdown.starts()
        return max(int(np.searchsorted(starts, self.day.toordinal(), side="right")) - 1, 0)

    @property
    def year(self) -> int:
        return int(self.coverage.calendar.years[self.position])

    @property
    def week(self) -> int:
        return int(self.coverage.calendar.weeks[self.position])

    def so_far(self, years_ago: int = 0) -> Bools:
        """Which of the data's weeks are that year's, up to the bulletin's week."""
        years, weeks = self.coverage.calendar
        return np.asarray((years == self.year - years_ago) & (weeks <= self.week))

    def _tested(self, coverage: Coverage, event: int) -> EventTests:
        return EventTests.of(coverage, event, self.position, self.exclude_years, later=self.day is None)

    @cached_property
    def main(self) -> EventTests:
        return self._tested(self.coverage, self.breakdown.main_event)

    def events(self) -> Iterator[EventTests]:
        """One at a time, since each holds grids of places by weeks."""
        for event in range(len(self.breakdown.events)):
            if event == self.breakdown.main_event:
                yield self.main
            else:
                yield self._tested(Coverage.of(self.breakdown, event, self.late_days), event)

    def zone(self, cases: Floats, incomplete: Bools) -> Floats:
        """The endemic channel's, of each series of weeks, in the bulletin's week."""
        complete, at = np.where(incomplete, np.nan, cases), np.array([self.position])
        limits = baseline.limits_at(complete, self.coverage.calendar, at, self.exclude_years, self.method)
        return channel.zone(np.where(complete[:, at] >= 0, complete[:, at], np.nan), *limits)[:, 0]
