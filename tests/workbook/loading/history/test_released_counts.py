"""The counts that a release kept are read by every later one. Run as a module, this writes the sample."""

import shutil
import tempfile
from pathlib import Path

import xlcovid
from tests.support.history import every, kept_people, write_list
from tests.support.tables import Saved
from xlcovid.workbook.saved.package import Book

SAMPLE = Path(__file__).parents[2] / "formats" / "3-counts.xlsx"
USUAL = {"Dengue_Alba": 5, "Dengue_Brezo": 2, "Malaria_Alba": 1}


def this_year(path, end):
    """It starts on a Wednesday, and has a late case of the second week."""
    return write_list(path, every(range(80, end), **USUAL) | every([15], Dengue_Brezo=1))


def test_the_next_edition_adds_its_weeks_and_nothing_twice(run):
    outcome = run("refresh", shutil.copy(SAMPLE, "a.xlsx"), "--data", this_year("a.csv", 105))
    assert outcome.status == 0, outcome.err
    saved = Saved("a.xlsx")
    assert [row[2] for row in saved.book["DATOS"].values][1:15] == [49, 50, *[49] * 12]
    assert [row[1:3] for row in saved.rows("out_regions")[:2]] == [["Alba", 35], ["Brezo", 14]]
    assert sum(cases for cases, _ in kept_people(Book.open(Path("a.xlsx"))).values()) == 8 * 98 + 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        book, past = Path(folder, "a.xlsx"), write_list(Path(folder, "a.csv"), every(range(7, 80), **USUAL))
        xlcovid.build(past, book, period="week", lang="es")
        xlcovid.refresh(book, this_year(Path(folder, "b.csv"), 91))
        shutil.copy(book, SAMPLE)
