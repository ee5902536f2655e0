"""Who reported, who was expected, and which weeks are incomplete."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tests.support.breakdowns import weekly
from xlcovid.analysis.coverage import Coverage
from xlcovid.data.breakdown import Place


def steady(*sizes, weeks=60):
    return np.array(sizes, float)[:, None] * np.ones(weeks)


@pytest.mark.parametrize(("absent", "total", "incomplete"), [(0, 30, True), (1, 80, True), (2, 90, False)])
def test_a_week_is_incomplete_when_the_silent_give_over_a_tenth(absent, total, incomplete):
    grid = steady(70, 20, 10)
    grid[absent, -1] = np.nan
    found = Coverage.of(weekly(grid))
    whole = found.whole
    assert (whole.cases[-1], whole.reported[-1], whole.expected[-1]) == (total, 2, 3)
    assert whole.incomplete.tolist() == [False] * 59 + [incomplete]
    assert found.silent_names(59) == [f"P{absent}"]
    assert found.last_complete == 59 - incomplete


def test_a_place_is_expected_from_its_first_report_until_a_year_after_its_last():
    grid = steady(50, 2, weeks=80)
    grid[1, :5] = grid[1, 10:] = np.nan
    assert Coverage.of(weekly(grid)).whole.expected.tolist() == [1] * 5 + [2] * 57 + [1] * 18


def test_a_line_list_doubts_only_a_place_that_is_never_empty():
    grid = steady(30, 30, 1, 30)
    grid[1, 40] = grid[1, 3] = 0
    grid[3, -8:] = 9, 5, 3, 2, 1, 1, 0, 0
    grid[:3, -2:] = 0
    grid[1, 41:58:2] = 1
    found = Coverage.of(weekly(grid, line_list=True))
    assert np.argwhere(found.silent).tolist() == [[0, 58], [0, 59]]
    assert found.cases[1:, -1].tolist() == [0, 0, 0]


def test_an_earlier_silence_does_not_make_a_place_one_that_can_be_empty():
    grid = steady(30, 30)
    grid[0, [30, 59]] = 0
    assert np.flatnonzero(Coverage.of(weekly(grid, line_list=True)).silent[0]).tolist() == [30, 59]


@pytest.mark.parametrize(("usual", "doubted"), [(6, False), (25, True)])
def test_a_gap_that_the_place_has_closed_is_a_zero_unless_many_cases_were_due(usual, doubted):
    coverage = Coverage.of(weekly([[30] * 22, [*[usual] * 20, 0, usual]], line_list=True))
    assert (coverage.silent[1, 20], coverage.whole.incomplete[20]) == (doubted, doubted)


def test_missing_zero_does_not_vouch_for_the_last_weeks_of_a_busy_place():
    counts = weekly(
        [[90] * 10, [9, 0, 12, 0, 0, 8, 7, 11, 0, 0], [1, 0, 2, 0, 0, 1, 1, 3, 0, 0]], line_list=True
    )
    assert not Coverage.of(counts).silent.any()
    assert np.argwhere(Coverage.of(replace(counts, zeros_assumed=True)).silent).tolist() == [[1, 8], [1, 9]]


def test_an_unfinished_week_starts_no_silence():
    grid = steady(30, 30)
    grid[0, -1] = 0
    counts = weekly(grid, line_list=True)
    found = Coverage.of(replace(counts, last=counts.last - dt.timedelta(5)))
    assert not found.silent.any()
    assert np.flatnonzero(found.whole.incomplete).tolist() == [59]


def test_silence_in_the_common_event_holds_for_the_rare_one():
    common, rare = steady(30, 30), steady(0, 0)
    common[0, -1], rare[:, 7] = 0, 1
    assert Coverage.of(weekly(common, rare, line_list=True), 1).silent_names(59) == ["P0"]


def test_a_year_all_but_missing_for_the_whole_is_missing_for_each_place():
    grid = steady(100, 0, weeks=52 * 4)
    grid[1, ::9], grid[:, 52:104] = 1, 0
    found = Coverage.of(weekly(grid, line_list=True))
    assert found.missing_years == (2016,)
    assert np.flatnonzero(np.isnan(found.cases[1])).tolist() == list(range(52, 104))
    assert not found.silent.any()


def test_each_area_is_judged_by_its_own_places():
    grid = steady(200, 6, 4)
    grid[2, -1] = np.nan
    places = Place("a", ("North", "All")), Place("b", ("South", "All")), Place("c", ("South", "All"))
    areas = Coverage.of(weekly(grid, places=places)).areas
    assert {name: (area.cases[-1], area.incomplete[-1]) for name, area in areas.items()} == {
        "North": (200, False),
        "All": (206, False),
        "South": (6, True),
    }


def test_nobody_is_expected_to_report_the_cases_of_unknown_place():
    grid = steady(20, 30)
    grid[1, -1] = np.nan
    whole = Coverage.of(weekly(grid, places=(Place("a"), Place("(?)")))).whole
    assert (whole.cases[-2:].tolist(), whole.expected.max(), whole.incomplete.any()) == ([50, 20], 1, False)
