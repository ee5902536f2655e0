"""The macro LoadFile against `refresh --data`: in LibreOffice, and on the Excel path in an interpreter."""

import json
import re
import tempfile
from pathlib import Path

import pytest
from pytest import approx

from tests.support.office import constants, differences, frozen_cells
from tests.support.tables import wave, write_days
from tests.support.vba_excel import Excel
from xlcovid.hosts import file_loading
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


def test_the_template_takes_cuba_as_build_does_and_no_other_file_changes_it(office, built, shared, tmp_path):
    office.open(built("demo.xlsm", "demo"), True)
    before = office.everything()
    (tmp_path / "empty.csv").touch()
    office.run(LOAD, tmp_path / "empty.csv")
    assert re.fullmatch("No se cargó nada.*empty.csv.*", office.run(LAST_MESSAGE), re.DOTALL)
    office.run(LOAD, write_regions(tmp_path / "weeks.csv"))
    assert office.run(LAST_MESSAGE).endswith(str(tmp_path / "weeks_xlcovid.xlsm"))
    assert Book.open(tmp_path / "weeks_xlcovid.xlsm").find("out_channel")
    assert office.everything() == before
    office.run(LOAD, (data := shared / "data" / "cuba_daily.csv").as_uri())
    assert office.value("out_iae") == approx(
        Book.open(built("cuba.xlsm", "build", data))["out_iae"], rel=1e-12
    )
    assert "SIMULADOS" not in str(office.read("RESUMEN!A1:N9"))
    assert "confirmados" in office.run(LAST_MESSAGE)
    assert "simulados" not in str(office.chart_titles())
    office.open(Path(__file__).parents[1] / "workbook" / "formats" / "2.xlsm", True)
    office.run(LOAD, data)
    assert "Confirmados diarios" in office.chart_titles(), office.run(LAST_MESSAGE)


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
    """Those of the saved book, if there is no Excel."""
    frozen = frozen_cells(book)
    found = {
        name: excel.constants(name) if excel else constants(sheet) for name, sheet in book.sheets.items()
    }
    return {
        (name, cell): value
        for name in found
        for cell, value in found[name].items()
        if (name, cell) not in frozen
    }


def test_in_excel_the_button_asks_for_the_file_and_shows_the_reading(call_udf, run, regional, tmp_path):
    copies = set(Path(tempfile.gettempdir()).glob("xlcovid-copy-*/regions.xlsm"))
    excel, book = Excel(call_udf, regional), Book.open(regional)
    before = all_constants(excel, book)
    excel.run("AskForFile")
    assert excel.said() == []
    excel.chosen_files = [str(tmp_path / write_regions("more.csv"))]
    excel.answer_dialogs(CANCEL)
    excel.run("AskForFile")
    assert (len(excel.said()), all_constants(excel, book), excel.full_calculations) == (1, before, 0)

    excel.run("AskForFile")
    (report,) = excel.said()
    assert "casos nuevos" in report
    expected = Book.open(refreshed(run, regional, "more.csv"))
    assert all_constants(excel, book) == all_constants(None, expected)
    assert excel.full_calculations == 1
    assert excel.evaluate("Application.Calculation = xlCalculationAutomatic")
    assert excel.evaluate('Sheets("CALC").ProtectContents And Sheets("CALC").Protection.AllowFormattingRows')
    assert set(Path(tempfile.gettempdir()).glob("xlcovid-copy-*/regions.xlsm")) == copies


def test_in_excel_another_place_is_a_numbered_question_and_the_workbook_is_kept(call_udf, run, tmp_path):
    assert run("build", write_regions("lima.csv", range(20), ["Lima"]), "-o", "a.xlsm").status == 0
    excel = Excel(call_udf, tmp_path / "a.xlsm")
    excel.chosen_files = [str(tmp_path / write_regions("sur.csv", range(20), ["Sur"]))]
    for answers in ([""], ["1", CANCEL]):
        excel.answer_dialogs(*answers)
        excel.run("AskForFile")
        assert (len(excel.said()), list(tmp_path.glob("*backup*"))) == (len(answers), [])
    excel.answer_dialogs("Norte", "1")
    excel.run("AskForFile")
    first, second, report = excel.said()
    assert ("otro lugar" in first, "1. Sur" in first, "«Norte»" in second) == (True, True, True)
    assert str(kept := tmp_path / "a.backup-1.xlsm") in report
    assert kept.read_bytes() == (tmp_path / "a.xlsm").read_bytes()
    assert "Sur" in excel.constants("CALC").values()


def test_a_hidden_excel_asks_nothing_and_makes_room_for_earlier_days(call_udf, run, daily, tmp_path):
    excel = Excel(call_udf, daily)
    excel.visible = False
    excel.run("LoadFile", str(tmp_path / "missing.csv"))
    assert "missing.csv" in excel.run("LastMessage")
    excel.run("LoadFile", str(tmp_path / write_days("earlier.csv", 6, new_cases=[3, 4, 5, 6, 7])))
    expected = Book.open(refreshed(run, daily, "earlier.csv"))
    assert all_constants(excel, expected) == all_constants(None, expected)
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


def asked(book, data, typed="", lang="en"):
    """As the macros of formats 1 and 2 ask."""
    return file_loading.load(str(book), str(data), typed, "ask", lang)


def test_many_places_fit_a_dialog_and_part_of_a_name_narrows_them(built, tmp_path):
    book = built("weekly.xlsm", "demo", "--period", "week")
    many = write_regions(tmp_path / "many.csv", range(9), [f"Municipio {n:03}" for n in range(300)])
    _, prompt, offered, _, *labels = asked(book, many)
    assert ("300 places" in prompt, len(prompt) < 1000, offered, len(labels)) == (True, True, "1", 301)
    assert max(map(len, prompt.splitlines())) < 60
    assert asked(book, many, "pio 29")[4:] == [f"'Municipio {n}" for n in range(290, 300)]
    word, report, *listed = asked(book, many, "3")
    assert (word, len(report) < 950, "'Municipio 292" in listed) == ("changes", True, True)


def test_a_choice_of_reading_is_asked_once_and_kept_for_the_next_file(office, built, tmp_path):
    def repeating(name, days):
        lines = [f"2021-03-{day:02},{day + 7 * (day % 3)}" for day in range(1, days + 1)]
        (tmp_path / name).write_text("\n".join(["fecha,casos nuevos", *lines, "2021-03-09,40"]))
        return tmp_path / name

    book, data = built("demo.xlsm", "demo"), repeating("a.csv", 20)
    _, _, offered, _, *labels = asked(book, data)
    last = next(number for number, label in enumerate(labels, 1) if "last" in label)
    word, _, *listed = asked(book, data, str(last))
    assert (offered, word) == ("", "changes")
    office.open(book, True)
    office.run("XlCovidChanges.MakeChanges", listed, 0)
    office.run(LOAD, repeating("b.csv", 25))
    assert (office.value("DATOS!C10"), office.value("DATOS!C26")) == (40, 32), office.run(LAST_MESSAGE)


def write_towns(folder):
    """Outlines for `NAMES`: squares in a row."""
    squares = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[x, 0], [x + 1, 0], [x + 1, 1], [x, 1], [x, 0]]],
            },
        }
        for x, name in enumerate(NAMES)
    ]
    (path := folder / "towns.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": squares})
    )
    return path


def test_the_kept_counts_the_lists_and_the_map_follow_a_load_as_they_follow_refresh(office, run, tmp_path):
    past = write_regions("past.csv", range(400))
    assert run("build", past, "-o", "a.xlsm", "--map", write_towns(tmp_path)).status == 0
    office.open(tmp_path / "a.xlsm", True)
    (before,) = office.pictures("MAPA")
    office.save(tmp_path / "a.xlsm", "Calc MS Excel 2007 VBA XML")  # the legend takes its decimal mark
    office.run(LOAD, tmp_path / write_regions("new.csv", range(396, 405), NAMES[1:]))
    expected = refreshed(run, "a.xlsm", "new.csv")
    assert differences(office.everything(), expected) == []
    (after,) = office.pictures("MAPA")
    office.open(tmp_path / expected, False)
    assert office.pictures("MAPA") == [after] != [before]


def test_refresh_puts_back_the_buttons_that_saving_has_lost(plain_office, run, daily, tmp_path):
    office = plain_office
    office.open(daily, True)
    buttons, path = office.buttons(), tmp_path / "saved.xlsm"
    assert len(buttons) == 3
    office.add_own_work("DATOS")
    for saves in (1, 2):  # the first spoils them, and the second leaves them out
        for _ in range(saves):
            office.save(path, "Calc MS Excel 2007 VBA XML")
            office.open(path, True)
        assert run("refresh", path).status == 0
        office.open(path, True)
        assert (office.buttons(), office.comments("DATOS")) == (buttons, {"C6": "my comment"})
        assert office.click("IAE", "Últimos 20 días")[1] == "IAE EN LOS ÚLTIMOS 20 DÍAS"
        assert "buttons" not in run("refresh", path).err


def test_without_install_the_button_says_what_to_do_and_shows_no_traceback(plain_office, daily):
    plain_office.open(daily, True)
    plain_office.run(LOAD, "a.csv")
    assert re.fullmatch(
        r"[^\n]*«xlcovid install»[^\n]*\n\n\(xlcovid_bridge.py \[\d+\]\)", plain_office.run(LAST_MESSAGE)
    )


def test_earlier_macros_are_told_of_the_weekly_workbook_and_none_is_written_over(daily, tmp_path):
    data, mine = write_regions(tmp_path / "weeks.csv"), tmp_path / "weeks_xlcovid.xlsm"
    mine.write_text("mine")
    assert asked(daily, data)[4:] == [
        "'Make a weekly workbook beside the data",
        "'Load them by the day into this workbook",
    ]
    word, report = asked(daily, data, "1")
    assert (word, report.endswith("weeks_xlcovid-2.xlsm"), mine.read_text()) == ("refusal", True, "mine")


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
