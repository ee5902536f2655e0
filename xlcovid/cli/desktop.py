"""Opening a workbook for someone who clicked. run.py imports this before any library is installed."""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from xlcovid.text import message


def on_terminal() -> bool:
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout))


def _opens(book: Path) -> bool:
    try:
        if sys.platform == "win32":
            os.startfile(book)
            return True
        null, opener = subprocess.DEVNULL, "open" if sys.platform == "darwin" else "xdg-open"
        started = subprocess.Popen(
            [opener, book], stdin=null, stdout=null, stderr=null, start_new_session=True
        )
        return started.wait(timeout=2) == 0
    except subprocess.TimeoutExpired:  # xdg-open may last as long as the program that it starts
        return True
    except OSError:
        return False


def show(book: Path, say: Callable[[str], None]) -> int:
    """Opens it in the user's spreadsheet program, and gives an exit status."""
    say(message(f"Abriendo {book}", f"Opening {book}"))
    if _opens(book):
        return 0
    say(
        message(
            "No se pudo: ábralo con Excel o LibreOffice.", "That failed: open it with Excel or LibreOffice."
        )
    )
    return int(on_terminal())  # the window stays; a script has lost nothing
