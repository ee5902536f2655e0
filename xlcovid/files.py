"""Opening and writing files so that a failure harms nothing."""

import contextlib
import errno
import itertools
import os
import shutil
import sys
import uuid
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

from xlcovid.errors import UserError
from xlcovid.text import Text, message

MAX_UNPACKED_BYTES = 2**30
ZIP_MAGIC, OLE_MAGIC = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PATIENCE = 600  # seconds to wait for another command
_CAUSES = {  # the system's own words are in English
    errno.ENOENT: "no existe",
    errno.EISDIR: "es una carpeta",
    errno.ENOTDIR: "una parte de la ruta no es una carpeta",
    errno.EACCES: "no hay permiso",
    errno.EPERM: "no hay permiso",
    errno.EROFS: "el disco es de solo lectura",
    errno.ENOSPC: "el disco está lleno",
    errno.ENAMETOOLONG: "el nombre es demasiado largo",
}


def settings_folder() -> Path:
    """Where programs keep a user's settings on this system."""
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support"
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")


def cause(error: OSError) -> Text:
    words = error.strerror or str(error)
    return Text(_CAUSES.get(error.errno or 0, words), words)


def first_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            head = file.read(4096)
    except OSError as error:
        es, en = cause(error)
        raise UserError(message(f"no se puede leer {path}: {es}", f"cannot read {path}: {en}")) from None
    if not head:
        raise UserError(message(f"{path} está vacío", f"{path} is empty"))
    return head


def protected(path: Path) -> UserError:
    return UserError(
        message(
            f"{path} está protegido con contraseña: guarde una copia sin ella",
            f"{path} is protected by a password: save a copy without one",
        )
    )


def refuse_if_encrypted(path: Path) -> None:
    """An encrypted .xlsx is wrapped in the container of the old .xls format."""
    if "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
        raise protected(path)


def damaged(path: Path | str, reason: object) -> UserError:
    return UserError(
        message(
            f"{path} está dañado, o no es un libro ({reason})",
            f"{path} is damaged, or is not a workbook ({reason})",
        )
    )


def check_unpacked_size(archive: zipfile.ZipFile, path: Path | str) -> None:
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        raise UserError(
            message(
                f"{path} ocupa {size >> 20} MB descomprimido; el límite es {MAX_UNPACKED_BYTES >> 20} MB",
                f"{path} unpacks to {size >> 20:,} MB; the limit is {MAX_UNPACKED_BYTES >> 20:,} MB",
            )
        )


def refuse_if_open(path: Path) -> None:
    """Excel and LibreOffice leave a lock file beside an open workbook, and would save over our work."""
    for name in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.exists() and path.with_name(name).exists():
            raise UserError(
                message(
                    f"{path} está abierto en otro programa: ciérrelo, o escriba en otro lugar con -o. "
                    f"Si no está abierto, borre el archivo sobrante {name}",
                    f"{path} is open in another program: close it, or write elsewhere with -o. "
                    f"If it is not open, delete the leftover file {name}",
                )
            )


def _unwritable(path: Path, es: object, en: object, *, maybe_open: bool = False) -> UserError:
    hint = message(" ¿Está abierto en otro programa?", " Is it open in another program?") * maybe_open
    return UserError(
        message(
            f"no se puede escribir {path}: {es}. Nada ha cambiado.{hint}",
            f"cannot write {path}: {en}. Nothing was changed.{hint}",
        )
    )


def _require_folder(path: Path) -> None:
    if not path.resolve().parent.is_dir():
        raise _unwritable(path, "no existe esa carpeta", "there is no such folder")


@contextlib.contextmanager
def held(path: Path, say: Callable[[str], None]) -> Iterator[None]:
    """One command at a time on a file. The system frees the lock of one that is killed."""
    import filelock

    target = path.resolve()
    _require_folder(path)  # which the lock would create
    marker = target.with_name(f".xlcovid-{target.name}.lock")
    lock = filelock.FileLock(marker, mode=0o666)  # colleagues must be able to wait on it
    try:
        try:
            lock.acquire(timeout=0)
        except filelock.Timeout:
            say(
                message(
                    f"otra orden está escribiendo {path}: se espera",
                    f"another command is writing {path}: waiting",
                )
            )
            lock.acquire(timeout=_PATIENCE)
    except filelock.Timeout:
        raise _unwritable(
            path, "otra orden sigue escribiéndolo", "another command is still writing it"
        ) from None
    except OSError as error:
        raise _unwritable(path, *cause(error)) from None
    try:
        refuse_if_open(path)
        yield
    finally:
        # While it is still held: whoever locks a deleted file starts again. On Windows, release deletes it.
        with contextlib.suppress(OSError):
            marker.unlink()
        lock.release()


def _write_like(new: Path, content: bytes, model: Path) -> None:
    """A new file with the model's owner, group and permissions, as far as we may give them."""
    # Not by tempfile, whose private permissions would shut colleagues out of a shared workbook.
    with new.open("xb") as file:
        if model.exists():
            if hasattr(os, "chown"):
                for owner in ((-1, model.stat().st_gid), (model.stat().st_uid, -1)):
                    with contextlib.suppress(OSError):
                        os.chown(new, *owner)
            with contextlib.suppress(PermissionError):  # some network drives have no permissions to set
                shutil.copystat(model, new)  # with its access list; writing renews its date
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def write_atomically(path: Path, content: bytes, keep_copy: bool = False) -> Path | None:
    """The file is replaced whole or not at all. Returns where the copy of the old one is, if one is kept."""
    target = path.resolve()  # through a symbolic link, not over it
    _require_folder(path)
    if target.exists() and not os.access(target, os.W_OK):
        raise _unwritable(path, "es de solo lectura", "it is read-only")
    partial, spare = (target.with_name(f".xlcovid-{uuid.uuid4().hex}") for _ in range(2))
    copy = None
    try:
        _write_like(partial, content, target)
        if keep_copy:
            names = (
                path.with_name(f"{path.stem}.backup-{number}{path.suffix}") for number in itertools.count(1)
            )
            _write_like(spare, target.read_bytes(), target)
            copy = Path(shutil.move(spare, next(name for name in names if not os.path.lexists(name))))
        partial.replace(target)
    except OSError as error:
        maybe_open = isinstance(error, PermissionError) and partial.exists()
        raise _unwritable(path, *cause(error), maybe_open=maybe_open) from None
    finally:
        for leftover in (partial, spare):
            with contextlib.suppress(OSError):
                leftover.unlink()
    return copy
