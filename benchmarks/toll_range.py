"""Back-test the Gaussian model's final toll, and the range that GAUSS_DEATHS puts around it.

Usage: python benchmarks/toll_range.py ../shared/data/countries_long.csv

Every 7th day on which the latest 17 days suit a fit, the deaths since the wave began are fitted.
The outcome is the count at the wave's end: the lowest point of active cases in the next 120 days.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

from xlcovid.errors import CellError
from xlcovid.methods import daily_sir, gaussian
from xlcovid.udfs import GAUSS_DEATHS

LEAD_IN, FOLLOW_UP, LEAST_DEATHS = 60, 120, 100


def trials(cases, deaths):
    active = np.nan_to_num(daily_sir.active(cases))
    for today in range(31, len(cases) - FOLLOW_UP, 7):
        if gaussian.latest_stretch(active[:today]) != today:
            continue
        first = today - gaussian.STRETCH
        earliest = max(first - LEAD_IN, 1)
        start = earliest + int(np.argmin(active[earliest : first + 1]))
        wave = gaussian.fit(np.arange(first + 1.0, today + 1) - start, active[first:today])
        counted = deaths[start:] - deaths[start - 1]
        so_far = counted[today - start - 1]
        try:
            _, _, toll, low, high = GAUSS_DEATHS(counted[: today - start], *wave)
        except CellError:
            continue
        if so_far >= LEAST_DEATHS:
            outcome = counted[today - start + int(np.argmin(active[today : today + FOLLOW_UP]))]
            yield outcome / toll, low <= outcome <= high


def main(path):
    countries = defaultdict(list)
    with Path(path).open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            countries[row["Country"]].append((float(row["Confirmed"]), float(row["Deaths"])))
    series = [np.array(days).T for days in countries.values()]
    for name, half in (("tuning half", series[::2]), ("other half", series[1::2])):
        ratios, inside = np.array([trial for one in half for trial in trials(*one)]).T
        print(
            f"{name}: {len(inside)} fits; outcome over toll, 5%, 50% and 95%:",
            np.quantile(ratios, [0.05, 0.5, 0.95]).round(2),
            f"inside the range {inside.mean():.0%}",
        )


if __name__ == "__main__":
    main(sys.argv[1])
