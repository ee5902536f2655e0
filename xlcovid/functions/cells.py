"""From what a cell, a range or a Python caller hands over to what the mathematics takes.

A reader takes the argument's name and its value, and returns the clean value or raises a `CellError`.
Hosts hand over a blank as None or "", an error as its code in text, and a range as a list of rows.
`python_values` brings a Python caller's objects to that form.
"""

import copy
import datetime as dt
import math
import re
import sys
from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from xlcovid.errors import CellError, InputError, InvalidInput, NoAnswer, TooFewDays
from xlcovid.methods.arrays import Floats, floats
from xlcovid.text import LANGUAGES, message

Reader = Callable[[str, Any], Any]
Objects = NDArray[Any]  # numbers, words and errors; plain floats while there are only numbers

ERROR_CODE = re.compile(r"#(N/A|NAME\?|DIV/0!|(NULL|NUM|REF|VALUE|SPILL|CALC)!)")
_PLAIN_NUMBERS = {float, int}
_DAY_ZERO = dt.date(1899, 12, 30).toordinal()
# 1 March 1900, since Excel counts a 29 February before it, to the end of 9999.
FIRST_SERIAL, LAST_SERIAL = 61, 2_958_465
DAYS_TO_1904 = 1462
SERIAL_LAG = ContextVar("SERIAL_LAG", default=0)  # of the calling workbook, if its dates count from 1904
# These stand for a value. To drop one as a heading would move every later day.
NOT_HEADINGS = (
    *("na", "n/a", "nd", "n/d", "sd", "s/d", "nan", "null", "sin dato", "sin datos", "no data"),
    *("true", "false", "verdadero", "falso"),
)
HEADING_YEARS, LEAST_HEADING_YEARS = range(1900, 2101), 3


class BlankInput(InvalidInput):
    """A blank where a number is due."""


@dataclass(frozen=True)
class Numbers:
    """One number or a range of them, each cell judged on its own."""

    name: str
    values: Floats  # NaN where the cell holds no number
    faults: Objects  # there, the CellError that says why; None elsewhere
    heading: int = 0  # how many cells come before the first day, if these are a series

    def as_series(self) -> Floats:
        """The cells as consecutive days: a heading and trailing blanks are dropped, other blanks are NaN."""
        if sum(size > 1 for size in self.values.shape) > 1:
            raise InvalidInput(
                message(
                    f"{self.name} debe ser una fila o una columna, no un bloque",
                    f"{self.name} must be one row or one column, not a block",
                )
            )
        days = slice(self.heading, None)
        values = Numbers(self.name, self.values.ravel()[days], self.faults.ravel()[days]).with_blanks()
        return values[: np.flatnonzero(~np.isnan(values))[-1] + 1]

    def with_blanks(self) -> Floats:
        """The values, provided that there are some and that every other cell is blank."""
        unknown = np.isnan(self.values)
        if faults := [fault for fault in self.faults[unknown] if not isinstance(fault, BlankInput)]:
            raise gravest(faults)
        if unknown.all():
            raise _empty(self.name)
        return self.values


def gravest(faults: Iterable[CellError]) -> CellError:
    """The first, except that an error in an input outranks a blank or text."""
    return apart(min(faults, key=lambda fault: not isinstance(fault, InputError)))


def apart(error: CellError) -> CellError:
    """A copy with no traceback. One error must not both be raised and lie in an array: that makes a cycle
    which the garbage collector cannot see, and its traceback holds on to every caller's variables."""
    return copy.copy(error)


def _empty(name: str) -> CellError:
    return TooFewDays(message(f"{name} no tiene valores", f"{name} has no values"))


def _blank(name: str) -> CellError:
    return BlankInput(message(f"{name} está en blanco", f"{name} is blank"))


def _passed_on(name: str, code: str) -> CellError:
    return InputError(message(f"{name} contiene el error {code}", f"{name} holds the error {code}"), code)


def is_blank(value: object) -> bool:
    """Whether the value is one empty cell. NaN is how Python callers write a blank."""
    while isinstance(value, list | tuple) and len(value) == 1:
        value = value[0]
    if isinstance(value, str):
        return not value.strip()
    return value is None or (isinstance(value, float) and math.isnan(value))


def _number_or_fault(name: str, cell: object) -> float | CellError:
    if is_blank(cell):
        return _blank(name)
    if isinstance(cell, str) and ERROR_CODE.fullmatch(cell):
        return _passed_on(name, cell)
    if isinstance(cell, bool) or not isinstance(cell, Real | Decimal):
        return InvalidInput(
            message(
                f"{name} contiene {cell!r}, que no es un número",
                f"{name} holds {cell!r}, which is not a number",
            )
        )
    if not -sys.float_info.max <= cast(float, cell) <= sys.float_info.max:
        return InvalidInput(
            message(
                f"{name} contiene {cell!r}, que no es un número finito",
                f"{name} holds {cell!r}, which is not a finite number",
            )
        )
    return float(cell)


def _grid(value: Any) -> Objects:
    return np.array(value, dtype=object)


def _is_label(cell: object) -> bool:
    if not isinstance(cell, str):
        return False
    return cell.strip().lower() not in NOT_HEADINGS and not ERROR_CODE.fullmatch(cell)


def heading_of(value: Any) -> int:
    """How many cells a series' heading takes: one text with letters in it, and any blanks before that."""
    grid = np.asarray(value, dtype=object)
    for count, cell in enumerate(grid.flat if grid.size > 1 else (), 1):
        if not is_blank(cell):
            return count if _is_label(cell) and cell.upper() != cell.lower() else 0
    return 0


def require_headed_alike(headings: Mapping[str, int]) -> None:
    """Of series given together. If only some had a heading, their days might not pair up."""
    if len(set(headings.values())) > 1:
        names = ", ".join(headings)
        raise InvalidInput(
            message(
                f"{names}: deben incluir todos su encabezado, en la misma fila, o ninguno",
                f"{names}: all must include their heading, in the same row, or none",
            )
        )


def _names_columns(row: list[Any]) -> bool:
    """Whether a block's first row is its heading: text alone, or consecutive years."""
    filled = {at: cell for at, cell in enumerate(row) if not is_blank(cell)}
    if all(map(_is_label, filled.values())):
        return bool(filled)
    years = row[0] in HEADING_YEARS and len(filled) >= LEAST_HEADING_YEARS
    return years and all(cell == row[0] + at for at, cell in filled.items())


def numbers(name: str, value: Any) -> Numbers:
    """A number, or a range that gives a result for each of its cells."""
    grid = _grid(value)
    if grid.ndim > 2:
        raise InvalidInput(
            message(
                f"{name} debe ser un número, una fila, una columna o un bloque",
                f"{name} must be a number, a row, a column or a block",
            )
        )
    if grid.size == 0:
        raise _empty(name)
    if grid.shape == (1, 1):
        grid = grid.reshape(())
    cells = grid.ravel().tolist()
    faults = np.full(len(cells), None, dtype=object)
    plain = set(map(type, cells)) <= _PLAIN_NUMBERS
    try:
        values = floats(cells if plain else [x if type(x) in _PLAIN_NUMBERS else np.nan for x in cells])
    except OverflowError:  # an integer beyond any float
        values = np.full(len(cells), np.nan)
    blank = _blank(name)  # shared: a whole column is a million of them
    for index in np.flatnonzero(~np.isfinite(values)).tolist():
        read = (
            blank
            if isinstance(cells[index], str | None) and not cells[index]
            else _number_or_fault(name, cells[index])
        )
        values[index], faults[index] = (np.nan, read) if isinstance(read, CellError) else (read, None)
    return Numbers(
        name, values.reshape(grid.shape), faults.reshape(grid.shape), 0 if plain else heading_of(grid)
    )


def series(name: str, value: Any) -> Floats:
    """A row or a column of consecutive days."""
    return numbers(name, value).as_series()


def block(name: str, value: Any) -> Floats:
    """Rows by columns, without a heading and with NaN for each blank. A flat list is one row."""
    grid = np.atleast_2d(_grid(value))
    headed = grid.ndim == 2 and len(grid) > 1 and _names_columns(grid[0].tolist())
    return np.atleast_2d(numbers(name, grid[headed:]).with_blanks())


def anything(name: str, value: Any) -> Any:
    """A cell as it is, or an array of them for a range. A blank is None, and an error is not raised."""

    def as_it_is(cell: object) -> object:
        if isinstance(cell, str) and ERROR_CODE.fullmatch(cell):
            return _passed_on(name, cell)
        return None if is_blank(cell) else cell

    grid = _grid(value)
    return as_it_is(grid.item()) if grid.size == 1 else np.frompyfunc(as_it_is, 1, 1)(grid)


def serial_of(day: dt.date) -> float:
    return float(day.toordinal() - _DAY_ZERO)


def date_of(serial: float) -> dt.date:
    return dt.date.fromordinal(int(serial) + _DAY_ZERO)


def dates(name: str, value: Any) -> Numbers:
    """A date or a range of them, as whole serials: the time of day is dropped."""

    def as_serial(cell: object) -> object:
        return serial_of(cell) - SERIAL_LAG.get() if isinstance(cell, dt.date) else cell

    read = numbers(name, np.frompyfunc(as_serial, 1, 1)(_grid(value)))
    serials = np.floor(read.values) + SERIAL_LAG.get()
    outside = (serials < FIRST_SERIAL) | (serials > LAST_SERIAL)
    read.faults[outside] = NoAnswer(
        message(
            f"{name} debe ser una fecha entre marzo de 1900 y el año 9999",
            f"{name} must be a date from March 1900 to the year 9999",
        )
    )
    return Numbers(name, np.where(outside, np.nan, serials), read.faults, read.heading)


def date(name: str, value: Any) -> float:
    """One date, as a whole serial."""
    return _only(dates(name, value))


def number(name: str, value: Any) -> float:
    return _only(numbers(name, value))


def _only(read: Numbers) -> float:
    if read.values.size != 1:
        raise InvalidInput(
            message(
                f"{read.name} debe ser un solo número, no un rango",
                f"{read.name} must be one number, not a range",
            )
        )
    if fault := read.faults.item():
        raise apart(fault)
    return float(read.values.item())


def positive(name: str, value: Any) -> float:
    read = number(name, value)
    if read <= 0:
        raise NoAnswer(
            message(f"{name} debe ser mayor que 0, no {read:g}", f"{name} must be above 0, not {read:g}")
        )
    return read


def not_negative(name: str, value: Any) -> float:
    read = number(name, value)
    if read < 0:
        raise NoAnswer(message(f"{name} no puede ser negativo", f"{name} must not be negative"))
    return read


@dataclass(frozen=True)
class Whole:
    """A reader of one whole number from `least` to `most`."""

    least: int
    most: int = 100_000

    def __call__(self, name: str, value: Any) -> int:
        read = number(name, value)
        if not read.is_integer():
            raise InvalidInput(
                message(
                    f"{name} debe ser un número entero, no {read:g}",
                    f"{name} must be a whole number, not {read:g}",
                )
            )
        if not self.least <= read <= self.most:
            raise NoAnswer(
                message(
                    f"{name} debe ir de {self.least} a {self.most}, no {read:g}",
                    f"{name} must be from {self.least} to {self.most}, not {read:g}",
                )
            )
        return int(read)


@dataclass(frozen=True)
class Choice:
    """A reader of one of these words, in any case."""

    options: tuple[str, ...]

    def __call__(self, name: str, value: Any) -> str:
        grid = _grid(value)
        word = grid.item() if grid.size == 1 else value
        if isinstance(word, str):
            if ERROR_CODE.fullmatch(word):
                raise _passed_on(name, word)
            for option in self.options:
                if option.casefold() == word.strip().casefold():
                    return option
        listed = ", ".join(self.options)
        raise InvalidInput(
            message(
                f"{name} debe ser uno de {listed}, no {word!r}",
                f"{name} must be one of {listed}, not {word!r}",
            )
        )


def choice(*options: str) -> Reader:
    return Choice(options)


whole = Whole
language = choice(*LANGUAGES)
