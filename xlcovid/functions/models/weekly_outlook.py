"""The weekly PREVISIÓN: Rt, the next weeks' cases, and how the last forecasts fared."""

from dataclasses import dataclass, replace

import numpy as np

from xlcovid.choices import is_serial_interval
from xlcovid.functions.cases_forecast import CASES_FORECAST
from xlcovid.functions.models.declaration import NOTHING, Given, attempt, model, series
from xlcovid.functions.models.weekly_inputs import complete_cases
from xlcovid.methods import weekly_forecast, weekly_rt
from xlcovid.methods.arrays import Floats
from xlcovid.methods.cases_forecast import MOST_WEEKS
from xlcovid.text import Text

RECENT_WEEKS = 26
_NO_FORECAST = Text(
    "Sin previsión: hacen falta las últimas {weeks} semanas completas, sin blancos ni negativos.",
    "No forecast: it takes the last {weeks} weeks complete, with no blank and nothing negative.",
).format(weeks=weekly_forecast.LEAST_WEEKS)
_NO_INTERVAL = Text("intervalo serial no válido", "the serial interval is not valid")
_UNKNOWN_INTERVAL = Text("falta el intervalo serial", "the serial interval is not given")
_NO_RT = Text("faltan semanas o casos recientes", "too few recent weeks or cases")


@dataclass(frozen=True)
class Outlook:
    why: Text = NOTHING
    low: Floats = series(MOST_WEEKS)
    median: Floats = series(MOST_WEEKS)
    high: Floats = series(MOST_WEEKS)
    # The recent weeks, oldest first, as each was forecast a week before.
    past_low: Floats = series(RECENT_WEEKS)
    past_median: Floats = series(RECENT_WEEKS)
    past_high: Floats = series(RECENT_WEEKS)
    checked: float = np.nan
    hits: float = np.nan
    rt_why: Text = NOTHING
    rt: Floats = series(RECENT_WEEKS)
    rt_low: Floats = series(RECENT_WEEKS)
    rt_high: Floats = series(RECENT_WEEKS)


def _forecast(cases: Floats, weeks: int) -> Floats:
    if not len(cases) or np.isnan(cases[-1]):  # the function would start from an earlier week
        return np.full((weeks, 3), np.nan)
    return attempt(CASES_FORECAST, cases[-weekly_forecast.WEEKS_USED :], weeks, "week", shape=(weeks, 3))


def _recent(values: Floats) -> Floats:
    return np.concatenate([np.full(RECENT_WEEKS, np.nan), values])[-RECENT_WEEKS:]


@model
def outlook(given: Given) -> Outlook:
    cases = complete_cases(given)
    low, median, high = _forecast(cases, MOST_WEEKS).round().T
    known = range(len(cases) - RECENT_WEEKS, len(cases))
    past_low, past_median, past_high = np.round([_forecast(cases[: max(n, 0)], 1)[0] for n in known]).T
    came = _recent(cases)
    found = Outlook(
        _NO_FORECAST if np.isnan(median[0]) else NOTHING,
        low=low,
        median=median,
        high=high,
        past_low=past_low,
        past_median=past_median,
        past_high=past_high,
        checked=float(np.sum(~np.isnan(came + past_median))),
        hits=float(np.sum((past_low <= came) & (came <= past_high))),
    )
    interval = given.number("mean_si"), given.number("sd_si")
    if not is_serial_interval(*interval):
        return replace(found, rt_why=_UNKNOWN_INTERVAL if np.isnan(interval).any() else _NO_INTERVAL)
    rt, rt_low, rt_high = map(_recent, weekly_rt.honest(cases, *interval))
    return replace(
        found, rt_why=_NO_RT if np.isnan(rt[-1]) else NOTHING, rt=rt, rt_low=rt_low, rt_high=rt_high
    )
