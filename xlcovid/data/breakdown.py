"""Counts by period and event: once by place, and once by age and sex. Place is never crossed with those."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Floats, Ints

UNNAMED_REGION = "(?)"  # starts the name of the cases whose place is not given
UNKNOWN = -1  # as an age band or a sex
SEXES = ("F", "M")
AGE_STARTS = (0, 5, 15, 30, 45, 60)  # of the bands, unless --ages or the file gives others
MEASURES = ("cases", "hospitalised", "severe", "deaths")


@dataclass(frozen=True)
class Place:
    """A smallest place: no other place of a breakdown includes it, so they all add up to the whole."""

    name: str  # as `Dataset.regions` has it; "" if the file names no place
    areas: tuple[str, ...] = ()  # the larger places that hold it, the nearest first
    code: str = ""
    population: float | None = None
    label: str = ""  # its name, where `name` is only a code

    @property
    def shown(self) -> str:
        return self.label or self.name

    @property
    def is_known(self) -> bool:
        return not self.name.startswith(UNNAMED_REGION)


@dataclass(frozen=True, kw_only=True)
class Entries:
    """Sparse counts: the arrays are equally long, and no two entries have the same keys.

    An outcome is None where the data do not give it, and NaN in an entry for which they do not.
    """

    period: Ints  # its first day, as `date.toordinal` gives it
    event: Ints  # an index of `Breakdown.events`
    cases: Floats
    hospitalised: Floats | None = None
    severe: Floats | None = None
    deaths: Floats | None = None
    filed: Ints | None = None  # only in `Breakdown.filed`: the day under which the file holds those cases


@dataclass(frozen=True, kw_only=True)
class PlaceEntries(Entries):
    place: Ints  # an index of `Breakdown.places`


@dataclass(frozen=True, kw_only=True)
class PeopleEntries(Entries):
    age: Ints  # an index of `Breakdown.ages`, or UNKNOWN
    sex: Ints  # an index of SEXES, or UNKNOWN


@dataclass(frozen=True, kw_only=True)
class Breakdown:
    """New cases in each day or week, for every event, within the places that the user asked for.

    Where `absent_is_zero`, as in a line list, a period with no entry had no cases. Elsewhere it has no
    report, and a reported zero has an entry. An entry whose cases are NaN is no report in either.
    In each period, the people add up to the places.
    """

    first: dt.date  # the data run from this day
    last: dt.date  # to this one, so the first and the last week may be unfinished
    week_system: str | None  # "mmwr" or "iso" if the periods are weeks; None if they are days
    events: tuple[str, ...]  # ("",) if the data name no disease
    main_event: int  # the one that the dataset's series are about
    places: tuple[Place, ...]
    by_place: PlaceEntries
    absent_is_zero: bool
    zeros_assumed: bool = False  # that holds only because --missing says so
    ages: tuple[str, ...] = ()  # the bands, the youngest first, such as "0-4" and "60+"
    by_people: PeopleEntries | None = None
    notified: tuple[dt.date, dt.date] | None = None  # of cases dated by onset: their first and last report
    place_header: str = ""  # that of the smallest places, as the file spells it
    # The same counts, split also by `filed`: the day of report, or the case's own where it has no other.
    # None where the rows are weeks or months with no such day, and where they are cumulative.
    filed: tuple[PlaceEntries, PeopleEntries | None] | None = None
    filed_days: tuple[Ints, Floats] | None = None  # those days and their cases, in every place and event

    @property
    def period_days(self) -> int:
        return 7 if self.week_system else 1

    def starts(self) -> Ints:
        """The first day of each period from `first` to `last`, as ordinals."""
        first = epiweeks.start_of(self.first, self.week_system) if self.week_system else self.first
        return np.arange(first.toordinal(), self.last.toordinal() + 1, self.period_days)

    def grid(self, event: int, measure: str = "cases") -> Floats:
        """One event's counts as places by periods. NaN is no report, or a measure that is not given."""
        entries, starts = self.by_place, self.starts()
        values = getattr(entries, measure)
        own = entries.event == event
        given = values is not None and (measure == "cases" or not (own.any() and np.isnan(values[own]).all()))
        grid = np.full((len(self.places), len(starts)), 0.0 if self.absent_is_zero and given else np.nan)
        if given:
            grid[entries.place[own], (entries.period[own] - starts[0]) // self.period_days] = values[own]
        return grid
