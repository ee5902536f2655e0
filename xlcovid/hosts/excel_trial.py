"""For `doctor`, in a process and an Excel of its own: what a new user does first."""

import json
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xlwings as xw

from xlcovid.hosts.checks import SAMPLE, TRIAL_DAY, is_sample_result, template


def _steps(app: Any, addins: Sequence[str], copy: Path, seen: dict[str, object]) -> None:
    for addin in addins:  # an Excel started by a program loads none
        app.books.open(addin)
    app.books.add()
    seen["call"] = app.macro("xlcovid.xlam!RG")(*SAMPLE)
    if not is_sample_result(seen["call"]):  # a hidden Excel shows no dialog, and keeps its words
        seen["call"] = app.macro("xlcovid.xlam!LastMessage")() or seen["call"]
        return
    book = app.books.open(str(copy))
    cell = book.sheets["EJEMPLOS"].range("A11")
    cell.formula = "=RG(A2,A3,A9)"
    seen["typed"] = cell.options(err_to_str=True).value
    book.names["in_day"].refers_to_range.value = TRIAL_DAY
    book.macro("Last20Days")()
    table = book.names["out_last20"].refers_to_range
    day, _, iae, *_ = table.value[-1]
    seen["button"] = book.sheets.active.name == table.sheet.name, day, iae


def main(addins: Sequence[str]) -> None:
    seen: dict[str, object] = {}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            with xw.App(visible=False) as app:
                _steps(app, addins, Path(shutil.copy(template(), folder)), seen)
        except Exception as error:  # COM's errors share no narrower class
            seen["error"] = repr(error)
    print(json.dumps(seen, default=str))
