"""A sheet's filter, over a list that has been written afresh."""

from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.element_order import ordered_child
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import MAIN


def reset(book: Book, area: Area) -> None:
    """Puts the filter on `area`, headers included. It then hides no row, and remembers no order."""
    sheet = book.sheets[area.sheet]
    old = sheet.root.find(f"{MAIN}autoFilter")
    filtered = Area.parse(old.get("ref", "")) if old is not None and len(old) else None
    for number, row in sheet.rows.items() if filtered else ():
        if filtered and filtered.top < number <= filtered.bottom:
            row.attrib.pop("hidden", None)
    for order in sheet.root.findall(f"{MAIN}sortState"):
        sheet.root.remove(order)
    for settings in sheet.root.findall(f"{MAIN}sheetPr"):
        settings.attrib.pop("filterMode", None)
    new = ordered_child(sheet.root, "autoFilter")
    new[:] = []
    new.set("ref", area.absolute().replace("$", ""))
    book.touch(sheet.part)
    book.define("_xlnm._FilterDatabase", area, area.sheet, hidden=True)
