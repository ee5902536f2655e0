"""Who the cases are: one event's year so far, by age band and sex."""

from dataclasses import dataclass

import numpy as np

from xlcovid.analysis.bulletin import Bulletin
from xlcovid.data.breakdown import MEASURES, SEXES, UNKNOWN, Entries
from xlcovid.methods.arrays import Floats


@dataclass(frozen=True)
class People:
    """Each measure as ages by sexes, with the unknown in the last row and column. NaN: not given."""

    ages: tuple[str, ...]
    cases: Floats
    hospitalised: Floats
    severe: Floats
    deaths: Floats

    @classmethod
    def of(cls, bulletin: Bulletin, event: int) -> "People":
        breakdown, people = bulletin.breakdown, bulletin.breakdown.by_people
        shape = len(breakdown.ages) + 1, len(SEXES) + 1
        entries: Entries = breakdown.by_place
        age = sex = np.full(len(entries.period), UNKNOWN)
        if people is not None and np.any(people.event == event):
            entries, age, sex = people, people.age, people.sex
        this_year = np.isin(entries.period, breakdown.starts()[bulletin.so_far()])

        def summed(values: Floats | None) -> Floats:
            given = (
                np.zeros(len(age), bool) if values is None else (entries.event == event) & ~np.isnan(values)
            )
            if values is None or not given.any():
                return np.full(shape, np.nan)
            sums, own = np.zeros(shape), given & this_year
            np.add.at(sums, (age[own], sex[own]), values[own])  # UNKNOWN counts from the end
            return sums

        return cls(breakdown.ages, *(summed(getattr(entries, name)) for name in MEASURES))

    def groups(self) -> list[tuple[int, int]]:
        """The ages and sexes in which anything was counted."""
        counted = np.nan_to_num([self.cases, self.hospitalised, self.deaths]).any(axis=0)
        return [(age, sex) for age, sex in np.argwhere(counted).tolist()]
