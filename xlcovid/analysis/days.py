"""The user's choices, and the results that follow from them for every region at once."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlcovid.choices import Choices
from xlcovid.data.dataset import Dataset, blocks
from xlcovid.errors import UserError
from xlcovid.methods import alarm, cori, direction, noise, sir_reproduction, weekly
from xlcovid.methods.arrays import Bools, Floats, Ints, floats, last_known, ratio, rolling_sum
from xlcovid.text import message

ONSET_INCOMPLETE_DAYS = 7


def day_number(start: dt.date, days: int, when: int | dt.date, option: str) -> int:
    day = (when - start).days + 1 if isinstance(when, dt.date) else when
    if not 1 <= day <= days:
        end = start + dt.timedelta(days - 1)
        raise UserError(
            message(
                f"{option} {when} queda fuera de los datos, que van del día 1 ({start}) al {days} ({end})",
                f"{option} {when} is outside the data, which run from day 1 ({start}) to day {days} ({end})",
            )
        )
    return day


def serial_interval(choices: Choices) -> tuple[float, float]:
    """Mean and deviation, in days."""
    return choices.serial_interval or cori.SERIAL_INTERVALS[choices.disease or "covid"]


def incomplete_days(choices: Choices, dataset: Dataset) -> int:
    """How many of the data's last days are still being reported: whole weeks, if the rows are weeks."""
    default = ONSET_INCOMPLETE_DAYS if dataset.by_onset else 0
    days = default if choices.incomplete_days is None else choices.incomplete_days
    return days + -days % dataset.period


def incidence(dataset: Dataset) -> Floats:
    """New cases in 14 days per million, unless the file gives that itself."""
    computed = ratio(rolling_sum(dataset.cases.new, 14) * 1e6, dataset.population[:, None])
    return np.where(last_known(dataset.incidence)[:, None] > 0, dataset.incidence, computed)


@dataclass(frozen=True)
class Analysis:
    """A dataset as it stood on the analysis day. Incomplete days can show a rise, and nothing else."""

    dataset: Dataset
    code: int  # of the indicator, from 1
    indicator: Floats
    reference_day: int
    first_week: int  # the first day that starts a week
    complete_days: int  # the days after these are still being reported
    settled_days: int  # the days after these still lack a few cases
    serial_interval: tuple[float, float]
    exclude_years: tuple[int, ...] = ()
    window: int = alarm.WINDOW  # of the IAE
    weight: float = alarm.WEIGHT

    @classmethod
    def of(cls, dataset: Dataset, choices: Choices) -> "Analysis":
        complete = max(dataset.days - incomplete_days(choices, dataset), 0)
        first = 1 if choices.reference_day is None else choices.reference_day
        reference_day = day_number(dataset.start, dataset.days, first, "--reference-day")
        settled = complete - 7 if complete < dataset.days else complete
        if choices.day is not None:
            dataset = dataset.until(day_number(dataset.start, dataset.days, choices.day, "--day"))
        if reference_day > dataset.days:
            raise UserError(message("--reference-day es posterior a --day", "--reference-day is after --day"))
        indicator = choices.indicator or (2 if last_known(dataset.cases.new).any() else 1)
        values = (
            incidence(dataset)
            if indicator == 4
            else (dataset.active, dataset.cases.new, dataset.deaths.new)[indicator - 1]
        )
        if choices.indicator and not last_known(values).any():
            needs = (
                message("--population, y 14 días", "--population, and 14 days")
                if indicator == 4
                else message("una columna que falta en los datos", "a column that the data lack")
            )
            raise UserError(
                message(
                    f"--indicator {indicator} no tiene valores: necesita {needs}",
                    f"--indicator {indicator} has no values: it needs {needs}",
                )
            )
        week_start = 4 if choices.week_start is None else choices.week_start
        first_week = (week_start - dataset.start.weekday()) % 7 + 1
        complete = min(complete, dataset.days)
        return cls(
            dataset,
            indicator,
            values,
            reference_day,
            first_week,
            complete,
            settled,
            serial_interval(choices),
            choices.exclude_years or (),
        )

    def blocks(self) -> Iterator["Analysis"]:
        """The same for a few regions at a time, since the results of thousands would fill the memory."""
        for rows in blocks(len(self.dataset.regions), self.dataset.days):
            yield replace(self, dataset=self.dataset.block(rows), indicator=self.indicator[rows])

    @property
    def incomplete(self) -> Bools:
        """A flag for each day."""
        return np.arange(self.dataset.days) >= self.complete_days

    def last_days(self) -> Ints:
        """Each region's last day with a value of the indicator, or else of cases."""
        last = last_known(self.indicator)
        return np.where(last > 0, last, last_known(self.dataset.cases.total))

    def alarm(self) -> tuple[Floats, Floats]:
        """The IAE and its level. Where incomplete days would lower it there is none, and the level stays."""
        index = alarm.iae(self.indicator, self.reference_day, self.window, self.weight)
        settled = index[:, self.complete_days - 1, None] if self.complete_days else np.nan
        lowered = self.incomplete & ~(index >= settled)
        return np.where(lowered, np.nan, index), alarm.level(np.where(lowered, settled, index))

    @cached_property
    def _noise(self) -> Floats:
        cases = self.dataset.cases.new
        if self.dataset.period == 1:
            return noise.daily(cases, self.dataset.filled)
        return noise.weekly(rolling_sum(cases, 7), step=7)

    @cached_property
    def _unknown(self) -> Bools:
        return self.incomplete | direction.after_silent_week(self.dataset.filled)

    def direction(self) -> Floats:
        cases, settling = self.dataset.cases.new, np.arange(self.dataset.days) >= self.settled_days
        if self.dataset.period == 1:
            return direction.daily(cases, self._unknown, settling, self._noise)
        return direction.weekly(rolling_sum(cases, 7), self._unknown, settling, step=7)

    def rt(self) -> cori.Estimate:
        interval = cori.serial_interval(*self.serial_interval, self.dataset.days)
        estimate = cori.honest(self.dataset.cases.new, interval, phi=self._noise)
        return cori.Estimate(*(np.where(self._unknown, np.nan, part) for part in estimate))

    def sir_r(self) -> Floats:
        counts = self.dataset.cases, self.dataset.recovered, self.dataset.deaths
        cases, recovered, deaths = (np.where(self.incomplete, np.nan, each.total) for each in counts)
        return sir_reproduction.reproduction(cases, recovered, deaths)

    def week_starts(self) -> Ints:
        return weekly.week_starts(self.dataset.days, self.first_week)

    def weeks(self) -> dict[str, Floats]:
        data = self.dataset
        table = weekly.weekly_table(
            data.cases.total, data.cases.new, data.filled, data.population, self.first_week
        )
        unfinished = self.week_starts() + 7 > self.complete_days
        judged_by = {"rsem": "rg", "days": "rg"} | {n: n for n in ("rg", "rprimeg", "ratio7", "ratio14")}
        return table | {
            name: floats(np.where(unfinished & (table[growth] <= 1), np.nan, table[name]))
            for name, growth in judged_by.items()
        }
