"""A sheet that is one long list of plain values, written and read by whole columns from A."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcovid import files
from xlcovid.workbook.saved.addresses import address, column_letters
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.sheet_text import SheetText, cell_xml, is_regular
from xlcovid.workbook.saved.values import Value
from xlcovid.workbook.saved.worksheet import Worksheet

# Numbers, with NaN for no cell; or each row's position among some texts, with "" for no cell.
Column = NDArray[np.float64] | tuple[NDArray[np.integer[Any]], Sequence[str]]

_ROWS_AT_ONCE, _BYTES_AT_ONCE = 20_000, 2**22
_NUMBER = "\0"  # stands for the row's
_ROW_NUMBER = re.compile(rb'<row r="(\d+)"')
_DIMENSION = re.compile(r'(?<=<dimension ref=")[^"]*')


def _regular(book: Book, sheet: Worksheet) -> bytes:
    """A sheet is trusted whose first rows are written as spreadsheets write them."""
    xml = book.content(sheet.part)
    start = xml.find(b"<sheetData")
    if start > 0 and b"</worksheet>" in xml[-40:] and is_regular(xml[: start + 2000].rpartition(b"<")[0]):
        return xml
    return sheet.text.xml().encode()


def _start_of(xml: bytes, top: int) -> int:
    """Where the first row at or under `top` begins, or else where the rows end."""
    rows = _ROW_NUMBER.finditer(xml)
    return next((row.start() for row in rows if int(row[1]) >= top), xml.rfind(b"</sheetData>"))


def _cells(book: Book, opening: str, column: Column) -> tuple[NDArray[np.object_], NDArray[np.integer[Any]]]:
    """The XML of each distinct cell, and each row's position among them."""
    if isinstance(column, tuple):
        codes, texts = column
        numbers = iter(book.share_strings([text for text in texts if text]))
        cells = [f'{opening} t="s"><v>{next(numbers)}</v></c>' if text else "" for text in texts]
    else:
        values, codes = np.unique(column, return_inverse=True)
        cells = [opening + cell_xml("", "", value) if value == value else "" for value in values.tolist()]
    return np.array(cells, object), codes


def write_columns(book: Book, sheet: Worksheet, top: int, columns: Sequence[Column]) -> None:
    """Replaces every row from `top` down. The columns are equally long, and cells take their style."""
    xml = re.sub(rb"<sheetData\s*/>", b"<sheetData></sheetData>", _regular(book, sheet), count=1)
    head, tail = xml[: _start_of(xml, top)].decode(), xml[xml.rfind(b"</sheetData>") :]
    del xml
    styles = SheetText(f"{head}</sheetData>").column_styles
    cells = [
        _cells(
            book, f'<c r="{column_letters(at)}{_NUMBER}"' + f' s="{styles.get(at)}"' * (at in styles), column
        )
        for at, column in enumerate(columns, 1)
    ]
    count = len(cells[0][1])
    pieces = [_DIMENSION.sub(f"A1:{address(max(top + count - 1, 1), len(columns))}", head).encode()]
    for first in range(0, count, _ROWS_AT_ONCE):
        chosen = (distinct[codes[first : first + _ROWS_AT_ONCE]].tolist() for distinct, codes in cells)
        rows = enumerate(map("".join, zip(*chosen, strict=True)), top + first)
        written = (f'<row r="{row}">{inner.replace(_NUMBER, str(row))}</row>' for row, inner in rows if inner)
        pieces.append("".join(written).encode())
    book.replace(sheet, b"".join([*pieces, tail]))
    book.drop_calculation_chain()


def _blocks(xml: bytes, start: int) -> Iterator[bytes]:
    """Whole rows, some megabytes at a time."""
    end = xml.rfind(b"</sheetData>")
    while 0 <= start < end:
        stop = xml.find(b"<row ", start + _BYTES_AT_ONCE, end)
        yield xml[start : end if stop < 0 else stop]
        start = stop


def _read_quickly(book: Book, xml: bytes, top: int, count: int) -> list[list[Value]] | None:
    """None unless every cell is a number, a shared string or empty, as all spreadsheets save them."""
    cell = r'(?:<c r="{}\d+"(?: s="\d+")?(?: t="n")?(?:/>|((?: t="s")?><v>[^<]+)</v></c>))?'
    cells = "".join(cell.format(column_letters(at)) for at in range(1, count + 1))
    row = re.compile(rf'<row r="(\d+)"[^>]*?(?:/>|>{cells}(?:<c [^>]*/>)*</row>)'.encode())
    columns: list[list[Value]] = [[] for _ in range(count)]
    for block in _blocks(xml, _start_of(xml, top)):
        found = row.findall(block)
        if len(found) != block.count(b"<row"):
            return None
        numbers, *written = zip(*found, strict=True)
        places = np.array(list(map(int, numbers))) - top - len(columns[0])
        if (np.diff(places, prepend=-1) < 1).any():
            return None
        for column, texts in zip(columns, written, strict=True):
            values: dict[bytes, Value] = {b"": None}
            for text in set(texts) - {b""}:
                number = text.rpartition(b">")[2]
                values[text] = book.shared_strings[int(number)] if text.startswith(b" t") else float(number)
            filled = np.full(places[-1] + 1, None, object)
            filled[places] = list(map(values.__getitem__, texts))
            column += filled.tolist()
    return columns


def read_columns(book: Book, sheet: Worksheet, top: int, count: int) -> list[list[Value]]:
    """The first `count` columns, from `top` down to the last row in which any of them holds something."""
    try:
        columns = _read_quickly(book, _regular(book, sheet), top, count)
    except (ValueError, IndexError) as error:
        raise files.damaged(book.label, f"{sheet.name}: {error}") from None
    if columns is None:
        rows = range(top, max(sheet.text.row_numbers(), default=0) + 1)
        values = [[sheet.value((row, column)) for column in range(1, count + 1)] for row in rows]
        columns = [[row[at] for row in values] for at in range(count)]
    while columns[0] and all(column[-1] is None for column in columns):
        for column in columns:
            column.pop()
    return columns
