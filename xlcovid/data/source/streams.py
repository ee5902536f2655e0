"""A file's bytes, unpacked as they are read if it is a .gz or lies in a .zip."""

import contextlib
import gzip
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from xlcovid import files
from xlcovid.errors import UserError
from xlcovid.text import message

GZIP_MAGIC = b"\x1f\x8b"
HEAD_BYTES, BLOCK_BYTES = 4096, 1 << 22
_BROKEN = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError)


@dataclass(frozen=True)
class Stream:
    path: Path
    gzipped: bool = False
    member: str = ""  # of a zip
    _opened: list[IO[bytes]] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{self.path} [{self.member}]" if self.member else str(self.path)

    @property
    def packed(self) -> bool:
        return self.gzipped or bool(self.member)

    @contextlib.contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            with contextlib.ExitStack() as stack:
                file: IO[bytes] = stack.enter_context(self.path.open("rb"))
                self._opened[:] = [file]
                if self.gzipped:
                    file = stack.enter_context(gzip.GzipFile(fileobj=file))  # type: ignore[arg-type]
                elif self.member:
                    file = stack.enter_context(stack.enter_context(zipfile.ZipFile(file)).open(self.member))
                yield file
        except _BROKEN as error:
            raise UserError(
                message(
                    f"no se puede descomprimir {self}: puede estar dañado o incompleto ({error})",
                    f"cannot unpack {self}: it may be damaged or incomplete ({error})",
                )
            ) from None

    def position(self) -> int:
        """How many bytes of the file on disk have been read."""
        reading = self._opened and not self._opened[0].closed
        return self._opened[0].tell() if reading else self.path.stat().st_size

    def head(self) -> bytes:
        with self.open() as file:
            if head := file.read(HEAD_BYTES):
                return head
        raise UserError(message(f"{self} está vacío", f"{self} is empty"))

    def blocks(self) -> Iterator[bytes]:
        """All of it. The limit is on what comes out, since a .gz does not state its size."""
        size = 0
        with self.open() as file:
            while block := file.read(BLOCK_BYTES):
                size += len(block)
                if self.packed:
                    self.check_size(size)
                yield block

    def check_size(self, unpacked: int) -> None:
        if unpacked > files.MAX_UNPACKED_BYTES:
            limit = files.MAX_UNPACKED_BYTES >> 20
            raise UserError(
                message(
                    f"{self} ocupa descomprimido más de {limit} MB, que es el límite: descomprímalo antes",
                    f"{self} unpacks to more than {limit:,} MB, which is the limit: unpack it first",
                )
            )
