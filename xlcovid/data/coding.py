"""A long column, kept as its distinct cells and a code for each row, so that each is parsed once."""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcovid.data.numbers import LARGEST, read_numbers
from xlcovid.methods.arrays import Bools, Floats

Codes = NDArray[np.int32]


class Coded(NamedTuple):
    cells: list[Any]
    codes: Codes
    parsed: list[tuple[int, Floats]]  # runs of plain digits by their first row; their cells read "0"

    def at(self, row: int) -> Any:
        return self.cells[self.codes[row]]

    def numbers(
        self, decimal: str | None, where: str, rows: Bools | None = None, counts: bool = True
    ) -> Floats:
        """Only `rows` decide the number format: a footnote or an average must not."""
        used = np.zeros(len(self.cells), bool)
        used[self.codes if rows is None else self.codes[rows]] = True
        cells = [cell if use else "" for cell, use in zip(self.cells, used.tolist(), strict=True)]
        values = read_numbers(cells, decimal, where, counts)[self.codes]
        for first, run in self.parsed:
            values[first : first + len(run)] = run
        return values


def _plain_digits(cells: list[Any]) -> Floats | None:
    try:
        digits = "".join(cells)
    except TypeError:  # a spreadsheet's own numbers
        return None
    if not (digits.isascii() and digits.encode().isdigit() and all(cells)):
        return None
    values = np.fromstring(" ".join(cells), np.int64, sep=" ")
    return values.astype(float) if values.max() < LARGEST else None


class Coder:
    def __init__(self, numeric: bool = False) -> None:
        self._numeric, self._rows = numeric, 0
        self._known: dict[Any, int] = defaultdict(itertools.count().__next__)
        self._chunks: list[Codes] = [np.empty(0, np.int32)]
        self._parsed: list[tuple[int, Floats]] = []

    def extend(self, more: Iterable[Any]) -> None:
        cells = list(more)
        # Counts are mostly distinct and mostly plain, and then parsing beats looking up.
        values = _plain_digits(cells) if self._numeric else None
        if values is None:
            self._chunks.append(np.fromiter(map(self._known.__getitem__, cells), np.int32, len(cells)))
        else:
            self._chunks.append(np.full(len(cells), self._known["0"], np.int32))
            self._parsed.append((self._rows, values))
        self._rows += len(cells)

    def finish(self) -> Coded:
        return Coded(list(self._known), np.concatenate(self._chunks), self._parsed)
