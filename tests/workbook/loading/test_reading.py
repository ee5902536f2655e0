"""The workbook keeps its plan, shows it, and holds the next file to it."""

import itertools
import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.support.tables import Saved, day, parts, wave, write_days

NEW = wave(70)
TOTALS = list(itertools.accumulate(NEW))
FORMATS = Path(__file__).parents[1] / "formats"


def shown(path):
    book = openpyxl.load_workbook(path, read_only=True)
    sheet = book["LECTURA" if "LECTURA" in book.sheetnames else "READING"]
    return {row[0]: row[1:4] for row in sheet.iter_rows(min_row=5, values_only=True) if row}


@pytest.fixture
def book(run):
    assert run("build", write_days("a.csv", casos=TOTALS[:60]), "-o", "a.xlsx").status == 0
    return Path("a.xlsx")


def test_lectura_shows_the_decisions_and_the_account(book):
    rows = shown(book)
    assert rows["Casos acumulados"] == ("casos", "deducido", "casi nunca baja: es un total acumulado")
    assert (rows["Filas usadas"][0], "".join(rows["Casos en total"][0].split())) == ("60", str(TOTALS[59]))


def test_a_file_that_contradicts_the_plan_changes_nothing_until_it_is_settled(book, run):
    before, daily = book.read_bytes(), write_days("b.csv", casos=NEW)
    stopped = run("refresh", book, "--data", daily)
    assert (stopped.status, book.read_bytes()) == (2, before)
    assert "--column new_cases=casos" in stopped.err
    assert run("refresh", book, "--data", daily, "--column", "new_cases=casos").status == 0
    assert shown(book)["Casos nuevos"][:2] == ("casos", "opción")


def test_the_plan_outlives_another_programs_save(book, run):
    openpyxl.load_workbook(book).save(book)
    assert run("refresh", book, "--data", write_days("b.csv", first=59, casos=TOTALS[58:62])).status == 0
    assert sum(row[2] or 0 for row in list(Saved(book).book["DATOS"].values)[1:]) == sum(NEW[1:62])


def test_another_plan_takes_its_place(book, run):
    other = write_days("b.csv", confirmados=NEW)
    assert run("refresh", book, "--data", other).status == 2
    assert run("inspect", other, "-o", "plan.toml").status == 0
    assert run("refresh", book, "--data", other, "--plan", "plan.toml").status == 0
    assert run("refresh", book, "--data", other).status == 0


def test_a_workbook_from_before_plans_gains_one(run):
    book = shutil.copy(FORMATS / "2.xlsx", "a.xlsx")
    loaded = run("refresh", book, "--data", write_days("b.csv", casos=TOTALS), "--force")
    assert loaded.status == 0, loaded.err
    assert {"Casos acumulados", "Cumulative cases"} & set(shown(book))


def test_nothing_about_a_person_gets_in(run):
    rows = [f"Zubieta {at},88{at:04d}77,{day(at % 40 + 1)},{at % 90},{'FM'[at % 2]}" for at in range(200)]
    lines = ["nombre,documento,fecha,edad,sexo", *rows, "Zubieta,88999977,,33,M"]
    Path("a.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    assert run("build", "a.csv", "--period", "week", "-o", "a.xlsx").status == 0
    assert shown("a.xlsx")["Filas que quedan fuera"][0] == "1"
    assert not any(b"Zubieta" in part or b"88999977" in part for part in parts("a.xlsx").values())
