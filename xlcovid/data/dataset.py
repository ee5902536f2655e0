"""Daily series by region, as the rest of the program takes them."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from xlcovid.data.breakdown import Breakdown, Place
from xlcovid.data.plan import Plan
from xlcovid.methods.arrays import Bools, Floats, Ints
from xlcovid.text import Text

MAX_WORKBOOK_DAYS = 5000
CELLS_AT_ONCE = 1_000_000  # regions times days: work on more needs gigabytes, and gains no speed


def blocks(regions: int, days: int) -> list[slice]:
    """The rows of a grid, in runs that are small enough to work on at once."""
    step = max(CELLS_AT_ONCE // max(days, 1), 1)
    return [slice(first, first + step) for first in range(0, regions, step)]


@dataclass(frozen=True)
class Note:
    """A repair made to the data, or a doubt about them."""

    kind: Text  # two or three words, fit for a cell beside the day
    text: Text  # a full sentence, without the region's name
    region: str | None = None  # None: it holds for every region
    days: Sequence[int] = ()  # counted from 1


_SHORTENED = Note(
    Text("Días omitidos", "Days left out"),
    Text(
        "Se conservan los últimos {days:d} días, desde el {kept}; quedan fuera los {cut:d} anteriores, desde "
        "el {first}.",
        "The latest {days:,} days are kept, from {kept}; the {cut:,} before, from {first}, are left out.",
    ),
)


@dataclass(frozen=True)
class Counts:
    """One measure, regions by days. NaN is unknown: outside a series, and in a week with no report."""

    total: Floats
    new: Floats  # total less the day before's; negative where a total was revised downwards
    cumulative: bool = False  # the file gave the totals; else they count from its first day


@dataclass(frozen=True)
class Reports:
    """Cases by the day they fell ill and the day they were reported: an entry for each row of the file."""

    region: Ints  # a row of the dataset
    onset: Ints  # as `date.toordinal` gives it
    report: Ints  # may lie before the onset, as the file has it
    cases: Floats
    period: int = 1  # 7 where both dates stand for whole weeks

    def where(self, kept: Bools) -> "Reports":
        return Reports(self.region[kept], self.onset[kept], self.report[kept], self.cases[kept], self.period)


@dataclass(frozen=True)
class Area:
    """A larger place, or a code, that --region may ask for."""

    names: tuple[str, ...]  # the fullest first
    regions: tuple[str, ...]


class Files(Protocol):
    """The counts that a dataset was selected from. They give other selections without another reading."""

    @property
    def regions(self) -> tuple[str, ...]: ...

    @property
    def whole(self) -> int | None:
        """The region that is the total of the others."""

    def picked(self, name: str) -> "Dataset":
        """The one series that --region gives with that name, and its breakdown."""

    def one(self, row: int) -> "Dataset":
        """The series of one of the `regions`, and its breakdown."""

    def every(self) -> "Dataset":
        """A series for each region."""


@dataclass(frozen=True)
class Dataset:
    """Every array has a row for each region and a column for each calendar day from `start`."""

    start: dt.date
    regions: tuple[str, ...]  # ("",) if the file names none
    cases: Counts
    deaths: Counts
    recovered: Counts
    tests: Counts
    active: Floats
    incidence: Floats  # per million in 14 days, only as a DATOS sheet gives it
    filled: Bools  # no report of cases that day: its total is interpolated
    population: Floats  # one for each region
    notes: tuple[Note, ...] = ()
    active_given: bool = False  # else derived from the counts
    total_region: int | None = None  # the row that the file itself gives as the whole
    period: int = 1  # the days that a row of the file covers
    week_system: str | None = None  # "mmwr" or "iso", where the file or --weeks settles it
    numbered_weeks: bool = False  # the file gives year and week, not dates
    by_onset: bool = False  # cases are dated by onset, so the last days are still being reported
    reports: Reports | None = None  # where the file has both dates
    spans: Ints | None = None  # of weekly rows: each period's first and last day, as ordinals, in order
    source: str = ""  # the names of the files
    reading: tuple[str, ...] = ()  # how they were read, in a few lines
    areas: tuple[Area, ...] = ()
    parts: frozenset[int] = frozenset()  # rows that another row includes, as a province's does its towns'
    disjoint: bool = False  # the files have a row for each case, so no region can be a total of others
    breakdown: Breakdown | None = None  # by the period of the results, where `every_event` asks for it
    labels: Mapping[str, str] = field(default_factory=dict)  # a name for each region that is only a code
    places: Mapping[str, Place] = field(default_factory=dict)  # each region's areas and code, by its name
    plans: tuple[Plan, ...] = ()  # how each table was read
    files: Files | None = None
    districts: "Dataset | None" = None  # by day, where `every_event` asks: the places within a larger region

    @property
    def days(self) -> int:
        return int(self.active.shape[-1])

    def date(self, day: int) -> dt.date:
        """The date of a day, counted from 1."""
        return self.start + dt.timedelta(days=day - 1)

    def with_arrays(self, change: Callable[[Any], Any], **others: Any) -> "Dataset":
        """A copy with every daily array changed in the same way."""
        counts: dict[str, Any] = {
            name: replace(each, total=change(each.total), new=change(each.new))
            for name, each in self.counts().items()
        }
        levels = {name: change(getattr(self, name)) for name in ("active", "incidence", "filled")}
        return replace(self, **(counts | levels | others))

    def block(self, rows: slice) -> "Dataset":
        """A view of those regions' series and populations."""
        return self.with_arrays(
            lambda values: values[rows], regions=self.regions[rows], population=self.population[rows]
        )

    def counts(self) -> dict[str, Counts]:
        """The measures that are counted, by name."""
        return {"cases": self.cases, "deaths": self.deaths, "recovered": self.recovered, "tests": self.tests}

    def until(self, day: int) -> "Dataset":
        """As it stood on that day: later reports are unknown too."""
        known = self.reports and self.reports.where(self.reports.report <= self.date(day).toordinal())
        return self.with_arrays(lambda values: values[:, :day], reports=known)

    def latest(self, days: int = MAX_WORKBOOK_DAYS) -> "Dataset":
        """At most that many days, with a note if any are dropped. Totals still count the earlier ones."""
        cut = self.days - days
        if cut <= 0:
            return self
        text = _SHORTENED.text.format(days=days, cut=cut, first=self.start, kept=self.date(cut + 1))
        moved = ((note, [day - cut for day in note.days if day > cut]) for note in self.notes)
        notes = [replace(note, days=left) for note, left in moved if left or not note.days]
        return self.with_arrays(
            lambda values: values[:, cut:],
            start=self.date(cut + 1),
            notes=(replace(_SHORTENED, text=text), *notes),
        )
