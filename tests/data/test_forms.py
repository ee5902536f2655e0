"""A file as people save it gives the clean file's result, or a message that says what to do."""

import datetime as dt
import itertools
import subprocess
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.support.office import PLAIN_ENVIRONMENT
from tests.support.tables import day, wave, write_days
from xlcovid import files
from xlcovid.data.source import sheet
from xlcovid.data.words import headers

NEW = [97 * count for count in wave(65)[25:]]
TOTALS = list(itertools.accumulate(NEW))
MONTHS = {3: ("marzo", "Mar", "març"), 4: ("abril", "Apr", "abril")}
FORMS = {
    "encoding": ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"],
    "separator": [",", ";", "\t", "|"],
    "declared": [False, True],
    "newline": ["\n", "\r\n", "\r"],
    "date": [
        str,
        lambda d: f"{d:%d/%m/%Y}",
        lambda d: f"{d.month}/{d.day}/{d:%y}",
        lambda d: f"{d:%d.%m.%y}",
        lambda d: f"{d:%y-%m-%d}",
        lambda d: f"{d:%Y%m%d}",
        lambda d: f"{d}T18:00:00Z",
        lambda d: f"{d:%d/%m/%Y} 0:00",
        lambda d: f"martes, {d.day} de {MONTHS[d.month][0]} de {d.year}",
        lambda d: f"{MONTHS[d.month][1]} {d.day}, {d.year}",
        lambda d: f"{d.day}-{MONTHS[d.month][2]}-{d:%y}",
        lambda d: str((d - dt.date(1899, 12, 30)).days),
    ],
    "number": [
        str,
        lambda n: f"{n:,}",
        lambda n: f"{n:,}".replace(",", "."),
        lambda n: f"{n:,}".replace(",", "\xa0"),
        lambda n: f"{n},0",
        lambda n: f"{n:,}".replace(",", ".") + ",00",
        lambda n: f"{n:,.2f}",
    ],
    "header": [("date", "cases"), ("FECHA", "Casos Confirmados"), (" Día ", "Nº de casos"), ("data", "casi")],
    "title": [[], [["Situación de la COVID-19: casos"], ["Actualizado", "10/04/2020"], []]],
    "footer": [[], [[], ["Total", "9999999"], ["Fuente: Ministerio, área 3"], ["* provisional"]]],
    "blank_rows": [False, True],
    "newest_first": [False, True],
    "daily": [False, True],
}


def write(form):
    form = {name: options[0] for name, options in FORMS.items()} | form
    rows = [
        [form["date"](day(n)), form["number"](count)]
        for n, count in enumerate(NEW if form["daily"] else TOTALS, 1)
    ]
    rows = rows[:: -1 if form["newest_first"] else 1]
    if form["blank_rows"]:
        rows[5:5] = [[], ["", ""]]
    mark = form["separator"]
    lines = [
        mark.join(f'"{cell}"' if mark in cell else cell for cell in row)
        for row in [*form["title"], form["header"], *rows, *form["footer"]]
    ]
    text = form["newline"].join([f"sep={mark}"] * form["declared"] + lines)
    Path("form.csv").write_bytes(text.encode(form["encoding"]))
    return "form.csv"


@pytest.mark.parametrize(
    "form", [{name: option} for name, options in FORMS.items() for option in options[1:]]
)
def test_each_form(run, form):
    table = run("table", write(form))
    assert table.column("cases") == TOTALS
    assert table.rows[0]["date"] == "2020-03-02"


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=60)
@given(st.fixed_dictionaries({name: st.sampled_from(options) for name, options in FORMS.items()}))
def test_any_mix_of_forms(run, form):
    rows = run("table", write(form)).rows
    assert [(row["date"], int(row["cases"])) for row in rows] == [
        (str(day(n)), t) for n, t in enumerate(TOTALS, 1)
    ]


def write_workbook(path, sheet_name="Hoja1", header=("Fecha", "Casos")):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        book.add_worksheet("Léame").write("A1", "Notas")
        sheet = book.add_worksheet(sheet_name)
        sheet.write("A1", "Parte diario")
        sheet.write_row(2, 0, header)
        for n, (new, total) in enumerate(zip(NEW, TOTALS, strict=True), 1):
            sheet.write_row(
                2 + n, 0, [day(n), total] if len(header) == 2 else [n, 2 * new, new, n % 3, 1.5, day(n)]
            )


@pytest.mark.parametrize("suffix", ["xlsx", "xlsm"])
def test_workbooks(run, suffix):
    write_workbook(f"data.{suffix}")
    assert run("table", f"data.{suffix}").column("cases") == TOTALS


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_older_and_open_workbooks(run, libreoffice, tmp_path, suffix):
    write_workbook("data.xlsx")
    command = [
        "soffice",
        f"-env:UserInstallation={tmp_path.as_uri()}/profile",
        "--headless",
        "--convert-to",
        suffix,
    ]
    subprocess.run([*command, "data.xlsx"], env=PLAIN_ENVIRONMENT, check=True, capture_output=True)
    assert run("table", f"data.{suffix}").column("cases") == TOTALS


@pytest.mark.parametrize(
    "header",
    [("DÍA", "ACTIVOS", "CONFIRMADOS", "FALLECIDOS", "TASA", "FECHA"), (*"N1234", "Fecha")],
)
def test_the_cuban_authors_sheet(run, header):
    write_workbook("cuba.xlsx", "DATOS", header)
    table = run("table", "cuba.xlsx")
    assert (table.column("new_cases"), table.column("active")) == (NEW, [2 * new for new in NEW])


@pytest.mark.parametrize(
    ("header", "measure", "cumulative"),
    [
        ("DEFUNCIONES", "deaths", None),
        ("Óbitos acumulados", "deaths", True),
        ("casosNovos", "cases", False),
        ("nuovi_positivi", "cases", False),
        ("totale_positivi", "active", None),
        ("Defuncions diàries", "deaths", False),
        ("total_cases", "cases", True),
        ("Cumulative_deaths", "deaths", True),
        ("New_cases", "cases", False),
        ("popData2019", "population", None),
        ("Casos activos", "active", None),
        ("dimessi_guariti", "recovered", None),
        ("new_cases_per_million", None, None),
        ("new_cases_smoothed", None, None),
        ("% positivos", None, None),
        ("casos sospechosos", None, None),
        ("Cumulative_number_for_14_days_of_COVID-19_cases_per_100000", None, None),
    ],
)
def test_headers(header, measure, cumulative):
    assert (headers.meaning(header) or (None, None))[:2] == (measure, cumulative)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "Date_reported,Country_code,Country,WHO_region,New_cases,Cumulative_cases",
            "{date},X,{place},EURO,{new},{total}",
        ),
        (
            "iso_code,continent,location,date,total_cases,new_cases,new_cases_smoothed",
            "X,Europe,{place},{date},{total},{new},1.5",
        ),
        (
            "dateRep,day,month,year,cases,countriesAndTerritories,geoId,popData2019",
            "{date:%d/%m/%Y},1,1,2020,{new},{place},X,1000",
        ),
        ("data,codice_regione,denominazione_regione,totale_casi", "{date}T17:00:00,1,{place},{total}"),
    ],
    ids=["WHO", "OWID", "ECDC", "Italy"],
)
def test_the_usual_long_files(run, header, row):
    days = [
        {"date": day(n), "new": new, "total": total}
        for n, (new, total) in enumerate(zip(NEW, TOTALS, strict=True), 1)
    ]
    Path("long.csv").write_text(
        "\n".join([header, *(row.format(place=p, **d) for p in ("Norte", "Sur") for d in days)])
    )
    assert run("table", "long.csv", "--region", "sur").column("cases") == TOTALS


def test_wide_files_take_their_measure_from_their_name_or_from_column(run):
    dates = ",".join(f"{day(n):%-m/%-d/%y}" for n in range(1, 41))
    for name, share in (("a", 1), ("b", 4), ("deaths", 100)):
        counts = ",".join(str(total // share) for total in TOTALS)
        Path(f"{name}.csv").write_text(
            f"Province/State,Country/Region,Lat,{dates}\n,X,1.5,{counts}\nP,Y,2,{counts}\n"
        )
    table = run("table", "a.csv", "b.csv", "deaths.csv", "--column", "recovered=b.csv", "--region", "P")
    assert table.column("active") == [total - total // 4 - total // 100 for total in TOTALS]
    assert table.rows[0]["region"] == "P, Y"


@pytest.mark.parametrize(
    ("lines", "cause", "remedy", "cases"),
    [
        (["date,total_cases", "01/02/2020,1", "02/02/2020,3"], "ambiguous", "--date-order dmy", [1, 3]),
        (
            ["date,cases", "2020-03-01,1", "2020-03-02,3"],
            "cumulative or daily",
            "--column new_cases=cases",
            [1, 4],
        ),
        (
            ["date;total_cases", "2020-03-01;1.23", "2020-03-02;1.234"],
            "thousands or decimals",
            "--decimal .",
            [1.23, 1.234],
        ),
        (["date,xyz", "2020-03-01,1", "2020-03-02,3"], "no column of cases", "--column cases=xyz", [1, 3]),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(run, lines, cause, remedy, cases):
    Path("a.csv").write_text("\n".join(lines))
    refused = run("table", "a.csv")
    assert (refused.status, refused.out) == (2, "")
    assert cause in refused.err
    assert remedy.split()[0] in refused.err
    assert run("table", "a.csv", *remedy.split()).column("cases") == cases


@pytest.mark.parametrize(
    ("last_line", "message"),
    [
        ("2020-04-31,5", "line 42: '2020-04-31' under 'date' is not a date"),
        ("2020-04-11,<5", "line 42: '<5' under 'cases' is not a number"),
        ("2020-04-11,9,999", "line 42: 3 cells under 2 headers"),
        ('2020-04-11,"5', "stray quote"),
        ("2190-04-11,5", "isolated or future date, left out: 1 (2190-04-11; line 42)"),
    ],
)
def test_a_bad_row_is_never_skipped_in_silence(run, last_line, message):
    path = write_days(Path("a.csv"), cases=TOTALS)
    path.write_text(path.read_text() + last_line)
    assert message in run("table", path).err


def test_a_column_that_belies_its_role_is_refused(run):
    path = write_days("a.csv", count=wave(120))
    assert "If it is daily" in run("table", path, "--column", "cases=count").err
    assert "no such header among date, count" in run("table", path, "--column", "cases=x").err


@pytest.mark.parametrize("command", ["table", "refresh"])
def test_unreadable_files_get_a_plain_message(run, command, monkeypatch):
    write_workbook("whole.xlsx")
    Path("cut.xlsx").write_bytes(Path("whole.xlsx").read_bytes()[:2000])
    Path("locked.xlsx").write_bytes(files.OLE_MAGIC + "EncryptedPackage".encode("utf-16-le"))
    Path("empty.xlsx").touch()
    with zipfile.ZipFile("other.xlsx", "w") as archive:
        archive.writestr("a.txt", "a")
    for name, cause in {
        "cut": "damaged",
        "locked": "password",
        "empty": "empty",
        "absent": "cannot read",
        "other": "workbook",
    }.items():
        refused = run(command, f"{name}.xlsx")
        assert (refused.status, cause in refused.err) == (2, True), refused.err
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 1000)
    assert "unpacks to" in run(command, "whole.xlsx").err


def test_limits_on_rows_and_days(run, monkeypatch):
    path = write_days("long.csv", new_cases=[1] * 5001)
    assert len(run("table", path).rows) == 5001
    monkeypatch.setattr(sheet, "MAX_ROWS", 5000)
    assert "more than 5,000 rows" in run("table", path).err


def test_our_own_workbook_reads_back_as_its_data(run):
    path = write_days("a.csv", new_cases=[*NEW[:9], None, *NEW[10:]], new_deaths=range(40))
    assert run("build", path, "-o", "a.xlsx", "--population", "1000000").status == 0
    assert run("table", "a.xlsx").out == run("table", path).out


def test_a_long_column_that_changes_its_form_midway(run):
    counts = [1000 + n for n in range(4500)]
    written = [f"{count:,}".replace(",", ".") if 2500 < n < 2600 else count for n, count in enumerate(counts)]
    assert run("table", write_days("a.csv", new_cases=written)).column("new_cases") == counts


def test_a_dated_footnote_is_not_a_case(run):
    Path("a.csv").write_text(
        "fecha\n1 de marzo de 2020\nMar 1st 2020\n02Mar2020\nActualizado el 9 de marzo de 2020\n"
    )
    assert run("table", "a.csv").column("new_cases") == [2, 1]


def test_dates_that_a_spreadsheet_half_converted_are_refused(run):
    with xlsxwriter.Workbook("a.xlsx", {"default_date_format": "m/d/yy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_column(
            "A1", ["Fecha", *(dt.date(2020, n, 3) if n < 13 else f"{n}/03/2020" for n in range(1, 21))]
        )
        sheet.write_column("B1", ["Casos nuevos", *NEW[:20]])
    assert "day and month swapped" in run("table", "a.xlsx").err
