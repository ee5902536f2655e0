"""The daily SIR model of the MUNQU group (Universitat Politècnica de València, 2020).

    I(t) = C(t) − C(t − 14)      S(t+1) = S − βSI/N      I(t+1) = I + βSI/N − γI      γ = 1/14

>>> beta = calibrate(100 * np.arange(30.0), 1e12).beta
>>> float((14 * beta[-2]).round(6))
1.0
"""

from typing import NamedTuple

import numpy as np

from xlcovid.methods.arrays import Floats, floats, rolling_sum, shift

INFECTIOUS_DAYS = 14
GAMMA = 1 / INFECTIOUS_DAYS
DRAWS = 2000
SEED = 20200322  # the date of the report
INTERVAL = (0.025, 0.975)
PLAIN_DAYS = INFECTIOUS_DAYS + 8  # gives seven values of β
PEAK_DAYS = PLAIN_DAYS + 7
FURTHEST_PEAK = 730


class Calibration(NamedTuple):
    beta: Floats  # β(t) leads from day t to the next, so the last day has none
    susceptible: float  # on the last day


def active(cases: Floats) -> Floats:
    return cases - shift(cases, INFECTIOUS_DAYS)


def _follow(cases: Floats, population: float) -> tuple[Floats, Floats, float]:
    """Each day's β and the model's I, and its S on the last day."""
    reported = active(cases).tolist()
    beta, path = np.full((2, len(cases)), np.nan)
    susceptible = infected = np.nan
    for day in range(len(cases) - 1):
        if np.isnan(infected):
            susceptible, infected = population - cases[day], reported[day]
        if not (infected >= 0 and reported[day + 1] >= 0):
            infected = np.nan
            continue
        infections = max(reported[day + 1] - (1 - GAMMA) * infected, 0)
        if infected > 0 and susceptible > 0:
            beta[day] = infections * population / (susceptible * infected)
        path[day] = infected
        susceptible, infected = susceptible - infections, (1 - GAMMA) * infected + infections
        path[day + 1] = infected
    return beta, path, float(susceptible)


def calibrate(cases: Floats, population: float) -> Calibration:
    """The β that follows the reported I; 0 while I falls faster than γ allows."""
    beta, _, susceptible = _follow(cases, population)
    return Calibration(beta, susceptible)


def calibrated(cases: Floats, population: float) -> Floats:
    """The model's I under that β. It lies above the reported I only after a fall that γ cannot follow."""
    return _follow(cases, population)[1]


def summary(paths: Floats) -> Floats:
    """Low, mean and high for each row of draws."""
    low, high = np.quantile(paths, INTERVAL, axis=-1)
    return np.stack([low, np.clip(paths.mean(axis=-1), low, high), high], axis=-1)


def plain_forecast(cases: Floats, population: float, horizon: int) -> Floats:
    """The plain reading of the report: each day's β is drawn from the last seven."""
    beta, susceptible = calibrate(cases, population)
    remaining, infected = np.full(DRAWS, susceptible), np.full(DRAWS, active(cases)[-1])
    paths = []
    for drawn in np.random.default_rng(SEED).choice(beta[-8:-1], (horizon, DRAWS)):
        infections = np.minimum(drawn * infected / population, 1) * remaining
        remaining, infected = remaining - infections, (1 - GAMMA) * infected + infections
        paths.append(infected)
    return summary(floats(paths))


def _held_draws(cases: Floats, population: float) -> tuple[Floats, float]:
    """Draws of a β that is to hold, and today's S.

    They are centred on the last week's mean β, and spread as that mean has moved from week to week.
    """
    beta, susceptible = calibrate(cases, population)
    weekly = rolling_sum(beta[:-1], 7) / 7
    spread = np.sqrt(np.nanmean((weekly - shift(weekly, 7))[-28:] ** 2))
    noise = np.random.default_rng(SEED).standard_normal(DRAWS // 8)
    return np.maximum(weekly[-1] + spread * np.concatenate([noise, -noise]), 0), susceptible


def course(cases: Floats, population: float, days: int) -> Floats:
    """I from today to `days` ahead, under the middle β of the draws. Where half of them rise, it is the
    middle of those that do, whose peak is the one reported."""
    held, susceptible = _held_draws(cases, population)
    rising = held * susceptible / population > GAMMA
    beta = float(np.median(held[rising] if rising.mean() >= 0.5 else held))
    path = [float(active(cases)[-1])]
    for _ in range(days):
        infections = min(beta * path[-1] / population, 1) * susceptible
        susceptible -= infections
        path.append((1 - GAMMA) * path[-1] + infections)
    return floats(path)


def peaks(cases: Floats, population: float) -> tuple[Floats, Floats]:
    """Days to the peak and its height, for each draw of a β that then holds. Too far off is infinite."""
    held, susceptible = _held_draws(cases, population)
    remaining, infected = np.full(held.shape, susceptible), np.full(held.shape, active(cases)[-1])
    days = np.zeros(held.shape)
    for _ in range(FURTHEST_PEAK):
        infections = np.minimum(held * infected / population, 1) * remaining
        rising = infections > GAMMA * infected * (1 + 1e-9)
        if not rising.any():
            break
        remaining, infected = (
            remaining - rising * infections,
            infected + rising * (infections - GAMMA * infected),
        )
        days += rising
    return np.where(rising, np.inf, days), infected
