"""MAPA's picture, and the outlines that the workbook keeps so that it can be drawn again.

The hidden sheet has the attributes' names in A1, as JSON. Each further row has a shape's attributes in A, and
in B its rings, as the steps from each point to the next. A long shape runs on into rows with nothing in A.
"""

import json
import math
from collections.abc import Sequence

import numpy as np

from xlcovid.errors import UserError
from xlcovid.maps.legend import Legend
from xlcovid.maps.legend import Mark as Mark
from xlcovid.maps.outlines import Outlines, Ring
from xlcovid.text import Text, message
from xlcovid.workbook.loading import contents
from xlcovid.workbook.saved import long_lists, pictures
from xlcovid.workbook.saved.package import Book

_NAME = "xlcovid_map"  # of the picture
_CELL = 30_000  # characters; Excel takes 32,767
_ROW, _NOTE_LINE, _NOTE_LETTERS = 20, 17, 140  # pixels in a row and in a line of remarks; letters in that
_USUAL_NUMBER = Text("1.000,0", "1,000.0")
_ALTERED = Text(
    "la hoja oculta de {book} que guarda los contornos falta o se alteró: vuelva a dar el mapa con --map, o "
    "elimine la hoja {map}",
    "the hidden sheet of {book} that keeps the outlines is missing or was altered: give the map again with "
    "--map, or delete the sheet {map}",
)


def _written(rings: Sequence[Ring]) -> str:
    steps = (np.diff(ring, axis=0, prepend=0).ravel().tolist() for ring in rings)
    return "".join(f"({' '.join(map(str, each))})" for each in steps)


def _rings(written: str) -> list[Ring]:
    steps = (np.array(each.split(), np.int64).reshape(-1, 2) for each in written[1:-1].split(")("))
    rings = [each.cumsum(axis=0) for each in steps]
    if min(map(len, rings)) < 3:
        raise ValueError(written)
    return rings


def _add_sheets(book: Book) -> None:
    """Whichever of the two the workbook lacks. MAPA follows the list of places."""
    from xlcovid.workbook.kit import added_sheets
    from xlcovid.workbook.sheets.weekly import map as sheets

    lang, places = contents.language(book), book.find("out_regions")
    if not book.find("out_map"):
        added_sheets.add(book, lang, lambda layout: sheets.add(layout, book.find), places and places.sheet)
    if not book.find("source_outlines"):
        added_sheets.add(book, lang, sheets.add_outlines)


def keep(book: Book, outlines: Outlines) -> None:
    """In place of any that it kept. A workbook with no MAPA gains one."""
    if not (book.find("out_map") and book.find("source_outlines")):
        _add_sheets(book)
    rows = [(json.dumps(outlines.headers, ensure_ascii=False), "")]
    for attributes, rings in zip(outlines.rows, map(_written, outlines.shapes), strict=True):
        named = json.dumps(attributes, ensure_ascii=False)
        # Quoted, so that no program trims a piece, or takes it for a number or a formula.
        rows += [(named * (at == 0), f'"{rings[at : at + _CELL]}"') for at in range(0, len(rings), _CELL)]
    columns = [(np.arange(len(rows)), texts) for texts in zip(*rows, strict=True)]
    long_lists.write_columns(book, book.sheets[book.area("source_outlines").sheet], 1, columns)


def kept(book: Book) -> Outlines | None:
    """None for a workbook with no MAPA. Lost outlines are an error, or the map would go stale."""
    if not book.find("out_map"):
        return None
    area = book.find("source_outlines")
    attributes, pieces = long_lists.read_columns(book, book.sheets[area.sheet], 1, 2) if area else ([], [])
    try:
        headers, *rows = (tuple(map(str, json.loads(str(each)))) for each in attributes if each)
        written: list[str] = []
        for named, piece in zip(attributes[1:], pieces[1:], strict=True):
            written.append(("" if named else written.pop()) + str(piece)[1:-1])
        if {len(row) for row in rows} != {len(headers)} or len(rows) != len(written):
            raise ValueError(headers)
        return Outlines(headers, rows, list(map(_rings, written)))
    except (ValueError, TypeError, IndexError, OverflowError):
        raise UserError(message(*_ALTERED.format(book=book.label, map=book.area("out_map").sheet))) from None


def draw(
    book: Book,
    outlines: Outlines,
    marks: Sequence[Mark | None],
    is_rate: bool,
    subtitle: str,
    remarks: Sequence[str],
    title: str,
) -> None:
    """`marks` has one for each shape, or None where no place was joined to it.

    `subtitle` ends the legend's heading, as "weeks 1 to 20 of 2019" would. `remarks` stand above the map.
    """
    from xlcovid.maps import drawing  # Pillow takes time to load

    lang, area = contents.language(book), book.area("out_map")
    sample = str(book["book_number_sample"]) if book.find("book_number_sample") else ""
    places = list({id(mark): mark for mark in marks if mark}.values())
    legend = Legend(places, is_rate, lang, sample if len(sample) in (6, 7) else _USUAL_NUMBER.of(lang))
    png, width, height = drawing.picture(outlines, marks, legend, subtitle)
    pictures.put(book, area, _NAME, pictures.Image(png, width, height, legend.title))
    about = " ".join(remarks)
    book["source_map_title"] = title
    book["source_map_about"] = about
    lines = math.ceil(len(about) / _NOTE_LETTERS)
    book.sheets[area.sheet].set_height(area.top - 1, min(0.75 * (lines * _NOTE_LINE + 8), 409))
    # Rows may print a little lower than they are shown.
    book.set_print_area(area._replace(top=1, bottom=area.top + math.ceil(1.05 * height / _ROW)))
