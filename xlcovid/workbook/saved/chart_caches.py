"""The copy of its numbers that a chart keeps, which previews and Protected View draw."""

import functools
import re

from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.sheet_text import escaped, plain_text
from xlcovid.workbook.saved.values import Error, spelled

CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_MOST_POINTS = 10_000
# From a reference to where the points of its cache begin.
_OPENING = re.compile(
    r"Ref>\s*<(?P<prefix>(?:\w+:)?)f>(?P<cells>[^<]*)</(?P=prefix)f>\s*<(?P<cache>(?P=prefix)(?:num|str)Cache)>"
    r"(?:\s*<(?P=prefix)formatCode(?:/>|>[^<]*</(?P=prefix)formatCode>))?"
)


def _points(book: Book, area: Area, with_text: bool, prefix: str) -> str:
    count, point, holder = f"{prefix}ptCount", f"{prefix}pt", f"{prefix}v"
    texts = (
        (at, f"{value:.15g}" if isinstance(value, float) else escaped(spelled(value)[1]))
        for at, value in enumerate(book.values(area))
        if isinstance(value, float | Error) or (with_text and isinstance(value, str))
    )
    points = "".join([f'<{point} idx="{at}"><{holder}>{text}</{holder}></{point}>' for at, text in texts])
    return f'<{count} val="{area.shape[0] * area.shape[1]}"/>{points}'


def renew(book: Book, sheet: str) -> None:
    """Only charts that read this sheet, which is ours: a user's charts stay byte for byte."""
    points = functools.cache(functools.partial(_points, book))  # many series share their dates
    for part in book.charts():
        xml, pieces, end = book.content(part).decode(errors="surrogateescape"), [], 0
        for opening in _OPENING.finditer(xml):
            area = Area.parse(plain_text(opening["cells"]))
            closing = xml.find(f"</{opening['cache']}>", opening.end())
            if area and area.sheet == sheet and area.shape[0] <= _MOST_POINTS and closing > 0:
                with_text = opening["cache"].endswith("strCache")
                pieces += [xml[end : opening.end()], points(area, with_text, opening["prefix"])]
                end = closing
        if pieces:
            book.put(part, "".join([*pieces, xml[end:]]).encode(errors="surrogateescape"))
