import datetime as dt

import numpy as np
import pandas
import polars
import pytest

from xlcovid.api import values


@pytest.mark.parametrize(
    ("read", "forms", "expected"),
    [
        (values.day, ["135", 135, 135.0, np.int64(135)], 135),
        (
            values.day,
            [
                "2020-11-16",
                dt.date(2020, 11, 16),
                pandas.Timestamp("2020-11-16 22:00", tz="America/Lima"),
                np.datetime64("2020-11-16T09", "ns"),
            ],
            dt.date(2020, 11, 16),
        ),
        (values.population, ["1.200.000", "1,200,000", "1.2e6", 1_200_000, np.float64(1.2e6)], 1.2e6),
        (values.weekday, ["lunes", "Mon", "1", 1], 0),
        (values.indicator, ["fallecidos", "Deaths", "3", 3], 3),
        (
            values.serial_interval,
            ["3.96,4.75", "3,96; 4,75", (3.96, 4.75), np.array([3.96, 4.75])],
            (3.96, 4.75),
        ),
        (values.years, ["2019,2024", "2024, 2019", [2019, 2024], range(2019, 2025, 5)], (2019, 2024)),
        (values.years, ["", []], ()),
        (values.count, ["2.5", "2,5", 2.5], 2.5),
        (
            values.columns,
            ["Cases=a=b", ["cases = a=b"], {"cases": "a=b"}, [("cases", "a=b")]],
            {"cases": "a=b"},
        ),
        (
            values.conditions,
            [
                ["age=1", "age=2"],
                {"age": [1, "2"]},
                {"age": np.array([1, 2])},
                {"age": polars.Series([1, 2])},
            ],
            (("age", "1"), ("age", "2")),
        ),
    ],
)
def test_text_and_python_values_mean_the_same(read, forms, expected):
    assert [read(form) for form in forms] == [expected] * len(forms)


@pytest.mark.parametrize(
    ("read", "forms"),
    [
        (values.day, [True, -1, 1.5, "16/11/2020", [1], pandas.NaT]),
        (values.days, [-1, "a week", 1.5]),
        (values.population, [0, -5, 1.234, float("nan"), float("inf"), True, "none.csv", "x" * 5000]),
        (values.weekday, [0, 8, "s", None]),
        (values.indicator, [0, -1, True, 2.5]),
        (
            values.serial_interval,
            [
                4,
                "4",
                "3,96,4,75",
                (4, "x"),
                (4, float("nan")),
                {4: 1, 5: 1},
                {4, 5},
                np.ma.array([4, 5], mask=[0, 1]),
            ],
        ),
        (values.years, ["19,24", "2019-2021", 2019.5, [None], pandas.DataFrame({2019: [1]})]),
        (values.count, [-1, "nan", "inf"]),
        (values.columns, ["cases", {"case": "x"}, {"cases": None}, {"cases": ["a", "b"]}, 3]),
        (values.conditions, ["age", [("a", "b", "c")], {"age": []}, {"age": np.nan}]),
        (values.text, [["a"], b"a", True, np.nan, pandas.NaT, pandas.NA]),
        (values.path, ["", b"a.csv", 3, "a\0"]),
        (values.flag, ["no", 1]),
    ],
)
def test_an_unfit_value_is_refused(read, forms):
    for form in forms:
        with pytest.raises(values.Unfit):
            read(form)
