"""Tests on the saved file itself."""

import datetime as dt
import re
import subprocess
import sys
from pathlib import Path

import pyopenvba
import pytest
from lxml import etree
from pytest import approx

from tests.support.tables import Saved, agree, parts, read_csv, wave, write_days
from xlcovid.functions import FUNCTIONS
from xlcovid.workbook.sheets.examples import EXAMPLES

ROOT = Path(__file__).parents[2]
EDITIONS = [
    ("demo.xlsm", "demo"),
    ("demo.xlsx", "demo"),
    ("en.xlsm", "demo", "--lang", "en"),
    ("en.xlsx", "demo", "--lang", "en"),
]
# In Excel 2016, Excel for Mac and the web, LibreOffice and Google Sheets.
COMMON_FUNCTIONS = (
    "ABS AND AVERAGE CHAR CHOOSE COLUMN COUNT COUNTA COUNTIF DAY FIXED IF IFERROR INDEX INT ISNUMBER LARGE "
    "LEFT LEN LN MATCH MAX MID MIN MOD MONTH N NA NOT NOW OR RIGHT ROUND ROUNDUP ROW SIGN SLOPE SQRT "
    "SUBSTITUTE SUM SUMIF SUMPRODUCT WEEKDAY YEAR"
)


def formulas(path):
    sheets = (
        content for name, content in parts(path).items() if re.fullmatch(r"xl/worksheets/\w+\.xml", name)
    )
    return [text for sheet in sheets for text in etree.fromstring(sheet).xpath("//*[name()='f']/text()")]


def functions_used(path):
    return {
        name
        for text in formulas(path)
        for name in re.findall(r"([A-Z_][\w.]*)\(", re.sub(r'"[^"]*"', "", text))
    }


@pytest.mark.parametrize("suffix", ["xlsm", "xlsx"])
def test_cubas_last_20_days_are_the_papers(built, shared, suffix):
    options = ["--indicator", "2", "--reference-day", "135", "--day", "251", "--population", "11200000"]
    saved = Saved(built(f"cuba.{suffix}", "build", shared / "data" / "cuba_daily.csv", *options))
    printed = [
        [
            int(row["day"]),
            dt.datetime.fromisoformat(row["date"]),
            approx(float(row["iae_percent"]) / 100, abs=5e-4),
            f"Alarma {row['level']}",
        ]
        for row in read_csv(shared / "reference" / "cuba_iae_last20.csv")
    ]
    assert saved.rows("out_last20") == printed
    assert [saved["out_iae"], saved["out_alarm_level"]] == printed[-1][2:]


@pytest.mark.parametrize("suffix", ["xlsm", "xlsx"])
def test_spains_weekly_table(built, spain, run, suffix):
    saved = Saved(built(f"spain.{suffix}", "build", *spain))
    weeks = {str(row[0].date()): row for row in saved.rows("out_weekly") if row[0]}
    august = weeks["2020-08-14"]
    assert (august[6], august[8], august[4]) == (
        approx(1.030, abs=5e-4),
        approx(1.058, abs=5e-4),
        approx(91.95, abs=5e-3),
    )
    assert (
        sum(
            "contradice" in (row[17] or "")
            for start, row in weeks.items()
            if "2020-07-10" <= start <= "2020-09-18"
        )
        == 6
    )
    table = run("table", *spain, "--kind", "weekly")
    for name, at in {
        "ia14": 2,
        "ratio14": 3,
        "ia7": 4,
        "ratio7": 5,
        "rg": 6,
        "rprimeg": 8,
        "rsem": 9,
        "days": 10,
        "s1": 14,
        "a1": 15,
    }.items():
        assert all(
            agree(weeks[row["start"]][at], value)
            for row, value in zip(table.rows, table.column(name), strict=True)
        ), name
    weekend = next(row for row in saved.book["DATOS"].values if row[5] == dt.datetime(2020, 7, 4))
    assert (weekend[8], "Casos: sin informe" in weekend[9]) == (1, True)
    assert "El total baja el 2020-04-19, 2020-05-25" in saved.words("AVISOS")
    assert "No hay recuperados" in saved.words("SIR")


def test_the_model_sheets_show_italys_fit_and_the_tables_r(built, shared, run):
    source = (shared / "data" / "italy_national.csv", "--day", "2020-03-29", "--population", "60000000")
    book = Saved(built("italy.xlsx", "build", *source)).book
    assert [book["GAUSS"][cell].value for cell in ("B10", "B11", "B12")] == approx(
        [84488, 35.33 + 6, 0.006923], rel=2e-4
    )
    table = run("table", *source)
    assert (book["SIR"]["B7"].value, book["SIR"]["B14"].value) == approx(
        (table.column("rt")[-1], table.column("sir_r")[-4])
    )
    assert "difieren mucho" in book["SIR"]["A19"].value


@pytest.mark.parametrize("edition", EDITIONS)
def test_the_package_is_sound(built, edition):
    path = built(*edition)
    for name, content in parts(path).items():
        if name.endswith((".xml", ".rels", ".vml")):
            etree.fromstring(content)
    assert not pyopenvba.check_file(path).issues  # relationships, content types and the VBA project
    saved = Saved(path)
    assert saved["format_version"] == 3
    for sheet in saved.book:
        if sheet.sheet_state == "visible":
            assert not re.search(r"#(N/A|\w+[!?])", saved.words(sheet.title)), sheet.title
            assert sheet.protection.sheet == (sheet.title not in ("DATOS", "DATA"))
    for name in (name for name in saved.book.defined_names if name.startswith("in_")):
        sheet, cell = next(saved.book.defined_names[name].destinations)
        assert not saved.book[sheet][cell].protection.locked
        assert any(
            cell.replace("$", "") in rule for rule in saved.book[sheet].data_validations.dataValidation
        )
    assert re.search("SIMULA", saved.words(saved.book.sheetnames[1]))


def test_charts_hold_their_own_numbers_for_previews(built):
    charts = [
        etree.fromstring(content)
        for name, content in parts(built(*EDITIONS[0])).items()
        if "charts/chart" in name
    ]
    assert len(charts) > 10
    for chart in charts:
        assert any("simulados" in name.text for name in chart.iterfind(".//{*}ser/{*}tx//{*}v"))
        assert any(point.text != "#N/A" for point in chart.iterfind(".//{*}lineChart//{*}val//{*}v"))


def test_the_xlsx_needs_nothing_and_the_xlsm_calls_every_function(built):
    assert functions_used(built(*EDITIONS[1])) <= set(COMMON_FUNCTIONS.split())
    assert not any("vba" in name for name in parts(built(*EDITIONS[1])))
    assert functions_used(built(*EDITIONS[0])) >= set(FUNCTIONS)


def test_both_editions_show_the_same_numbers(built):
    macros, plain = (Saved(built(*edition)).book for edition in EDITIONS[:2])
    for sheet in macros.worksheets[1:]:
        for row in sheet.iter_rows():
            for cell in row:
                if isinstance(cell.value, int | float):
                    assert agree(cell.value, plain[sheet.title][cell.coordinate].value), (
                        sheet.title,
                        cell.coordinate,
                    )


def test_the_xlsm_asks_python_for_its_tables_and_each_model_once(built):
    """Its cells fall back on the native formulas, so a call that failed would otherwise go unseen."""
    saved = Saved(built(*EDITIONS[0]))
    calls = {cells[0]: cells[1:4] for cells in saved.book["CALC"].iter_cols(max_row=4, values_only=True)}
    weeks = saved.rows("out_weekly")[:3]
    for name, at in {"ia14": 2, "ratio7": 5, "rg": 6, "growth": 7, "rprimeg": 8, "rg_reading": 12}.items():
        assert list(calls[f"python_{name}"]) == [week[at] for week in weeks]
    assert list(calls["python_recent_iae"]) == [day[2] for day in saved.rows("out_last20")[:3]]
    assert sum("XLCOVID_MODEL" in text for text in formulas(built(*EDITIONS[0]))) == 5


def test_the_examples_give_the_papers_figures(built):
    sheet = Saved(built(*EDITIONS[0])).book["EJEMPLOS"]
    assert [sheet[cell].value for cell in ("A2", "A3", "A9")] == [337334, 342813, 386054]
    for row, example in enumerate(EXAMPLES, 2):
        if example.published:
            assert sheet[f"D{row}"].value == approx(example.published, rel=5e-3), example.formula


@pytest.mark.parametrize("edition", EDITIONS[2:])
def test_the_english_workbook_has_no_spanish(built, edition):
    for name, content in parts(built(*edition)).items():
        if name.endswith((".xml", ".vml")) and "theme" not in name:
            shown = content.decode().replace('"sin datos"', "")  # which the LAMBDA names read
            assert not re.search(r"[áéíóúñÚÍÓ]|\b(los|las|del|datos|casos|hasta|DATOS)\b", shown), name


@pytest.mark.parametrize("edition", EDITIONS[::2])
def test_the_vba_compiles(built, edition):
    checker = Path(sys.executable).with_name("pyvbaanalysis")
    checked = subprocess.run([checker, built(*edition)], capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout


def test_the_template_is_not_stale(built):
    """Rebuild it with: xlcovid demo -o workbook_template.xlsm"""

    def rounded(content):  # the last digits of a result vary with the processor
        return re.sub(
            rb"(?<=v>)-?\d+(\.\d+)?(e-?\d+)?(?=<)",
            lambda number: b"%.5g" % round(float(number[0]), 9),
            content,
        )

    fresh, committed = parts(built(*EDITIONS[0])), parts(ROOT / "workbook_template.xlsm")
    assert fresh.keys() == committed.keys()
    assert [name for name in fresh if rounded(fresh[name]) != rounded(committed[name])] == []


def test_ten_days_give_reasons_in_place_of_results(run):
    assert run("build", write_days("a.csv", new_cases=wave(10)), "-o", "a.xlsm", "--lang", "en").status == 0
    saved = Saved("a.xlsm")
    reasons = {
        "IAE": "It takes 14 days",
        "GAUSS": "It takes 17 days",
        "FORECAST": "it takes 25 days",
        "SUMMARY": "IAE not available",
    }
    assert all(reason in saved.words(sheet) for sheet, reason in reasons.items())
    sums = next(content for content in parts("a.xlsm").values() if b"Cases in 40 days" in content)
    assert b"(too few data)" in sums


def test_5000_days_fit(run):
    path = write_days("a.csv", new_cases=wave(5000))
    assert run("build", path, "-o", "a.xlsx", "--week-start", "lunes").status == 0
    saved = Saved("a.xlsx")
    assert saved["out_iae"] == approx(run("table", path, "--kind", "latest").column("iae")[0])
    assert saved.rows("out_weekly")[-1][0] == dt.datetime(2020, 3, 2)
    axis = etree.fromstring(parts("a.xlsx")["xl/charts/chart1.xml"]).find(".//{*}dateAx")
    assert [each.get("val") for each in axis[-2:]] == ["36", "months"]  # five labels for 14 years
