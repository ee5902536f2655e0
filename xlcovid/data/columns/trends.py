"""What the rises and falls of a column say of it."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes
from xlcovid.methods.arrays import Bools, Floats, Ints, floats

LEAST_CHANGES = 6
_LARGE = 20
_MOST_ROWS = 500_000
_LONGEST_GROWTH = 150  # days for which new cases may hardly ever fall


def _years(day: Codes) -> Ints:
    """A week belongs to the year of its middle day."""
    weekly = len(day) > 0 and bool(np.mean(day % 7 == day[0] % 7) > 0.9)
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
        few_repeats = len(first) > 0.8 * len(known)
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
        telling = turns & (value[:-1] >= 10)
        # A total that drops to zero for good has only stopped.
        restart = telling.any() and np.mean(value[1:][telling] < value[:-1][telling] / 2) > 0.7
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
        """As only a total can, though it is revised, or is zero where a report was missed."""
        if len(self.steps) < 100 or np.ptp(self.day) <= _LONGEST_GROWTH:
            return False
        return self._is_revised_total or (
            replace(self, values=np.where(self.values == 0, np.nan, self.values))._is_revised_total
        )

    @property
    def _is_revised_total(self) -> bool:
        """Over a thousand changes, how seldom it falls says more than how far."""
        changes, slight = len(self.steps), not (self.falls_undo(0.1) or self._falls_last)
        return (changes >= 100 and self.falling < 0.15 and slight) or (
            changes >= 1000 and self.falling < 0.05
        )

    @property
    def _falls_last(self) -> bool:
        """Corrections come alone."""
        falls = self.steps < 0
        return bool(np.sum(falls[2:] & falls[1:-1] & falls[:-2]) > 0.01 * len(falls))

    def _stands_still(self) -> bool:
        """A large total often repeats exactly, and a large daily count seldom does."""
        series, _, value = self._in_order
        repeats = (np.diff(value) == 0)[(np.diff(series) == 0) & (value[1:] >= _LARGE)]
        return bool(repeats.sum() >= 20 and repeats.mean() > 0.25)

    def evidence(self) -> bool | None:
        """Whether the values are cumulative; None if they do not show it."""
        changes, falls, slight = len(self.steps), self.steps < 0, not self.falls_undo(0.1)
        lasting = self._falls_last
        rare = self.falling <= 0.05 or (falls.sum() <= 2 and slight)
        if changes >= LEAST_CHANGES and not lasting and rare:
            return True
        if self._rises_for_months() or (
            changes >= 100 and self.falling < 0.15 and slight and not lasting and self._stands_still()
        ):
            return True
        return False if falls.any() and (lasting or (self.falling >= 0.2 and not slight)) else None
