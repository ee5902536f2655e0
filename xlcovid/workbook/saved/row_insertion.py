"""Inserting rows under a sheet's header as Excel would: what pointed at a row still points at it."""

import re
from collections.abc import Callable

from xlcovid.workbook.saved.addresses import LAST_ROW, SHEET_PREFIX, STRING, unquoted
from xlcovid.workbook.saved.chart_caches import CHART
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import FORMULA, MAIN, ROW, Element, Worksheet

_CELL = r"\$?[A-Z]{1,3}\$?\d+"
_REFERENCE = re.compile(
    rf"{STRING}|(?<![\w.\]])({SHEET_PREFIX})?({_CELL}(?::{_CELL})?|\$?\d+:\$?\d+)(?![\w(\[!])|\[[^\]]*\]"
)
_FORMULA_TAGS = ("{*}f", "{*}formula", "{*}formula1", "{*}formula2", "{*}calculatedColumnFormula", "{*}sqref")
_PLACE_ATTRIBUTES = ("r", "ref", "sqref")


def _moved(text: str, count: int, sheet: str, local: bool) -> str:
    def row(match: re.Match[str]) -> str:
        return match[0] if match[0] == "1" else str(min(int(match[0]) + count, LAST_ROW))

    def reference(match: re.Match[str]) -> str:
        prefix, cells = match.groups()
        ours = cells and (unquoted(prefix).lower() == sheet.lower() if prefix else local)
        return (prefix or "") + re.sub(r"\d+", row, cells) if ours else match[0]

    return _REFERENCE.sub(reference, text)


def _move_in(book: Book, part: str, elements: list[Element], count: int, sheet: str, local: bool) -> None:
    for element in elements:
        if element.text and (moved := _moved(element.text, count, sheet, local)) != element.text:
            element.text = moved
            book.touch(part)


def _move_places(book: Book, part: str, count: int, sheet: str) -> None:
    """In a part that belongs to the sheet: where each thing is, and its formulas."""
    root = book.tree(part)
    for element in root.iter("{*}*"):
        for key in _PLACE_ATTRIBUTES:
            if place := element.get(key):
                is_row = element.tag == ROW
                element.set(
                    key,
                    str(int(place) + count * (place != "1")) if is_row else _moved(place, count, sheet, True),
                )
    _move_in(book, part, list(root.iter(*_FORMULA_TAGS)), count, sheet, True)
    book.touch(part)


def _shares_formula(sheet: Worksheet, affected: Callable[[str], bool]) -> bool:
    return any(f.get("t") == "shared" and affected(f.text or "") for f in sheet.root.iter(FORMULA))


def insert_rows(book: Book, target: Worksheet, count: int) -> None:
    name = target.name
    target.cells  # noqa: B018 - gives every cell its address
    if _shares_formula(target, lambda text: any(each[2] for each in _REFERENCE.finditer(text))):
        target.unshare_formulas()
    _move_places(book, target.part, count, name)
    target.reindex()
    for kind in ("comments", "threadedComment", "table"):
        for _, part in book.related(target.part, kind):
            _move_places(book, part, count, name)
    for _, part in book.related(target.part, "vmlDrawing"):  # where a comment's box hangs; not always XML
        book.parts[part] = re.sub(
            rb"(<\w+:Row>)([1-9]\d*)", lambda m: m[1] + b"%d" % (int(m[2]) + count), book.parts[part]
        )
    for sheet in book.sheets.values():
        # A long list of values is spared its tree.
        if sheet is not target and re.search(rb"</(?:\w+:)?f(?:ormula\d?)?>", book.content(sheet.part)):
            if _shares_formula(sheet, lambda text: name.lower() in text.lower()):
                sheet.unshare_formulas()
            _move_in(book, sheet.part, list(sheet.root.iter(*_FORMULA_TAGS)), count, name, False)
    _move_in(book, book.main, list(book.tree(book.main).iter(f"{MAIN}definedName")), count, name, False)
    for part in book.charts():
        _move_in(book, part, list(book.tree(part).iter(f"{CHART}f")), count, name, False)
    for _, part in book.related(book.main, "pivotCacheDefinition"):
        for source in book.tree(part).iter(f"{MAIN}worksheetSource"):
            if source.get("sheet") == name and source.get("ref"):
                source.set("ref", _moved(source.get("ref"), count, name, True))
                book.touch(part)
    book.drop_calculation_chain()
