"""What a user can say about their files."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

Say = Callable[[str], None]  # takes a line for standard error
Progress = Callable[[int, int], None]  # takes the bytes read, and those in all

COUNTS = ("cases", "deaths", "recovered", "tests")
OUTCOMES = ("hospitalised", "severe", "deaths")
ROLES = (
    "date",
    "year",
    "week",
    "month",
    "onset",
    "report",
    "region",
    "region_code",
    "neighbourhood",
    "stratum",
    "event",
    "age",
    "sex",
    *(role for count in COUNTS for role in (count, f"new_{count}")),
    "new_hospitalised",
    "new_severe",
    "active",
    "population",
)
DATE_ORDERS = ("dmy", "mdy", "ymd")
DUPLICATE_POLICIES = ("first", "last", "sum")
WEEK_SYSTEMS = ("mmwr", "iso")
HOMES_OF_WEEK_53 = ("52", "1")
WEEK_ENDS = ("start", "end")
MISSING_ROWS = ("zero", "unreported")


@dataclass(frozen=True)
class ReadOptions:
    columns: Mapping[str, str] = field(default_factory=dict)  # role -> header; "" for none
    region: str | None = None
    population: float | Path | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    duplicates: str | None = None
    where: Sequence[tuple[str, str]] = ()  # a column's header, and the value that its rows must have
    weeks: str | None = None
    week_53: str | None = None  # the week that takes its cases, in a year that has none
    dated: str | None = None
    missing: str | None = None
    suppressed: float | None = None
    period: str | None = None  # of the results; None: "week" if the rows are numbered weeks
    plan: Path | None = None
    kept_plan: str = ""  # a workbook's plan, as TOML; `plan` takes its place
    separator: str | None = None  # of a text file's cells; only a plan gives it
    event: str | None = None  # the disease that the series are about
    ages: tuple[int, ...] | None = None  # where the age bands start
    every_event: bool = False  # the results have room for several diseases, so `event` need not be given
