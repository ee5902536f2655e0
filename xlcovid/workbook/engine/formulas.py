"""Every formula of a workbook, and whether it is ours or its user's."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from xlcovid.workbook.engine.spare_cells import without_our_spare_formulas, without_spare_formulas
from xlcovid.workbook.saved.addresses import REFERENCE, STRING, Area, address, quoted
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.sheet_text import formulas_in
from xlcovid.workbook.saved.values import Cell, Error

Place = tuple[str, Cell]
# A frozen cell holds this for empty text, which as a constant LibreOffice would turn into a blank.
EMPTY_TEXT = '""'
_ONLY_WORDS = re.compile(STRING)


@dataclass(frozen=True)
class OwnParts:
    """What xlcovid wrote into a workbook. In anyone else's there is none of it."""

    hidden_sheet: str | None = None
    data_sheet: str | None = None
    results: Sequence[Area] = ()  # cells and blocks of our formulas
    spare: Sequence[Area] = ()  # the rows of those blocks that lie past the data
    recipes: Mapping[Area, str] = field(default_factory=dict)  # for cells that hold only their values
    unread: Sequence[str] = ()  # sheets of values that no formula reads
    as_saved: Sequence[Place] = ()  # formulas that ask about the spreadsheet, which alone can answer


@dataclass(slots=True, eq=False)
class Formula:
    sheet: str
    cell: Cell
    text: str
    origin: Cell  # where the text stands: of a shared formula, in its first cell
    block: Area | None = None  # of an array formula
    spills: bool = False
    is_shared: bool = False
    is_own: bool = False
    is_recipe: bool = False

    @property
    def place(self) -> Place:
        return self.sheet, self.cell

    def cells(self) -> list[Cell]:
        return self.block.cells() if self.block else [self.cell]


def shown(place: Place) -> str:
    return f"{quoted(place[0])}!{address(*place[1])}"


@lru_cache(maxsize=1024)
def without_references(text: str) -> str:
    """What a formula keeps when it is moved or filled down."""
    return REFERENCE.sub(lambda match: "" if match[1] else match[0], text)


def _saved(sheet: str, xml: str) -> list[Formula]:
    found: list[Formula] = []
    firsts: dict[str, Formula] = {}
    for cell, text, attributes, is_dynamic in formulas_in(xml) if "<f" in xml else ():
        kind = attributes.get("t")
        if kind in ("array", "dataTable"):
            block = Area.parse(attributes.get("ref", ""), sheet) or Area(sheet, *cell, *cell)
            text = text if kind == "array" else "TABLE()"
            found.append(Formula(sheet, cell, text, cell, block, is_dynamic))
        elif text:
            found.append(Formula(sheet, cell, text, cell, is_shared=kind == "shared"))
            if kind == "shared":
                firsts[attributes.get("si", "")] = found[-1]
        elif kind == "shared":
            first = firsts.get(attributes.get("si", ""))
            text, origin = (first.text, first.cell) if first else ("", cell)
            found.append(Formula(sheet, cell, text, origin, is_shared=True))
    return found


def _mark_own(sheet: str, formulas: list[Formula], own: OwnParts) -> None:
    """Ours read the hidden sheet or, beside such or above a list, our names and results.

    Or they fill a column of ours.
    """
    hidden = f"{quoted(own.hidden_sheet or '')}!"
    for each in formulas:
        each.is_own = (
            sheet == own.hidden_sheet or hidden in each.text or bool(_ONLY_WORDS.fullmatch(each.text))
        )
    shows_results = {f"{quoted(area.sheet)}!" for area in own.results if area.sheet != own.data_sheet}
    reads_ours = re.compile("|".join([r"\b(?:in|out|source)_[a-z]", *map(re.escape, shows_results)]))
    blocks = [area for area in own.results if area.sheet == sheet]
    right = max((each.cell[1] for each in formulas if hidden in each.text), default=0)
    columns: dict[int, list[Formula]] = defaultdict(list)
    for each in formulas if sheet != own.hidden_sheet else ():
        if any(area.holds(each.cell) for area in blocks):
            columns[each.cell[1]].append(each)
        row, column = each.cell
        is_beside = column <= right or any(row < area.top and column <= area.right for area in blocks)
        if is_beside and sheet != own.data_sheet and reads_ours.search(each.text):
            each.is_own = True
    for filled in columns.values():
        if not all(each.is_own for each in filled):
            usual = Counter(without_references(each.text) for each in filled).most_common(1)[0][0]
            for each in filled if sheet != own.data_sheet or "data_" in usual else ():
                each.is_own |= without_references(each.text) == usual
    firsts = {each.cell: each.is_own for each in formulas if each.is_shared and each.cell == each.origin}
    for each in formulas if firsts else ():
        each.is_own = firsts.get(each.origin, each.is_own)


def sheet_formulas(book: Book, sheet: str, own: OwnParts) -> tuple[str, list[Formula]]:
    """A sheet's XML and its formulas, both without the spare ones."""
    if sheet in own.unread:
        return "", []
    spare = [area for area in own.spare if area.sheet == sheet]
    thinned = without_our_spare_formulas if book.is_unedited else without_spare_formulas
    xml = thinned(book.sheets[sheet].text.xml(), spare)
    formulas = _saved(sheet, xml)
    if own.hidden_sheet:
        _mark_own(sheet, formulas, own)
    recipes = []
    for area, text in own.recipes.items():
        if area.sheet == sheet:
            first, block = (area.top, area.left), None if area.shape == (1, 1) else area
            recipes.append(Formula(sheet, first, text, first, block, is_own=True, is_recipe=True))
    covered = {cell for recipe in recipes for cell in recipe.cells()}
    return xml, [each for each in formulas if each.cell not in covered] + recipes


def workbook_formulas(book: Book, own: OwnParts) -> dict[str, tuple[str, list[Formula]]]:
    """As `sheet_formulas`. If no spare cell is left to read them, our arrays lose their spare rows too."""
    sheets = {name: sheet_formulas(book, name, own) for name in book.sheets}
    spare_tops = {
        (area.sheet, column): area.top for area in own.spare for column in range(area.left, area.right + 1)
    }
    followers = [
        (each, spare_tops[name, each.cell[1]])
        for name, (_, formulas) in sheets.items()
        for each in formulas
        if (name, each.cell[1]) in spare_tops
    ]
    if all(each.cell[0] < top for each, top in followers):
        for each, top in followers:
            block = each.block if each.is_own else None
            # Any other value there was left by longer data.
            if block and book.sheets[each.sheet].value((top, block.left)) in (None, Error("#N/A")):
                each.block = block._replace(bottom=min(block.bottom, top - 1))
    return sheets
