"""Telling a workbook that holds nobody's work, and may be replaced, from one that was edited.

A digest of its parts stands in the dates of the archive's first members. Every archive has such dates, no
spreadsheet reads them, and any program's save writes its own. So the seal adds nothing to the workbook.
"""

import datetime as dt
import hashlib
import io
import struct
import zipfile
from typing import Literal

# built: `build` made it, from data alone. derived: `refresh -o` made it from a workbook that is still there.
Origin = Literal["built", "derived"]
_ORIGINS: tuple[Origin, ...] = ("built", "derived")
_DATED_MEMBERS, _EARLIEST = 3, dt.datetime(1980, 1, 1)
# Where a member's time and date stand in its two headers, and the fixed length of the directory's.
_IN_LOCAL_HEADER, _IN_DIRECTORY, _DIRECTORY_ENTRY = 10, 12, 46


def _dates(members: list[zipfile.ZipInfo], origin: Origin) -> list[tuple[int, ...]]:
    """Each holds three bytes of the digest, as a moment of 1980 or 1981, in steps of two seconds."""
    parts = [(member.filename, member.CRC, member.file_size) for member in members]
    digest = hashlib.sha256(repr((origin, parts)).encode()).digest()
    numbers = (int.from_bytes(digest[3 * at : 3 * at + 3], "big") for at in range(_DATED_MEMBERS))
    return [(_EARLIEST + dt.timedelta(seconds=2 * number)).timetuple()[:6] for number in numbers]


def sealed(content: bytes, origin: Origin | None) -> bytes:
    """`content` is as `Book.to_bytes` gives it."""
    if origin is None:
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members, entry = archive.infolist(), archive.start_dir
    dated = bytearray(content)
    for member, moment in zip(members, _dates(members, origin), strict=False):
        year, month, day, hour, minute, second = moment
        packed = hour << 11 | minute << 5 | second // 2, (year - 1980) << 9 | month << 5 | day
        for at in (member.header_offset + _IN_LOCAL_HEADER, entry + _IN_DIRECTORY):
            struct.pack_into("<2H", dated, at, *packed)
        entry += _DIRECTORY_ENTRY + sum(struct.unpack_from("<3H", content, entry + 28))  # its three texts
    return bytes(dated)


def _has_comment(content: bytes, origin: Origin) -> bool:
    """Format 2 kept the seal in the archive's comment, which Excel never writes."""
    label = f"xlcovid {origin:7} ".encode()
    archive, found, digest = content.rpartition(label)
    return bool(found) and digest == hashlib.sha256(archive[:-2]).hexdigest().encode()


def origin_of(content: bytes) -> Origin | None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return None
    dates = [member.date_time for member in members[:_DATED_MEMBERS]]
    return next(
        (each for each in _ORIGINS if dates == _dates(members, each) or _has_comment(content, each)), None
    )
