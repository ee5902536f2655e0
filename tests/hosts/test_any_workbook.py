"""After `xlcovid install`, LibreOffice has the functions in workbooks that are not ours."""

import re
import zipfile

import pytest
from pytest import approx

from tests.support.office import Office
from xlcovid import soffice
from xlcovid.hosts import bridge, standard_library
from xlcovid.hosts.ledger import Ledger

RG = approx(1.030, abs=5e-4)


def typed(office, formula):
    office.type("Sheet1!B1", formula)
    return office.value("Sheet1!B1")


def test_a_new_workbook_calculates_rg_and_saves_it_under_that_name(office, tmp_path):
    office.new()
    office.paste("Sheet1!A2:A9", [[337334], [342813], *[[None]] * 5, [386054]])
    assert typed(office, "=RG(A2;A3;A9)") == RG
    office.save(path := tmp_path / "new.xlsx", "Calc MS Excel 2007 XML")
    with zipfile.ZipFile(path) as archive:
        assert re.findall(rb">([^<]*)</f>", archive.read("xl/worksheets/sheet1.xml")) == [b"RG(A2,A3,A9)"]
    office.open(path, False)
    office.paste("Sheet1!A9:A9", [[342813 + 7 * 5479]])  # the same rise every day
    assert office.value("Sheet1!B1") == approx(1, abs=1e-6)


def test_errors_blanks_skipped_arguments_and_dates_are_as_in_our_own(office):
    office.new()
    office.paste("Sheet1!A1:A17", [[count] for count in range(100, 270, 10)])
    office.type("Sheet1!C1", "=1/0")
    assert [typed(office, f"=RSEM({each})") for each in ("2", "C1", "C2", "RSEM(1)")] == [
        128,
        "#DIV/0!",
        "#VALUE!",
        1,
    ]
    assert (typed(office, "=IAE(A:A;0;1)"), typed(office, "=IAE(A:A;;1)")) == ("#NUM!", 1)
    office.type_array("Sheet1!D1:E1", "=EPI_WEEK(DATE(2021;1;2))")
    assert office.read("Sheet1!D1:E1") == [[2020, 53]]
    office.count_from_1904("Sheet1!A1:A1")
    assert typed(office, "=EPI_WEEK_START(2020;1)-DATE(2019;12;29)") == 0


def test_a_cell_cannot_reach_the_steps_of_loading():
    with pytest.raises(ValueError, match="LoadFile"):
        bridge.for_any_cell("LoadFile.new_copy", ("a",))


def test_the_users_own_macros_and_settings_stay(tmp_path, monkeypatch):
    monkeypatch.setattr("xlcovid.hosts.ledger.settings_folder", lambda: tmp_path)
    theirs = (
        '<item oor:path="/org.openoffice.Office.Events/ApplicationEvents/Bindings"><node oor:name="OnLoad" '
        'oor:op="replace"><prop oor:name="BindingURL"><value>vnd.sun.star.script:Mine</value></prop>'
        "</node></item>"
    )
    index, settings = tmp_path / "user" / "basic" / "Standard" / "script.xlb", tmp_path / soffice.SETTINGS
    index.parent.mkdir(parents=True)
    index.write_text('<library:library>\n <library:element library:name="Mine"/>\n</library:library>')
    settings.write_text(soffice.with_setting(soffice.NO_SETTINGS, theirs))
    before = index.read_text(), settings.read_text()
    for lang in ("es", "en"):
        standard_library.install(Ledger(), tmp_path, lang)
    assert standard_library.is_current(tmp_path)
    assert [settings.read_text().count(words) for words in ("Load data", "Cargar", "OnLoad")] == [1, 0, 1]
    Ledger().undo(print)
    assert (index.read_text(), settings.read_text()) == before


def test_uninstall_finds_the_menu_after_libreoffice_has_rewritten_its_settings(
    install, run, tmp_path, monkeypatch
):
    with Office(profile := install(tmp_path)) as office:
        office.new()
        assert typed(office, "=RSEM(2)") == 128
    assert standard_library.is_current(profile)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.delenv("XLCOVID_LIBREOFFICE_PROFILE", raising=False)
    (profile / ".lock").touch()
    assert "close LibreOffice" in run("uninstall").err
    (profile / ".lock").unlink()
    assert run("uninstall").status == 0
    assert not re.search("xlcovid[.]menu|XlCovid", (profile / soffice.SETTINGS).read_text())
    with Office(profile) as office:
        office.new()
        assert typed(office, "=RSEM(2)") == "#NAME?"
