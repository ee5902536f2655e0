"""Places, strata and measures: what adds up, and what is refused with an option that works."""

import shlex
from pathlib import Path

import numpy as np
import pytest

from tests.support.tables import day
from xlcovid.data.series.regions import RegionNeeded, overall
from xlcovid.errors import UserError

DAYS = range(1, 13)
COUNT = [7, 12, 5, 9, 16, 4, 11, 8, 15, 6, 13, 10]  # 116 in all


def rows(*labelled):
    """For each day, a row for each (labels…, multiple of COUNT)."""
    return [(day(n), *labels, times * COUNT[n - 1]) for n in DAYS for *labels, times in labelled]


def totals(dataset):
    return dict(zip(dataset.regions, (dataset.cases.total[:, -1] / 116).tolist(), strict=True))


@pytest.mark.parametrize(
    ("header", "parts", "whole"),
    [
        ("edad", {"0-4": 1, "5-14": 2, "0-14": 3, "15+": 4}, 7),
        ("age", {"0-4": 1, "5+": 2, "unknown": 1, "TOT": 4}, 4),
        ("sexo", {"F": 3, "M": 2, "NC": 1}, 6),
        ("sexo", {"F": 3, "M": 2, "T": 5}, 5),
        ("sex", {"F": 3, "M": 2, "": 5}, 5),
        ("group", {"male": 3, "female": 2, "0-19": 1, "20+": 4, "Total": 5}, 5),
        ("clasificacion", {"Confirmado": 2, "Probable": 3}, 5),
        ("evento", {"Dengue": 5, "Dengue grave": 1}, 6),
        ("zona", {"Urbana": 5, "Rural": 1}, 6),
        ("estado", {"Leve": 5, "Grave": 2, "Fallecido": 1}, 8),
        ("xyz", {"a": 5, "b": 2, "c": 7}, 7),
    ],
)
def test_strata_add_up_once(read, header, parts, whole):
    table = rows(*((place, *part) for place in ("Orna", "Lirio") for part in parts.items()))
    assert totals(read(f"fecha,provincia,{header},casos", table)) == {"Orna": whole, "Lirio": whole}


@pytest.mark.parametrize(
    ("header", "parts", "option", "whole"),
    [
        (
            "evento",
            {"Dengue": 5, "Zika": 1, "Dengue grave": 1},
            '--where evento=Dengue --where "evento=Dengue grave"',
            6,
        ),
        ("clasificacion", {"Descartado": 9, "Confirmado": 2}, "--where clasificacion=Confirmado", 2),
        ("source", {"WHO": 2, "JHU": 3}, "--where source=WHO", 2),
        ("as_of", {"2020-04-01": 2, "2020-04-08": 3}, "--where as_of=2020-04-08", 3),
        ("xyz", {"a": 5, "b": 2}, "--where xyz=a", 5),
        ("xyz", {"a": 5, "b": 2}, "--column stratum=xyz", 7),
        (
            "group",
            {"male": 3, "female": 2, "0-19": 1, "20+": 4},
            "--where group=male --where group=female",
            5,
        ),
        ("indicator", {"ICU": 1, "ILI consultations": 4}, '--where "indicator=ILI consultations"', 4),
    ],
)
def test_what_may_not_add_up_is_refused_by_name_with_an_option_that_works(run, header, parts, option, whole):
    table = rows(*((place, *part) for place in ("Orna", "Lirio") for part in parts.items()))
    Path("a.csv").write_text(
        "\n".join([f"date,region,{header},value", *(",".join(map(str, row)) for row in table)])
    )
    refused = run("table", "a.csv")
    assert (refused.status, repr(header) in refused.err, option in refused.err) == (2, True, True), (
        refused.err
    )
    assert "--duplicates" not in refused.err
    assert (
        run("table", "a.csv", "--kind", "latest", *shlex.split(option)).column("cases") == [116 * whole] * 2
    )


def test_totals_that_no_column_tells_apart_are_never_offered_for_adding(read):
    table = [(day(n), k * sum(COUNT[:n])) for n in DAYS for k in (1, 5, 3)[:: 1 if n % 2 else -1]]
    with pytest.raises(UserError, match="--column region=") as refusal:
        read("date,cases", table)
    assert "--duplicates" not in str(refusal.value)


def test_a_number_that_only_repeats_beside_each_stratum_is_counted_once(read):
    table = [(*row, 10 * COUNT[n // 2], 5000) for n, row in enumerate(rows(("F", 1), ("M", 2)))]
    dataset = read("date,sex,new_cases,new_tests,population", table)
    assert (dataset.cases.total[0, -1], dataset.tests.total[0, -1], dataset.population[0]) == (
        348,
        1160,
        5000,
    )


def test_a_stratum_with_no_row_keeps_its_total(read):
    table = [(day(n), sex, k * n) for n in DAYS for sex, k in (("F", 10), ("M", 1)) if (n, sex) != (6, "F")]
    assert read("date,sex,total_cases", table).cases.total[0, 4:7].tolist() == [55, 56, 77]


TOWNS = (
    ("Norte", "Lima", "Lima", "0101", 1),
    ("Norte", "Lima", "Orna", "0102", 2),
    ("Norte", "Alta", "Brezo", "0201", 4),
    ("Sur", "Baja", "Brezo", "0301", 8),
)


@pytest.mark.parametrize(
    ("region", "whole"),
    [
        ("norte", 7),
        ("Alta", 4),
        ("Orna", 2),
        ("0301", 8),
        ("Brezo, Baja", 8),
        ("Lima, Lima", 1),
        ("Lima (provincia)", 3),
        ("Total", 15),
    ],
)
def test_region_takes_a_place_at_any_level(read, region, whole):
    dataset = read("fecha,departamento,provincia,distrito,ubigeo,casos", rows(*TOWNS), region=region)
    assert list(totals(dataset).values()) == [whole]


def test_a_name_that_several_places_share_must_be_completed(read):
    with pytest.raises(RegionNeeded, match='--region "Brezo, Alta') as refusal:
        read("fecha,departamento,provincia,distrito,ubigeo,casos", rows(*TOWNS), region="Brezo")
    assert len(refusal.value.regions) == 4


@pytest.mark.parametrize("own", ["", "Total"])
def test_a_subtotal_is_not_added_to_its_parts(read, own):
    table = rows(("A", own, 3), ("A", "a1", 1), ("A", "a2", 2), ("B", own, 9), ("B", "b1", 4), ("B", "b2", 5))
    assert totals(overall(read("date,state,county,cases", table))) == {"Total": 12}
    assert list(totals(read("date,state,county,cases", table, region="A")).values()) == [3]


def test_cases_of_unknown_town_belong_to_their_province(read):
    table = rows(("A", "", 1), ("A", "a1", 3), ("A", "a2", 2), ("B", "b1", 4))
    assert totals(overall(read("date,state,county,cases", table))) == {"Total": 10}
    assert list(totals(read("date,state,county,cases", table, region="A")).values()) == [6]


def test_a_coarser_region_column_adds_up_the_places_in_it(read):
    dataset = read(
        "fecha,departamento,provincia,distrito,ubigeo,casos", rows(*TOWNS), columns={"region": "departamento"}
    )
    assert totals(dataset) == {"Norte": 7, "Sur": 8}


def test_a_place_that_is_respelt_stays_one_by_its_code(read):
    names = ["Orna", "Lirio", "Brezo", "Alta", "Baja"]
    table = [
        (day(n), name + "h" * (n < 5 and not k), k, 10 * n) for n in DAYS for k, name in enumerate(names)
    ]
    assert sorted(read("date,governorate,pcode,total_cases", table).regions) == sorted(names)


def test_a_region_that_may_include_the_others_is_doubted_or_taken_by_the_files_name(read):
    table = [(day(n), 5 * k, 2 * k, k) for n, k in zip(DAYS, COUNT, strict=True)]
    assert "--region Valdorna" in overall(read("date,Valdorna,Orna,Lirio", table)).notes[1].text.en
    assert totals(overall(read("date,Valdorna,Orna,Lirio", table, name="valdorna_dengue.csv"))) == {
        "Valdorna": 5
    }


@pytest.mark.parametrize(
    "header",
    [
        "hospitalised,icu",
        "casos_dengue,casos_zika",
        "notificados,confirmados_lab_y_nexo",
        "rain,temp",
        "vaccinated",
    ],
)
def test_columns_of_other_things_are_neither_places_nor_cases(read, header):
    table = [(day(n), *[k, 2 * k][: header.count(",") + 1]) for n, k in zip(DAYS, COUNT, strict=True)]
    with pytest.raises(UserError, match=r"no column of cases|several diseases"):
        read(f"date,{header}", table)


def test_total_may_head_each_days_cases(read):
    table = [(day(n), count) for n, count in enumerate(COUNT * 2, 1)]
    assert totals(read("fecha,total casos", table)) == {"": 2}


PEOPLE = [
    (n, day(n % 7 + n % 3), 20 + n, "FM"[n % 2], ["Orna", "Lirio", "Orna"][n % 3], 1 + n % 5)
    for n in range(1, 31)
]


def test_a_list_of_people_may_have_coded_answers(read):
    dataset = read("caso,fecha,edad,sexo,municipio,estrato", PEOPLE)
    assert dict(zip(dataset.regions, dataset.cases.total[:, -1], strict=True)) == {"Lirio": 10, "Orna": 20}


def test_a_row_number_does_not_make_a_line_list_of_a_table_of_counts(read):
    table = [(n, date, place, k, 2 * k) for n, date, _, _, place, k in PEOPLE]
    with pytest.raises(UserError, match="no column of cases"):
        read("id,fecha,municipio,abc,xyz", table)


def test_a_list_of_deaths_is_not_one_of_cases(read):
    with pytest.raises(UserError, match="--column date=fecha_fallecimiento"):
        read("id,fecha_fallecimiento,edad,sexo,municipio,estrato", PEOPLE)


def test_where_keeps_the_days_on_which_its_rows_had_no_case(read):
    table = [(n, day(n), "F" if n < 4 else "M") for n in range(1, 9) for _ in range(n % 3 + 1)] + [
        (0, day(n), "M") for n in (1, 2, 3)
    ]
    dataset = read("id,fecha,sexo", table, where=[("SEXO", "f")])
    assert dataset.cases.new[0].tolist() == [2, 3, 1, 0, 0, 0, 0, 0]
    with pytest.raises(UserError, match="There are: F; M"):
        read("id,fecha,sexo", table, where=[("sexo", "X")])


def test_regions_with_no_day_in_common_show_the_latest(read):
    table = [(day(n + 20 * k), place, count) for k, place in enumerate("AB") for n, count in enumerate(COUNT)]
    whole = overall(read("date,region,cases", table))
    assert (whole.regions, np.nansum(whole.cases.new), whole.notes[0].kind.en) == (("B",), 116, "No sum")


def test_strata_that_happen_to_add_up_to_another_are_still_parts(read):
    assert totals(read("date,age,cases", rows(("0-19", 1), ("20-59", 3), ("60+", 2)))) == {"": 6}
    assert totals(read("date,sex,cases", rows(("F", 1), ("M", 1)))) == {"": 2}


def test_numbers_that_come_back_every_day_are_codes(read):
    table = rows(*((place, *part) for place in (21, 34, 35, 59) for part in ((0, 6), (9, 2), (19, 4))))
    assert totals(read("jour,dep,cl,cases", table)) == {"21": 6, "34": 6, "35": 6, "59": 6}


def test_events_by_code_are_refused_by_their_names(read):
    with pytest.raises(UserError, match="--where nombre=DENGUE"):
        read("fecha,cod_eve,nombre,conteo", rows((210, "DENGUE", 2), (831, "VARICELA", 1)))
    assert totals(
        read("fecha,cod_eve,nombre,conteo", rows((210, "DENGUE", 2), (220, "DENGUE GRAVE", 1)))
    ) == {"": 3}


def test_a_place_in_a_header_does_not_make_a_region_of_a_counter(read):
    table = [(day(n), "Orna", n, k) for n, k in zip(DAYS, COUNT, strict=True)]
    assert totals(read("date,city,order_for_place,new_cases", table)) == {"Orna": 1}


def test_rows_that_were_sent_again_are_neither_a_place_nor_a_version(read):
    table = [(day(n), place, day(n), "ok", 9 + n) for n in range(1, 60) for place in "AB"]
    table += [(day(n), "A", day(n + 1), "again", 9 + n) for n in (3, 5, 8, 9)]
    assert read("date,region,updated,flag,new_cases", table).cases.total[:, -1].tolist() == [2301, 2301]


def test_region_reaches_a_places_column_beside_the_wholes(read):
    table = [(day(n), 3 * k, k, 2 * k) for n, k in zip(DAYS, COUNT, strict=True)]
    assert totals(read("data,casos,casos_norte,casos_sul", table)) == {"": 3}
    assert totals(read("data,casos,casos_norte,casos_sul", table, region="Sul")) == {"sul": 2}


def test_counts_by_year_of_age_are_no_line_list(read):
    table = [(date, age, sex, max(k - 2, 1)) for _, date, age, sex, _, k in PEOPLE]
    with pytest.raises(UserError, match="new_cases=personas"):
        read("fecha,edad,sexo,personas", table)


def test_a_coded_final_classification_must_be_picked(read):
    with pytest.raises(UserError, match="--where CLASSI_FIN="):
        read("id,fecha,edad,sexo,municipio,CLASSI_FIN", PEOPLE)


def test_a_lone_column_of_numbers_is_not_the_cases_where_rows_repeat(read):
    with pytest.raises(UserError, match="if each row is one case") as refusal:
        read("fecha,municipio,xyz", [(date, place, k) for _, date, _, _, place, k in PEOPLE])
    assert "--duplicates" not in str(refusal.value)


def test_counts_of_only_one_and_two_are_not_taken_for_yes_and_no(read):
    with pytest.raises(UserError, match="new_cases=frec"):
        read("fecha,edad,frec", [(day(n), f"{k}0-{k}9", 1 + n % 2) for n in DAYS for k in range(1 + n % 3)])


def test_a_remark_that_mentions_diseases_is_no_column_of_them(read):
    remarks = ["Boletín de dengue", "Panorama de zika", "Informe de malaria"]
    assert totals(read("fecha,nota,casos", [(day(n), remarks[n // 5], COUNT[n - 1]) for n in DAYS])) == {
        "": 1
    }
