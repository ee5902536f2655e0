"""The numbers of the data sheet, by day or by week, and how a dataset becomes them."""

import datetime as dt
from dataclasses import dataclass, field, replace

import numpy as np

from xlcovid.data.dataset import MAX_WORKBOOK_DAYS, Counts, Dataset
from xlcovid.data.options import COUNTS
from xlcovid.data.series import repairs
from xlcovid.data.series.weeks import Weeks
from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Floats, Ints, floats, leading_blanks
from xlcovid.text import Text
from xlcovid.workbook.sheets.constants import MAX_WEEKS


@dataclass(frozen=True)
class Period:
    """What a row of the data sheet stands for. Columns go by their defined names, without `data_`."""

    step: int  # days
    most: int  # rows
    labels: tuple[str, ...]  # the columns that say when
    measures: tuple[str, ...]
    flag: str  # the column where a 1 casts doubt on the row's cases
    plural: Text

    @property
    def series(self) -> tuple[str, ...]:
        return *self.measures, self.flag

    @property
    def counts(self) -> tuple[str, ...]:
        return tuple(name for name in self.measures if name in COUNTS)


DAY = Period(
    1, MAX_WORKBOOK_DAYS, ("day", "date"), ("active", *COUNTS, "incidence"), "filled", Text("días", "days")
)
WEEK = Period(7, MAX_WEEKS, ("year", "week", "date"), ("cases",), "incomplete", Text("semanas", "weeks"))


@dataclass(frozen=True)
class Rows:
    """Consecutive periods. The counts are each one's own; `prior` has each count's total before its first."""

    period: Period
    start: dt.date
    series: dict[str, Floats]
    prior: dict[str, float] = field(default_factory=dict)
    system: str = ""  # of weeks

    def __len__(self) -> int:
        return len(self.series["cases"])

    def date(self, index: int) -> dt.date:
        return self.start + dt.timedelta(index * self.period.step)

    def starts(self) -> Ints:
        """Each period's first day, as an ordinal."""
        return self.start.toordinal() + self.period.step * np.arange(len(self))

    def index(self, date: dt.date) -> int:
        return (date - self.start).days // self.period.step

    def label(self, index: int) -> str:
        if self.period is DAY:
            return str(self.date(index))
        return "{}-W{:02d}".format(*epiweeks.week_of(self.date(index), self.system))

    def within(self, start: dt.date, count: int) -> "Rows":
        """The same numbers over another span, blank where there are none."""
        at = np.arange(count) + self.index(start)
        inside = (at >= 0) & (at < len(self))
        series = {name: np.where(inside, v[at * inside], np.nan) for name, v in self.series.items()}
        return replace(self, start=start, series=series)

    def under(self, other: "Rows") -> "Rows":
        """With the other's numbers, wherever it has one. Both have the same span."""
        series = {
            name: np.where(np.isnan(other.series[name]), values, other.series[name])
            for name, values in self.series.items()
        }
        return replace(self, series=series)

    def latest(self) -> "Rows":
        """As many as the sheet holds. The totals still count the earlier ones."""
        cut = len(self) - self.period.most
        if cut <= 0:
            return self
        dropped = {name: np.append(self.series[name][:cut], total) for name, total in self.prior.items()}
        prior = {name: np.nan if np.isnan(v).all() else float(np.nansum(v)) for name, v in dropped.items()}
        return replace(self.within(self.date(cut), self.period.most), prior=prior)

    def counts(self) -> dict[str, Counts]:
        totals = {}
        for name in COUNTS:
            new, prior = self.series[name], self.prior.get(name, np.nan)
            total = np.where(np.isnan(new), np.nan, np.nancumsum(new) + np.nan_to_num(prior))
            if first := int(leading_blanks(new)):
                total[first - 1] = prior
            totals[name] = Counts(total[None], new[None])
        return totals

    def derived_active(self) -> Floats:
        unknown = np.full((1, len(self)), np.nan)
        return floats(repairs.derive_active(unknown, self.counts(), repairs.Log(self.start, [""]))[0])


def of_days(dataset: Dataset) -> Rows:
    series, prior = {}, {}
    for name, counts in dataset.counts().items():
        new, total = counts.new[0], counts.total[0]
        first = int(leading_blanks(new))
        series[name] = new
        prior[name] = float(total[first - 1] if first else (total[0] - new[0]) or np.nan)
    filled = np.where(np.isnan(series["cases"]) & np.isnan(dataset.active[0]), np.nan, dataset.filled[0])
    levels = {"active": dataset.active[0], "incidence": dataset.incidence[0], "filled": filled}
    return Rows(DAY, dataset.start, series | levels, prior)


def of_weeks(weeks: Weeks) -> Rows:
    series = {"cases": weeks.cases[0], "incomplete": floats(weeks.unfinished[0])}
    return Rows(WEEK, weeks.start, series, system=weeks.system)
