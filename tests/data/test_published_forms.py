"""Small invented tables with the quirks of files that ministries and agencies publish."""

import datetime as dt
import random

import numpy as np
import pytest

from tests.support.tables import day
from xlcovid.data.series.regions import overall
from xlcovid.errors import UserError

COUNT = [7, 12, 5, 9, 16, 4, 11, 8, 15, 6, 13, 10]  # 116 in all
DAYS = [(day(n), count) for n, count in enumerate(COUNT, 1)]
TOWNS = ("Orna", "Lirio", "Brezo", "Valdo")


def total(dataset):
    return overall(dataset).cases.total[0, -1]


def last_day(dataset):
    return str(dataset.start + dt.timedelta(dataset.days - 1))


def said(dataset):
    return " ".join(note.text.en for note in dataset.notes)


def tally(seed=1):
    chance = random.Random(seed)
    return [
        (2023, week, town, age, chance.choice([1, 1, 1, 2, 3]))
        for week in range(1, 15)
        for town in TOWNS
        for age in ("0 a 14", "15 a 64", "65 y más")
        if chance.random() < 0.35
    ]


def test_a_tallys_rows_of_unknown_place_repeat_and_add_up(read):
    rows = [*tally(), *((2023, 3, "desconocido", "0 a 14", count) for count in (1, 4))]
    dataset = read("anio,semana,departamento,edad,casos", rows)
    assert total(dataset) == sum(row[-1] for row in rows)
    assert "--duplicates last" in said(dataset)


def test_one_corrected_row_of_a_tally_still_stops_the_run(read):
    with pytest.raises(UserError, match="--duplicates last"):
        read("anio,semana,departamento,edad,casos", [*tally(), (*tally()[0][:-1], 9)])


def test_a_sparse_tally_with_a_few_zeros_still_omits_the_rest(read):
    rows = [(*row[:-1], row[-1] * (at % 7 > 0)) for at, row in enumerate(tally())]
    dataset = read("anio,semana,departamento,edad,casos", [*rows, (2023, 16, "Orna", "0 a 14", 2)])
    assert dataset.cases.total[:, -1].sum() == sum(row[-1] for row in rows) + 2


def test_kinds_of_case_that_overlap_are_refused_with_the_widest(read):
    kinds = ("local", 1), ("lab-confirmed", 1), ("imported", 0), ("vaccinated", 0), ("unvaccinated", 0)
    rows = [(date, f"case_{kind}", count * whole or 1) for date, count in DAYS for kind, whole in kinds]
    rows[1] = (*rows[1][:2], 8)
    with pytest.raises(UserError, match="--where outcome_type=case_lab-confirmed"):
        read("date,outcome_type,value", rows)


def test_variants_of_one_name_are_no_places(read):
    with pytest.raises(UserError, match=r"them: --column new_cases=inc$"):
        read("date,inc,inc_low,inc_up,inc100", [(d, 9 * n, 7 * n, 11 * n, n) for d, n in DAYS])


def test_a_few_bare_columns_are_places_with_a_doubt(read):
    dataset = read("date,Orna,Lirio,Brezo", [(d, n, 2 * n, 3 * n) for d, n in DAYS])
    assert total(dataset) == 6 * 116
    assert "--column new_cases=Orna" in said(dataset)


def test_codes_are_not_offered_as_cases(read):
    rows = [(code, d, n * code, 9 * n + code) for d, n in DAYS for code in (1, 2, 3)]
    with pytest.raises(UserError, match=r"them: --column new_cases=P or --column new_cases=T$"):
        read("zz,jour,P,T", rows)


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("hospital", ("Central", "Militar")),
        ("vaccination_status", ("Vaccinated", "Unvaccinated")),
        ("rango", ("< 6 m", "6 a 11 m", "2 a 4")),
        ("curso", ("Niño", "Adolescente", "Adulto mayor")),
    ],
)
def test_labels_under_unusual_headers_tell_rows_apart(read, header, labels):
    rows = [(d, name, n + 3 * at) for d, n in DAYS for at, name in enumerate(labels)]
    assert total(read(f"fecha,{header},casos", rows)) == sum(row[-1] for row in rows)


def test_a_column_for_each_age_with_an_open_band(read):
    assert total(read("fecha,0 a 14,15 y más", [(d, n, 2 * n) for d, n in DAYS])) == 3 * 116


def test_fall_is_no_rival_for_a_plain_column_of_cases(read):
    rows = [(day(n), sum(COUNT[:n]) // 9, sum(COUNT[:n])) for n in range(1, 13)]
    assert total(read("fecha,fall_acum,casos_acum", rows)) == 116


@pytest.mark.parametrize(
    "header", ["anio_min,sepi_min,casos", "ANNEE,NUMSEM,TOTALCAS", "år,vecka,cases", "year,eweek,number"]
)
def test_years_and_weeks_under_unusual_headers(read, header):
    dataset = read(header, [(2023, week, n) for week, n in enumerate(COUNT, 10)])
    assert (total(dataset), last_day(dataset)) == (116, "2023-05-27")


def test_numbered_places_beside_a_year_are_no_weeks(read):
    rows = [(year, code, f"Villa {code}", code + 60) for year in (2022, 2023) for code in range(1, 20)]
    with pytest.raises(UserError, match="no dates or weeks"):
        read("year,zz,name,cases", rows)


def test_a_week_53_may_open_its_calendar_year(read):
    dataset = read(
        "anio,semana,casos", [(2021, week, n) for week, n in zip([53, *range(1, 12)], COUNT, strict=True)]
    )
    assert (total(dataset), str(dataset.start)) == (116, "2020-12-27")


def test_both_ends_of_a_week_in_one_cell(read):
    weeks = [dt.date(2022, 5, 2) + dt.timedelta(7 * at) for at in range(12)]
    rows = [(f"{d:%d/%m/%Y} al {d + dt.timedelta(6):%d/%m/%Y}", n) for d, n in zip(weeks, COUNT, strict=True)]
    dataset = read("Semana,Casos", rows)
    assert (total(dataset), str(dataset.start), last_day(dataset)) == (116, "2022-05-02", "2022-07-24")


def people(*more):
    chance = random.Random(2)
    dates = [d for d, n in DAYS for _ in range(n)]
    return [(at, d, *(chance.choice(values) for values in more)) for at, d in enumerate(dates, 1)]


def test_the_last_cases_of_a_faded_outbreak_are_no_typos(read):
    dataset = read("case_id,date", [*people(), (117, day(45)), (118, day(100))])
    assert (total(dataset), last_day(dataset)) == (118, str(day(100)))


def test_a_state_that_crosses_the_towns_is_no_place(read):
    dataset = read("case_id,fecha,localidad,estado", people(TOWNS, ("Abierto", "Cerrado")))
    assert set(dataset.regions) == set(TOWNS)


def test_towns_are_numbered_within_their_state(read):
    dataset = read("case_id,fecha,entidad_res,municipio_res", people((9, 15, 19), (1, 2)))
    assert len(dataset.regions) == 6


def test_a_coded_diagnosis_must_be_picked_and_nines_are_no_date(read):
    rows = [*people((1, 3)), (117, "9999-99-99", 1)]
    with pytest.raises(UserError, match="--where diagnostico="):
        read("case_id,fecha,diagnostico", rows)
    dataset = read("case_id,fecha,diagnostico", rows, where=[("diagnostico", "1")])
    assert total(dataset) == sum(row[-1] == 1 for row in rows) - 1


def test_a_list_of_the_dead_is_not_counted_as_cases_unasked(read):
    with pytest.raises(UserError, match="speaks of deaths"):
        read("case_id,fecha", people(), name="fallecidos.csv")


def test_a_region_that_stays_just_above_the_rest_is_their_total(read):
    rows = [
        (d, name, n * (43 if name == "Ultramaria" else 10))
        for d, n in DAYS
        for name in (*TOWNS, "Ultramaria")
    ]
    assert np.isclose(total(read("fecha,region,casos", rows)), 43 * 116)


def test_cases_split_among_columns_are_added_on_request(read):
    header, rows = "fecha,casos_importados,casos_autoctonos", [(d, n, 2 * n) for d, n in DAYS]
    with pytest.raises(UserError, match=r"--column new_cases=casos_importados\+casos_autoctonos"):
        read(header, rows)
    columns = {"new_cases": "casos_importados+casos_autoctonos"}
    assert total(read(header, [*rows, (day(13), "", 4)], columns=columns)) == 352
    with pytest.raises(UserError, match="--suppressed"):
        read(header, [*rows, (day(13), 2, "<5")], columns=columns)
    with pytest.raises(UserError, match="'dos' under"):
        read(header, [*rows, (day(13), 2, "dos")], columns=columns)


def test_cases_by_pcr_say_that_they_leave_others_out(read):
    dataset = read("fecha,positivos_pcr,positivos_antigeno", [(d, n, 2 * n) for d, n in DAYS])
    assert "--column new_cases=positivos_pcr+positivos_antigeno" in said(dataset)


def test_the_cases_include_those_in_hospital(read):
    rows = [
        (d, kind, n // part)
        for d, n in DAYS
        for kind, part in (("Casos", 1), ("Hospitalizados", 3), ("UCI", 5))
    ]
    assert total(read("fecha,tipo,casos", rows)) == 116


def test_diagnoses_of_several_diseases_do_not_add_up(read):
    rows = [(d, name, n + len(name)) for d, n in DAYS for name in ("Grip", "COVID-19", "Bronquiolitis")]
    with pytest.raises(UserError, match="several diseases"):
        read("data,diagnostic,casos", rows)


def test_a_numbered_stratum_of_a_tally_adds_up(read):
    rows = [(*row[:3], "016".index(row[3][0]) + 1, row[4]) for row in tally()]
    rows += [(2024, *row[1:]) for row in rows]
    assert total(read("any,setmana,comarca,index_socioeconomic,casos", rows)) == sum(row[-1] for row in rows)


def test_weeks_across_with_their_word_before_the_year(read):
    dataset = read("comuna," + ",".join(f"SE2021{week:02}" for week in range(1, 13)), [("Orna", *COUNT)])
    assert (total(dataset), last_day(dataset)) == (116, "2021-03-27")


def test_a_number_repeated_beside_each_measures_name_is_not_doubled(read):
    rows = [
        (d, town, name, n * (town == "Orna"))
        for d, n in DAYS
        for town in TOWNS
        for name in ("Suspected", "Confirmed")
    ]
    with pytest.raises(UserError, match='--where "Measure Names='):
        read("date,country,Measure Names,cases", rows)


@pytest.mark.parametrize("header", ["tp_classificacao_final", "CLASSI_FIN", "final_case_classification"])
def test_a_coded_final_classification_under_any_header_must_be_picked(read, header):
    with pytest.raises(UserError, match=f"--where {header}="):
        read(f"case_id,fecha,{header}", people((5, 10, 11)))


def test_diseases_that_a_few_people_had_besides_do_not_split_the_cases(read):
    rows = people(["", "", "", "", "desconocido"] * 3 + ["diabetes", "asma"])
    assert total(read("case_id,fecha,enfermedad", rows)) == 116


@pytest.mark.parametrize("places", [("",), TOWNS])
def test_animals_are_not_added_to_people(read, places):
    hosts = ("equids", "humans", "wild birds")
    rows = [(d, place, host, n + len(host)) for d, n in DAYS for place in places for host in hosts]
    with pytest.raises(UserError, match="--where host=humans"):
        read("date,province,host,cases", rows)


def test_a_region_with_no_figure_does_not_prevent_the_sum(read):
    rows = [(d, town, "" if town == "Valdo" else n) for d, n in DAYS for town in TOWNS]
    whole = overall(read("fecha,region,casos", rows))
    assert whole.cases.total[0, -1] == 3 * 116
    assert "no figure for cases: Valdo" in said(whole)


def test_a_lone_column_of_pcr_cases_leaves_none_out(read):
    assert "is read, without" not in said(read("date,PCR 陽性者数", DAYS))


@pytest.mark.parametrize("first", [True, False], ids=["zones first", "zones last"])
@pytest.mark.parametrize("country", [True, False], ids=["with the country", "without"])
def test_zones_that_add_up_their_towns_are_counted_once(read, first, country):
    chance, rows, cases = random.Random(3), [], 0
    for d, _ in DAYS:
        counts = [[chance.randint(5, 30) for _ in TOWNS] for _ in range(3)]
        rows += [(d, "Ultramaria", sum(map(sum, counts)))] * country
        cases += sum(map(sum, counts))
        for zone, own in zip(("Alta", "Baja", "Llana"), counts, strict=True):
            towns = [(d, f"{town} {zone}", n) for town, n in zip(TOWNS, own, strict=True)]
            rows += [(d, zone, sum(own)), *towns] if first else [*towns, (d, zone, sum(own))]
    assert total(read("fecha,region,casos", rows)) == cases


def test_one_region_that_happens_to_be_the_sum_of_two_is_no_subtotal(read):
    rows = [(d, f"Villa {k}", n * k) for d, n in DAYS for k in range(1, 8)]
    assert total(read("fecha,region,casos", rows)) == 28 * 116


@pytest.mark.parametrize(("places", "fault"), [(1, 0), (8, 0.5)])
def test_totals_that_drop_for_a_day_or_two_are_still_totals(read, places, fault):
    chance, rows, cases = random.Random(4), [], 0
    for place in range(places):
        totals = np.cumsum([chance.randint(20, 60) for _ in range(200)])
        cases += totals[-1]
        for at in range(20, 190, 40 if fault else 12):
            totals[at] *= fault
        rows += [(day(at), f"Villa {place}", n) for at, n in enumerate(totals, 1)]
    assert total(read("fecha,region,casos", rows)) == cases


def test_a_month_beside_the_week_does_not_date_the_row(read):
    rows = [
        (f"01/{week // 4 + 1:02}/13", 2013, week, n) for week, n in zip(range(1, 48, 4), COUNT, strict=True)
    ]
    assert last_day(read("Month of Date,year,week,cases", rows)) == "2013-11-09"


def test_firsts_of_the_month_are_not_days_of_2001(read):
    rows = [(f"01/{month:02}/{year}", n) for year in (13, 14) for month, n in enumerate(COUNT, 1)]
    with pytest.raises(UserError, match="--date-order dmy"):
        read("date,cases", rows)


def test_a_databases_null_is_no_value(read):
    assert total(read("date,cases", [*DAYS, (day(13), r"\N"), (day(14), 4)])) == 120


def test_thousands_that_lost_a_zero_must_be_corrected(read):
    with pytest.raises(UserError, match=r"'1\.214' and '1\.98' may be thousands.*write them with no mark"):
        read("date,cases", [*DAYS, (day(13), "1.214"), (day(14), "1.98")])


def test_a_place_of_detection_is_no_level_above_the_department(read):
    dataset = read("case_id,fecha,departamento,lugar_deteccion", people(("Alto", "Bajo"), ("", *TOWNS)))
    assert set(dataset.regions) == {"Alto", "Bajo"}


def rising_totals(places, days, chance):
    return [np.cumsum([chance.randint(1, 9) for _ in range(days)]) for _ in range(places)]


def test_a_file_that_is_called_daily_may_hold_totals(read):
    totals = rising_totals(4, 60, random.Random(5))
    rows = [(day(at), *each) for at, each in enumerate(zip(*totals, strict=True), 1)]
    header, name = "date," + ",".join(TOWNS), "daily-cases.csv"
    assert total(read(header, rows, name=name)) == sum(each[-1] for each in totals)
    brief = read(header, rows[:12], name=name)
    assert total(brief) == sum(each[:12].sum() for each in totals)
    assert "--column cases=daily-cases.csv" in said(brief)


def test_totals_that_are_often_revised_are_known_by_standing_still(read):
    chance = random.Random(6)
    steps = [[chance.choice([0] * 6 + [4, 5, 6, 7, 8] * 2 + [-1]) for _ in range(40)] for _ in range(12)]
    rows = [
        (day(at), f"Villa {place}", 30 + n)
        for place, each in enumerate(steps)
        for at, n in enumerate(np.cumsum(each), 1)
    ]
    assert total(read("fecha,region,casos", rows)) == 12 * 30 + np.sum(steps)


def test_a_count_of_cases_with_no_location_is_no_place(read):
    dataset = read("date,cases,no_location", [(d, n, n % 4) for d, n in DAYS])
    assert (dataset.regions, total(dataset)) == (("",), 116)


def test_a_forms_coded_answer_that_ends_in_n_is_no_count(read):
    rows = [row[1:] for row in people(range(4001, 4080), "FM", range(1, 10), range(1, 7), range(3, 9))]
    assert total(read("DT_NOTIFIC,NU_IDADE_N,CS_SEXO,CS_ESCOL_N,CS_VAC_N,CS_X", rows)) == 116


def test_a_footnotes_mark_beside_a_number(read):
    assert total(read("date,cases", [*DAYS, (day(13), "4#")])) == 120
