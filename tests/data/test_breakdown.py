"""The counts by place, event and kind of person that go with a dataset."""

import datetime as dt

import numpy as np

WEEKS = "provincia,municipio,año,semana,casos"


def test_there_is_no_breakdown_unless_it_is_asked_for(read):
    assert read(WEEKS, [("N", "A", 2024, week, week % 3) for week in range(1, 9)]).breakdown is None


def test_a_silent_week_is_not_a_zero(read):
    rows = [("N", "A", 2024, 1, 7), ("N", "A", 2024, 2, 0), ("N", "A", 2024, 3, 4)]
    rows += [("N", "B", 2024, 1, 9), ("N", "B", 2024, 3, 2)]
    found = read(WEEKS, rows, every_event=True).breakdown
    assert (found.first, found.last) == (dt.date(2023, 12, 31), dt.date(2024, 1, 20))
    np.testing.assert_array_equal(found.grid(0), [[7, 0, 4], [9, np.nan, 2]])


def test_the_places_of_an_area_leave_out_its_own_total(read):
    towns = {
        ("N", "A"): 3,
        ("N", "B"): 4,
        ("N", "Total"): 7,
        ("S", "C"): 20,
        ("S", "D"): 9,
        ("S", "Total"): 29,
    }
    rows = [(*town, 2024, week, cases * (week % 3)) for town, cases in towns.items() for week in range(1, 7)]
    found = read(WEEKS, rows, every_event=True, region="N").breakdown
    assert [(place.name, place.areas) for place in found.places] == [("A, N", ("N",)), ("B, N", ("N",))]
    assert found.grid(0).sum(axis=1).tolist() == [18, 24]
