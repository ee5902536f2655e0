"""The cells of one saved sheet.

Plain values are read and written in the sheet's text. Whatever asks for an element turns it into a tree.
"""

import bisect
import datetime as dt
from collections.abc import Sequence
from functools import cached_property
from itertools import zip_longest
from typing import Any, Protocol

from lxml import etree

from xlcovid import files
from xlcovid.workbook.saved.addresses import Area, Movable, address, position
from xlcovid.workbook.saved.sheet_text import SheetText
from xlcovid.workbook.saved.values import Cell as Cell
from xlcovid.workbook.saved.values import Error as Error
from xlcovid.workbook.saved.values import Value as Value
from xlcovid.workbook.saved.values import same as same
from xlcovid.workbook.saved.values import spelled
from xlcovid.workbook.saved.values import unescaped as unescaped

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
CELL, FORMULA, VALUE, ROW = (f"{MAIN}{tag}" for tag in ("c", "f", "v", "row"))
PRESERVED_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
Element = Any


def _runs(item: Element) -> str:
    """A string's text, without its phonetic guide."""
    return "".join(run.text or "" for run in item.iter(f"{MAIN}t") if run.getparent().tag != f"{MAIN}rPh")


def text_of(item: Element) -> str:
    return unescaped(_runs(item))


def serial_of_iso(text: str, from_1904: bool) -> float:
    """A few programs save a date, or a time of day, as ISO text."""
    if ":" in text[:3]:
        text, from_1904 = f"1899-12-30T{text}", False
    moment = dt.datetime.fromisoformat(text.removesuffix("Z")).replace(tzinfo=None)
    return (moment - dt.datetime(1899, 12, 30)) / dt.timedelta(1) - 1462 * from_1904


def store(element: Element, value: Value, in_array: bool = False) -> None:
    """Sets a cell's value, or the saved result of its formula or of the array formula that covers it."""
    has_formula = in_array
    for child in list(element):
        if child.tag == FORMULA:
            has_formula = True
        else:
            element.remove(child)
    element.attrib.pop("t", None)
    element.attrib.pop("vm", None)
    if value is None:
        return
    kind, text = spelled(value)
    if kind == "str" and not has_formula:
        kind, holder = "inlineStr", etree.SubElement(etree.SubElement(element, f"{MAIN}is"), f"{MAIN}t")
    else:
        holder = etree.SubElement(element, VALUE)
    holder.text = text
    if kind:
        element.set("t", kind)
    if text != text.strip():
        holder.set(PRESERVED_SPACE, "preserve")


class Package(Protocol):
    """What a sheet needs of the file that holds it."""

    label: str
    is_unedited: bool

    @property
    def shared_strings(self) -> list[str]: ...
    @property
    def counts_from_1904(self) -> bool: ...
    def tree(self, part: str) -> Element: ...
    def has_tree(self, part: str) -> bool: ...
    def text(self, sheet: "Worksheet") -> SheetText: ...
    def touch(self, part: str) -> None: ...
    def drop_calculation_chain(self) -> None: ...


class Worksheet:
    def __init__(self, book: Package, name: str, part: str) -> None:
        self.book, self.name, self.part = book, name, part

    @property
    def root(self) -> Element:
        return self.book.tree(self.part)

    @property
    def text(self) -> SheetText:
        """Elements that were taken from the tree before this are no longer part of the sheet."""
        return self.book.text(self)

    @cached_property
    def rows(self) -> dict[int, Element]:
        rows, number = {}, 0
        for row in self.root.iter(ROW):
            number = int(row.get("r") or number + 1)
            row.set("r", str(number))
            rows[number] = row
        return rows

    @cached_property
    def cells(self) -> dict[Cell, Element]:
        cells = {}
        try:
            for number, row in self.rows.items():
                column = 0
                for cell in row.iterchildren(CELL):
                    if written := cell.get("r"):
                        column = position(written)[1]
                    else:
                        column += 1
                        cell.set("r", address(number, column))
                    cells[number, column] = cell
        except ValueError as error:
            raise files.damaged(self.book.label, f"{self.part}: {error}") from None
        return cells

    def reindex(self) -> None:
        """After rows have moved."""
        self.forget_elements()
        self.book.touch(self.part)

    def forget_elements(self) -> None:
        for index in ("rows", "cells", "_columns"):
            self.__dict__.pop(index, None)

    def regular_xml(self) -> bytes:
        """The sheet as `SheetText` can read it."""
        for element in (*self.rows.values(), *self.cells.values()):
            ordered = {"r": element.get("r"), **element.attrib}
            element.attrib.clear()
            element.attrib.update(ordered)
        old = self.root
        others = {prefix: space for prefix, space in old.nsmap.items() if prefix and space != MAIN[1:-1]}
        root = etree.Element(old.tag, old.attrib, {None: MAIN[1:-1], **others})
        root.extend(old)
        etree.strip_tags(root, etree.Comment)
        if root.find(f"{MAIN}sheetData") is None:
            raise files.damaged(self.book.label, f"{self.part}: sheetData")
        return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True))

    def has_formula(self, cell: Cell) -> bool:
        if self.book.has_tree(self.part):
            return self.formula(cell) is not None
        return self.text.has_formula(cell)

    def formula(self, cell: Cell) -> Element | None:
        if not (self.book.has_tree(self.part) or self.text.has_formula(cell)):
            return None
        element = self.cells.get(cell)
        return None if element is None else element.find(FORMULA)

    def _content(self, cell: Cell) -> tuple[str | None, str | None]:
        element = self.cells.get(cell)
        if element is None or not len(element):
            return None, None
        if (kind := element.get("t")) == "inlineStr":
            return kind, _runs(element)
        last = element[-1]
        text = last.text or "" if last.tag == VALUE else element.findtext(VALUE)
        return (None, None) if text is None else (kind, text)

    def value(self, cell: Cell) -> Value:
        try:
            has_tree = self.book.has_tree(self.part)
            kind, text = self._content(cell) if has_tree else self.book.text(self).content(cell)
            if kind in ("str", "inlineStr"):
                return unescaped(text or "")
            if not text:
                return None
            if kind == "s":
                return self.book.shared_strings[int(text)]
            if kind == "d":
                return serial_of_iso(text, self.book.counts_from_1904)
            return Error(text) if kind == "e" else text in ("1", "true") if kind == "b" else float(text)
        except (ValueError, IndexError) as error:
            raise files.damaged(self.book.label, f"{self.name}!{address(*cell)}: {error}") from None

    def save_result(self, cell: Cell, value: Value, in_array: bool = False) -> None:
        if same(self.value(cell), value):
            return
        if self.book.has_tree(self.part):
            store(self.element(cell), value, in_array)
            self.book.touch(self.part)
        else:
            self.text.store(cell, value, in_array)

    def write(self, cell: Cell, value: Value) -> None:
        """A constant. Text is stored as text, so it can never act as a formula."""
        self.set_formula(cell, None)
        self.save_result(cell, value)

    def write_block(self, area: Area, rows: Sequence[Sequence[Value]]) -> None:
        """The block takes as much of these constants as it has room for, and the rest of it is cleared.

        NaN is a blank. A new cell takes the style of its row or column. No tree is built.
        """
        rows, columns = rows[: area.shape[0]], range(area.left, area.right + 1)
        for row, values in enumerate(rows, area.top):
            for column, value in zip_longest(columns, values[: len(columns)]):
                self.write((row, column), None if value != value else value)
        for row in self.text.row_numbers():
            if area.top + len(rows) <= row <= area.bottom:
                for column in self.text.columns_in(row):
                    if column in columns:
                        self.write((row, column), None)

    def set_formula(self, cell: Cell, text: str | None) -> None:
        old = self.formula(cell)
        if old is not None and old.get("t") == "shared":
            self.unshare_formulas()
        if (old is None and text is None) or (old is not None and old.text == text):
            return
        element, value = self.element(cell), self.value(cell)
        element[:] = []
        if text is not None:
            etree.SubElement(element, FORMULA).text = text
            self.book.is_unedited = False
        store(element, value)
        self.book.touch(self.part)
        self.book.drop_calculation_chain()

    def unshare_formulas(self) -> None:
        """Excel saves a filled range's formula once; each cell needs its own before one can change."""
        shared = [formula for formula in self.root.iter(FORMULA) if formula.get("t") == "shared"]
        if not shared:
            return
        self.cells  # noqa: B018 - gives every cell its address
        places = [position(formula.getparent().get("r")) for formula in shared]
        firsts = {f.get("si"): Movable(f.text, at) for f, at in zip(shared, places, strict=True) if f.text}
        for formula, place in zip(shared, places, strict=True):
            formula.text = firsts[formula.get("si")].at(place)
            for key in ("t", "si", "ref"):
                formula.attrib.pop(key, None)
        self.book.touch(self.part)

    def element(self, cell: Cell) -> Element:
        if cell not in self.cells:
            row, element = self._row(cell[0]), etree.Element(CELL, r=address(*cell))
            if (
                style := row.get("s")
                if row.get("customFormat") in ("1", "true")
                else self._column_style(cell[1])
            ):
                element.set("s", style)
            row.insert(
                bisect.bisect(row.findall(CELL), cell[1], key=lambda each: position(each.get("r"))[1]),
                element,
            )
            row.attrib.pop("spans", None)
            self.cells[cell] = element
            self._widen(cell)
        return self.cells[cell]

    def set_height(self, row: int, points: float) -> None:
        if self._row(row).get("ht") != f"{points:g}":
            self._row(row).attrib.update({"ht": f"{points:g}", "customHeight": "1"})
            self.book.touch(self.part)

    def _row(self, number: int) -> Element:
        if number not in self.rows:
            self.rows[number] = row = etree.Element(ROW, r=str(number))
            earlier = next(
                (self.rows[above] for above in range(number - 1, 0, -1) if above in self.rows), None
            )
            if earlier is None:
                self.root.find(f"{MAIN}sheetData").insert(0, row)
            else:
                earlier.addnext(row)
        return self.rows[number]

    @cached_property
    def _columns(self) -> list[Element]:
        return list(self.root.iterfind(f"{MAIN}cols/{MAIN}col"))

    def _column_style(self, column: int) -> str | None:
        return next(
            (
                each.get("style")
                for each in self._columns
                if int(each.get("min")) <= column <= int(each.get("max"))
            ),
            None,
        )

    def _widen(self, cell: Cell) -> None:
        """Some readers trust the stated size of a sheet."""
        size = self.root.find(f"{MAIN}dimension")
        if size is not None and (area := Area.parse(size.get("ref", ""))):
            size.set("ref", f"A1:{address(max(area.bottom, cell[0]), max(area.right, cell[1]))}")
