"""Invented tables in the shapes of real ones, each with what it must give when no option is given."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).with_name("cases")
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
EXPORTS = json.loads((CASES / "exports" / "expected.json").read_text(encoding="utf-8"))


def check(run, path, expected):
    asked = ["--region", expected["region"]] if "region" in expected and "regions" not in expected else []
    table = run("table", path, "--kind", "latest", *asked, *expected.get("options", ()))
    if "never_says" in expected:
        assert expected["never_says"] not in table.err
    if "message" in expected:
        assert expected["message"] in table.err
        assert table.status == 2 or expected.get("may_go_on")
        return
    assert len(table.rows) == expected.get("regions", 1), table.err
    (row,) = (row for row in table.rows if row["region"].partition(", ")[0] == expected["region"])
    assert (row["date"], float(row["cases"])) == (expected["last_date"], expected["cases"])


@pytest.mark.parametrize("name", EXPECTED)
def test_case(run, name):
    check(run, CASES / name, EXPECTED[name])


@pytest.mark.parametrize("name", EXPORTS)
def test_export(run, name):
    check(run, CASES / "exports" / name, EXPORTS[name])


@pytest.mark.parametrize("name", [name for name, expected in EXPORTS.items() if "people" in expected])
def test_the_people_of_an_export(run, name):
    rows = run("table", CASES / "exports" / name, "--kind", "people").rows
    assert EXPORTS[name]["people"] == {
        "under_5": sum(float(row["cases"]) for row in rows if row["age"] == "0-4"),
        "hospitalised": sum(float(row["hospitalised"]) for row in rows),
        "deaths": sum(float(row["deaths"]) for row in rows),
    }
