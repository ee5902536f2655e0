"""Either side of each threshold that finds a table's header, dates and weeks."""

import datetime as dt

import numpy as np

from tests.support.thresholds import FIRST, column, date, days, periods, sides, some, stops, table
from xlcovid.data.columns import week_numbers
from xlcovid.data.columns.week_spans import are_weekly
from xlcovid.data.detect import (
    dating,
    filling,
    findings,
    header_tiers,
    layout,
    loading,
    period_checks,
    stray_dates,
    time_columns,
    windows,
)
from xlcovid.data.detect.filters import Filter
from xlcovid.data.detect.periods import are_months
from xlcovid.data.options import ReadOptions
from xlcovid.data.plan import Plan
from xlcovid.data.source.sheet import Sheet
from xlcovid.data.words import dates


@sides(69, 70)
def test_a_year_of_two_digits(n, holds):
    assert (dates.readings(f"25/12/{n}")["dmy"].year > 2000) == holds


@sides(59, 60)
def test_a_long_cell_is_no_date(n, holds):
    assert dates.is_date("3 May 2020".ljust(n)) == holds


@sides(4, 3)
def test_a_quarter_of_a_few_cells_make_a_column_of_dates(n, holds):
    assert dates.are_dates(some(n, 15, "2020-01-01", "x"), dates.is_date) == holds


@sides(5, 4)
def test_five_of_many_cells_make_a_column_of_dates(n, holds):
    assert dates.are_dates(some(n, 80, "2020-01-01", "x"), dates.is_date) == holds


@sides(15, 16)
def test_only_the_first_cells_are_judged(n, holds):
    assert dates.are_dates(some(n, 80, "x", "2020-01-01"), dates.is_date) == holds


@sides(61, 60)
def test_most_cells_make_a_column_of_years(n, holds):
    assert week_numbers.holds_years(some(n, 100, 2020, "x")) == holds


@sides(49, 50)
def test_a_week_53_in_an_unfinished_year_is_of_the_year_before(n, holds):
    weeks = week_numbers.of_two_columns(column([2021] * 3), column([53, 1, n]))
    assert (weeks.with_opening_week_53().year[0] == 2020) == holds


def crosses(*weeks):
    return not time_columns._in_one_year(column(weeks))


@sides(27, 26)
def test_weeks_cross_a_new_year_from_its_second_half(n, holds):
    assert crosses(*range(n, 53), 1, 2) == holds


@sides(42, 41)
def test_weeks_cross_a_new_year_near_its_end(n, holds):
    assert crosses(*range(30, n + 1), 1, 2) == holds


def bare_weeks(weeks):
    return bool(
        time_columns._weeks_by_their_values(table(column([2020] * len(weeks), "año"), column(weeks, "v")))
    )


@sides(6, 5)
def test_several_bare_numbers_are_weeks(n, holds):
    assert bare_weeks(range(11, 11 + n)) == holds


@sides(18, 17)
def test_bare_weeks_run_on(n, holds):
    assert bare_weeks(np.cumsum([1, *some(n, 20, 1, 2)])) == holds


@sides(85, 84)
def test_weekly_dates_are_whole_weeks_apart(n, holds):
    assert are_weekly(days(np.cumsum([0, *some(n, 100, 7, 3)]))) == holds


@sides(50, 49)
def test_weekly_dates_are_often_one_week_apart(n, holds):
    assert are_weekly(days(np.cumsum([0, *some(n, 100, 7, 14)]))) == holds


@sides(9, 10)
def test_a_years_last_week_may_be_longer(n, holds):
    assert are_weekly(days([0, 7, 14, 14 + n])) == holds


@sides(40, 39)
def test_most_dates_lie_at_one_end_of_their_numbered_week(n, holds):
    weeks = week_numbers.of_two_columns(column([2015] * 50), column(range(2, 52)))
    dated = periods(np.arange(0, 350, 7) + some(n, 50, 0, 3))
    assert bool(dating._placed_in_weeks(dated, weeks, ReadOptions())) == holds


def swapped(written, week, count, of):
    """Whether so many rows of that date, among others that lie in their week, stop the run."""
    weeks = week_numbers.of_two_columns(column([2015] * of), column(some(count, of, week, 3)))
    dated = periods(some(count, of, written.toordinal() - FIRST, 15))
    return stops(period_checks.refuse_swapped, table(column([1] * of)), dated, [weeks])


@sides(11, 10)
def test_a_few_swapped_dates_are_slips(n, holds):
    assert swapped(dt.date(2015, 12, 1), 2, n, 1000) == holds


@sides(3, 2)
def test_several_firsts_of_the_month_are_months(n, holds):
    assert are_months(periods([27, 55, 86][:n])) == holds


def window(first, last):
    rows = table(column(map(date, first), "start_date"), column(map(date, last), "end_date"))
    return windows.find_windows(rows, time_columns.date_columns(rows, ReadOptions()))


@sides(40, 39)
def test_periods_have_first_days_of_their_own(n, holds):
    first = [10 * (at % n) for at in range(100)]
    assert stops(window, first, [day + at // n + 1 for at, day in enumerate(first)]) == holds


@sides(11, 10)
def test_a_few_overlaps_are_slips(n, holds):
    first = np.arange(0, 700, 7)
    assert stops(window, first.tolist(), (first + some(n, 100, 9, 6)).tolist()) == holds


@sides(21, 20)
def test_a_filter_that_shares_few_days_with_the_rest_picks_a_time(n, holds):
    rows = table(column([date(at) for at in (*range(100), *range(n))], "fecha"))
    assert (findings._covered(rows, [Filter(rows.columns[0], np.arange(100 + n) < 100)]) is not None) == holds


def strays(*numbers):
    day = days(numbers)
    return bool(stray_dates.stray_rows(table(column(numbers)), day, lambda: day > 0).any())


@sides(46, 45)
def test_a_date_long_after_the_rest(n, holds):
    assert strays(*range(42), 41 + n) == holds


@sides(301, 300)
def test_a_date_long_before_the_rest(n, holds):
    assert strays(-n, *range(42)) == holds


def faded(last_rows, gap, rows_before=200):
    return strays(
        *(at % 21 for at in range(rows_before)), *(21 + at % 21 for at in range(last_rows)), 41, 41 + gap
    )


@sides(121, 120)
def test_an_outbreaks_last_cases_come_far_apart(n, holds):
    assert faded(10, n) == holds


@sides(19, 18)
def test_an_outbreak_has_faded_at_a_tenth(n, holds):
    assert faded(n, 60) == holds


@sides(21, 20)
def test_an_outbreak_has_faded_three_weeks_after_its_crowd(n, holds):
    assert stray_dates._has_faded(np.array([0, n]), np.array([100, 1])) == holds


@sides(91, 90)
def test_a_stray_lies_several_usual_gaps_away(n, holds):
    assert strays(*range(0, 301, 30), 300 + n) == holds


@sides(4, 3)
def test_a_stray_needs_others_to_stray_from(n, holds):
    assert strays(*range(n), 200) == holds


@sides(8, 9)
def test_many_days_apart_are_not_all_strays(n, holds):
    day = np.array([*range(900), *range(1000, 1000 + 200 * n, 200)])
    assert (stray_dates._isolated(day, np.ones(len(day), int), 45) == n) == holds


@sides(20, 21)
def test_strays_are_a_few_of_the_rows(n, holds):
    assert bool(stray_dates._isolated(np.array([*range(10), 200]), np.array([98] * 10 + [n]), 45)) == holds


@sides(19, 18)
def test_two_strays_need_some_rows(n, holds):
    assert strays(*range(n), 200, 200) == holds


@sides(2, 3)
def test_a_report_of_every_region_is_no_stray(n, holds):
    assert strays(*range(420), *[500] * n) == holds


def kept_in_the_future(*ahead):
    today = stray_dates.latest_day().toordinal() - FIRST
    return not strays(*range(today - 99, today + 1), *(today + each for each in ahead))


@sides(61, 60)
def test_a_series_that_runs_on_into_the_future_is_simulated(n, holds):
    assert kept_in_the_future(*range(1, n + 2)) == holds


@sides(14, 15)
def test_a_simulated_series_has_no_long_gaps(n, holds):
    assert kept_in_the_future(*range(1, 100, n)) == holds


@sides(3, 2)
def test_several_dates_across_are_periods(n, holds):
    assert bool(layout._across(["lugar", *map(date, range(n))])[0]) == holds


@sides(32, 31)
def test_bare_numbers_across_are_weeks_once_they_pass_a_month(n, holds):
    assert bool(layout._across(["lugar", *range(1, n + 1)])[0]) == holds


def header_row(rows):
    found = layout.find_layout([*rows, *((date(at), 1) for at in range(30))], ReadOptions())
    return found and found.header_row


@sides(59, 60)
def test_a_header_is_among_the_first_rows(n, holds):
    assert (header_row([*[()] * n, ("fecha", "casos")]) == n) == holds


@sides(4, 5)
def test_a_better_header_lies_close_under_the_first(n, holds):
    assert (header_row([("fecha", "x"), *[()] * (n - 1), ("fecha", "casos")]) == n) == holds


def under_years(weeks):
    lower = ["semana", *weeks]
    return header_tiers.with_years_above(lower, ["", 2020]) != lower


@sides(4, 3)
def test_several_weeks_stand_under_a_year(n, holds):
    assert under_years(range(1, n + 1)) == holds


@sides(14, 13)
def test_weeks_under_a_year_run_on(n, holds):
    assert under_years(np.cumsum([1, *some(n, 20, 1, 2)]).tolist()) == holds


def sheet(name, dated_rows):
    return Sheet(name, iter([("fecha", "casos"), *((date(at), 1) for at in range(dated_rows))]))


def chosen(*sheets):
    return loading._chosen_sheets("a", iter(sheets), Plan(), [])[0][0].sheet.name


@sides(3, 2)
def test_a_sheet_with_a_date_or_two_is_a_cover(n, holds):
    assert (chosen(sheet("one", n), sheet("other", 5)) == "one") == holds


@sides(7, 6)
def test_a_sheet_with_a_few_dates_loses_to_a_longer_one(n, holds):
    assert (chosen(sheet("one", n), sheet("other", 50)) == "one") == holds


def filled(cells):
    rows = table(column(cells, "lugar"), column([1] * len(cells), "casos"))
    filling._fill_merged(rows)
    return "" not in rows.columns[0].labels.names


@sides(4, 3)
def test_merged_cells_need_a_few_rows(n, holds):
    assert filled(some(1, n, "a", "")) == holds


@sides(1, 2)
def test_merged_labels_seldom_stand_together(n, holds):
    assert filled(["a", "b", "", ""] * n + ["a", "", "", ""] * (5 - n) + ["a", ""] * n * 1) == holds


@sides(2, 3)
def test_merged_cells_leave_many_rows_blank(n, holds):
    assert filled(["a", ""] * 12 + ["a"] * n) == holds
