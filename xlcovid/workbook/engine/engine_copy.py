"""The copy of a workbook that the engine loads: cells and plain names, and nothing that could trouble it."""

import io
import mmap
import re
import zipfile
from collections.abc import Iterable, Mapping

import formualizer

from xlcovid.files import MAX_UNPACKED_BYTES
from xlcovid.workbook.saved.package import OFFICE, Book, zipping
from xlcovid.workbook.saved.sheet_text import escaped
from xlcovid.workbook.saved.worksheet import MAIN, serial_of_iso

_SPACE = MAIN[1:-1]
_STRINGS = "sharedStrings", "sharedStrings.xml"
_NO_STRINGS = f'<sst xmlns="{_SPACE}"></sst>'
_NEWER_ERROR = re.compile(r"(<v>)#(?!(?:N/A|NUM!|VALUE!|DIV/0!|NAME\?|REF!|NULL!)<)[A-Z_]+!?(?=<)")
_ISO_DATE = re.compile(r' t="d"([^>]*><v>)([^<]+)')
_LARGE, _PIECE = 2**24, 2**20
# The file has passed our own limit. Formulas that are written out make the copy larger.
_LIMITS = dict.fromkeys(("max_input_bytes", "max_expanded_bytes", "max_part_bytes"), 2 * MAX_UNPACKED_BYTES)
_BYTES_PER_LETTER, _BYTES_PER_FORMULA = 7, 1000  # what the engine takes, roughly


def _relations(targets: Iterable[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="r{at}" Type="{OFFICE}/{kind}" Target="{target}"/>'
        for at, (kind, target) in enumerate(targets)
    )
    space = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{space}">{listed}</Relationships>'


def _attribute(text: str) -> str:
    return escaped(text).replace('"', "&quot;")


def _workbook(book: Book, names: Mapping[tuple[str | None, str], str]) -> str:
    scopes = {sheet: f' localSheetId="{at}"' for at, sheet in enumerate(book.sheets)}
    sheets = "".join(
        f'<sheet name="{_attribute(sheet)}" sheetId="{at + 1}" r:id="r{at}"/>'
        for at, sheet in enumerate(book.sheets)
    )
    defined = "".join(
        f'<definedName name="{_attribute(name)}"{scopes.get(sheet or "", "")}>{escaped(text)}</definedName>'
        for (sheet, name), text in names.items()
        if sheet is None or sheet in scopes
    )
    return (
        f'<workbook xmlns="{_SPACE}" xmlns:r="{OFFICE}"><workbookPr date1904="{book.counts_from_1904:d}"/>'
        f"<sheets>{sheets}</sheets><definedNames>{defined}</definedNames></workbook>"
    )


def _cells(xml: str, from_1904: bool) -> str:
    """Told a sheet's size, the engine takes five times the memory and the time to load it."""
    start, end = xml.find("<row "), xml.rfind("</sheetData>")
    rows = xml[start:end] if 0 <= start < end else ""
    if ' t="e"' in rows:
        rows = _NEWER_ERROR.sub(r"\1#VALUE!", rows)
    if ' t="d"' in rows:
        rows = _ISO_DATE.sub(lambda match: f"{match[1]}{serial_of_iso(match[2], from_1904)}", rows)
    return rows


def _check_memory(needed: int) -> None:
    """Where the engine finds no memory it ends the process, with no word of ours."""
    try:
        mmap.mmap(-1, needed + 1).close()
    except OSError:
        raise MemoryError from None


def new_config(from_1904: bool) -> formualizer.WorkbookConfig:
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False  # one cell at a time, so that a callback knows whose it is
    settings.date_system = "1904" if from_1904 else "1900"
    return formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)


def load(
    book: Book, sheets: Iterable[str], size: int, names: Mapping[tuple[str | None, str], str]
) -> formualizer.Workbook:
    """`sheets` is the XML of each worksheet, in order, and `size` about their length.

    With no styles, a date is a number like any other.
    """
    packed, needed = io.BytesIO(), 0
    is_large = size > _LARGE
    strings = [part for _, part in book.related(book.main, "sharedStrings") if part in book.parts]
    targets = [("worksheet", f"worksheets/sheet{at}.xml") for at in range(len(book.sheets))]
    with zipping(packed, zipfile.ZIP_DEFLATED if is_large else zipfile.ZIP_STORED, 1) as archive:
        archive.writestr("_rels/.rels", _relations([("officeDocument", "xl/workbook.xml")]))
        archive.writestr("xl/workbook.xml", _workbook(book, names))
        archive.writestr("xl/_rels/workbook.xml.rels", _relations([*targets, _STRINGS]))
        archive.writestr("xl/sharedStrings.xml", book.content(strings[0]) if strings else _NO_STRINGS)
        for (_, target), xml in zip(targets, sheets, strict=True):
            rows = _cells(xml, book.counts_from_1904)
            needed += _BYTES_PER_LETTER * len(rows) + _BYTES_PER_FORMULA * rows.count("</f>")
            with archive.open(f"xl/{target}", "w") as part:
                part.write(f'<worksheet xmlns="{_SPACE}"><sheetData>'.encode())
                for at in range(0, len(rows), _PIECE):
                    part.write(rows[at : at + _PIECE].encode())
                part.write(b"</sheetData></worksheet>")
            del rows
    _check_memory(needed + packed.tell())
    config = new_config(book.counts_from_1904)
    engine = formualizer.Workbook.from_bytes(packed.getvalue(), config=config, load_limits=_LIMITS)
    engine.set_temporal_egress("serial")
    return engine
