"""Each threshold by which rows are added up and series repaired, from just either side."""

import contextlib
import datetime as dt

import numpy as np
import pytest

from xlcovid.data.columns import repeats
from xlcovid.data.columns.distinct_cells import Column
from xlcovid.data.dataset import Counts, Dataset
from xlcovid.data.detect import holes, strata, totals
from xlcovid.data.series import repairs
from xlcovid.data.series.regions import overall
from xlcovid.data.series.subtotals import Standing
from xlcovid.errors import ChoiceNeeded, UserError

START = dt.date(2024, 1, 1)


def sides(names, *cases):
    return pytest.mark.parametrize(f"{names}, holds", cases)


def floats(values):
    return np.array(values, float)


@sides("fractions", (19, True), (21, False))
def test_a_column_of_counts_may_have_a_few_fractions(fractions, holds):
    assert Column("n", ["2.5", "3"], np.int32(np.arange(1000) >= fractions)).whole == holds


@sides("repeated, slots", (3, 5, False), (4, 5, True), (19, 100, False), (21, 100, True))
def test_many_conflicts_are_not_offered_as_corrections(repeated, slots, holds):
    slot = np.r_[0:slots, 0:repeated]
    with pytest.raises(ChoiceNeeded) as caught:
        repeats.settle(slot, floats(range(len(slot))), None, True, lambda rows: ("", "cases", []))
    assert ("--duplicates last" not in str(caught.value)) == (not caught.value.answers) == holds


@sides(
    "side, gap",
    ([20] * 3, 1, True),
    ([19] * 3, 1, False),
    ([1, 30, 30, 1], 1, True),
    ([1], 365, True),
    ([1], 364, False),
)
def test_a_gap_in_a_table_with_no_zeros_is_no_report(side, gap, holds):
    assert holes.silent_periods(floats([*side, *[0] * gap, *side]), 1).sum() == gap * holds


@sides(
    "daily, full_weeks",
    ([100] * 3, 1, True),
    ([100] * 2, 1, False),
    ([4.9] * 3, 1, False),
    ([100, 100, 4.9], 1, False),
    ([1.05] * 30, 1, True),
    ([0.95] * 30, 1, False),
    ([4.1] * 2, 0, True),
    ([3.9] * 2, 0, False),
)
def test_zeros_on_one_weekday_are_no_report(daily, full_weeks, holds):
    """`daily` is each week's mean, with none on its middle day."""
    weeks = [[mean * 7 / 6 * (day != 3) for day in range(7)] for mean in daily] + [[9] * 7] * full_weeks
    assert holes.weekday_zeros(floats(weeks).reshape(1, -1)).sum() == len(daily) * holds


@sides(
    "rows, pairs, differing, ones",
    (1000, 6, 6, 210, True),
    (1000, 6, 6, 190, False),
    (1000, 5, 5, 500, False),
    (1000, 14, 6, 500, True),
    (1000, 15, 6, 500, False),
    (121, 6, 6, 50, True),
    (119, 6, 6, 50, False),
)
def test_the_repeated_rows_of_a_tally_hold_more_cases(rows, pairs, differing, ones, holds):
    slot, values = np.r_[0:pairs, 0 : rows - pairs], np.full(rows, 2.0)
    values[:differing], values[-ones:] = 3, 1
    assert strata.are_more_cases(slot, values, np.zeros(rows, bool)) == holds


@sides("values, others", ([2, 3, 4, 5], 11, True), ([2, 3, 4, 5], 12, False), ([2, 3, 4, 4], 0, False))
def test_a_number_beside_each_stratum_is_the_places(values, others, holds):
    record = np.r_[0:4, 0 : 4 + others]
    assert strata.is_of_the_place(record, floats([*values, *values, *[9] * others])) == holds


@sides("skips", (11, True), (9, False))
def test_cumulative_strata_that_skip_days_stand_only_at_changes(skips, holds):
    record = np.cumsum([0, *[2] * skips, *[1] * (100 - skips)])
    assert strata.stand_only_at_changes(record, record * 0, floats(record)) == holds


@sides(
    "parts, own",
    (100, [100] * 90 + [99] * 10, True),
    (100, [100] * 89 + [99] * 11, False),
    (3, [3, 3], True),
    (2, [2, 2], False),
    (100, [114] * 5, True),
    (100, [114] * 4, False),
    (100, [116] * 5, False),
    (100, [105] * 95 + [99] * 5, True),
    (100, [105] * 94 + [99] * 6, False),
)
def test_a_value_is_the_total_of_the_others_by_its_numbers(parts, own, holds):
    values = floats([(1, parts - 1, each) for each in own]).ravel()
    column = Column("kind", ["xx", "yy", "zz"], np.tile(np.int32([0, 1, 2]), len(own)))
    assert totals.has_total(column, np.arange(len(own)).repeat(3), values) == holds


@sides(
    "size, equal, unequal",
    (6, 5, [], True),
    (5, 5, [], False),
    (4, 11, [9, 1], True),
    (3, 11, [9, 1], False),
    (4, 10, [9, 1], False),
    (4, 71, [9] * 29, True),
    (4, 69, [9] * 31, False),
)
def test_two_values_count_the_same_cases(size, equal, unequal, holds):
    one, other = floats([size] * equal + unequal), floats([size] * equal + [0] * len(unequal))
    assert totals.are_the_same_cases(one, other) == holds


@sides("larger", (2, True), (3, False))
def test_only_the_largest_values_are_suspected_of_the_same_cases(larger, holds):
    sizes = [*range(100, 100 + larger), 60, 60]
    column = Column("kind", ["vv", "ww", "xx", "yy", "zz"], np.tile(np.int32(range(len(sizes))), 5))
    with pytest.raises(UserError, match="same cases") if holds else contextlib.nullcontext():
        assert totals.find_covers("a.csv", [column], np.arange(5).repeat(len(sizes)), floats(sizes * 5)) == []


def standing(*rows, days=1):
    totals = floats([np.broadcast_to(row, days) for row in rows])
    return Standing(tuple(f"place {at}" for at in range(len(rows))), totals, np.zeros(len(rows), bool))


@sides(
    "rows",
    ([8, 12, 20, 300, 400, 700], True),
    ([8, 11, 19, 300, 400, 700], False),
    ([800, 1200, 2009, 30_000, 40_000, 70_000], True),
    ([800, 1200, 2011, 30_000, 40_000, 70_000], False),
    ([5, 7, 9, 21, 100, 200, 400, 700, 9000, 50_000], True),
    ([5, 7, 9, 21, 100, 200, 400, 700, 9000, 50_000, 900_000], False),
)
def test_regions_that_add_up_their_neighbours_are_subtotals(rows, holds):
    assert len(standing(*rows).subtotals(range(len(rows)))) == 2 * holds


@sides(
    "own, parts, days",
    (981, [200, 300, 500], 1, True),
    (979, [200, 300, 500], 1, False),
    (1000, [400, 600], 1, False),
    (1140, [100, 200, 300, 400], 10, True),
    (1160, [100, 200, 300, 400], 10, False),
    (1140, [100, 200, 300, 400], 9, False),
    (1140, [200, 300, 500], 10, False),
    ([1140] * 96 + [900] * 4, [100, 200, 300, 400], 100, True),
    ([1140] * 94 + [900] * 6, [100, 200, 300, 400], 100, False),
)
def test_a_region_is_the_whole_by_its_numbers(own, parts, days, holds):
    assert (standing(own, *parts, days=days).whole == 0) == holds


@sides("own", (91, True), (89, False), ([99] * 81 + [70] * 19, True), ([99] * 79 + [70] * 21, False))
def test_a_region_may_include_the_rest(own, holds):
    assert (standing(own, 40, 60, days=100).may_include_the_rest(range(3)) == 0) == holds


def faults(values, cumulative):
    log, reported = repairs.Log(START, [""]), floats([values])
    repairs.repair_count("cases", reported, cumulative, log, None, np.zeros(reported.shape, bool))
    return [note.kind.en for note in log.notes]


@sides(
    "values",
    ([1, 50, 1], True),
    ([1, 49, 1], False),
    ([20, 81, 20], True),
    ([20, 80, 20], False),
    ([30, *[1] * 6, 99, 1], False),
    ([30, *[1] * 7, 99, 1], True),
)
def test_a_day_far_above_those_within_a_week_may_be_a_dump(values, holds):
    assert ("Cases: possible dump" in faults(values, False)) == holds


@sides("total", (10, True), (9, False))
def test_a_total_that_returns_to_zero_is_no_report(total, holds):
    assert ("Cases: total at zero" in faults([total, 0, total], True)) == holds


def counts(*new):
    new = floats(new)
    return Counts(np.where(np.isnan(new), np.nan, np.nancumsum(new, axis=1)), new)


@sides("cases, days", (100, 28, True), (99, 28, False), (100, 27, False))
def test_recoveries_that_stand_still_have_stopped(cases, days, holds):
    recovered = repairs.without_frozen_end(counts([5, 0, *[0] * days]), counts([9, cases, *[0] * days]))
    assert np.isnan(recovered.total[0, -1]) == holds


@sides("late", (7, True), (8, False))
def test_recoveries_that_end_a_little_early_still_give_the_active_cases(late, holds):
    given = {"cases": counts([5] * 20), "deaths": counts([0] * 20)}
    given["recovered"] = counts([1] * (20 - late) + [np.nan] * late)
    active = repairs.derive_active(np.full((1, 20), np.nan), given, repairs.Log(START, [""]))
    assert (active[0, 0] == 4) == holds


@sides(
    "small",
    ([0] * 28 + [95], True),
    ([0] * 28 + [105], False),
    ([0] * 8 + [900] + [0] * 20, True),
    ([0] * 9 + [900] + [0] * 19, False),
)
def test_a_region_with_few_recent_cases_does_not_hold_back_the_sum(small, holds):
    cases = counts([0] * 29 + [900], [*small, np.nan])
    blank, filled = np.full((2, 30), np.nan), np.isnan(cases.new)
    none = Counts(blank, blank)
    dataset = Dataset(START, ("A", "B"), cases, none, none, none, blank, blank, filled, blank[:, 0])
    assert (overall(dataset).cases.new[0, -1] == 900) == holds
