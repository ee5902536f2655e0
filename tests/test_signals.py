"""Which weeks, places and ages are tested, against what, and what chance alone gives."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.support.breakdowns import weekly
from xlcovid.analysis.coverage import Coverage
from xlcovid.analysis.signals import EventTests, Signals
from xlcovid.data.breakdown import UNKNOWN, PeopleEntries, Place
from xlcovid.methods import outbreak
from xlcovid.udfs import FARRINGTON

WEEKS = 280


def flat(*levels, weeks=WEEKS):
    return np.repeat(np.array(levels, float)[:, None], weeks, axis=1)


def signals(breakdown, exclude_years=(), later=False):
    coverages = [Coverage.of(breakdown, event) for event in range(len(breakdown.events))]
    week = coverages[0].last_complete
    return Signals.of(
        EventTests.of(each, at, week, exclude_years, later) for at, each in enumerate(coverages)
    )


def test_each_level_and_event_is_listed_with_the_greatest_excess_first():
    first, second = flat(10, 10, 500, 500, 9), flat(1, 1, 1, 1, 1)
    first[0, -1], first[4, -4], first[1, -5], second[2, -2] = 40, 29, 60, 50
    places = tuple(Place(name, (area, "All")) for name, area in zip("abcde", "NNSSE", strict=True))
    found = signals(weekly(first, second, places=places)).found
    assert {(each.event, each.level, each.region, each.position, each.cases) for each in found} == {
        ("E1", "whole", "", WEEKS - 2, 54),
        ("E1", "area", "S", WEEKS - 2, 51),
        ("E1", "place", "c", WEEKS - 2, 50),
        ("E0", "area", "N", WEEKS - 1, 50),
        ("E0", "place", "a", WEEKS - 1, 40),
        ("E0", "place", "e", WEEKS - 4, 29),
    }
    assert [each.cases - each.expected for each in found] == approx([49, 49, 49, 30, 30, 20])
    assert found[-1][4:6] == (2020, 17)
    assert (found[-1].limit, found[-1].method) == (stats.poisson.isf(0.005, 9), "farrington")


def test_an_excluded_year_is_left_out_of_the_baseline_as_blanks_are():
    cases = np.random.default_rng(2).poisson(20, (1, WEEKS)).astype(float)
    cases[0, 156:208] *= 9  # 2018
    cases[0, -1] = 70
    assert signals(weekly(cases)).found == ()
    [found] = signals(weekly(cases), [2018]).found
    cases[0, 156:208] = np.nan
    assert [found.expected, found.limit, 1] == approx(FARRINGTON(cases[0]))


def test_older_years_make_up_for_excluded_ones_and_else_ears_is_used():
    cases, week = flat(10, weeks=400), [399]
    excluded = (np.arange(400) > 210) & (np.arange(400) < 370)
    assert outbreak.judge(cases, week, excluded=excluded).method == outbreak.FARRINGTON
    assert outbreak.judge(cases[:, 100:], [299], excluded=excluded[100:]).method == outbreak.EARS
    assert outbreak.judge(cases[:, :6], [5]).method == outbreak.UNTESTED


def test_under_three_years_seven_equal_weeks_do_not_make_any_rise_a_signal():
    cases = flat(10, 10, 1000, weeks=100)
    cases[:2, -1] = 27, 28  # 10 + t(0.999, 6) √(8/7) √10 is 27.6
    found = signals(weekly(cases))
    assert [(each.region, each.limit, each.method) for each in found.found] == [("P1", 27, "ears")]
    assert found.by_ears == found.tests == 16


def test_an_incomplete_week_proves_a_signal_but_never_its_absence():
    cases = flat(10, 10)
    cases[0, -1] = 90
    breakdown = weekly(cases)
    breakdown = replace(breakdown, last=breakdown.last - dt.timedelta(3))
    assert signals(breakdown).found == ()
    found = signals(breakdown, later=True).found
    assert [(each.region, each.incomplete) for each in found] == [("", True), ("P0", True)]
    tests = EventTests.of(Coverage.of(breakdown), 0, WEEKS - 1)
    np.testing.assert_equal(tests.now(tests.places).signal, [1, np.nan])


def test_a_silent_place_is_not_judged_and_does_not_lower_the_baseline():
    cases = flat(100, 100)
    cases[1, np.arange(WEEKS) % 3 == 0] = np.nan
    tests = EventTests.of(Coverage.of(weekly(cases)), 0, WEEKS - 1)
    np.testing.assert_equal(tests.now(tests.places).signal, [0, np.nan])
    np.testing.assert_equal(tests.whole.signal, [np.nan, 0, 0, np.nan])
    assert tests.whole.expected == approx([200] * 4)


@pytest.mark.parametrize(("first_with_ages", "method"), [(0, "farrington"), (WEEKS - 40, "ears")])
def test_age_bands_are_tested_against_the_weeks_that_have_ages(first_with_ages, method):
    by_age = flat(5, 500)
    by_age[0, -1] = 30
    breakdown = weekly(by_age.sum(axis=0, keepdims=True), line_list=True)
    age, week = np.nonzero(by_age)
    people = PeopleEntries(
        period=breakdown.starts()[week],
        event=0 * age,
        age=np.where(week < first_with_ages, UNKNOWN, age),
        sex=age,
        cases=by_age[age, week],
    )
    found = signals(replace(breakdown, ages=("0-4", "5+"), by_people=people)).found
    assert [(each.level, each.age, each.cases, each.method) for each in found] == [("age", "0-4", 30, method)]


def test_a_case_or_two_make_the_front_page_only_where_the_disease_is_never_seen():
    cases = flat(0, 0, 0)
    cases[1:, 20] = 1
    cases[:, -4:] = [[1, 1, 1, 2], [1, 1, 1, 2], [1, 1, 1, 3]]
    found = outbreak.judge(cases, [WEEKS - 1])
    assert found.signal.ravel().tolist() == [1, 1, 1]
    assert found.prominent.ravel().tolist() == [True, False, True]


@pytest.mark.parametrize("weeks", [100, WEEKS])
def test_quiet_towns_give_about_the_signals_that_chance_is_said_to_give(weeks):
    random = np.random.default_rng(weeks)
    means = np.exp(random.uniform(-1, 4, (2000, 1)))
    found = signals(weekly(random.negative_binomial(means, 0.5, (2000, weeks))))
    assert found.tests == 4 * 2001
    assert 2 / 3 < len(found.found) / found.by_chance < 3 / 2
