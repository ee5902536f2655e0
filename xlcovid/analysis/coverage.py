"""Which places reported an event in each week, and what they add up to.

In a table, a place with no figure is silent. In a line list, silence cannot be told from zero, so only a
place that is never empty is doubted. A place is expected for a year after its latest report.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcovid.data.breakdown import Breakdown, Place
from xlcovid.methods import baseline, coverage
from xlcovid.methods.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Total:
    """Several places together. Each array has a value for each week."""

    counts: Floats  # the sum of those who reported; NaN if none did
    cases: Floats  # the same, fit for analysis: NaN too where all are doubted, and in a year all but missing
    reported: Ints  # how many places
    expected: Ints
    incomplete: Bools  # unfinished, or its silent places usually give over a tenth of the cases


@dataclass(frozen=True)
class Coverage:
    """The grids are places by weeks, in the order of `breakdown.places` and `breakdown.starts()`."""

    breakdown: Breakdown
    calendar: baseline.Calendar
    counts: Floats  # as the data have them
    cases: Floats  # fit for analysis: NaN where a place is silent, and in the missing years
    silent: Bools  # expected, and did not report
    usual: Floats  # the mean of the weeks that it reported in the year before; NaN if it reported none
    unfinished: Bools  # for each week: the data cover only part of it, or it is still being reported
    missing_years: tuple[int, ...]  # all but missing for the whole, and so for each place
    corrected: Floats | None = None  # for each week: the whole's cases, where they were typed by hand

    @classmethod
    def of(cls, breakdown: Breakdown, event: int | None = None, late_days: int = 0) -> "Coverage":
        """Of the main event, unless another is given. The last `late_days` are still being reported."""
        assert breakdown.week_system is not None
        event = breakdown.main_event if event is None else event
        starts, counts = breakdown.starts(), breakdown.grid(event)
        calendar = baseline.Calendar.of(dt.date.fromordinal(starts[0]), len(starts), breakdown.week_system)
        first, last = breakdown.first.toordinal(), breakdown.last.toordinal()
        whole = (starts >= first) & (starts + 6 <= last)
        years = coverage.missing_years(np.where(whole, coverage.sum_of_reports(counts), np.nan), calendar)
        missing = np.isin(calendar.years, years)
        cases = np.where(missing, np.nan, counts)
        if breakdown.absent_is_zero:
            doubted = _doubted(breakdown, event, cases, whole & ~missing)
            cases[doubted & are_known(breakdown.places)[:, None]] = np.nan
        usual = coverage.usual(np.where(whole, cases, np.nan), coverage.MEMORY)
        silent = np.isnan(cases) & ~np.isnan(usual) & ~missing & are_known(breakdown.places)[:, None]
        unfinished = ~whole | (starts + 6 > last - late_days)
        return cls(breakdown, calendar, counts, cases, silent, usual, unfinished, years)

    def start(self, week: int) -> dt.date:
        """The first day of a week counted from 0."""
        return dt.date.fromordinal(int(self.breakdown.starts()[week]))

    @cached_property
    def reported(self) -> Bools:
        return np.asarray(~np.isnan(self.cases) & are_known(self.breakdown.places)[:, None])

    @property
    def expected(self) -> Bools:
        return self.reported | self.silent

    def total(self, places: Sequence[int]) -> Total:
        rows = list(places)
        reported, silent = self.reported[rows].sum(axis=0), self.silent[rows]
        return Total(
            coverage.sum_of_reports(self.counts[rows]),
            coverage.sum_of_reports(self.cases[rows]),
            reported,
            reported + silent.sum(axis=0),
            self.unfinished | coverage.lacks_much(silent, self.usual[rows]),
        )

    @cached_property
    def whole(self) -> Total:
        total = self.total(range(len(self.cases)))
        if self.corrected is None:
            return total
        typed, missing = ~np.isnan(self.corrected), np.isin(self.calendar.years, self.missing_years)
        return replace(
            total,
            counts=np.where(typed, self.corrected, total.counts),
            cases=np.where(typed & ~missing, self.corrected, total.cases),
        )

    @cached_property
    def members(self) -> dict[str, list[int]]:
        """The places of each larger area, at every level."""
        members = defaultdict(list)
        for row, place in enumerate(self.breakdown.places):
            for area in dict.fromkeys(place.areas):
                members[area].append(row)
        return dict(members)

    @cached_property
    def areas(self) -> dict[str, Total]:
        return {area: self.total(rows) for area, rows in self.members.items()}

    @property
    def last_complete(self) -> int:
        """The whole's latest complete week, counted from 0; the last week if none is."""
        complete = np.flatnonzero(~self.whole.incomplete & ~np.isnan(self.whole.cases))
        return int(complete[-1]) if len(complete) else len(self.unfinished) - 1

    def silent_names(self, week: int) -> list[str]:
        """Of the places that did not report that week, the largest first."""
        rows = np.flatnonzero(self.silent[:, week])
        rows = rows[np.argsort(-self.usual[rows, week], kind="stable")]
        return [self.breakdown.places[row].shown for row in rows.tolist()]


def years_missing_in_file(breakdown: Breakdown) -> tuple[int, ...]:
    """Those all but missing in the whole of a list, of which the breakdown may have only a small place."""
    if breakdown.filed_days is None or breakdown.week_system is None:
        return ()
    (days, cases), starts = breakdown.filed_days, breakdown.starts()
    within = (days >= starts[0]) & (days < starts[-1] + 7)
    weeks = np.bincount((days[within] - starts[0]) // 7, cases[within], len(starts))
    calendar = baseline.Calendar.of(dt.date.fromordinal(starts[0]), len(starts), breakdown.week_system)
    whole = (starts >= breakdown.first.toordinal()) & (starts + 6 <= breakdown.last.toordinal())
    return coverage.missing_years(np.where(whole, weeks, np.nan), calendar)


def are_known(places: Sequence[Place]) -> Bools:
    """Nobody is expected to report the cases of unknown place, unless no place is named at all."""
    known = np.array([place.name.partition(",")[0] not in ("", "(?)") for place in places])
    return known if known.any() else ~known


def _doubted(breakdown: Breakdown, event: int, cases: Floats, whole: Bools) -> Bools:
    """A place that falls silent in all the events together is silent in its rare ones too."""
    entries = breakdown.by_place
    cell = entries.place, (entries.period - breakdown.starts()[0]) // 7
    own = entries.event == event
    unlisted = np.ones(cases.shape, bool)
    unlisted[cell[0][own], cell[1][own]] = False
    doubted = coverage.doubtful_zeros(cases, unlisted, whole)
    if breakdown.zeros_assumed:
        doubted |= coverage.doubtful_ends(cases, whole) & unlisted
    if len(breakdown.events) > 1:
        together = np.zeros(cases.shape)
        np.add.at(together, cell, np.nan_to_num(entries.cases))
        unlisted[cell] = False
        doubted |= coverage.doubtful_zeros(together, unlisted, whole)
    return doubted
