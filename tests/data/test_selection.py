"""Regions that are selected, or added up, before they are laid out by day give the same series."""

import datetime as dt

import numpy as np
import pytest

from xlcovid.data import dataset as datasets
from xlcovid.data.series import grids
from xlcovid.data.series import regions as by_region
from xlcovid.data.series.weeks import by_week
from xlcovid.errors import UserError

TOWNS = [(province, f"{town}{province}") for province in ("Norte", "Sur") for town in ("Aa", "Be", "Ce")]
SUNDAY = dt.date(2023, 12, 31)


def pick_region(dataset, name):
    """From every region's finished series."""
    sizes = by_region.standing(dataset)
    return by_region.of_choice(dataset, sizes, by_region.choose(sizes, dataset.areas, name))


def table(form, seed):
    """A header and rows, of 12 weeks in six towns."""
    rng, step = np.random.default_rng(seed), 7 if form.startswith("weekly") else 1
    rows = []
    for day in range(0, 84, step):
        for at, town in enumerate(TOWNS):
            cases = rng.poisson(0.3 + at / 3) * (form != "no sundays" or day % 7 > 0)
            when = (2024, day // 7 + 1) if step == 7 else (SUNDAY + dt.timedelta(day),)
            if form in ("list", "no sundays"):
                rows += [(*when, *town, rng.integers(90), "F") for _ in range(cases)]
            elif cases if form.endswith("tally") else rng.random() > 0.05:
                rows.append((*when, *town, cases))
    rest = "edad,sexo" if form in ("list", "no sundays") else "casos_nuevos"
    return f"{'año,semana' if step == 7 else 'fecha'},provincia,municipio,{rest}", rows


FORMS = ["list", "no sundays", "tally", "daily", "weekly", "weekly tally"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("region", ["Total", "Sur", "BeNorte"])
def test_selecting_first_gives_what_selecting_last_does(read, form, seed, region):
    for period in ("day", "week"):
        every = read(*table(form, seed), period=period)
        first, last = every.files.picked(region), pick_region(every, region)
        assert (first.regions, first.start) == (last.regions, last.start)
        np.testing.assert_array_equal(by_week(first).cases, by_week(last).cases)
        for name in ("active", "filled") if period == "day" else ():
            np.testing.assert_array_equal(first.cases.total, last.cases.total)
            np.testing.assert_array_equal(getattr(first, name), getattr(last, name))


@pytest.mark.parametrize("form", FORMS)
def test_the_breakdown_has_the_weeks_of_the_series_and_every_case(read, form):
    header, rows = table(form, 0)
    dataset = read(header, rows, period="week", every_event=True)
    grid = dataset.breakdown.grid(0)
    np.testing.assert_array_equal(grid, by_week(dataset.files.every()).cases)
    assert np.nansum(grid) == (len(rows) if header.endswith("sexo") else sum(row[-1] for row in rows))


@pytest.mark.parametrize("form", FORMS)
def test_working_in_blocks_changes_no_number(read, monkeypatch, form):
    whole = read(*table(form, 1))
    monkeypatch.setattr(datasets, "CELLS_AT_ONCE", 200)
    parts = read(*table(form, 1))
    np.testing.assert_equal(
        *((vars(each.cases), each.active, each.filled, by_week(each).cases) for each in (whole, parts))
    )


@pytest.mark.parametrize("form", ["list", "tally", "weekly"])
def test_weekly_work_needs_no_grid_of_all_the_places(read, monkeypatch, form):
    monkeypatch.setattr(grids, "MAX_CELLS", 5 * 84)
    monkeypatch.setattr(datasets, "CELLS_AT_ONCE", 200)
    assert len(read(*table(form, 0), period="week", every_event=True).breakdown.places) == 6
    assert read(*table(form, 0), period="week", region="Total").regions == ("Total",)
    with pytest.raises(UserError, match=r"6 regions by 8. days pass the limit"):
        read(*table(form, 0))


def test_a_capital_with_half_of_a_lists_cases_is_not_the_whole(read):
    towns = ["Capital"] * 3 + ["Aa", "Be", "Ce"]
    rows = [
        (SUNDAY + dt.timedelta(day), town, day + at, "F")
        for day in range(20)
        for at, town in enumerate(towns)
    ]
    assert read("fecha,municipio,edad,sexo", rows, region="Total").cases.total[0, -1] == 120
