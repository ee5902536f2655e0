"""Which formulas may be saved once for a whole filled range, and spelling out those that may not.

Excel shares no formula that holds a reference to another sheet, a range operator or an array constant, and
MS-XLS 2.5.198.118 forbids it. By its users' reports it leaves such a reference on the first row, or calls the
file corrupt. LibreOffice and the validator accept them all.
"""

import re

from xlcovid.workbook.saved.addresses import STRING, Movable, column_number
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.sheet_text import attributes, escaped, formulas_in

_CELL, _COLUMN, _ROW = r"\$?[A-Z]{1,3}\$?\d+", r"\$?[A-Z]{1,3}", r"\$?\d+"
# A colon between two plain addresses is part of one reference, and no operator.
_HARMLESS = re.compile(rf"{STRING}|(?<![\w.])(?:{_CELL}:{_CELL}|{_COLUMN}:{_COLUMN}|{_ROW}:{_ROW})(?![\w.(])")
_FIRST = re.compile(r'<f( [^>]*ref="[^>]*)>([^<]+)</f>')
_SHARING = re.compile(r'(<c r="([A-Z]+)(\d+)"[^>]*>\s*)<f( [^>]*?)(?:/>|>[^<]*</f>)')


def may_be_shared(formula: str) -> bool:
    return not re.search(r"[!:{\[]", _HARMLESS.sub("", formula))


def _spelled_out(xml: str) -> str | None:
    """A sheet's XML with those formulas in each of their cells, or None if it shares none of them."""
    if all(may_be_shared(text) for of_formula, text in _FIRST.findall(xml) if "shared" in of_formula):
        return None
    groups = {
        each.attributes["si"]: Movable(each.text, each.cell)
        for each in formulas_in(xml)
        if each.text and "si" in each.attributes and not may_be_shared(each.text)
    }

    def own_formula(match: re.Match[str]) -> str:
        opening, letters, row, of_formula = match.groups()
        if (formula := groups.get(attributes(of_formula).get("si", ""))) is None:
            return match[0]
        return f"{opening}<f>{escaped(formula.at((int(row), column_number(letters))))}</f>"

    return _SHARING.sub(own_formula, xml) if groups else None


def mend(book: Book) -> bool:
    """Spells out the shared formulas that Excel would not have shared. Returns whether there were any."""
    mended = False
    for sheet in book.sheets.values():
        if book.may_have_formulas(sheet) and (xml := _spelled_out(sheet.text.xml())):
            book.replace(sheet, xml.encode())
            mended = True
    return mended
