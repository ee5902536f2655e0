"""What MAPA is given to draw: the join of shapes to places, and each one's value."""

import json
from pathlib import Path

import pytest

from tests.support import bulletins as b
from tests.support.weeks import numbered, write_weeks
from xlcovid.workbook.loading import map_picture

CODES = {town: str(73001 + at) for at, town in enumerate(b.TOWNS)}


def write_map(attributes):
    features = [
        {
            "type": "Feature",
            "properties": each,
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[x, 0], [x + 1, 0], [x + 1, 1], [x, 1], [x, 0]]],
            },
        }
        for x, each in enumerate(attributes)
    ]
    Path("map.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return "--map", "map.geojson"


@pytest.fixture(scope="module")
def cases():
    cases = b.line_list()
    return cases[cases.event == "Dengue"]


@pytest.fixture
def drawn(monkeypatch):
    """The marks of the last map, and whether they are rates."""
    last, draw = [], map_picture.draw

    def noting(book, outlines, marks, is_rate, *words):
        last[:] = marks, is_rate
        draw(book, outlines, marks, is_rate, *words)

    monkeypatch.setattr(map_picture, "draw", noting)
    return last


@pytest.fixture
def build(run, cases):
    def built(*options, listed=cases):
        return run("build", b.write_line_list("a.csv", listed), "-o", "a.xlsx", "--period", "week", *options)

    return built


def test_rates_and_signals_and_what_did_not_join(build, drawn, cases):
    shapes = write_map({"name": name} for name in ("CÉDRO", "Alba", "Otro", "Duna", "Encina"))
    outcome = build(*shapes, "--population", b.write_populations("people.csv"))
    year = b.by_place(cases, "town", 2024, 20).year_cases
    marks, is_rate = drawn
    assert is_rate
    assert [mark and (mark.label, pytest.approx(mark.value), mark.signal) for mark in marks] == [
        town and (town, 1e5 * year[town] / b.PEOPLE[town], town == "Cedro")
        for town in ("Cedro", "Alba", None, "Duna", "Encina")
    ]
    assert "Places with no shape on the map (1): Brezo, Norte." in outcome.err
    assert "Shapes that are of no place in the data (1): Otro." in outcome.err


def test_a_map_of_areas_shows_their_cases_and_is_drawn_again_without_the_file(build, run, drawn, cases):
    assert build(*write_map([{"name": "Sur"}, {"name": "Norte"}])).status == 0
    Path("map.geojson").unlink()
    assert run("refresh", "a.xlsx", "--day", "2023-03-11").status == 0
    year, (marks, is_rate) = b.by_place(cases, "area", 2023, 10).year_cases, drawn
    assert [(mark.label, mark.value) for mark in marks] == [("Sur", year.Sur), ("Norte", year.Norte)]
    assert not is_rate


def test_the_map_names_the_codes_of_a_table(run, cases):
    coded = b.write_line_list("a.csv", cases.assign(town=cases.town.map(CODES)))
    shapes = write_map({"code": code, "name": town} for town, code in CODES.items())
    found = {
        row["region"]: int(row["year_cases"]) for row in run("table", coded, "--kind", "places", *shapes).rows
    }
    assert found == b.by_place(cases, "town", 2024, 20).year_cases.to_dict()


def test_a_map_of_elsewhere_is_refused_and_harms_nothing(build, run):
    assert build().status == 0
    before = Path("a.xlsx").read_bytes()
    outcome = run("refresh", "a.xlsx", *write_map([{"name": "Lima"}, {"name": "Cusco"}]))
    assert (outcome.status, Path("a.xlsx").read_bytes()) == (2, before)
    assert "map.geojson names no place in the data" in outcome.err
    assert "name=Lima" in outcome.err


def test_data_with_no_places_have_nothing_to_map(run, tmp_path):
    data = write_weeks(tmp_path / "a.csv", numbered([5, 9, 7]))
    outcome = run("table", data, "--kind", "places", *write_map([{"name": "Lima"}]))
    assert (outcome.status, "the data name no place" in outcome.err) == (2, True)
