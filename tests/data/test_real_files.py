"""Every shared file, against its own raw numbers."""

import numpy as np
import pytest
from pytest import approx

from tests.support.tables import column, read_csv
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.data.series.regions import overall
from xlcovid.data.series.weeks import by_week


@pytest.fixture
def data(shared):
    return shared / "data"


def test_the_line_list_gives_the_daily_files_iae(run, data):
    daily = run("table", data / "cuba_daily.csv", "--day", "251")
    assert daily.column("new_cases") == column(data / "cuba_daily.csv", "confirmados")[:251]
    assert run("table", data / "cuba_line_list.csv", "--region", "Total").column("iae") == daily.column("iae")


def test_three_wide_files_give_r_for_cataluna(run, data):
    paths = [data / f"spain_regions_wide_{name}.csv" for name in ("cases", "recovered", "deaths")]
    rows = [next(row for row in read_csv(path) if row["CCAA"] == "Cataluña") for path in paths]
    cases, recovered, deaths = (float(row["2020-04-13"]) - float(row["2020-04-06"]) for row in rows)
    found = {row["date"]: row["sir_r"] for row in run("table", *paths, "--region", "cataluna").rows}
    assert float(found["2020-04-10"]) == approx(cases / (recovered + deaths))


def test_long_spanish_regions(run, data):
    expected = {row["CCAA"]: row["PCR+"] for row in read_csv(data / "spain_regions_long.csv")}
    rows = run("table", data / "spain_regions_long.csv", "--kind", "latest").rows
    assert {row["region"]: row["cases"] for row in rows} == expected


def test_italy(run, data):
    table = run("table", data / "italy_national.csv")
    assert table.column("cases") == column(data / "italy_national.csv", "totale_casi")
    assert table.column("active") == column(data / "italy_national.csv", "totale_positivi")


def test_bolivias_national_row_is_its_total(run, data):
    raw = read_csv(data / "bolivia_wide.csv")
    rows = run("table", data / "bolivia_wide.csv", "--kind", "latest").rows
    assert [(row["region"], row["cases"]) for row in rows] == [
        (r["Province/State"] or "Bolivia", r["1/3/23"]) for r in raw
    ]
    assert run("table", data / "bolivia_wide.csv", "--region", "total").rows[-1]["cases"] == raw[0]["1/3/23"]


def test_countries(run, data):
    expected = {row["Country"]: row["Confirmed"] for row in read_csv(data / "countries_long.csv")}
    rows = run("table", data / "countries_long.csv", "--kind", "latest").rows
    assert {row["region"]: row["cases"] for row in rows} == expected
    assert {row["sir_r"] for row in rows} == {""}


@pytest.mark.parametrize("place", ["colombia", "san_juan", "iquitos"])
def test_each_weekly_row_goes_whole_to_a_week(data, place):
    path = data / f"{place}_dengue_weekly.csv"
    cases = by_week(read_dataset([path], ReadOptions(), print)).cases[0]
    assert cases[~np.isnan(cases)].tolist() == column(path, "cases")


def test_tolima_is_not_added_to_its_towns(data):
    path = data / "tolima_dengue_weekly.csv"
    whole = overall(read_dataset([path], ReadOptions(), print))
    assert by_week(whole).cases.tolist() == [column(path, "tolima")]


@pytest.mark.parametrize(("place", "cases", "period"), [("tolima", "casos", 1), ("puerto_rico", "cases", 7)])
def test_onset_and_report(data, place, cases, period):
    path = data / f"{place}_dengue_onset_report.csv"
    dataset = read_dataset([path], ReadOptions(), print)
    assert dataset.cases.total[0, -1] == dataset.reports.cases.sum() == sum(column(path, cases))
    assert dataset.period == dataset.reports.period == period
