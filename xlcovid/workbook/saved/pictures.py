"""A picture on a saved sheet, known by its name. The sheet's other pictures, shapes and charts stay."""

from typing import NamedTuple

from lxml import etree

from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.element_order import ordered_child
from xlcovid.workbook.saved.package import OFFICE, RELATION_ID, Book
from xlcovid.workbook.saved.worksheet import Element, Worksheet

_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/spreadsheetDrawing"
_SPACES = f'xmlns:xdr="{_DRAWING}" xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"'
_PIXEL = 9525  # in the file's units
_CORNER = "<xdr:col>{}</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>{}</xdr:row><xdr:rowOff>0</xdr:rowOff>"
# One corner and a size, so that the picture keeps its proportions whatever the rows and columns measure.
_ANCHOR = (
    f"<xdr:oneCellAnchor {_SPACES}>"
    '<xdr:from>{corner}</xdr:from><xdr:ext cx="{width}" cy="{height}"/><xdr:pic>'
    '<xdr:nvPicPr><xdr:cNvPr/><xdr:cNvPicPr><a:picLocks noChangeAspect="1"/></xdr:cNvPicPr></xdr:nvPicPr>'
    f'<xdr:blipFill><a:blip xmlns:r="{OFFICE}" '
    'r:embed="{image}"/><a:stretch><a:fillRect/></a:stretch></xdr:blipFill>'
    '<xdr:spPr><a:xfrm><a:off x="0" y="0"/><a:ext cx="{width}" cy="{height}"/></a:xfrm>'
    '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></xdr:spPr></xdr:pic>'
    "<xdr:clientData/></xdr:oneCellAnchor>"
)
_PROPERTIES, _EMBEDDED = f"{{{_DRAWING}}}cNvPr", f"{{{OFFICE}}}embed"


class Image(NamedTuple):
    png: bytes
    width: int  # as it is shown, in pixels
    height: int
    description: str  # for those who cannot see it


def _drawing(book: Book, sheet: Worksheet) -> str:
    for _, part in book.related(sheet.part, "drawing"):
        return part
    empty = f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<xdr:wsDr {_SPACES}/>'.encode()
    identifier, part = book.add(sheet.part, "drawing", "xl/drawings/drawing{}.xml", empty)
    pointer = ordered_child(sheet.root, "drawing")
    named = etree.Element(pointer.tag, {RELATION_ID: identifier}, {"r": OFFICE})
    sheet.root.replace(pointer, named)
    book.touch(sheet.part)
    return part


def _anchor(root: Element, name: str) -> Element | None:
    """The first, since a user's copy has the same name."""
    found = root.xpath("*[x:pic/x:nvPicPr/x:cNvPr/@name=$name]", namespaces={"x": _DRAWING}, name=name)
    return found[0] if found else None


def put(book: Book, corner: Area, name: str, image: Image) -> None:
    """The picture replaces the one of that name, under whatever was drawn over that."""
    part = _drawing(book, book.sheets[corner.sheet])
    root = book.tree(part)
    old, position = _anchor(root, name), 0
    if old is not None:
        position = root.index(old)
        root.remove(old)
        used = {each.get(_EMBEDDED) for each in root.iter("{*}blip")}
        dropped = {each.get(_EMBEDDED) for each in old.iter("{*}blip")} - used
        for identifier, media in list(book.related(part, "image")):
            if identifier in dropped:
                book.remove(part, identifier, media)
    identifier, _ = book.add(part, "image", "xl/media/image{}.png", image.png)
    anchor = etree.fromstring(
        _ANCHOR.format(
            corner=_CORNER.format(corner.left - 1, corner.top - 1),
            width=image.width * _PIXEL,
            height=image.height * _PIXEL,
            image=identifier,
        )
    )
    number = max((int(each.get("id", 1)) for each in root.iter(_PROPERTIES)), default=1) + 1
    next(anchor.iter(_PROPERTIES)).attrib.update(
        {"id": str(number), "name": name, "descr": image.description}
    )
    root.insert(position, anchor)
    book.touch(part)
