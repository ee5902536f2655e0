"""The macro LoadFile against `refresh --data`: in LibreOffice, and on the Excel path in an interpreter."""

import re
import tempfile
from pathlib import Path

import pytest
from pytest import approx

from tests.support.office import constants, differences
from tests.support.tables import wave, write_days
from tests.support.vba_excel import Excel
from xlcovid.hosts import file_loading
from xlcovid.hosts.checks import template
from xlcovid.workbook.saved.package import Book

LOAD, LAST_MESSAGE = "XlCovidButton.LoadFile", "XlCovidBridge.LastMessage"
CANCEL = 2
NAMES = ("=1+1", "Sur", "Ñuble", "#N/A 007")
CASES = wave(70)


def write_regions(path, weeks=range(100), names=NAMES):
    lines = [
        f"{2021 + at // 52};{at % 52 + 1};{name};{cases}"
        for seed, name in enumerate(names)
        for at, cases in enumerate(wave(weeks.stop, seed))
        if at in weeks
    ]
    Path(path).write_text("\n".join(["año;semana;provincia;casos nuevos", *lines]), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def regional(built, tmp_path_factory):
    """Weekly, and it lacks the first and last weeks that `write_regions` gives."""
    data = write_regions(tmp_path_factory.mktemp("data") / "regions.csv", range(5, 90))
    return built("regions.xlsm", "build", data)


@pytest.fixture(scope="module")
def daily(built, tmp_path_factory):
    data = write_days(tmp_path_factory.mktemp("data") / "days.csv", 11, new_cases=CASES[10:50])
    return built("days 11 to 50.xlsm", "build", data)


def refreshed(run, book, *args):
    outcome = run("refresh", book, "-o", "expected.xlsm", "--data", *args)
    assert outcome.status == 0, outcome.err
    return Path("expected.xlsm")


def test_the_template_takes_cuba_as_build_does_and_a_bad_file_changes_nothing(
    office, built, shared, tmp_path
):
    office.open(template(), True)
    before = office.everything()
    office.run(LOAD, write_regions(tmp_path / "weeks.csv"))
    assert re.fullmatch("No se cargó nada.*son semanales.*", office.run(LAST_MESSAGE), re.DOTALL)
    assert office.everything() == before
    office.run(LOAD, (data := shared / "data" / "cuba_daily.csv").as_uri())
    assert office.value("out_iae") == approx(
        Book.open(built("cuba.xlsm", "build", data))["out_iae"], rel=1e-12
    )
    assert "SIMULADOS" not in str(office.read("RESUMEN!A1:N9"))
    assert "confirmados" in office.run(LAST_MESSAGE)
    assert "Confirmados diarios" in office.chart_titles()
    assert "simulados" not in str(office.chart_titles())


def test_earlier_and_later_days_keep_unsaved_work_as_refresh_would(office, run, daily, tmp_path):
    cases = list(CASES)
    office.open(daily, True)
    office.add_own_work("DATOS")
    office.count_from_1904("DATOS!F2:F41")
    office.paste("DATOS!C9:C9", [[777]])
    office.type("in_reference_day", "5")
    for row in range(2, 42):
        office.type(f"DATOS!M{row}", f"=IFS(C{row}>0;2*C{row})")
    office.save(tmp_path / "edited.xlsm", "Calc MS Excel 2007 VBA XML")
    protected = office.protected_sheets()
    cases[14] += 1  # in the row with the comment
    office.run(LOAD, tmp_path / write_days("b.csv", new_cases=cases))
    assert office.read("DATOS!C16:M16")[0][::10] == [cases[14], 2 * cases[14]], office.run(LAST_MESSAGE)
    assert office.read("DATOS!M2:M71") == [[2 * count] for count in [*cases[:17], 777, *cases[18:]]]
    assert office.comments("DATOS") == {"C16": "my comment"}
    assert differences(office.everything(), refreshed(run, "edited.xlsm", "b.csv")) == []
    assert Book.open(tmp_path / "edited.xlsm").counts_from_1904
    assert office.protected_sheets() == protected != []


def test_with_no_screen_a_weekly_book_takes_the_whole_and_names_stay_text(office, run, regional, tmp_path):
    office.open(regional, True)
    assert "AskForFile" in office.click("RESUMEN", "Cargar datos")[0]  # it returns, with nobody to ask
    office.add_table("mine", "DATOS!A1:C86")
    office.save(tmp_path / "saved.xlsm", "Calc MS Excel 2007 VBA XML")  # which loses the workbook's code name
    office.open(tmp_path / "saved.xlsm", True)
    office.run(LOAD, tmp_path / write_regions("more.csv"))
    assert differences(office.everything(), refreshed(run, regional, "more.csv")) == []
    assert {cell for row in office.read("REGIONES!A1:D12") for cell in row} > set(NAMES)
    assert office.table("mine") == "DATOS.A1:C101"


def all_constants(excel, book):
    return {name: excel.constants(name) for name in book.sheets}


def test_in_excel_the_button_asks_for_the_file_and_the_region_and_shows_the_reading(
    call_udf, run, regional, tmp_path
):
    copies = set(Path(tempfile.gettempdir()).glob("xlcovid-copy-*/regions.xlsm"))
    excel, book = Excel(call_udf, regional), Book.open(regional)
    before = all_constants(excel, book)
    excel.run("AskForFile")
    assert excel.said() == []
    excel.chosen_files = [str(tmp_path / write_regions("more.csv"))]
    for answers in ([""], ["Sur", CANCEL]):
        excel.answer_dialogs(*answers)
        excel.run("AskForFile")
        assert len(excel.said()) == len(answers)
    assert (all_constants(excel, book), excel.full_calculations) == (before, 0)

    excel.answer_dialogs("Norte", NAMES[0])
    excel.run("AskForFile")
    first, second, report = excel.said()
    assert ("4 regiones" in first, "Ñuble" in first, "«Norte»" in second) == (True, True, True)
    assert ("casos nuevos" in report, "se sustituyen" in report) == (True, True)
    expected = Book.open(refreshed(run, regional, "more.csv", "--region", NAMES[0]))
    assert all_constants(excel, book) == {name: constants(sheet) for name, sheet in expected.sheets.items()}
    assert excel.full_calculations == 1
    assert excel.evaluate("Application.Calculation = xlCalculationAutomatic")
    assert excel.evaluate('Sheets("CALC").ProtectContents And Sheets("CALC").Protection.AllowFormattingRows')
    assert set(Path(tempfile.gettempdir()).glob("xlcovid-copy-*/regions.xlsm")) == copies


def test_a_hidden_excel_asks_nothing_and_makes_room_for_earlier_days(call_udf, run, daily, tmp_path):
    excel = Excel(call_udf, daily)
    excel.visible = False
    excel.run("LoadFile", str(tmp_path / "missing.csv"))
    assert "missing.csv" in excel.run("LastMessage")
    excel.run("LoadFile", str(tmp_path / write_days("earlier.csv", 6, new_cases=[3, 4, 5, 6, 7])))
    expected = Book.open(refreshed(run, daily, "earlier.csv"))
    assert all_constants(excel, expected) == {
        name: constants(sheet) for name, sheet in expected.sheets.items()
    }
    assert (excel.said(), excel.full_calculations) == ([], 1), excel.run("LastMessage")
    block = next(
        name
        for _, name in expected.defined_names()
        if name.startswith("per_row_") and expected.area(name).sheet == "DATOS"
    )
    assert excel.evaluate(f'Range("{block}").Address') == expected.area(block).absolute()


def test_without_python_the_button_says_so_before_it_asks_for_a_file(call_udf, regional):
    excel = Excel(call_udf, regional, ["DATOS"])
    excel.has_add_in, excel.chosen_files = False, ["a.csv"]
    excel.run("AskForFile")
    assert ["«xlcovid install»" in words for words in excel.said()] == [True]


def test_a_failure_half_way_names_a_copy_of_the_workbook_as_it_was(call_udf, regional, tmp_path):
    excel = Excel(call_udf, regional, ["DATOS"])  # it lacks the other sheets that are to change
    excel.run("LoadFile", str(write_regions(tmp_path / "more.csv")), "Total")
    _, told = excel.said()
    copy = Path(told.partition("quedó en ")[2].splitlines()[0])
    assert copy.read_bytes() == regional.read_bytes()
    assert excel.evaluate("Application.Calculation = xlCalculationAutomatic")
    file_loading.discard_copy(str(copy))
    assert not copy.parent.exists()


def asked(book, data, region="", lang="en"):
    return file_loading.load(str(book), str(data), region, "ask", lang)


def test_another_place_is_a_question_and_many_regions_fit_a_dialog(regional, tmp_path):
    word, question, offered = asked(regional, write_regions(tmp_path / "one.csv", names=["Lima"]))
    assert (word, "another place" in question, offered) == ("question", True, "Lima")
    many = write_regions(tmp_path / "many.csv", range(9), [f"Municipio número {n}" for n in range(300)])
    _, question, offered = asked(regional, many)
    assert (
        "300 regions" in question,
        len(question) < 1000 and max(map(len, question.splitlines())) < 60,
        offered,
    ) == (True, True, "Total")
    word, report, *_ = asked(regional, many, "total")
    assert (word, len(report) < 950) == ("changes", True)


@pytest.mark.parametrize(("lang", "words"), [("es", "tiene contraseña"), ("en", "has a password")])
def test_a_password_is_a_refusal_in_the_workbooks_language(regional, tmp_path, lang, words):
    book = Book.open(regional)
    book.sheets["CALC"].root.find("{*}sheetProtection").set("password", "CC1A")
    book.touch(book.sheets["CALC"].part)
    (tmp_path / "a.xlsm").write_bytes(book.to_bytes())
    word, cause = asked(tmp_path / "a.xlsm", write_regions(tmp_path / "more.csv"), "Sur", lang)
    assert (word, words in cause) == ("refusal", True)


def test_only_our_own_copies_are_discarded(tmp_path):
    (mine := tmp_path / "a.xlsm").touch()
    file_loading.discard_copy(str(mine))
    assert mine.exists()
