"""Each LAMBDA gives what Python gives, errors included. IronCalc evaluates them: Excel has not."""

import datetime as dt
import math
import random
from itertools import accumulate

import pytest

from tests.functions.test_errors import CASES as WRONG_CALLS
from tests.support import typed_calls
from tests.support.typed_calls import SKIPPED
from xlcovid.functions import FUNCTIONS, cells

NAMES = [name for name, function in FUNCTIONS.items() if function.as_lambda]
CALLS = 100
FAULTS = (None, None, " ", "", "n/d", "12", True, "#DIV/0!", "#N/A", "#REF!", -3, 0, 0, 1, 2.5)
# What one cell of each argument usually holds: a span to draw from, whole if its ends are, or a list.
USUAL = {
    "a1": (1, 900),
    "alpha": [0.001, 0.001, 0.01, 0.05, 0.5, 0.6],
    "an": (0, 900),
    "before": (0.0, 300.0),
    "case_delay": (0, 20),
    "centre": [90, 90, 90.5, 60],
    "confirm": (0, 12),
    "count": (0, 90_000),
    "date": [44_196 + 365 * year + day + 0.4 * (day % 2) for year in range(-9, 9) for day in range(-9, 9)],
    "day": (1, 36),
    "deaths": [0, 0, 1, 5, 30, 59, 60],
    "gamma": (0.05, 0.3),
    "growth_rate": (-0.3, 0.3),
    "high": [120, 120.5, 90],
    "i0": (10.0, 1e5),
    "ia7": (1.0, 400.0),
    "iae": [0, 0.1, 0.2, 0.39999, 0.4, 0.6, 0.6 - 1e-12, 0.73, 0.8, 1, 1.01],
    "k": (0.001, 0.05),
    "low": [0, 60, 60.5],
    "mu": (0.0, 0.06),
    "n": [2, 3, 8, 8, 8, 15, 200],
    "now": (0.0, 300.0),
    "peak": (10.0, 9e4),
    "per": [1000, 100_000],
    "phi": (-10.0, 10.0),
    "population": (900_000, 5_000_000),
    "reference_day": (1, 12),
    "removal_delay": (0, 20),
    "rg": [0.3, 0.9, 0.95, 0.95 + 1e-12, 1, 1.03, 1.05 - 1e-12, 1.05, 2.5],
    "rho": (0.001, 0.05),
    "rho0": [0.9, 1, 1.0001, 1.01, 1.3, 2.5, 6, 18, 39, 41, 900],
    "rprimeg": [0.9, 1, 1.03, 1.03 + 1e-12, 1.2],
    "rsem": (0.1, 1.1),
    "s0": (900, 1000),
    "s1": (995, 1200),
    "smooth": [1, 3, 4, 5, 7, 7],
    "sn": (1150, 4000),
    "t0": (-5.0, 50.0),
    "target": (1, 30),
    "underreporting": (1, 12),
    "week": [1, 2, 30, 52, 53, 53, 54],
    "weight": [0.3, 0.5, 0.75, 0.9, 1, 1.2],
    "window": (2, 15),
    "year": [1900, 1901, 2014, 2015, 2020, 2021, 2025, 2026, 9998],
    "cases": [0, 59, 60, 61, 90, 91, 120, 121],
}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return typed_calls.names_only(tmp_path_factory.mktemp("names") / "names.xlsx")


def usual(draw, name):
    known = USUAL[name]
    if isinstance(known, list):
        return draw.choice(known)
    return (draw.randint if isinstance(known[0], int) else draw.uniform)(*known)


def series(draw, name, length):
    if name == "days":
        start, step = draw.choice([(1, 1), (-7, 2), (44_000, 7), (0.5, 0.25), (3, 0)])
        return [start + step * day for day in range(length)]
    height = {"deaths": 3, "new_tests": 3000}.get(name, 1) * draw.choice([2, 60, 60, 900])
    peak, width = draw.uniform(-5, 30), draw.uniform(8, 25)
    wave = [height * math.exp(-(((day - peak) / width) ** 2) / 2) for day in range(length)]
    new = [round(mean * draw.uniform(0.8, 1.2)) + (height > 2) for mean in wave]
    return list(accumulate(new)) if name in ("s0", "cases", "recovered", "deaths") else new


def grid(draw, argument, shape, length):
    """The argument as rows of cells, with nothing wrong in their kind."""
    if isinstance(argument.read, cells.Choice):
        return [[draw.choice([str, str.upper, " {} ".format])(draw.choice(argument.read.options))]]
    if argument.read is cells.block:
        years, weeks = draw.randint(2, 10), draw.choice([1, 2, 3] * 4 + [53])
        return [
            [draw.choice([None, 0, *draw.sample(range(500), 7)]) for _ in range(years)] for _ in range(weeks)
        ]
    if argument.read is cells.series or shape is None:
        values = series(draw, argument.name, max(2, length - draw.choice([0] * 7 + [3])))
        lead = min(draw.choice([0] * 7 + [2]), len(values))
        values = [None] * lead + values[lead:] + [None] * draw.choice([0, 0, 4])
        return draw.choice([[values], [[value] for value in values]])
    rows, columns = shape if argument.read in (cells.numbers, cells.dates) and draw.random() < 0.8 else (1, 1)
    return [[usual(draw, argument.name) for _ in range(columns)] for _ in range(rows)]


def spoil(draw, rows):
    """One thing that goes wrong in a real sheet."""
    if draw.random() < 0.15:
        return draw.choice([[line * 2 for line in rows], [list(line) for line in rows * 2], [[None]]])
    draw.choice(rows)[draw.randrange(len(rows[0]))] = draw.choice(FAULTS)
    return rows


def with_heading(draw, rows):
    if rows == SKIPPED or draw.random() < 0.1:
        return rows
    if len(rows) == 1:
        return [["Casos", *rows[0]]]
    width = len(rows[0])
    if width == 1:
        return [[None]] * draw.choice([0] * 9 + [2]) + [["Casos"], *rows]
    return [draw.choice([list(range(2015, 2015 + width)), ["2015/16"] * width, [2015] * width]), *rows]


def call(draw, function):
    shape, length = (
        draw.choice([(1, 1)] * 4 + [(3, 1), (1, 3), (2, 2)]),
        draw.choice([2, 3, 9, 16, 36, 36, 45]),
    )
    given = [
        SKIPPED if argument.optional and draw.random() < 0.4 else grid(draw, argument, shape, length)
        for argument in function.arguments
    ]
    if function.name == "RG":
        totals = [grid(draw, function.arguments[0], None, length), SKIPPED, SKIPPED, SKIPPED]
        three = [grid(draw, argument, shape, length) for argument in function.arguments[:3]]
        given = draw.choice(
            [totals, [*totals[:3], length - 1], [*three, given[3]], [*three, given[3]], given]
        )
    if draw.random() < 0.25:
        for at, argument in enumerate(function.arguments):
            if argument.read in (cells.series, cells.block) or (function.name, at) == ("RG", 0):
                given[at] = with_heading(draw, given[at])
    at = draw.randrange(len(given))
    if isinstance(given[at], list) and draw.random() < 0.45:
        given[at] = spoil(draw, given[at])
    while given[-1] == SKIPPED:
        given.pop()
    single = [isinstance(each, list) and len(each) == len(each[0]) == 1 and each[0][0] for each in given]
    return [
        value if value and draw.random() < 0.5 else each for value, each in zip(single, given, strict=True)
    ]


def near(cell):
    return cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-9, abs=1e-12)


def assert_agree(book, name, calls):
    expected = [FUNCTIONS[name].for_hosts(arguments) for arguments in calls]
    for arguments, found, rows in zip(calls, typed_calls.results(book, name, calls), expected, strict=True):
        if len(rows) == len(rows[0]) == 1 and found == [[rows[0][0]] * 3] and str(rows[0][0]).startswith("#"):
            continue  # a formula repeats the error in each part of its row
        assert found == [list(map(near, row)) for row in rows], arguments
    return [cell for rows in expected for row in rows for cell in row]


@pytest.mark.parametrize("name", NAMES)
def test_a_lambda_agrees_with_python_and_fails_where_it_fails(book, name):
    draw = random.Random(name)
    seen = assert_agree(book, name, [call(draw, FUNCTIONS[name]) for _ in range(CALLS)])
    errors = [cell for cell in seen if str(cell).startswith("#")]
    assert len(seen) - len(errors) >= 15
    assert len(set(errors)) >= 2


@pytest.mark.parametrize(("code", "calls"), WRONG_CALLS.items(), ids=WRONG_CALLS)
def test_blanks_text_falling_totals_and_too_few_days(book, code, calls):
    def as_typed(argument):
        if not isinstance(argument, list):
            return [[argument]]
        return argument if isinstance(argument[0], list) else [[cell] for cell in argument]

    for name in {name for name, *_ in calls}.intersection(NAMES):
        typed = [list(map(as_typed, arguments)) for called, *arguments in calls if called == name]
        assert set(assert_agree(book, name, typed)) == {code}


def test_the_iterations_converge_at_the_extremes(book):
    totals = [
        [0, 1, 1 + rest, n] for rest in (0, 1e-6, 0.5, 1, 7, 7.000001, 1e3, 1e12) for n in (2, 8, 365, 10_000)
    ]
    assert "#NUM!" not in assert_agree(book, "RG", totals)
    assert "#NUM!" not in assert_agree(book, "SIR_FINAL_SIZE", [[1 + 10**power] for power in range(-5, 4)])
    assert "#NUM!" not in assert_agree(book, "SIR_RHO0", [[peak, 1e7, 1] for peak in (1, 100, 5e6, 9.99e6)])


def test_every_day_of_a_long_series_in_a_range_with_room_to_grow(book):
    draw = random.Random(0)
    counts = [
        [[count] for count in series(draw, name, 99)] + [[None]] * 2000
        for name in ("cases", "recovered", "deaths")
    ]
    days = [[day] for day in range(1, 100)]
    for name, arguments in (("IAE", [counts[0], days, 5]), ("SIR_R", [*counts, days])):
        assert sum(isinstance(cell, float) for cell in assert_agree(book, name, [arguments])) > 20


def test_the_weeks_around_each_new_year(book):
    dates = [
        [cells.serial_of(dt.date(year, 1, 1)) + day for day in range(-7, 7)] for year in range(2000, 2029)
    ]
    for system in ("mmwr", "iso"):
        assert 53 in assert_agree(book, "EPI_WEEK", [[dates, system]])


def test_arguments_may_be_calculated_arrays_and_other_calls(book):
    rising = [[day * day] for day in range(1, 31)]
    index = FUNCTIONS["IAE"].for_hosts([rising, [[day] for day in range(12, 18)]])
    call = "=IAE(SEQUENCE(30)^2,SEQUENCE(6,1,12))"
    assert typed_calls.results(book, "ALARM_LEVEL", [[call]]) == [FUNCTIONS["ALARM_LEVEL"].for_hosts([index])]
    # Cases that double each day: 1, 2, 4.
    assert typed_calls.results(book, "RSEM", [["=RG({10,11,13,17})", 3]]) == [[[near(4)]]]
