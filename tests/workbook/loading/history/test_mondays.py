"""The files that people download on a Monday, through the commands."""

import datetime as dt
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.support.books import Edited
from tests.support.bulletins import with_weeks
from tests.support.tables import Saved, day, wave
from xlcovid.workbook.saved.addresses import Area

SUMMARY = Area("SUMMARY", 1, 1, 70, 20)
PLACES = {"Capital": 69, "Norte": 20, "Sur": 16, "Este": 12}


def weeks_of(path):
    """The cases and the mark of each week of DATOS."""
    return {
        (row[0], row[1]): (row[2], row[4]) for row in list(Saved(path).book["DATOS"].values)[1:] if row[0]
    }


def done(outcome):
    assert outcome.status == 0, outcome.err
    return outcome.err


def copies():
    return sorted(path.name for path in Path().glob("*.backup-*"))


def ranking(path, columns=slice(None)):
    return {row[1]: row[columns] for row in Saved(path).rows("out_regions")[:300] if row[1]}


@pytest.fixture(scope="module")
def tolima(shared):
    return pd.read_csv(shared / "data" / "tolima_dengue_line_list.csv")


@pytest.mark.parametrize("dates", [["ini_sin", "fec_not"], ["ini_sin"]])
def test_next_years_notifications_raise_the_last_weeks_of_onset(run, tolima, dates):
    tolima = tolima[tolima.fec_not < "2019-02"]
    for year in ("2018", "2019"):
        tolima[tolima.fec_not.str.startswith(year)][[*dates, "cod_mun_o"]].to_csv(f"{year}.csv", index=False)
    done(run("build", "2018.csv", "-o", "a.xlsx", "--period", "week", "--column", "date=ini_sin"))
    assert [weeks_of("a.xlsx")[2018, week][0] for week in range(48, 53)] == [86, 85, 82, 83, 69]
    for _ in range(2):
        assert "are late ones" in done(run("refresh", "a.xlsx", "--data", "2019.csv"))
        weeks = weeks_of("a.xlsx")
        assert [weeks[2018, week] for week in range(48, 53)] == [
            (cases, None) for cases in (88, 85, 84, 89, 99)
        ]
    both = with_weeks(tolima[tolima.fec_not.between("2018", "2020")], "ini_sin")
    assert {week: cases for week, (cases, _) in weeks.items() if cases} == both.groupby(
        ["year", "week"]
    ).size().to_dict()
    assert copies() == []


@pytest.mark.parametrize("period", ["week", "day"])
def test_one_late_case_is_added_once_and_erases_nothing(run, shared, period):
    before, after = (shared / "cases" / "refresh" / f"late_case_{name}.csv" for name in ("before", "after"))
    done(run("build", before, "-o", "a.xlsx", "--period", period))
    done(run("build", before, after, "-o", "both.xlsx", "--period", period))
    expected = [row[2] for row in Saved("both.xlsx").book["DATOS"].values]
    assert sum(filter(None, expected[1:])) == sum(len(pd.read_csv(path)) for path in (before, after))
    for book, added in (("a.xlsx", 1), ("a.xlsx", 0), ("both.xlsx", 0)):
        assert f"did not have yet ({added})" in done(run("refresh", book, "--data", after))
        assert [row[2] for row in Saved(book).book["DATOS"].values] == expected


def test_this_year_alone_leaves_every_town_its_channel(run, tolima):
    known = tolima[tolima.fec_not <= "2019-05-18"]
    known.to_csv("all.csv", index=False)
    known[known.fec_not <= "2019-05-11"].to_csv("past.csv", index=False)
    known[known.fec_not >= "2019"].to_csv("2019.csv", index=False)
    for name in ("all", "past"):
        done(run("build", f"{name}.csv", "-o", f"{name}.xlsx", "--period", "week"))
    done(run("refresh", "past.xlsx", "--data", "2019.csv"))
    towns = ranking("past.xlsx", slice(2, None))
    assert towns == ranking("all.xlsx", slice(2, None))
    assert len(towns) == 47 and towns["73001"][1] > 0


def test_a_towns_workbook_leaves_out_the_year_that_the_whole_file_lacks(run, shared):
    path = shared / "data" / "tolima_dengue_line_list.csv"
    assert "hardly any data for 2016" in done(
        run("build", path, "-o", "a.xlsx", "--period", "week", "--region", "73347")
    )
    assert Saved("a.xlsx")["in_exclude_years"] == "2016"


def write_regions(path, first, last, places=PLACES, step=1):
    rows = (
        f"{day(at)},{place},{wave(90, size)[at - 1] * size // 100}"
        for at in range(first, last + 1)
        for place, size in places.items()
    )
    Path(path).write_text("\n".join(["date,region,new_cases", *rows]))
    return path


def test_recent_days_alone_renew_the_daily_ranking(run):
    done(run("build", write_regions("all.csv", 1, 80), "-o", "all.xlsx", "--reference-day", "5"))
    done(run("build", write_regions("a.csv", 1, 70), "-o", "a.xlsx", "--reference-day", "5"))
    assert "--reference-day" not in done(run("refresh", "a.xlsx", "--data", write_regions("b.csv", 66, 80)))
    assert ranking("a.xlsx") == ranking("all.xlsx")
    assert {row[2].date() for row in ranking("a.xlsx").values()} == {day(80)}
    done(run("refresh", "a.xlsx", "--day", "60"))
    assert {row[2].date() for row in ranking("a.xlsx").values()} == {day(60)}


def test_the_daily_ranking_says_that_it_is_out_of_date_until_it_is_renewed(run):
    done(run("build", write_regions("a.csv", 1, 70), "-o", "a.xlsx", "--lang", "en"))
    assert Saved("a.xlsx").book["REGIONS"]["A2"].value.startswith("Fixed values at 2020-05-10")
    for change in ({"in_indicator": 1}, {"in_day": 50}, {"C72": 5}):
        edited = Edited("a.xlsx", **change)
        assert "out of date" in edited["REGIONS!A2"] and "out of date" in str(edited.book.values(SUMMARY))
    Path("a.xlsx").write_bytes(Edited("a.xlsx", in_day=50).book.to_bytes())
    done(run("refresh", "a.xlsx"))
    assert Saved("a.xlsx").book["REGIONS"]["A2"].value.startswith("Fixed values at 2020-04-20")


def test_a_day_waits_for_its_largest_place(run):
    done(run("build", write_regions("a.csv", 1, 70), "-o", "a.xlsx"))
    others = {place: size for place, size in PLACES.items() if place != "Capital"}
    said = done(run("refresh", "a.xlsx", "--data", write_regions("b.csv", 68, 75, others)))
    assert "No report from: Capital" in said and f"waits for them from {day(71)}" in said
    totals = [sum(wave(90, size)[at] * size // 100 for size in PLACES.values()) for at in range(75)]
    assert [row[2] for row in Saved("a.xlsx").book["DATOS"].values][1:76] == [*totals[:70], *[None] * 5]
    done(run("refresh", "a.xlsx", "--data", write_regions("b.csv", 71, 75, {"Capital": 69})))
    assert [row[2] for row in Saved("a.xlsx").book["DATOS"].values][1:76] == totals


def write_weeks(path, weeks, places=PLACES, as_list=False):
    rows = [
        (year, week, place, size + (year + week) % 3 - 1)
        for year, week in weeks
        for place, size in places.items()
    ]
    table = pd.DataFrame(rows, columns=["año", "semana", "municipio", "casos"])
    if as_list:
        table = table.loc[table.index.repeat(table.casos)].drop(columns="casos").assign(sexo="F")
        table.insert(
            0,
            "id_caso",
            table["año"] * 10**6 + table.semana * 1000 + table.groupby(["año", "semana"]).cumcount(),
        )
    table.to_csv(path, index=False)
    return path


@pytest.mark.parametrize("as_list", [False, True])
def test_a_week_without_its_largest_place_is_not_judged_and_the_place_is_named(run, as_list):
    past = [(year, week) for year in range(2021, 2025) for week in range(1, 53)][:-30]
    done(run("build", write_weeks("a.csv", past, as_list=as_list), "-o", "a.xlsx"))
    others = {place: size for place, size in PLACES.items() if place != "Capital"}
    said = done(run("refresh", "a.xlsx", "--data", write_weeks("b.csv", [(2024, 23)], others, as_list)))
    assert "In 2024-W23, 3 of 4 places reported. No report from: Capital" in said
    assert (weeks_of("a.xlsx")[2024, 23], Saved("a.xlsx")["source_regions_week"]) == ((48, 1), 22)
    assert "Sin notificar: Capital" in Saved("a.xlsx").words("AVISOS")
    done(run("refresh", "a.xlsx", "--data", write_weeks("b.csv", [(2024, 23)], {"Capital": 69}, as_list)))
    assert (weeks_of("a.xlsx")[2024, 23], Saved("a.xlsx")["source_regions_week"]) == ((117, None), 23)


@pytest.mark.parametrize("missing", [(), ("--missing", "zero")])
def test_small_silent_districts_do_not_hold_back_the_bulletin(run, shared, missing):
    rows = pd.read_csv(shared / "data" / "lambayeque_respiratory_weekly.csv")
    rows = rows[(rows.anio < 2023) | (rows.semana <= 20)]
    rows = rows.groupby(["provincia", "distrito", "anio", "semana"], as_index=False).ira_no_neumonia.sum()
    rows.to_csv("a.csv", index=False)
    done(run("build", "a.csv", "-o", "a.xlsx", "--column", "new_cases=ira_no_neumonia", *missing))
    saved, last = Saved("a.xlsx"), rows[(rows.anio == 2023) & (rows.semana == 20)]
    assert sum(cases for (year, _), (cases, _) in weeks_of("a.xlsx").items() if year == 2023) == 29_274
    assert (saved["source_regions_week"], saved["source_lists_total"]) == (20, 29_274)
    silent = set(rows.distrito) - set(last.distrito)
    zones = {name.partition(",")[0]: zone for name, (zone,) in ranking("a.xlsx", slice(4, 5)).items()}
    assert silent and {name: zones[name] for name in silent} == dict.fromkeys(silent)


@pytest.mark.parametrize("period", ["day", "week"])
def test_recent_totals_bring_an_earlier_revision(run, shared, period):
    before, after = (shared / "cases" / "refresh" / f"rolling_totals_{n}.csv" for n in ("before", "after"))
    done(run("build", before, "-o", "a.xlsx", "--period", period))
    said = done(run("refresh", "a.xlsx", "--data", after))
    assert "differs by +500" in said and " 0 values revised" not in said
    for _ in range(2):
        cases = [row[2] for row in Saved("a.xlsx").book["DATOS"].values][1:]
        assert sum(filter(None, cases)) + 3 == 13_665  # the first total is no one day's
        assert "differs" not in done(run("refresh", "a.xlsx", "--data", after))


def test_recent_totals_without_a_small_place_revise_nothing(run):
    def totals(first, last, places):
        rows = (
            f"{day(at)},{place},{500 + size * at}" for at in range(first, last + 1) for place, size in places
        )
        Path("a.csv").write_text("\n".join(["date,region,total_cases", *rows]))
        return "a.csv"

    done(run("build", totals(1, 40, [("A", 90), ("B", 50), ("C", 3)]), "-o", "a.xlsx"))
    said = done(run("refresh", "a.xlsx", "--data", totals(36, 45, [("A", 90), ("B", 50)])))
    assert "differs" not in said and "No report from: C" in said and not copies()
    assert [row[2] for row in Saved("a.xlsx").book["DATOS"].values][2:46] == [143] * 39 + [140] * 5


@pytest.mark.parametrize("period", ["week", "day"])
def test_a_town_with_no_cases_yet_in_january_has_zeros(run, tolima, period):
    january = tolima[tolima.fec_not.between("2019", "2019-01-19")]
    past = tolima[tolima.fec_not.between("2016", "2019")]
    town = next(code for code in past.cod_mun_o.value_counts().index if code not in set(january.cod_mun_o))
    past.to_csv("a.csv", index=False)
    january.to_csv("b.csv", index=False)
    done(run("build", "a.csv", "-o", "a.xlsx", "--period", period, "--region", town))
    shutil.copy("a.xlsx", "b.xlsx")
    for book, region in (("a.xlsx", ()), ("b.xlsx", ("--region", town))):
        assert f"no case of {town}" in done(run("refresh", book, "--data", "b.csv", *region))
        rows = [row for row in list(Saved(book).book["DATOS"].values)[1:] if row[2] is not None]
        assert sum(row[2] for row in rows) == (past.cod_mun_o == town).sum()
        assert rows[-1][3 if period == "week" else 5] == dt.datetime(2019, 1, 13 if period == "week" else 19)
    assert "there is no region" in run("refresh", "a.xlsx", "--data", "b.csv", "--region", "Nowhere").err
