"""Who calculated a workbook's saved values, and which of them we have left stale.

What we leave is recorded in hidden names, with a checksum of the sheets. The record lapses when any other
program saves the file, which is right: it has then calculated those cells, or thrown their values away.
"""

import json
import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field

from lxml import etree

from xlcovid.workbook.saved.element_order import ordered_child
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import MAIN, Element

_NAME = "xlcovid_stale_"
_LONGEST_TEXT, _LONGEST_NAME = 250, 7500  # Excel takes 255 characters in a text, and 8,192 in a formula
_RUN = re.compile(r"(\d+![A-Z]+)(\d+)(?:-(\d+))?")
_COMMENT = "xlcovid "  # format 2 kept the record in an XML comment, which Excel never writes


@dataclass(frozen=True)
class CalculationState:
    is_calculated: bool  # whether the saved values, the stale ones aside, are those of the saved inputs
    stale: list[str] = field(default_factory=list)  # each a sheet's number and an address, such as 2!A1
    untrusted: list[str] = field(default_factory=list)  # those of them that the engine got wrong


def _as_runs(labels: Iterable[str]) -> str:
    """A column's cells as 2!A1-30."""
    runs: list[tuple[str, int, int]] = []
    for column, row in sorted((column, int(row)) for column, row, _ in _RUN.findall(" ".join(labels))):
        follows = runs and runs[-1][0] == column and runs[-1][2] == row - 1
        runs.append((column, runs.pop()[1] if follows else row, row))
    return " ".join(f"{column}{first}" + f"-{last}" * (last > first) for column, first, last in runs)


def _as_labels(runs: str) -> list[str]:
    return [
        f"{column}{row}"
        for column, first, last in _RUN.findall(runs)
        for row in range(int(first), int(last or first) + 1)
    ]


def _pieces(text: str, size: int) -> list[str]:
    return [text[at : at + size] for at in range(0, len(text), size)]


def _checksum(book: Book) -> str:
    return f"{zlib.crc32(b''.join(book.content(sheet.part) for sheet in book.sheets.values())):08x}"


def _names(book: Book) -> list[Element]:
    names = book.tree(book.main).iter(f"{MAIN}definedName")
    return sorted((each for each in names if each.get("name").startswith(_NAME)), key=lambda n: n.get("name"))


def _comments(book: Book) -> list[Element]:
    return [each for each in book.tree(book.main).iter(etree.Comment) if each.text.startswith(_COMMENT)]


def _recorded(book: Book) -> CalculationState | None:
    try:
        for comment in _comments(book):
            return CalculationState(**json.loads(comment.text.removeprefix(_COMMENT)))
        record = "".join(text for name in _names(book) for text in re.findall('"([^"]*)"', name.text or ""))
        checksum, is_calculated, stale, untrusted = record.split(";")
    except (ValueError, TypeError):
        return None
    if checksum != _checksum(book):
        return None
    return CalculationState(is_calculated == "1", _as_labels(stale), _as_labels(untrusted))


def has_calculation_chain(book: Book) -> bool:
    """Excel saves one, and libraries do not."""
    return any(book.related(book.main, "calcChain"))


def read(book: Book) -> CalculationState:
    settings = book.tree(book.main).find(f"{MAIN}calcPr")
    asked = {} if settings is None else settings.attrib
    if asked.get("fullCalcOnLoad") in ("1", "true"):
        return _recorded(book) or CalculationState(False)
    return CalculationState(asked.get("calcMode") != "manual")


def write(book: Book, state: CalculationState) -> None:
    """With stale values, the spreadsheet is asked to calculate everything when it opens the file.

    No sheet may change after this, or the record lapses.
    """
    root, records = book.tree(book.main), _names(book) + _comments(book)
    if not (state.stale or records):
        return
    for record in records:
        record.getparent().remove(record)
    for names in root.findall(f"{MAIN}definedNames"):
        if not len(names):
            root.remove(names)
    book.touch(book.main)
    settings = ordered_child(root, "calcPr")
    if state.stale:
        settings.set("fullCalcOnLoad", "1")
        text = (
            f"{_checksum(book)};{state.is_calculated:d};{_as_runs(state.stale)};{_as_runs(state.untrusted)}"
        )
        for number, part in enumerate(_pieces(text, _LONGEST_NAME), 1):
            texts = "&".join(f'"{piece}"' for piece in _pieces(part, _LONGEST_TEXT))
            book.define(f"{_NAME}{number:04}", texts, hidden=True)
    elif state.is_calculated:  # so it was we who asked
        settings.attrib.pop("fullCalcOnLoad", None)
