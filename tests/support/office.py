"""A headless LibreOffice in a scratch profile. Its methods are those of `uno_server.Office`."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import threading
from pathlib import Path

from tests.support.tables import agree
from xlcovid.workbook.loading import contents
from xlcovid.workbook.saved.addresses import Area, address
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Error

SYSTEM_PYTHON = "/usr/bin/python3"
# LibreOffice takes the first python3 on the path for its own, and that must be the system's.
PLAIN_ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"} | {
    "PATH": "/usr/bin:/bin"
}


def available():
    if not (shutil.which("soffice", path=PLAIN_ENVIRONMENT["PATH"]) and Path(SYSTEM_PYTHON).exists()):
        return False
    return (
        subprocess.run([SYSTEM_PYTHON, "-c", "import uno"], capture_output=True, check=False).returncode == 0
    )


def constants(sheet):
    """The cells of a saved sheet that hold a value and no formula, nor lie under an array formula."""
    arrays = (each.get("ref") for each in sheet.root.iter("{*}f") if each.get("t") == "array")
    covered = {cell for place in arrays for cell in Area.parse(place).cells()}
    values = {cell: sheet.value(cell) for cell in sheet.cells.keys() - covered if sheet.formula(cell) is None}
    return {cell: value for cell, value in values.items() if value not in (None, "")}


def frozen_cells(book):
    """The copy that an .xlsm keeps of its models, which only `refresh` renews."""
    areas = contents.recipes(book) if book.find("kept_recipes") else ()
    return {(area.sheet, cell) for area in areas for cell in area.cells()}


def differences(live, path):
    """The cells of a saved workbook that LibreOffice, whose `everything` this is, shows otherwise.

    Numbers and formulas in sentences follow its locale, so their points, commas and semicolons are taken for
    the same.
    """
    found, book = [], Book.open(Path(path))
    sample = book.find("book_number_sample")
    ignored = frozen_cells(book) | ({(sample.sheet, (sample.top, sample.left))} if sample else set())
    for name, sheet in book.sheets.items():
        rows = enumerate(live[name], 1)
        shown = {
            (row, column): value for row, line in rows for column, value in enumerate(line, 1) if value != ""
        }
        skipped = {cell for where, cell in ignored if where == name}
        for cell in sorted((shown.keys() | sheet.cells.keys()) - skipped):
            value = sheet.value(cell)
            spare = (name, shown.get(cell), value) == ("CALC", "#N/A", None)  # an array's rows past the data
            both = shown.get(cell), value.code if isinstance(value, Error) else value
            both = [re.sub("[,;]", ".", each) if isinstance(each, str) else each for each in both]
            if not spare and not agree(*both):
                found.append((name, address(*cell), shown.get(cell), value))
    return found


class Office:
    def __init__(self, profile, display=None):
        """With a display it has real windows there."""
        self._server = subprocess.Popen(
            [SYSTEM_PYTHON, "-B", Path(__file__).with_name("uno_server.py"), profile],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=PLAIN_ENVIRONMENT
            | {"DISPLAY": display or "", "SAL_USE_VCLPLUGIN": "gen" if display else "svp"},
            start_new_session=True,
        )

    def __getattr__(self, name):
        def call(*args):
            watchdog = threading.Timer(300, self._kill)  # a dialog would wait for ever
            watchdog.start()
            try:
                print(json.dumps([name, args], default=str), file=self._server.stdin, flush=True)
                return json.loads(self._server.stdout.readline())
            finally:
                watchdog.cancel()

        return call

    def _kill(self):
        os.killpg(self._server.pid, signal.SIGKILL)

    def value(self, where):
        return self.read(where)[0][0]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        try:
            self._server.communicate(timeout=90)
        finally:
            with contextlib.suppress(ProcessLookupError):  # a dialog may have kept LibreOffice from closing
                self._kill()
