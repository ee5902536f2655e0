"""The user's choices, and the results that follow from them for every region at once."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from xlcovid.choices import Choices
from xlcovid.data.dataset import Dataset
from xlcovid.errors import UserError
from xlcovid.methods import alarm, weekly
from xlcovid.methods.arrays import Floats, Ints, last_known, ratio, rolling_sum


def day_number(start: dt.date, days: int, when: int | dt.date, option: str) -> int:
    day = (when - start).days + 1 if isinstance(when, dt.date) else when
    if not 1 <= day <= days:
        raise UserError(
            f"{option} {when} is outside the data, which run from day 1 ({start}) "
            f"to day {days} ({start + dt.timedelta(days - 1)})"
        )
    return day


def incidence(dataset: Dataset) -> Floats:
    """New cases in 14 days per million, unless the file gives that itself."""
    computed = ratio(rolling_sum(dataset.cases.new, 14) * 1e6, dataset.population[:, None])
    return np.where(last_known(dataset.incidence)[:, None] > 0, dataset.incidence, computed)


@dataclass(frozen=True)
class Analysis:
    """A dataset as it stood on the analysis day."""

    dataset: Dataset
    code: int  # of the indicator, from 1
    indicator: Floats
    reference_day: int
    first_week: int  # the first day that starts a week

    @classmethod
    def of(cls, dataset: Dataset, choices: Choices) -> "Analysis":
        first = 1 if choices.reference_day is None else choices.reference_day
        reference_day = day_number(dataset.start, dataset.days, first, "--reference-day")
        if choices.day is not None:
            dataset = dataset.until(day_number(dataset.start, dataset.days, choices.day, "--day"))
        if reference_day > dataset.days:
            raise UserError("--reference-day is after --day")
        indicator = choices.indicator or (2 if last_known(dataset.cases.new).any() else 1)
        values = (
            incidence(dataset)
            if indicator == 4
            else (dataset.active, dataset.cases.new, dataset.deaths.new)[indicator - 1]
        )
        if choices.indicator and not last_known(values).any():
            needs = "--population, and 14 days" if indicator == 4 else "a column that the data lack"
            raise UserError(f"--indicator {indicator} has no values: it needs {needs}")
        week_start = 4 if choices.week_start is None else choices.week_start
        return cls(dataset, indicator, values, reference_day, (week_start - dataset.start.weekday()) % 7 + 1)

    def last_days(self) -> Ints:
        """Each region's last day with a value of the indicator, or else of cases."""
        last = last_known(self.indicator)
        return np.where(last > 0, last, last_known(self.dataset.cases.total))

    def iae(self) -> Floats:
        return alarm.iae(self.indicator, self.reference_day)

    def week_starts(self) -> Ints:
        return weekly.week_starts(self.dataset.days, self.first_week)

    def weeks(self) -> dict[str, Floats]:
        data = self.dataset
        return weekly.weekly_table(
            data.cases.total, data.cases.new, data.filled, data.population, self.first_week
        )
