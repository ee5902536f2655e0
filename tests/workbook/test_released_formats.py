"""A workbook saved by any release refreshes whole. The files in formats/ are never rebuilt."""

import re
import shutil
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from tests.support import constructs, derivations
from tests.support.tables import Saved, parts, wave, write_days
from tests.support.weeks import numbered, write_weeks
from xlcovid.workbook.saved import shared_formulas
from xlcovid.workbook.saved.package import Book

FORMATS = Path(__file__).with_name("formats")


def refreshed(run, path, data, *options):
    book = shutil.copy(path, path.name)
    outcome = run("refresh", book, "--data", data, *options)
    assert (outcome.status, "kept its old value" in outcome.err, "error:" in outcome.err) == (0, False, False)
    assert parts(book).keys() >= parts(path).keys()
    return Saved(book)


@pytest.mark.parametrize("path", sorted(FORMATS.glob("*-weekly.*")), ids=lambda path: path.name)
def test_a_weekly_one_takes_new_data(run, path):
    rows = numbered([100] * (52 * 4) + [100, 300], year=2016)  # level years, so every limit is 100
    disease = () if path.name.startswith("2") else ("--disease", "dengue")  # later formats assume none
    saved = refreshed(run, path, write_weeks(Path("a.csv"), rows), *disease)
    assert saved.rows("out_channel")[1] == [2, 300, approx(100), approx(100), approx(100), "Epidemia"]
    assert saved["out_rt"] > 1


@pytest.mark.parametrize("path", sorted(FORMATS.glob("?.*")), ids=lambda path: path.name)
def test_a_daily_one_takes_new_data(run, path):
    new = wave(60)
    saved = refreshed(run, path, write_days("a.csv", new_cases=new))
    assert saved["out_iae"] == approx(derivations.iae(new, 60))
    assert saved.book["PREVISIÓN"]["D15"].value == sum(new[-14:])


def cells(path, **options):
    """As openpyxl reads them, but with each copy of a shared formula spelled out."""
    found, book = {}, openpyxl.load_workbook(path, read_only=True, **options)
    for sheet in book:
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            found[sheet.title, cell.coordinate] = getattr(cell.value, "text", cell.value)
    book.close()
    return found


def wrongly_shared(path):
    forms = constructs.of_file(Path(path).read_bytes())
    return {each for each in forms if re.search("shared cell: (another|range op|array)", each)}


@pytest.mark.parametrize("name", ["2.xlsm", "2-weekly.xlsx"])
def test_mending_the_shared_formulas_changes_no_formula_and_no_value(tmp_path, name):
    book = Book.open(FORMATS / name)
    assert wrongly_shared(FORMATS / name) and shared_formulas.mend(book)
    (mended := tmp_path / name).write_bytes(book.to_bytes())
    assert not wrongly_shared(mended)
    for data_only in (False, True):
        assert cells(mended, data_only=data_only) == cells(FORMATS / name, data_only=data_only)


@pytest.mark.parametrize(
    ("name", "tables"), [("2.xlsx", ["out_last20", "out_weekly"]), ("2-weekly.xlsm", ["out_channel"])]
)
def test_refresh_mends_them_and_says_so_once(run, name, tables):
    def values(path):
        book = Book.open(Path(path))
        return [value for table in tables for value in book.values(book.area(table))]

    shutil.copy(FORMATS / name, name)
    assert [run("refresh", name).err.count("Excel may misread") for _ in range(2)] == [1, 0]
    assert not wrongly_shared(name)
    assert values(name) == approx(values(FORMATS / name))
