from pathlib import Path

import openpyxl
import pytest

from tests.support.tables import Saved, day

PLACES = {
    "Cataluña": lambda n: 10 + n,
    "Castilla y León": lambda n: 100 - 3 * n,
    "=1+1": lambda n: 30 - n // 2,
}


def write_regions(places=PLACES, days=30):
    rows = (f"{day(n)},{name},{count(n)}\n" for name, count in places.items() for n in range(1, days + 1))
    Path("a.csv").write_text("fecha,ccaa,nuevos casos\n" + "".join(rows), encoding="utf-8")
    return "a.csv"


def test_a_region_is_found_whatever_its_case_and_accents(run):
    assert run("table", write_regions(), "--region", "CATALUNA").column("new_cases")[:2] == [11, 12]
    assert "Did you mean: Cataluña" in run("table", "a.csv", "--region", "Catalunya").err


def test_a_name_that_looks_like_a_formula_stays_text_in_csv(run):
    assert [row["region"] for row in run("table", write_regions(), "--kind", "latest").rows] == [
        "Cataluña",
        "Castilla y León",
        "'=1+1",
    ]


@pytest.mark.parametrize("total", [None, "Total", "España"])
def test_the_whole_is_never_counted_twice(run, total):
    places = PLACES | ({total: lambda n: sum(count(n) for count in PLACES.values())} if total else {})
    assert run("table", write_regions(places), "--region", "all").column("new_cases")[0] == 11 + 97 + 30


def test_one_population_is_not_given_to_every_region(run):
    assert set(run("table", write_regions(), "--kind", "weekly", "--population", "1000").column("ia7")) == {
        None
    }


def test_the_ranking_of_regions_and_its_refresh(run):
    Path("people.csv").write_text("CCAA;Población\ncataluna;200.000\n", encoding="utf-8")
    assert run("build", write_regions(), "-o", "a.xlsx", "--population", "people.csv").status == 0
    assert run("refresh", "a.xlsx", "--data", write_regions(days=32)).status == 0
    ranking = Saved("a.xlsx").rows("out_regions")
    assert [row[1] for row in ranking[:4]] == ["Cataluña", "=1+1", "Castilla y León", None]
    assert ranking[0][3:6] == [1, "Alarma apremiante", sum(range(29, 43)) / 2]
    assert ranking[0][8].endswith("█")
    assert openpyxl.load_workbook("a.xlsx")["REGIONES"]["B6"].data_type == "s"
    assert "add --region" in run("refresh", "a.xlsx", "--data", write_regions({"Otra": abs})).err
