"""Either side of each threshold that tells counts from totals, codes and case numbers."""

import dataclasses

import numpy as np

from tests.support.thresholds import column, date, days, periods, rising, series, sides, some, stops, table
from xlcovid.data.columns.trends import Series
from xlcovid.data.detect import kinds, line_lists, list_checks, measures, outcomes, people, values, zeros
from xlcovid.data.detect.measures import Measure
from xlcovid.data.options import ReadOptions
from xlcovid.data.words import headers, numbers
from xlcovid.data.words.headers import Meaning


@sides(6, 5)
def test_a_few_rises_show_a_total(n, holds):
    assert (rising(n).evidence() is True) == holds


@sides(4, 5)
def test_a_total_falls_rarely(n, holds):
    assert (rising(95, n).evidence() is True) == holds


@sides(100, 99)
def test_a_revised_total_takes_many_changes(n, holds):
    assert (rising(n, 10, every=2).evidence() is True) == holds


@sides(29, 30)
def test_a_revised_total_falls_seldom(n, holds):
    assert (rising(200, n).evidence() is True) == holds


@sides(8, 9)
def test_a_revised_total_falls_little(n, holds):
    assert (rising(200, 20, size=n).evidence() is True) == holds


@sides(151, 150)
def test_a_revised_total_rises_for_months(n, holds):
    assert (rising(n, 15).evidence() is True) == holds


@sides(1000, 999)
def test_after_very_many_changes_large_falls_are_revisions_too(n, holds):
    assert rising(n, 40, size=100)._is_revised_total == holds


@sides(10, 9)
def test_new_counts_fall_often(n, holds):
    assert (rising(50, n, size=10).evidence() is False) == holds


@sides(99, 100)
def test_new_counts_fall_in_runs(n, holds):
    assert (series(some(3, n, -1, 10)).evidence() is False) == holds


@sides(20, 19)
def test_only_large_values_say_anything_by_standing_still(n, holds):
    assert Series(np.zeros(40, int), days(range(40)), np.full(40, n, float))._stands_still() == holds


@sides(26, 25)
def test_a_total_often_stands_still(n, holds):
    assert series(some(n, 100, 0, 10))._stands_still() == holds


@sides(80, 81)
def test_rows_of_one_day_are_added_where_many_share_it(n, holds):
    assert (
        bool(len(Series(np.zeros(100, int), days(at % n for at in range(100)), np.ones(100)).steps)) == holds
    )


def new_year(*pairs):
    """A series for each pair of values, on the last day of 2015 and the first of 2016."""
    return Series(np.arange(len(pairs)).repeat(2), days([360, 361] * len(pairs)), np.ravel(pairs) * 1.0)


@sides(10, 9)
def test_a_small_total_that_falls_in_january_has_not_started_again(n, holds):
    assert new_year((n, 1)).restarts_yearly == holds


@sides(8, 7)
def test_most_totals_must_start_again(n, holds):
    assert new_year(*some(n, 10, (50, 1), (50, 51))).restarts_yearly == holds


ONE = table(column([1], "casos"))
WEEKS = periods([0], spans=np.zeros((1, 2), int), numbered=True)


def measure(name, cumulative, rank=0):
    return Measure(name, Meaning("cases", cumulative, rank), column([1], name))


@sides(26, 25)
def test_weeks_that_only_rise_are_totals_after_half_a_year(n, holds):
    assert kinds.is_cumulative(ONE, WEEKS, measure("casos", None), rising(n - 1, every=7), None) == holds


@sides(13, 12)
def test_weeks_that_only_rise_in_many_places_are_totals_sooner(n, holds):
    every = Series(np.arange(n).repeat(9), days(list(range(0, 63, 7)) * n), np.tile(np.arange(1.0, 10), n))
    assert kinds.is_cumulative(ONE, WEEKS, measure("casos", None), every, None) == holds


@sides(26, 25)
def test_a_long_rise_denies_the_plan(n, holds):
    assert stops(kinds.as_before, ONE, measure("casos", None), rising(n), False) == holds


@sides(200, 199)
def test_a_very_long_rise_outweighs_the_files_name(n, holds):
    daily = dataclasses.replace(ONE, named=Meaning("cases", False, 0))
    assert kinds.is_cumulative(daily, periods([0]), measure("casos", False), rising(n), None) == holds


def denied(changes, falls, rank=0):
    stated = measure("acumulados", True, rank)
    return stops(kinds.is_cumulative, ONE, periods([0]), stated, rising(changes, falls, size=10), None)


@sides(31, 30)
def test_frequent_falls_deny_a_header(n, holds):
    assert denied(100, n) == holds


@sides(10, 9)
def test_a_few_changes_deny_a_header(n, holds):
    assert denied(n, 4) == holds


@sides(40, 39)
def test_it_takes_more_to_deny_an_option(n, holds):
    assert denied(n, 15, headers.CHOSEN) == holds


@sides(15, 14)
def test_large_falls_put_the_word_total_in_doubt(n, holds):
    assert (
        stops(kinds.is_cumulative, ONE, periods([0]), measure("total", True), rising(20, 5, n), None) == holds
    )


@sides(131, 130)
def test_weeks_that_far_outnumber_their_total_show_that_it_starts_again(n, holds):
    rivals = [
        (measure("acumulados", True), np.array([10.0, 50, 100])),
        (measure("casos", None), np.array([n - 40.0, 10, 30])),
    ]
    weeks = dataclasses.replace(WEEKS, day=days([0, 7, 14]))
    assert (values._best(weeks, np.zeros(3, int), rivals)[0].name == "casos") == holds


@sides(21, 20)
def test_reports_that_keep_rising_repeat_each_other(n, holds):
    assert stops(values._refuse_snapshots, ONE, periods([0]), measure("casos", None), rising(n)) == holds


@sides(24, 25)
def test_a_nearly_blank_column_loses_to_its_rival(n, holds):
    rivals = column(some(n, 100, 5, ""), "acumulados confirmados"), column([5] * 100, "nuevos casos")
    found = measures.Measures([Measure(each.header, each.meaning, each) for each in rivals])
    assert (values.ranked(table(*rivals), found)[0][0].column is rivals[1]) == holds


@sides(4, 3)
def test_a_few_codes_under_a_word_for_counts_are_an_answer(n, holds):
    counts = [column([at % n + 1 for at in range(12)], name) for name in ("total_x", "a", "b")]
    search = measures._Search(table(*counts), periods(range(12)), ReadOptions())
    assert stops(search.of_people, [], counts) == holds


@sides(4, 3)
def test_several_round_thousands_may_be_decimals(n, holds):
    assert stops(numbers.read_numbers, [f"{at + 1}.000" for at in range(n)], None, "") == holds


@sides(10, 9)
def test_a_few_rows_do_not_show_that_zeros_are_omitted(n, holds):
    assert bool(zeros.omits_zeros([np.ones(n)], 1)) == holds


def counts(ones, nil=0, of=100):
    return [np.array([1.0] * ones + some(nil, of - ones, 0, 5))]


@sides(0.69, 0.7)
def test_sparse_strata_omit_zeros_despite_a_few(n, holds):
    assert zeros.omits_zeros(counts(50, 5), n) == holds


@sides(16, 15)
def test_sparse_strata_have_many_ones(n, holds):
    assert zeros.omits_zeros(counts(n, 5), 0.5) == holds


@sides(10, 11)
def test_a_stray_zero_is_overlooked(n, holds):
    assert zeros.omits_zeros(counts(5000, n, 10_000), 1) == holds


@sides(50, 49)
def test_a_table_that_omits_zeros_runs_down_to_one(n, holds):
    assert bool(zeros.omits_zeros(counts(n, of=1000), 1)) == holds


@sides(19, 20)
def test_an_identifier_seldom_repeats(n, holds):
    assert line_lists.numbers_the_rows(column([*range(1001 - n), *range(n)])) == holds


@sides(81, 80)
def test_an_identifier_runs_on(n, holds):
    assert line_lists.numbers_the_rows(column(np.cumsum([0, *some(n, 100, 1, 5)]))) == holds


@sides(20, 19)
def test_many_numbers_that_run_on_are_no_counts(n, holds):
    assert (not line_lists.count_columns(table(column(range(n), "abc")))) == holds


@sides(91, 90)
def test_nearly_every_case_has_a_number_of_its_own(n, holds):
    assert line_lists.has_case_numbers(table(column([f"A{at % n}" for at in range(100)], "id_caso"))) == holds


@sides(8, 7)
def test_people_have_many_ages(n, holds):
    assert line_lists.lists_people(table(column(range(0, 5 * n, 5), "edad")), has_onset=True) == holds


@sides(40, 39)
def test_a_long_form_lists_people(n, holds):
    named = [column(["a"], name) for name in ("edad", "sexo", *["y"] * (n - 2))]
    assert line_lists.lists_people(table(*named), has_onset=False) == holds


@sides(3, 2)
def test_a_code_comes_back(n, holds):
    assert line_lists.stands_for_a_label(column([4, 9] * n), days(np.arange(n).repeat(2))) == holds


@sides(90, 89)
def test_a_code_comes_back_nearly_every_day(n, holds):
    both = 2 * n - 100  # of 100 days have both codes, and the rest one or the other
    day = [*range(both), *range(100)]
    cells = [4] * both + [9] * both + [4, 9] * (100 - n)
    assert line_lists.stands_for_a_label(column(cells), days(day)) == holds


@sides(14, 15)
def test_with_many_columns_no_two_people_are_alike_anyway(n, holds):
    count, *rest = (column([1, 1, 2]) for _ in range(n + 1))
    assert line_lists.may_count_the_rest(table(count, *rest), count, days(range(3))) == holds


@sides(31, 30)
def test_a_tally_of_people_has_many_ones(n, holds):
    count = column(some(n, 100, 1, 4))
    assert line_lists.looks_tallied(table(count), count, days(range(100))) == holds


@sides(91, 90)
def test_cases_do_not_come_in_equal_numbers_every_day(n, holds):
    day = [*range(100), *range(100 - n)]
    rows = table(column(["a"] * len(day)))
    assert (
        stops(list_checks.check_line_list, rows, periods(day), np.zeros(len(day), np.int32), False) == holds
    )


@sides(10, 11)
def test_admissions_seldom_pass_the_cases(n, holds):
    cases = values.Values("casos", False, np.full(100, 5.0))
    admitted = table(column(some(n, 100, 9, 2), "hospitalizados"))
    assert ("hospitalised" in outcomes.find_outcomes(admitted, [], {"cases": cases}, False)) == holds


@sides(130, 131)
def test_the_oldest_age(n, holds):
    ages = column([n, 3], "edad")
    assert np.isfinite(people.find_ages(table(ages), [ages], days([0, 0]), True).years[0]) == holds


@sides(20, 19)
def test_a_few_numbers_among_counts_are_codes_of_bands(n, holds):
    ages = column(range(n), "edad")
    assert (people.find_ages(table(ages), [ages], days([0] * n), False) is not None) == holds


@sides(8, 9)
def test_a_note_lists_codes_but_not_what_could_be_peoples_own(n, holds):
    sexes = column([date(at) for at in range(n)], "sexo")
    rows = table(sexes, options=ReadOptions(every_event=True))
    people.find_sexes(rows, [sexes], True)
    assert ("2015" in rows.notes[0].text.en) == holds
