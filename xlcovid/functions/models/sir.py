"""R from the SIR model beside Cori's Rt, the rates behind it, and the short projection."""

from dataclasses import dataclass

import numpy as np

from xlcovid.choices import is_serial_interval
from xlcovid.functions.models import days
from xlcovid.functions.models.days import RECENT
from xlcovid.functions.models.declaration import NOTHING, Given, attempt, attempt_one, model, series
from xlcovid.functions.reproduction import DELAY_FACTOR, SIR_PROJECTION, SIR_R, SIR_RATES
from xlcovid.methods import cori, direction, noise
from xlcovid.methods.arrays import Floats, leading_blanks, rolling_sum
from xlcovid.text import Text

HIGHEST_CHARTED = 4
LONGEST_TIME = 100  # days; cases that seem to last longer are those whose recoveries go unreported
_WIDELY, _OLDEST = 1.5, 10
_PAST_DAYS, _DAYS_AHEAD = 28, 7


@dataclass
class Sir:
    rt: float = np.nan
    rt_low: float = np.nan
    rt_high: float = np.nan
    rt_remark: Text = NOTHING

    r: float = np.nan
    r_date: float = np.nan
    contact_days: float = np.nan
    removal_days: float = np.nan
    active_in_3: float = np.nan
    active_in_7: float = np.nan
    delay_factor: float = np.nan
    apart: bool = False  # whether the two R part widely
    r_remark: Text = NOTHING

    date: Floats = series(RECENT)
    chart_rt: Floats = series(RECENT)
    chart_rt_low: Floats = series(RECENT)
    chart_rt_high: Floats = series(RECENT)
    chart_r: Floats = series(RECENT)
    # The second chart shows the SIR model's times or, where there are none, the cases behind Rt.
    second_title: Text = NOTHING
    thin: Floats = series(RECENT)
    thin_label: Text = NOTHING
    thick: Floats = series(RECENT)
    thick_label: Text = NOTHING
    active_date: Floats = series(_PAST_DAYS + _DAYS_AHEAD)
    active: Floats = series(_PAST_DAYS + _DAYS_AHEAD)  # cases less recoveries and deaths
    projected: Floats = series(_PAST_DAYS + _DAYS_AHEAD)


def _why_no_rt(new: Floats, mean: float, sd: float) -> Text:
    if not is_serial_interval(mean, sd):
        return Text("Sin Rt: el intervalo serial no vale.", "No Rt: the serial interval is not valid.")
    needed = int(cori.first_day(new, mean, cori.WINDOW) - leading_blanks(new))
    if np.count_nonzero(~np.isnan(new)) < needed:
        return Text("Sin Rt: hacen falta {n} días.", "No Rt: it takes {n} days.").format(n=needed)
    reach = cori.serial_interval(mean, sd, len(new)).reach(cori.WINDOW)
    recent = new[int(leading_blanks(new)) :][-reach:]
    if np.isnan(recent).any():
        return Text("Sin Rt: hay días recientes en blanco.", "No Rt: recent days are blank.")
    if recent.min() < 0:
        return Text(
            "Sin Rt: hay una corrección negativa reciente.", "No Rt: there is a recent negative correction."
        )
    if len(recent) < reach:
        return Text("Sin Rt: la serie es aún muy corta.", "No Rt: the series is still too short.")
    return Text(
        "Sin Rt: hay muy pocos casos, o son muy irregulares.",
        "No Rt: the cases are too few, or too irregular.",
    )


def _remark_on_r(results: Sir, recovered: Floats) -> Text:
    if np.isnan(recovered).all():
        return Text(
            "No hay recuperados en estos días, así que no hay R del SIR. Rt no los necesita.",
            "There are no recoveries for these days, so there is no R from SIR. Rt does not need them.",
        )
    if np.isnan(results.r):
        return Text(
            "Sin R del SIR: hacen falta 8 días recientes y seguidos con casos, altas y muertes.",
            "No R from SIR: it takes 8 recent days in a row with cases, recoveries and deaths.",
        )
    if results.removal_days > LONGEST_TIME:
        return Text(
            "⚠ Apenas se notifican altas, así que la R del SIR no significa nada. Rt no las necesita.",
            "⚠ Hardly any recoveries are reported, so R from SIR means nothing. Rt does not need them.",
        )
    if results.apart:
        return Text(
            "⚠ Las dos R difieren mucho. Los retrasos en las altas desvían la del SIR: fíese más de Rt.",
            "⚠ The two R part widely. Late recoveries bend R from SIR: trust Rt more.",
        )
    return NOTHING


def _add_second_chart(results: Sir, rates: Floats, new: Floats) -> None:
    times = np.where(rates > 1 / LONGEST_TIME, 1 / rates, np.nan)
    if np.isnan(times).all():
        results.second_title = Text("Los casos en que se basa Rt", "The cases behind Rt")
        results.thin, results.thin_label = np.maximum(new, 0)[-RECENT:], Text("Casos diarios", "Daily cases")
        results.thick = np.maximum(rolling_sum(new, 7), 0)[-RECENT:] / 7
        results.thick_label = Text("Media de 7 días", "7-day mean")
    else:
        results.second_title = Text("Tiempos del SIR, en días", "The SIR model's times, in days")
        results.thin, results.thin_label = times[:, 0], Text("1/(βS), días", "1/(βS), days")
        results.thick, results.thick_label = times[:, 1], Text("1/γ, días", "1/γ, days")


def _add_projection(results: Sir, given: Given, totals: list[Floats]) -> None:
    """Active cases, and where the last βS and γ would take them from today's."""
    past, ahead = (totals[0] - totals[1] - totals[2])[-_PAST_DAYS:], np.arange(_DAYS_AHEAD + 1)
    results.active_date = days.dates(given, given.rows + np.arange(1 - len(past), _DAYS_AHEAD + 1))
    results.active = np.r_[np.where(past >= 0, past, np.nan), np.full(_DAYS_AHEAD, np.nan)]
    if not np.isnan(past[-1]):
        projected = attempt(SIR_PROJECTION, *totals, ahead, shape=len(ahead))
        results.projected = np.r_[np.full(len(past) - 1, np.nan), projected]
        results.active_in_3, results.active_in_7 = projected[[3, 7]]


@model
def sir(given: Given) -> Sir:
    results, new, shown = Sir(), given.column("cases"), days.recent_days(given)
    count, interval = len(shown), (given.number("mean_si"), given.number("sd_si"))
    filled, rt = given.column("filled") == 1, np.full((count, 3), np.nan)
    if is_serial_interval(*interval):
        estimate = cori.honest(new, cori.serial_interval(*interval, len(new)), phi=noise.daily(new, filled))
        rt = np.column_stack(estimate)[-count:]
    silent = direction.after_silent_week(filled)[-count:]
    rt[silent] = np.nan
    results.rt, results.rt_low, results.rt_high = rt[-1]
    if silent[-1]:
        results.rt_remark = Text(
            "Sin Rt: pasó una semana entera sin informe.", "No Rt: a whole week had no report."
        )
    elif np.isnan(results.rt):
        results.rt_remark = _why_no_rt(new, *interval)

    totals = [days.recent_totals(given, measure) for measure in ("cases", "recovered", "deaths")]
    rows = np.arange(1, count + 1)
    r = attempt(SIR_R, *totals, rows, shape=count)
    rates = attempt(SIR_RATES, *totals, rows, shape=(count, 2))
    latest = np.flatnonzero(~np.isnan(r)).max(initial=-1)
    if latest >= max(count - _OLDEST, 0):
        results.r, results.r_date = r[latest], days.date(given, shown[latest])
        results.contact_days, results.removal_days = 1 / rates[latest]
        delays = given.number("case_delay"), given.number("removal_delay")
        results.delay_factor = attempt_one(DELAY_FACTOR, rates[latest, 0] - rates[latest, 1], *delays)
        then = rt[latest + 3, 0]  # Cori's window over the same seven days ends three days after their middle
        results.apart = bool(results.r > _WIDELY * then or then > _WIDELY * results.r)
    _add_projection(results, given, totals)
    results.r_remark = _remark_on_r(results, totals[1])

    results.date, results.chart_r = days.dates(given, shown), np.minimum(r, HIGHEST_CHARTED)
    results.chart_rt, results.chart_rt_low, results.chart_rt_high = np.minimum(rt, HIGHEST_CHARTED).T
    _add_second_chart(results, rates, new)
    return results
