"""The counts that a workbook keeps: their sheets, and how a file's places, events and ages join them."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.support import bulletins
from tests.support.history import Book, every, kept_people, kept_places, write_list
from tests.support.tables import Saved, day
from xlcovid.data.options import ReadOptions
from xlcovid.errors import UserError
from xlcovid.workbook.loading.history import joining
from xlcovid.workbook.saved import package

PAST, NEXT = range(7, 77), range(77, 91)  # whole MMWR weeks


def by_town(book):
    sums = {}
    for (_, event, town), (cases, _) in kept_places(book.book).items():
        sums[event, town] = sums.get((event, town), 0) + cases
    return sums


@pytest.fixture
def book(tmp_path):
    held = Book("week", tmp_path)
    held.take = lambda counts, **options: held.load_file(
        write_list(tmp_path / "a.csv", counts), ReadOptions(**options)
    )
    held.take(every(PAST, Dengue_Alba=5, Dengue_Brezo=2, Malaria_Alba=1))
    return held


@pytest.fixture(scope="module")
def cases():
    return bulletins.line_list()


@pytest.fixture(scope="module")
def original(built, cases, tmp_path_factory):
    past = cases[cases.date < "2024-03-01"]
    return built(
        "kept.xlsx",
        "build",
        bulletins.write_line_list(tmp_path_factory.mktemp("d") / "a.csv", past),
        "--period",
        "week",
    )


def test_a_pivot_table_finds_the_counts_and_no_place_beside_an_age(original, cases):
    past = cases[cases.date < "2024-03-01"]
    places, ages = (pd.read_excel(original, sheet) for sheet in ("RECUENTOS", "EDADES"))
    assert not {"Lugar", "Área"} & set(ages) and not {"Edad", "Sexo"} & set(places)
    for table, ours, theirs in (
        (places, ["Año", "Semana", "Evento", "Área"], ["year", "week", "event", "area"]),
        (ages.fillna({"Sexo": ""}), ["Año", "Evento", "Sexo"], ["year", "event", "sex"]),
    ):
        summed = table.groupby(ours)[["Casos", "Hospitalizados", "Fallecidos"]].sum()
        expected = past.groupby(theirs)[["cases", "hospitalised", "deaths"]].sum()
        assert (summed.index.tolist(), summed.to_numpy().tolist()) == (
            expected.index.tolist(),
            expected.to_numpy().tolist(),
        )


def saved_by_openpyxl(path):
    """With the rows of the counts in another order."""
    workbook = openpyxl.load_workbook(path)
    sheet = workbook["RECUENTOS"]
    for row, values in enumerate(sorted(list(sheet.values)[1:], key=lambda row: row[4]), 2):
        for column, value in enumerate(values, 1):
            sheet.cell(row, column).value = value
    workbook.save("a.xlsx")


@pytest.mark.parametrize("program", ["openpyxl", "libreoffice"])
def test_they_survive_another_programs_save(run, original, cases, program, request):
    if program == "openpyxl":
        saved_by_openpyxl(original)
    else:
        office = request.getfixturevalue("plain_office")
        office.open(original, False)
        office.save(Path("a.xlsx").resolve(), "Calc MS Excel 2007 XML")
    outcome = run(
        "refresh", "a.xlsx", "--data", bulletins.write_line_list("b.csv", cases[cases.date >= "2024"])
    )
    assert outcome.status == 0, outcome.err
    assert (
        run("build", bulletins.write_line_list("b.csv", cases), "-o", "b.xlsx", "--period", "week").status
        == 0
    )
    loaded, fresh = (package.Book.open(Path(name)) for name in ("a.xlsx", "b.xlsx"))
    assert (kept_places(loaded), kept_people(loaded)) == (kept_places(fresh), kept_people(fresh))
    assert Saved("a.xlsx").rows("out_places")[:9] == Saved("b.xlsx").rows("out_places")[:9]


@pytest.mark.parametrize(("cell", "value"), [("F3", "many"), ("E4", "Nowhere"), ("A5", 1990), ("K6", "mine")])
def test_a_cell_changed_beyond_reading_is_named(book, cell, value):
    sheet = book.book.sheets["RECUENTOS"]
    sheet.write((int(cell[1]), ord(cell[0]) - 64), float(value) if isinstance(value, int) else value)
    with pytest.raises(UserError, match=f"RECUENTOS keeps the counts of earlier loads, and {cell} is not"):
        book.take(every(NEXT, Dengue_Alba=5))


def test_a_workbook_whose_counts_were_deleted_still_loads(run, original, cases):
    workbook = openpyxl.load_workbook(original)
    del workbook["RECUENTOS"], workbook["EDADES"]
    workbook.save("a.xlsx")
    assert (
        run(
            "refresh", "a.xlsx", "--data", bulletins.write_line_list("b.csv", cases[cases.date >= "2024"])
        ).status
        == 0
    )
    assert (
        sum(row[2] or 0 for row in list(Saved("a.xlsx").book["DATOS"].values)[1:])
        == (cases.event == "Dengue").sum()
    )


def test_a_file_of_one_town_or_one_disease_leaves_the_others(book):
    said = book.take(every(range(63, 91), Dengue_Alba=6))
    assert "These data lack Malaria; Brezo" in said and "No report from: Brezo" in said
    assert by_town(book) == {
        ("Dengue", "Alba"): 56 * 5 + 28 * 6,
        ("Dengue", "Brezo"): 140,
        ("Malaria", "Alba"): 70,
    }
    assert (book.column("cases")[-4:], book.column("incomplete")[-4:]) == (
        [56, 56, 42, 42],
        [None, None, 1, 1],
    )
    book.take(every(range(63, 91), Dengue_Brezo=2))
    assert (book.column("cases")[-4:], book.column("incomplete")[-4:]) == ([56] * 4, [None] * 4)
    assert book.book["source_region"] == "Total"


@pytest.mark.parametrize("period", ["week", "day"])
def test_a_silent_towns_week_may_come_in_the_next_weeks_list(tmp_path, period):
    book, usual = Book(period, tmp_path), {"Dengue_Alba": 9, "Dengue_Brezo": 4}
    next_week = every(range(84, 91), **usual) | every(range(77, 84), Dengue_Alba=9)
    for counts in (every(PAST, **usual), every(range(77, 84), Dengue_Brezo=4), next_week, next_week):
        book.load_file(write_list(tmp_path / "a.csv", counts))
    assert book.column("cases") == [13 * book.step] * (84 // book.step)
    assert by_town(book) == {("Dengue", "Alba"): 84 * 9, ("Dengue", "Brezo"): 84 * 4}


def test_a_towns_only_case_may_be_discarded(book):
    this_year = every(NEXT, Dengue_Alba=5, Dengue_Brezo=2)
    book.take(this_year | every([80], Dengue_Cedro=1))
    book.take(this_year)
    assert (("Dengue", "Cedro") in by_town(book), book.column("cases")[-2:]) == (False, [49, 49])


@pytest.mark.parametrize(("name", "said"), [("BRÉZO", ""), ("Villa Nueva", "is taken as the same place")])
def test_a_town_under_another_name_is_not_counted_twice(book, name, said):
    assert said in book.take(every(range(49, 91), Dengue_Alba=5, Malaria_Alba=1, **{f"Dengue_{name}": 2}))
    assert (book.column("cases"), sorted(by_town(book).values())) == ([49] * 12, [84, 168, 420])


def test_nor_are_the_same_cases_divided_among_other_places(book):
    said = book.take(every(range(49, 91), Dengue_Norte=3, Dengue_Centro=2, Dengue_Sur=2, Malaria_Sur=1))
    assert "divide the same cases among other places" in said
    assert (book.column("cases"), book.column("incomplete")) == ([49] * 12, [None] * 12)
    assert by_town(book)["Dengue", ""] == 42 * 7


def test_the_disease_stays_the_workbooks_until_another_is_named(book):
    book.take(every(NEXT, Dengue_Alba=5, Dengue_Brezo=2, Malaria_Alba=90))
    assert book.column("cases") == [49] * 12
    assert "no case of Dengue" in book.take(every(range(91, 98), Malaria_Alba=2, Malaria_Brezo=1))
    assert book.column("cases") == [*[49] * 12, 0]
    book.take(every(range(91, 98), Malaria_Alba=2, Malaria_Brezo=1), event="malaria")
    assert book.column("cases") == [*[7] * 10, 630, 630, 21]


def test_other_age_bands_lose_no_case(tmp_path, cases):
    book = Book("week", tmp_path)
    book.load_file(bulletins.write_line_list(tmp_path / "a.csv", cases[cases.date < "2024"]))
    path = bulletins.write_line_list(tmp_path / "a.csv", cases[cases.date >= "2024"])
    assert "age bands are not those of before" in book.load_file(path, ReadOptions(ages=(0, 5, 65)))
    people = kept_people(book.book)
    assert {age for _, _, age, _ in people} == {"0-4", "5-64", "65+", ""}
    assert sum(count for count, _ in people.values()) == len(cases)


def test_past_its_size_a_workbook_keeps_the_larger_places(tmp_path, cases, monkeypatch):
    monkeypatch.setattr(joining, "MOST_ROWS", 1500)
    book = Book("week", tmp_path)
    for part in (cases[cases.date < "2024-03"], cases[cases.date >= "2024"]):
        assert "keeps 2 larger places" in book.load_file(bulletins.write_line_list(tmp_path / "a.csv", part))
    assert by_town(book) == cases.groupby(["event", "area"]).size().to_dict()


@pytest.mark.parametrize("period", ["week", "day"])
def test_a_province_keeps_the_ranking_of_its_towns(run, cases, period):
    for name, part in (("a.csv", cases[cases.date < "2024-03"]), ("b.csv", cases[cases.date >= "2024"])):
        bulletins.write_line_list(name, part)
    assert run("build", "a.csv", "-o", "a.xlsx", "--period", period, "--region", "Sur").status == 0
    assert run("refresh", "a.xlsx", "--data", "b.csv").status == 0
    saved = Saved("a.xlsx")
    ranked = [row[1].partition(",")[0] for row in saved.rows("out_regions")[:9] if row[1]]
    assert (ranked[0], sorted(ranked)) == ("Cedro", ["Cedro", "Duna", "Encina"])
    own = cases[(cases.area == "Sur") & (cases.event == "Dengue")]
    assert sum(row[2] or 0 for row in list(saved.book["DATOS"].values)[1:]) == len(own)


def test_each_regions_workbook_keeps_its_own_counts_and_takes_late_cases(run):
    write_list("a.csv", every(PAST, Dengue_Alba=5, Dengue_Brezo=1))
    write_list("b.csv", every(NEXT, Dengue_Alba=5) | every([20], Dengue_Alba=1))
    assert run("build", "a.csv", "-o", "x.xlsx", "--period", "week", "--each-region").status == 0
    for town, expected in (("Alba", [35, 36, *[35] * 10]), ("Brezo", [*[7] * 10, 0, 0])):
        outcome = run("refresh", f"x_{town}.xlsx", "--data", "b.csv")
        assert [row[2] for row in list(Saved(f"x_{town}.xlsx").book["DATOS"].values)[1:13]] == expected, (
            outcome.err
        )
        assert set(pd.read_excel(f"x_{town}.xlsx", "RECUENTOS").Lugar.dropna()) == {town}


def test_populations_and_names_outlast_their_file_and_need_no_data(run):
    write_list("a.csv", every(PAST, Dengue_73001=5, Dengue_73268=1), "fecha,evento,cod_mun,sexo,edad")
    write_list("b.csv", every(NEXT, Dengue_73001=5, Dengue_73268=1), "fecha,evento,cod_mun,sexo,edad")
    Path("p.csv").write_text(
        "codigo,municipio,poblacion\n73001,Ibagué,500000\n73268,Espinal,70000\n", encoding="utf-8"
    )
    assert run("build", "a.csv", "-o", "a.xlsx", "--period", "week").status == 0
    assert run("refresh", "a.xlsx", "--population", "p.csv").status == 0
    assert run("refresh", "a.xlsx", "--data", "b.csv").status == 0
    saved = Saved("a.xlsx")
    assert (saved["in_population"], {row[1] for row in saved.rows("out_regions")[:2]}) == (
        570_000,
        {"Ibagué", "Espinal"},
    )
    assert (
        run(
            "build",
            "a.csv",
            "-o",
            "b.xlsx",
            "--period",
            "week",
            "--region",
            "Espinal",
            "--population",
            "p.csv",
        ).status
        == 0
    )
    for region in ((), ("--region", "espinal")):
        assert run("refresh", "b.xlsx", "--data", "b.csv", *region).status == 0
        assert [row[2] for row in list(Saved("b.xlsx").book["DATOS"].values)[1:13]] == [7] * 12


def test_the_examples_counts_leave_with_it(run):
    assert run("demo", "-o", "a.xlsx", "--period", "week").status == 0
    assert (
        run("refresh", "a.xlsx", "--data", write_list("a.csv", every(PAST, Zika_Alba=5, Zika_Brezo=1))).status
        == 0
    )
    assert set(pd.read_excel("a.xlsx", "RECUENTOS").Lugar) == {"Alba", "Brezo"}
    assert not list(Path().glob("*backup*"))


def test_so_does_its_disease(run):
    assert run("demo", "-o", "a.xlsx", "--period", "week").status == 0
    Path("a.csv").write_text("año;semana;casos nuevos\n2024;1;5\n2024;2;9\n2024;3;4\n", encoding="utf-8")
    assert run("refresh", "a.xlsx", "--data", "a.csv").status == 0
    assert (Saved("a.xlsx")["source_event"], Saved("a.xlsx").book["DATOS"]["C3"].value) == (None, 9)


def test_a_list_that_leaves_a_gap_is_refused_unless_chance_explains_it(book, tmp_path):
    with pytest.raises(UserError, match="would leave a gap"):
        book.take(every(range(91, 105), Dengue_Alba=5) | every([30], Dengue_Alba=1))
    rare = Book("day", tmp_path)
    for days in (range(7, 200, 9), range(220, 400, 11)):
        rare.load_file(
            write_list(tmp_path / "a.csv", every(days, Dengue_Alba=1) | every([days[0] + 1], Dengue_Alba=1))
        )
    assert (None in rare.column("cases"), sum(rare.column("cases"))) == (False, 22 + 17 + 2)
    assert rare.data.start() == day(7)
