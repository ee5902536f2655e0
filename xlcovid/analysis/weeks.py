"""The results of each epidemiological week, for every region at once."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcovid.data.dataset import Dataset, Note
from xlcovid.data.series.weeks import Weeks, by_week
from xlcovid.methods import baseline, channel, cori, direction, weekly_rt
from xlcovid.methods.arrays import Bools, Floats, floats, last_known, leading_blanks, shift
from xlcovid.text import Text

_MISSING_YEARS = Note(
    Text("Año casi sin datos", "Year all but missing"),
    Text(
        "Casi no hay datos de {years}, que no cuenta para el canal endémico; sus propias zonas son dudosas.",
        "There are hardly any data for {years}, which the endemic channel leaves out; its own zones are in "
        "doubt.",
    ),
)


def missing_year_notes(weeks: Weeks) -> list[Note]:
    """For each region that has such years after its first."""
    cases = np.where(weeks.unfinished, np.nan, weeks.cases)
    calendar = baseline.Calendar.of(weeks.start, cases.shape[1], weeks.system)
    first, last = calendar.years[leading_blanks(cases)], calendar.years[last_known(cases) - 1]
    found: defaultdict[int, set[int]] = defaultdict(set)
    for year in np.unique(calendar.years).tolist():
        earlier = np.arange(year - channel.MOST_YEARS, year)
        missing = baseline.all_but_missing(calendar.earlier_years(cases, year))
        for region, at in np.argwhere(
            missing & (earlier > first[:, None]) & (year <= last[:, None])
        ).tolist():
            found[region].add(int(earlier[at]))
    return [
        replace(
            _MISSING_YEARS,
            text=_MISSING_YEARS.text.format(years=", ".join(map(str, sorted(years)))),
            region=weeks.regions[region] or None,
        )
        for region, years in sorted(found.items())
    ]


@dataclass(frozen=True)
class WeeklyAnalysis:
    """A week that is unfinished, or still being reported, is neither judged nor compared with."""

    weeks: Weeks
    incomplete: Bools
    exclude_years: tuple[int, ...] = ()
    method: str = "bortman"

    @classmethod
    def of(cls, dataset: Dataset, complete_days: int, exclude_years: tuple[int, ...]) -> "WeeklyAnalysis":
        weeks = by_week(dataset)
        ends = (weeks.start - dataset.start).days + 7 * np.arange(1, weeks.cases.shape[1] + 1)
        still_reported = (ends > complete_days) & (complete_days < dataset.days)
        return cls(weeks, weeks.unfinished | still_reported, exclude_years)

    def start(self, week: int) -> dt.date:
        """Of a week counted from 0."""
        return self.weeks.start + dt.timedelta(weeks=week)

    @cached_property
    def calendar(self) -> baseline.Calendar:
        return baseline.Calendar.of(self.weeks.start, self.weeks.cases.shape[1], self.weeks.system)

    @cached_property
    def complete(self) -> Floats:
        return np.where(self.incomplete, np.nan, self.weeks.cases)

    @cached_property
    def limits(self) -> channel.Limits:
        return baseline.limits(self.complete, self.calendar, self.exclude_years, self.method)

    def zone(self) -> Floats:
        return channel.zone(np.where(self.complete >= 0, self.complete, np.nan), *self.limits)

    def direction(self) -> Floats:
        comparable = ~np.isnan(self.complete + shift(self.complete, 1))
        settling = shift(floats(self.incomplete & ~np.isnan(self.weeks.cases)), -1) == 1
        return np.where(comparable, direction.weekly(self.weeks.cases, settling=settling), np.nan)

    def rt(self, serial_interval: tuple[float, float]) -> cori.Estimate:
        return weekly_rt.honest(self.complete, *serial_interval)
