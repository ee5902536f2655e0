"""Either side of each threshold that tells places, strata and diseases apart."""

import dataclasses

import numpy as np

from tests.support.thresholds import column, date, days, names, periods, sides, some, stops, table
from xlcovid.data.detect import events, keys, mixed_rows, place_columns, places
from xlcovid.data.detect.measures import Measure, Measures
from xlcovid.data.options import ReadOptions
from xlcovid.data.plan import Decision, Plan
from xlcovid.data.words import categories


@sides(61, 60)
def test_most_values_make_strata(n, holds):
    assert categories.are_strata(some(n, 100, "leve", "Orna")) == holds


@sides(4, 5)
def test_a_few_codes_of_area_are_town_and_country(n, holds):
    assert places.is_place(column(range(1, n + 1), "area")) != holds


@sides(8, 9)
def test_states_of_health_are_no_places(n, holds):
    assert places.is_place(column(["leve", "grave", "moderado", "activo", *names(n)], "estado")) != holds


@sides("Dead", "UCI")
def test_an_abbreviation_may_be_a_states(n, holds):
    assert places.is_place(column([n, "Orna"], "estado")) != holds


@sides(10, 11)
def test_a_country_of_travel_is_no_level(n, holds):
    towns = names(100)
    countries = column(["A"] * 100 + ["B"] * n, "pais")
    assert places._fits(countries, column(towns + towns[:n], "municipio"), line_list=True) == holds


@sides(25, 26)
def test_the_finer_places_lie_within_the_others(n, holds):
    many = names(100)
    assert (
        places._is_finer(column(many + many[:n], "provincia"), column(["A"] * 100 + ["B"] * n, "municipio"))
        == holds
    )


def is_no_level(states, towns_in_two):
    towns = names(20)
    cells = [names(states)[at % states] for at in range(20)] + [
        names(states)[(at + 1) % states] for at in range(towns_in_two)
    ]
    state, town = column(cells, "estado"), column(towns + towns[:towns_in_two], "municipio")
    return state not in places.place_levels([state, town], [], line_list=True)


@sides(6, 7)
def test_a_few_values_in_every_town_are_no_states(n, holds):
    assert is_no_level(n, 18) == holds


@sides(17, 16)
def test_values_that_cross_the_towns_are_no_states(n, holds):
    assert is_no_level(3, n) == holds


@sides(20, 21)
def test_a_few_names_are_only_spelt_anew(n, holds):
    written, codes = column(names(100)), column([at % (100 - n) for at in range(100)], "codigo")
    assert (places.with_one_spelling(written, [codes], days(range(100))) is not written) == holds


def provinces(own):
    levels = [
        column(["Orna", "Lirio", "", "Vega"], "municipio"),
        column(["Norte"] * 3 + ["Sur"], "provincia"),
    ]
    regions = places.name_regions(levels, None, 4)
    return regions, places.hierarchy(regions, [], np.array([60.0, 40, own, 5]))


@sides(49, 50)
def test_a_small_row_with_no_town_holds_the_cases_of_unknown_town(n, holds):
    assert provinces(n)[0].names[2].startswith("(?)") == holds


@sides(90, 89)
def test_a_provinces_total_is_nearly_its_towns_sum(n, holds):
    assert bool(provinces(n)[1].parts) == holds


@sides(125, 126)
def test_a_provinces_total_is_not_far_above_it(n, holds):
    assert bool(provinces(n)[1].parts) == holds


@sides(80, 79)
def test_a_table_about_one_town_goes_by_neighbourhood(n, holds):
    given = Plan(columns={"region": Decision("mun", "system"), "neighbourhood": Decision("bairro", "system")})
    rows = table(column(some(n, 100, 1, 2), "mun"), column(names(100), "bairro"), given=given)
    assert (len(keys._expected_levels(rows)) == 2) == holds


@sides(91, 90)
def test_remarks_are_mostly_blank(n, holds):
    assert keys._is_remark(column(some(n, 100, "", "x"))) == holds


@sides(79, 80)
def test_a_tally_lacks_combinations(n, holds):
    assert keys._is_tally(np.ones(n), 100) == holds


@sides(21, 20)
def test_a_tally_has_many_ones(n, holds):
    assert keys._is_tally(np.array(some(n, 100, 1.0, 5)), 1000) == holds


def completion(day, *columns, cases=None, levels=()):
    cases = np.arange(2.0, len(day) + 2) if cases is None else np.array(cases, float)
    return keys._Completion(keys.Key(list(levels)), table(*columns), periods(day), None, cases, ReadOptions())


@sides(10, 9)
def test_repeats_are_widespread_at_a_tenth(n, holds):
    assert completion([at % (100 - n) for at in range(100)], column(range(100))).widespread == holds


def blamed(repeats, told_apart, kinds=2, rows=400):
    """Whether a column that tells apart so many of the repeated rows is asked about."""
    alone = rows - repeats
    label = column(
        [*(at % kinds for at in range(alone)), *((at + (at < told_apart)) % kinds for at in range(repeats))]
    )
    return stops(completion([*range(alone), *range(repeats)], label).blame, [label])


@sides(4, 3)
def test_a_few_repeats_are_blamed_on_no_column(n, holds):
    assert blamed(n, n) == holds


@sides(90, 89)
def test_the_column_to_blame_explains_nearly_all_of_them(n, holds):
    assert blamed(100, n) == holds


@sides(30, 31)
def test_the_column_to_blame_has_few_values(n, holds):
    assert blamed(100, 100, kinds=n) == holds


@sides(21, 20)
def test_in_a_tally_a_column_that_explains_many_repeats_is_a_stratum(n, holds):
    label = column(["a"] * 100 + ["b"] * n)
    found = completion([*range(100), *range(n)], label, cases=[1] * 100 + [2] * n)
    assert stops(found.blame, [label]) != holds


@sides(15, 14)
def test_a_second_date_whose_counts_fall_is_no_edition(n, holds):
    second = column([date(0)] * 100 + [date(1)] * 100, "fecha_x")
    found = completion([*range(100)] * 2, second, cases=[5] * 100 + some(n, 100, 4, 6))
    assert stops(found._as_version, second) != holds


@sides(10, 11)
def test_a_column_tells_apart_a_few_places_of_one_name(n, holds):
    towns = names(20)
    town, area = column(towns + towns[:n], "municipio"), column(["A"] * 20 + ["B"] * n, "provincia")
    assert completion([0] * (20 + n), town, area, levels=[town])._as_place(area) == holds


@sides(4, 5)
def test_names_are_not_joined_by_their_code_in_a_sparse_tally(n, holds):
    towns = names(10)
    written = column([towns[at // 10] for at in range(100)], "municipio")
    codes, cases = column([at // 10 % 9 for at in range(100)], "codigo"), column(some(n, 100, 1, 5), "casos")
    found = Measures([Measure("casos", cases.meaning, cases)])
    key = keys.find_key(table(written, codes, cases), periods(range(100)), found, cases.rough_numbers)
    assert (len(key.levels[0].labels.names) == 9) == holds


def is_event(cells, header):
    label = column(cells, header)
    return events._holds_diseases(table(label), label, days([0] * len(cells)))


@sides(25, 24)
def test_a_disease_that_few_rows_name_is_no_event(n, holds):
    assert is_event(some(n, 100, "Asma", ""), "enfermedad") == holds


@sides(120, 121)
def test_very_many_codes_number_the_cases(n, holds):
    assert is_event([*range(100, 100 + n)] * 3, "evento") == holds


@sides(9, 10)
def test_a_few_codes_of_diagnosis_are_a_classification(n, holds):
    codes = column(range(1, n + 1), "diagnostico")
    assert stops(mixed_rows.refuse_mixed_rows, table(codes), [codes]) == holds


def spread(headers, values=(3, 9, 4, 7)):
    rows = table(*(column(values, header) for header in headers))
    return place_columns.by_place(rows, days(range(len(values))), ReadOptions()) is not None, rows.notes


@sides(3, 4)
def test_a_few_lower_case_headers_are_variables(n, holds):
    assert spread([f"{name.lower()}_x" for name in names(n)])[0] != holds


@sides(6, 7)
def test_a_few_columns_are_places_with_a_note(n, holds):
    assert bool(spread(names(n))[1]) == holds


@sides(20, 19)
def test_many_columns_are_places(n, holds):
    assert place_columns._mostly_places(names(n)) == holds


@sides(5, 6)
def test_among_many_places_a_few_may_look_like_words(n, holds):
    assert place_columns._mostly_places(["Media"] * n + names(100 - n)) == holds


@sides(90, 89)
def test_places_nearly_add_up_to_their_total(n, holds):
    parts = [column([50]), column([n - 50])]
    assert bool(place_columns._parts_of(column([100]), parts, parts)) == holds


@sides(71, 70)
def test_a_column_that_numbers_the_days_takes_even_steps(n, holds):
    assert place_columns._is_no_amount(column(np.cumsum([0, *some(n, 100, 1, 5)]), "dia")) == holds


@sides(80, 79)
def test_most_columns_have_a_name_of_their_own(n, holds):
    one = column([1])
    assert (
        bool(place_columns._by_name([dataclasses.replace(one, header=names(n)[at % n]) for at in range(100)]))
        == holds
    )


@sides(90, 89)
def test_beside_a_column_for_each_place_a_day_has_one_row(n, holds):
    assert place_columns._one_row_a_day(table(column(range(100))), days(at % n for at in range(100))) == holds
