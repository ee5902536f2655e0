import io

import numpy as np
import openpyxl
import pytest
import xlsxwriter

from xlcovid.errors import UserError
from xlcovid.workbook.engine.unread_sheets import unread
from xlcovid.workbook.saved.long_lists import read_columns, write_columns
from xlcovid.workbook.saved.package import Book

TEXTS = ["", "=1+1", " Ñ & <b> ", "_x0041_", "007"]
COLUMNS = [np.array([1.5, np.nan, np.nan, -3e20, 7]), (np.array([1, 0, 2, 3, 4]), TEXTS)]
EXPECTED = [[1.5, None, None, -3e20, 7], ["=1+1", None, " Ñ & <b> ", "_x0041_", "007"]]


def listed(columns=COLUMNS, header="name", formula="1", **names):
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed) as workbook:
        workbook.add_worksheet("Mine").write_formula("A1", formula)
        sheet = workbook.add_worksheet("The list")
        sheet.set_column(0, 0, 9, workbook.add_format({"bold": True}))
        sheet.write_column("B1", [header, 1, 2, 3, 4, 5, 6, 7] if header else [])
        for name, meaning in names.items():
            workbook.define_name(name, meaning)
    book = Book(packed.getvalue(), "a.xlsx")
    write_columns(book, book.sheets["The list"], 2, columns)
    return Book(book.to_bytes(), "a.xlsx")


def read(book):
    return read_columns(book, book.sheets["The list"], 2, 2)


@pytest.mark.parametrize("header", ["name", None])
def test_another_program_reads_what_was_written_and_none_of_the_old_rows(header):
    sheet = openpyxl.load_workbook(io.BytesIO(listed(header=header).to_bytes()))["The list"]
    assert [cell.value for cell in sheet["A"]] == [None, *EXPECTED[0]]
    assert [sheet[cell].value for cell in ("B1", "B2", "B4", "B6")] == [header, "=1+1", " Ñ & <b> ", "007"]
    assert (sheet["B2"].data_type, sheet["A2"].font.b, sheet["B2"].font.b) == ("s", True, False)


def test_it_is_read_back_in_blocks(monkeypatch):
    assert read(listed()) == EXPECTED
    monkeypatch.setattr("xlcovid.workbook.saved.long_lists._BYTES_AT_ONCE", 1)
    monkeypatch.setattr("xlcovid.workbook.saved.long_lists._ROWS_AT_ONCE", 2)
    assert read(listed()) == EXPECTED
    assert read(listed([np.array([]), np.array([])])) == [[], []]


def test_cells_of_other_kinds_are_read_too():
    book = listed()
    book.sheets["The list"].write((3, 2), "typed")
    book.sheets["The list"].write((3, 1), True)
    assert [column[:3] for column in read(book)] == [[1.5, True, None], ["=1+1", "typed", " Ñ & <b> "]]


def test_a_sheet_that_was_cut_short_is_damaged():
    book = listed()
    book.parts[book.sheets["The list"].part] = book.content(book.sheets["The list"].part)[:-200]
    with pytest.raises(UserError, match="damaged"):
        read(book)


@pytest.mark.parametrize(
    ("formula", "is_read"),
    [
        ("other+1", False),
        ('"mine: the list!"', False),
        ("SUM('the list'!A:A)", True),
        ("SUM(whole)", True),
        ("twice", True),
        ("SUM('Mine:The list'!A2)", True),
        ("INDIRECT(B1)", True),
    ],
)
def test_the_engine_leaves_out_a_long_list_only_if_nothing_reads_it(formula, is_read):
    names = {"whole": "='The list'!$A:$A", "twice": "=2*SUM(whole)", "other": "=Mine!$B$1"}
    book = listed([np.arange(12_000.0)], formula=formula, **names)
    assert unread(book, []) == ([] if is_read else ["The list"])
    assert unread(book, ["SUM(whole)"]) == []
