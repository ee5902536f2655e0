"""From a file of any kind, or a frame, to its tables."""

import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PurePosixPath

from xlcovid import files
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.source.dbase import dbase_sheet, is_dbase
from xlcovid.data.source.frames import Frame, frame_rows
from xlcovid.data.source.sheet import Row, Sheet
from xlcovid.data.source.streams import GZIP_MAGIC, Stream
from xlcovid.data.source.text import text_sheet
from xlcovid.data.source.workbooks import is_data_sheet, named, workbook_sheets
from xlcovid.errors import UserError
from xlcovid.text import fold, message

__all__ = ["Row", "Sheet", "is_data_sheet", "sheets"]

MAX_TABLES = 100  # in a zip
_BOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_TABLES = (".csv", ".tsv", ".txt", ".dbf", *_BOOKS)
_WORKBOOK_PARTS = ("[Content_Types].xml", "mimetype", "content.xml", "xl/")
_DOCUMENTS = ("readme", "leame", "leeme", "leia", "licen")


def sheets(path: Path | Frame, options: ReadOptions, say: Say) -> Iterator[Sheet]:
    """The tables of a file, the likeliest first. Its content decides the format, not its name."""
    if not isinstance(path, Path):
        yield Sheet("", frame_rows(path))
        return
    head = files.first_bytes(path)
    members = _members(path) if head.startswith(files.ZIP_MAGIC) else {}
    if not members:
        yield from _sheets_of(Stream(path, gzipped=head.startswith(GZIP_MAGIC)), "", options, say)
    elif len(members) == 1 and (member := next(iter(members.values()))).lower().endswith(_BOOKS):
        yield from _sheets_of(Stream(path, member=member), "", options, say)
    else:
        for name in members if options.sheet is None else named(path, list(members), options.sheet):
            yield from _sheets_of(Stream(path, member=members[name]), name, replace(options, sheet=None), say)


def _sheets_of(stream: Stream, name: str, options: ReadOptions, say: Say) -> Iterator[Sheet]:
    head = stream.head()
    if head.startswith((files.ZIP_MAGIC, files.OLE_MAGIC)):
        for sheet in workbook_sheets(stream, head, options.sheet):
            yield sheet._replace(name=f"{name} {sheet.name}") if name else sheet
    elif is_dbase(head):
        yield dbase_sheet(stream, name, options.encoding)
    else:
        yield text_sheet(stream, name, head, options, say)


def _is_table(member: zipfile.ZipInfo) -> bool:
    name = PurePosixPath(member.filename).name
    aside = name.startswith((".", "~$")) or fold(name).startswith(_DOCUMENTS)
    return member.file_size > 0 and name.lower().endswith(_TABLES) and not aside


def _members(path: Path) -> dict[str, str]:
    """A zip's tables, the largest first, by the names that --sheet takes. None if the zip is a workbook."""
    try:
        with zipfile.ZipFile(path) as archive:
            held = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError) as error:
        raise files.damaged(path, error) from None
    if path.suffix.lower() in _BOOKS or any(member.filename.startswith(_WORKBOOK_PARTS) for member in held):
        return {}
    tables = sorted(filter(_is_table, held), key=lambda member: -member.file_size)
    if not 0 < len(tables) <= MAX_TABLES:
        kinds = ", ".join(_TABLES)
        raise UserError(
            message(
                f"{path} no es un libro, y contiene {len(tables)} tablas ({kinds}): se leen de 1 a "
                f"{MAX_TABLES}",
                f"{path} is not a workbook, and holds {len(tables)} tables ({kinds}): from 1 to {MAX_TABLES} "
                "are read",
            )
        )
    if any(member.flag_bits & 1 for member in tables):
        raise files.protected(path)
    Stream(path).check_size(sum(member.file_size for member in tables))
    stems = {PurePosixPath(member.filename).stem: member.filename for member in tables}
    return stems if len(stems) == len(tables) else {member.filename: member.filename for member in tables}
