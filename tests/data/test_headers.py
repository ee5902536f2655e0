"""Headers in two rows, and headers that name places."""

import datetime as dt

import pytest

from tests.support.tables import day
from xlcovid.errors import UserError

COUNT = [7, 12, 5, 9, 16, 4, 11, 8, 15, 6, 13, 10]  # 116 in all


def columns(*factors):
    return [(day(at), *(count * factor for factor in factors)) for at, count in enumerate(COUNT, 1)]


def totals(dataset):
    return dict(zip(dataset.regions, dataset.cases.total[:, -1].tolist(), strict=True))


def said(dataset):
    return " ".join([*(note.text.en for note in dataset.notes), *dataset.reading])


@pytest.mark.parametrize(
    ("form", "places"),
    [
        ("{}_cases", ["LA", "TX", "IA", "DE"]),
        ("cases_{}", ["DE", "FR"]),
        ("casos {}", ["al", "sp", "rj"]),
        ("{}", ["Upper East", "Lower Saxony", "Long Island", "Volta"]),
    ],
)
def test_a_place_may_be_spelt_like_a_word(read, form, places):
    factors = range(2, 2 + len(places))
    dataset = read(",".join(["date", *map(form.format, places)]), columns(*factors))
    assert totals(dataset) == {place: 116 * factor for place, factor in zip(places, factors, strict=True)}


def test_nb_beside_one_other_abbreviation_is_still_a_small_word(read):
    assert totals(read("date,nb_cas,ag_cas", columns(5, 2))) == {"": 5 * 116}


def test_a_column_that_closes_the_gap_to_the_total_is_a_place(read):
    dataset = read("date,Orna,Lirio,Brezo,Temp Hills,total", columns(10, 20, 30, 1, 61))
    assert totals(dataset)["Temp Hills"] == 116


def test_a_column_that_is_not_taken_for_a_place_is_named(read):
    dataset = read("date,Orna,Lirio,Brezo,ICU,total", columns(10, 20, 30, 1, 60))
    assert "ICU" not in dataset.regions
    assert "ICU are not taken for places" in said(dataset)


@pytest.mark.parametrize("top", ["Casos", "Provincias"])
def test_places_under_a_merged_cell_beside_a_date_that_is_merged_down(read, top):
    dataset = read(f"Fecha,{top},,", [("", "Norte", "Sur", "Este"), *columns(1, 2, 4)])
    assert totals(dataset) == {"Norte": 116, "Sur": 232, "Este": 464}


@pytest.mark.parametrize("top", ["Defunciones", "Hospitalizados"])
def test_places_under_another_measure_are_no_cases(read, top):
    with pytest.raises(UserError, match=r"only deaths|no column of cases"):
        read(f"Fecha,{top},,", [("", "Norte", "Sur", "Este"), *columns(1, 2, 4)])


def test_kinds_of_case_under_a_merged_cell(read):
    dataset = read("Fecha,Casos,,Defunciones", [("", "Probables", "Confirmados", ""), *columns(2, 3, 1)])
    assert (totals(dataset), dataset.deaths.total[0, -1]) == ({"": 348}, 116)
    assert "Not used: Casos Probables" in said(dataset)


def test_places_named_above_the_header(read):
    rows = [("year", "week", "", ""), *((2023, at, n, 2 * n) for at, n in enumerate(COUNT, 1))]
    assert totals(read(",,Orna,Lirio", rows)) == {"Orna": 116, "Lirio": 232}


def test_a_title_that_speaks_of_deaths_names_the_values(read):
    title, rows = "Defunciones por provincia,,,", [("Fecha", "Norte", "Sur", "Este"), *columns(1, 2, 4)]
    with pytest.raises(UserError, match=r"holds only deaths.*--column new_cases=a\.csv"):
        read(title, rows)
    assert totals(read(title, rows, columns={"new_cases": "a.csv"}))["Este"] == 464


@pytest.mark.parametrize("years", ["2022,,,,,2023,,,,,,", ",".join(["2022"] * 5 + ["2023"] * 7)])
def test_weeks_across_under_their_years(read, years):
    dataset = read(f"provincia,{years}", [("", *range(48, 53), *range(1, 8)), ("Norte", *COUNT)])
    assert (totals(dataset), str(dataset.start), dataset.days) == ({"Norte": 116}, "2022-11-27", 84)


def test_small_counts_under_years_are_no_weeks(read):
    with pytest.raises(UserError, match="no header with dates"):
        read("provincia,2019,2020,2021,2022,2023", [("Norte", 1, 2, 3, 4, 5), ("Sur", 9, 8, 9, 7, 9)])


def ranges(step):
    firsts = (dt.date(2022, 5, 2) + dt.timedelta(step * at) for at in range(12))
    return ",".join(f"{first} - {first + dt.timedelta(6)}" for first in firsts)


def test_both_ends_of_each_week_across(read):
    dataset = read(f"provincia,{ranges(7)}", [("Norte", *COUNT)])
    assert (totals(dataset), str(dataset.start), dataset.days) == ({"Norte": 116}, "2022-05-02", 84)


def test_ranges_across_that_overlap_or_lack_an_end_are_refused(read):
    with pytest.raises(UserError, match="overlap"):
        read(f"provincia,{ranges(1)}", [("Norte", *COUNT)])
    with pytest.raises(UserError, match="'unknown - 2022-05-01' stands among the dates"):
        read(f"provincia,unknown - 2022-05-01,{ranges(7)}", [("Norte", 40, *COUNT)])


def test_months_under_their_years_are_no_weeks(read):
    with pytest.raises(UserError, match="tables by year are not read"):
        read("year," + ",".join(["2016"] * 12), [("Month", *range(1, 13)), ("Norte", *COUNT)])


def test_two_columns_of_one_name_are_two_places(read):
    dataset = read("fecha,San José,Orna,Lirio,Brezo,Valdo,San José", columns(1, 2, 4, 8, 16, 32))
    assert (totals(dataset)["San José"], totals(dataset)["San José (2)"]) == (116, 32 * 116)


def test_a_second_block_of_the_same_places_is_another_measure(read):
    with pytest.raises(UserError, match="no column of cases"):
        read("fecha,Orna,Lirio,Brezo,Orna,Lirio,Brezo", columns(10, 20, 40, 1, 2, 4))


def test_n_among_many_places_is_one_of_them(read):
    names = ["N", *(f"Villa {letter}x" for letter in "bcdfghjklmnpqrstvwyz")]
    dataset = read(",".join(["date", *names]), columns(*range(3, 24)))
    assert totals(dataset)["N"] == 3 * 116
    assert len(dataset.regions) == 21


def test_confirmed_and_probable_together_are_the_cases(read):
    dataset = read("date,Orna_probable_confirmed,Lirio_probable_confirmed", columns(1, 2))
    assert totals(dataset) == {"Orna": 116, "Lirio": 232}


def test_numbers_with_no_label_below_a_blank_row_are_no_place(read):
    rows = [("Orna", *COUNT), ("Lirio", *COUNT[::-1]), [""] * 13, ("", *[1] * 12)]
    dataset = read("region," + ",".join(str(day(at)) for at in range(1, 13)), rows)
    assert totals(dataset) == {"Orna": 116, "Lirio": 116}
    assert "left out: 1 (line 5)" in said(dataset)
