"""The weekly workbook as `build` and `refresh` save it."""

import datetime as dt
import zipfile

import numpy as np
import pytest

from tests.support.tables import Saved, parts
from tests.support.weeks import numbered, seasonal, write_weeks
from xlcovid.functions.cases_forecast import CASES_FORECAST
from xlcovid.functions.weekly_rt import RT_WEEKLY


@pytest.mark.parametrize("name", ["dengue.xlsx", "dengue.xlsm"])
def test_colombia(built, shared, name):
    path = shared / "data" / "colombia_dengue_weekly.csv"
    saved = Saved(built(name, "build", path, "--disease", "dengue", "--exclude-years", "2019,2024"))
    years, weeks, cases = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(0, 1, 3)).T
    logs = np.log1p(cases[(weeks == 52) & (years >= 2020) & (years <= 2023)])
    half = 3.182446305 * logs.std(ddof=1) / 2
    limits = np.expm1(logs.mean() + half * np.array([-1, 0, 1]))
    assert saved.rows("out_channel")[52][:5] == pytest.approx([53, cases[-1], *limits])
    assert limits[1] < cases[-1] < limits[2] and saved["out_zone"] == "Alerta"
    assert saved["out_rt"] == pytest.approx(RT_WEEKLY(cases, 16, 6, output="mean"))
    assert saved.rows("out_forecast") == np.round(CASES_FORECAST(cases, 4, "week")).tolist()
    shown = (cell for sheet in saved.book if sheet.sheet_state == "visible" for row in sheet for cell in row)
    assert [cell.coordinate for cell in shown if cell.data_type == "e"] == []


def test_refresh_adds_a_week_and_the_models_follow(run, tmp_path):
    rows = numbered([*seasonal(240), 9000])
    assert (
        run("build", write_weeks(tmp_path / "a.csv", rows[:-1]), "-o", "w.xlsx", "--title", "=1+1").status
        == 0
    )
    assert run("refresh", "w.xlsx", "--data", write_weeks(tmp_path / "b.csv", rows)).status == 0
    saved = Saved(tmp_path / "w.xlsx")
    assert (saved["out_zone"], saved["out_direction"]) == ("Epidemia", "En ascenso")
    assert (saved["out_level"], saved.book["RESUMEN"]["A1"].value) == ("Muy alta", "=1+1")


def test_days_are_added_up_and_the_unfinished_week_waits(run, tmp_path):
    days = (f"{dt.date(2024, 1, 7) + dt.timedelta(day)},100" for day in range(7 * 8 + 2))
    (tmp_path / "days.csv").write_text("\n".join(["date,new_cases", *days]))
    assert run("build", "days.csv", "--period", "week", "-o", "w.xlsx", "--lang", "en").status == 0
    saved = Saved(tmp_path / "w.xlsx")
    summary = saved.book["SUMMARY"]
    assert (summary["A5"].value, summary["A8"].value) == ("No endemic channel", 700)
    assert saved["out_direction"] != "Falling"
    assert saved.rows("out_forecast")[0][1] == 700
    assert "No thresholds" in saved.book["THRESHOLDS"]["A19"].value


def test_each_region_has_its_zone(run, tmp_path):
    endings = {"Calma": [1, 1], "Brote": [9000, 9000], "Muda": [500, None]}
    rows = [
        [*row, name]
        for seed, (name, ending) in enumerate(endings.items())
        for row in numbered([*seasonal(240, seed, 5 if name == "Muda" else 200), *ending])
    ]
    path = write_weeks(tmp_path / "a.csv", rows, "año;semana;casos;provincia")
    assert run("build", path, "-o", "w.xlsx", "--exclude-years", "2015").status == 0
    saved = Saved(tmp_path / "w.xlsx")
    assert "años excluidos: 2015" in saved.book["REGIONES"]["A2"].value
    first, second, third = saved.rows("out_regions")[:3]
    assert (first[1], first[4], first[5]) == ("Brote", "Epidemia", 2)
    assert (second[1], second[4], second[-3:-1]) == ("Calma", "Éxito", [1, 1])
    assert (third[1], third[4], third[-1]) == ("Muda", None, "⚠ Sin dato esta semana")


def test_weeks_keep_their_dates_when_counted_from_1904(run, tmp_path):
    path = write_weeks(tmp_path / "a.csv", numbered(seasonal(240)))
    assert run("build", path, "-o", "w.xlsx").status == 0
    usual = Saved(tmp_path / "w.xlsx")
    content = parts(tmp_path / "w.xlsx")
    content["xl/workbook.xml"] = content["xl/workbook.xml"].replace(
        b"<workbookPr", b'<workbookPr date1904="1"'
    )
    with zipfile.ZipFile(tmp_path / "mac.xlsx", "w") as archive:
        for name, part in content.items():
            archive.writestr(name, part)
    assert run("refresh", "mac.xlsx").status == 0
    mac = Saved(tmp_path / "mac.xlsx")
    assert mac.book["RESUMEN"]["A2"].value == "Semana 32 de 2019 (MMWR), del 04/08/2019 al 10/08/2019"
    assert mac.book["CANAL ENDÉMICO"]["H10"].value == dt.datetime(2018, 12, 30)
    assert [mac.rows(name) for name in ("out_channel", "out_forecast")] == [
        usual.rows(name) for name in ("out_channel", "out_forecast")
    ]


def test_a_year_all_but_missing_is_noted_on_loading(run, tmp_path):
    cases = seasonal(240)
    path = write_weeks(tmp_path / "a.csv", numbered([*cases[:52], *[0] * 52, *cases[104:]]))
    assert "hardly any data for 2016," in run("build", path, "-o", "w.xlsx").err
    assert "hardly any data for 2016," in run("table", path, "--kind", "epiweek").err


def test_weekly_results_have_no_notes_on_other_measures(run, tmp_path):
    days = (f"{dt.date(2024, 1, 7) + dt.timedelta(day)},100,{-1 if day == 9 else 1}" for day in range(30))
    (tmp_path / "days.csv").write_text("\n".join(["date,new_cases,new_deaths", *days]))
    assert "note: Deaths" in run("table", "days.csv").err
    assert "note:" not in run("table", "days.csv", "--kind", "epiweek").err
    assert "note:" not in run("build", "days.csv", "--period", "week", "-o", "w.xlsx").err
    assert "note:" not in run("refresh", "w.xlsx", "--data", "days.csv").err
