"""Numbers in sentences are written as the cells beside them are."""

import re

import openpyxl
import pytest

from tests.support.books import Edited
from tests.support.tables import Saved, write_days
from xlcovid.workbook.loading.calculation import calculate
from xlcovid.workbook.saved.package import Book

UNCLEAR = [1000, 3000] * 7  # too few days to judge: 13,000 cases, and then 15,000


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return write_days(tmp_path_factory.mktemp("marks") / "a.csv", new_cases=UNCLEAR)


@pytest.mark.parametrize(("lang", "sheet", "mark"), [("es", "RESUMEN", "."), ("en", "SUMMARY", ",")])
def test_saved_sentences_have_the_marks_of_their_language(built, source, lang, sheet, mark):
    words = Edited(built(f"marks-{lang}.xlsx", "build", source, "--lang", lang, "--population", 1e6)).words(
        sheet
    )
    assert f"15{mark}000" in words and f"100{mark}000" in words


def test_a_refresh_keeps_the_marks_of_the_spreadsheet_that_saved(built, source):
    book = Book.open(built("marks-es.xlsx", "build", source, "--lang", "es", "--population", 1e6))
    sample = book.area("book_number_sample")
    book.sheets[sample.sheet].save_result((sample.top, sample.left), "1'000.0")
    calculate(book, {}, print)
    assert "15'000" in book.sheets["RESUMEN"].value((4, 6))


@pytest.mark.parametrize("edition", ["xlsx", "xlsm"])
def test_on_opening_they_take_the_readers_marks(built, source, plain_office, edition):
    """LibreOffice runs in English here, and the workbook is Spanish."""
    plain_office.open(
        built(f"marks-es.{edition}", "build", source, "--lang", "es", "--population", 1e6), False
    )
    words = " | ".join(
        cell for row in plain_office.read("RESUMEN!A1:N22") for cell in row if type(cell) is str
    )
    assert "15,000" in words and "por 100,000" in words and not re.search(r"\d\.\d", words)
    assert plain_office.value("out_python") == 1  # nothing that calls Python was recalculated


def test_a_program_that_drops_saved_values_leaves_the_marks_of_the_language(built, source, run):
    openpyxl.load_workbook(built("marks-es.xlsx", "build", source, "--lang", "es", "--population", 1e6)).save(
        "a.xlsx"
    )
    outcome = run("refresh", "a.xlsx")
    assert (outcome.status, "error" in outcome.err, "kept its old" in outcome.err) == (0, False, False)
    assert "15.000" in Saved("a.xlsx").words("RESUMEN")
