"""Growth week by week, the fitted days, the peak, the decline, positivity and the 40-day sum."""

import math
from dataclasses import dataclass

import numpy as np

from xlcovid.functions.decline import DECLINE_DAY, PEAK_DAY
from xlcovid.functions.growth import RG_FITTED
from xlcovid.functions.models import days
from xlcovid.functions.models.declaration import NOTHING, Given, attempt, attempt_one, model, series
from xlcovid.functions.rates import POSITIVITY, ROLLING_SUM
from xlcovid.methods import growth, weekly
from xlcovid.methods.arrays import Floats, floats, rolling_sum
from xlcovid.text import Text

_POINTS = 180  # of a chart of the whole epidemic
CHARTED_GROWTH = (0.7, 1.3)
WEEKS, _FALLING_DAYS, _FURTHEST, _WHO_POSITIVITY = 26, 28, 730, 0.05


@dataclass
class Trend:
    peak_date: float = np.nan
    peak_day: float = np.nan
    peak_height: float = np.nan
    peak_remark: Text = NOTHING

    decline_date: float = np.nan
    decline_remark: Text = NOTHING

    positivity: float = np.nan  # over 15 days
    positivity_today: float = np.nan
    positivity_remark: Text = NOTHING

    sum_40: float = np.nan
    sum_remark: Text = NOTHING

    week_date: Floats = series(WEEKS)
    rg: Floats = series(WEEKS)
    daily_growth: Floats = series(WEEKS)
    window_date: Floats = series(growth.WINDOW)
    real: Floats = series(growth.WINDOW)
    fitted: Floats = series(growth.WINDOW)
    date: Floats = series(_POINTS)
    sums: Floats = series(_POINTS)
    # The third chart shows positivity or, where there are no tests, the cases of 7 days.
    third_title: Text = NOTHING
    line: Floats = series(_POINTS)
    line_label: Text = NOTHING
    guide: Floats = series(_POINTS)
    guide_label: Text = NOTHING


def _charted_days(given: Given) -> Floats:
    """The whole epidemic; an older workbook, which does not ask for it, has room for the last days."""
    return days.recent_days(given) if given.is_blank("whole") else days.spread_days(1, given.rows, _POINTS)


def _add_peak(results: Trend, given: Given) -> None:
    active = given.column("active")
    results.peak_day = attempt_one(PEAK_DAY, active)
    if not np.isnan(results.peak_day):
        results.peak_date = days.date(given, results.peak_day)
        results.peak_height = active[int(results.peak_day) - 1]
    elif np.any(active < 0):
        results.peak_remark = Text("Hay casos activos negativos.", "Some active cases are negative.")
    elif np.any(active > 0):
        results.peak_remark = Text(
            "El máximo es reciente: lo confirman 7 días más bajos.",
            "The maximum is recent: 7 lower days confirm it.",
        )
    else:
        results.peak_remark = Text("No hay casos activos.", "There are no active cases.")


def _decline(given: Given) -> float | Text:
    """The day on which the fall would reach the target, or why there is none."""
    branch = given.column("cases")[-_FALLING_DAYS:]
    falling = branch[-7:].sum() < branch[-14:-7].sum() and branch[-14:].sum() < branch[:-14].sum()
    if len(branch) < _FALLING_DAYS or not falling:
        return Text("No hay 28 días de descenso.", "There are not 28 days of decline.")
    ahead = np.floor(attempt_one(DECLINE_DAY, branch, given.number("target_cases")) + 0.5) - _FALLING_DAYS
    if math.isnan(ahead):
        return Text(
            "Hay días sin casos, o la recta no baja.",
            "There are days with no cases, or the line does not fall.",
        )
    if ahead <= 0:
        return Text("La recta ya está por debajo del objetivo.", "The line is below the target already.")
    if ahead > _FURTHEST:
        return Text("A este ritmo faltan más de dos años.", "At this pace it is over two years away.")
    return float(given.rows + ahead)


def _add_positivity(results: Trend, given: Given) -> None:
    new, tests, shown = given.column("cases"), given.column("tests"), _charted_days(given)
    shares = attempt(POSITIVITY, new, tests, shown, shape=len(shown))
    results.positivity, results.positivity_today = (
        shares[-1],
        attempt_one(POSITIVITY, new, tests, given.rows, 1),
    )
    if np.isnan(results.positivity):
        results.positivity_remark = Text(
            "Hacen falta 15 días con pruebas, y más pruebas que casos.",
            "It takes 15 days of tests, and more tests than cases.",
        )
    elif results.positivity > _WHO_POSITIVITY:
        results.positivity_remark = Text("⚠ Por encima del 5% de la OMS.", "⚠ Above the WHO’s 5%.")
    else:
        results.positivity_remark = Text("Dentro del 5% de la OMS.", "Within the WHO’s 5%.")
    if np.isnan(shares).all():
        results.third_title = Text("Casos en 7 días", "Cases in 7 days")
        results.line, results.line_label = (
            np.maximum(rolling_sum(new, 7), 0)[shown.astype(int) - 1],
            results.third_title,
        )
        results.guide = np.maximum(rolling_sum(new, 28), 0)[shown.astype(int) - 1] / 4
        results.guide_label = Text("Media de 4 semanas", "4-week mean")
    else:
        results.third_title = Text("Positividad en 15 días, en %", "Positivity over 15 days, in %")
        results.line, results.line_label = 100 * shares, results.third_title
        results.guide, results.guide_label = floats([100 * _WHO_POSITIVITY]), Text("5% (OMS)", "5% (WHO)")


def _add_weeks(results: Trend, given: Given) -> None:
    """The weekly table's windows, the last of which ends on day `last_end`."""
    new, last_end = given.column("cases"), int(np.nan_to_num(given.number("last_end")))
    if last_end < growth.WINDOW:
        return
    first = max(last_end - 7 * WEEKS, (last_end - 1) % 7 + 1)
    ends = weekly.week_starts(given.rows, first) + 7
    rg = weekly.weekly_table(new, new, given.column("filled") > 0, floats(np.nan), first)["rg"]
    results.week_date, results.rg = days.dates(given, ends), np.clip(rg, *CHARTED_GROWTH)
    results.daily_growth = np.clip(growth.daily_growth(new)[ends - 1], *CHARTED_GROWTH)
    window = np.arange(1, growth.WINDOW + 1)
    results.window_date = days.dates(given, last_end - growth.WINDOW + window)
    results.real = new[last_end - growth.WINDOW : last_end]
    results.fitted = attempt(RG_FITTED, results.real[0], rg[-1], window, shape=growth.WINDOW)


@model
def trend(given: Given) -> Trend:
    results, shown = Trend(), _charted_days(given)
    _add_peak(results, given)
    decline = _decline(given)
    if isinstance(decline, Text):
        results.decline_remark = decline
    else:
        results.decline_date = days.date(given, decline)
        results.decline_remark = Text(
            "Si el descenso de los últimos 28 días siguiera igual.",
            "If the fall of the last 28 days were to go on.",
        )
    _add_positivity(results, given)
    _add_weeks(results, given)
    results.date = days.dates(given, shown)
    results.sums = attempt(ROLLING_SUM, given.column("cases"), shown, shape=len(shown))
    results.sum_40 = results.sums[-1]
    if np.isnan(results.sum_40):
        results.sum_remark = Text(
            "Hacen falta 40 días seguidos con datos.", "It takes 40 days in a row with data."
        )
    return results
