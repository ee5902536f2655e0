"""A dBase table (.dbf) as rows of text. Its records have a fixed width, so NumPy cuts out whole columns."""

import functools
import struct
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcovid.data.columns.distinct_cells import ColumnBuilder
from xlcovid.data.source.sheet import Coded, Row, Sheet, check_rows
from xlcovid.data.source.streams import BLOCK_BYTES, Stream
from xlcovid.data.source.text import decoding
from xlcovid.errors import UserError
from xlcovid.text import message

MANY_RECORDS = 50_000  # from here on, it pays to read only some columns
_VERSIONS = b"\x03\x04\x05\x30\x31\x32\x83\x8b\xf5"
_ENTRY = 32  # bytes in the file's header, and in each field's
_CODE_PAGES = {0x01: "cp437", 0x02: "cp850", 0x03: "cp1252", 0x24: "cp860", 0x37: "cp850", 0x64: "cp852"}
_TEXT, _BINARY = "CVNFDL", {"I": "<i4", "B": "<f8", "T": "<i4"}
_JULIAN_1970 = 2_440_588


class _Field(NamedTuple):
    name: bytes
    kind: str
    start: int
    width: int


def is_dbase(head: bytes) -> bool:
    """Its first byte gives a version, and its first field a kind. Text has no zeros in its lengths."""
    return (
        len(head) > 2 * _ENTRY and head[0] in _VERSIONS and head[43:44].isupper() and head[7] == head[42] == 0
    )


def _damaged(stream: Stream) -> UserError:
    return UserError(
        message(
            f"{stream} es una tabla dBase dañada o incompleta: descárguela de nuevo",
            f"{stream} is a dBase table that is damaged or incomplete: download it again",
        )
    )


class _Table:
    def __init__(self, stream: Stream, encoding: str | None) -> None:
        self.stream = stream
        with stream.open() as file:
            head = file.read(_ENTRY)
            self.count, self.start, self.width = struct.unpack_from("<IHH", head, 4)
            entries = file.read(max(self.start - _ENTRY, 0))
        self.fields, start = [], 1  # a record's first byte says whether it was deleted
        for at in range(0, len(entries) - _ENTRY + 1, _ENTRY):
            if entries[at] == ord("\r"):
                break
            name, width = entries[at : at + 11].split(b"\0")[0], entries[at + 16]
            self.fields.append(_Field(name, chr(entries[at + 11]), start, width))
            start += width
        if start != self.width or not self.fields or not all(field.width for field in self.fields):
            raise _damaged(stream)
        check_rows(stream, self.count)
        if stream.packed:
            stream.check_size(self.count * self.width)
        self.encoding = encoding or _CODE_PAGES.get(head[29], "")

    def _text(self, cell: bytes) -> str:
        if self.encoding:
            with decoding(self.stream, self.encoding):
                return cell.decode(self.encoding)
        try:
            return cell.decode()
        except UnicodeDecodeError:
            return cell.decode("cp1252", "replace")

    def _blocks(self) -> Iterator[NDArray[np.uint8]]:
        """The records that are not deleted, some thousands at a time."""
        step = BLOCK_BYTES // self.width
        with self.stream.open() as file:
            file.read(self.start)
            for first in range(0, self.count, step):
                size = min(step, self.count - first) * self.width
                if len(block := file.read(size)) < size:
                    raise _damaged(self.stream)
                records = np.frombuffer(block, np.uint8).reshape(-1, self.width)
                yield records[records[:, 0] != ord("*")]
            if len(file.read(self.width).strip(b"\x1a\0")) == self.width:  # more than its header counts
                raise _damaged(self.stream)

    def _cell(self, field: _Field, written: Any) -> str:
        if field.kind == "T":
            return str(np.datetime64(written - _JULIAN_1970, "D")) if 0 < written < 2 * _JULIAN_1970 else ""
        if not isinstance(written, bytes):
            return f"{written:.15g}"
        text = self._text(written).strip(" \0")
        if field.kind == "D" and len(text) == len("yyyymmdd"):
            return f"{text[:4]}-{text[4:6]}-{text[6:]}" if text.strip("0") else ""
        if field.kind in "NF" and "." in text and "e" not in text.lower():
            return text.rstrip("0").removesuffix(".") or "0"  # or 12.000 could be twelve thousand
        return (
            {"T": "true", "Y": "true", "F": "false", "N": "false"}.get(text.upper(), "")
            if field.kind == "L"
            else text
        )

    def _written(self, field: _Field, records: NDArray[np.uint8]) -> list[Any]:
        """Memos and pictures lie in another file, and are blank here."""
        form = np.dtype(f"S{field.width}" if field.kind in _TEXT else _BINARY.get(field.kind, "S256"))
        if form.itemsize > field.width or (field.kind == "B" and form.itemsize != field.width):
            return [b""] * len(records)
        cut = np.ascontiguousarray(records[:, field.start : field.start + form.itemsize])
        return list(cut.view(form)[:, 0].tolist())

    def rows(self) -> Iterator[Row]:
        yield [self._text(field.name) for field in self.fields]
        for records in self._blocks():
            yield from zip(
                *(
                    map(functools.cache(functools.partial(self._cell, field)), self._written(field, records))
                    for field in self.fields
                ),
                strict=True,
            )

    def columns(self, positions: Sequence[int], skipped: int) -> list[Coded]:
        builders = {self.fields[at]: ColumnBuilder() for at in positions}
        for records in self._blocks():
            for field, builder in builders.items():
                builder.extend(self._written(field, records))
        found = []
        for field, builder in builders.items():
            written, cells = builder.finish(""), ColumnBuilder()
            cells.extend(self._cell(field, cell) for cell in written.cells)
            read = cells.finish("")
            found.append((read.cells, read.codes[written.codes[skipped - 1 :]]))
        return found


def dbase_sheet(stream: Stream, name: str, encoding: str | None) -> Sheet:
    table = _Table(stream, encoding)
    columns = table.columns if table.count >= MANY_RECORDS else None
    return Sheet(name, table.rows(), stream.position, table.encoding, columns=columns)
