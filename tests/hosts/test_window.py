"""A real LibreOffice window under Xvfb, worked with a keyboard and a mouse.

XLCOVID_OPENINGS=20 opens and resizes the template twenty times.
"""

import os
import re
import time

import pytest
from pytest import approx

from tests.support import screen as screens
from tests.support.office import Office, differences
from tests.support.screen import until
from tests.support.tables import wave, write_days
from xlcovid import soffice
from xlcovid.workbook.saved.package import Book

XLSM = "Calc MS Excel 2007 VBA XML"
LOADING, LAST_20 = "^Cargar datos$", "IAE EN LOS ÚLTIMOS 20 DÍAS"
SETTINGS = (
    ("/org.openoffice.Office.Common/Security/Scripting", "MacroSecurityLevel", 0),
    ("/org.openoffice.Office.Common/Misc", "ShowTipOfTheDay", "false"),
    ("/org.openoffice.Office.Calc/Input", "ReplaceCellsWarning", "false"),
)
RG = approx(1.030, abs=5e-4)


@pytest.fixture(scope="module")
def screen(require):
    require(screens.available(), "Xvfb and xdotool")
    with screens.Screen() as started:
        yield started


@pytest.fixture
def window(screen, install, tmp_path):
    """In a profile of its own, which another LibreOffice does not hold."""
    settings = (profile := install(tmp_path / "settings")) / soffice.SETTINGS
    for path, name, value in SETTINGS:
        item = f'<item oor:path="{path}"><prop oor:name="{name}"><value>{value}</value></prop></item>'
        settings.write_text(soffice.with_setting(settings.read_text(), item))
    with Office(profile, screen.display) as started:
        yield started


def opened(screen, window, path):
    window.open(path, True)
    frame = screen.focus(path.name)
    screen.do("windowsize", frame, 1500, 950)
    time.sleep(1)


def click_button(screen, window, where):
    window.show(where)
    time.sleep(1)
    screen.click(*window.button_on_screen())


def choose_file(screen, path):
    screen.dialog(LOADING)
    screen.enter(path)


def pick(screen, *keys):
    screen.dialog(LOADING)
    screen.do("key", *keys, "Return")


def test_a_resize_during_the_first_calculation_leaves_every_cell_right(screen, window, built):
    path = built("demo.xlsm", "demo")
    for turn in range(int(os.environ.get("XLCOVID_OPENINGS", 2))):
        screen.resize_as_it_opens(path.name, after=turn % 5 / 2)
        window.open(path, True)
        screen.wait_for_resizing()
        assert differences(window.everything(), path) == [], turn


def test_a_day_of_typing_pasting_clicking_and_saving(screen, window, built, run, tmp_path):
    opened(screen, window, built("demo.xlsm", "demo"))
    window.show("EJEMPLOS!A11")
    screen.enter("=RG(A2;A3;A9)")
    assert until(lambda: window.value("EJEMPLOS!A11")) == RG

    window.show("DATOS!C2:C5")
    screen.do("key", "ctrl+c")
    time.sleep(1)
    window.show("DATOS!C227")
    screen.do("key", "ctrl+v")
    until(lambda: window.read("DATOS!C227:C230") == window.read("DATOS!C2:C5"))
    click_button(screen, window, "IAE!A1")
    until(lambda: window.shown() == LAST_20)
    table, buttons = window.read("out_last20"), window.buttons()
    assert table[-1][2] == window.value("out_iae") < Book.open(built("demo.xlsm", "demo"))["out_iae"]

    window.save(saved := tmp_path / "saved.xlsm", XLSM)
    opened(screen, window, saved)
    assert (window.buttons(), window.is_modified()) == (buttons, False)
    click_button(screen, window, "IAE!A1")
    until(lambda: window.shown() == LAST_20)
    assert window.read("out_last20") == table
    assert (window.value("EJEMPLOS!A11"), window.value("out_python")) == (RG, 1)
    assert not re.search(r"Err:|#NAME|#VALUE", str(window.everything()))

    window.show("RESUMEN!A1")
    screen.choose_from_menu(1)
    until(lambda: window.shown() == LAST_20)


def test_the_menu_loads_a_place_that_is_picked_from_a_list(screen, window, built, run, tmp_path):
    lines = [
        f"2021-03-{day:02},{name},{count}"
        for seed, name in enumerate(("Este", "Norte", "Sur"))
        for day, count in enumerate(wave(30, seed), 1)
    ]
    (data := tmp_path / "places.csv").write_text("\n".join(["fecha,provincia,casos nuevos", *lines]))
    opened(screen, window, built("demo.xlsm", "demo"))
    screen.choose_from_menu(0)
    choose_file(screen, data)
    pick(screen, "Down", "Down")
    pick(screen)
    until(lambda: window.value("source_region") == "Norte" and window.value("out_python") == 1)
    assert window.read("DATOS!C2:C31") == [[count] for count in wave(30, 1)]
    assert len(set(window.row_heights("DATOS!A2:A31"))) == 1
    assert max(window.row_heights("DATOS!A2:A300")) < 600  # hundredths of a millimetre


def test_a_weekly_file_in_the_daily_template_opens_a_weekly_workbook(screen, window, built, tmp_path):
    lines = [f"{2021 + at // 52};{at % 52 + 1};{cases}" for at, cases in enumerate(wave(90))]
    (data := tmp_path / "weeks.csv").write_text("\n".join(["ano;semana;casos nuevos", *lines]))
    opened(screen, window, built("demo.xlsm", "demo"))
    click_button(screen, window, "RESUMEN!A1")
    choose_file(screen, data)
    pick(screen)
    pick(screen)
    screen.dialog("^weeks_xlcovid.xlsm")
    until(lambda: window.turn_to("weeks_xlcovid.xlsm"))
    assert window.read("DATOS!C2:C91") == [[count] for count in wave(90)]


def test_a_load_that_removes_the_past_must_be_picked_and_keeps_a_copy(screen, window, run, tmp_path):
    cases = [count + 100 for count in wave(60)]
    assert run("build", write_days("a.csv", new_cases=cases), "-o", "a.xlsm").status == 0
    opened(screen, window, tmp_path / "a.xlsm")
    click_button(screen, window, "RESUMEN!A1")
    choose_file(screen, tmp_path / write_days("b.csv", new_cases=[3] * 60))
    pick(screen)  # with nothing picked, the list comes again
    time.sleep(1)
    assert window.read("DATOS!C2:C61") == [[count] for count in cases]
    screen.focus(LOADING)
    screen.do("key", "Down", "Return")
    pick(screen)
    until(lambda: window.value("DATOS!C61") == 3)
    (copy,) = tmp_path.rglob("a.backup-1.xlsm")
    kept = Book.open(copy)
    assert kept.values(kept.area("data_cases")._replace(top=2, bottom=61)) == cases
