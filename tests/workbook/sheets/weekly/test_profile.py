"""FICHA follows its two lists in a LibreOffice that has nothing of ours."""

import numpy as np
import pytest

from tests.support import bulletins as b
from xlcovid.udfs import FARRINGTON

TOWNS = dict(zip(["Alba", "A*", "=1+1", "Duna", "Encina"], b.TOWNS.values(), strict=True))


@pytest.fixture(scope="module")
def cases():
    return b.line_list(TOWNS)


@pytest.fixture(scope="module")
def pick(plain_office, built, cases, tmp_path_factory):
    data = b.write_line_list(tmp_path_factory.mktemp("profile") / "a.csv", cases)
    plain_office.open(built("profile.xlsx", "build", data, "--period", "week", "--lang", "en"), False)

    def picked(event, place, method="Bortman", excluded=None):
        inputs = {
            "view_event": event,
            "view_place": place,
            "channel_method": method,
            "exclude_years": excluded,
        }
        for name, value in inputs.items():
            plain_office.paste(f"in_{name}", [[value]])
        return plain_office

    return picked


def weekly(cases, event, place):
    """Years by weeks."""
    own = cases[(cases.event == event) & ((cases.town == place) | (cases.area == place) | (place == "Total"))]
    weeks = cases.groupby(["year", "week"]).size().index
    return own.groupby(["year", "week"]).size().reindex(weeks, fill_value=0).unstack()


@pytest.mark.parametrize(
    ("event", "place"), [("Malaria", "Total"), ("Malaria", "Sur"), ("Dengue", "A*"), ("Dengue", "=1+1")]
)
def test_the_cases_and_quartiles_are_those_of_the_pick(pick, cases, event, place):
    counts, found = weekly(cases, event, place), pick(event, place, "quartiles", "2020").read("out_view")
    assert [row[1] for row in found] == [*counts.loc[2024, :20], *[""] * 33]
    quartiles = counts.loc[[2019, 2021, 2022, 2023], :52].quantile([0.25, 0.5, 0.75]).T
    np.testing.assert_allclose([row[2:5] for row in found[:52]], quartiles, atol=1e-9)


def test_the_limit_is_the_worksheet_functions(pick, cases):
    series = weekly(cases, "Dengue", "=1+1").stack().dropna().tolist()
    _, limit, signal = np.ravel(FARRINGTON(series))
    sentence = pick("Dengue", "=1+1").value("PROFILE!A6")
    assert signal == 1
    assert (
        sentence
        == f"Week 20/2024: {series[-1]:.0f} cases, against a limit of {limit:.0f}. There is a signal."
    )


def test_a_name_that_is_not_listed_shows_nothing(pick):
    office = pick("Dengue", "Al*")
    assert office.value("PROFILE!A6") == "Pick an event and a place from the lists."
    assert {cell for row in office.read("out_view") for cell in row} == {""}
