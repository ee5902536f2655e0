"""Which rows of a workbook's filled-down blocks lie past its data."""

import re
from collections.abc import Iterable

from xlcovid.workbook.saved.addresses import Area, column_letters
from xlcovid.workbook.saved.package import Book

_BLOCK = re.compile(r"per_(row|week)_\d+")
_PART_WEEKS = 2  # the first week may begin before the data, and the last end after them


def _filled_blocks(book: Book) -> dict[str, Area]:
    names = (name for scope, name in book.defined_names() if scope is None and _BLOCK.fullmatch(name))
    return {name: area for name in names if (area := book.find(name))}


def _rows_in_use(book: Book, blocks: Iterable[Area]) -> int:
    """Any cell of the data sheet counts that holds something, but a block's formula that gave ""."""
    data = book.find("data_table")
    if data is None:
        return 2**20
    own = (at for area in blocks if area.sheet == data.sheet for at in range(area.left, area.right + 1))
    spare = (
        rf'(?:{"|".join(map(column_letters, own))})\d+"[^>]*"str"><f(?:[^>]*/>|[^>]*>[^<]*</f>)<v(?:/>|></v>)'
    )
    in_use = re.findall(rf'<c r="(?!{spare})[A-Z]+(\d+)"(?![^>]*/>)', book.sheets[data.sheet].text.xml())
    return max(map(int, in_use), default=1) - 1


def spare_rows(book: Book) -> list[Area]:
    blocks = _filled_blocks(book)
    rows = _rows_in_use(book, blocks.values()) if blocks else 0
    spare = (
        area._replace(top=area.top + 1 + (rows if name.startswith("per_row") else rows // 7 + _PART_WEEKS))
        for name, area in blocks.items()
    )
    return [area for area in spare if area.top <= area.bottom]
