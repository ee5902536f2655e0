"""Finding each row's disease, age, sex and outcomes, and its month."""

import datetime as dt

import numpy as np
import pytest

from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.errors import ChoiceNeeded, UserError

DAYS = [dt.date(2024, 3, 1) + dt.timedelta(at * at % 11) for at in range(24)]


def listed(read, header, cells, **options):
    """A line list of 24 people, whose further columns take those cells in turn."""
    rows = [(f"A{at}", day, *cells[at % len(cells)]) for at, day in enumerate(DAYS)]
    return read(f"id_caso,fecha,{header}", rows, every_event=True, **options)


def by_age(dataset):
    found = dataset.breakdown
    names = [*found.ages, ""]
    return {
        names[at]: found.by_people.cases[found.by_people.age == at].sum() for at in set(found.by_people.age)
    }


@pytest.mark.parametrize(
    ("header", "infant", "adult", "columns"),
    [
        ("edad", (4,), (30,), {}),
        ("edad", ("7 meses",), ("30 años",), {}),
        ("edad_meses", (59,), (360,), {}),
        ("edad,unidad_edad", (30, "días"), (30, "años"), {}),
        ("fecha_nacimiento", ("13/03/2019",), ("28/02/1994",), {}),
        ("fecha_nacimiento", ("13/03/19",), ("28/02/94",), {}),
        ("edad_madre,edad", (22, 0), (60, 44), {}),
        ("x", (48,), (400,), {"age": "x:months"}),
    ],
)
def test_ages_come_in_many_forms(read, header, infant, adult, columns):
    assert by_age(listed(read, header, [infant, adult, adult], columns=columns)) == {"0-4": 8, "30-44": 16}


def test_an_age_that_nobody_has_is_unknown(read):
    assert by_age(listed(read, "edad", [(999,), ("",), (61,)])) == {"": 16, "60+": 8}


def test_coded_ages_are_not_guessed_at(read):
    dataset = listed(read, "edad,sexo", [(4020, "F"), (3006, "M")])
    assert set(by_age(dataset)) == {""}
    assert any("[codes]" in note.text.en for note in dataset.notes)


@pytest.mark.parametrize(("band", "cases"), [("0-4", 6), ("5-14", 12), ("60+", 6), ("<5", 6), ("5", 6)])
def test_where_takes_a_band_of_ages(read, band, cases):
    dataset = listed(read, "edad", [(4,), (5,), (14,), (60,)], where=[("edad", band)])
    assert np.nanmax(dataset.cases.total) == cases


@pytest.mark.parametrize(("woman", "man"), [("F", "M"), ("M", "H"), ("Mujer", "Hombre"), ("FEMALE", "MALE")])
def test_sexes(read, woman, man):
    entries = listed(read, "sexo", [(woman,), (man,), (man,), ("",)]).breakdown.by_people
    assert [entries.cases[entries.sex == at].sum() for at in (0, 1, -1)] == [6, 12, 6]


def test_coded_sexes_are_not_guessed_at(read):
    with pytest.raises(UserError, match=r"\[codes\]"):
        listed(read, "sexo", [(1,), (2,)], columns={"sex": "sexo"})


@pytest.mark.parametrize(
    ("header", "yes", "no", "columns"),
    [
        ("fallecido", "Sí", "No", {}),
        ("fallecido", 1, 0, {}),
        ("fecha_defuncion", "2024-03-20", "", {}),
        ("desenlace", "Fallecido", "Recuperado", {}),
        ("fin", 2, 1, {"new_deaths": "fin:2"}),
        ("fin", "2024-03-20", "", {"new_deaths": "fin"}),
        ("fin", 1, 0, {"new_deaths": "fin"}),
    ],
)
def test_an_outcome_is_a_yes_a_date_or_a_value(read, header, yes, no, columns):
    entries = listed(read, header, [(yes,), (no,), (no,)], columns=columns).breakdown.by_place
    assert (entries.cases.sum(), entries.deaths.sum()) == (24, 8)


def test_a_column_of_codes_that_is_all_blank_gives_no_zeros(read):
    assert listed(read, "fin", [("",)], columns={"new_deaths": "fin:2"}).breakdown.by_place.deaths is None


def test_the_band_that_where_picks_is_still_the_age(read):
    rows = [(2024, week, band, 3) for week in range(1, 13) for band in ("1 a 4", "5 a 14")]
    dataset = read("año,semana,grupo_edad,casos", rows, every_event=True, where=[("grupo_edad", "1 a 4")])
    assert by_age(dataset) == {"1-4": 36}


def test_what_the_patients_had_besides_is_no_event(read):
    found = listed(read, "enfermedad_base", [("Asma",), ("Diabetes",), ("Ninguna",)]).breakdown
    assert (found.events, found.by_place.cases.sum()) == (("",), 24)


def test_a_severe_form_says_nothing_of_other_diseases(read):
    forms = [("Dengue",), ("Dengue grave",), ("Dengue",)]
    assert listed(read, "evento", forms).breakdown.by_place.severe.sum() == 8
    assert listed(read, "evento", [*forms, ("Malaria",)]).breakdown.by_place.severe is None


def test_a_case_with_no_date_is_noted_wherever_the_dates_stand(read):
    rows = [(day, 20 + at, "F") for at, day in enumerate(DAYS)] + [("", 33, "M")]
    dataset = read("fecha,edad,sexo", rows)
    assert any("left out: 1 (line 26)" in note.text.en for note in dataset.notes)
    assert dataset.plans[0].account.rows_left_out[0].cause.en == "have no date or no data"


def test_one_and_two_are_no_yes_and_no_until_someone_says_which(read):
    assert listed(read, "hospitalizado", [(1,), (2,), (2,)]).breakdown.by_place.hospitalised is None
    with pytest.raises(ChoiceNeeded) as stop:
        listed(read, "hospitalizado", [(1,), (2,), (2,)], columns={"new_hospitalised": "hospitalizado"})
    chosen = stop.value.answers[0].options["column"]
    assert (
        listed(
            read, "hospitalizado", [(1,), (2,), (2,)], columns=chosen
        ).breakdown.by_place.hospitalised.sum()
        == 8
    )


def test_a_disease_is_picked_by_its_name_or_its_code(read):
    rows = [
        (f"A{at}", day, *[("A90", "Dengue"), ("B50", "Malaria"), ("B50", "Malaria")][at % 3])
        for at, day in enumerate(DAYS)
    ]
    with pytest.raises(ChoiceNeeded) as stop:
        read("id_caso,fecha,cod_evento,evento", rows)
    assert [each.options for each in stop.value.answers] == [{"event": "Malaria"}, {"event": "Dengue"}]
    for name in ("dengue", "A90"):
        assert np.nanmax(read("id_caso,fecha,cod_evento,evento", rows, event=name).cases.total) == 8


def test_each_column_of_counts_may_be_a_disease_with_its_own_outcomes(read):
    rows = [(2024, week, 10 + week % 3, 5 + week % 2, 1) for week in range(1, 13)]
    columns = {"event": "a+b", "new_deaths": "muertes_b"}
    found = read("año,semana,a,b,muertes_b", rows, every_event=True, columns=columns).breakdown
    assert [found.grid(at).sum() for at in range(2)] == [132, 66]
    assert (np.isnan(found.grid(0, "deaths")).all(), found.grid(1, "deaths").sum()) == (True, 12)


def test_a_disease_may_be_in_one_file_of_several(tmp_path):
    paths = [tmp_path / f"{name}.csv" for name in ("Zika", "Dengue")]
    for size, path in enumerate(paths, 1):
        rows = (f"{day},{path.stem},{size}" for day in sorted(set(DAYS)))
        path.write_text("\n".join(["fecha,evento,casos nuevos", *rows]), encoding="utf-8")
    for every in (False, True):
        dataset = read_dataset(paths, ReadOptions(event="Dengue", every_event=every), print)
        assert np.nanmax(dataset.cases.total) == 2 * len(set(DAYS))
    with pytest.raises(ChoiceNeeded, match="no disease 'Malaria'"):
        read_dataset(paths, ReadOptions(event="Malaria", every_event=True), print)


def test_a_disease_that_is_picked_by_its_column_keeps_only_its_own_outcomes(read):
    header = "distrito,ano,semana,ira_no_neumonia,neumonias_men5,neumonias_60mas"
    header += ",hospitalizados_men5,hospitalizados_60mas"
    rows = [("Orna", 2024, week, 50, 10 + week % 3, 9, 1, 4) for week in range(1, 13)]
    found = read(header, rows, every_event=True, columns={"new_cases": "neumonias_men5"}).breakdown
    assert (found.by_place.cases.sum(), found.by_place.hospitalised.sum()) == (132, 12)


COUNTS = [31, 58, 2, 9]


@pytest.mark.parametrize(
    ("header", "months", "columns"),
    [
        ("año,mes", [(2023, 11), (2023, 12), (2024, 1), (2024, 2)], {}),
        ("año,mes", [(2023, "noviembre"), (2023, "diciembre"), (2024, "enero"), (2024, "febrero")], {}),
        ("mes", [("2023-11",), ("2023-12",), ("2024-01",), ("2024-02",)], {}),
        ("periodo", [("Nov-23",), ("Dec-23",), ("Jan-24",), ("Feb-24",)], {}),
        ("x", [(202311,), (202312,), (202401,), (202402,)], {"date": "x"}),
        ("x", [("2023-11-15",), ("2023-12-15",), ("2024-01-15",), ("2024-02-15",)], {"month": "x"}),
        (
            "fecha",
            [("2023-11-01",), ("2023-12-01",), ("2024-01-01",), ("2024-02-01",)],
            {"new_cases": "casos"},
        ),
    ],
)
def test_months(read, header, months, columns):
    dataset = read(f"{header},casos", [(*m, n) for m, n in zip(months, COUNTS, strict=True)], columns=columns)
    ends = [(dt.date(*end) - dataset.start).days for end in ((2023, 11, 30), (2023, 12, 31), (2024, 2, 29))]
    assert (dataset.cases.total[0, ends].tolist(), dataset.days - 1) == ([31, 89, 100], ends[-1])


def test_months_across(read):
    dataset = read("provincia,2023/Nov,2023/Dez,2024/Jan,2024/Fev", [("Norte", *COUNTS)])
    assert (dataset.cases.total[0, -1], dataset.date(dataset.days)) == (100, dt.date(2024, 2, 29))


def test_twelve_numbered_weeks_are_no_months(read):
    dataset = read("semana,casos", [(202400 + week, COUNTS[week % 4]) for week in range(1, 13)])
    assert dataset.date(dataset.days) == dt.date(2024, 3, 23)


def test_years_beside_weeks_are_asked_about(read):
    rows = [("2022-01-01", "2022-12-31", 900, "Year")]
    rows += [
        (day, day + dt.timedelta(6), COUNTS[at % 4], "Week")
        for at in range(8)
        if (day := dt.date(2023, 1, 1) + dt.timedelta(7 * at))
    ]
    with pytest.raises(ChoiceNeeded, match="--where res=Week"):
        read("start_date,end_date,cases,res", rows)
