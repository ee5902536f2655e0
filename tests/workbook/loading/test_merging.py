"""A number corrected by hand stays until the data's own changes, and is never lost unsaid."""

import itertools

import pytest

from tests.support.loading import CASES, Loaded
from tests.support.tables import write_days
from xlcovid.data.options import ReadOptions
from xlcovid.errors import UserError


def changed(cases, **rows):
    return [rows.get(f"row{number}", value) for number, value in enumerate(cases, 1)]


def fortnights(cases):
    return [sum(cases[end - 14 : end]) if end >= 14 else None for end in range(1, len(cases) + 1)]


def test_a_correction_stays_while_the_data_do_and_is_listed_when_they_change(held):
    held.type("C21", 7)
    for end in (50, 60):
        held.load(changed(CASES[:end], row30=1))
        assert held.column("cases") == changed(CASES[:end], row20=7, row30=1)
        assert f"{held.label(20)} casos: 7, y no {CASES[19]}" in held.notes()
        if held.kind != "week":
            assert held.column("active") == fortnights(held.column("cases"))

    assert f"{held.label(20)} cases: yours 7, now 9" in held.load(changed(CASES, row20=9))
    assert held.column("cases") == changed(CASES, row20=9)
    assert f"{held.label(20)} casos: usted puso 7, ahora 9" in held.notes()
    held.load(changed(CASES, row20=9))
    assert ("usted puso" in held.notes(), held.column("note")[19]) == (False, "casos: se había corregido a 7")


def test_a_correction_outside_the_new_file_stays_and_active_cases_follow_it(held):
    held.type("C36", 7)
    held.load(CASES[40:], first=41)
    assert held.column("cases") == changed(CASES, row35=7)
    if held.kind != "week":
        assert held.column("active") == fortnights(changed(CASES, row35=7))


def test_no_number_that_may_be_the_users_goes_unnamed(held):
    for row in range(2, 27):
        held.type(f"C{row}", 5000 + row)
    held.load([value + 1 for value in CASES], force=True)
    assert held.column("cases") == [value + 1 for value in CASES]
    assert [row for row in range(2, 27) if f" {5000 + row}" not in held.notes()] == []


def test_clearing_a_correction_brings_the_datas_value_back(held):
    held.type("C21", 7)
    held.load(CASES[:40])
    held.type("C21", None)
    held.load(CASES[:40])
    assert (held.column("cases"), "Corrección" in held.notes()) == (CASES[:40], False)


def test_a_number_typed_ahead_of_the_data_gives_way_to_them(held):
    held.type("C42", 1234)
    held.load(CASES[:40])
    assert held.column("cases") == [*CASES[:40], 1234]
    held.load(CASES[:42])
    assert (held.column("cases"), f"1234 → {CASES[40]}" in held.notes()) == (CASES[:42], True)


@pytest.mark.parametrize("kind", ["day", "week"])
def test_a_correction_follows_its_date_when_earlier_rows_arrive(kind, tmp_path):
    held = Loaded(kind, tmp_path, CASES[10:40], first=11)
    held.type("C11", 7)
    held.load(CASES)
    held.load(CASES)
    assert held.column("cases") == changed(CASES, row20=7)


def test_a_plain_revision_is_no_correction(tmp_path):
    held = Loaded("day", tmp_path, CASES[:40])
    assert f"{held.label(20)} cases: {CASES[19]} -> 7" in held.load(changed(CASES, row20=7))
    assert (held.column("cases")[19], held.column("note")[19], "sustitu" in held.notes()) == (7, None, False)


def test_a_correction_is_not_made_up_for_by_the_next_total(tmp_path):
    held, totals = Loaded("day", tmp_path, CASES[:40]), list(itertools.accumulate(CASES))
    held.type("C21", 7)
    path = write_days(tmp_path / "b.csv", first=41, total_cases=totals[40:])
    held.load_file(path, ReadOptions(columns={"cases": "total_cases"}))
    assert held.column("cases") == changed(CASES, row20=7)


@pytest.mark.parametrize("kind", ["day", "format 1"])
def test_active_cases_from_the_balance_follow_a_correction(kind, tmp_path):
    held, deaths, recovered = Loaded(kind, tmp_path), [1] * 70, [20] * 70

    def load(end):
        columns = {"new_cases": CASES[:end], "new_deaths": deaths[:end], "new_recovered": recovered[:end]}
        held.load_file(write_days(tmp_path / "b.csv", **columns))

    load(40)
    if kind == "format 1":
        held.book.sheets["CALC"].write((1, 3), None)
    held.type("C21", 7)
    held.type("D26", 4)
    held.type("G31", 25)
    deaths[32] = 2  # revised by the data
    load(70)
    counts = changed(CASES, row20=7), changed(deaths, row25=4), changed(recovered, row30=25)
    assert tuple(map(held.column, ("cases", "deaths", "recovered"))) == counts
    balance = (cases - dead - well for cases, dead, well in zip(*counts, strict=True))
    assert held.column("active") == list(itertools.accumulate(balance))


def test_reported_active_cases_are_not_mixed_with_derived_ones(tmp_path):
    held, active = Loaded("day", tmp_path), [3 * value for value in CASES[:40]]
    held.load_file(write_days(tmp_path / "b.csv", new_cases=CASES[:40], active=active))
    path = write_days(tmp_path / "b.csv", new_cases=CASES)
    assert "new days are left blank" in held.load_file(path, ReadOptions(columns={"active": ""}))
    assert held.column("active") == [*active, *[None] * 30]


def test_a_formula_among_the_counts_stays(held):
    held.type("C21", "=3+4")
    held.sheet.save_result((21, 3), 7.0)
    assert "1 cells of DATOS hold your own formulas" in held.load(changed(CASES, row20=9))
    assert (held.formula("C21"), "usted puso" in held.notes()) == ("3+4", False)


def test_a_gap_is_refused(held):
    with pytest.raises(UserError, match=f"to {held.label(40)} and the data's from {held.label(42)}"):
        held.load(CASES[41:], first=42)


def test_a_damaged_record_is_as_none(tmp_path):
    held = Loaded("day", tmp_path, CASES[:40])
    held.book.sheets["CALC"].write((2, 3), '["cases",3,"x"]')
    held.load(changed(CASES, row20=7))
    assert (held.column("cases")[19], f"{CASES[19]} → 7" in held.notes()) == (7, True)
