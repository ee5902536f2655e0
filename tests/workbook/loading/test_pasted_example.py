"""Cases typed over the example, whose notes still call them simulated, are not lost to the first load."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.support.tables import wave, write_days


@pytest.mark.parametrize("typed", [None, 12_345])
def test_a_copy_is_kept_only_of_what_was_typed(run, built, typed):
    book = openpyxl.load_workbook(shutil.copy(built("demo.xlsx", "demo"), "a.xlsx"))
    if typed:
        book["DATOS"]["C3"] = typed
    book.save("a.xlsx")
    assert run("refresh", "a.xlsx", "--data", write_days("a.csv", new_cases=wave(30))).status == 0
    copies = [openpyxl.load_workbook(path)["DATOS"]["C3"].value for path in Path().glob("a.backup-*")]
    assert copies == ([typed] if typed else [])
