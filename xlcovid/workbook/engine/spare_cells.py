"""Leaving out the cells of filled-down blocks that lie past the data, and only give empty text."""

import re
from collections import defaultdict
from collections.abc import Sequence

from xlcovid.workbook.saved.addresses import Area, Movable, column_letters
from xlcovid.workbook.saved.sheet_text import attributes

_FIRST_OF_SHARED = re.compile(r'<f( [^>]*ref="[^>]*)>([^<]+)')
_EMPTY_TEXT = ("<v></v>", "<v/>")
# Of the pieces into which a sheet is split, each formula's cell has these, in turn.
_OPENING, _LETTERS, _ROW, _ELEMENT, _ATTRIBUTES, _TEXT, _REST = range(7)


def _shared_formulas(xml: str) -> dict[str, Movable]:
    found = {}
    for of_formula, text in _FIRST_OF_SHARED.findall(xml):
        known = attributes(of_formula)
        if "si" in known and (area := Area.parse(known["ref"])):
            found[known["si"]] = Movable(text, (area.top, area.left))
    return found


def _are_copies(cells: Sequence[Sequence[str]], column: int, shared: dict[str, Movable]) -> bool:
    """Whether these cells of a column hold one formula. Excel saves a long one as several shared formulas."""
    plain = [cell for cell in cells if cell[_TEXT] and "si=" not in cell[_ATTRIBUTES]]
    sharing = {cell[_ATTRIBUTES] for cell in cells if "si=" in cell[_ATTRIBUTES]}
    formulas = [shared.get(attributes(each)["si"]) for each in sharing]
    if plain:
        formulas.append(first := Movable(plain[0][_TEXT], (int(plain[0][_ROW]), column)))
        if first.down(column, [int(cell[_ROW]) for cell in plain]) != [cell[_TEXT] for cell in plain]:
            return False
    return None not in formulas and len({each.pattern for each in formulas if each}) <= 1


def without_spare_formulas(xml: str, spare: Sequence[Area]) -> str:
    """A sheet's XML, with those cells as constants.

    That is only while all are as we wrote them: copies of the formula above them, saved as "". If anything
    was typed there, or the data have shrunk, the sheet is left whole, to be calculated.
    """
    start = xml.find(f'<row r="{min(block.top for block in spare) - 1}"') if spare else -1
    if start < 0:
        return xml
    blocks = {column_letters(at): (at, block) for block in spare for at in range(block.left, block.right + 1)}
    before, *pieces = re.split(
        rf'(<c r="({"|".join(blocks)})(\d+)"[^>]*>)(<f([^>]*?)(?:/>|>([^<]*)</f>))', xml[start:]
    )
    cells = [pieces[at : at + _REST + 1] for at in range(0, len(pieces), _REST + 1)]
    columns = defaultdict(list)
    for cell in cells:
        block, row = blocks[cell[_LETTERS]][1], int(cell[_ROW])
        if block.top - 1 <= row <= block.bottom:
            columns[cell[_LETTERS]].append(cell)
        if block.top <= row <= block.bottom:
            if not (cell[_OPENING].endswith(' t="str">') and cell[_REST].startswith(_EMPTY_TEXT)):
                return xml
            if "ref=" not in cell[_ATTRIBUTES]:  # other cells may need that one's text
                cell[_ELEMENT] = ""
    shared = _shared_formulas(xml)
    if not all(_are_copies(column, blocks[letters][0], shared) for letters, column in columns.items()):
        return xml
    return "".join([xml[:start], before, *[cell[_OPENING] + cell[_ELEMENT] + cell[_REST] for cell in cells]])
