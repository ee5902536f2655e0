"""Places are joined to a population file or a map by code or by name, and never by a guess."""

import numpy as np
import pytest

from tests.support.breakdowns import weekly
from xlcovid.data.breakdown import Place
from xlcovid.data.options import ReadOptions
from xlcovid.data.series import names
from xlcovid.data.series.population import with_populations
from xlcovid.errors import UserError


def places(*listed):
    return [each if isinstance(each, Place) else Place(each) for each in listed]


@pytest.mark.parametrize(
    ("listed", "rows", "expected"),
    [
        (["IBAGUE", "Líbano"], [["líbano"], ["Ibagué"]], [(1,), (0,)]),
        (["5001", "73001"], [["73001"], ["05001"]], [(1,), (0,)]),
        (["5001"], [[5001.0]], [(0,)]),
        ([Place("Norte", code="7"), Place("Sur", code="8")], [["S", 8], ["N", 7]], [(1,), (0,)]),
        # IBGE's codes of São Paulo and Rio de Janeiro, which SINAN writes without their last digit.
        (["355030", "330455"], [["3304557"], ["3550308"], ["3550301"]], [(1,), (0,)]),
        (["355030 SAO PAULO"], [["x"], ["São Paulo"]], [(1,)]),
        ([Place("1, 73", ("73",)), Place("1, 5", ("5",))], [["05001"], ["73001"]], [(1,), (0,)]),
        (["San Juan", "Ibage"], [["San Juan de Arama"], ["Ibagué"]], [(), ()]),
    ],
)
def test_a_place_joins_by_its_code_or_its_whole_name(listed, rows, expected):
    assert names.join(places(*listed), rows) == expected


def test_namesakes_are_told_apart_by_their_areas_or_not_at_all():
    twins = [Place("San Luis, Tolima", ("Tolima",)), Place("San Luis, Antioquia", ("Antioquia",))]
    assert names.join(twins, [["Antioquia", "San Luis"], ["Tolima", "San Luis"]]) == [(1,), (0,)]
    assert names.join(twins, [["San Luis", 5]]) == [(), ()]
    assert names.join(places("San Luis"), [["San Luis"], ["San Luis"]]) == [(0, 1)]


def test_two_columns_that_disagree_join_nothing():
    assert names.join(places("1", "2", "3"), [[1, 2], [2, 1], [3, 3]]) == [(), (), (2,)]


def test_codes_take_the_names_of_their_own_level():
    listed = places("1", "2", "3", "Otro")
    rows = [[1, "Tolima", "Ibagué"], [2, "Tolima", "Honda"], [3, "Tolima", "Lérida"]]
    named = names.labelled(listed, ["code", "dept", "town"], rows, names.join(listed, rows))
    assert [place.shown for place in named] == ["Ibagué", "Honda", "Lérida", "Otro"]
    bare = [row[:2] for row in rows]
    assert names.labelled(listed, [], bare, names.join(listed, bare)) == tuple(listed)


def test_a_second_source_only_adds_accents():
    listed = [Place("1", label="IBAGUE"), Place("2", label="HONDA")]
    rows = [["1", "IBAGUÉ"], ["2", "SAN BARTOLOMÉ"]]
    assert [p.shown for p in names.labelled(listed, [], rows, [(0,), (1,)])] == ["IBAGUÉ", "HONDA"]


def read(tmp_path, text, *listed):
    (path := tmp_path / "people.csv").write_text(text, encoding="utf-8")
    said = []
    return with_populations(places(*listed), path, ReadOptions(), said.append), said


def test_what_did_not_join_is_listed_on_both_sides(tmp_path):
    found, said = read(tmp_path, "codigo,municipio,poblacion\n1,Norte,2\n3,Sur,700\n", "1", "2")
    assert [(place.shown, place.population) for place in found] == [("Norte", 2), ("2", None)]
    assert said == [
        "people.csv: no population for 1 regions: 2",
        "people.csv: 1 of its rows match no place in the data, and are not in the total's population: 3 Sur",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("town,population\nEste,5\n", "names none"),
        ("town,a,b\nNorte,5,6\n", "which column"),
        ("town,population\nNorte,-5\n", "not a positive"),
        ("town,year,population\nNorte,2019,5\nNorte,2020,6\n", "two different"),
    ],
)
def test_a_bad_population_file_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(UserError, match=cause):
        read(tmp_path, text, "Norte")


DISTRICTS = [
    Place(f"{name}, {area}", (area, "Región"))
    for area, own in (("Norte", ("Norte", "Alto", "Bajo")), ("Sur", ("Sur", "Llano")))
    for name in own
]


@pytest.mark.parametrize(
    ("rows", "level"),
    [
        (["Norte", "Sur"], ["Norte", "Sur"]),
        (["Norte", "Sur", "Alto", "Llano"], [place.name for place in DISTRICTS]),
        (["Región", "Otra"], ["Región"]),
    ],
)
def test_the_rows_are_about_the_level_that_they_fit_best(rows, level):
    assert [place.name for place in names.join_level(DISTRICTS, [[name] for name in rows])[0]] == level


def test_a_district_does_not_get_the_population_of_the_province_with_its_name(tmp_path):
    with pytest.raises(UserError, match="populations of areas such as Norte"):
        read(tmp_path, "provincia,poblacion\nNorte,900\nSur,700\n", *DISTRICTS)


def test_a_place_is_shown_without_its_area_unless_that_tells_it_apart():
    twins = [Place(f"Alto, {area}", (area,)) for area in ("Este", "Oeste")]
    listed = (
        *DISTRICTS,
        *twins,
        Place("7, Sur", ("Sur",)),
        Place("(?), Sur", ("Sur",)),
        Place("Bonaire, Saba"),
    )
    found = names.shortened(weekly(np.ones((len(listed), 1)), places=listed)).places
    assert [place.shown for place in found] == [
        *("Norte, Norte", "Alto, Norte", "Bajo", "Sur, Sur", "Llano", "Alto, Este", "Alto, Oeste"),
        *("7, Sur", "(?), Sur", "Bonaire, Saba"),
    ]


def test_a_bad_population_is_not_taken_for_the_name_of_its_code(tmp_path):
    with pytest.raises(UserError, match="population of 1, 'abc', is not"):
        read(tmp_path, "codigo,poblacion\n1,abc\n2,5\n", "1", "2")
