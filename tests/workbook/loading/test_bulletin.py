"""The bulletin's lists against pandas, as they are saved."""

import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.stats import binomtest

from tests.support import bulletins as b
from tests.support.tables import Saved
from tests.support.weeks import numbered, seasonal, write_weeks

PLACES = (
    "area population cases expected signal zone year_cases last_year_cases share rate hospitalised deaths"
)
EVENTS = "cases expected signal zone year_cases last_year_cases change hospitalised deaths bars"
PEOPLE = "F M no_sex cases share hospitalised severe deaths fatality low high"
LISTS = ["RESUMEN", "SEÑALES", "EVENTOS", "REGIONES", "PERSONAS", "FICHA"]


def listed(saved, name, columns):
    rows = [row for row in saved.rows(name)[:200] if row[0] is not None]
    return pd.DataFrame(rows, columns=["name", *columns.split()]).set_index("name")


def assert_holds(found, expected):
    np.testing.assert_allclose(found.loc[expected.index, expected.columns].astype(float), expected, rtol=1e-9)


def shown(path):
    return [sheet.title for sheet in Saved(path).book if sheet.sheet_state == "visible"]


@pytest.fixture(scope="module")
def cases():
    return b.line_list()


@pytest.fixture(scope="module")
def book(built, cases, tmp_path_factory):
    folder = tmp_path_factory.mktemp("bulletin")
    data, people = b.write_line_list(folder / "a.csv", cases), b.write_populations(folder / "people.csv")
    return built("bulletin.xlsx", "build", data, "--period", "week", "--population", people)


def test_the_bulletins_sheets_come_first(book):
    assert shown(book)[: len(LISTS) + 1] == [*LISTS, "DATOS"]


def test_one_series_has_no_lists_of_places_people_or_events(run, tmp_path):
    assert run("build", write_weeks(tmp_path / "a.csv", numbered(seasonal(230))), "-o", "a.xlsx").status == 0
    assert shown("a.xlsx")[:3] == ["RESUMEN", "SEÑALES", "DATOS"]


def test_places_with_their_subtotals_and_total(book, cases):
    found, dengue = listed(Saved(book), "out_places", PLACES), cases[cases.event == "Dengue"]
    towns = b.by_place(dengue, "town", 2024, 20).fillna(0)
    areas = b.by_place(dengue, "area", 2024, 20).drop("Total").rename("Subtotal {}".format)
    people = pd.Series(b.PEOPLE)
    expected = pd.concat([towns, areas]).assign(
        population=pd.Series(
            {**people, **people.groupby(b.TOWNS).sum().rename("Subtotal {}".format), "Total": people.sum()}
        ),
        rate=lambda table: 1e5 * table.year_cases / table.population,
        share=lambda table: table.year_cases / towns.year_cases["Total"],
    )
    assert sorted(found.index) == sorted(expected.index)
    assert_holds(found, expected)
    assert (found.index[0], found.signal.iloc[0], found.index[-1]) == ("Cedro", 1, "Total")
    assert found.cases["Total"] == Saved(book).rows("out_channel")[19][1]


def test_events(book, cases):
    found = listed(Saved(book), "out_events", EVENTS)
    expected = b.by_place(cases, "event", 2024, 20).drop("Total")
    assert_holds(found, expected.assign(change=expected.year_cases / expected.last_year_cases - 1))
    assert found.signal.to_dict() == {"Dengue": 1, "Malaria": 0}


def test_people_and_their_fatality(book, cases):
    found = listed(Saved(book), "out_people", PEOPLE)
    own = cases[(cases.event == "Dengue") & (cases.year == 2024)]
    own = own.assign(age=b.banded(own.age).replace("", "Sin edad"), sex=own.sex.replace("", "no_sex"))
    expected = pd.crosstab(own.age, own.sex).join(
        own.groupby("age")[["cases", "hospitalised", "deaths"]].sum()
    )
    expected.loc["Total"] = expected.sum()
    exact = [binomtest(row.deaths, row.cases).proportion_ci() for row in expected.itertuples()]
    expected[["low", "high"]] = exact
    assert list(found.index) == [*b.BANDS, "Sin edad", "Total"]
    np.testing.assert_allclose(found[["low", "high"]].loc[expected.index], exact, atol=1e-9)
    assert_holds(
        found, expected.drop(columns=["low", "high"]).assign(fatality=expected.deaths / expected.cases)
    )
    assert found.severe.isna().all()


def test_the_signals_are_the_tables(book, cases, run, tmp_path):
    table = run("table", b.write_line_list(tmp_path / "a.csv", cases), "--kind", "signals").rows
    found = [row for row in Saved(book).rows("out_signals")[:200] if row[0]]
    assert [(event, place, age or "", week, count) for event, place, age, _, week, count, *_ in found] == [
        (row["event"], row["region"], row["age"], int(row["week"]), int(row["cases"]))
        for row in sorted(table, key=lambda row: -int(row["week"]))
    ]
    outbreak = cases[(cases.event == "Dengue") & (cases.town == "Cedro") & (cases.back < 7)]
    assert ["Dengue", "Cedro", None, 2024, 20, len(outbreak)] in [row[:6] for row in found]


def test_refresh_alone_moves_every_list_to_another_week(book, cases, run):
    assert run("refresh", book, "--day", "2023-03-11", "-o", "b.xlsx").status == 0
    saved, dengue = Saved("b.xlsx"), cases[cases.event == "Dengue"]
    assert_holds(listed(saved, "out_places", PLACES), b.by_place(dengue, "town", 2023, 10).fillna(0))
    assert_holds(listed(saved, "out_events", EVENTS), b.by_place(cases, "event", 2023, 10).drop("Total"))
    total = ((dengue.year == 2023) & (dengue.week <= 10)).sum()
    assert listed(saved, "out_people", PEOPLE).cases["Total"] == total


def test_a_correction_by_hand_keeps_the_total_that_of_the_summary(book, run, tmp_path):
    edited = openpyxl.load_workbook(shutil.copy(book, tmp_path / "a.xlsx"))
    cell = next(row[2] for row in edited["DATOS"].iter_rows() if (row[0].value, row[1].value) == (2024, 20))
    cell.value += 5
    edited.save("a.xlsx")
    assert run("refresh", "a.xlsx").status == 0
    found = listed(Saved("a.xlsx"), "out_places", PLACES)
    assert (found.cases["Total"], found.cases["Solo en la hoja DATOS"]) == (cell.value, 5)


def test_names_that_look_like_formulas_stay_text(run, tmp_path):
    towns = dict(zip(["=1+1", "@SUM(A1)", '+A"; B', "Alba*", "-x"], b.TOWNS.values(), strict=True))
    data = b.write_line_list(tmp_path / "a.csv", b.line_list(towns, ("=2+2", "Malaria")))
    assert run("build", data, "-o", "a.xlsx", "--period", "week").status == 0
    cells = [cell for sheet in openpyxl.load_workbook("a.xlsx") for cell in sheet._cells.values()]
    kinds = {(cell.value, cell.data_type) for cell in cells if cell.value in (*towns, "=2+2")}
    assert kinds == {(name, "s") for name in (*towns, "=2+2")}


def test_tolima(built, shared):
    (cases, people), data = b.tolima(shared), shared / "data"
    saved = Saved(
        built(
            *("tolima.xlsx", "build", data / "tolima_dengue_line_list.csv", "--period", "week"),
            *("--day", "2019-05-18", "--disease", "dengue"),
            *("--population", data / "tolima_population_2019.csv"),
        )
    )
    expected = b.by_place(cases, "town", 2019, 20).fillna(0)
    expected["rate"] = 1e5 * expected.year_cases / pd.Series({**people, "Total": people.sum()})
    assert_holds(listed(saved, "out_places", PLACES), expected)
    own = cases[(cases.year == 2019) & (cases.week <= 20)]
    assert_holds(listed(saved, "out_people", PEOPLE), pd.crosstab(b.banded(own.age), own.sex))


def test_lambayeque(built, shared):
    illnesses = ["ira_no_neumonia", "neumonias_men5", "neumonias_60mas"]
    data = shared / "data" / "lambayeque_respiratory_weekly.csv"
    saved = Saved(
        built(
            "lambayeque.xlsx",
            "build",
            data,
            "--day",
            "2023-05-20",
            "--column",
            "event=" + "+".join(illnesses),
        )
    )
    wholes = {
        name: b.by_place(b.lambayeque(shared, name), "town", 2023, 20).loc["Total"] for name in illnesses
    }
    assert_holds(listed(saved, "out_events", EVENTS), pd.DataFrame(wholes).T)
    rows, found = b.lambayeque(shared, illnesses[0]), listed(saved, "out_places", PLACES)
    capitals = {name: f"{name}, {name}" for name in rows.provincia}
    towns = b.by_place(rows, "town", 2023, 20).rename(capitals)
    assert_holds(found, towns)
    assert_holds(found, b.by_place(rows, "provincia", 2023, 20).drop("Total").rename("Subtotal {}".format))
    assert set(found.index[found.zone == "⚠ Sin notificar"]) == set(towns.index[towns.cases.isna()])
