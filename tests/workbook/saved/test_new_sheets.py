import io

import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Font

from xlcovid.errors import UserError
from xlcovid.workbook.saved import filters
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.new_sheets import copy_sheet
from xlcovid.workbook.saved.package import Book


@pytest.fixture
def source():
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed) as workbook:
        sheet = workbook.add_worksheet("New one")
        style = workbook.add_format({"bold": True, "bg_color": "#112233", "num_format": "0.000", "top": 1})
        sheet.write("B2", "words", style)
        sheet.set_column("D:D", 20, style)
        rule = {"type": "formula", "criteria": "=B2=1", "format": workbook.add_format({"italic": True})}
        sheet.conditional_format("B2", rule)
        sheet.print_area("A1:C3")
        workbook.define_name("out_new", "='New one'!$B$2")
        workbook.add_worksheet("Store").hide()
    return Book(packed.getvalue(), "source")


@pytest.fixture
def book():
    workbook, packed = openpyxl.Workbook(), io.BytesIO()
    workbook.active.title, last = "First", workbook.create_sheet("Last")
    for row in (["name", "cases"], ["a", 1], ["b", 2], ["c", 3]):
        last.append(row)
    last["B2"].font, last["B2"].number_format, last.print_area = Font(size=33), "0.0000", "A1:B2"
    last.auto_filter.ref = "A1:B4"
    last.auto_filter.add_filter_column(0, ["a"])
    last.row_dimensions[3].hidden = last.row_dimensions[9].hidden = True
    workbook.active = 1
    workbook.save(packed)
    return Book(packed.getvalue(), "mine.xlsx")


def opened(book):
    return openpyxl.load_workbook(io.BytesIO(book.to_bytes()))


def test_a_sheet_keeps_its_look_and_names_and_the_workbook_its_own(book, source):
    copy_sheet(book, source, "New one", after="First")
    copy_sheet(book, source, "Store")
    assert book["out_new"] == "words"
    saved = opened(book)
    assert (saved.sheetnames, saved.active.title) == (["First", "New one", "Last", "Store"], "Last")
    new, last, cell = saved["New one"], saved["Last"], saved["New one"]["B2"]
    assert (cell.value, cell.font.b, cell.fill.fgColor.rgb) == ("words", True, "FF112233")
    assert (cell.number_format, cell.border.top.style, new.column_dimensions["D"].font.b) == (
        "0.000",
        "thin",
        True,
    )
    assert new.conditional_formatting["B2"][0].dxf.font.i
    assert (new.print_area, last.print_area) == ("'New one'!$A$1:$C$3", "'Last'!$A$1:$B$2")
    assert (last["A1"].value, last["B2"].font.sz, last["B2"].number_format) == ("name", 33, "0.0000")
    assert (saved["Store"].sheet_state, new.sheet_view.tabSelected) == ("hidden", None)


def test_a_users_sheet_of_that_name_is_not_replaced(book, source):
    copy_sheet(book, source, "Store")
    with pytest.raises(UserError, match="already has a sheet Store"):
        copy_sheet(book, source, "Store")


def test_a_list_written_afresh_is_filtered_and_printed_whole(book):
    book.sheets["Last"].write_block(Area("Last", 2, 1, 99, 2), [["=x", float("nan"), "beyond"], ["y"]])
    filters.reset(book, listed := Area("Last", 1, 1, 3, 2))
    book.set_print_area(listed)
    last = opened(book)["Last"]
    assert list(last.values)[:4] == [("name", "cases"), ("=x", None), ("y", None), (None, None)]
    assert (last.auto_filter.ref, last.auto_filter.filterColumn) == ("A1:B3", [])
    assert (last.row_dimensions[3].hidden, last.row_dimensions[9].hidden) == (False, True)
    assert last.print_area == "'Last'!$A$1:$B$3"
