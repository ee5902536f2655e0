"""`table --kind places` and `people` against pandas."""

import io

import numpy as np
import pandas as pd
import pytest

from tests.support import bulletins as b

COUNTS = ["cases", "year_cases", "last_year_cases"]
ILLNESSES = ["ira_no_neumonia", "neumonias_men5", "neumonias_60mas"]


@pytest.fixture
def table(run):
    def read(*words):
        outcome = run("table", *words)
        assert outcome.status == 0, outcome.err
        names = dict.fromkeys(("event", "region", "area", "age", "sex"), "")
        return pd.read_csv(io.StringIO(outcome.out), dtype=dict.fromkeys(names, str)).fillna(names)

    return read


def by_town(places):
    return places.set_index(places.region.str.partition(", ")[0])


def assert_same(found, expected):
    assert sorted(found.index) == sorted(expected.index)
    np.testing.assert_allclose(found.loc[expected.index, expected.columns], expected, rtol=1e-9)


def test_each_event_in_each_place(table, tmp_path):
    cases, people = b.line_list(), b.write_populations(tmp_path / "people.csv")
    found = table(b.write_line_list(tmp_path / "a.csv", cases), "--kind", "places", "--population", people)
    assert set(zip(found.year, found.week, found.reported, strict=True)) == {(2024, 20, 1)}
    for event, own in cases.groupby("event"):
        expected, places = b.by_place(own, "town", 2024, 20).fillna(0), by_town(found[found.event == event])
        expected["population"] = pd.Series(b.PEOPLE | {"Total": sum(b.PEOPLE.values())})
        assert_same(places, expected.assign(rate=1e5 * expected.year_cases / expected.population))
        assert places.area.to_dict() == b.TOWNS | {"Total": ""}
    flagged = by_town(found[found.signal == 1])
    assert set(zip(flagged.event, flagged.index, strict=True)) == {("Dengue", "Cedro"), ("Dengue", "Total")}


def test_one_number_is_the_population_of_the_whole(table, tmp_path):
    path = b.write_line_list(tmp_path / "a.csv", b.line_list())
    found = table(path, "--kind", "places", "--population", "200000")
    assert found.rate.notna().equals(found.region == "Total")
    np.testing.assert_allclose(found.rate.dropna(), found.year_cases[found.region == "Total"] / 2)


@pytest.mark.parametrize(("day", "week"), [((), 20), (("--day", "2024-02-07"), 6)])
def test_each_event_by_age_and_sex(table, tmp_path, day, week):
    cases = b.line_list()
    found = table(b.write_line_list(tmp_path / "a.csv", cases), "--kind", "people", *day)
    own, keys = cases[(cases.year == 2024) & (cases.week <= week)], ["event", "age", "sex"]
    expected = own.assign(age=b.banded(own.age)).groupby(keys)[["cases", "hospitalised", "deaths"]].sum()
    assert_same(found.set_index(keys), expected)


def test_other_age_bands(table, tmp_path):
    cases = b.line_list()
    found = table(b.write_line_list(tmp_path / "a.csv", cases), "--kind", "people", "--ages", "0,18")
    age = cases.age[cases.year == 2024]
    expected = {"": age.isna().sum(), "0-17": (age < 18).sum(), "18+": (age >= 18).sum()}
    assert found.groupby("age").cases.sum().to_dict() == expected


def test_what_the_file_does_not_give_is_blank(table, tmp_path):
    cases = b.line_list()
    cases[cases.year == 2024][["date", "town"]].set_axis(["fecha", "municipio"], axis=1).to_csv(
        tmp_path / "a.csv", index=False
    )
    found = table("a.csv", "--kind", "places")
    assert (
        found[["population", "last_year_cases", "rate", "hospitalised", "deaths", "zone"]]
        .isna()
        .all(axis=None)
    )
    assert found.year_cases.iloc[-1] == (cases.year == 2024).sum()


def test_tolimas_towns(table, shared):
    (cases, people), data = b.tolima(shared), shared / "data"
    found = table(
        *(data / "tolima_dengue_line_list.csv", "--kind", "places", "--day", "2019-05-18"),
        *("--population", data / "tolima_population_2019.csv"),
    ).set_index("region")
    expected = b.by_place(cases, "town", 2019, 20).fillna(0)
    expected["rate"] = 1e5 * expected.year_cases / pd.Series({**people, "Total": people.sum()})
    assert_same(found, expected)
    assert (found.rate.idxmax(), round(found.rate.max())) == ("ESPINAL", 1331)


def test_tolimas_people(table, shared):
    cases, _ = b.tolima(shared)
    found = table(shared / "data" / "tolima_dengue_line_list.csv", "--kind", "people", "--day", "2019-05-18")
    own = cases[(cases.year == 2019) & (cases.week <= 20)]
    expected = own.assign(age=b.banded(own.age)).groupby(["age", "sex"])[["cases"]].sum()
    assert_same(found.set_index(["age", "sex"]), expected)
    assert found[["hospitalised", "deaths"]].isna().all(axis=None)


def test_lambayeques_illnesses_and_its_silent_districts(table, shared):
    found = table(
        *(shared / "data" / "lambayeque_respiratory_weekly.csv", "--kind", "places", "--day", "2023-05-20"),
        *("--column", "event=" + "+".join(ILLNESSES)),
    )
    for illness in ILLNESSES:
        expected = b.by_place(b.lambayeque(shared, illness), "town", 2023, 20)
        places = by_town(found[found.event == illness])
        assert_same(places, expected)
        assert places.reported.to_dict() == expected.cases.notna().astype(int).to_dict()
        assert places[places.reported == 0][["zone", "signal"]].isna().all(axis=None)
