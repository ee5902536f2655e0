"""Reading and writing the rows of the data sheet, daily or weekly. Row 0 here is the sheet's row 2."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcovid.data.example import SIMULATED
from xlcovid.data.series.repairs import KINDS
from xlcovid.errors import UserError
from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Floats
from xlcovid.text import Text, message
from xlcovid.workbook.loading import contents
from xlcovid.workbook.loading.rows import DAY, WEEK, Rows
from xlcovid.workbook.saved.occupied import occupied
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Cell, Value
from xlcovid.workbook.sheets.constants import INCIDENCE_FORMULA

_PRIORS = ("cases", "deaths", "recovered")
_OUT_OF_ORDER = {
    DAY: Text(
        "las fechas de {sheet} deben ser consecutivas, una fila por día; la fila {row} no lo es",
        "the dates in {sheet} must be consecutive, one row a day; row {row} is not",
    ),
    WEEK: Text(
        "las semanas de {sheet} deben ser consecutivas, una por fila; la fila {row} no lo es",
        "the weeks in {sheet} must be consecutive, one to a row; row {row} is not",
    ),
}
_TOO_LONG = Text(
    "un libro admite {most} {rows} como máximo, y {sheet} llega a la fila {row}",
    "a workbook holds at most {most:,} {rows}, and {sheet} reaches row {row}",
)


class DataSheet:
    def __init__(self, book: Book) -> None:
        self.book, self.lang = book, contents.language(book)
        self.period = WEEK if contents.period(book) == "week" else DAY
        self.sheet = book.sheets[book.area("data_cases").sheet]
        names = (*self.period.labels, *self.period.series, "note")
        self.columns = {name: book.area(f"data_{name}").left for name in names}
        self.cleared = 0  # the rows that `clear` emptied

    @property
    def system(self) -> str:
        return contents.week_system(self.book) if self.period is WEEK else ""

    def cell(self, name: str, index: int) -> Cell:
        return index + 2, self.columns[name]

    def value(self, name: str, index: int) -> Value:
        return self.sheet.value(self.cell(name, index))

    def has_formula(self, name: str, index: int) -> bool:
        return self.sheet.has_formula(self.cell(name, index))

    def refusal(self, words: Text, **values: object) -> UserError:
        return UserError(f"{self.book.label}: {message(*words.format(sheet=self.sheet.name, **values))}")

    def length(self) -> int:
        names = ("active", "cases", "deaths", "date") if self.period is DAY else ("year", "week", "cases")
        cells = reversed(occupied(self.sheet, (self.columns[name] for name in names)))
        return next((cell[0] - 1 for cell in cells if self.sheet.value(cell) not in (None, "")), 0)

    def date(self, index: int) -> dt.date | None:
        """The first day of the period that this row names, if it names one."""
        if self.period is DAY:
            day = self.value("date", index)
            return contents.date(self.book, day) if isinstance(day, float) and 9999 < day < 99_999 else None
        year, week = self.value("year", index), self.value("week", index)
        if isinstance(year, float) and isinstance(week, float) and 1900 < year < 2200 and 1 <= week <= 53:
            return epiweeks.week_start(int(year), int(week), self.system)
        return None

    def start(self) -> dt.date | None:
        return self.date(0)

    def is_simulated(self) -> bool:
        return self.value("note", 0) in SIMULATED

    def _labels(self, start: dt.date, count: int) -> dict[str, Floats]:
        dates = contents.serial(self.book, start) + self.period.step * np.arange(float(count))
        if self.period is DAY:
            return {"day": np.arange(1.0, count + 1), "date": dates}
        system = self.system
        weeks = np.array(
            [epiweeks.week_of(start + dt.timedelta(7 * at), system) for at in range(count)], float
        )
        return {"year": weeks[:, 0], "week": weeks[:, 1], "date": dates}

    def _check_order(self, start: dt.date, count: int) -> None:
        labels = self._labels(start, count)
        for index in range(count):
            for name in ("date",) if self.period is DAY else ("year", "week"):
                value = self.value(name, index)
                if value not in (None, "") and not (
                    type(value) is float and value // 1 == labels[name][index]
                ):
                    raise self.refusal(_OUT_OF_ORDER[self.period], row=index + 2)

    def read(self) -> Rows | None:
        count, start = self.length(), self.start()
        if not count:
            return None
        if count > self.period.most:
            raise self.refusal(_TOO_LONG, most=self.period.most, rows=self.period.plural, row=count + 1)
        if start is None:
            raise self.refusal(_OUT_OF_ORDER[self.period], row=2)
        self._check_order(start, count)

        def number(value: Value) -> float:
            return value if isinstance(value, float) else np.nan

        series = {
            name: np.array([number(self.value(name, index)) for index in range(count)])
            for name in self.period.series
        }
        if self.period is WEEK:
            return Rows(WEEK, start, series, system=self.system)
        series["incidence"][[self.has_formula("incidence", index) for index in range(count)]] = np.nan
        return Rows(DAY, start, series, {name: number(self.book[f"data_prior_{name}"]) for name in _PRIORS})

    def computed(self, rows: Rows) -> Rows:
        """Of the rows read, only the numbers that formulas give."""
        series = {
            name: np.where([self.has_formula(name, index) for index in range(len(rows))], values, np.nan)
            for name, values in rows.series.items()
        }
        return replace(rows, series=series)

    def clear(self) -> None:
        self.cleared = self.length()
        for index in range(self.cleared):
            for name in self.columns:
                if not self.has_formula(name, index):
                    self.sheet.write(self.cell(name, index), None)
            if self.period is DAY:
                self._restore_incidence(index)

    def _restore_incidence(self, index: int) -> None:
        if self.value("incidence", index) is None and not self.has_formula("incidence", index):
            self.sheet.set_formula(self.cell("incidence", index), INCIDENCE_FORMULA)

    def write(self, rows: Rows) -> None:
        """Formulas stay, but for our own incidence where the data give theirs."""
        flag = self.period.flag
        series = rows.series | {flag: np.where(rows.series[flag] == 1, 1.0, np.nan)}
        for name, values in (series | self._labels(rows.start, len(rows))).items():
            for index, value in enumerate(values.tolist()):
                cell, known = self.cell(name, index), value == value
                if self.has_formula(name, index) and not (name == "incidence" and known):
                    continue
                if known:
                    self.sheet.write(cell, value)
                elif name == "incidence":
                    self._restore_incidence(index)
                elif isinstance(self.sheet.value(cell), float):
                    self.sheet.write(cell, None)
        for name in rows.prior.keys() & _PRIORS:
            self.book[f"data_prior_{name}"] = None if np.isnan(rows.prior[name]) else rows.prior[name]
        self.book.extend_print_area(self.sheet.name, len(rows) + 1)

    def write_notes(self, renewed: Iterable[int], notes: Mapping[int, Sequence[Text]]) -> None:
        """The reader's are renewed in these rows; anything else in the column is the user's, and stays."""
        for index in renewed:
            old = self.value("note", index)
            if not isinstance(old, str | None) or self.has_formula("note", index):
                continue
            theirs = [part for part in (old or "").split("; ") if part and part not in KINDS]
            ours = dict.fromkeys(note.of(self.lang) for note in notes.get(index, ()))
            parts = [*theirs, *(part for part in ours if part not in theirs)]
            self.sheet.write(self.cell("note", index), "; ".join(parts) or None)
