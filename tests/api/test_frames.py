"""A frame gives the numbers of the file that it could have come from."""

import datetime as dt

import pandas
import polars
import pytest

import xlcovid
from xlcovid.errors import UserError

DAYS = [dt.date(2021, 3, 1) + dt.timedelta(day) for day in range(30)]
CASES = [1000 + 37 * day for day in range(30)]
NIGHTS = [dt.datetime.combine(day, dt.time(22)) for day in DAYS]  # the next day, in Greenwich
TYPED = polars.DataFrame({"fecha": DAYS, "casos nuevos": CASES, "nota": [None] * 30})


@pytest.mark.parametrize(
    "frame",
    [
        TYPED,
        TYPED.lazy(),
        TYPED.reverse(),
        TYPED.cast({"casos nuevos": polars.Float32, "fecha": polars.String}),
        TYPED.cast({"casos nuevos": polars.Decimal(10, 3)}),
        TYPED.with_columns(fecha=polars.Series(NIGHTS).dt.replace_time_zone("America/Bogota")),
        pandas.DataFrame({"casos nuevos": CASES}, pandas.DatetimeIndex(NIGHTS, tz="America/Bogota")),
        pandas.DataFrame({"casos nuevos": CASES}, pandas.DatetimeIndex(DAYS).to_period("D")),
        pandas.DataFrame({"fecha": DAYS, "casos nuevos": CASES}).convert_dtypes(),
    ],
)
def test_each_days_cases_whatever_the_types(frame):
    table = xlcovid.table(frame)
    assert (table["date"], table["new_cases"]) == ([day.isoformat() for day in DAYS], CASES)


@pytest.mark.parametrize("missing", [None, float("nan")])
def test_a_missing_count_reads_as_a_blank_in_a_file(tmp_path, missing):
    cases = [*map(float, CASES[:9]), missing, *map(float, CASES[10:])]
    lines = (f"{day},{'' if day == DAYS[9] else count}" for day, count in zip(DAYS, CASES, strict=True))
    (tmp_path / "a.csv").write_text("\n".join(["fecha,casos nuevos", *lines]))
    expected = pandas.DataFrame(xlcovid.table(tmp_path / "a.csv"))
    columns = {"fecha": DAYS, "casos nuevos": cases}
    for frame in (polars.DataFrame(columns), pandas.DataFrame(columns).convert_dtypes()):
        pandas.testing.assert_frame_equal(pandas.DataFrame(xlcovid.table(frame)), expected)


def test_an_empty_frame_is_refused():
    with pytest.raises(UserError):
        xlcovid.table(polars.DataFrame())
