"""A workbook that nobody has edited takes short cuts, which must change nothing."""

from pathlib import Path

import pytest

from tests.support.tables import parts, wave, write_days
from xlcovid.workbook.engine.formulas import Formula
from xlcovid.workbook.engine.unread_cells import unread_rows
from xlcovid.workbook.saved.addresses import Area
from xlcovid.workbook.saved.package import Book


@pytest.mark.parametrize(("suffix", "days"), [("xlsx", 130), ("xlsm", 130), ("xlsx", 40)])
def test_it_refreshes_to_what_the_long_way_gives(run, suffix, days):
    sealed, unsealed = Path(f"a.{suffix}"), Path(f"b.{suffix}")
    first = write_days("a.csv", region=["North"] * 90, new_cases=wave(90))
    assert run("build", first, "-o", sealed, "--population", "900000").status == 0
    unsealed.write_bytes(Book.open(sealed).to_bytes())
    assert [Book.open(each).is_unedited for each in (sealed, unsealed)] == [True, False]
    other = write_days("b.csv", region=["South"] * days, new_cases=wave(days))
    for book in (sealed, unsealed):
        assert run("refresh", book, "--data", other, "--region", "South").status == 0
    assert parts(sealed) == parts(unsealed)


@pytest.mark.parametrize(
    ("text", "unread"),
    [
        ("$AA$2+$AC$4", {3, 4, 5, 6}),
        ("CALC!$AB$4+SUM($AB$5:$AB$6)", {3}),
        ("$AB3", set()),
        ("SUM($AB:$AB)", set()),
        ("SUM($AB$3:INDEX($AB$3,1))", set()),
        ("OFFSET($AB$2,3,0)", set()),
    ],
)
def test_which_of_a_models_results_no_formula_reads(text, unread):
    recipe = Formula("CALC", (2, 28), "MODEL()", (2, 28), Area("CALC", 2, 28, 6, 28), is_recipe=True)
    reader = Formula("CALC", (1, 1), text, (1, 1))
    assert unread_rows([recipe, reader], []).get(recipe, set()) == unread
    assert unread_rows([recipe], [text]).get(recipe, set()) == unread
