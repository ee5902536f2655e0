"""Who calculated a workbook's saved values, and which of them we have left stale.

What we leave is recorded in an XML comment. Any other program that saves the file drops it, which is right:
it has then calculated those cells, or thrown their values away.
"""

import json
from dataclasses import asdict, dataclass, field

from lxml import etree

from xlcovid.workbook.saved.element_order import ordered_child
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import MAIN, Element

_LABEL = "xlcovid "


@dataclass(frozen=True)
class CalculationState:
    is_calculated: bool  # whether the saved values, the stale ones aside, are those of the saved inputs
    stale: list[str] = field(default_factory=list)  # each a sheet's number and an address, such as 2!A1
    untrusted: list[str] = field(default_factory=list)  # those of them that the engine got wrong


def _records(book: Book) -> list[Element]:
    return [each for each in book.tree(book.main).iter(etree.Comment) if each.text.startswith(_LABEL)]


def has_calculation_chain(book: Book) -> bool:
    """Excel saves one, and libraries do not."""
    return any(book.related(book.main, "calcChain"))


def read(book: Book) -> CalculationState:
    for record in _records(book):
        try:
            return CalculationState(**json.loads(record.text.removeprefix(_LABEL)))
        except (ValueError, TypeError):
            break
    settings = book.tree(book.main).find(f"{MAIN}calcPr")
    asked = {} if settings is None else settings.attrib
    return CalculationState(
        asked.get("calcMode") != "manual" and asked.get("fullCalcOnLoad") not in ("1", "true")
    )


def write(book: Book, state: CalculationState) -> None:
    """With stale values, the spreadsheet is asked to calculate everything when it opens the file."""
    root, records = book.tree(book.main), _records(book)
    if not (state.stale or records) or (records and read(book) == state):
        return
    for record in records:
        record.getparent().remove(record)
    settings = ordered_child(root, "calcPr")
    if state.stale:
        settings.set("fullCalcOnLoad", "1")
        settings.addnext(etree.Comment(_LABEL + json.dumps(asdict(state))))
    elif state.is_calculated:  # so it was we who asked
        settings.attrib.pop("fullCalcOnLoad", None)
    book.touch(book.main)
