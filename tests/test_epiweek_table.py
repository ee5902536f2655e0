import datetime as dt

import numpy as np
import pytest

from xlcovid import tables
from xlcovid.analysis.days import Analysis
from xlcovid.choices import Choices
from xlcovid.data.options import ReadOptions
from xlcovid.data.reading import read_dataset
from xlcovid.epiweek_table import without_missing_years


def table(path, region=None, **choices):
    dataset = read_dataset([path], ReadOptions(region=region), lambda _: None)
    analysis = without_missing_years(Analysis.of(dataset, Choices(**choices)))
    found = tables.columns(tables.by_region(analysis, "epiweek", "en"))
    return {name: np.array(cells, dtype=object) for name, cells in found.items()}


def test_colombia_has_the_peers_limits_and_rt(shared, tmp_path, monkeypatch):
    monkeypatch.setattr("xlcovid.data.detect.stray_dates.latest_day", lambda: dt.date(2027, 1, 3))
    later = (f"2026,{n + 1},{dt.date(2026, 1, 4) + dt.timedelta(weeks=n)},2000\n" for n in range(52))
    path = tmp_path / "to_2026.csv"  # the year that the peer's channel is for
    path.write_text((shared / "data" / "colombia_dengue_weekly.csv").read_text() + "".join(later))
    found = table(path, exclude_years=(2019, 2024), serial_interval=(17, 6))
    assert ",".join(found) == "region,year,week,start,end,cases,low,centre,high,zone,direction,rt"
    peer = np.genfromtxt(shared / "reference" / "channel_colombia.csv", delimiter=",", names=True)
    for name in ("low", "centre", "high"):
        limits = found[name][found["year"] == 2026].astype(float)
        np.testing.assert_allclose(limits, peer[f"bortman_{name}"][:52], rtol=1e-6)
    assert [found[name][-53] for name in ("week", "start", "end", "high")] == [
        53,
        "2025-12-28",
        "2026-01-03",
        found["high"][-54],
    ]
    assert all(zone != zone for zone in found["zone"][found["year"] < 2023])  # under three earlier years
    rt = np.genfromtxt(shared / "reference" / "rt_weekly_colombia_dengue.csv", delimiter=",", names=True)
    first = list(found["year"]).index(2023)  # where the peer began
    np.testing.assert_allclose(found["rt"][first:][20:104].astype(float), rt["mean"][6::7][20:104], rtol=1e-3)


def test_a_year_of_zeros_is_not_averaged_in(shared):
    found = table(shared / "data" / "tolima_dengue_weekly.csv")
    tenth = (found["region"] == found["region"][0]) & (found["week"] == 10)
    cases, centre = (
        dict(zip(found["year"][tenth], found[name][tenth], strict=True)) for name in ("cases", "centre")
    )
    earlier = [cases[year] for year in (2015, 2017, 2018, 2019, 2020, 2021)]
    assert centre[2022] == pytest.approx(np.expm1(np.log1p(earlier).mean()))


@pytest.mark.parametrize("region", [None, "73347"])
def test_nor_in_a_town_whose_own_few_cases_cannot_show_it(shared, region):
    found = table(shared / "data" / "tolima_dengue_line_list.csv", region)
    town = found["region"] == "73347"
    for week in range(1, 53):
        own = town & (found["week"] == week)
        cases, centre = (
            dict(zip(found["year"][own], found[n][own], strict=True)) for n in ("cases", "centre")
        )
        earlier = [cases[year] for year in (2015, 2017, 2018, 2019, 2020, 2021)]
        assert centre[2022] == pytest.approx(np.expm1(np.log1p(earlier).mean()))
    assert np.nansum(found["centre"][town & (found["year"] == 2022)].astype(float)) > 0


@pytest.mark.parametrize(("days", "incomplete", "unjudged"), [(3, 0, 1), (0, 0, 0), (0, 8, 2)])
def test_an_unfinished_week_is_not_judged(tmp_path, days, incomplete, unjudged):
    start, path = dt.date(2019, 12, 29), tmp_path / "days.csv"
    rows = (f"{start + dt.timedelta(day)},{100 + day % 3}" for day in range(7 * 170 + days))
    path.write_text("\n".join(["date,new_cases", *rows]))
    found = table(path, incomplete_days=incomplete)
    for name in ("zone", "direction", "rt"):
        assert [cell != cell for cell in found[name][-3:]] == [False] * (3 - unjudged) + [True] * unjudged


@pytest.mark.parametrize("cumulative", [False, True])
def test_a_sum_is_of_those_who_reported_and_is_not_judged_without_a_large_one(run, tmp_path, cumulative):
    usual, weeks = {"Alba": 70, "Brezo": 25, "Cedro": 5}, 52 * 4
    silent = {"Cedro": weeks - 2, "Alba": weeks - 1}  # from that week on
    lines = [
        f"{dt.date(2015, 1, 10) + dt.timedelta(weeks=n)},{place},{cases * (n + 1 if cumulative else 1)}\n"
        for place, cases in usual.items()
        for n in range(silent.get(place, weeks))
    ]
    header = "date,region,total cases\n" if cumulative else "date,region,new cases\n"
    (tmp_path / "a.csv").write_text(header + "".join(lines))
    outcome = run("table", "a.csv", "--kind", "epiweek", "--region", "Total", "--lang", "en")
    found = [(row["cases"], row["zone"]) for row in outcome.rows[-3:]]
    assert found == [("100", "Safety"), ("95", "Success"), ("25", "")]
    assert "the sum of those that reported, of 3 places" in outcome.err
