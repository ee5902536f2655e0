"""The plan: how a table is read, each decision with its reason and origin, and what became of its rows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from xlcovid.text import Text

Origin = Literal["user", "plan", "system", "guess"]
Value = str | bool | int | float | tuple[str, ...] | tuple[int, ...]
OWN_VALUES = "*"  # in place of a header: the numbers that stand under a table's periods, places or diseases
NO_REASON = Text("", "")


@dataclass(frozen=True)
class Decision:
    value: Value
    origin: Origin
    reason: Text = NO_REASON

    @property
    def trusted(self) -> bool:
        """Whether a person said so. Each new file is checked against the other decisions."""
        return self.origin in ("user", "plan")


@dataclass(frozen=True)
class LeftOut:
    """Rows or sheets that are not counted."""

    cause: Text
    count: int
    examples: tuple[str, ...] = ()  # numbers of lines or names of sheets, and never a cell


@dataclass(frozen=True)
class Account:
    """What became of one table. The rows used and those left out add up to the rows read."""

    source: str
    rows_read: int
    rows_left_out: tuple[LeftOut, ...]
    unused_columns: tuple[str, ...]
    unread_sheets: tuple[LeftOut, ...]
    cases: float | None = None

    @property
    def rows_used(self) -> int:
        return self.rows_read - sum(each.count for each in self.rows_left_out)


@dataclass(frozen=True)
class Plan:
    """`settings` go by option, such as "date_order", and `columns` by the roles of --column."""

    system: str = ""  # the name of the surveillance system, if it is a known one
    settings: Mapping[str, Decision] = field(default_factory=dict)
    columns: Mapping[str, Decision] = field(default_factory=dict)
    where: Mapping[str, Decision] = field(default_factory=dict)  # a header -> the values that are kept
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # a header -> a cell -> its meaning
    headers: tuple[str, ...] = ()  # all of the table's, but for the periods across it
    source: str = ""  # the name of the file that it was made from
    account: Account | None = None

    @property
    def lists_cases(self) -> bool:
        """Whether each row is one case."""
        return "new_cases" in self.columns and self.columns["new_cases"].value == ""

    @property
    def weekly(self) -> bool:
        """Whether each row is a week."""
        return "weeks" in self.settings or "dated" in self.settings
