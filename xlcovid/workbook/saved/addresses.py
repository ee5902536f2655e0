"""A1 addresses. Rows and columns count from 1."""

import itertools
import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
SHEET_PREFIX = r"(?:'(?:[^']|'')+'|[\w.]+)!"
STRING = r'"(?:[^"]|"")*"'
_AREA = re.compile(rf"({SHEET_PREFIX})?\$?([A-Z]{{1,3}})\$?(\d+)?(?::\$?([A-Z]{{1,3}})\$?(\d+)?)?")
_ROWS = re.compile(rf"({SHEET_PREFIX})?\$?(\d+):\$?(\d+)")
SPECIFIER = r"\[(?:'.|[^\[\]']|\[(?:'.|[^\]'])*\])*\]"  # what follows a table's name
_COLUMN, _ROW = r"\$?[A-Za-z]{1,3}", r"\$?\d+"
# Group 1 is a reference. What only looks like one, in text or in a name, is matched first and passed over.
REFERENCE = re.compile(
    rf"{STRING}|'(?:[^']|'')*'|{SPECIFIER}"
    rf"|({_COLUMN}{_ROW}|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(!\[])|[\w.]+"
)
_COORDINATE = re.compile(r"(\$?[A-Za-z]+|\$?\d+)")


@cache
def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


@cache
def column_letters(number: int) -> str:
    return column_letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def position(cell: str) -> tuple[int, int]:
    letters = cell.rstrip("0123456789")
    return int(cell[len(letters) :]), column_number(letters)


def quoted(sheet: str) -> str:
    return sheet if re.fullmatch(r"[A-Za-z]{3,}", sheet) else "'" + sheet.replace("'", "''") + "'"


def unquoted(prefix: str) -> str:
    name = prefix.removesuffix("!")
    return name[1:-1].replace("''", "'") if name.startswith("'") else name


class Movable:
    """A formula written for one cell, as it reads when copied to another."""

    def __init__(self, text: str, origin: tuple[int, int]) -> None:
        self._offsets: list[tuple[bool, int]] = []  # of each relative coordinate, and whether it is a row

        def coordinate(match: re.Match[str]) -> str:
            if match[0].startswith("$"):
                return match[0]
            is_row = match[0].isdigit()
            offset = int(match[0]) - origin[0] if is_row else column_number(match[0].upper()) - origin[1]
            self._offsets.append((is_row, offset))
            return "%s"

        self._template = REFERENCE.sub(
            lambda match: _COORDINATE.sub(coordinate, match[1]) if match[1] else match[0],
            text.replace("%", "%%"),
        )

    @property
    def pattern(self) -> tuple[str, tuple[tuple[bool, int], ...]]:
        """The same for all copies of a formula."""
        return self._template, tuple(self._offsets)

    def down(self, column: int, rows: Sequence[int]) -> list[str]:
        """As `at` for each of those rows, and several times quicker."""
        marked = self._template % tuple(
            "\0" if is_row else column_letters((column - 1 + by) % LAST_COLUMN + 1)
            for is_row, by in self._offsets
        )
        first, *pieces = marked.split("\0")
        moves = [by for is_row, by in self._offsets if is_row]
        numbers = {by: [str((row - 1 + by) % LAST_ROW + 1) for row in rows] for by in set(moves)}
        parts: list[Iterable[str]] = [[first] * len(rows)]
        for by, piece in zip(moves, pieces, strict=True):
            parts += [numbers[by], itertools.repeat(piece)]
        return list(map("".join, zip(*parts, strict=False)))

    def at(self, cell: tuple[int, int]) -> str:
        row, column = cell[0] - 1, cell[1] - 1
        return self._template % tuple(
            [
                (row + by) % LAST_ROW + 1 if is_row else column_letters((column + by) % LAST_COLUMN + 1)
                for is_row, by in self._offsets
            ]
        )


class Area(NamedTuple):
    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str, sheet: str = "") -> "Area | None":
        """A cell, a block, whole columns or whole rows; None for anything else."""
        if rows := _ROWS.fullmatch(text):
            return cls(unquoted(rows[1]) if rows[1] else sheet, int(rows[2]), 1, int(rows[3]), LAST_COLUMN)
        match = _AREA.fullmatch(text)
        if not match or not (match[3] or match[4]):
            return None
        prefix, left, top, right, bottom = match.groups()
        last = int(bottom or top or LAST_ROW)
        return cls(
            unquoted(prefix) if prefix else sheet,
            int(top or 1),
            column_number(left),
            last,
            column_number(right or left),
        )

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    def holds(self, cell: tuple[int, int]) -> bool:
        return self.top <= cell[0] <= self.bottom and self.left <= cell[1] <= self.right

    def cells(self) -> list[tuple[int, int]]:
        return [
            (row, column)
            for row in range(self.top, self.bottom + 1)
            for column in range(self.left, self.right + 1)
        ]

    def absolute(self) -> str:
        first, last = (
            f"${column_letters(self.left)}${self.top}",
            f"${column_letters(self.right)}${self.bottom}",
        )
        return first if first == last else f"{first}:{last}"

    def __str__(self) -> str:
        return f"{quoted(self.sheet)}!{self.absolute()}"
