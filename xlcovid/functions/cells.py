"""From what a cell, a range or a Python caller hands over to what the mathematics takes.

A reader takes the argument's name and its value, and returns the clean value or raises a `CellError`.
Hosts hand over a blank as None or "", an error as its code in text, and a range as a list of rows.
"""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcovid.errors import CellError, InputError, InvalidInput, NoAnswer, TooFewDays
from xlcovid.methods.arrays import Floats
from xlcovid.text import LANGUAGES

Reader = Callable[[str, Any], Any]
Objects = NDArray[Any]  # numbers, words and errors; plain floats while there are only numbers

ERROR_CODE = re.compile(r"#(N/A|NAME\?|DIV/0!|(NULL|NUM|REF|VALUE|SPILL|CALC)!)")
_PLAIN_NUMBERS = {float, int}


class BlankInput(InvalidInput):
    """A blank where a number is due."""


@dataclass(frozen=True)
class Numbers:
    """One number or a range of them, each cell judged on its own."""

    name: str
    values: Floats  # NaN where the cell holds no number
    faults: Objects  # there, the CellError that says why; None elsewhere

    def as_series(self) -> Floats:
        """The cells as consecutive days: trailing blanks are dropped, other blanks are NaN."""
        if sum(size > 1 for size in self.values.shape) > 1:
            raise InvalidInput(f"{self.name} must be one row or one column, not a block")
        values = self.values.ravel()
        unknown = np.isnan(values)
        faults = [fault for fault in self.faults.ravel()[unknown] if not isinstance(fault, BlankInput)]
        if faults:
            raise min(faults, key=lambda fault: not isinstance(fault, InputError))
        if unknown.all():
            raise TooFewDays(f"{self.name} has no values")
        return values[: np.flatnonzero(~unknown)[-1] + 1]


def is_blank(value: object) -> bool:
    """Whether the value is one empty cell. NaN is how Python callers write a blank."""
    while isinstance(value, list | tuple) and len(value) == 1:
        value = value[0]
    if isinstance(value, str):
        return not value.strip()
    return value is None or (isinstance(value, float) and math.isnan(value))


def _number_or_fault(name: str, cell: object) -> float | CellError:
    if is_blank(cell):
        return BlankInput(f"{name} is blank")
    if isinstance(cell, str) and ERROR_CODE.fullmatch(cell):
        return InputError(f"{name} holds the error {cell}", cell)
    if isinstance(cell, bool) or not isinstance(cell, Real | Decimal):
        return InvalidInput(f"{name} holds {cell!r}, which is not a number")
    if not abs(float(cell)) < math.inf:
        return InvalidInput(f"{name} holds {cell!r}, which is not a finite number")
    return float(cell)


def _grid(value: Any) -> Objects:
    if isinstance(value, Iterable) and not isinstance(value, str | bytes) and not hasattr(value, "__array__"):
        value = list(value)
    return np.array(value, dtype=object)


def numbers(name: str, value: Any) -> Numbers:
    """A number, or a range that gives a result for each of its cells."""
    grid = _grid(value)
    if grid.ndim > 2:
        raise InvalidInput(f"{name} must be a number, a row, a column or a block")
    if grid.size == 0:
        raise TooFewDays(f"{name} has no values")
    if grid.shape == (1, 1):
        grid = grid.reshape(())
    cells = grid.ravel().tolist()
    faults = np.full(len(cells), None, dtype=object)
    if set(map(type, cells)) <= _PLAIN_NUMBERS:
        values = np.array(cells, dtype=np.float64)
    else:
        values = np.array([cell if type(cell) in _PLAIN_NUMBERS else np.nan for cell in cells], np.float64)
    blank = BlankInput(f"{name} is blank")  # shared: a whole column is a million of them
    for index in np.flatnonzero(~np.isfinite(values)).tolist():
        read = (
            blank
            if isinstance(cells[index], str | None) and not cells[index]
            else _number_or_fault(name, cells[index])
        )
        values[index], faults[index] = (np.nan, read) if isinstance(read, CellError) else (read, None)
    return Numbers(name, values.reshape(grid.shape), faults.reshape(grid.shape))


def series(name: str, value: Any) -> Floats:
    """A row or a column of consecutive days."""
    return numbers(name, value).as_series()


def number(name: str, value: Any) -> float:
    read = numbers(name, value)
    if read.values.size != 1:
        raise InvalidInput(f"{name} must be one number, not a range")
    if fault := read.faults.item():
        raise fault
    return float(read.values.item())


def positive(name: str, value: Any) -> float:
    read = number(name, value)
    if read <= 0:
        raise NoAnswer(f"{name} must be above 0, not {read:g}")
    return read


def not_negative(name: str, value: Any) -> float:
    read = number(name, value)
    if read < 0:
        raise NoAnswer(f"{name} must not be negative")
    return read


def whole(least: int, most: int = 100_000) -> Reader:
    """A reader of one whole number from `least` to `most`."""

    def read_whole(name: str, value: Any) -> int:
        read = number(name, value)
        if not read.is_integer():
            raise InvalidInput(f"{name} must be a whole number, not {read:g}")
        if not least <= read <= most:
            raise NoAnswer(f"{name} must be from {least} to {most}, not {read:g}")
        return int(read)

    return read_whole


def choice(*options: str) -> Reader:
    """A reader of one of these words, in any case."""

    def read_choice(name: str, value: Any) -> str:
        grid = _grid(value)
        word = grid.item() if grid.size == 1 else value
        if isinstance(word, str):
            if ERROR_CODE.fullmatch(word):
                raise InputError(f"{name} holds the error {word}", word)
            for option in options:
                if option.casefold() == word.strip().casefold():
                    return option
        raise InvalidInput(f"{name} must be one of {', '.join(options)}, not {word!r}")

    return read_choice


language = choice(*LANGUAGES)
