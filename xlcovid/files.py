"""Opening and writing files so that a failure harms nothing."""

import contextlib
import os
import shutil
import uuid
import zipfile
from pathlib import Path

from xlcovid.errors import UserError

MAX_UNPACKED_BYTES = 2**30
ZIP_MAGIC, OLE_MAGIC = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def first_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            head = file.read(4096)
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from None
    if not head:
        raise UserError(f"{path} is empty")
    return head


def protected(path: Path) -> UserError:
    return UserError(f"{path} is protected by a password: save a copy without one")


def refuse_if_encrypted(path: Path) -> None:
    """An encrypted .xlsx is wrapped in the container of the old .xls format."""
    if "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
        raise protected(path)


def damaged(path: Path | str, cause: object) -> UserError:
    return UserError(f"{path} is damaged, or is not a workbook ({cause})")


def check_unpacked_size(archive: zipfile.ZipFile, path: Path | str) -> None:
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        raise UserError(f"{path} unpacks to {size >> 20:,} MB; the limit is {MAX_UNPACKED_BYTES >> 20:,} MB")


def refuse_if_open(path: Path) -> None:
    """Excel and LibreOffice leave a lock file beside an open workbook, and would save over our work."""
    for name in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.exists() and path.with_name(name).exists():
            raise UserError(
                f"{path} is open in another program: close it, or write elsewhere with -o. "
                f"If it is not open, delete the leftover file {name}"
            )


def write_atomically(path: Path, content: bytes) -> None:
    """The file is replaced whole or not at all, and keeps its permissions."""
    target = path.resolve()  # through a symbolic link, not over it
    if target.exists() and not os.access(target, os.W_OK):
        raise UserError(f"cannot write {path}: it is read-only")
    # Not by tempfile, whose private permissions would shut colleagues out of a shared workbook.
    partial = target.with_name(f".xlcovid-{uuid.uuid4().hex}")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        held = isinstance(error, PermissionError) and partial.exists()
        hint = " Is it open in another program?" if held else ""
        raise UserError(f"cannot write {path}: {error.strerror}. Nothing was changed.{hint}") from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
