"""What the weekly RESUMEN says, as `build` and `refresh` save it."""

import numpy as np
import openpyxl
import pytest

import xlcovid
from tests.support import bulletins as b
from tests.support.books import Edited
from tests.support.models import results
from tests.support.tables import Saved
from tests.support.weeks import numbered, seasonal, write_weeks
from xlcovid.functions.models.weekly_signal import seasonal as seasonal_limits
from xlcovid.udfs import FARRINGTON, RT_WEEKLY

WEEKS = 280  # to week 20 of 2020


def places(saved):
    rows = ([saved.book["RESUMEN"][f"{column}{row}"].value for column in "HKM"] for row in range(13, 19))
    return [row for row in rows if row[0]]


@pytest.fixture
def build(run, tmp_path):
    def from_series(*options, header="año;semana;casos;distrito", **series):
        rows = [[*row, name] for name, cases in series.items() for row in numbered(cases)]
        outcome = run("build", write_weeks(tmp_path / "a.csv", rows, header), "-o", "w.xlsx", *options)
        assert outcome.status == 0, outcome.err
        return Saved(tmp_path / "w.xlsx")

    return from_series


def ending(level, *last):
    return [level] * (WEEKS - len(last)) + list(last)


def test_a_week_above_the_channel_is_red_only_with_a_signal(build):
    calm = build(Alba=ending(100, 110))
    assert (calm["out_zone"], calm["out_signal"], calm["calc_alarm"]) == ("Epidemia", 0, False)
    assert "puede ser azar" in calm.words("RESUMEN") and "zona de epidemia" in calm.words("RESUMEN")
    lasting = build(Alba=ending(100, *[110] * 5))
    assert "Lleva 5 semanas" in lasting.words("RESUMEN") and "puede ser azar" not in lasting.words("RESUMEN")
    outbreak = build(Alba=ending(100, 140))
    assert (outbreak["out_signal"], outbreak["calc_alarm"], outbreak["calc_amber"]) == (1, True, False)


def test_under_three_years_the_weaker_test_is_named_and_never_green(build):
    saved = build(Alba=[100] * 60)
    assert (saved["out_signal"], saved["calc_green"]) == (0, False)
    assert "EARS, una prueba más débil" in saved.words("RESUMEN")


def test_places_go_by_signal_and_excess_and_tiny_ones_stay_off(build):
    rare = ending(0, 1, 1, 1, 2)
    rare[30] = 1
    saved = build(
        Capital=ending(900, 880),
        Rara=rare,
        Nunca=ending(0, 1, 1, 1, 2),
        Dos=ending(0, 2),
        Brote=ending(5, 25),
        Grande=ending(400, 440),
        **{f"Villa{letter}": ending(10, 14 - at) for at, letter in enumerate("abcd")},
    )
    assert places(saved) == [
        ["Brote", 25, "Sí"],
        ["Nunca", 2, "Sí"],
        ["Grande", 440, "No"],
        ["Villaa", 14, "No"],
        ["Villab", 13, "No"],
        ["Capital", 880, "No"],
    ]
    words = saved.words("RESUMEN")
    assert "Rara" not in words and "Esta semana: 3, en 11 pruebas" in words and "Sin nombrar aquí: 1" in words
    assert (saved.book["RESUMEN"]["A4"].value, saved["calc_amber"]) == ("Sin señal en el total", True)


def test_the_silent_places_are_named(build):
    saved = build(Alba=ending(100), Brezo=ending(2, None), Cedro=ending(50), Duna=ending(5, None))
    assert saved.rows("out_coverage") == [[2, 4]]
    assert "2 de 4 distritos notificaron. Sin notificar: Duna, Brezo." in saved.words("RESUMEN")


def test_a_large_silent_place_is_named_though_the_bulletin_is_of_the_week_before(build):
    saved = build(Alba=ending(100, None), Brezo=ending(20), Cedro=ending(50))
    assert saved.rows("out_coverage") == [[3, 3]]
    assert "semana 20, posterior: 2 de 3 distritos notificaron. Sin notificar: Alba." in saved.words(
        "RESUMEN"
    )


@pytest.mark.parametrize(
    "edit", [{"in_channel_method": "Cuartiles"}, {"in_week": 19}, {"in_exclude_years": "2016"}, {"C282": 7}]
)
def test_a_list_that_no_longer_matches_is_withheld(build, edit):
    assert "Brezo" in build(Alba=ending(100), Brezo=ending(5, 50)).words("RESUMEN")
    words = Edited("w.xlsx", **edit).words("RESUMEN")
    assert "Lista desactualizada" in words and "Brezo" not in words


def test_a_lone_series_has_no_list_to_be_out_of_date(build):
    build(Alba=ending(100))
    words = Edited("w.xlsx", C282=900).words("RESUMEN")
    assert "Hay señal esta semana" in words and "desactualizada" not in words


def test_the_examples_disease_and_places_leave_with_its_rows(built):
    demo = built("weekly.xlsx", "demo", "--period", "week")
    left = ("Dengue", "Puerto Claro", "Piedra Azul", "Muertes", "Rt", "habitantes")
    for edits, shown in (({}, True), ({"C2": 7}, False)):
        words = Edited(demo, **edits).words("RESUMEN")
        assert [each in words for each in left] == [shown] * len(left)


def test_the_outcomes_and_signals_of_a_line_list(run, tmp_path):
    cases = b.line_list()
    assert (
        run("build", b.write_line_list(tmp_path / "a.csv", cases), "--period", "week", "-o", "w.xlsx").status
        == 0
    )
    sheet, total = (
        Saved("w.xlsx").book["RESUMEN"],
        b.by_place(cases[cases.event == "Dengue"], "town", 2024, 20).iloc[-1],
    )
    assert sheet["A1"].value == "Boletín epidemiológico semanal · Dengue"
    assert [sheet[f"{column}8"].value for column in "AHJL"] == [
        total.cases,
        total.year_cases,
        total.hospitalised,
        total.deaths,
    ]
    assert f"letalidad: {100 * total.deaths / total.year_cases:.1f}%".replace(".", ",") in sheet["L9"].value
    assert sheet["H13"].value.startswith("Cedro") and "Dengue: " in sheet["C20"].value
    assert "de 5 municipios tuvieron casos" in sheet["C21"].value


def test_the_conclusions_survive_and_stay_text(build, run, tmp_path):
    build(Alba=ending(100))
    book, words = openpyxl.load_workbook("w.xlsx"), "- Fumigar en Alba.\n=Avisar al hospital."
    sheet, cell = next(book.defined_names["in_comment"].destinations)
    assert not book[sheet][cell].protection.locked
    book[sheet][cell] = words
    book.save("w.xlsx")
    rows = [[*row, "Alba"] for row in numbered([*ending(100), 300])]
    assert (
        run(
            "refresh", "w.xlsx", "--data", write_weeks(tmp_path / "b.csv", rows, "año;semana;casos;distrito")
        ).status
        == 0
    )
    assert (Saved("w.xlsx")["in_comment"], Saved("w.xlsx")["out_signal"]) == (words, 1)


def test_save_renews_the_limits(build):
    build(Alba=ending(100, 140))
    book = openpyxl.load_workbook("w.xlsx")
    for row in range(2, WEEKS + 1):
        book["DATOS"][f"C{row}"] = 200
    xlcovid.save(book, "saved.xlsx")
    assert Saved("saved.xlsx")["out_signal"] == 0


@pytest.mark.parametrize(
    ("event", "options", "interval", "named"),
    [
        ("Malaria", (), None, ""),
        ("Haemophilus influenzae", (), None, ""),
        ("DENGUE", (), (16, 6), "del dengue (16 ± 6 días)"),
        ("Gripe", (), (2.6, 1.5), "de la influenza"),
        ("Neumonía", ("--disease", "covid"), (3.96, 4.75), "de la COVID-19 (3,96 ± 4,75 días)"),
        ("Dengue", ("--serial-interval", "20,5"), (20, 5), "indicado (20 ± 5 días)"),
    ],
)
def test_rt_needs_a_known_interval_and_names_it(build, event, options, interval, named):
    cases = seasonal(WEEKS)
    saved = build(*options, header="año;semana;casos;evento", **{event: cases, "Otro": [1] * WEEKS})
    assert ("Rt" in saved.words("RESUMEN")) == bool(interval)
    assert saved["out_rt"] == (
        pytest.approx(RT_WEEKLY(cases, *interval, output="mean"), rel=0.01) if interval else "–"
    )
    assert named in saved.words("RESUMEN") and named in saved.words("PREVISIÓN")


def test_an_interval_does_not_pass_to_another_disease(build, run):
    events = {"Malaria": ending(90), "Dengue": ending(40), "Zika": ending(30)}
    assert (
        build("--disease", "dengue", "--event", "Malaria", header="año;semana;casos;evento", **events)[
            "out_rt"
        ]
        == "–"
    )
    for event, options, has_rt in (("Zika", ("--serial-interval", "20,7"), True), ("Malaria", (), False)):
        assert run("refresh", "w.xlsx", "--data", "a.csv", "--event", event, *options).status == 0
        assert (Saved("w.xlsx")["out_rt"] != "–") == has_rt


def test_the_table_says_whose_interval_it_takes(run, tmp_path):
    path = write_weeks(tmp_path / "a.csv", numbered(seasonal(60)))
    assert "COVID-19" in run("table", path, "--kind", "epiweek").err
    assert "COVID-19" not in run("table", path, "--kind", "epiweek", "--disease", "dengue").err


def test_the_xlsm_asks_python_for_limits_that_no_longer_hold(built):
    cases = seasonal(WEEKS)
    settings = {"first_year": 2015, "first_week": 1, "system": "MMWR", "latest": WEEKS + 1}
    found = results(seasonal_limits, settings, cases=cases)
    np.testing.assert_allclose(found.limit[1:4], [FARRINGTON(cases, WEEKS - back)[1] for back in range(3)])
    demo = built("weekly.xlsm", "demo", "--period", "week")
    stored = Edited(demo)["RESUMEN!E13"]
    assert Edited(demo, in_exclude_years="2024")["RESUMEN!E13"] not in (stored, "–")
