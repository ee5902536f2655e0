"""What the rises and falls of a column say of it."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes
from xlcovid.data.columns.week_spans import are_weekly
from xlcovid.methods.arrays import Bools, Floats, Ints, floats

LEAST_CHANGES = 6  # before values that only rise are taken for totals
MANY_CHANGES = 100  # before totals that are often revised can be told
VERY_MANY_CHANGES = 1000  # before how seldom they fall says more than how far
RARE_FALLS = 0.05  # of the changes, in a total
REVISIONS = 0.15  # of the changes, in a total that is often revised
FREQUENT_FALLS = 0.2  # of the changes, in new counts
SLIGHT_FALLS = 0.1  # of the rises are undone, at most, by a total's revisions
LASTING_FALLS = 0.01  # of the changes are a third fall in a row, in new counts
LONGEST_GROWTH = 150  # days for which new cases may hardly ever fall
LARGE = 20  # a daily count of this size seldom repeats exactly
STILL_DAYS = 0.25  # of the large values repeat the one before, in a total
OWN_DAYS = 0.8  # of the rows have a day of their own, where the others are only sent again
LEAST_YEARS_TOTAL = 10  # before its fall in January says anything
RESTARTS = 0.7  # of the new years halve a total that starts again each year
_MOST_ROWS = 500_000


def _years(day: Codes) -> Ints:
    """Each row's year; a week's is that of its middle day."""
    weekly = are_weekly(day, said=True)
    epoch = dt.date(1970, 1, 1).toordinal() + 3 * weekly
    return (day - epoch).astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64)


@dataclass(frozen=True)
class Series:
    """A measure's values, with the series and the day of each. Rows that share both are added."""

    series: Ints
    day: Codes
    values: Floats

    @cached_property
    def _in_order(self) -> tuple[Ints, Codes, Floats]:
        known = np.flatnonzero(np.isfinite(self.values))
        if len(known) > _MOST_ROWS:  # some whole series, for a file may begin with months of zeros
            share = self.series[known] % (len(known) // _MOST_ROWS + 1)
            known = known[share == share[0]]
        slot = groups.grouped(self.series[known], self.day[known])
        first = known[groups.first_rows(slot)]
        few_repeats = len(first) > OWN_DAYS * len(known)
        values = self.values[first] if few_repeats else floats(np.bincount(slot, self.values[known]))
        return self.series[first], self.day[first], values

    @cached_property
    def steps(self) -> Floats:
        """Each report less the one before, leaving out repeats and the zeros that end a series."""
        series, day, value = self._in_order
        last_positive = np.zeros(groups.count(series), np.int32)
        np.maximum.at(last_positive, series[value > 0], day[value > 0])
        steps = np.diff(value)[(np.diff(series) == 0) & (day <= last_positive[series])[1:] & ~self._restarts]
        return floats(steps[steps != 0])

    @cached_property
    def _restarts(self) -> Bools:
        """The steps into a new year, if totals start again at most of them."""
        series, day, value = self._in_order
        turns = (np.diff(series) == 0) & (np.diff(_years(day)) > 0)
        telling = turns & (value[:-1] >= LEAST_YEARS_TOTAL)
        # A total that drops to zero for good has only stopped.
        restart = telling.any() and np.mean(value[1:][telling] < value[:-1][telling] / 2) > RESTARTS
        return np.asarray(turns & (restart and bool(value[day >= day[1:][telling].min()].any())))

    @property
    def restarts_yearly(self) -> bool:
        return bool(self._restarts.any())

    @property
    def longest(self) -> int:
        """The reports of the series that has most."""
        return int(np.bincount(self._in_order[0]).max(initial=0))

    def with_earlier_years(self) -> Floats:
        known = np.flatnonzero(~np.isnan(self.values))
        known = known[np.argsort(self.day[known], kind="stable")]
        year = groups.grouped(self.series[known], _years(self.day[known]))
        finals = np.zeros(groups.count(year))
        finals[year] = self.values[known]
        before, series = np.cumsum(finals) - finals, self.series[known][groups.first_rows(year)]
        totals = self.values.copy()
        totals[known] += (before - before[np.searchsorted(series, series)])[year]
        return totals

    @property
    def falling(self) -> float:
        """The share of changes that are falls."""
        return float(np.mean(self.steps < 0)) if len(self.steps) else 0

    def falls_undo(self, share: float) -> bool:
        """Whether the falls come to that share of the rises."""
        return bool(-self.steps[self.steps < 0].sum() >= share * self.steps[self.steps > 0].sum())

    def _rises_for_months(self) -> bool:
        """Whether it rises for months as only a total can, but for revisions and zeros for no report."""
        if len(self.steps) < MANY_CHANGES or np.ptp(self.day) <= LONGEST_GROWTH:
            return False
        return self._is_revised_total or (
            replace(self, values=np.where(self.values == 0, np.nan, self.values))._is_revised_total
        )

    @property
    def _is_revised_total(self) -> bool:
        """Whether it falls seldom and little, over many changes."""
        changes, slight = len(self.steps), not (self.falls_undo(SLIGHT_FALLS) or self._falls_last)
        return (changes >= MANY_CHANGES and self.falling < REVISIONS and slight) or (
            changes >= VERY_MANY_CHANGES and self.falling < RARE_FALLS
        )

    @property
    def _falls_last(self) -> bool:
        """Whether falls come in runs, as corrections do not."""
        falls = self.steps < 0
        return bool(np.sum(falls[2:] & falls[1:-1] & falls[:-2]) > LASTING_FALLS * len(falls))

    def _stands_still(self) -> bool:
        """Whether large values often repeat exactly, as a total's do and a daily count's do not."""
        series, _, value = self._in_order
        repeats = (np.diff(value) == 0)[(np.diff(series) == 0) & (value[1:] >= LARGE)]
        return bool(repeats.sum() >= LARGE and repeats.mean() > STILL_DAYS)

    def evidence(self) -> bool | None:
        """Whether the values are cumulative; None if they do not show it."""
        changes, falls, slight = len(self.steps), self.steps < 0, not self.falls_undo(SLIGHT_FALLS)
        lasting = self._falls_last
        rare = self.falling <= RARE_FALLS or (falls.sum() <= 2 and slight)
        if changes >= LEAST_CHANGES and not lasting and rare:
            return True
        if self._rises_for_months() or (
            changes >= MANY_CHANGES
            and self.falling < REVISIONS
            and slight
            and not lasting
            and self._stands_still()
        ):
            return True
        return False if falls.any() and (lasting or (self.falling >= FREQUENT_FALLS and not slight)) else None
