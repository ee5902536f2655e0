"""Both editions, live in a LibreOffice with macros off and no xlcovid, against Python."""

import datetime as dt
import math

import numpy as np
import pytest

from tests.support import derivations
from tests.support.tables import agree, column
from xlcovid.functions import FUNCTIONS

FIRST_FRIDAY = 43896  # 6 March 2020


def python(name, *args):
    result = FUNCTIONS[name].for_hosts(args)[0][0]
    return None if isinstance(result, str) and result.startswith("#") else result


def expected_week(new, end, people):
    """The table's columns from Ia 14 to the reading of R'g, less the one word."""

    def total(last, days):
        return sum(new[last - days : last]) if last >= days and None not in new[last - days : last] else None

    days = new[end - 8 : end]
    rg = None if None in days else python("RG", 0, days[0], sum(days))
    assert agree(rg, derivations.rg(days))
    rprimeg = python("RPRIMEG", days[0], days[-1])
    situation = [
        value
        for span in (14, 7)
        for value in (
            python("INCIDENCE", total(end, span), people),
            python("RATE_RATIO", total(end, span), total(end - 7, span)),
        )
    ]
    evolution = [
        rg,
        python("DAILY_GROWTH", new, end),
        rprimeg,
        python("RSEM", rg),
        python("DOUBLING_DAYS", rg),
    ]
    return [*situation, *evolution, python("RG_READING", rg), python("RPRIMEG_READING", rprimeg, rg)]


def check(office, indicator, new, today, reference, people, first_start):
    for day, _, index, level in office.read("out_last20"):
        expected = python("IAE", indicator, day, reference) if day else None
        assert agree(index, expected), (day, reference)
        assert agree(level, python("ALARM_LEVEL", expected))
    assert agree(office.value("out_iae"), "–" if expected is None else expected)
    ends = list(range(first_start + 7, today + 1, 7))[::-1]
    rows = [row for row in office.read("out_weekly") if row[0]]
    assert len(rows) == len(ends) > 0
    for row, end in zip(rows, ends, strict=True):
        assert all(map(agree, [*row[2:11], *row[12:14]], expected_week(new, end, people))), (end, row)
        assert row[6] != "" or row[17].startswith("Sin Rg")


def test_cuba_with_changed_inputs_and_appended_days(built, shared, plain_office):
    source = shared / "data" / "cuba_daily.csv"
    plain_office.open(built("live_cuba.xlsx", "build", source, "--population", "11200000"), False)
    active, new, deaths = (column(source, name) for name in ("activos", "confirmados", "fallecidos"))
    assert plain_office.value("GAUSS!A3") == ""
    plain_office.paste("DATOS!A483:D492", [[482 + n, 19000 + n, 3000 + 50 * n, 20] for n in range(10)])
    active, new, deaths = (
        active + [19000 + n for n in range(10)],
        new + [3000 + 50 * n for n in range(10)],
        deaths + [20] * 10,
    )
    incidence = [sum(new[day - 14 : day]) / 11.2 if day >= 14 else None for day in range(1, 492)]
    for code, series, today, reference in (
        (2, new, None, 1),
        (1, active, 190, 45),
        (3, deaths, 251, 230),
        (4, incidence, None, 5),
    ):
        for name, value in (("in_indicator", code), ("in_day", today or ""), ("in_reference_day", reference)):
            plain_office.type(name, str(value))
        check(plain_office, series, new, today or 491, reference, 11.2e6, 3)
    assert "xlcovid refresh" in plain_office.value("GAUSS!A3")
    assert plain_office.value("RESUMEN!I7") == "–"


def test_spain_with_a_date_for_a_day(built, spain, plain_office, run):
    plain_office.open(built("spain.xlsx", "build", *spain), False)
    new = run("table", *spain).column("new_cases")
    plain_office.paste("DATOS!A244:C250", [[243 + n, None, 15000 + n] for n in range(7)])
    new += [15000 + n for n in range(7)]
    check(plain_office, new, new, 249, 1, 47026208, 1)
    plain_office.type("in_day", str((dt.date(2020, 6, 10) - dt.date(1899, 12, 30)).days))
    check(plain_office, new, new, 111, 1, 47026208, 1)


@pytest.mark.parametrize("seed", (0, 3))
def test_random_series_with_zeros_gaps_and_corrections(built, plain_office, seed):
    random = np.random.default_rng(seed)
    days = 400
    counts = np.floor(10 ** random.uniform(0, 1 + 2 * seed, days)) * (random.random(days) > 0.25)
    counts[100:125], counts[random.integers(days, size=2)] = 0, -3
    counts[[*range(seed), *random.integers(130, 300, 3)]] = np.nan
    new = [None if math.isnan(count) else count for count in counts.tolist()]
    plain_office.open(built(f"demo.{'xlsm' if seed else 'xlsx'}", "demo"), False)
    plain_office.paste(f"DATOS!C2:C{days + 1}", [[count] for count in new])
    plain_office.paste(f"DATOS!F2:F{days + 1}", [[FIRST_FRIDAY + day] for day in range(days)])
    plain_office.type("in_population", "2000000")
    plain_office.type("in_week_start", ["viernes", "sábado", "domingo", "lunes"][seed])
    for today, reference in ((400, 301), (400, 1), (128, 100), (20, 1), (95, 70)):
        plain_office.type("in_day", str(today))
        plain_office.type("in_reference_day", str(reference))
        check(plain_office, new, new, today, reference, 2e6, 1 + seed)


def test_5000_pasted_days_reach_the_last_row_of_every_table(built, plain_office):
    new = (100 + np.arange(5000) * 7 % 90).tolist()
    plain_office.open(built("demo.xlsx", "demo"), False)
    plain_office.paste("DATOS!A2:C5001", [[day, None, count] for day, count in enumerate(new, 1)])
    plain_office.paste("DATOS!F2:F5001", [[FIRST_FRIDAY + day] for day in range(5000)])
    for name, value in (
        ("in_population", "2000000"),
        ("in_reference_day", "1"),
        ("in_week_start", "viernes"),
    ):
        plain_office.type(name, value)
    check(plain_office, new, new, 5000, 1, 2e6, 1)
    assert plain_office.value("DATOS!E5001") == pytest.approx(sum(new[-14:]) / 2)
