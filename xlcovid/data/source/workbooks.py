"""The sheets of an .xlsx, .xlsm, .xls or .ods file."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from typing import IO

from xlcovid import files
from xlcovid.data.source.sheet import Sheet
from xlcovid.data.source.streams import Stream
from xlcovid.errors import UserError
from xlcovid.text import fold, message

MAX_SHEET_CELLS = 50_000_000


def is_data_sheet(name: str) -> bool:
    return fold(name) in ("datos", "data")


def named(source: object, names: Sequence[str], wanted: str) -> list[str]:
    """The names that --sheet asks for: at least one."""
    if found := [name for name in names if fold(name) == fold(wanted)]:
        return found
    held = ", ".join(names)
    raise UserError(
        message(
            f"{source} no tiene la hoja {wanted!r}; tiene {held}",
            f"{source} has no sheet {wanted!r}; it has {held}",
        )
    )


def _check_archive(file: IO[bytes], stream: Stream) -> None:
    with zipfile.ZipFile(file) as archive:
        files.check_unpacked_size(archive, str(stream))
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as part:
                    size = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', part.read(4096))
                columns = sum((letter - 64) * 26**i for i, letter in enumerate(size[1][::-1])) if size else 0
                if size and columns * int(size[2]) > MAX_SHEET_CELLS:
                    cell = (size[1] + size[2]).decode()
                    raise UserError(
                        message(
                            f"{stream} tiene una hoja que llega a la celda {cell}; el límite es de "
                            f"{MAX_SHEET_CELLS} celdas",
                            f"{stream} has a sheet that reaches cell {cell}; the limit is "
                            f"{MAX_SHEET_CELLS:,} cells",
                        )
                    )


def workbook_sheets(stream: Stream, head: bytes, wanted: str | None) -> Iterator[Sheet]:
    """Its sheets, the likeliest first; or the one that is wanted."""
    import python_calamine as calamine

    content = b"".join(stream.blocks())
    try:
        if head.startswith(files.ZIP_MAGIC):
            _check_archive(io.BytesIO(content), stream)
        else:
            files.refuse_if_encrypted(stream.path)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        names = sorted(book.sheet_names, key=lambda name: not is_data_sheet(name))
        for name in names if wanted is None else named(stream, book.sheet_names, wanted):
            rows = iter(book.get_sheet_by_name(name).to_python(skip_empty_area=False))
            yield Sheet(name, rows, others=tuple(other for other in book.sheet_names if other != name))
    except calamine.PasswordError:
        raise files.protected(stream.path) from None
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        if b"manifest:encryption-data" in _manifest(content):
            raise files.protected(stream.path) from None
        raise files.damaged(str(stream), error) from None


def _manifest(content: bytes) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return archive.read("META-INF/manifest.xml")
    except (zipfile.BadZipFile, zlib.error, KeyError):
        return b""
