"""A sheet's macro button: whether it is there in a form that can be read, and putting it back."""

import io
import re
import zipfile

from lxml import etree

from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.element_order import ordered_child
from xlcovid.workbook.saved.package import OFFICE, RELATION_ID, Book
from xlcovid.workbook.saved.worksheet import MAIN, Worksheet

_SHAPE = re.compile(rb"<v:shape .*?</v:shape>", re.DOTALL)
_SIZE = {"width": 150, "height": 44}  # pixels
_BLOCK = 1024  # each drawing numbers its shapes in a block of its own


def _drawing(book: Book, sheet: Worksheet) -> str | None:
    """That of its buttons and comments. A header's pictures have another."""
    parts = dict(book.related(sheet.part, "vmlDrawing"))
    drawn = (part for part in parts.values() if b"ClientData" in book.parts.get(part, b""))
    return next(drawn, None)


def _starts(shape: bytes, macro: str) -> bool:
    return re.search(rf"FmlaMacro>[^<]*\b{macro}<".encode(), shape) is not None


def is_there(book: Book, sheet: Worksheet, macro: str) -> bool:
    """LibreOffice 7.4 saves a button without the number that ties it to its sheet."""
    shapes = _SHAPE.findall(book.parts[part]) if (part := _drawing(book, sheet)) else []
    return any(_starts(shape, macro) and b'id="_x0000_s' in shape for shape in shapes)


def _drawn(book: Book, sheet: Worksheet, corner: Area, macro: str, caption: str) -> bytes:
    """By XlsxWriter, over columns and rows that measure what the sheet's do."""
    import xlsxwriter  # which a refresh seldom needs

    with xlsxwriter.Workbook(packed := io.BytesIO(), {"in_memory": True}) as workbook:
        model = workbook.add_worksheet()
        for column in sheet.root.iter(f"{MAIN}col"):
            first, last = (int(column.get(end)) - 1 for end in ("min", "max"))
            model.set_column_pixels(
                first, min(last, corner.left + 20), round(7 * float(column.get("width", 9)))
            )
        for number in range(1, corner.top + 5):
            if number in sheet.rows and (height := sheet.rows[number].get("ht")):
                model.set_row(number - 1, float(height))
        model.insert_button(corner.top - 1, corner.left - 1, {"macro": macro, "caption": caption, **_SIZE})
    with zipfile.ZipFile(packed) as archive:
        drawing = archive.read("xl/drawings/vmlDrawing1.vml")
    others = b"".join(content for part, content in book.parts.items() if part.endswith(".vml"))
    block = max((int(number) // _BLOCK for number in re.findall(rb"_x0000_s(\d+)", others)), default=0) + 1
    return drawing.replace(b'data="1"', b'data="%d"' % block).replace(b"s1025", b"s%d" % (block * _BLOCK + 1))


def _drop_remains(book: Book, sheet: Worksheet, macro: str) -> None:
    """Of the button that LibreOffice saved: its control, and a shape of no size in the other drawing."""
    for control in list(sheet.root.iter(f"{MAIN}control")):
        if not any(each.get("macro", "").endswith(macro) for each in control):
            continue
        for identifier, part in list(book.related(sheet.part, "ctrlProp")):
            if identifier == control.get(RELATION_ID):
                book.remove(sheet.part, identifier, part)
        for _, part in book.related(sheet.part, "drawing"):
            same = f"{{*}}AlternateContent//{{*}}cNvPr[@id='{control.get('shapeId')}']"
            for named in book.tree(part).findall(same):
                book.tree(part).remove(next(named.iterancestors("{*}AlternateContent")))
                book.touch(part)
        emptied = control
        while len(parent := emptied.getparent()) == 1 and parent is not sheet.root:
            emptied = parent
        parent.remove(emptied)


def name_workbook_module(book: Book) -> None:
    """LibreOffice saves no code name, and without it no program starts the macros that follow opening."""
    if not (properties := ordered_child(book.tree(book.main), "workbookPr")).get("codeName"):
        properties.set("codeName", "ThisWorkbook")
        book.touch(book.main)


def put(book: Book, corner: Area, macro: str, caption: str) -> None:
    """The sheet's comments and its other buttons stay."""
    sheet = book.sheets[corner.sheet]
    drawing = _drawn(book, sheet, corner, macro, caption)
    _drop_remains(book, sheet, macro)
    pointer = ordered_child(sheet.root, "legacyDrawing")
    if part := dict(book.related(sheet.part, "vmlDrawing")).get(pointer.get(RELATION_ID)):
        kept = _SHAPE.sub(lambda shape: b"" if _starts(shape[0], macro) else shape[0], book.parts[part])
        if _SHAPE.search(kept):
            start = b"<v:shape " if b'<v:shapetype id="_x0000_t201"' in kept else b"<v:shapetype "
            drawing = kept[: kept.rindex(b"</xml>")] + drawing[drawing.index(start) :]
        book.put(part, drawing)
    else:
        identifier, _ = book.add(sheet.part, "vmlDrawing", "xl/drawings/vmlDrawing{}.vml", drawing)
        sheet.root.replace(pointer, etree.Element(pointer.tag, {RELATION_ID: identifier}, {"r": OFFICE}))
    book.touch(sheet.part)
