"""RESUMEN's formulas, live in LibreOffice, against the conditions in Python on every other day."""

from collections import Counter

import numpy as np
import pytest

from tests.support.models import results
from tests.support.tables import write_days
from tests.workbook.sheets.daily.test_statements import SERIES
from xlcovid.functions.models.gauss import gauss
from xlcovid.functions.models.sir import sir
from xlcovid.functions.models.wave import wave
from xlcovid.methods import alarm, cumulative, daily_statements, direction, noise
from xlcovid.methods.arrays import rolling_sum
from xlcovid.workbook.loading import contents
from xlcovid.workbook.loading.calculation import calculate
from xlcovid.workbook.saved.package import Book

RANDOM = np.random.default_rng(22)
# After the situations of SERIES: a slow noisy rise, a correction, a blank, and totals typed for days.
CASES = np.r_[SERIES, RANDOM.poisson(np.geomspace(20, 400, 60)), -50, RANDOM.poisson(300, 15), np.nan, 310]
CASES = np.r_[CASES, np.nansum(CASES) + np.arange(300, 1500, 300)]
DEATHS = RANDOM.poisson(np.nan_to_num(np.abs(CASES)) / 200) * 1.0


@pytest.fixture(scope="module")
def book(built, tmp_path_factory):
    source = write_days(
        tmp_path_factory.mktemp("conditions") / "a.csv", new_cases=SERIES.astype(int).tolist()
    )
    return built("conditions.xlsx", "build", source, "--missing", "zero")


def in_python(code, reference):
    phi = noise.daily(CASES)
    way, index = direction.daily(CASES, phi=phi), alarm.iae({2: CASES, 3: DEATHS}[code], reference)
    riders = daily_statements.riders(CASES, index, way, phi, reference, None if code == 2 else DEATHS)
    return riders._asdict() | {
        "understated": riders.understated,
        "fall_may_be_unreported": daily_statements.fall_may_be_unreported(CASES, way),
        "zeros_may_be_unreported": daily_statements.zeros_may_be_unreported(CASES),
        "cumulative_cases": cumulative.suspected(CASES),
    }


def test_the_live_conditions(book, plain_office):
    plain_office.open(book, False)
    rows = [[None if np.isnan(cell) else cell for cell in row] for row in np.c_[CASES, DEATHS].tolist()]
    plain_office.paste(f"DATOS!C2:D{len(rows) + 1}", rows)
    held = Counter()
    for code, reference, step in ((2, 1, 2), (2, 100, 7), (3, 1, 9)):
        expected = in_python(code, reference)
        plain_office.type("in_indicator", str(code))
        plain_office.type("in_reference_day", str(reference))
        for day in range(len(CASES), reference, -step):
            plain_office.type("in_day", str(day))
            live = dict(plain_office.read("CALC!A1:B250"))
            found = {name: bool(flags[day - 1]) for name, flags in expected.items()}
            assert {name: live[name] for name in expected} == found, (code, reference, day)
            held.update(name for name, holds in found.items() if holds)
    assert held.keys() == expected.keys()


def test_the_conditions_that_read_models(book):
    saved, way, held = Book.open(book), direction.daily(SERIES), set()
    active = rolling_sum(np.r_[np.zeros(13), SERIES], 14)[13:]
    riders = daily_statements.riders(SERIES, alarm.iae(SERIES), way, noise.daily(SERIES))
    for day in (60, 75, 80, 92, 106, 139):
        # A long serial interval keeps Rt above 1 well after the peak.
        saved["in_day"], saved["in_mean_si"] = float(day), 30.0
        calculate(saved, contents.recipes(saved), print)
        cells = saved.values(saved.area("format_version")._replace(top=1, left=1, bottom=250))
        native = dict(zip(cells[::2], cells[1::2], strict=True))
        rt = results(sir, {"mean_si": 30, "sd_si": 4.75}, cases=SERIES[:day])
        peak = results(gauss, {"day_zero": 0}, active=active[:day]).trusted_peak_date
        reading = daily_statements.rt_reading(way[day - 1], rt.rt_low, rt.rt_high)
        wave_index = results(wave, {"day_zero": 0}, indicator=SERIES[:day]).iae
        expected = {
            **{name: bool(holds) for name, holds in reading._asdict().items()},
            "points_to_wave": bool(riders.points_to_wave(wave_index)[day - 1]),
            "passed_peak": not np.isnan(daily_statements.passed_peak(active[:day], peak, way[day - 1])),
        }
        assert {name: native[name] for name in expected} == expected, day
        held |= set(expected.items())
    assert len(held) == 2 * len(expected)
