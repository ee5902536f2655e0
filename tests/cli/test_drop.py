"""Files dropped together, in any order and under any names."""

import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from tests.support import derivations
from tests.support.tables import Outcome, Saved, day, wave, write_days
from xlcovid.api.file_kinds import by_kind
from xlcovid.cli import asking, drop
from xlcovid.errors import UserError

TOWNS = {"Norte": 30_000, "Sur": 10_000}


@pytest.fixture
def dropped(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("b.csv").write_text("\n".join(["municipio,habitantes", *(f"{t},{n}" for t, n in TOWNS.items())]))
    features = [
        {
            "type": "Feature",
            "properties": {"nombre": town},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[0, y], [1, y], [1, y + 1], [0, y + 1], [0, y]]],
            },
        }
        for y, town in enumerate(TOWNS)
    ]
    Path("c.json").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return lambda *words: Outcome(drop.main([*map(str, words)]), *capsys.readouterr())


def line_list(name, days=210):
    rows = (f"{day(number)},{town},{number % 80},F" for number in range(1, days + 1) for town in TOWNS)
    Path(name).write_text("\n".join(["fecha,municipio,edad,sexo", *rows]))
    return name


def test_data_population_and_map_give_the_whole_bulletin(dropped):
    done = dropped("c.json", "b.csv", line_list("a.csv"))
    assert done.status == 0, done.err
    saved = Saved("a_xlcovid.xlsx")
    assert {"MAPA", "PERSONAS", "REGIONES"} <= {*saved.book.sheetnames}
    assert saved["in_population"] == 40_000


def test_a_line_list_of_people_is_weekly_unless_days_are_asked_for(dropped):
    assert "weekly bulletin" in dropped(line_list("a.csv")).err
    assert "data_week" in Saved("a_xlcovid.xlsx").book.defined_names
    dropped(line_list("d.csv"), "--period", "day")
    assert "data_week" not in Saved("d_xlcovid.xlsx").book.defined_names


def test_next_weeks_file_goes_into_the_workbook_that_comes_with_it(dropped):
    dropped(write_days("semana 1.csv", new_cases=wave(20)))
    shutil.move("semana 1_xlcovid.xlsx", "informe.xlsx")
    assert dropped(write_days("semana 2.csv", new_cases=wave(27)), "informe.xlsx").status == 0
    assert Saved("informe.xlsx")["out_iae"] == pytest.approx(derivations.iae(wave(27), 27))
    assert dropped("informe.xlsx").status == 0
    assert [path.name for path in Path().glob("*.xlsx")] == ["informe.xlsx"]


def test_a_choice_is_asked_once_at_a_terminal_and_stops_a_run_that_nobody_watches(dropped, monkeypatch):
    dates = (f"{first:02}/{second:02}/2021,5" for first in range(1, 13) for second in range(1, 13))
    Path("a.csv").write_text("\n".join(["fecha,casos nuevos", *dates]))
    unwatched = dropped("a.csv")
    assert (unwatched.status, "--date-order" in unwatched.err) == (2, True)
    answers = iter("1")
    monkeypatch.setattr(asking, "on_terminal", lambda: True)
    monkeypatch.setattr("builtins.input", lambda prompt: next(answers))
    assert [dropped("a.csv").status for _ in range(2)] == [0, 0]


def test_each_file_is_told_by_its_content(dropped):
    write_days("población y casos.csv", new_cases=wave(20), population=[5000] * 20)
    Path("población.csv").write_text("Norte,30000\nSur,10000\n")
    openpyxl.Workbook().save("theirs.xlsx")
    for name in ("m.shp", "m.dbf", "m.shx", "m.prj", "plan.toml"):
        Path(name).write_text("x")
    names = ["población y casos.csv", "población.csv", "theirs.xlsx", "m.dbf", "m.prj", "m.shp", "plan.toml"]
    assert {kind: list(map(str, paths)) for kind, paths in by_kind(list(map(Path, names))).items()} == {
        "data": ["población y casos.csv", "theirs.xlsx"],
        "population": ["población.csv"],
        "map": ["m.shp"],
        "plan": ["plan.toml"],
    }
    for faulty in (
        "semana,casos,población\n1,4,900\n",
        "fecha,n_a,n_b,población\n2021-03-01,4,2,900\n2021-03-02,5,1,900\n",
    ):
        Path("a.csv").write_text(faulty)
        assert list(by_kind([Path("a.csv")])) == ["data"]
    with pytest.raises(UserError, match="more than one population file"):
        by_kind([Path("b.csv"), Path("población.csv"), Path("theirs.xlsx")])
    with pytest.raises(UserError, match="no cases in"):
        by_kind([Path("b.csv"), Path("c.json")])
