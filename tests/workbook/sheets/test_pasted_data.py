"""What a user pastes over the simulated example, live in LibreOffice."""

import numpy as np
import pytest

from tests.support.books import Edited
from tests.support.tables import Saved, wave, write_days

CASES = wave(150)
FIRST_DATE = 43_892  # 2 March 2020


def clear(office, cells, rows, columns):
    office.paste(cells, [[None] * columns] * rows)


def paste_days(office, cases):
    clear(office, "DATOS!A2:D230", 229, 4)
    clear(office, "DATOS!F2:J230", 229, 5)
    office.paste(f"DATOS!C2:C{len(cases) + 1}", [[count] for count in cases])
    office.paste(f"DATOS!F2:F{len(cases) + 1}", [[FIRST_DATE + at] for at in range(len(cases))])


def words(office, cells="RESUMEN!A1:N22"):
    return " | ".join(cell for row in office.read(cells) for cell in row if type(cell) is str)


@pytest.mark.parametrize("edition", ["xlsx", "xlsm"])
def test_the_examples_population_leaves_with_its_rows(built, plain_office, edition):
    plain_office.open(built(f"demo.{edition}", "demo"), False)
    assert plain_office.value("in_population") == 2_000_000
    paste_days(plain_office, CASES)
    assert plain_office.value("in_population") == plain_office.value("DATOS!E151") == ""
    assert plain_office.read("RESUMEN!E6:E7") == [["Casos en 14 días"], [sum(CASES[-14:])]]
    assert "simulad" not in words(plain_office).lower() + "".join(plain_office.chart_titles())
    # The .xlsx's models are still the example's, until refresh.
    assert plain_office.value("GAUSS!A3").endswith("SIMULADOS.") == (edition == "xlsx")
    plain_office.type("in_population", "11000000")
    assert plain_office.value("RESUMEN!E7") == pytest.approx(sum(CASES[-14:]) / 110)


def test_cases_pasted_over_it_lose_its_population_and_are_warned_of(built):
    edited = Edited(built("demo.xlsx", "demo"), **{f"C{row}": count for row, count in enumerate(CASES, 2)})
    assert edited["in_population"] == "" and "no son los del ejemplo" in edited["IAE!A3"]


def test_the_weekly_examples_population_and_disease_leave_too(built, plain_office):
    plain_office.open(built("demo-week.xlsx", "demo", "--period", "week"), False)
    assert plain_office.value("in_population") > 0 and "Dengue" in words(plain_office)
    clear(plain_office, "DATOS!A2:F1000", 999, 6)
    plain_office.paste("DATOS!A2:C31", [[2024, week, count] for week, count in enumerate(CASES[:30], 1)])
    assert plain_office.value("in_population") == ""
    assert "dengue" not in words(plain_office).lower()
    assert "simulad" not in "".join(plain_office.chart_titles())


def test_a_load_after_a_paste_brings_its_population(run, built, plain_office, tmp_path):
    plain_office.open(built("demo.xlsx", "demo"), False)
    paste_days(plain_office, CASES[:60])
    plain_office.save(tmp_path / "pasted.xlsx", "Calc MS Excel 2007 XML")
    source = write_days("a.csv", new_cases=CASES, population=[500_000] * len(CASES))
    assert run("refresh", tmp_path / "pasted.xlsx", "--data", source).status == 0
    assert Saved(tmp_path / "pasted.xlsx")["in_population"] == 500_000


def test_running_totals_in_the_daily_column_are_doubted(built, plain_office):
    plain_office.open(built("demo.xlsx", "demo"), False)
    paste_days(plain_office, np.cumsum(CASES).tolist())
    assert plain_office.value("RESUMEN!A4").endswith("(¿cifras acumuladas?)")
    assert "«Confirmados diarios» debe llevar solo lo nuevo" in plain_office.value("IAE!A3")
    paste_days(plain_office, CASES)
    assert "acumulad" not in words(plain_office)


def test_so_are_the_totals_of_each_year_in_the_weekly_column(built, plain_office):
    plain_office.open(built("demo-week.xlsx", "demo", "--period", "week"), False)
    clear(plain_office, "DATOS!A2:F1000", 999, 6)
    plain_office.paste("DATOS!A2:B2", [[2022, 1]])
    years = np.reshape(CASES[:104], (2, 52))
    for counts, doubted in ((years.cumsum(axis=1), True), (years, False)):
        plain_office.paste("DATOS!C2:C105", counts.reshape(-1, 1).tolist())
        assert ("¿Son cifras acumuladas?" in plain_office.value("RESUMEN!A3")) == doubted


@pytest.mark.parametrize("period", ["day", "week"])
def test_every_sheet_shows_its_row_numbers_and_column_letters(built, period):
    """LibreOffice hides them on all sheets if one does."""
    path = (
        built("demo.xlsx", "demo") if period == "day" else built("demo-week.xlsx", "demo", "--period", period)
    )
    assert all(sheet.sheet_view.showRowColHeaders is not False for sheet in Saved(path).book)
