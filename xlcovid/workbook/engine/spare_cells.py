"""Leaving out the cells of filled-down blocks that lie past the data, and only give empty text."""

import bisect
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from xlcovid.workbook.saved.addresses import Area, Movable, column_letters
from xlcovid.workbook.saved.sheet_text import attributes

_FIRST_OF_SHARED = re.compile(r'<f( [^>]*ref="[^>]*)>([^<]+)')
# A formula's cell in one of some columns: its tag, column and row, its formula, and a mark if it gave "".
_CELL = r'(<c r="({})(\d+)"[^>]*+>)(<f[^>]*+>(?:(?<=/>)|[^<]*+</f>))(?=(<v></v>|<v/>)?)'
_EMPTY_CELL = r'(<c r="(?:{})\d+"[^>]*+>)<f(?:>[^<]*+</f>| t="shared" si="\d+"/>)(?=<v></v>)'
_PIECES = 6  # for each such cell, with what follows it


def _shared_formulas(xml: str) -> dict[str, Movable]:
    found = {}
    for of_formula, text in _FIRST_OF_SHARED.findall(xml):
        known = attributes(of_formula)
        if "si" in known and (area := Area.parse(known["ref"])):
            found[known["si"]] = Movable(text, (area.top, area.left))
    return found


def _are_copies(elements: Mapping[int, str], column: int, shared: Mapping[str, Movable]) -> bool:
    """Whether these rows of a column hold one formula. Excel saves a long one as several shared formulas."""
    plain = {row: each for row, each in elements.items() if ' si="' not in each}
    sharing = set(elements.values()).difference(plain.values()) if len(plain) < len(elements) else ()
    formulas = [shared.get(attributes(each.partition(">")[0]).get("si", "")) for each in sharing]
    if plain:
        top = next(iter(plain))
        if Movable(plain[top], (top, column)).down(column, [*plain]) != [*plain.values()]:
            return False
        formulas.append(Movable(plain[top].partition(">")[2].removesuffix("</f>"), (top, column)))
    return None not in formulas and len({each.pattern for each in formulas if each}) <= 1


def without_our_spare_formulas(xml: str, spare: Sequence[Area]) -> str:
    """As the next, where nobody has typed anything. A value left by longer data keeps its formula."""
    for block in spare:
        if (start := xml.find(f'<row r="{block.top}"')) > 0:
            end = xml.find(f'<row r="{block.bottom + 1}"', start) % (len(xml) + 1)
            columns = "|".join(map(column_letters, range(block.left, block.right + 1)))
            xml = "".join([xml[:start], *re.split(_EMPTY_CELL.format(columns), xml[start:end]), xml[end:]])
    return xml


def without_spare_formulas(xml: str, spare: Sequence[Area]) -> str:
    """A sheet's XML, with those cells as constants.

    That is only while all are as we wrote them: copies of the formula above them, saved as "". If anything
    was typed there, or the data have shrunk, the sheet is left whole, to be calculated.
    """
    start = xml.find(f'<row r="{min(block.top for block in spare) - 1}"') if spare else -1
    if start < 0:
        return xml
    blocks = {column_letters(at): (at, block) for block in spare for at in range(block.left, block.right + 1)}
    pieces = re.split(_CELL.format("|".join(blocks)), xml[start:])
    tags, letters, numbers, elements, empty, rests = (pieces[at::_PIECES] for at in range(1, _PIECES + 1))
    columns, shared = defaultdict(list), _shared_formulas(xml)
    for at, column in enumerate(letters):
        columns[column].append(at)
    for column, cells in columns.items():
        (number, block), rows = blocks[column], [int(numbers[at]) for at in cells]
        above, top, end = (
            bisect.bisect_left(rows, row) for row in (block.top - 1, block.top, block.bottom + 1)
        )
        formulas = dict(zip(rows[above:end], map(elements.__getitem__, cells[above:end]), strict=True))
        if not _are_copies(formulas, number, shared):
            return xml
        for at in cells[top:end]:
            if not (empty[at] and tags[at].endswith(' t="str">')):
                return xml
            if ' ref="' not in elements[at]:  # other cells may need that one's text
                elements[at] = ""
    return "".join([xml[:start], pieces[0], *map("".join, zip(tags, elements, rests, strict=True))])
