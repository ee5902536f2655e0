"""What Python callers hand over is read rightly, or refused."""

import datetime as dt
import math
from collections import deque
from decimal import Decimal

import numpy as np
import pandas
import polars
import pytest

from tests.support import derivations
from tests.support.tables import wave
from xlcovid.errors import InvalidInput
from xlcovid.udfs import (
    CASES_FORECAST,
    EPI_WEEK,
    GAUSS_FIT,
    IAE,
    INCIDENCE,
    POSITIVITY,
    RG,
    ROLLING_SUM,
    RT_WEEKLY,
)

NEW = [round(count) + 1 for count in wave(40)]
DAYS = pandas.date_range("2021-03-01", periods=40)
# Saturday night in Bogotá ends MMWR week 1 of 2021. In Greenwich it is Sunday, and week 2.
NIGHT = pandas.Series(pandas.to_datetime(["2021-01-09 22:00"] * 2)).dt.tz_localize("America/Bogota")


@pytest.mark.parametrize(
    "dates",
    [
        NIGHT,
        NIGHT.astype("category"),
        NIGHT.array,
        pandas.DatetimeIndex(NIGHT),
        NIGHT.to_frame(),
        polars.Series([dt.datetime(2021, 1, 9, 22)] * 2).dt.replace_time_zone("America/Bogota"),
        polars.DataFrame({"day": [dt.date(2021, 1, 9)] * 2}),
        np.array(["2021-01-09T22:00"] * 2, "datetime64[ns]"),
        [np.datetime64("2021-01-09T22:00", "ns"), np.datetime64("2021-01-09")],
        ["2021-01-09", "2021-01-09T22:00:00-05:00"],
        np.array(["2021-01-09", " 2021-01-09 22:00"]),
        pandas.Series(["2021-01-09"] * 2, dtype="string"),
    ],
)
def test_a_date_is_that_of_its_own_time_zone_in_any_form(dates):
    assert np.ravel(EPI_WEEK(dates, output="week")).tolist() == [1, 1]


@pytest.mark.parametrize("text", ["09/01/2021", "2021-02-30", "20210109", "2021-01"])
def test_other_text_is_no_date(text):
    with pytest.raises(InvalidInput, match=text):
        EPI_WEEK(text)


@pytest.mark.parametrize(
    "counts",
    [
        np.ma.array([5, 999], mask=[False, True]),
        [5, np.ma.masked],
        [5, pandas.NA],
        [5, pandas.NaT],
        [np.int8(5), np.float32("nan")],
        [Decimal(5), Decimal("NaN")],
        pandas.Series([5, None], dtype="Int64"),
        pandas.DataFrame({"cases": [5, None]}, dtype="Float64"),
        polars.Series([5, None]),
        polars.DataFrame({"cases": [5, None]}),
    ],
)
def test_every_kind_of_missing_value_is_a_blank(counts):
    known, blank = np.ravel(INCIDENCE(counts, 1000))
    assert (known, math.isnan(blank)) == (500, True)
    assert ROLLING_SUM(counts, window=1) == 5  # a trailing blank, where text would be an error


@pytest.mark.parametrize(
    "series",
    [
        tuple(NEW),
        deque(NEW),
        dict(zip(DAYS, NEW, strict=True)).values(),
        np.array(NEW, np.uint16),
        pandas.Series(NEW, DAYS),
        pandas.Series(NEW, DAYS.tz_localize("Europe/Madrid")),  # the clocks change on 28 March
        pandas.Series(NEW, DAYS.to_period()),
        pandas.Series(NEW, [3 * at + at % 2 for at in range(40)]),  # one region's rows of a long table
        pandas.DataFrame({"cases": NEW}, DAYS),
        polars.DataFrame({"cases": NEW}),
    ],
)
def test_a_series_in_any_ordered_container(series):
    assert IAE(series, reference_day=pandas.NA) == pytest.approx(derivations.iae(NEW, 40, 1))


@pytest.mark.parametrize(
    ("series", "reason"),
    [
        (dict(enumerate(NEW)), "is a dict"),
        (set(NEW), "is a set"),
        (bytearray(range(40)), "is a bytearray"),
        (DAYS.to_numpy("datetime64[ns]"), "not a number"),
        (np.array(NEW, "timedelta64[ns]"), "not a number"),
        (np.array(NEW) > 9, "not a number"),
        (np.array(NEW) + 1j, "not a number"),
        ([*NEW, 10**400], "not a finite number"),
        (pandas.DataFrame({"cases": NEW, "deaths": NEW}), "not a block"),
        (polars.DataFrame({"cases": NEW}).lazy(), "not a number"),
        (pandas.Series(NEW, DAYS)[::-1], "sort_index"),
        (pandas.Series(NEW, DAYS.strftime("%Y-%m-%d"))[::-1], "sort_index"),
        (pandas.Series(NEW, DAYS).drop(DAYS[20]), "asfreq"),
        (pandas.Series(NEW, DAYS[:20].repeat(2)), "not consecutive"),
    ],
)
def test_what_would_give_nonsense_is_refused(series, reason):
    with pytest.raises(InvalidInput, match=reason):
        IAE(series)


def test_dated_series_must_pair_up_and_miss_no_day_unless_their_days_are_given():
    cases = pandas.Series(NEW, DAYS)
    with pytest.raises(InvalidInput, match="same date"):
        POSITIVITY(cases, 10 * cases[3:])
    with pytest.raises(InvalidInput, match="not consecutive"):
        RG(cases.cumsum()[:10].drop(DAYS[4]))
    days = np.array([1, 2, 5, 9])
    bell = pandas.Series(100 * np.exp(-((days - 4) ** 2) / 8), DAYS[days])
    assert GAUSS_FIT(bell, days, "t0") == pytest.approx(4)


def test_weeks_are_not_taken_for_days_nor_days_for_weeks():
    weekly = pandas.Series(NEW, pandas.date_range("2021-01-03", periods=40, freq="W"))
    assert CASES_FORECAST(weekly, 1, "week") == CASES_FORECAST(NEW, 1, "week")
    with pytest.raises(InvalidInput, match="every 7 days"):
        CASES_FORECAST(weekly)
    with pytest.raises(InvalidInput, match="must be every 7"):
        RT_WEEKLY(pandas.Series(NEW, DAYS), 4, 4)
