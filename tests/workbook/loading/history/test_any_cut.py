"""One truth, cut into files in any way, is what the workbook holds once they are all loaded in order."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tests.support.history import Book, kept_people, kept_places
from xlcovid.data.options import ReadOptions

SUNDAY = dt.date(2021, 10, 3)
DAYS, NEW_YEAR = 7 * 30, 90
TOWNS = {"Alba": 0.55, "Brezo": 0.3, "Cedro": 0.13, "Duna": 0.02}
CUTS = ("yearly", "weekly", "overlapping", "repeated")


def downloads(cut, random):
    """Each file's first and last day. The first file is the past; yearly ones do not start with a week."""
    ends = range(NEW_YEAR + 22, DAYS, 14)
    if cut == "yearly":
        return [(0, NEW_YEAR - 1), *((NEW_YEAR, end + int(random.integers(7))) for end in ends)]
    if cut == "overlapping":
        return [(0, 111), *((end - 7 * int(random.integers(3, 7)), end - 1) for end in ends[1:])]
    weeks = [(first, first + 6) for first in range(154, DAYS, 7)]
    return [(0, 153), *(week for week in weeks for _ in range(1 + (cut == "repeated")))]


def dates(days):
    return [str(SUNDAY + dt.timedelta(int(day))) for day in days]


def listed_cases(random, by_onset):
    """A case is in the files that hold its `filed` day, from the day it is entered until it is discarded."""
    count = 14 * DAYS
    filed = random.integers(0, DAYS, count)
    delay = random.geometric(0.2, count) - 1 if by_onset else random.integers(20, 60, count)
    is_late = np.ones(count, bool) if by_onset else (random.random(count) < 0.01) & (filed > 160)
    return pd.DataFrame(
        {
            "filed": filed,
            "day": np.maximum(filed - delay * is_late, 0),
            "entered": filed + random.integers(0, 15, count) * (random.random(count) < 0.05),
            "discarded": np.where(random.random(count) < 0.03, filed + random.integers(1, 15, count), 9999),
            "municipio": random.choice(list(TOWNS), count, p=list(TOWNS.values())),
            "evento": random.choice(["Dengue", "Malaria"], count, p=[0.8, 0.2]),
            "edad": random.integers(0, 80, count),
            "sexo": random.choice(["F", "M"], count),
            "fallecido": random.choice(["Sí", "No"], count, p=[0.03, 0.97]),
        }
    )


def write_list(path, cases, by_onset):
    when = {"fecha_inicio_sintomas": "day", "fecha_notificacion": "filed"} if by_onset else {"fecha": "day"}
    named = cases.assign(**{header: dates(cases[column]) for header, column in when.items()})
    named[[*when, "municipio", "evento", "edad", "sexo", "fallecido"]].to_csv(path, index=False)
    return path


def assert_same(book, fresh, corrected):
    assert kept_places(book.book) == kept_places(fresh.book)
    assert kept_people(book.book) == kept_people(fresh.book)
    expected = fresh.column("cases")
    expected[corrected] += 1000
    assert book.column("cases") == expected
    flag = "incomplete" if book.kind == "week" else "deaths"
    assert book.column(flag) == fresh.column(flag)


@pytest.mark.parametrize("by_onset", [False, True])
@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize("period", ["week", "day"])
def test_line_lists(tmp_path, period, cut, by_onset, seed=21):
    random = np.random.default_rng([seed, CUTS.index(cut), by_onset])
    cases, book = listed_cases(random, by_onset), Book(period, tmp_path)
    if cut == "overlapping" and not by_onset:  # nothing tells whether the earlier file had a late case
        cases["day"] = cases.filed
    options = ReadOptions(columns={"date": "fecha_inicio_sintomas"} if by_onset else {})
    true, corrected = pd.Series(False, cases.index), 8 if period == "week" else 60
    for number, (first, last) in enumerate(downloads(cut, random)):
        within = cases.filed.between(first, last)
        known = within & (cases.entered <= last) & (cases.discarded > last)
        if cut == "overlapping":  # a file cannot revise a case that it has only as a late one
            known = known.where((cases.day >= first) | (cases.filed > last - 14) & within | ~within, true)
        true = known.where(within, true)
        book.load_file(write_list(tmp_path / "a.csv", cases[known], by_onset), options)
        if not number:
            book.correct(corrected, 1000)
    fresh = Book(period, tmp_path)
    fresh.load_file(write_list(tmp_path / "a.csv", cases[true], by_onset), options)
    assert_same(book, fresh, corrected)
    weeks = cases[true].assign(period=lambda each: each.day // book.step)
    counted = weeks.groupby(["period", "evento", "municipio"]).size()
    assert {key: values[0] for key, values in kept_places(book.book, SUNDAY).items()} == counted.to_dict()


def write_table(path, table, step):
    rows = table.dropna().astype({"casos": int})
    weeks = [(SUNDAY + dt.timedelta(int(day) + 3)) for day in rows.day]
    when = (
        {
            "año": [day.year for day in weeks],
            "semana": [(day.timetuple().tm_yday - 1) // 7 + 1 for day in weeks],
        }
        if step == 7
        else {"fecha": dates(rows.day)}
    )
    rows.assign(**when)[[*when, "municipio", "casos"]].rename(columns={"casos": "casos_nuevos"}).to_csv(
        path, index=False
    )
    return path


@pytest.mark.parametrize("cut", CUTS)
@pytest.mark.parametrize(("period", "step"), [("week", 7), ("week", 1), ("day", 1)])
def test_tables(tmp_path, period, step, cut, seed=21):
    """In each file a town may be silent for the last week, or be missing altogether."""
    random = np.random.default_rng([seed, CUTS.index(cut), step])
    table = pd.DataFrame(
        [(day, town) for day in range(0, DAYS, step) for town in TOWNS], columns=["day", "municipio"]
    )
    table["casos"] = random.poisson(40 * step * table.municipio.map(TOWNS)).astype(float)
    true, book, corrected = table.assign(casos=np.nan), Book(period, tmp_path), 8 if period == "week" else 60
    spans = downloads(cut, random)
    for number, (first, last) in enumerate(spans):
        first, last = first - first % step, last - (last + 1) % step
        within = table.day.between(first, last)
        if number:
            table.loc[within & (table.day > 70) & (random.random(len(table)) < 0.05), "casos"] += 3
        silent = table.municipio == random.choice(list(TOWNS))
        # By day, a hole that no later file fills is shared out by a fresh build, and cannot be by a load.
        returns = number + 1 < len(spans) and spans[number + 1][0] <= last - 6
        silent &= (table.day > last - 7) & (number > 0) & (returns or step == 7)
        file = table[within & ~silent]
        true.loc[file.index, "casos"] = file.casos
        book.load_file(write_table(tmp_path / "a.csv", file, step), ReadOptions(weeks="mmwr"))
        if not number:
            book.correct(corrected, 1000)
    fresh = Book(period, tmp_path)
    fresh.load_file(write_table(tmp_path / "a.csv", true, step), ReadOptions(weeks="mmwr"))
    assert_same(book, fresh, corrected)
    counted = (
        true.dropna().assign(period=true.day // book.step, event="").groupby(["period", "event", "municipio"])
    )
    assert {key: values[0] for key, values in kept_places(book.book, SUNDAY).items()} == {
        key: total for key, total in counted.casos.sum().to_dict().items() if total
    }
