"""A table as its columns, with what is settled about it."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns.distinct_cells import Codes, Column, label, label_key
from xlcovid.data.dataset import Note
from xlcovid.data.detect.naming import find_header, find_named
from xlcovid.data.options import COUNTS, ReadOptions
from xlcovid.data.plan import LeftOut, Plan, Value
from xlcovid.data.words import headers, time_headers
from xlcovid.data.words.headers import Meaning
from xlcovid.methods.arrays import Bools, Ints
from xlcovid.text import Text, fold, message

LEFT_OUT = Text("Filas no leídas", "Rows left out")
NEGATED = "!"  # ends a header in --where HEADER!=VALUE
_UNDATED = Text("no tienen fecha o no tienen datos", "have no date or no data")


def code_key(cell: object) -> str:
    """Spellings of one code have one key: 2, "02" and "2.0"."""
    number = re.fullmatch(r"0*(\d+)(?:[.,]0+)?", label(cell))
    return number[1] if number else label_key(label(cell))


class NamedColumns(NamedTuple):
    columns: list[Column]
    values: list[str]  # after the colon of "A:1+2"


@dataclass
class Table:
    """A table's columns, and what is settled about it. Its copies share the lists that detection adds to."""

    path: Path
    sheet: str
    title: str  # the text above the header
    columns: list[Column]
    line: Codes
    named: Meaning | None = None  # what the file's name, or --column with it, says that its values are
    wide: bool = False  # its values were spread over columns
    too_varied: list[Column] = field(default_factory=list)  # only their first rows are kept
    notes: list[Note] = field(default_factory=list)
    options: ReadOptions = field(default_factory=ReadOptions)  # the user's, with what `given` adds to them
    given: Plan = field(default_factory=Plan)  # by options, a plan and a known system
    planned: Plan = field(default_factory=Plan)  # by the plan alone
    lacking: dict[str, str] = field(default_factory=dict)  # the plan's columns that it lacks, by role
    form: dict[str, Value] = field(default_factory=dict)  # its sheet, encoding, separator and header row
    headers: list[str] = field(default_factory=list)  # all but the periods across
    first_line: int = 0
    rows_read: int = 0
    left_out: list[tuple[Text, Codes]] = field(default_factory=list)  # a cause, and its lines
    used: set[str] = field(default_factory=set)  # headers that count, though no role names them
    may_lack_event: bool = False  # another table is to have the main disease
    unread_sheets: tuple[LeftOut, ...] = ()

    @property
    def source(self) -> str:
        return f"{self.path.name} [{self.sheet}]" if self.sheet else self.path.name

    def __len__(self) -> int:
        return len(self.line)

    def take(self, rows: Bools | Ints) -> "Table":
        if rows.dtype == bool and rows.all():
            return self
        return replace(self, columns=[column.take(rows) for column in self.columns], line=self.line[rows])

    def without(self, columns: Sequence[Column]) -> "Table":
        return replace(self, columns=[column for column in self.columns if column not in columns])

    def with_role(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def columns_named(self, named: str) -> NamedColumns:
        positions, values = find_named([column.header for column in self.columns], named)
        return NamedColumns([self.columns[at] for at in positions], values)

    def is_given(self, role: str) -> bool:
        """Whether a person named the role's column."""
        return role in self.given.columns and self.given.columns[role].trusted

    def expected(self, key: str) -> Value | None:
        """A setting that an earlier file showed, or that a known system has."""
        decision = self.given.settings.get(key)
        return decision.value if decision and not decision.trusted else None

    def was_guessed(self, key: str) -> bool:
        """Whether an earlier file showed that setting, so that this one must not deny it."""
        return key in self.given.settings and self.given.settings[key].origin == "guess"

    def expected_columns(self, role: str) -> list[Column]:
        """The columns that had that role in an earlier file, or have it in a known system."""
        decision = self.given.columns.get(role)
        return self.columns_named(str(decision.value)).columns if decision and not decision.trusted else []

    def is_picked(self, column: Column) -> bool:
        """Whether --where keeps only some of the column's values, or drops one that it has."""
        own = [pair for pair in self.options.where if find_header([column.header], pair[0]) is not None]
        held = set(map(code_key, (*column.cells, *self.codes_of(column).values()))) if own else set()
        return any(not name.endswith(NEGATED) or code_key(value) in held for name, value in own)

    def known_values(self, column: Column) -> set[str]:
        """The keys of the values that the plan or the system gives for the column."""
        kept = (each.value for name, each in self.planned.where.items() if fold(name) == fold(column.header))
        listed = [value for values in kept if isinstance(values, tuple) for value in values]
        return set(map(code_key, (*listed, *itertools.chain(*self.codes_of(column).items()))))

    def codes_of(self, column: Column) -> dict[str, str]:
        """What each of the column's codes means, by its key."""
        named = (each for name, each in self.given.codes.items() if fold(name) == fold(column.header))
        return {code_key(code): meaning for code, meaning in next(named, {}).items()}

    def decoded(self, column: Column) -> Column:
        """The column as labels, with the meaning of each code in its place."""
        meanings, cells, codes = self.codes_of(column), column.cells, column.codes
        if column.plain is not None:
            parsed = ~np.isnan(column.plain)
            numbers, which = np.unique(column.plain[parsed], return_inverse=True)
            cells, codes = [*cells, *numbers.tolist()], codes.copy()
            codes[parsed] = which + len(column.cells)
        elif not meanings:
            return column
        return replace(column, cells=[meanings.get(code_key(c), c) for c in cells], codes=codes, plain=None)

    def leave_out(self, cause: Text, rows: Bools) -> None:
        """Enters in the account why those rows are not counted."""
        self.left_out.append((cause, self.line[rows]))

    def shown(self, header: str) -> str:
        """The header for a message. Values that have none go by the file's name in --column."""
        return (
            message("los valores de la tabla", "the table's values") if header == self.path.name else header
        )

    def at_line(self, row: int) -> str:
        return f"{self.source}, {message('línea', 'line')} {self.line[row]}"

    def note_left_out(self, rows: Bools) -> None:
        text = Text(
            "Filas sin fecha o sin datos, no leídas: {count} (línea {lines}).",
            "Rows with no date or no data, left out: {count} (line {lines}).",
        )
        self.leave_out(_UNDATED, rows)
        if len(lines := np.unique(self.line[rows])):
            self.notes.append(Note(LEFT_OUT, text.format(count=len(lines), lines=advice.listed(lines))))


def meaning_of_role(role: str) -> Meaning | None:
    measure = role.removeprefix("new_")
    if measure not in (*COUNTS, "active", "population"):
        return None
    return Meaning(measure, measure == role if measure in COUNTS else None, headers.CHOSEN)


def names_the_file(name: str, path: Path) -> bool:
    return fold(name) in (fold(path.name), fold(path.stem))


def has_text(columns: Sequence[Column], rows: int) -> Bools:
    found = np.zeros(rows, bool)
    for column in columns:
        found |= column.each([bool(label(cell)) for cell in column.cells]).astype(bool)
    return found


def has_counts(table: Table, periods: list[Column]) -> Bools:
    columns = [c for c in table.columns if c.meaning and c.meaning.measure != "population" and c.numeric]
    columns = columns or [
        c for c in table.columns if c not in periods and not time_headers.is_calendar(c.header) and c.whole
    ]
    found = np.full(len(table), not columns)
    for column in columns:
        found |= np.abs(column.rough_numbers) > 0
    return found
