"""Weeks, their systems and their dates; onset and report; dates that are mistakes."""

import datetime as dt

import numpy as np
import pytest

from tests.support.tables import day
from xlcovid.data.detect import stray_dates
from xlcovid.data.series.weeks import by_week
from xlcovid.errors import UserError

COUNT = [70, 120, 50, 90, 160, 40]


def last_day(dataset):
    return str(dataset.date(dataset.days))


@pytest.mark.parametrize(
    ("header", "weeks", "options", "system", "last"),
    [
        ("año,semana", [(2022, 1), (2022, 2)], {}, "mmwr", "2022-01-15"),
        ("año,semana", [(2022, 1), (2022, 2)], {"weeks": "iso"}, "iso", "2022-01-16"),
        ("año,semana", [(2015, 52), (2015, 53)], {}, "iso", "2016-01-03"),
        ("iso_year,iso_week", [(2022, 1), (2022, 2)], {}, "iso", "2022-01-16"),
        ("week", [("2022-W01",), ("2022-W02",)], {}, "iso", "2022-01-16"),
        ("week", [("2014-W52",), ("2014-W53",)], {}, "mmwr", "2015-01-03"),
        (
            "year,week,date",
            [(2022, n, f"2022-01-{2 + 7 * n:02}") for n in (1, 2, 3)],
            {},
            "iso",
            "2022-01-23",
        ),
        (
            "year,week,date",
            [(2022, n, f"2022-01-{7 * n - 5:02}") for n in (1, 2, 3)],
            {},
            "mmwr",
            "2022-01-22",
        ),
        ("year,week,fecha_corte", [(2022, n, "2022-03-01") for n in (1, 2, 3)], {}, "mmwr", "2022-01-22"),
        ("semana", [(1,), (2,)], {"columns": {"year": "2022"}}, "mmwr", "2022-01-15"),
        ("semana", [(1,), (2,)], {"name": "dengue_2022.csv"}, "mmwr", "2022-01-15"),
        ("a,b", [(2022, 1), (2022, 2)], {"columns": {"year": "a", "week": "b"}}, "mmwr", "2022-01-15"),
        ("año,semana", [(2022, 2)], {}, "mmwr", "2022-01-15"),
    ],
)
def test_the_system_of_weeks_is_settled_and_said(read, header, weeks, options, system, last):
    dataset = read(f"{header},casos", [(*week, n) for week, n in zip(weeks, COUNT, strict=False)], **options)
    assert (dataset.week_system, last_day(dataset), dataset.numbered_weeks) == (system, last, True)
    assert f"{system.upper()} weeks" in dataset.reading[1]
    assert by_week(dataset).cases.tolist() == [COUNT[: len(weeks)]]


def test_a_week_53_that_does_not_exist_is_refused_unless_it_is_empty(read):
    with pytest.raises(UserError, match="line 3: 2022 has no week 53"):
        read("year,week,cases", [(2022, 52, 9), (2022, 53, 4)])
    with pytest.raises(UserError, match="--weeks iso"):
        read("year,week,cases", [(2015, 52, 9), (2015, 53, 4)], weeks="mmwr")
    assert by_week(read("year,week,cases", [(2022, 52, 9), (2022, 53, 0), (2023, 1, 4)])).cases.tolist() == [
        [9, 4]
    ]


@pytest.mark.parametrize(("home", "cases"), [("52", [7, 13, 5, 8]), ("1", [7, 9, 9, 8])])
@pytest.mark.parametrize("sexes", ["F", "FM"])
def test_a_week_53_that_does_not_exist_joins_the_week_that_is_asked_for(read, home, cases, sexes):
    weeks = [(2022, 51, 7), (2022, 52, 9), (2022, 53, 4), (2023, 1, 5), (2023, 2, 8)]
    rows = [(year, week, sex, n * at) for year, week, n in weeks for at, sex in enumerate(sexes, 1)]
    with pytest.raises(UserError, match=f"--week-53 {home}"):
        read("year,week,sex,cases", rows)
    dataset = read("year,week,sex,cases", rows, week_53=home)
    assert by_week(dataset).cases.tolist() == [[n * {"F": 1, "FM": 3}[sexes] for n in cases]]
    assert f"week 53 of 2022, which does not exist, are added to week {home}" in dataset.notes[0].text.en


def test_a_total_of_week_53_replaces_that_of_week_52(read):
    rows = [(2022, 50, 20), (2022, 51, 27), (2022, 52, 36), (2022, 53, 40), (2023, 1, 5), (2023, 2, 13)]
    dataset = read("year,week,cumulative_cases", rows, week_53="52")
    assert by_week(dataset).cases[0, -4:].tolist() == [7, 13, 5, 8]
    with pytest.raises(UserError, match="Say --week-53 52"):
        read("year,week,cumulative_cases", rows, week_53="1")


def test_weeks_need_their_year(read):
    with pytest.raises(UserError, match=r"'semana' have no year.*--column year="):
        read("semana,casos", enumerate(COUNT, 1))


def test_a_week_with_no_row_is_blank_and_takes_nothing_from_the_next(read):
    dataset = read("year,week,cases", [(2022, 1, 70), (2022, 2, 35), (2022, 4, 140)])
    np.testing.assert_array_equal(by_week(dataset).cases, [[70, 35, np.nan, 140]])
    assert dataset.cases.total[0, -1] == 245
    assert [note.text.en[:54] for note in dataset.notes] == [
        "Cases: No report for the week that ends on 2022-01-22."
    ]
    assert by_week(
        read("year,week,cases", [(2022, 1, 70), (2022, 3, 35)], missing="zero")
    ).cases.tolist() == [[70, 0, 35]]


@pytest.mark.parametrize(
    ("header", "options", "shift", "doubt"),
    [
        ("week", {}, 6, None),
        ("fecha_inicio_semana", {}, 6, None),
        ("week_ending", {}, 0, None),
        ("date", {}, 0, "--dated start"),
        ("date", {"dated": "start"}, 6, None),
        ("date", {"dated": "end"}, 0, None),
    ],
)
def test_which_day_of_its_week_a_date_is(read, header, options, shift, doubt):
    dataset = read(f"{header},new_cases", [(day(1 + 7 * n), k) for n, k in enumerate(COUNT)], **options)
    assert last_day(dataset) == str(day(36 + shift))
    doubts = [note.text.en for note in dataset.notes if note.kind.en == "Weeks assumed"]
    assert [doubt in text for text in doubts] == [True] * bool(doubt)


def test_weekly_counts_that_only_rise_are_doubted(read):
    dataset = read("año,semana,casos", [(2022, n, 10 * n * n) for n in range(1, 9)])
    assert (dataset.cases.total[0, -1], "--column cases=casos" in dataset.notes[0].text.en) == (2040, True)
    assert read("año,semana,casos", [(2022, n, 10 * n) for n in range(1, 40)]).cases.total[0, -1] == 390


def test_totals_that_start_again_each_year(read):
    table = [(year, week, 10 * week) for year in (2021, 2022) for week in range(1, 53)]
    assert set(by_week(read("año,semana,casos acumulados", table)).cases[0, 1:]) == {10}


def test_both_dates_are_kept_and_the_series_is_by_report(read):
    table = [(day(1), day(2), 3), (day(1), day(4), 1), (day(2), day(4), 2), ("", day(4), 1)]
    dataset = read("ini_sin,fec_not,casos", table)
    assert (dataset.start, dataset.cases.new.tolist(), dataset.by_onset) == (day(2), [[3, 0, 4]], False)
    assert ((dataset.reports.report - dataset.reports.onset).tolist(), dataset.reports.cases.tolist()) == (
        [1, 3, 2],
        [3, 1, 2],
    )
    alone = read("ini_sin,fec_not,nuevos casos", table[:3], columns={"date": "ini_sin"})
    assert (alone.cases.new.tolist(), alone.by_onset, alone.reports) == ([[4, 2]], True, None)


def test_reports_that_repeat_the_earlier_ones_are_not_added(read):
    table = [(day(n), day(r), 10 + 2 * (r - n)) for r in range(1, 11) for n in range(1, r + 1)]
    with pytest.raises(UserError, match="--where report_date=2020-03-11 --column date=onset_date"):
        read("onset_date,report_date,cases", table)


@pytest.mark.parametrize("stray", [dt.date(2021, 3, 9), dt.date(2020, 8, 3), dt.date(2002, 3, 9)])
def test_an_isolated_date_is_left_out_by_name(read, stray):
    dataset = read("date,new_cases", [(day(n), 10 + n) for n in range(1, 21)] + [(stray, 5)])
    assert (dataset.start, dataset.days, f"{stray}; line 22" in dataset.notes[0].text.en) == (
        day(1),
        20,
        True,
    )


def test_days_that_are_yet_to_come_are_left_out(read, monkeypatch):
    monkeypatch.setattr(stray_dates, "latest_day", lambda: day(20))
    assert read("date,new_cases", [(day(n), 9 * (n < 21)) for n in range(1, 200)]).days == 20
    assert read("date,new_cases", [(day(n), 9) for n in range(1, 25)]).days == 20


def test_cases_of_unknown_date_are_counted_in_a_note(read):
    table = [(date, sex, 4) for date in (day(1), day(2), "NA") for sex in "FM"]
    dataset = read("date,sex,new_cases", table)
    assert (dataset.cases.total[0, -1], "leaves out 8" in dataset.notes[1].text.en) == (16, True)


def test_rows_of_a_month_end_with_it(read):
    dataset = read("month,new_cases", [(dt.date(2021, n, 1), k) for n, k in enumerate(COUNT, 1)])
    assert (last_day(dataset), dataset.cases.new[0, -30:].sum()) == ("2021-06-30", 40)


def test_fecha_de_inicio_is_onset_unless_it_starts_a_week(read):
    assert read("Fecha de inicio,casos", [(day(n), k) for n, k in enumerate(COUNT)]).by_onset
    weekly = read("Fecha de inicio,casos", [(day(7 * n), k) for n, k in enumerate(COUNT)])
    assert (weekly.by_onset, last_day(weekly)) == (False, str(day(41)))


def test_years_and_weeks_that_a_program_wrote_as_decimals(read):
    assert last_day(read("year,week,cases", [("2022.0", "1.0", 4), ("2022.0", "2.0", 3)])) == "2022-01-15"


def test_a_row_of_totals_under_the_weeks_is_left_out(read):
    table = [*((2022, week, k) for week, k in enumerate(COUNT, 1)), ("Total", "", sum(COUNT))]
    assert by_week(read("periodo,semana,casos", table)).cases.tolist() == [COUNT]


@pytest.mark.parametrize(
    ("header", "dates", "cause"),
    [
        ("week_ending,cases", 1, "week_ending"),
        ("date,weekly_cases", 1, "weekly_cases"),
        ("a,b,cases", 2, "b"),
    ],
)
def test_rolling_weeks_are_refused_by_name(read, header, dates, cause):
    with pytest.raises(UserError, match=f"'{cause}'.* overlap"):
        read(header, [(*[day(n), day(n + 6)][:dates], k) for n, k in enumerate(COUNT)])
