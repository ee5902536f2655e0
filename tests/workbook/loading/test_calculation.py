"""A workbook of ours with a user's formulas in it, and its rows past the data."""

import shutil
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from tests.support import foreign
from tests.support.loading import write_weeks
from tests.support.tables import wave, write_days
from xlcovid.workbook.engine.formulas import workbook_formulas
from xlcovid.workbook.loading import contents
from xlcovid.workbook.loading.calculation import calculate, own_parts
from xlcovid.workbook.saved.package import Book

CASES = wave(90)
XLSX = "Calc MS Excel 2007 XML"
OVER_THE_DATA = [
    'SUMIFS(DATOS!C:C,DATOS!A:A,">30",DATOS!C:C,">0")',
    "VLOOKUP(MAX(DATOS!A:A),DATOS!A:C,3,FALSE)",
    "INDEX(data_cases,MATCH(MAX(data_day),data_day,0))",
    "LOOKUP(1E+99,DATOS!C:C)",
    "SUM(Dias[casos])/ROWS(Dias[casos])",
    "COUNTBLANK(DATOS!C2:C200)",
    "SUMPRODUCT(--ISBLANK(DATOS!C2:C200))",
    'COUNTIFS(DATOS!C2:C9000,"")',
    "SUMPRODUCT((WEEKDAY(DATOS!F2:F200,2)=1)*DATOS!C2:C200)",
    "SUM(OFFSET(DATOS!C1,COUNT(DATOS!C:C)-6,0,7))",
    "A1+out_iae",
]


@pytest.fixture(scope="module")
def daily(built, tmp_path_factory):
    days = write_days(tmp_path_factory.mktemp("days") / "days.csv", new_cases=CASES[:60])
    return built("calculation.xlsx", "build", days, "--population", "1000000")


@pytest.fixture(scope="module")
def weekly(built, tmp_path_factory):
    weeks = write_weeks(tmp_path_factory.mktemp("weeks") / "weeks.csv", cases=CASES)
    return built("calculation-weekly.xlsx", "build", weeks, "--weeks", "iso")


def calculated(book):
    calculate(book, contents.recipes(book), print)
    return book


def test_after_new_data_a_users_formulas_give_what_libreoffice_does(daily, plain_office, run, tmp_path):
    edited = openpyxl.load_workbook(daily)
    edited["DATOS"]["C1"] = "casos"
    edited["DATOS"].add_table(openpyxl.worksheet.table.Table(displayName="Dias", ref="A1:C61"))
    mine = edited.create_sheet("Mine")
    for formula in OVER_THE_DATA:
        mine.append([f"={formula}"])
    # Only a spreadsheet can calculate it, and what reads it must wait for one too.
    edited["DATOS"]["L2"], edited["DATOS"]["L3"] = '=CELL("row",C5)', "=L2+SUM(C:C)"
    edited.save("edited.xlsx")
    plain_office.open(tmp_path / "edited.xlsx", False)
    plain_office.recalculate()
    plain_office.save(tmp_path / "a.xlsx", XLSX)
    where = f"Mine!A1:A{len(OVER_THE_DATA)}"
    before = plain_office.read(where)

    messages = run("refresh", "a.xlsx", "--data", write_days("more.csv", new_cases=CASES)).err
    assert [line.split(": ")[1] for line in messages.splitlines() if "kept" in line] == [
        "DATOS!L2",
        "DATOS!L3",
    ]
    book = openpyxl.load_workbook("a.xlsx", data_only=True)
    assert book["DATOS"]["L3"].value == 5 + sum(CASES[:60])
    plain_office.open(tmp_path / "a.xlsx", False)
    plain_office.recalculate()
    after = plain_office.read(where)
    assert [row[0] for row in book["Mine"].values] == approx([row[0] for row in after])
    assert all(old != new for old, new in zip(before, after, strict=True))


@pytest.mark.parametrize("kind", ["daily", "weekly", "1.xlsx"])
def test_our_own_formulas_are_known_for_ours_and_spare_rows_are_left_out(request, kind):
    released = Path(__file__).parents[1] / "formats" / kind
    book = Book.open(released if released.exists() else request.getfixturevalue(kind))
    sheets = workbook_formulas(book, own_parts(book, {}))
    assert [each.place for _, formulas in sheets.values() for each in formulas if not each.is_own] == []
    assert released.exists() or len(sheets["DATOS"][1]) < 100


@pytest.mark.parametrize("kind", ["daily", "weekly"])
def test_the_spare_rows_hold_what_a_full_calculation_gives(request, monkeypatch, kind):
    built = Book.open(request.getfixturevalue(kind))
    monkeypatch.setattr("xlcovid.workbook.loading.calculation.spare_rows", lambda _: [])
    full = calculated(Book.open(request.getfixturevalue(kind)))
    assert [
        name for name, each in full.sheets.items() if each.text.xml() != built.sheets[name].text.xml()
    ] == []


def test_rows_come_into_use_and_go_out_of_it(daily):
    book = Book.open(daily)
    data, start = book.sheets["DATOS"], book.sheets["DATOS"].value((2, 6))
    weeks = book.area("out_weekly")

    def weeks_shown():
        return sum(value != "" for value in book.values(weeks._replace(right=weeks.left)))

    shown = weeks_shown()
    for row in range(62, 5002):
        data.write((row, 3), 10.0)
        data.write((row, 6), start + row - 2)
    calculated(book)
    assert data.value((5001, 5)) == 140
    assert weeks_shown() - shown in (4940 // 7, 4940 // 7 + 1)  # by the day on which weeks start
    for row in range(62, 5002):
        data.write((row, 3), None)
        data.write((row, 6), None)
    calculated(book)
    assert ({data.value((row, 5)) for row in range(62, 5002)}, weeks_shown()) == ({""}, shown)


@pytest.mark.parametrize("sheet", ["DATOS", "TABLA SEMANAL"])
def test_a_formula_typed_among_the_spare_rows_is_calculated(daily, sheet):
    """As Excel saves it: the cells around it still share theirs."""
    (book := Book.open(daily)).sheets[sheet].text.store((600, 5), "", formula="SUM(data_cases)")
    book = Book(book.to_bytes(), "saved")
    assert calculated(book).sheets[sheet].value((600, 5)) == sum(CASES[:60])


@pytest.mark.parametrize("kind", ["daily", "weekly", "1.xlsx"])
def test_frozen_empty_text_is_still_text_once_libreoffice_has_calculated(
    request, plain_office, tmp_path, kind
):
    released = Path(__file__).parents[1] / "formats" / kind
    path = Path(shutil.copy(released if released.exists() else request.getfixturevalue(kind), tmp_path))
    book = calculated(Book.open(path)) if released.exists() else Book.open(path)
    path.write_bytes(book.to_bytes())
    empty = [c for area in contents.recipes(book) for c in area.cells() if book.sheets["CALC"].value(c) == ""]
    plain_office.open(path, False)
    page = "RESUMEN!A1:L30" if kind == "weekly" else "PREVISIÓN!A1:L30"
    shown = [cell for row in plain_office.read(page) for cell in row]
    plain_office.recalculate()
    assert [cell for row in plain_office.read(page) for cell in row] == approx(shown)
    plain_office.save(tmp_path / "saved.xlsx", XLSX)
    saved = Book.open(tmp_path / "saved.xlsx")
    assert {saved.sheets["CALC"].value(cell) for cell in empty} == {""}


def test_a_filled_column_does_not_crowd_other_kept_cells_out_of_the_list(tmp_path):
    cells = dict.fromkeys([*(f"A{row}" for row in range(1, 31)), "A32", "C40"], ("=RAND()", 7))
    book, said = Book.open(foreign.write(cells, tmp_path / "a.xlsx")), []
    calculate(book, {}, said.append)
    assert [place.partition("!")[2] for place in said[0].split(": ")[1].split(", ")] == [
        "A1:A30",
        "A32",
        "C40",
    ]
