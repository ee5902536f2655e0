"""From a text file or a spreadsheet to rows of cells."""

import codecs
import csv
import itertools
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any, NamedTuple

from xlcovid import files
from xlcovid.data.options import ReadOptions, Say
from xlcovid.data.source.frames import Frame, frame_rows
from xlcovid.data.words import dates, label_headers
from xlcovid.errors import UserError
from xlcovid.text import fold, message

MAX_ROWS = 20_000_000
MAX_SHEET_CELLS = 50_000_000
Row = Sequence[Any]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NUMBER = re.compile(r"-?[\d.,\s]+")


class Sheet(NamedTuple):
    name: str  # "" for a text file
    rows: Iterator[Row]
    bytes_read: Callable[[], int] = int


def is_data_sheet(name: str) -> bool:
    return fold(name) in ("datos", "data")


def sheets(path: Path | Frame, options: ReadOptions, say: Say) -> Iterator[Sheet]:
    """The tables of a file, the likeliest first. Its content decides the format, not its name."""
    if not isinstance(path, Path):
        yield Sheet("", frame_rows(path))
        return
    head = files.first_bytes(path)
    if head.startswith((files.ZIP_MAGIC, files.OLE_MAGIC)):
        yield from _spreadsheet(path, head, options.sheet)
    else:
        opened: list[IO[str]] = []
        rows = _text_rows(path, options.encoding or _encoding(path, head, say), opened)
        yield Sheet("", rows, lambda: _position(path, opened[0]))


def _position(path: Path, file: IO[str]) -> int:
    return path.stat().st_size if file.closed else os.lseek(file.fileno(), 0, os.SEEK_CUR)


def _encoding(path: Path, head: bytes, say: Say) -> str:
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    for name, zeros in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if zeros.count(0) > 0.8 * len(zeros):
            return name
    if b"\0" in head or head.startswith(b"%PDF"):
        raise UserError(
            message(
                f"{path} no es texto (CSV, TSV) ni un libro (.xlsx, .xlsm, .xls, .ods)",
                f"{path} is neither text (CSV, TSV) nor a workbook (.xlsx, .xlsm, .xls, .ods)",
            )
        )
    try:
        for _ in codecs.iterdecode(_blocks(path), "utf-8"):
            pass
    except UnicodeDecodeError:
        say(
            message(
                f"{path.name}: no es UTF-8, así que se lee como Windows-1252 (--encoding lo cambia)",
                f"{path.name}: not UTF-8, so read as Windows-1252 (--encoding changes that)",
            )
        )
        return "cp1252"
    return "utf-8"


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(1 << 22):
            yield block


def _delimiter(lines: list[str]) -> str:
    """The one that cuts the lines into the most headers, dates and numbers."""

    def sense(delimiter: str) -> int:
        cells = (cell.strip() for row in csv.reader(lines, delimiter=delimiter) for cell in row[:40])
        return sum(
            bool(_NUMBER.fullmatch(cell) or dates.is_date(cell) or label_headers.is_known(cell))
            for cell in cells
        )

    found = {mark: count for mark in ",;\t|" if (count := sum(line.count(mark) for line in lines))}
    if set(found) <= {","} and (not found or "," in lines[0]):
        return ","
    if len(found) == 1 and "," not in found:
        return next(iter(found))
    # A line of bare numbers passes for one number, so a tie goes to the commonest mark.
    return max(dict.fromkeys([*found, ";"]), key=lambda mark: (sense(mark), found.get(mark, 0)))


def _text_rows(path: Path, encoding: str, opened: list[IO[str]]) -> Iterator[Row]:
    if path.stat().st_size > MAX_ROWS and any(
        lines > MAX_ROWS for lines in itertools.accumulate(block.count(b"\n") for block in _blocks(path))
    ):
        raise UserError(
            message(
                f"{path} tiene más de {MAX_ROWS} filas, que es el límite",
                f"{path} has more than {MAX_ROWS:,} rows, which is the limit",
            )
        )
    reader = None
    try:
        with path.open(encoding=encoding, newline="") as file:
            opened.append(file)
            lines = list(itertools.islice(file, 60)) or [""]
            lines[0] = lines[0].lstrip("\ufeff")
            if declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*\r?\n?', lines[0], re.IGNORECASE):
                lines[0] = "\n"
            delimiter = declared[1] if declared else _delimiter(lines)
            # Strict, or an unclosed quote would swallow the rest of the file in silence.
            reader = csv.reader(
                itertools.chain(lines, file), delimiter=delimiter, skipinitialspace=True, strict=True
            )
            yield from reader
    except LookupError:
        raise UserError(
            message(
                f"--encoding {encoding} no es una codificación conocida",
                f"--encoding {encoding} is not a known encoding",
            )
        ) from None
    except UnicodeError:
        raise UserError(
            message(
                f"{path} no es texto {encoding}: diga su codificación con --encoding",
                f"{path} is not {encoding} text: name its encoding with --encoding",
            )
        ) from None
    except csv.Error as error:
        where = f", {message('línea', 'line')} {reader.line_num}" if reader else ""
        raise UserError(
            message(
                f"{path}{where}: no es una tabla CSV válida; busque unas comillas sueltas ({error})",
                f"{path}{where}: not a valid CSV table; look for a stray quote ({error})",
            )
        ) from None


def _check_archive(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        files.check_unpacked_size(archive, path)
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                with archive.open(name) as part:
                    size = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', part.read(4096))
                columns = sum((letter - 64) * 26**i for i, letter in enumerate(size[1][::-1])) if size else 0
                if size and columns * int(size[2]) > MAX_SHEET_CELLS:
                    cell = (size[1] + size[2]).decode()
                    raise UserError(
                        message(
                            f"{path} tiene una hoja que llega a la celda {cell}; el límite es de "
                            f"{MAX_SHEET_CELLS} celdas",
                            f"{path} has a sheet that reaches cell {cell}; the limit is {MAX_SHEET_CELLS:,} "
                            "cells",
                        )
                    )


def _spreadsheet(path: Path, head: bytes, wanted: str | None) -> Iterator[Sheet]:
    import python_calamine as calamine

    try:
        if head.startswith(files.ZIP_MAGIC):
            _check_archive(path)
        else:
            files.refuse_if_encrypted(path)
        with path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        names = sorted(book.sheet_names, key=lambda name: not is_data_sheet(name))
        if wanted is not None:
            names = [name for name in names if fold(name) == fold(wanted)]
            if not names:
                held = ", ".join(book.sheet_names)
                raise UserError(
                    message(
                        f"{path} no tiene la hoja {wanted!r}; tiene {held}",
                        f"{path} has no sheet {wanted!r}; it has {held}",
                    )
                )
        for name in names:
            yield Sheet(name, iter(book.get_sheet_by_name(name).to_python(skip_empty_area=False)))
    except calamine.PasswordError:
        raise files.protected(path) from None
    except (calamine.CalamineError, zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError) as error:
        if b"manifest:encryption-data" in _manifest(path):
            raise files.protected(path) from None
        raise files.damaged(path, error) from None


def _manifest(path: Path) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.read("META-INF/manifest.xml")
    except (zipfile.BadZipFile, zlib.error, KeyError):
        return b""
