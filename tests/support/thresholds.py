"""Small columns and tables, for the tests on either side of the reader's thresholds."""

import datetime as dt
from pathlib import Path

import numpy as np
import pytest

from xlcovid.data.columns.distinct_cells import ColumnBuilder
from xlcovid.data.columns.trends import Series
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.table import Table
from xlcovid.data.words import headers
from xlcovid.errors import UserError

FIRST = dt.date(2015, 1, 5).toordinal()  # a Monday


def sides(yes, no):
    """Runs a test with `n` on either side of a threshold, and with whether its rule `holds` there."""
    return pytest.mark.parametrize(("n", "holds"), [(yes, True), (no, False)])


def column(cells, header="x"):
    builder = ColumnBuilder()
    builder.extend(map(str, cells))
    return builder.finish(header, meaning=headers.meaning(header))


def table(*columns, name="a.csv", **fields):
    lines = np.arange(len(columns[0].codes), dtype=np.int32)
    return Table(Path(name), "", "", list(columns), lines, headers=[c.header for c in columns], **fields)


def days(numbers):
    return FIRST + np.array(list(numbers), np.int32)


def date(number):
    return dt.date.fromordinal(FIRST + number)


def periods(numbers, **fields):
    return Periods("date", days(numbers), [], **fields)


def some(count, of, one, other):
    """`of` things, the first `count` of which are `one`."""
    return [one] * count + [other] * (of - count)


def names(count):
    """As many different names, with no digit in them."""
    return [f"Vall{chr(97 + at // 26 % 26)}{chr(97 + at % 26)}ia" for at in range(count)]


def series(steps, every=1):
    values = 5000 + np.cumsum([0, *steps], dtype=float)
    return Series(np.zeros(len(values), np.int64), days(range(0, every * len(values), every)), values)


def rising(changes, falls=0, size=1, every=1):
    """A series of rises by 10, with so many falls of that size spread among them."""
    steps = np.full(changes, 10)
    steps[np.linspace(1, changes - 2, falls).astype(int)] = -size
    return series(steps, every)


def stops(call, *args):
    try:
        call(*args)
    except UserError:
        return True
    return False
