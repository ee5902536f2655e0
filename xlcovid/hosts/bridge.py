"""Runs inside LibreOffice's own Python, which lacks our libraries, and passes each call to the worker.

`xlcovid install` copies this file into the profile, so it imports the standard library only.
"""

from __future__ import annotations

import json
import math
import os
import re
import struct
import subprocess
import sys
import threading
import time
from pathlib import Path
from typing import Any

INTERPRETER = ""  # filled in by `xlcovid install`
_TIMEOUT, _LOADING_TIMEOUT = 120, 1200  # seconds
_SEARCH_HOLDS = 0.25  # seconds: long enough for a filled column, too short for someone to type
_MOST_ROWS = 20_000
# Calc holds an error as a NaN that carries its number. It is the only real error a macro can return.
_ERRORS = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 0x7FFF,
}
_AS_NAN = {code: struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | n))[0] for code, n in _ERRORS.items()}
_CODES = {number: code for code, number in _ERRORS.items()}
# LibreOffice loads this file once for each document, and all must share one worker.
_shared: dict[Any, Any] = sys.__dict__.setdefault(
    "xlcovid_bridge", {"lock": threading.RLock(), "worker": None}
)


def _start() -> subprocess.Popen[bytes]:
    ours = {"PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH"}  # LibreOffice sets these for its own Python
    return subprocess.Popen(
        [INTERPRETER, "-P", "-m", "xlcovid.hosts.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={key: value for key, value in os.environ.items() if key not in ours}
        | {"OPENBLAS_NUM_THREADS": "1"},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _ask(request: bytes, seconds: int) -> Any:
    with _shared["lock"]:
        _shared["worker"] = _shared["worker"] or _start()
        worker = _shared["worker"]
        watchdog = threading.Timer(seconds, worker.kill)
        watchdog.start()
        try:
            worker.stdin.write(request + b"\n")
            worker.stdin.flush()
            return json.loads(worker.stdout.readline())
        except (OSError, ValueError):
            _shared["worker"] = None  # the macro tries once more, and that starts another
            worker.kill()
            worker.wait()
            raise RuntimeError(f"{INTERPRETER} did not answer") from None
        finally:
            watchdog.cancel()


def _range_values(cells: Any) -> list[list[Any]]:
    area = cells.getRangeAddress()
    if area.EndRow - area.StartRow > _MOST_ROWS:
        cursor = cells.getSpreadsheet().createCursor()
        cursor.gotoEndOfUsedArea(False)
        last = max(min(cursor.getRangeAddress().EndRow, area.EndRow) - area.StartRow, 0)
        cells = cells.getCellRangeByPosition(0, 0, area.EndColumn - area.StartColumn, last)
    rows = [list(row) for row in cells.getDataArray()]
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            if value is None:  # an error; a blank is ""
                row[j] = _CODES.get(cells.getCellByPosition(j, i).getError(), "#VALUE!")
    return rows


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        is_range = len(value) == 1 and hasattr(value[0], "getDataArray")  # the macro boxes it
        return _range_values(value[0]) if is_range else [_plain(item) for item in value]
    if isinstance(value, float) and math.isnan(value):
        return _CODES.get(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF, "#VALUE!")
    return value


def skipped_arguments(name: str, formula: str) -> set[int]:
    """The positions left empty in the formula's calls of a function, as in IAE(A1:A99;;30)."""
    skipped, calls, previous = set(), [("", 0)], ""
    for token in re.findall(r"""\"[^\"]*\"|'[^']*'|[\w.]*\(|\S""", formula):
        function, position = calls[-1]
        if token in (";", ")") and previous == ";" and function == name:
            skipped.add(position)
        if token.endswith(("(", "{")):
            calls.append((token[:-1].upper(), 0))
        elif token == ";":
            calls[-1] = function, position + 1
        elif token in (")", "}") and len(calls) > 1:
            calls.pop()
        previous = token
    return skipped


def _skipped_in(document: Any, name: str) -> set[int]:
    """LibreOffice hands a macro 0 for a skipped argument, so only the formulas can tell the two apart."""
    key = document.RuntimeUID, name
    when, skipped = _shared.get(key, (-math.inf, set()))
    if not skipped or time.monotonic() - when > _SEARCH_HOLDS:
        skipped = set()
        for sheet in document.Sheets:
            search = sheet.createSearchDescriptor()
            search.SearchRegularExpression, search.SearchString = True, name + r"\(.*[;,]\s*[;,)]"
            for cells in sheet.findAll(search) or ():
                for row in cells.getFormulaArray():
                    skipped.update(*(skipped_arguments(name, formula) for formula in row))
        _shared[key] = time.monotonic(), skipped
    return set(skipped)


def call(name: str, args: tuple[Any, ...], document: Any = None) -> tuple[tuple[Any, ...], ...]:
    if 0 in args[1:]:
        skipped = _skipped_in(document, name)
        args = tuple(None if arg == 0 and at in skipped else arg for at, arg in enumerate(args))
    request = json.dumps([name, [_plain(arg) for arg in args]]).encode()
    rows = _ask(request, _LOADING_TIMEOUT if name == "LoadFile.load" else _TIMEOUT)
    return tuple(tuple(_AS_NAN.get(cell, cell) for cell in row) for row in rows)


def for_workbook(name: str, args: tuple[Any, ...], document: Any) -> tuple[tuple[Any, ...], ...]:
    """What a workbook's macros invoke. Those of formats 1 and 2 know it as `call`."""
    return call(name, args, document)


def _document_of(args: tuple[Any, ...]) -> Any:
    """That of a range, if one was handed: the document in front need not be the one that is calculating."""
    boxed = (arg[0] for arg in args if isinstance(arg, tuple) and len(arg) == 1)
    for cells in boxed:
        if hasattr(cells, "getSpreadsheet"):
            return cells.getSpreadsheet().DrawPage.Forms.Parent
    return globals()["XSCRIPTCONTEXT"].getDocument()


def for_any_cell(name: str, args: tuple[Any, ...]) -> tuple[tuple[Any, ...], ...]:
    """What the Standard library invokes. Any workbook can reach it, so it serves no step of LoadFile."""
    if not name.isidentifier():
        raise ValueError(name)
    document = _document_of(args)
    from_1904 = hasattr(document, "NullDate") and document.NullDate.Year == 1904
    try:
        return call(name + "_1904" * from_1904, args, document)
    except RuntimeError:  # a worker that had died is started again
        return call(name + "_1904" * from_1904, args, document)


def _try_template(desktop: Any, address: str, day: int, seen: dict[str, Any]) -> None:
    run_macros = sys.modules["uno"].createUnoStruct("com.sun.star.beans.PropertyValue")
    run_macros.Name, run_macros.Value = "MacroExecutionMode", 4  # without asking
    book = desktop.loadComponentFromURL(address, "_blank", 0, (run_macros,))
    try:
        cell = book.Sheets.getByName("EJEMPLOS").getCellRangeByName("A11")
        cell.setFormula("=RG(A2;A3;A9)")
        seen["typed"] = cell.Value or cell.String
        book.NamedRanges.getByName("in_day").ReferredCells.getCellByPosition(0, 0).setValue(day)
        button = "vnd.sun.star.script:VBAProject.XlCovidButton.Last20Days?language=Basic&location=document"
        book.getScriptProvider().getScript(button).invoke((), (), ())
        table = book.NamedRanges.getByName("out_last20").ReferredCells
        last = table.getDataArray()[-1]
        seen["button"] = book.CurrentController.ActiveSheet.Name == table.Spreadsheet.Name, last[0], last[2]
    finally:
        book.close(True)


def self_test() -> None:
    """For `xlcovid doctor`, in a LibreOffice of its own: what a new user does first, written to a file."""
    outcome, template, day = json.loads(os.environ["XLCOVID_SELF_TEST"])
    desktop, seen = globals()["XSCRIPTCONTEXT"].getDesktop(), {}
    try:
        blank = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
        cell = blank.Sheets.getByIndex(0).getCellByPosition(0, 0)
        cell.setFormula("=RG(337334;342813;386054)")
        seen["call"] = cell.Value or cell.String
        blank.close(True)
        _try_template(desktop, template, day, seen)
    except Exception as error:  # UNO's errors share no narrower class
        seen["error"] = str(error)
    Path(outcome).write_text(json.dumps(seen), encoding="utf-8")
    desktop.terminate()


g_exportedScripts = (call, for_workbook, for_any_cell, self_test)
