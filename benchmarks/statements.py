"""Replay the countries day by day, and check what RESUMEN would have said against what happened.

Usage: python -m benchmarks.statements ../shared

The conditions are `methods.daily_statements` and `methods.cumulative`, which tests hold RESUMEN to.
"""

import sys
from pathlib import Path

import numpy as np

from benchmarks.honesty import INTERVAL, country_series
from xlcovid.functions.models.declaration import Given
from xlcovid.functions.models.gauss import gauss
from xlcovid.methods import alarm, cori, cumulative, daily_statements, direction, noise, waves
from xlcovid.methods.arrays import rolling_sum, shift
from xlcovid.methods.direction import FALLING, RISING, STEADY


def check(sentence, said, failure, failed):
    print(f"| {sentence} | {said.sum():,} | {failure} | {failed[said].mean() if said.any() else 0:.1%} |")


def wave_index(series):
    starts, index = waves.starts(series), np.full(len(series), np.nan)
    for start in set(starts.tolist()):
        index[starts == start] = alarm.iae(series, start)[starts == start]
    return index


def directions(new, code):
    """The week after is compared with the week before, so the week that was judged is in neither."""
    week = rolling_sum(new, 7)
    before, after = shift(week, 7), shift(week, -7)
    known, rt = ~np.isnan(before + after), cori.honest(new, INTERVAL)
    lower, higher = "the week after was below the week before", "the week after was above the week before"
    warned = daily_statements.fall_may_be_unreported(new, code)
    check("Rising", known & (code == RISING), lower, after < before)
    check("Falling", known & (code == FALLING) & ~warned, higher, after > before)
    check(
        "Falling, but it may be missing reports", known & (code == FALLING) & warned, higher, after > before
    )
    apart = (after > 1.5 * before) | (before > 1.5 * after)
    check("Steady", known & (code == STEADY), "one of those weeks was 1.5 times the other", apart)
    reading = daily_statements.rt_reading(code, rt.low, rt.high)
    check("Rt's interval lies above 1", known & reading.rt_above_one, lower, after < before)
    check("Rt's interval lies below 1", known & reading.rt_below_one, higher, after > before)


def headlines(new, code):
    week, index = rolling_sum(new, 7), alarm.iae(new)
    earlier, after = shift(week, 14), shift(week, -7)
    riders = daily_statements.riders(new, index, code, noise.daily(new))
    understated, said = riders.understated, ~np.isnan(after) & riders.creeping & ~riders.rising
    check("More cases than a fortnight ago", said, "the week after was below that one", after < earlier)
    doubled = (week >= 100) & (week >= 2 * earlier) & (earlier >= 0)
    check(
        "Any headline, once a week of 100 cases has doubled in a fortnight",
        doubled,
        "it was plain green",
        riders.low_alarm & ~understated,
    )
    check("The same", doubled, "the IAE alone would have been", riders.low_alarm)
    present = np.array([wave_index(series) for series in new])
    check(
        "A low IAE with a rider",
        understated & ~riders.diluted,
        "the wave's own was low too, so it is not pointed to",
        ~riders.points_to_wave(present),
    )


def peaks(new, code):
    """Every 7th day."""
    passed = []
    for active, codes in zip(rolling_sum(new, 14), code, strict=True):
        for day in range(42, len(active) - 28, 7):
            if codes[day - 1] != FALLING:
                continue
            peak = gauss.calculate(Given({"day_zero": 0.0}, {"active": active[:day]})).trusted_peak_date
            height = daily_statements.passed_peak(active[:day], peak, FALLING)
            if not np.isnan(height):
                passed.append(active[day : day + 28].max() > height)
    check(
        "Active cases peaked around a date",
        np.ones(len(passed), bool),
        "they passed that peak within 4 weeks",
        np.array(passed),
    )


def running_totals(new, _code):
    """From the 14th day with cases, on each country's daily cases and on their running total."""
    begun = np.cumsum(new > 0, axis=-1) >= 14
    check("Daily cases as they are", begun, "they were taken for totals", cumulative.suspected(new))
    check("Totals pasted for them", begun, "there was no warning", ~cumulative.suspected(np.cumsum(new, -1)))


def main(shared):
    new = country_series(shared / "data" / "countries_long.csv")
    print("| RESUMEN says | days | checked: how often | share |\n|---|---|---|---|")
    code = direction.daily(new)
    for replay in (directions, headlines, peaks, running_totals):
        replay(new, code)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
