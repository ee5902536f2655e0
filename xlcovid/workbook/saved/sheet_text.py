"""A sheet's XML as text, split into cells only in the rows that are asked for.

A tree takes a kilobyte for each cell, and most cells of a large sheet need never be looked at.
"""

import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from xlcovid.workbook.saved.addresses import Area, address, column_letters, column_number
from xlcovid.workbook.saved.values import Cell, Value, spelled

_ROW, _CELL = '<row r="', '<c r="'
_MOST_SPLIT_ROWS = 6000  # more than a sheet of ours has
_PARTS = re.compile(r"([^>]*?)(?:/>|>\s*(<f[^>]*/>|<f[^>]*>[^<]*</f>)?(.*)</c>)", re.DOTALL)
_USUAL = re.compile(r'(?: s="\d+")?(?: t="(\w+)")?>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<&\r]*)</v></c>')
_FORMULA = re.compile(r'<c r="([A-Z]+)(\d+)"([^>]*)>\s*<f([^>]*)>([^<]*)')
_TYPE = re.compile(r'\st="(\w+)"')
_OF_THE_VALUE = re.compile(r'\s(?:t|vm)="\w*"')
_ATTRIBUTE = re.compile(r'(\w+)="([^"]*)"')
_VALUE = re.compile(r"<v(?: [^>/]*)?>([^<]*)")
_RUN = re.compile(r"<rPh.*?</rPh>|<t(?: [^>/]*)?>([^<]*)", re.DOTALL)
_NUMBERED_CHARACTER = re.compile(r"&#(x?)(\w+);")
_DIMENSION = re.compile(r'<dimension ref="([^"]*)"[^>]*/>')
_IRREGULAR = re.compile(rb'<(?:(?:c|row)(?! r=")[\s/>]|!|f [^>]*\')')


def is_regular(xml: bytes) -> bool:
    """Whether it is written as spreadsheets write it: no prefix, and each row and cell led by its address."""
    declared = re.match(rb"[^<]*<\?xml[^>]*encoding=.(?!utf-8)", xml, re.IGNORECASE)
    return b"<sheetData" in xml and not declared and not _IRREGULAR.search(xml)


def escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def plain_text(xml: str) -> str:
    text = xml.replace("\r\n", "\n")
    if "&" not in text:
        return text
    text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", '"').replace("&apos;", "'")
    if "&#" in text:
        text = _NUMBERED_CHARACTER.sub(lambda m: escaped(chr(int(m[2], 16 if m[1] else 10))), text)
        text = text.replace("&lt;", "<").replace("&gt;", ">")
    return text.replace("&amp;", "&")


@lru_cache(maxsize=4096)
def attributes(xml: str) -> dict[str, str]:
    return dict(_ATTRIBUTE.findall(xml))


@lru_cache(maxsize=4096)
def _type_and_rest(of_cell: str) -> tuple[str | None, str]:
    kind = _TYPE.search(of_cell)
    return kind[1] if kind else None, _OF_THE_VALUE.sub("", of_cell)


class SavedFormula(NamedTuple):
    cell: Cell
    text: str  # empty where a shared formula's first cell carries it
    attributes: dict[str, str]
    is_dynamic: bool


def formulas_in(xml: str) -> Iterator[SavedFormula]:
    for match in _FORMULA.finditer(xml):
        letters, row, of_cell, of_formula, text = match.groups()
        text = plain_text(text) if text and not of_formula.endswith("/") else ""
        yield SavedFormula((int(row), column_number(letters)), text, attributes(of_formula), "cm=" in of_cell)


def formula_texts(xml: str) -> str:
    """Those of a sheet, a line each, for searching. Of those that differ only in their digits, one."""
    found = re.findall(rb"<f(?: [^>]*)?>([^<]+)</f>", xml.encode())
    distinct = {text if b"&#" in text else text.translate(None, b"0123456789"): text for text in found}
    return plain_text(b"\n".join(distinct.values()).decode())


class _Row(NamedTuple):
    opening: str  # the row's tag, after its name
    cells: dict[int, str]  # by column, each after its address


class SheetText:
    def __init__(self, xml: str) -> None:
        self._xml: str | None = xml  # None: there have been edits since
        self._split_rows: dict[int, _Row] = {}
        self._edited: set[int] = set()  # since the rows were last joined
        self.changed = False
        self._corner = 0, 0  # of the cells that were added

    @cached_property
    def _pieces(self) -> tuple[str, dict[int, str], str]:
        """What comes before the rows, each row after its tag's name, and what follows them."""
        xml = self._xml or ""
        if (end := xml.rfind("</sheetData>")) < 0:
            head, tail = re.split(r"<sheetData\s*/>", xml, maxsplit=1)
            return f"{head}<sheetData>", {}, f"</sheetData>{tail}"
        head, *rows = xml[:end].split(_ROW)
        return head, {int(row[: row.index('"')]): row for row in rows}, xml[end:]

    def _row(self, number: int) -> _Row:
        if number not in self._split_rows:
            if len(self._split_rows) == _MOST_SPLIT_ROWS:
                self._join_edited_rows()
                self._split_rows.clear()
            whole = self._pieces[1].get(number, f'{number}">').rstrip()
            opening, *pieces = whole.removesuffix("</row>").split(_CELL)
            cells, digits = {}, len(str(number))
            for piece in pieces:
                place, _, rest = piece.partition('"')
                cells[column_number(place[:-digits])] = rest
            self._split_rows[number] = _Row(opening.replace("/>", ">"), cells)
        return self._split_rows[number]

    def _parts(self, cell: Cell) -> tuple[str, str | None, str | None] | None:
        """The XML of a cell's attributes, of its formula and of its value."""
        row = self._split_rows.get(cell[0]) or self._row(cell[0])
        if (rest := row.cells.get(cell[1])) is None:
            return None
        if match := _PARTS.match(rest):
            return match[1], match[2], match[3]
        raise ValueError(f"cell {address(*cell)} is not closed")

    def has_formula(self, cell: Cell) -> bool:
        return "<f" in self._row(cell[0]).cells.get(cell[1], "")

    def content(self, cell: Cell) -> tuple[str | None, str | None]:
        """A cell's type and its text."""
        row = self._split_rows.get(cell[0]) or self._row(cell[0])
        if (rest := row.cells.get(cell[1])) is None:
            return None, None
        if usual := _USUAL.fullmatch(rest):
            return usual[1], usual[2]
        parts = self._parts(cell)
        if parts is None or not parts[2]:
            return None, None
        kind = _type_and_rest(parts[0])[0]
        if kind == "inlineStr":
            return kind, plain_text("".join(_RUN.findall(parts[2])))
        text = _VALUE.search(parts[2])
        return kind, plain_text(text[1]) if text else None

    def _inherited_style(self, cell: Cell) -> str:
        row = attributes(self._row(cell[0]).opening)
        style = row.get("s") if row.get("customFormat") in ("1", "true") else self.column_styles.get(cell[1])
        return f' s="{style}"' if style else ""

    @cached_property
    def column_styles(self) -> dict[int, str]:
        spans = map(attributes, re.findall(r"<col ([^>]*style[^>]*)>", self._pieces[0]))
        return {at: each["style"] for each in spans for at in range(int(each["min"]), int(each["max"]) + 1)}

    def put(self, cell: Cell, xml: str) -> None:
        """`xml` is all of the cell that follows its address."""
        row = self._split_rows.get(cell[0]) or self._row(cell[0])
        if cell[1] not in row.cells:
            self._corner = max(self._corner[0], cell[0]), max(self._corner[1], cell[1])
            if "spans" in row.opening:
                self._split_rows[cell[0]] = row._replace(opening=re.sub(r' spans="[^"]*"', "", row.opening))
        row.cells[cell[1]] = xml
        self._edited.add(cell[0])
        self._xml, self.changed = None, True

    def store(self, cell: Cell, value: Value, in_array: bool = False, formula: str | None = None) -> None:
        """Sets a value, or a formula's saved result. A `formula` replaces the cell's own; "" removes it."""
        of_cell, old_formula, _ = self._parts(cell) or (self._inherited_style(cell), None, None)
        inner = (old_formula or "") if formula is None else formula and f"<f>{escaped(formula)}</f>"
        self.put(cell, cell_xml(_type_and_rest(of_cell)[1], inner, value, in_array))

    def columns_in(self, row: int) -> list[int]:
        """Those in which the row has a cell."""
        return list(self._row(row).cells)

    def row_numbers(self) -> list[int]:
        return sorted(self._pieces[1].keys() | self._edited)

    @property
    def head(self) -> str:
        """What comes before the rows."""
        return self._pieces[0]

    @head.setter
    def head(self, xml: str) -> None:
        if xml != self.head:
            self._pieces = xml, *self._pieces[1:]
            self._xml, self.changed = None, True

    def _join_edited_rows(self) -> None:
        for number in self._edited:
            opening, cells = self._split_rows[number]
            listed = [f'{_CELL}{column_letters(at)}{number}"{cells[at]}' for at in sorted(cells)]
            self._pieces[1][number] = f"{opening}{''.join(listed)}</row>"
        self._edited.clear()

    def xml(self) -> str:
        if self._xml is None:
            self._join_edited_rows()
            head, rows, tail = self._pieces
            head = _DIMENSION.sub(self._widened, head)
            self._xml = _ROW.join([head, *(rows[number] for number in sorted(rows))]) + tail
        return self._xml

    def _widened(self, size: re.Match[str]) -> str:
        """Some readers trust the stated size of a sheet."""
        area, (bottom, right) = Area.parse(size[1]), self._corner
        if area is None or not bottom:
            return size[0]
        return f'<dimension ref="A1:{address(max(area.bottom, bottom), max(area.right, right))}"/>'


def cell_xml(of_cell: str, formula: str, value: Value, in_array: bool = False) -> str:
    """What follows a cell's address, from the XML of its attributes and of its formula."""
    if value is None:
        return f"{of_cell}>{formula}</c>" if formula else f"{of_cell}/>"
    kind, text = spelled(value)
    if kind is None:
        return f"{of_cell}>{formula}<v>{text}</v></c>"
    space = ' xml:space="preserve"' if text != text.strip() else ""
    if kind == "str" and not (formula or in_array):
        return f'{of_cell} t="inlineStr"><is><t{space}>{escaped(text)}</t></is></c>'
    return f'{of_cell} t="{kind}">{formula}<v{space}>{escaped(text)}</v></c>'
