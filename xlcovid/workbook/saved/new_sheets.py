"""Giving a saved workbook a sheet that was laid out in another, as Excel's "Move or Copy" does."""

import copy

from lxml import etree

from xlcovid.errors import UserError
from xlcovid.text import message
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.element_order import ordered_child
from xlcovid.workbook.saved.package import RELATION_ID, Book
from xlcovid.workbook.saved.worksheet import CELL, MAIN, ROW, VALUE, Element

_FIRST_OWN_FORMAT = 164  # lower numbers are built in
_STYLE_PARTS = {"fontId": "fonts", "fillId": "fills", "borderId": "borders"}


def _styles(book: Book) -> str:
    return next(part for _, part in book.related(book.main, "styles"))


class _Styles:
    """Adds the source's styles to the workbook's, whose own keep their numbers."""

    def __init__(self, book: Book, source: Book) -> None:
        self._target, self._source = book.tree(_styles(book)), source.tree(_styles(source))
        self._added: dict[tuple[str, str], str] = {}
        book.touch(_styles(book))

    def _append(self, kind: str, item: Element) -> str:
        listed = ordered_child(self._target, kind)
        listed.append(item)
        listed.set("count", str(len(listed)))
        return str(len(listed) - 1)

    def _number_format(self, number: str) -> str:
        if int(number) < _FIRST_OWN_FORMAT:
            return number
        item = copy.deepcopy(self._source.find(f"{MAIN}numFmts/{MAIN}numFmt[@numFmtId='{number}']"))
        used = (int(each.get("numFmtId")) for each in self._target.iter(f"{MAIN}numFmt"))
        item.set("numFmtId", str(max([_FIRST_OWN_FORMAT - 1, *used]) + 1))
        self._append("numFmts", item)
        return str(item.get("numFmtId"))

    def number(self, kind: str, number: str) -> str:
        """The workbook's number for the source's style, font, fill or border."""
        if (kind, number) not in self._added:
            item = copy.deepcopy(self._source.find(MAIN + kind)[int(number)])
            if kind == "cellXfs":
                item.attrib.update({key: self.number(of, item.get(key)) for key, of in _STYLE_PARTS.items()})
                item.attrib.update({"numFmtId": self._number_format(item.get("numFmtId")), "xfId": "0"})
            self._added[kind, number] = self._append(kind, item)
        return self._added[kind, number]


def _adopted(book: Book, source: Book, name: str) -> bytes:
    """The sheet's XML, with the workbook's numbers for its styles and its strings."""
    root, styles = copy.deepcopy(source.sheets[name].root), _Styles(book, source)
    for tag, key, kind in (
        (CELL, "s", "cellXfs"),
        (ROW, "s", "cellXfs"),
        (f"{MAIN}col", "style", "cellXfs"),
        (f"{MAIN}cfRule", "dxfId", "dxfs"),
    ):
        for element in root.iterfind(f".//{tag}[@{key}]"):
            element.set(key, styles.number(kind, element.get(key)))
    strings = root.findall(f".//{CELL}[@t='s']/{VALUE}")
    numbers = book.share_strings([source.shared_strings[int(each.text)] for each in strings])
    for string, number in zip(strings, numbers, strict=True):
        string.text = str(number)
    for tag, key in (("sheetView", "tabSelected"), ("sheetPr", "codeName")):
        for element in root.iter(MAIN + tag):
            element.attrib.pop(key, None)
    return bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True))


def _make_room(book: Book, position: int) -> None:
    """Names and windows know a sheet by its position."""
    root = book.tree(book.main)
    for tag, key in (
        ("definedName", "localSheetId"),
        ("workbookView", "activeTab"),
        ("workbookView", "firstSheet"),
    ):
        for element in root.iterfind(f".//{MAIN}{tag}[@{key}]"):
            if int(element.get(key)) >= position:
                element.set(key, str(int(element.get(key)) + 1))


def copy_sheet(book: Book, source: Book, name: str, after: str | None = None) -> None:
    """Adds the sheet `after` another, or last, with its styles and the names of its cells.

    It may hold no chart, picture, link or table. Its formulas may use the workbook's defined names.
    """
    if name.lower() in map(str.lower, book.sheet_names):
        raise UserError(
            message(
                f"{book.label} ya tiene una hoja {name}, y xlcovid necesita ese nombre: cámbieselo",
                f"{book.label} already has a sheet {name}, and xlcovid needs that name: rename it",
            )
        )
    assert not source.sheets[name].root.xpath("//@*[name()='r:id']"), "the sheet points to another part"
    identifier, _ = book.add(
        book.main, "worksheet", "xl/worksheets/sheet{}.xml", _adopted(book, source, name)
    )
    listed = book.tree(book.main).find(f"{MAIN}sheets")
    position = len(listed) if after is None else book.sheet_names.index(after) + 1
    _make_room(book, position)
    number = max(int(each.get("sheetId")) for each in listed) + 1
    entry = etree.SubElement(listed, f"{MAIN}sheet", name=name, sheetId=str(number))
    original = source.tree(source.main).find(f"{MAIN}sheets")[source.sheet_names.index(name)]
    if state := original.get("state"):
        entry.set("state", state)
    entry.set(RELATION_ID, identifier)
    listed.insert(position, entry)
    book.touch(book.main)
    book.list_sheets()
    for each in source.tree(source.main).iter(f"{MAIN}definedName"):
        scope, area = each.get("localSheetId"), Area.parse(each.text or "")
        if source.sheet_names[int(scope)] == name if scope else area and area.sheet == name:
            book.define(each.get("name"), each.text, name if scope else None, each.get("hidden") == "1")
