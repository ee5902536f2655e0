"""install, doctor and uninstall for Excel, in a mock home folder."""

import csv
import sys
from importlib.resources import files

import pytest
from pyopenvba import ExcelFile
from xlwings.utils import prepare_sys_path

from xlcovid.functions import FUNCTIONS
from xlcovid.hosts import excel, libreoffice
from xlcovid.hosts.ledger import Ledger

INTERPRETER = f'"INTERPRETER_WIN","{sys.executable}"\r\n'.encode()
OFF_THE_PATH = b'"ADD_WORKBOOK_TO_PYTHONPATH","false"\r\n'


@pytest.fixture
def windows(tmp_path, monkeypatch):
    """A home folder in which only Excel is taken to be installed."""
    for variable in ("HOME", "USERPROFILE", "XDG_CONFIG_HOME", "APPDATA", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setattr(excel, "present", lambda: True)
    monkeypatch.setattr(libreoffice, "present", lambda: False)
    return tmp_path


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("settings", [None, b'"PYTHONPATH","C:\\mine"\r\n'])
def test_install_adds_to_the_users_settings_and_uninstall_puts_everything_back(windows, run, settings):
    conf, startup = windows / ".xlwings" / "xlwings.conf", excel._startup_folder()
    if settings:
        for path, content in ((conf, settings), (startup / "xlwings.xlam", b"an older add-in")):
            path.parent.mkdir(parents=True)
            path.write_bytes(content)
    before = snapshot(windows)
    assert [run("install", "--lang", lang).status for lang in ("es", "en")] == [0, 0]
    assert conf.read_bytes() == INTERPRETER + OFF_THE_PATH + (settings or b"")
    assert (startup / "xlwings.xlam").read_bytes() == files("xlwings").joinpath(
        "addin", "xlwings.xlam"
    ).read_bytes()
    with ExcelFile(startup / "xlcovid.xlam") as addin:
        assert FUNCTIONS["RG"].arguments[1].help.en in addin.get_module("XlCovidWords")
    assert [run("uninstall").status for _ in range(2)] == [0, 0]
    assert snapshot(windows) == before


def test_the_users_own_interpreter_is_left_and_doctor_names_each_remedy(windows, run):
    conf = windows / ".xlwings" / "xlwings.conf"
    assert "run xlcovid install" in run("doctor").out
    conf.parent.mkdir()
    theirs = f'"Interpreter_Win","{windows}/WindowsApps/python.exe"\r\n'.encode()
    conf.write_bytes(theirs)
    (windows / "Packages" / "Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert "is left as it is" in run("install").out
    assert conf.read_bytes() == theirs
    (excel._startup_folder() / "xlwings.xlam").write_bytes(b"another version")
    report = run("doctor")
    assert (report.status, report.out.count("FAIL")) == (1, 5)
    for remedy in (
        "Install xlcovid in that Python",
        "python.org",
        "office.com",
        "--force-reinstall xlwings",
        "Close Excel",
    ):
        assert remedy in report.out
    assert "ok    the xlcovid add-in has every function" in report.out
    assert f"ok    the add-in starts {sys.executable}" in report.out


def test_install_upgrades_the_first_releases_settings_and_yields_to_the_users(windows, run):
    conf = windows / ".xlwings" / "xlwings.conf"
    Ledger().set_lines(conf, [INTERPRETER])
    assert "FAIL  Python can start from SharePoint" in run("doctor").out
    assert "Reinicie Excel" in run("install", "--lang", "es").out
    assert conf.read_bytes() == INTERPRETER + OFF_THE_PATH
    theirs = OFF_THE_PATH.replace(b"false", b"true")
    conf.write_bytes(conf.read_bytes() + theirs)
    run("install")
    assert conf.read_bytes() == INTERPRETER + theirs
    conf.write_bytes(INTERPRETER + OFF_THE_PATH)  # now by their own hand
    run("uninstall")
    assert conf.read_bytes() == OFF_THE_PATH


def test_with_our_settings_xlwings_starts_from_sharepoint_and_imports_nothing_beside_the_workbook(
    windows, run, monkeypatch
):
    run("install")
    settings = dict(csv.reader((windows / ".xlwings" / "xlwings.conf").read_text().splitlines()))

    def path_for(setting, workbook):
        """With the text that the add-in's XLPyCommand puts together."""
        monkeypatch.setattr(sys, "path", list(sys.path))
        prepare_sys_path(f"{setting};{workbook};{windows}/XLSTART/xlwings.xlam;;;;")
        return sys.path

    remote, local = "https://ministry.sharepoint.com/sites/epi/Shared/a.xlsm", windows / "mail" / "a.xlsm"
    for workbook in (remote, local):
        path = path_for(settings["ADD_WORKBOOK_TO_PYTHONPATH"], workbook)
        assert not any("sharepoint" in entry or entry.startswith(str(windows)) for entry in path)
    assert str(local.parent) in path_for("true", local)
    with pytest.raises(Exception, match=r"SharePoint|root"):  # off Windows it fails before it can say why
        path_for("true", remote)
