"""A long column, kept as its distinct cells and a code for each row, so that each is parsed once."""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcovid.data.words.headers import Meaning
from xlcovid.data.words.numbers import LARGEST, SUPPRESSED, read_numbers
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Bools, Floats, Ints
from xlcovid.text import fold

Codes = NDArray[np.int32]
STRAY_FRACTIONS = 0.02  # of its numbers, in a column of counts
_PROBED = 60  # cells


def label(cell: object) -> str:
    """A cell as text, with single spaces, and a whole number without its decimals."""
    return " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())


def label_key(name: str) -> str:
    """The key that all spellings of a label share. The signs stay, for "<1" is not "1"."""
    if name.isascii() and name.isdigit():
        return name
    return fold(name) + "".join(re.findall("[<>+≤≥]", name)) or name


class Labels(NamedTuple):
    names: list[str]  # those in use, in the file's order
    codes: Codes


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    cells: list[Any]
    codes: Codes
    plain: Floats | None = None  # of rows that were parsed as they came, whose cells read "0"; else NaN
    role: str | None = None  # as --column or the table's shape gives it
    meaning: Meaning | None = None

    def at(self, row: int) -> Any:
        """That row's cell."""
        parsed = self.plain is not None and not np.isnan(self.plain[row])
        return label(self.plain[row]) if parsed and self.plain is not None else self.cells[self.codes[row]]

    def take(self, rows: Bools | Ints | Codes) -> "Column":
        """Those rows."""
        return replace(self, codes=self.codes[rows], plain=None if self.plain is None else self.plain[rows])

    def each(self, results: Sequence[Any] | NDArray[Any]) -> NDArray[Any]:
        """A result for each row, from one for each distinct cell."""
        return np.asarray(results)[self.codes]

    @cached_property
    def uses(self) -> Ints:
        """The rows that hold each distinct cell."""
        return np.bincount(self.codes, minlength=len(self.cells))

    @cached_property
    def probe(self) -> list[Any]:
        """The commonest cells that are not blank: enough to tell what the column holds."""
        order = np.argsort(-self.uses, kind="stable")[:_PROBED]
        return [self.cells[at] for at in order.tolist() if self.uses[at] and label(self.cells[at])]

    @cached_property
    def sample(self) -> list[Any]:
        """The cells of some rows, so that a footnote weighs little beside a year that fills them all."""
        cells = (self.cells[at] for at in self.codes[:: len(self.codes) // _PROBED + 1].tolist())
        return [cell for cell in cells if label(cell)] or self.probe

    @cached_property
    def labels(self) -> Labels:
        """Its names, with the spellings of each as one, and each row's."""
        names: dict[str, tuple[int, str]] = {}
        codes = np.zeros(len(self.cells), np.int32)
        for at in np.flatnonzero(self.uses).tolist():
            name = label(self.cells[at])
            codes[at] = names.setdefault(label_key(name), (len(names), name))[0]
        return Labels([name for _, name in names.values()], codes[self.codes])

    @property
    def varies(self) -> bool:
        return len(self.labels.names) > 1

    def numbers(
        self, decimal: str | None, where: str, rows: Bools | None = None, counts: bool = True
    ) -> Floats:
        """Each row's number. Only `rows` decide the format: a footnote or an average must not."""
        used = self.uses > 0 if rows is None else np.bincount(self.codes[rows], minlength=len(self.cells)) > 0
        cells = [cell if use else "" for cell, use in zip(self.cells, used.tolist(), strict=True)]
        values = read_numbers(cells, decimal, where, counts)[self.codes]
        return values if self.plain is None else np.where(np.isnan(self.plain), values, self.plain)

    @cached_property
    def rough_numbers(self) -> Floats:
        """Each row's number in whichever format fits: good only for telling what the column is."""
        try:
            return self.numbers(None, "")
        except UserError:
            return np.fmin(self.numbers(".", ""), self.numbers(",", ""))

    @cached_property
    def numeric(self) -> bool:
        """Whether its commonest cells are mostly numbers."""
        if self.plain is not None and not np.isnan(self.plain).all():
            return True
        values = np.fmin(read_numbers(self.probe, ".", ""), read_numbers(self.probe, ",", ""))
        numbers = int(np.isfinite(values).sum())
        return numbers > 0 and numbers + np.sum(values == SUPPRESSED) >= np.isposinf(values).sum()

    @cached_property
    def whole(self) -> bool:
        """Whether it holds whole numbers, as counts and codes are."""
        known = self.rough_numbers[np.isfinite(self.rough_numbers)] if self.numeric else np.empty(0)
        return len(known) > 0 and bool(np.mean(known % 1 > 0) < STRAY_FRACTIONS)


def stacked(columns: Sequence[Column | None], rows: int, header: str) -> Column:
    """The columns, one under another; None is a column of blanks."""
    parts = [column or Column("", [""], np.zeros(rows, np.int32)) for column in columns]
    offsets = itertools.accumulate((len(part.cells) for part in parts), initial=0)
    plain = None
    if any(part.plain is not None for part in parts):
        plain = np.concatenate([np.full(rows, np.nan) if p.plain is None else p.plain for p in parts])
    codes = np.concatenate([part.codes + offset for part, offset in zip(parts, offsets, strict=False)])
    return Column(header, [cell for part in parts for cell in part.cells], codes, plain)


def _plain_digits(cells: list[Any]) -> Floats | None:
    try:
        digits = "".join(cells)
    except TypeError:  # a spreadsheet's own numbers
        return None
    if not (digits.isascii() and digits.encode().isdigit() and all(cells)):
        return None
    values = np.fromstring(" ".join(cells), np.int64, sep=" ")
    return values.astype(float) if values.max() < LARGEST else None


class ColumnBuilder:
    """Makes a `Column` from its cells, some at a time."""

    def __init__(self, numeric: bool = False) -> None:
        self._numeric, self._rows = numeric, 0
        self._known: dict[Any, int] = defaultdict(itertools.count().__next__)
        self._chunks: list[Codes] = [np.empty(0, np.int32)]
        self._parsed: list[tuple[int, Floats]] = []

    @property
    def distinct(self) -> int:
        return len(self._known)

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

    def finish(self, header: str, role: str | None = None, meaning: Meaning | None = None) -> Column:
        plain = np.full(self._rows, np.nan) if self._parsed else None
        while plain is not None and self._parsed:
            first, run = self._parsed.pop()
            plain[first : first + len(run)] = run
        return Column(header, list(self._known), np.concatenate(self._chunks), plain, role, meaning)
