"""One disease's records, laid out by day for the regions that are asked for."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.sparse import Sparse
from xlcovid.data.columns.week_spans import spans_of
from xlcovid.data.dataset import blocks
from xlcovid.data.detect import holes
from xlcovid.data.series.joining import Joined
from xlcovid.data.tally.counts import Tally
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Bools, Floats, Ints
from xlcovid.text import message

MAX_CELLS = 50_000_000  # regions times days, in one grid


class Zeros(NamedTuple):
    """Where a missing row is a zero. The days are those on which periods end, counted from 0."""

    rows: Bools
    days: Ints
    silent: Ints  # the days with no row at all that cannot have had no case
    certain: bool  # the rows are cases, or --missing says so


def shared_spans(tallies: Sequence[Tally]) -> Ints | None:
    """The weeks of these tables, if all are by week and agree."""
    each = [tally.timing.spans for tally in tallies if tally.timing.spans is not None]
    if not each or len(each) < len(tallies):
        return None
    spans = np.unique(np.concatenate(each), axis=0)
    if np.any(spans[1:, 0] <= spans[:-1, 1]):
        return None
    ends = np.unique(np.r_[spans[:, 1], [day for tally in tallies for day in tally.timing.covered]])
    return spans if len(tallies) == 1 and len(ends) == len(spans) else spans_of(ends, "end")


def _month_ends(days: Ints) -> Ints:
    following = np.datetime64("0001-01-01") + days  # an ordinal counts from 1
    return np.asarray(days[following.astype("datetime64[M]") == following])


class Grids:
    """A `target` gives each region's row of a grid, or -1. Regions that share a row are added up."""

    def __init__(self, joined: Joined, event: int, weekly: bool) -> None:
        """`weekly`: the results are by week, so a line list's cases stay in the week of their date."""
        self.joined, self.event, self.weekly = joined, event, weekly
        self.records = joined.records.where(joined.records.keys["event"] == event)
        self.spans = {name: shared_spans(joined.having(name)) for name in joined.records.values}
        self.zeros = {name: zeros for name in joined.records.values if (zeros := self._zeros(name))}

    def _zeros(self, measure: str) -> Zeros | None:
        joined, missing, spans = self.joined, self.joined.options.missing, self.spans[measure]
        # A table of one disease says nothing of the others.
        own = [
            (tally, rows)
            for tally, rows, kinds in zip(joined.tallies, joined.rows, joined.kinds, strict=True)
            if measure in tally.records.values and (len(kinds) > 1 or kinds[0] == self.event)
        ]
        omitted = missing == "zero" or (missing is None and all(tally.omits_zeros for tally, _ in own))
        if not (own and omitted and joined.adds_up(measure)):
            return None
        first, last = min(t.timing.covered[0] for t, _ in own), max(t.timing.covered[1] for t, _ in own)
        days = np.arange(first, last + 1) if spans is None else spans[:, 1]
        days = _month_ends(days) if all(tally.timing.monthly for tally, _ in own) else days
        days = days[(days >= first) & (days <= last)] - joined.first
        certain = missing == "zero" or all(tally.line_list for tally, _ in own)
        silent = np.zeros(len(days), bool)
        if not certain:
            whole = groups.sums(
                joined.records.keys["day"] - joined.first, joined.records.values[measure], joined.days
            )
            silent = holes.silent_periods(np.nan_to_num(whole[days]), (last - first) // max(len(days) - 1, 1))
        rows = np.zeros(len(joined.regions.listed), bool)
        rows[np.concatenate([each for _, each in own])] = True
        return Zeros(rows, days[~silent], days[silent], certain)

    @property
    def sums_the_reports(self) -> bool:
        """Whether a sum is of the regions that reported, as by week, where a breakdown names the others.

        Otherwise it is blank unless all did.
        """
        options = self.joined.options
        may_lack_some = options.region is not None and "cases" in self.spans and "cases" not in self.zeros
        return self.weekly and (options.every_event or may_lack_some)

    def target(self, rows: Sequence[int], merged: bool = False) -> Ints:
        """The target of a grid that has a row for each of those regions, or one for them all."""
        target = np.full(len(self.joined.regions.listed), -1)
        target[list(rows)] = 0 if merged else np.arange(len(rows))
        return target

    def known(self, measure: str) -> Sparse:
        """The records that give the measure."""
        keys = {name: self.records.keys[name] for name in ("place", "event", "day")}
        return Sparse(keys, {measure: self.records.values[measure]}).where(
            ~np.isnan(self.records.values[measure])
        )

    def grid(self, measure: str, target: Ints) -> Floats:
        """A measure by row and day, a week's on its last day. NaN is no report."""
        size, days = int(target.max()) + 1, self.joined.days
        if size * days > MAX_CELLS:
            raise UserError(
                message(
                    f"{size} regiones por {days} días pasan del límite de {MAX_CELLS} valores diarios: "
                    "pida una con --region, semanas con --period week, o filas con --where",
                    f"{size:,} regions by {days:,} days pass the limit of {MAX_CELLS:,} daily values: ask "
                    "for one with --region, for weeks with --period week, or pick rows with --where",
                )
            )
        records = self.known(measure)
        records = records.where(target[records.keys["place"]] >= 0)
        place, day = records.keys["place"], records.keys["day"] - self.joined.first
        slot, members = target[place] * days + day, np.bincount(target[target >= 0])
        grid = groups.sums(slot, records.values[measure], size * days).reshape(size, days)
        zeros, filled = self.zeros.get(measure), np.zeros(size, bool)
        if zeros:
            filled = np.bincount(target[target >= 0], zeros.rows[target >= 0]) == members
            lacking = np.isnan(grid) & filled[:, None] & np.isin(np.arange(days), zeros.days)
            grid[lacking] = 0
        if members.max() > 1 and not (filled.all() or self.sums_the_reports):
            reports = np.bincount(slot[groups.first_rows(groups.grouped(place, day))], minlength=size * days)
            grid[(reports.reshape(size, days) < members[:, None]) & ~filled[:, None]] = np.nan
        return grid

    @cached_property
    def may_skip_weekdays(self) -> bool:
        """Whether a weekday's zeros may be days with no report."""
        joined, tallies = self.joined, self.joined.having("cases")
        if not tallies or self.spans["cases"] is not None or "filled" in joined.cumulative:
            return False
        as_dated = tallies[0].timing.by_onset or (self.weekly and all(tally.line_list for tally in tallies))
        return joined.options.missing != "zero" and not as_dated

    @cached_property
    def stand_as_dated(self) -> bool:
        """Whether the cases are each period's own, and none moves to another period when they are repaired.

        Then any regions can be selected, or added up, before there is a grid of them all.
        """
        joined, zeros = self.joined, self.zeros.get("cases")
        if joined.chief != "cases" or not joined.adds_up("cases") or "filled" in joined.cumulative:
            return False
        if self.spans["cases"] is not None:
            return True
        if not zeros or len(zeros.silent) or any(t.timing.monthly for t in joined.having("cases")):
            return False
        return not (self.may_skip_weekdays and self._skip_weekdays(zeros))

    def _skip_weekdays(self, zeros: Zeros) -> bool:
        rows = np.flatnonzero(zeros.rows).tolist()
        if holes.weekdays_without_report(self.grid("cases", self.target(rows, merged=True)), False).any():
            return True
        if self.joined.having("cases")[0].line_list or len(rows) == 1:
            return False
        sizes = groups.sums(self.records.keys["place"], np.abs(self.records.values["cases"]), len(zeros.rows))
        large = np.flatnonzero(sizes >= holes.LEAST_EXPECTED).tolist()
        targets = (self.target(large[each]) for each in blocks(len(large), self.joined.days))
        return any(holes.weekday_zeros(self.grid("cases", target)).any() for target in targets)
