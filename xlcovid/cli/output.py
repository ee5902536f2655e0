"""Standard output, written whole or else reported."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterable, Iterator
from typing import TextIO

from xlcovid import files
from xlcovid.errors import UserError
from xlcovid.text import message


def reader_left(error: OSError) -> bool:
    """Whether the other end of a pipe was closed, which Windows calls an invalid argument."""
    return error.errno == errno.EPIPE or (sys.platform == "win32" and error.errno == errno.EINVAL)


def give_up(stream: TextIO) -> None:
    """Drops what a failed stream still holds. Python would try it again as it ends, and exit with 120."""
    with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
        os.dup2(nowhere.fileno(), stream.fileno())


def buffered(stream: TextIO) -> TextIO:
    """Under PYTHONUNBUFFERED a stream ignores a write that the disk takes only in part. This one does not."""
    if not isinstance(getattr(stream, "buffer", None), io.RawIOBase):
        return stream
    return open(stream.fileno(), "w", encoding=stream.encoding, errors=stream.errors, closefd=False)


def _send(pieces: Iterable[str]) -> None:
    try:
        if sys.stdout is None:  # closed, or pythonw's
            if any(pieces):
                raise OSError(errno.EBADF, os.strerror(errno.EBADF))
            return
        sys.stdout.writelines(pieces)
        sys.stdout.flush()
    except OSError as error:
        if sys.stdout:
            give_up(sys.stdout)
        if reader_left(error):
            raise BrokenPipeError from None
        es, en = files.cause(error)
        raise UserError(
            message(f"la salida quedó incompleta: {es}", f"the output is incomplete: {en}")
        ) from None


def write(pieces: Iterable[str]) -> None:
    """A file's content, in UTF-8 on any system."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    _send(pieces)


def line(words: str) -> None:
    """For a person to read, in the terminal's encoding."""
    if sys.stdout:
        _send([words, "\n"])


@contextlib.contextmanager
def checked() -> Iterator[None]:
    """Also covers what others print, such as argparse, which keeps quiet about a failure."""
    with contextlib.redirect_stdout(buffered(sys.stdout)):
        if isinstance(sys.stdout, io.TextIOWrapper):  # whose encoding may lack a letter of the help
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            yield
        finally:
            _send([])
