"""The .xlsm, live in LibreOffice after `xlcovid install` in a scratch profile."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from tests.support.office import differences
from tests.support.tables import agree, day, read_csv, wave, write_days
from xlcovid import soffice
from xlcovid.functions import FUNCTIONS
from xlcovid.hosts import bridge, worker
from xlcovid.hosts import libreoffice as host
from xlcovid.workbook.saved.addresses import address
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.sheets.examples import EXAMPLES

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="drives Linux's LibreOffice and reads /proc")
# Only `refresh` renews the bulletin's lists for another week.
FOLLOWING_THE_LISTS = {
    "CALC",
    "RESUMEN",
    "SEÑALES",
    "EVENTOS",
    "REGIONES",
    "MAPA",
    "PERSONAS",
    "FICHA",
    "SERIES",
}
RG = approx(1.030, abs=5e-4)


def typed(office, formula):
    office.type("EJEMPLOS!A11", formula)
    return office.value("EJEMPLOS!A11")


def unexpected(live, path):
    """Without the records of what the source last said, which pasting by hand does not renew."""
    records = r"CALC [CD]\d+|LECTURA .*"
    return [found for found in differences(live, path) if not re.fullmatch(records, " ".join(found[:2]))]


def test_a_days_work_gives_the_headless_results(office, run, tmp_path):
    new = wave(75)
    columns = {
        "active": [9 * n + 1 for n in new],
        "new_cases": new,
        "new_deaths": [n // 30 for n in new],
        "new_recovered": [n // 2 for n in new],
    }
    write_days("a.csv", **{name: values[:50] for name, values in columns.items()})
    assert run("build", "a.csv", "-o", "a.xlsm", "--population", "900000").status == 0
    office.open(tmp_path / "a.xlsm", True)
    assert typed(office, "=RG(A2;A3;A9)") == RG

    serial = 43892
    rows = [
        [n + 1, *(columns[name][n] for name in ("active", "new_cases", "new_deaths"))] for n in range(50, 75)
    ]
    office.paste("DATOS!A52:D76", rows)
    office.paste("DATOS!F52:G76", [[serial + n, columns["new_recovered"][n]] for n in range(50, 75)])
    for name, value in (("in_indicator", "1"), ("in_reference_day", "20"), ("in_day", "70")):
        office.type(name, value)
    live = office.everything()

    options = ("--indicator", "1", "--reference-day", "20", "--day", str(day(70)))
    assert (
        run("refresh", "a.xlsm", "-o", "b.xlsm", "--data", write_days("a.csv", **columns), *options).status
        == 0
    )
    assert unexpected(live, tmp_path / "b.xlsm") == [("EJEMPLOS", "A11", RG, None)]
    assert office.value("out_python") == 1
    script, shown = office.click("IAE", "Últimos 20 días")
    assert ("Last20Days" in script, shown) == (True, "IAE EN LOS ÚLTIMOS 20 DÍAS")
    assert office.read(f"{shown}!A1:D24") == [row[:4] for row in live[shown][:24]]


def test_an_earlier_week_gives_the_headless_results_with_python_and_its_channel_without(
    office, built, run, tmp_path
):
    book = Book.open(path := built("weekly.xlsm", "demo", "--period", "week"))
    inputs = {
        "in_year": book.values(book.area("data_year")._replace(top=250, bottom=250))[0],
        "in_week": 30.0,
    }
    for name, value in inputs.items():
        book[name] = value
    Path("a.xlsm").write_bytes(book.to_bytes())
    assert run("refresh", "a.xlsm").status == 0
    for macros in (True, False):
        office.open(path, macros)
        for name, value in inputs.items():
            office.type(name, str(int(value)))
        differing = {found[0] for found in differences(office.everything(), tmp_path / "a.xlsm")}
        assert office.value("out_python") == macros
        assert bool(differing - FOLLOWING_THE_LISTS) != macros, differing
        expected = Book.open(tmp_path / "a.xlsm")
        for name in ("out_channel", "out_zone", "out_direction"):
            shown = [cell for row in office.read(name) for cell in row]
            assert all(map(agree, shown, expected.values(expected.area(name)))), name
    assert Book.open(path).values(book.area("out_channel")) != expected.values(book.area("out_channel"))


def test_opening_cures_what_was_saved_without_python_and_leaves_nothing_to_save(office, built, tmp_path):
    book = Book.open(built("demo.xlsm", "demo"))
    for area in map(book.area, ("out_python", "out_iae")):
        book.sheets[area.sheet].save_result((area.top, area.left), 0.0)
    (tmp_path / "a.xlsm").write_bytes(book.to_bytes())
    office.open(tmp_path / "a.xlsm", True)
    assert differences(office.everything(), built("demo.xlsm", "demo")) == []
    assert not office.is_modified()


def test_a_workbook_of_the_first_release_still_calculates(office):
    path = Path(__file__).parents[1] / "workbook" / "formats" / "1.xlsm"
    office.open(path, True)
    assert "Last20Days" in office.click("IAE", "Últimos 20 días")[0]
    assert typed(office, "=RG(A2;A3;A9)") == RG
    assert office.value("out_iae") == approx(Book.open(path)["out_iae"])


def test_every_function_with_fewer_arguments_a_row_and_an_error(office, built):
    office.open(built("demo.xlsm", "demo"), True)
    # Each column of inputs again as a row, from row 101 down.
    table = office.read("EJEMPLOS!A1:X61")
    office.paste("EJEMPLOS!A101:BI124", [list(column) for column in zip(*table, strict=True)])
    office.type("EJEMPLOS!A12", "=1/0")

    def value(text):
        return (
            office.read(f"EJEMPLOS!{text}")
            if re.fullmatch(r"[A-Z][\d:A-Z]+", text)
            else text.strip('"')
            if '"' in text
            else float(text)
        )

    def as_row(text):
        cells = re.fullmatch(r"([A-X])(\d+):\1(\d+)", text)
        return (
            ":".join(address(ord(cells[1]) + 36, int(end)) for end in cells.groups()[1:]) if cells else text
        )

    called = set()
    for example in EXAMPLES:
        name, _, listed = example.formula.format(lang="es")[:-1].partition("(")
        function, args = FUNCTIONS[name], listed.split(",")
        required = args[: max(sum(not each.optional for each in function.arguments), 3 * (name == "RG"))]
        expected = function.for_hosts([value(arg) for arg in required])[0][0]
        assert agree(typed(office, f"={name}({';'.join(required)})"), expected), name
        assert agree(typed(office, f"={name}({';'.join(map(as_row, required))})"), expected), name
        assert typed(office, f"={name}({';'.join(['A12', *required[1:]])})") == "#DIV/0!", name
        called.add(name)
    assert called == {name for name, function in FUNCTIONS.items() if function.listed}


def test_errors_are_real_and_nothing_is_read_as_zero(office, built):
    office.open(built("demo.xlsm", "demo"), True)
    assert typed(office, '=EPI_WEEK(DATE(2021;1;2);"mmwr";"week")') == 53
    assert typed(office, "=EPI_WEEK_START(2020;1)-DATE(2019;12;29)") == 0
    assert typed(office, "=RG(A2;A4;A9)") == "#VALUE!"
    assert typed(office, '=IFERROR(RG(A3;A2;A9);"none")') == "none"
    assert typed(office, "=ISNA(IAE(H2:H5))") == 1
    assert typed(office, '=GAUSS_FIT(J2:J18;;"t0")') == approx(36.06 - 12, abs=0.01)
    assert typed(office, "=IAE(H2:H16;0;1)") == "#NUM!"
    assert typed(office, "=IAE(H2:H100000;;1)") == approx(0.732, abs=5e-4)
    office.type("EJEMPLOS!H3", "=NA()")
    assert typed(office, "=IAE(H2:H16)") == "#N/A"
    office.type_array("EJEMPLOS!A13:B13", "=DOUBLING_DAYS({1;2})")
    assert office.read("EJEMPLOS!A13:B13") == [["#NUM!", 2]]


def workers(profile):
    """Ours only: the children of the LibreOffice that runs in this profile."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        try:
            parent = re.search(r"PPid:\s+(\d+)", (process / "status").read_text())[1]
            if (
                b"xlcovid.hosts.worker" in (process / "cmdline").read_bytes()
                and bytes(profile) in Path("/proc", parent, "cmdline").read_bytes()
            ):
                found.append(int(process.name))
        except OSError:
            continue
    return found


def test_one_worker_serves_every_workbook_opens_no_port_and_is_restarted(office, profile, built):
    office.open(built("weekly.xlsm", "demo", "--period", "week"), True)
    office.everything()  # or LibreOffice may still be calculating in the background when the worker dies
    (first,) = workers(profile)
    assert not any("socket" in str(link.readlink()) for link in Path(f"/proc/{first}/fd").iterdir())
    os.kill(first, signal.SIGKILL)
    assert typed(office, "=RSEM(2)") == 128
    (second,) = workers(profile)
    assert second != first


def test_the_worker_ends_with_its_input():
    command = [sys.executable, "-m", "xlcovid.hosts.worker"]
    assert subprocess.check_output(command, input=b'["RSEM", [2]]\n', timeout=60) == b"[[128.0]]\n"


@pytest.mark.parametrize("macros", [True, False], ids=["not installed", "macros blocked"])
def test_without_python_a_new_day_gives_its_20_days_and_the_models_say_what_they_need(
    plain_office, built, shared, macros
):
    data = shared / "data" / "cuba_daily.csv"
    plain_office.open(path := built("cuba.xlsm", "build", data), macros)
    assert plain_office.value("out_python") == 1, "the saved results show until an input changes"
    assert plain_office.value("out_iae") == approx(Book.open(path)["out_iae"])
    for name, value in (("in_reference_day", "135"), ("in_day", "251")):
        plain_office.type(name, value)
    printed = read_csv(shared / "reference" / "cuba_iae_last20.csv")
    table = plain_office.read("out_last20")
    assert [row[0] for row in table] == list(range(232, 252))
    assert [100 * row[2] for row in table] == approx(
        [float(row["iae_percent"]) for row in printed], abs=0.051
    )
    shown = plain_office.everything()
    for sheet in ("RESUMEN", "GAUSS", "SIR"):
        assert "Propiedades > Desbloquear" in str(shown[sheet]), sheet
    errors = {name for name, rows in shown.items() if re.search(r"'(#[A-Z]|Err:)", str(rows))}
    assert errors <= {"CALC", "EJEMPLOS"}
    assert typed(plain_office, "=RG(A2;A3;A9)").startswith(("#", "Err:"))


@pytest.mark.parametrize("command", [("demo.xlsm", "demo"), ("weekly.xlsm", "demo", "--period", "week")])
def test_with_macros_blocked_the_models_outlast_a_recalculation(plain_office, built, command):
    """LibreOffice 25.2 makes one as it opens the workbook."""
    plain_office.open(path := built(*command), False)
    plain_office.recalculate()
    assert plain_office.value("out_python") == 0
    assert {sheet for sheet, *_ in differences(plain_office.everything(), path)} <= {"CALC", "EJEMPLOS"}


def test_the_worker_runs_declared_functions_only_and_outlives_a_fault():
    assert worker.answer('["print", ["x"]]') == worker.answer('["LoadFile._path", ["x"]]') == '[["#NAME?"]]'
    assert worker.answer('["LoadFile.load", []]') == '[["#VALUE!"]]'


def test_skipped_arguments_are_found_in_nested_formulas():
    assert bridge.skipped_arguments("IAE", '=IF(A1;;IAE(INDEX(B:B;;1);";;";;{1;2}))') == {2}


def test_install_doctor_and_uninstall(libreoffice, run, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.delenv("XLCOVID_LIBREOFFICE_PROFILE", raising=False)
    settings = tmp_path / "libreoffice" / "4" / "user" / "registrymodifications.xcu"
    settings.parent.mkdir(parents=True)
    started = '<item oor:path="/org.openoffice.Setup/Office"><prop oor:name="ooSetupInstCompleted"/></item>'
    settings.write_text(soffice.with_setting(soffice.NO_SETTINGS, started))
    before = set(tmp_path.rglob("*"))
    assert "Run xlcovid install" in run("doctor").out
    assert [run("install").status for _ in range(2)] == [0, 0]
    report = run("doctor")
    assert (report.status, report.out.count("FAIL"), "Macro Security" in report.out) == (1, 1, True), (
        report.out
    )
    assert "ok    LibreOffice shows the last 20 days" in report.out
    medium = '<prop oor:name="MacroSecurityLevel" oor:op="fuse"><value>1</value></prop>'
    settings.write_text(soffice.with_setting(settings.read_text(), medium))
    monkeypatch.setattr(
        host, "_trial", lambda *_: '{"call": 1.029994, "typed": 1.029994, "button": [true, 100, 0.5]}'
    )
    assert run("doctor").status == 0
    assert [run("uninstall").status for _ in range(2)] == [0, 0]
    assert set(tmp_path.rglob("*")) == before
