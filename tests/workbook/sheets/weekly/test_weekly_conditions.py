"""RESUMEN's formulas for the signal and its sentences, live in LibreOffice, against those in Python."""

import numpy as np
import pytest

from tests.support.weeks import numbered, seasonal, write_weeks
from xlcovid.analysis.weeks import WeeklyAnalysis
from xlcovid.data.series.weeks import Weeks
from xlcovid.methods import epiweeks, outbreak, weekly_statements
from xlcovid.udfs import FARRINGTON


def busy():
    """Outbreaks, a slow excess, an epidemic year, faults of reporting, and a year that is all but missing."""
    cases = np.array(seasonal(420, level=60), float)
    cases[[30, 100, 207, 209]] *= 9
    cases[230:238] *= 1.4
    cases[261:313] *= 4
    cases[[60, 215, 330]] = np.nan
    cases[[70, 340]] = -5
    cases[[190, 240]] = 0
    cases[366:] = 0
    cases[120:150] = 40 + np.arange(30)
    return cases


def sparse():
    cases = np.random.default_rng(3).poisson(0.15, 260) * 1.0
    cases[[50, 180, 200, 201, 230]] = 7, 4, 3, 3, 9
    return cases


def in_python(cases, incomplete, excluded):
    weeks = Weeks(
        epiweeks.week_start(2015, 1, "mmwr"), "mmwr", ("",), cases[None], incomplete[None], [np.nan]
    )
    analysis = WeeklyAnalysis(weeks, incomplete[None], excluded)
    calendar, every = analysis.calendar, np.arange(len(cases))
    tested, _ = outbreak.judge_years(cases, incomplete, calendar, excluded, every)
    headline = weekly_statements.headline(cases, analysis.zone()[0], tested.signal, tested.limit)
    limits = analysis.limits._make(limit[0] for limit in analysis.limits)
    doubts = weekly_statements.doubts(
        cases, incomplete, calendar.years, limits, analysis.direction()[0], tested.seasonal()[0]
    )
    numbers = {
        "expected": tested.expected,
        "limit": tested.limit,
        "signal": tested.signal,
        "test": tested.method,
    }
    return calendar, numbers, headline._asdict() | {"watch": headline.watch} | doubts._asdict()


def test_every_condition(run, plain_office, tmp_path):
    held = set()
    for name, cases, excluded in (("busy", busy(), (2016,)), ("sparse", sparse(), ())):
        incomplete = np.isin(np.arange(len(cases)), [100, 105, 209, 220])
        options = ["--exclude-years", *excluded] * bool(excluded)
        assert (
            run("build", write_weeks(tmp_path / "a.csv", numbered([5] * 9)), "-o", "w.xlsx", *options).status
            == 0
        )
        plain_office.open(tmp_path / "w.xlsx", False)
        rows = numbered([None if np.isnan(count) else count for count in cases.tolist()])
        rows = [[*row, None, 1 if flag else None] for row, flag in zip(rows, incomplete, strict=True)]
        plain_office.paste(f"DATOS!A2:E{len(rows) + 1}", rows)
        plain_office.save(tmp_path / f"{name}.xlsx", "Calc MS Excel 2007 XML")
        assert run("refresh", f"{name}.xlsx").status == 0
        plain_office.open(tmp_path / f"{name}.xlsx", False)

        calendar, numbers, flags = in_python(cases, incomplete, excluded)
        changes = np.any([flag[1:] != flag[:-1] for flag in flags.values()], axis=0)
        for at in sorted(
            {*range(4, len(cases), 11), *(np.flatnonzero(changes)[::2] + 1), *np.flatnonzero(incomplete)}
        ):
            plain_office.paste(
                "'CANAL ENDÉMICO'!A5:B5".replace("'", ""), [[int(part[at]) for part in calendar]]
            )
            live = dict(plain_office.read("CALC!A1:B300"))
            assert {key: live[key] for key in flags} == {key: flag[at] for key, flag in flags.items()}, (
                name,
                at,
            )
            found = [np.nan if live[key] == "" else live[key] for key in numbers]
            np.testing.assert_allclose(
                found, [each[at] for each in numbers.values()], atol=1e-6, err_msg=str(at)
            )
            held |= {key for key, flag in flags.items() if flag[at]} | {outbreak.METHODS[int(live["test"])]}
    assert held == {*flags, *outbreak.METHODS}


@pytest.fixture(params=["xlsx", "xlsm"])
def level_years(request, built, plain_office, tmp_path_factory):
    """Five years with no outbreak, open where nothing of ours is installed."""
    cases = np.random.default_rng(5).negative_binomial(50, 0.5, 255).tolist()
    data = tmp_path_factory.getbasetemp() / "level.csv"
    plain_office.open(built(f"level.{request.param}", "build", write_weeks(data, numbered(cases))), False)
    return plain_office, cases


def test_the_next_half_year_is_tested_as_it_is_typed(level_years):
    office, cases = level_years
    for ahead in range(27):
        limit = FARRINGTON([*cases, 0], output="limit")
        cases.append(limit + ahead % 2)
        office.paste(f"DATOS!C{len(cases) + 1}", [[cases[-1]]])
        assert (office.value("out_signal"), office.value("RESUMEN!J13")) == (ahead % 2, limit)
        assert office.value("RESUMEN!A4") == ("Sin señal de brote", "Señal de brote")[ahead % 2]
    office.paste(f"DATOS!C{len(cases) + 2}", [[5000]])
    assert (office.value("out_signal"), office.value("RESUMEN!A4")) == ("", "Señal sin calcular")
    assert "xlcovid refresh" in office.value("RESUMEN!E4")


def test_a_limit_is_withheld_only_once_its_baseline_has_changed(level_years):
    office, cases = level_years
    for where, value, signal in (
        (f"DATOS!C{len(cases) + 1 - 26}", 900, 0),
        (f"DATOS!C{len(cases) + 1 - 27}", 900, ""),
        ("DATOS!E100", 1, ""),
        ("in_exclude_years", "2016", ""),
    ):
        before = office.value(where)
        office.paste(where, [[value]])
        assert office.value("out_signal") == signal, where
        office.paste(where, [[before or None]])
        assert office.value("out_signal") == 0


def test_an_incomplete_week_is_announced_only_with_a_signal(level_years):
    office, cases = level_years
    where = f"DATOS!C{len(cases) + 2}:E{len(cases) + 2}"
    office.paste(where, [[3, None, 1]])
    assert "incompleta" not in office.value("RESUMEN!E4")
    office.paste(where, [[300, None, 1]])
    assert "La semana 48, aún incompleta, ya da señal" in office.value("RESUMEN!E4")
    assert office.value("out_signal") == 0
