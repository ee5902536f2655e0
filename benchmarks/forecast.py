"""Score the forecasts with the agreed measures.

Usage: python benchmarks/forecast.py FOLDER [active] [hub] [refit] [countries] [weeks] [FILE.csv...]

A FILE.csv is scored as by `weeks`, and has a row for each week and a column "cases".
FOLDER/tools holds score_forecast.py, score_hub.py and score_weeks.py, and FOLDER/data:

countries_long.csv     JHU CSSE: data/countries-aggregated.csv in github.com/datasets/covid-19
hub_forecasts.csv      the European COVID-19 Forecast Hub (CC BY 4.0): 77 days as known each Monday, the next
                       two weeks, and the ensemble's forecast of them
*_dengue_weekly.csv    Colombia: INS, through github.com/Santiago-C0/forcast-dengue-colombia-; Tolima:
                       Sivigila, through epiverse-trace/epiCo; San Juan and Iquitos: NOAA and CDC's challenge
germany_*_weekly.csv   influenza and salmonella: the Robert Koch Institute, through R's surveillance package
"""

import csv
import importlib
import sys
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

from xlcovid.methods import cases_forecast, weekly_forecast
from xlcovid.udfs import CASES_FORECAST, SIR_FORECAST


def report(name, result):
    print(f"{name}:", ", ".join(f"{key} {np.round(value, 3)}" for key, value in result.items()))


def active(data):
    """SIR_FORECAST, on the countries it was tuned on and on the others."""
    tool = importlib.import_module("score_forecast")
    countries = tool.read_countries(data / "countries_long.csv")
    for name, chosen, method, horizon in (
        ("all", countries, "best", 3),
        ("tuning half", countries[::2], "best", 3),
        *(("other half", countries[1::2], "best", days) for days in (3, 1, 7, 14)),
        ("all", countries, "plain", 3),
    ):
        tool.HORIZON = horizon
        report(f"{name}, {method}, {horizon} days", tool.score(chosen, partial(SIR_FORECAST, method=method)))


def hub(data):
    tool = importlib.import_module("score_hub")
    report("hub, at 1 and 2 weeks", tool.score(data / "hub_forecasts.csv", CASES_FORECAST))


def refit(data):
    """The median's eight weights are fitted afresh on every other country, and scored on the rest."""
    from scipy.optimize import minimize

    with (data / "hub_forecasts.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    places, table = np.array([row[0] for row in rows]), np.array([row[2:] for row in rows], float)
    came, theirs = table[:, [0, 4]], table[:, [2, 6]]
    histories = np.array([cases_forecast._evened(days)[0][-35:] for days in table[:, 8:]])

    def errors(weights, chosen):
        with patch.multiple(
            cases_forecast,
            _GROWTH=weights[:2],
            _EARLIER_GROWTH=weights[2:4],
            _ACCELERATION=weights[4:6],
            _NOISE_FOR_GROWTH=weights[6],
            _NOISE_FOR_ACCELERATION=weights[7],
        ):
            offset = cases_forecast._OFFSET
            ours = np.exp(cases_forecast._expected(histories[chosen] + offset)) - 7 * offset
        return np.abs(ours - came[chosen]).sum(axis=0) / np.abs(theirs - came)[chosen].sum(axis=0)

    for half in (np.unique(places)[::2], np.unique(places)[1::2]):
        tuning = np.isin(places, half)
        weights = minimize(
            lambda weights, tuning=tuning: errors(weights, tuning).sum(),
            [0.5, 0.5, 0, 0, 1, 1, 0.3, 0.3],
            method="Nelder-Mead",
            options={"maxfev": 700, "adaptive": True},
        ).x
        report(f"fitted on {' '.join(half)}", {"error on the others": errors(weights, ~tuning)})


def countries(data):
    """Every 21st day from the 150th of JHU CSSE's countries."""
    ours, came, last = [], [], []
    for totals in importlib.import_module("score_forecast").read_countries(data / "countries_long.csv"):
        new = np.diff(totals)
        for day in range(150, len(new) - 28, 21):
            ours.append(cases_forecast.forecast(new[:day], 4))
            came.append(new[day : day + 28].reshape(4, 7).sum(axis=1))
            last.append([new[day - 7 : day].sum()])
    report_against(f"{len(ours)} forecasts, at 1 to 4 weeks", *map(np.array, (ours, came, last)))


def report_against(name, ours, came, last):
    low, median, high = np.moveaxis(ours, -1, 0)
    error = np.abs(came - median).sum(axis=0) / np.abs(came - last).sum(axis=0)
    report(name, {"error over no change": error, "coverage": np.mean((low <= came) & (came <= high), axis=0)})


def by_week(path, column="cases"):
    """From three years on, with the season; and without it, as from a series just too short for it."""
    cases = np.genfromtxt(path, delimiter=",", names=True)[column]
    score = importlib.import_module("score_weeks").score
    for name, first in (("with", 0), ("without", 1 - weekly_forecast.SEASONAL_WEEKS)):
        found = score(cases, lambda known, first=first: CASES_FORECAST(known[first:], 4, "week"))
        report(f"{path.stem}, {name} the season", {key: value.mean() for key, value in found.items()})


def weeks(data):
    for path in sorted([*data.glob("germany_*_weekly.csv"), *data.glob("*_dengue_weekly.csv")]):
        by_week(path, "tolima" if path.name.startswith("tolima") else "cases")


if __name__ == "__main__":
    folder, parts = (
        Path(sys.argv[1]),
        {each.__name__: each for each in (active, hub, refit, countries, weeks)},
    )
    sys.path.append(str(folder / "tools"))
    sys.dont_write_bytecode = True
    for name in sys.argv[2:] or parts:
        if name.endswith(".csv"):
            by_week(Path(name))
        else:
            parts[name](folder / "data")
