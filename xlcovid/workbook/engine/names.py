"""What the words in a workbook's formulas stand for: its defined names, its tables, and its rows."""

import re
from collections.abc import Container, Hashable
from functools import cached_property

from xlcovid.functions.lambda_text import is_ours
from xlcovid.workbook.engine.table_references import Table, tables
from xlcovid.workbook.saved.addresses import SHEET_PREFIX
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.values import Cell

PLAIN_NAME = re.compile(rf"{SHEET_PREFIX}(\$[A-Z]+\$\d+(:\$[A-Z]+\$\d+)?|\$[A-Z]+:\$[A-Z]+)")
_HIDDEN_ROW = re.compile(r'<row r="(\d+)"[^>]*hidden="(?:1|true)"')


class Names:
    def __init__(self, book: Book, unread: Container[str] = ()) -> None:
        self._loaded = {name: sheet for name, sheet in book.sheets.items() if name not in unread}
        self._defined, self.tables = book.defined_names(), tables(book)
        self._sheets = {name.lower(): name for name in book.sheets}
        self._ours: dict[tuple[str, str], bool] = {}
        # The engine is told only these. The others are written out in each formula that uses them.
        self.plain = {
            key: text
            for key, text in self._defined.items()
            if PLAIN_NAME.fullmatch(text) and not key[1].startswith("_xl")
        }

    @cached_property
    def meanings(self) -> Hashable:
        """Equal for two workbooks in which any formula means the same."""
        defined = tuple(each for each in self._defined.items() if not each[0][1].startswith("_xlnm"))
        return defined, tuple(self._sheets.values()), repr(self.tables), self.last_row

    def sheet(self, name: str) -> str | None:
        return self._sheets.get(name.lower())

    def meaning(self, name: str, sheet: str) -> str | None:
        """A sheet's own name hides the workbook's."""
        key = name.lower()
        return self._defined.get((self.sheet(sheet), key), self._defined.get((None, key)))

    def is_our_lambda(self, name: str, meaning: str) -> bool:
        if (name, meaning) not in self._ours:
            self._ours[name, meaning] = is_ours(name, meaning)
        return self._ours[name, meaning]

    def table_at(self, sheet: str, cell: Cell) -> Table | None:
        around = (
            each for each in self.tables.values() if each.whole.sheet == sheet and each.whole.holds(cell)
        )
        return next(around, None)

    @cached_property
    def hidden_rows(self) -> dict[str, list[int]]:
        return {
            name: list(map(int, _HIDDEN_ROW.findall(sheet.text.xml())))
            for name, sheet in self._loaded.items()
        }

    @cached_property
    def last_row(self) -> int:
        """Of any sheet. An array formula may cover rows that the file does not list."""
        texts = [sheet.text.xml() for sheet in self._loaded.values()]
        lasts = (re.match(r'<row r="(\d+)', xml[xml.rfind('<row r="') :]) for xml in texts)
        blocks = (
            row for xml in texts for row in re.findall(r' ref="[A-Z]+\d+:[A-Z]+(\d+)"[^>]*>[^<]+</f>', xml)
        )
        return max([1, *(int(last[1]) for last in lasts if last), *map(int, blocks)])
