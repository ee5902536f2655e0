"""The next two weeks' cases, active cases three days ahead with their record, and the peak if β holds."""

from dataclasses import dataclass

import numpy as np

from xlcovid.functions.cases_forecast import CASES_FORECAST
from xlcovid.functions.forecast import (
    ACTIVE_CASES,
    SIR_BETA,
    SIR_FORECAST,
    SIR_FORECAST_PEAK,
    SIR_HINDCAST,
    SIR_HIT_RATE,
)
from xlcovid.functions.models import days
from xlcovid.functions.models.days import RECENT
from xlcovid.functions.models.declaration import NOTHING, Given, attempt, attempt_one, model, series
from xlcovid.methods import cases_forecast, daily_sir, weekday_forecast
from xlcovid.methods.arrays import Floats, leading_blanks
from xlcovid.text import Text

WEEKS, HORIZON = 2, 3
_PAST_DAYS, _FAIR_HIT_RATE = 21, 0.8
_COURSE_POINTS, _COURSE_PAST, _LEAST_AHEAD = 80, 56, 56
_COUNTLESS = 1e10  # over three days the susceptibles do not run out, so an unknown population can be this


@dataclass
class Forecast:
    week_end_date: Floats = series(WEEKS)
    week_low: Floats = series(WEEKS)
    week_median: Floats = series(WEEKS)
    week_high: Floats = series(WEEKS)
    week_remark: Text = NOTHING

    ahead_date: Floats = series(HORIZON)
    low: Floats = series(HORIZON)
    mean: Floats = series(HORIZON)
    high: Floats = series(HORIZON)
    remark: Text = NOTHING

    active_now: float = np.nan
    past_low: Floats = series(HORIZON)  # what was forecast for today, 1, 2 and 3 days ago
    past_mean: Floats = series(HORIZON)
    past_high: Floats = series(HORIZON)
    past_reported: Floats = series(HORIZON)
    past_hit: Floats = series(HORIZON)
    hit_rate: float = np.nan
    hit_remark: Text = NOTHING

    peak_earliest_date: Floats = series(2)  # as of today, and of yesterday
    peak_central_date: Floats = series(2)
    peak_latest_date: Floats = series(2)
    peak_height: Floats = series(2)
    peak_remark: Text = NOTHING

    fan_date: Floats = series(_PAST_DAYS + HORIZON)
    fan_reported: Floats = series(_PAST_DAYS + HORIZON)
    fan_low: Floats = series(_PAST_DAYS + HORIZON)
    fan_mean: Floats = series(_PAST_DAYS + HORIZON)
    fan_high: Floats = series(_PAST_DAYS + HORIZON)
    date: Floats = series(RECENT)
    beta: Floats = series(RECENT)
    reported: Floats = series(RECENT)  # active cases
    calibrated: Floats = series(RECENT)  # the model's
    course_date: Floats = series(_COURSE_POINTS)
    course_reported: Floats = series(_COURSE_POINTS)
    course: Floats = series(_COURSE_POINTS)  # if β holds


def _add_weeks(results: Forecast, given: Given) -> None:
    new = given.column("cases")
    results.week_end_date = days.dates(given, given.rows + 7.0 * np.arange(1, WEEKS + 1))
    # Trailing blanks are dropped, so a series that ends early would be forecast from the wrong day.
    if not np.isnan(new[-1]):
        weeks = attempt(CASES_FORECAST, new, WEEKS, shape=(WEEKS, 3))
        results.week_low, results.week_median, results.week_high = weeks.T
    if np.isnan(results.week_median).any():
        results.week_remark = Text(
            "Sin previsión: hacen falta {n} días seguidos de casos.",
            "No forecast: it takes {n} days of cases in a row.",
        ).format(n=cases_forecast.LEAST_DAYS)


def _why_no_forecast(cases: Floats) -> Text:
    least = weekday_forecast.least_days(HORIZON)
    if np.isnan(cases[-1]):
        return Text(
            "Sin previsión: faltan días en la serie de casos.",
            "No forecast: days are missing from the cases.",
        )
    if np.count_nonzero(~np.isnan(cases)) < least:
        return Text(
            "Sin previsión: hacen falta {n} días de casos.", "No forecast: it takes {n} days of cases."
        ).format(n=least)
    return Text(
        "Sin previsión: el total baja, o supera la población.",
        "No forecast: the total falls, or exceeds the population.",
    )


def _remark_on_hits(rate: float) -> Text:
    if np.isnan(rate):
        return Text("Para medir los aciertos hacen falta 55 días.", "Measuring the hits takes 55 days.")
    narrow = Text(
        "⚠ Deberían rondar el 95%: el intervalo se queda estrecho.",
        "⚠ They should be near 95%: the interval is too narrow.",
    )
    return narrow if rate < _FAIR_HIT_RATE else NOTHING


def _add_peak(results: Forecast, given: Given, cases: Floats) -> None:
    people = given.number("population")
    if np.isnan(people):
        results.peak_remark = Text(
            "Para el pico hace falta la población, en la hoja IAE.",
            "The peak needs the population, on the IAE sheet.",
        )
        return
    if np.isnan(cases[-1]) or np.count_nonzero(~np.isnan(cases)) < daily_sir.PEAK_DAYS:
        results.peak_remark = Text(
            "Para el pico hacen falta {n} días seguidos de casos.",
            "The peak needs {n} days of cases in a row.",
        ).format(n=daily_sir.PEAK_DAYS)
        return
    peaks = np.array([attempt(SIR_FORECAST_PEAK, known, people, shape=4) for known in (cases, cases[:-1])]).T
    found = days.dates(given, given.rows - len(cases) + peaks[:3])
    results.peak_earliest_date, results.peak_central_date, results.peak_latest_date = found
    results.peak_height = peaks[3]
    results.peak_remark = (
        Text(
            "No hay un pico por delante: los activos no suben, o lo hacen muy despacio.",
            "There is no peak ahead: active cases are not rising, or only very slowly.",
        )
        if np.isnan(peaks[0, 0])
        else Text(
            "Es un escenario, no una previsión: supone que nada cambia hasta que se agotan los susceptibles. "
            "Un guion es más de dos años.",
            "A scenario, not a forecast: it assumes that nothing changes until susceptibles run out. A dash "
            "is over two years away.",
        )
    )


def _add_course(results: Forecast, given: Given, cases: Floats, active: Floats) -> None:
    """On to the peak and half as far again or, where none is ahead, for eight weeks."""
    people, to_peak = given.number("population"), results.peak_central_date[0] - days.date(given, given.rows)
    if not (cases[-1] < people and np.count_nonzero(active[-15:] > 0) == 15):
        return
    ahead = int(np.fmax(1.5 * to_peak, _LEAST_AHEAD))
    past = active[-_COURSE_PAST - 1 :]
    # Today and the peak are among the days, whatever their spacing.
    exact = [0, np.nan_to_num(to_peak)]
    shown = np.union1d(days.spread_days(1 - len(past), ahead, _COURSE_POINTS - len(exact)), exact)
    at = shown.astype(int) + len(past) - 1
    results.course_date = days.dates(given, given.rows + shown)
    results.course_reported = np.r_[past, np.full(ahead, np.nan)][at]
    results.course = np.r_[np.full(len(past) - 1, np.nan), daily_sir.course(cases, people, ahead)][at]


def _add_fan(results: Forecast, given: Given, active: Floats) -> None:
    """Each line of the forecast starts from today's count."""
    past = active[-_PAST_DAYS:]
    results.fan_date = days.dates(given, np.arange(given.rows - len(past), given.rows + HORIZON) + 1.0)
    results.fan_reported = np.concatenate([past, np.full(HORIZON, np.nan)])
    results.fan_low, results.fan_mean, results.fan_high = (
        np.concatenate([np.full(len(past) - 1, np.nan), past[-1:], ahead])
        for ahead in (results.low, results.mean, results.high)
    )


@model
def forecast(given: Given) -> Forecast:
    results, cases = Forecast(), days.recent_totals(given, "cases")
    people, rows = np.nan_to_num(given.number("population"), nan=_COUNTLESS), np.arange(1, len(cases) + 1)
    active = attempt(ACTIVE_CASES, cases, rows, shape=len(rows))
    results.ahead_date, results.active_now = (
        days.dates(given, given.rows + np.arange(1.0, HORIZON + 1)),
        active[-1],
    )
    if not np.isnan(cases[-1]):
        results.low, results.mean, results.high = attempt(SIR_FORECAST, cases, people, shape=(HORIZON, 3)).T
        past = attempt(SIR_HINDCAST, cases, people, shape=(HORIZON, 5)).T
        results.past_low, results.past_mean, results.past_high, results.past_reported, results.past_hit = past
        results.hit_rate = attempt_one(SIR_HIT_RATE, cases, people)
    if np.isnan(results.mean[0]):
        results.remark = _why_no_forecast(cases)
    results.hit_remark = _remark_on_hits(results.hit_rate)
    _add_weeks(results, given)
    _add_peak(results, given, cases)
    _add_course(results, given, cases, active)
    _add_fan(results, given, active)
    shown = slice(min(int(leading_blanks(active)), len(active) - 1), None)
    results.reported, results.calibrated = active[shown], daily_sir.calibrated(cases, people)[shown]
    results.date = days.dates(given, days.recent_days(given))[shown]
    results.beta = attempt(SIR_BETA, cases, people, rows, shape=len(rows))[shown]
    return results
