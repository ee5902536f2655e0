"""A series may be selected with its heading, or as a whole column."""

import ironcalc
import openpyxl
import pytest

import xlcovid
from tests.support import derivations, typed_calls
from tests.support.tables import wave
from xlcovid.functions import FUNCTIONS

NEW = [round(count) + 1 for count in wave(60)]
TOTALS = [sum(NEW[:day]) for day in range(1, 61)]
FEW = [total // 20 for total in TOTALS]
YEARS = [[10 + week + 3 * year for year in range(4)] for week in range(52)]


def called(name, *args):
    return FUNCTIONS[name].for_hosts(args)


def column(heading, values):
    return [[cell] for cell in (*heading, *values, None, None)]


@pytest.mark.parametrize("heading", [["Casos nuevos"], ["I"], [None, "", "casos"]])
def test_day_one_is_the_cell_after_the_heading(heading):
    assert called("IAE", column(heading, NEW), 30) == [[pytest.approx(derivations.iae(NEW, 30, 1))]]


@pytest.mark.parametrize(
    ("name", "series", "rest"),
    [
        ("RG", [TOTALS[:9]], []),
        ("SIR_R", [TOTALS, [2 * count for count in FEW], FEW], []),
        ("RT_CORI", [NEW], [4, 4]),
        ("GAUSS_FIT", [NEW, list(range(5, 65))], []),
        ("CASES_FORECAST", [NEW], []),
        ("EARS", [NEW], []),
        ("NOWCAST", [list(range(44_000, 44_060)), list(range(44_001, 44_061)), NEW], []),
    ],
)
def test_headings_change_no_result_and_must_be_on_all_series_or_none(name, series, rest):
    bare = called(name, *series, *rest)
    assert any(isinstance(cell, float) for cell in bare[0])
    assert called(name, *(column(["Casos"], each) for each in series), *rest) == bare
    if len(series) > 1:
        mixed = [column(["Casos"], series[0]), *(column([None], each) for each in series[1:])]
        [[error]] = FUNCTIONS[name].for_cells([*mixed, *rest])
        assert (error.code, "heading" in str(error)) == ("#VALUE!", True)


@pytest.mark.parametrize("start", [["n/d"], ["NA"], ["<5"], ["12"], ["-"], [True], ["Casos", "pendiente"]])
def test_what_stands_for_a_value_is_no_heading(start):
    assert called("IAE", column(start, NEW)) == [["#VALUE!"]]


@pytest.mark.parametrize("heading", [[2019, 2020, 2021, 2022], ["2018/19", "2019/20", "2020/21", "2021/22"]])
def test_a_block_of_years_may_have_them_as_its_first_row(heading):
    # Week 1 has 10, 13, 16 and 19 cases.
    limits = called("ENDEMIC_CHANNEL", [heading, *YEARS], "quartiles")
    assert (len(limits), limits[0]) == (52, [12.25, 14.5, 16.75])


def test_counts_that_only_look_like_years_are_a_week():
    assert called("ENDEMIC_CHANNEL", [[2019, 2021, 2020], [1, 2, 3]], "quartiles", "centre") == [[2020], [2]]


def test_a_whole_column_in_a_saved_workbook_and_in_a_lambda(tmp_path):
    expected = pytest.approx(derivations.iae(NEW, 60, 1))
    book = openpyxl.Workbook()
    for cell in ("Casos", *NEW):
        book.active.append([cell])
    book.active["C1"] = "=IAE(A:A)"
    xlcovid.save(book, tmp_path / "saved.xlsx")
    assert openpyxl.load_workbook(tmp_path / "saved.xlsx", data_only=True).active["C1"].value == expected

    model = ironcalc.load_from_xlsx(str(typed_calls.names_only(tmp_path / "names.xlsx")), "en", "UTC", "en")
    for row, cell in enumerate(("Casos", *NEW), 1):
        model.set_user_input(0, row, 1, str(cell))
    model.set_user_input(1, 1, 1, "=IAE(Inputs!A:A)")
    model.evaluate()
    assert model.get_cell_value(1, 1, 1) == expected
