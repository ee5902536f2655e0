"""What .ci/windows runs under pytest, on a Windows Python: the commands, and the functions through COM."""

import ctypes
import datetime as dt
import math
import os
import re
import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import version
from pathlib import Path

import openpyxl
import pytest
import pythoncom
from pytest import approx
from win32com.client import Dispatch

from tests.support import derivations
from tests.support.tables import Outcome, Saved, day, wave, write_days
from xlcovid.functions import FUNCTIONS
from xlcovid.workbook import vba

ROOT = Path(__file__).parents[1]
NEW = wave(60)
START_IF_NEEDED, STOP = 1, -1
DIV0 = -2146826281  # how COM hands over a cell that shows #DIV/0!


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a line in cmd.exe, which expands no wildcard, in a folder whose name is not ASCII."""
    (folder := tmp_path / "Año 2024").mkdir()
    monkeypatch.chdir(folder)
    for variable in ("APPDATA", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent};{os.environ['PATH']}")
    write_days("casos.csv", new_cases=NEW)

    def command(line, expected=0):
        done = subprocess.run(line, shell=True, input=b"", capture_output=True, timeout=600)
        outcome = Outcome(
            done.returncode, done.stdout.decode("utf-8", "replace"), done.stderr.decode("cp1252")
        )
        assert (outcome.status, "Traceback" in outcome.err) == (expected, False), outcome.err
        return outcome

    return command


@pytest.mark.parametrize("book", ["informe.xlsx", "informe.xlsm"])
def test_build_then_refresh(run, book):
    write_days("antes.csv", new_cases=NEW[:50])
    run(f"xlcovid build antes.csv -o {book}")
    assert Saved(book)["out_iae"] == approx(derivations.iae(NEW, 50))
    run(f"xlcovid refresh {book} --data cas*.csv")
    assert Saved(book)["out_iae"] == approx(derivations.iae(NEW, 60))
    assert sorted(os.listdir()) == ["antes.csv", "casos.csv", book]  # noqa: PTH208


def test_a_workbook_that_another_program_holds_is_left_whole(run):
    run("xlcovid build casos.csv -o informe.xlsx")
    with Path("informe.xlsx").open("rb") as held:  # on Windows, that forbids replacing it
        before = held.read()
        assert "another program" in run("xlcovid refresh informe.xlsx --day 40", 2).err
    assert Path("informe.xlsx").read_bytes() == before


def test_a_table_of_several_files_is_utf_8_with_plain_line_ends(run):
    for name, place in (("spain_a.csv", "Cádiz"), ("spain_b.csv", "Łódź")):
        write_days(name, region=[place] * 60, new_cases=NEW)
    run("xlcovid table spain*.csv --kind latest > table.txt")
    text = Path("table.txt").read_bytes().decode()
    assert "\r\r" not in text
    found = {row["region"]: float(row["iae"]) for row in Outcome(0, text, "").rows}
    assert (found["Cádiz"], found["Łódź"]) == (approx(derivations.iae(NEW, 60)),) * 2


def test_a_reader_that_has_had_enough_is_no_failure(run):
    write_days("long.csv", new_cases=wave(3000))
    with subprocess.Popen(
        "xlcovid table long.csv", stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as table:
        table.stdout.close()
    assert table.returncode == 0


def test_a_plan_is_saved_and_read(run):
    write_days("años.csv", **{"casos del día": NEW})
    run("xlcovid inspect años.csv -o plan.toml")
    assert run("xlcovid table años.csv --plan plan.toml").column("new_cases") == NEW


def test_a_large_line_list_is_read_by_duckdb(run):
    rows = [f"{day(1 + at % 60)},Villa {at % 7},{at % 90},{'nota ' * 20}\n" for at in range(6000)] * 100
    Path("línea.csv").write_text("fecha,municipio,edad,observaciones\n" + "".join(rows), encoding="utf-8")
    table = run("python -X importtime -m xlcovid table línea.csv --region Total")
    assert table.column("new_cases") == [10_000] * 60
    assert "duckdb" in table.err


def test_the_weekly_demo_has_its_map(run):
    run("xlcovid demo --period week -o semanal.xlsx")
    assert "MAPA" in openpyxl.load_workbook("semanal.xlsx", read_only=True).sheetnames
    with zipfile.ZipFile("semanal.xlsx") as archive:
        assert any(name.endswith(".png") for name in archive.namelist())


def test_a_workbook_for_each_region_whatever_its_name(run):
    places = ["Norte/Sur", "CON", "¿Dónde?"]
    lines = [f"{day(at + 1)},{place},{count}\n" for place in places for at, count in enumerate(NEW)]
    Path("regiones.csv").write_text("fecha,region,casos nuevos\n" + "".join(lines), encoding="utf-8")
    run("xlcovid build regiones.csv -o informe.xlsx --each-region")
    found = [Saved(book)["out_iae"] for book in Path().glob("informe_*.xlsx")]
    assert len(found) >= len(places)
    assert found == [approx(derivations.iae(NEW, 60))] * len(found)


def test_files_dropped_on_run_py(run):
    Path("población.csv").write_text("municipio,población\nNorte,250000\n", encoding="cp1252")
    write_days("casos.csv", region=["Norte"] * 60, new_cases=NEW)
    run(f'"{sys.base_prefix}\\python.exe" "{ROOT}\\run.py" población.csv casos.csv')
    saved = Saved("casos_xlcovid.xlsx")
    assert (saved["out_iae"], saved["in_population"]) == (approx(derivations.iae(NEW, 60)), 250_000)


def test_install_doctor_and_uninstall_with_no_excel(run, tmp_path):
    run("xlcovid install")
    assert (tmp_path / "Microsoft/Excel/XLSTART/xlcovid.xlam").exists()
    assert re.findall(r"^FAIL +(.*?)\s*$", run("xlcovid doctor", 1).out, re.MULTILINE) == [
        "Excel calculates RG"
    ]
    run("xlcovid uninstall")
    assert list(tmp_path.rglob("*.xlam")) == []


class Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_uint16), ("value", ctypes.c_void_p), ("rest", ctypes.c_void_p))


@pytest.fixture(scope="module")
def server():
    """xlwings' COM server, started as the add-in starts it: by xlwings' DLL, with the add-in's command."""
    name = f"xlwings64-{version('xlwings')}.dll"
    folders = Path(sys.executable).parents[:2]
    library = ctypes.WinDLL(str(next(folder / name for folder in folders if (folder / name).exists())))
    command, answer = vba.server_command(sys.executable).encode("mbcs"), Variant()
    pythoncom.CoInitialize()
    status = library.XLPyDLLActivateAuto(ctypes.byref(answer), command, START_IF_NEEDED)
    assert status == 0, ctypes.wstring_at(answer.value)
    yield Dispatch(pythoncom.ObjectFromAddress(answer.value, pythoncom.IID_IDispatch))
    library.XLPyDLLActivateAuto(ctypes.byref(Variant()), command, STOP)


@pytest.fixture
def call(server):
    """As the VBA calls: every argument is there, and one that was left out is Empty."""

    def through_com(name, *args):
        return server.CallUDF(
            "xlcovid.udfs", name, args + (None,) * (len(FUNCTIONS[name].arguments) - len(args))
        )

    return through_com


def column(values):
    return tuple((value,) for value in values)


def test_rg_and_rprimeg_of_spain(call):
    assert call("RG", 337334.0, 342813.0, 386054.0) == approx(1.030, abs=5e-4)
    assert call("RPRIMEG", 100.0, 100.0 * 2**7) == approx(2)


def test_iae_of_a_column_with_its_heading_and_its_level_in_words(call):
    cells = column(["Casos", *map(float, NEW), None, None])
    assert call("IAE", cells) == approx(derivations.iae(NEW, 60))
    assert call("IAE", cells, column([20.0, 30.0])) == tuple(
        (approx(derivations.iae(NEW, at)),) for at in (20, 30)
    )
    assert call("ALARM_LEVEL", 0.732, "en") == "Increased alarm"


def test_gauss_fit_gives_back_a_bells_parameters(call):
    bell = [5000 * math.exp(-0.01 * (at - 30) ** 2 / 2) for at in range(1, 25)]
    assert call("GAUSS_FIT", column(bell)) == approx((0.01, 30, 5000))


def test_sir_r_is_new_cases_over_removals_at_steady_rates(call):
    cases, recovered, deaths = (
        column(start + rate * at for at in range(40)) for start, rate in ((9e3, 100.0), (0, 45.0), (0, 5.0))
    )
    assert call("SIR_R", cases, recovered, deaths) == approx(2)


def test_errors_dates_and_scipy_cross_com(call, server):
    assert (call("RG", 5.0, 4.0, 9.0), call("RG", DIV0, 4.0, 9.0)) == ("#NUM!", "#DIV/0!")
    serial = float((dt.date(2021, 1, 2) - dt.date(1899, 12, 30)).days)
    assert call("EPI_WEEK", serial) == (2020, 53)
    assert server.CallUDF("xlcovid.hosts.xlwings_calls", "EPI_WEEK_1904", (serial - 1462,)) == (2020, 53)
    # With no deaths, the exact upper limit solves (1 - p)^n = 2.5%.
    assert call("CASE_FATALITY", 0.0, 10.0, "high") == approx(1 - 0.025**0.1)


def test_the_load_buttons_steps_cross_com(server, tmp_path):
    def step(name, *args):
        return server.CallUDF("xlcovid.hosts.xlwings_calls", f"LoadFile.{name}", args)

    _, copy = step("new_copy", "plantilla.xlsm")
    shutil.copy(ROOT / "workbook_template.xlsm", copy)
    data = write_days(tmp_path / "año.csv", new_cases=[7000 + at for at in range(30)])
    outcome, report, *changes = step("load", copy, str(data), "", "", "en")
    assert outcome == "changes", report
    assert set(range(7000, 7030)) <= set(changes)
    step("discard_copy", copy)
    assert not Path(copy).exists()
