"""The counts by place, event and kind of person that go with a dataset."""

import datetime as dt
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from xlcovid.data.breakdown import UNKNOWN
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.data.series.weeks import by_week
from xlcovid.errors import ChoiceNeeded, UserError

WEEKS = "provincia,municipio,año,semana,casos"


def test_there_is_no_breakdown_unless_it_is_asked_for(read):
    assert read(WEEKS, [("N", "A", 2024, week, week % 3) for week in range(1, 9)]).breakdown is None


def test_a_silent_week_is_not_a_zero(read):
    rows = [("N", "A", 2024, 1, 7), ("N", "A", 2024, 2, 0), ("N", "A", 2024, 3, 4)]
    rows += [("N", "B", 2024, 1, 9), ("N", "B", 2024, 3, 2)]
    found = read(WEEKS, rows, every_event=True).breakdown
    assert (found.first, found.last) == (dt.date(2023, 12, 31), dt.date(2024, 1, 20))
    np.testing.assert_array_equal(found.grid(0), [[7, 0, 4], [9, np.nan, 2]])


def test_the_places_of_an_area_leave_out_its_own_total(read):
    towns = {
        ("N", "A"): 3,
        ("N", "B"): 4,
        ("N", "Total"): 7,
        ("S", "C"): 20,
        ("S", "D"): 9,
        ("S", "Total"): 29,
    }
    rows = [(*town, 2024, week, cases * (week % 3)) for town, cases in towns.items() for week in range(1, 7)]
    found = read(WEEKS, rows, every_event=True, region="N").breakdown
    assert [(place.name, place.areas) for place in found.places] == [("A, N", ("N",)), ("B, N", ("N",))]
    assert found.grid(0).sum(axis=1).tolist() == [18, 24]


def entries(found, *keys, measure="cases"):
    """A measure's values by those keys, as a dictionary without its zeros and blanks."""
    frame = pd.DataFrame({name: getattr(found, name) for name in (*keys, measure)})
    return {key: value for key, value in frame.groupby(list(keys))[measure].sum().items() if value}


def sunday(dates):
    days = pd.to_datetime(dates)
    return (days - pd.to_timedelta((days.dt.day_of_week + 1) % 7, "D")).map(dt.datetime.toordinal)


def weekly(path, **options):
    return read_dataset([path], ReadOptions(every_event=True, period="week", **options), print)


def test_a_line_list_is_counted_by_week_place_age_and_sex(shared):
    path = shared / "data/tolima_dengue_line_list.csv"
    cases, found = pd.read_csv(path), weekly(path).breakdown
    cases["week"] = sunday(cases.fec_not)
    cases["place"] = cases.cod_mun_o.astype(str).map({p.name: at for at, p in enumerate(found.places)})
    cases["age"] = pd.cut(cases.edad, [0, 5, 15, 30, 45, 60, 131], right=False).cat.codes
    cases["sex"] = cases.sexo.map({"F": 0, "M": 1})
    assert found.ages == ("0-4", "5-14", "15-29", "30-44", "45-59", "60+")
    assert entries(found.by_place, "period", "place") == cases.groupby(["week", "place"]).size().to_dict()
    by_people = cases.groupby(["week", "age", "sex"]).size().to_dict()
    assert entries(found.by_people, "period", "age", "sex") == by_people
    assert (found.absent_is_zero, found.place_header, found.by_place.deaths) == (True, "cod_mun_o", None)


def test_cases_by_onset_are_filed_under_their_report(shared):
    path = shared / "data/tolima_dengue_line_list.csv"
    cases, found = pd.read_csv(path), weekly(path, columns={"date": "ini_sin"}, region="73268").breakdown
    cases["week"], cases["filed"] = (
        sunday(cases.ini_sin),
        pd.to_datetime(cases.fec_not).map(dt.datetime.toordinal),
    )
    espinal = (
        cases[(cases.cod_mun_o == 73268) & cases.ini_sin.notna()].groupby(["week", "filed"]).size().to_dict()
    )
    assert entries(found.filed[0], "period", "filed") == entries(found.filed[1], "period", "filed") == espinal
    assert [str(day) for day in found.notified] == [cases.fec_not.min(), cases.fec_not.max()]
    assert found.filed_days[1].sum() > 0.99 * len(cases)


def test_a_column_for_each_illness_gives_events_with_their_own_outcomes(shared):
    path = shared / "data/lambayeque_respiratory_weekly.csv"
    rows, found = pd.read_csv(path), weekly(path, columns={"stratum": "sub_reg_nt"}).breakdown
    assert found.events == ("ira_no_neumonia", "neumonias_men5", "neumonias_60mas")
    assert (len(found.places), found.main_event, found.absent_is_zero) == (38, 0, False)
    for at, event in enumerate(found.events):
        own = dict(zip((p.code for p in found.places), np.nansum(found.grid(at), axis=1), strict=True))
        assert own == rows.groupby(rows.ubigeo.astype(str))[event].sum().to_dict()
        assert np.sum(~np.isnan(found.grid(at))) == len(rows.groupby(["ubigeo", "anio", "semana"]))
    assert np.isnan(found.grid(0, "deaths")).all()
    assert np.nansum(found.grid(1, "hospitalised")) == rows.hospitalizados_men5.sum()
    assert np.nansum(found.grid(2, "deaths")) == rows.defunciones_60mas.sum()
    areas = Counter(area for place in found.places for area in place.areas)
    assert areas == {"CHICLAYO": 20, "FERREÑAFE": 6, "LAMBAYEQUE": 12, "LAMBAYEQUE (departamento)": 38}


def test_namesake_areas_are_told_apart_by_the_areas_that_hold_them(read):
    towns = [("X", "Sur", "A"), ("X", "Sur", "B"), ("Y", "Sur", "C"), ("Y", "Norte", "D")]
    rows = [(*town, 2024, week, (week + at) % 4) for at, town in enumerate(towns) for week in range(1, 9)]
    found = read(f"departamento,{WEEKS}", rows, every_event=True).breakdown
    assert [p.areas for p in found.places] == [("Sur, X", "X")] * 2 + [("Sur, Y", "Y"), ("Norte", "Y")]


PEOPLE = "id_caso,fecha,municipio,evento,edad,sexo,hospitalizado"
CASES = [
    (at, f"2024-01-{day:02}", town, event, age, sex, admitted)
    for at, (day, town, event, age, sex, admitted) in enumerate(
        [
            (1, "A", "Malaria", 4, "F", "si"),
            (2, "A", "Dengue", 5, "F", "no"),
            (2, "B", "Dengue", 14, "M", "si"),
            (3, "B", "Dengue", "", "M", "no"),
            (9, "B", "Dengue", 60, "", "si"),
            (9, "A", "Malaria", 59, "M", "no"),
        ]
    )
]


def test_ages_fall_in_the_bands_that_are_asked_for(read):
    found = read(PEOPLE, CASES, every_event=True, ages=(0, 5, 60)).breakdown
    assert found.ages == ("0-4", "5-59", "60+")
    assert entries(found.by_people, "age") == {UNKNOWN: 1, 0: 1, 1: 3, 2: 1}
    assert entries(found.by_people, "age", "sex", measure="hospitalised") == {
        (0, 0): 1,
        (1, 1): 1,
        (2, -1): 1,
    }


@pytest.mark.parametrize(("asked", "main", "cases"), [(None, "Dengue", 4), ("malaria", "Malaria", 2)])
def test_the_series_are_of_one_disease_and_the_breakdown_of_all(read, asked, main, cases):
    dataset = read(PEOPLE, CASES, every_event=True, event=asked)
    assert dataset.breakdown.events[dataset.breakdown.main_event] == main
    assert (dataset.cases.total[:, -1].sum(), dataset.breakdown.by_place.cases.sum()) == (cases, 6)
    assert any("The main one is Dengue" in note.text.en for note in dataset.notes) == (asked is None)


def test_the_main_disease_is_that_of_this_year(read):
    rows = [(2023, week, "Dengue", 90 + week % 2) for week in (51, 52)] + [(2024, 1, "Dengue", 0)]
    rows += [(2023, week, "Malaria", week % 2) for week in (51, 52)] + [(2024, 1, "Malaria", 3)]
    dataset = read("año,semana,evento,casos", rows, every_event=True)
    assert dataset.breakdown.events[dataset.breakdown.main_event] == "Malaria"
    assert dataset.plans[0].settings["event"].value == "Malaria"


def test_a_place_is_selected_again_with_its_own_people(read):
    again = read(PEOPLE, CASES, every_event=True, period="week").files.picked("b")
    assert (again.regions, [place.name for place in again.breakdown.places]) == (("B",), ["B"])
    assert entries(again.breakdown.by_people, "sex") == {UNKNOWN: 1, 1: 2}


def test_what_a_total_has_beyond_its_parts_is_of_unknown_sex(read):
    sexes = {"F": 3, "M": 4, "Total": 9}
    rows = [(2024, week, sex, cases * (week % 3)) for week in range(1, 7) for sex, cases in sexes.items()]
    dataset = read("año,semana,sexo,casos", rows, every_event=True)
    assert entries(dataset.breakdown.by_people, "sex") == {UNKNOWN: 12, 0: 18, 1: 24}
    account = dataset.plans[0].account
    assert (account.rows_read, account.rows_used, account.cases) == (18, 6, 54)


def test_cumulative_strata_give_their_rises(read):
    rows = [(f"2024-01-0{day + 1}", sex, day * n) for day in range(8) for sex, n in (("F", 2), ("M", 5))]
    found = read("fecha,sexo,casos_acumulados", rows, every_event=True).breakdown
    assert entries(found.by_people, "sex") == {0: 14, 1: 35}
    assert found.grid(0).tolist() == [[0, *[7] * 7]]


def test_by_day_a_report_holds_the_whole_rise_since_the_last(read):
    rows = [("2024-01-01", 0), ("2024-01-02", 4), ("2024-01-05", 13), ("2024-01-06", 14)]
    found = read("fecha,casos_acumulados", rows, every_event=True).breakdown
    np.testing.assert_array_equal(found.grid(0), [[0, 4, np.nan, np.nan, 9, 1]])


def files(folder, **tables):
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    return [folder / f"{name}.csv" for name in tables]


def test_a_table_that_is_given_twice_counts_its_people_once(tmp_path):
    rows = [("año", "semana", "sexo", "casos")]
    rows += [(2024, week, sex, week % 3 + n) for week in range(1, 7) for sex, n in (("F", 0), ("M", 2))]
    found = read_dataset(files(tmp_path, a=rows, b=rows), ReadOptions(every_event=True), print).breakdown
    assert entries(found.by_people, "sex") == {0: 6, 1: 18}


def test_a_file_of_one_disease_says_nothing_of_another(tmp_path):
    def cases(event, days):
        return [("id", "fecha", "evento"), *((at, f"2024-01-{day:02}", event) for at, day in enumerate(days))]

    paths = files(tmp_path, a=cases("Dengue", (1, 2, 2, 22)), b=cases("Malaria", (15, 15, 22)))
    found = read_dataset(paths, ReadOptions(every_event=True, period="week"), print).breakdown
    np.testing.assert_array_equal(
        [found.grid(0)[0], found.grid(1)[0]], [[3, 0, 0, 1], [np.nan, np.nan, 2, 1]]
    )
    with pytest.raises(ChoiceNeeded, match="different diseases"):
        read_dataset(paths, ReadOptions(), print)


@pytest.mark.parametrize("missing", [None, "zero"])
def test_a_bulletins_whole_is_the_sum_of_those_who_reported(read, missing):
    rows = [("N", "A", 2024, 1, 7), ("N", "A", 2024, 2, 0), ("N", "B", 2024, 3, 4), ("N", "B", 2024, 4, 2)]
    dataset = read(WEEKS, rows, every_event=True, missing=missing)
    assert (dataset.regions, by_week(dataset).cases.tolist()) == (("Total",), [[7, 0, 4, 2]])
    assert (dataset.notes, dataset.breakdown.zeros_assumed) == ((), missing == "zero")


def test_months_give_no_weekly_bulletin(read):
    rows = [(2023, month, 100 + month % 3) for month in range(1, 13)]
    assert read("año,mes,casos_nuevos", rows, every_event=True).breakdown.by_place.cases.sum() == 1212
    with pytest.raises(UserError, match="each row is a month"):
        read("año,mes,casos_nuevos", rows, every_event=True, period="week")


def test_sexes_beside_ages_in_one_column_are_a_choice(read):
    parts = {"Hombres": 3, "Mujeres": 4, "0-14": 2, "15-99": 5}
    rows = [(2024, week, part, cases * (week % 3)) for week in range(1, 7) for part, cases in parts.items()]
    with pytest.raises(ChoiceNeeded) as caught:
        read("año,semana,grupo,casos", rows)
    assert [answer.label for answer in caught.value.answers] == ["Hombres + Mujeres"]


def test_each_disease_may_have_a_total_of_its_own(read):
    kinds = {"Influenza": {"Flu": 9, "FluA": 5, "FluB": 4}, "Dengue": {"DENV": 7, "DENV1": 1, "DENV2": 6}}
    rows = [
        (2024, week, event, kind, cases * (week % 3))
        for week in range(1, 7)
        for event, own in kinds.items()
        for kind, cases in own.items()
    ]
    found = read(
        "año,semana,evento,tipo,casos", rows, every_event=True, columns={"stratum": "tipo"}
    ).breakdown
    assert entries(found.by_place, "event") == {0: 54, 1: 42}


def test_one_disease_has_its_own_weeks(read):
    rows = [(2024, week, "Dengue", week % 3) for week in range(1, 13)]
    rows += [(2024, week, "Malaria", cases) for week, cases in ((4, 5), (5, 0), (6, 8))]
    weeks = by_week(read("año,semana,evento,casos_nuevos", rows, event="Malaria"))
    assert (weeks.start, weeks.cases.tolist()) == (dt.date(2024, 1, 21), [[5, 0, 8]])
