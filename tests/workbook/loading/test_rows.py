"""Days add up to weeks, and a sheet too short for the data keeps their latest."""

import datetime as dt
import itertools

import pytest

from tests.support.loading import CASES, Loaded, week
from tests.support.tables import day, write_days
from xlcovid.choices import Choices
from xlcovid.data.options import ReadOptions
from xlcovid.errors import UserError

ISO = ReadOptions(weeks="iso")  # day 1 is a Monday


def weeks(cases):
    return [sum(cases[at : at + 7]) for at in range(0, len(cases), 7)]


@pytest.fixture
def by_week(tmp_path):
    held = Loaded("week", tmp_path)

    def load(first, last, **choices):
        path = write_days(tmp_path / "b.csv", first, new_cases=CASES[first - 1 : last])
        held.load_file(path, ISO, Choices(**choices))
        return held.column("cases"), [at for at, flag in enumerate(held.column("incomplete"), 1) if flag]

    return load


def test_weeks_are_numbered_through_week_53(tmp_path):
    held = Loaded("week", tmp_path, CASES)
    assert list(zip(held.column("year"), held.column("week"), strict=True)) == [*map(week, range(1, 71))]
    assert (held.book["in_weeks"], held.column("week")[44]) == ("ISO", 53)
    assert held.column("date")[1] == (day(1) - dt.date(1899, 12, 30)).days


def test_an_unfinished_week_is_marked_until_its_days_arrive(by_week):
    assert by_week(1, 31) == (weeks(CASES[:31]), [5])
    assert by_week(1, 42) == (weeks(CASES[:42]), [])


def test_files_of_recent_days_complete_a_week_and_never_count_a_day_twice(by_week):
    by_week(1, 31)
    assert by_week(32, 33) == by_week(32, 33) == (weeks(CASES[:33]), [5])
    assert by_week(33, 49) == (weeks(CASES[:49]), [])


def test_part_of_a_week_never_replaces_the_whole(by_week):
    by_week(1, 70)
    assert by_week(4, 24) == (weeks(CASES), [])


def test_incomplete_days_mark_their_weeks_at_every_load(by_week):
    assert by_week(1, 35, incomplete_days=8)[1] == [4, 5]
    assert by_week(1, 49)[1] == [6, 7]
    assert by_week(1, 49, incomplete_days=0)[1] == []


def test_a_week_typed_whole_outranks_the_datas_part_of_it(tmp_path):
    held, path = Loaded("week", tmp_path), write_days(tmp_path / "b.csv", new_cases=CASES[:31])
    held.load_file(path, ISO)
    held.type("C6", 9000)
    held.type("E6", None)
    held.load_file(path)
    assert (held.column("cases")[-1], held.column("incomplete")[-1]) == (9000, None)


def test_a_corrected_week_is_not_left_incomplete_for_good(tmp_path):
    held = Loaded("week", tmp_path)
    held.load(CASES[:10], incomplete_days=7)
    held.type("C11", 7)
    held.load(CASES[:11])
    assert (held.column("cases")[9], held.column("incomplete")[9:]) == (7, [None, 1])


def test_a_files_week_numbers_are_read_in_the_workbooks_system(tmp_path):
    held, path = Loaded("week", tmp_path, CASES[:50]), tmp_path / "b.csv"
    path.write_text("year;week;new_cases\n2021;6;11\n2021;7;12\n2021;8;10\n", encoding="utf-8")
    held.load_file(path)
    assert (held.column("week")[-4:], held.column("cases")[-3:]) == ([5, 6, 7, 8], [11, 12, 10])
    with pytest.raises(UserError, match="are ISO, not MMWR"):
        held.load_file(path, ReadOptions(weeks="mmwr"))


def test_past_5000_days_the_latest_are_kept_and_the_total_stays_right(tmp_path):
    held, cases = Loaded("day", tmp_path), list(itertools.islice(itertools.cycle(CASES), 5040))
    assert f"the latest are kept, from {day(21)}" in held.load(cases[:5020])
    assert (held.column("cases"), held.book["data_prior_cases"]) == (cases[20:5020], sum(cases[:20]))
    held.type("C101", 7)
    held.type("J101", "mine")
    held.load(cases[5020:], first=5021)
    cases[119] = 7
    assert (held.column("cases"), held.book["data_prior_cases"]) == (cases[40:], sum(cases[:40]))
    assert (held.column("note")[79], held.column("active")[0]) == ("mine", sum(cases[27:41]))
    held.type("L2", "mine")
    with pytest.raises(UserError, match="DATOS is full"):
        held.load([5, 4], first=5041)


def test_past_the_weekly_sheets_rows_the_latest_are_kept(tmp_path):
    held, cases = Loaded("week", tmp_path), list(itertools.islice(itertools.cycle(CASES), 1620))
    for end in (1610, 1620):
        said = held.load(cases[:end])
        assert held.column("cases") == cases[end - 1600 : end]
        assert f"desde {held.label(end - 1599)}" in held.notes()
    assert ("10 weeks added" in said, "Activos" in held.notes()) == (True, False)
