"""A wave's peak and toll by the Gaussian model, and the SIR model that matches it."""

import math
from dataclasses import dataclass

import numpy as np

from xlcovid.functions.gaussian import GAUSS_DEATHS, GAUSS_FIT, GAUSS_STRETCH
from xlcovid.functions.models import days
from xlcovid.functions.models.declaration import NOTHING, Given, attempt, attempt_one, model, series
from xlcovid.functions.sir import SIR_FINAL_DEATHS, SIR_FINAL_SIZE, SIR_PEAK, SIR_RHO0, SIRD_SIMULATE
from xlcovid.methods import sir, toll, waves
from xlcovid.methods.arrays import Floats, leading_blanks
from xlcovid.methods.gaussian import STRETCH, Wave
from xlcovid.text import Text

_ROWS, _LEAD_IN, _LONGEST, _FURTHEST, _RELIABLE = 160, 60, 90, 365, 21  # days
_SIR_POINTS = 60
_PASSED_PEAK = 1.1  # active cases this many times the fit's peak disprove it
_SECOND_ORDER_LIMIT = 1.5
_FEW_PRIOR = 0.1  # of the deaths in the data; more deaths before them were another wave's
_NO_PEAK = Text("No hay pico a la vista: {why}", "No peak in sight: {why}")
_NO_TOLL = Text(
    "Sin estimación: hace falta un pico, y muertes que sigan a la ola.",
    "No estimate: it takes a peak, and deaths that follow the wave.",
)
_NO_SIR = Text(
    "Hace falta un pico, y una población mayor que sus casos reales.",
    "It takes a peak, and a population above its true cases.",
)


@dataclass
class Gauss:
    first_date: float = np.nan  # of the stretch
    last_date: float = np.nan
    start_date: float = np.nan  # of the wave, from which its deaths are counted
    verdict: Text = NOTHING
    k: float = np.nan
    height: float = np.nan
    peak_day: float = np.nan
    peak_date: float = np.nan
    trusted_peak_date: float = np.nan  # only if the verdict has no warning

    counted: float = np.nan  # the wave's deaths up to the analysis day
    rho: float = np.nan
    phi: float = np.nan
    toll: float = np.nan
    toll_low: float = np.nan
    toll_high: float = np.nan
    toll_remark: Text = _NO_TOLL

    rho0_exact: float = np.nan
    rho0_second_order: float = np.nan
    peak_exact: float = np.nan
    peak_second_order: float = np.nan
    size_exact: float = np.nan
    size_second_order: float = np.nan
    dead_exact: float = np.nan
    dead_second_order: float = np.nan
    sir_remark: Text = _NO_SIR

    date: Floats = series(_ROWS)
    active: Floats = series(_ROWS)
    curve: Floats = series(_ROWS)
    sech2: Floats = series(_ROWS)
    sird: Floats = series(_ROWS)
    log_active: Floats = series(_ROWS)  # these three leave out what a log scale cannot show
    log_stretch: Floats = series(_ROWS)
    log_curve: Floats = series(_ROWS)
    cumulative: Floats = series(_ROWS)  # deaths, or cases where there are none
    cumulative_title: Text = NOTHING
    toll_curve: Floats = series(_ROWS)

    sir_date: Floats = series(_SIR_POINTS)
    s_exact: Floats = series(_SIR_POINTS)  # fractions of the population; R takes in the dead
    i_exact: Floats = series(_SIR_POINTS)
    r_exact: Floats = series(_SIR_POINTS)
    s_second_order: Floats = series(_SIR_POINTS)
    i_second_order: Floats = series(_SIR_POINTS)
    r_second_order: Floats = series(_SIR_POINTS)


def _stretch(given: Given, automatic_last: float) -> tuple[float, float]:
    """The first and last day, as typed or as follows from what was typed."""
    first, last = days.typed_day(given, "first_day"), days.typed_day(given, "last_day")
    if given.is_blank("last_day"):
        automatic = given.rows if np.isnan(automatic_last) else automatic_last
        last = automatic if given.is_blank("first_day") else np.minimum(first + STRETCH - 1, given.rows)
    return (np.maximum(last - STRETCH + 1, 1) if given.is_blank("first_day") else first), last


def _fit(stretch: Floats, typed: bool, found: bool) -> Wave | Text:
    """The wave, with t0 counted from the stretch's first day, or why there is none."""
    if not typed and np.count_nonzero(~np.isnan(stretch)) < STRETCH:
        return Text("Hacen falta 17 días con casos activos.", "It takes 17 days of active cases.")
    if not np.any(stretch > 0) or np.any(stretch <= 0):
        return Text(
            "El tramo tiene días sin casos activos, que no tienen logaritmo.",
            "The stretch has days with no active cases, which have no logarithm.",
        )
    if not (typed or found):
        why = Text("ningún tramo reciente se curva con claridad.", "no recent stretch bends clearly.")
        return _NO_PEAK.format(why=why)
    wave = Wave(*attempt(GAUSS_FIT, stretch, shape=3))
    if np.isnan(wave.k):
        why = Text("en este tramo la curva no se dobla.", "the curve does not bend in this stretch.")
        return _NO_PEAK.format(why=why)
    if abs(wave.t0) > _FURTHEST:
        why = Text("quedaría a más de un año del tramo.", "it would lie over a year from the stretch.")
        return _NO_PEAK.format(why=why)
    return wave


def _judge_peak(results: Gauss, active: Floats, last: int) -> None:
    if np.any(active[last:] > _PASSED_PEAK * results.height):
        results.verdict = Text(
            "⚠ Los casos activos ya han superado el pico de este ajuste.",
            "⚠ Active cases have already passed this fit's peak.",
        )
    elif results.peak_day > last + _RELIABLE:
        results.verdict = Text(
            "⚠ El pico queda muy lejos del tramo: no es fiable.",
            "⚠ The peak lies far beyond the stretch: it is not reliable.",
        )
    else:
        results.trusted_peak_date = results.peak_date
        results.verdict = (
            Text("Según el ajuste, el pico está por llegar.", "By this fit, the peak is still to come.")
            if results.peak_day > len(active)
            else Text("Según el ajuste, el pico ya ha pasado.", "By this fit, the peak has passed.")
        )


def _since(new: Floats, start: int) -> Floats:
    """Added up from day `start`; unknown before the series begins, and from a missing day on."""
    begun = max(int(leading_blanks(new)), start - 1)
    return np.concatenate([np.full(begun - start + 1, np.nan), np.cumsum(new[begun:])])


def _earlier_deaths(given: Given, start: int) -> tuple[int, float]:
    """The day on which the wave began, which may be before the fit's `start`, and its deaths until that."""
    deaths, began = given.column("deaths"), min(int(waves.starts(given.column("cases"))[-1]), start)
    prior = given.number("prior_deaths")
    first_report = prior if began == 1 and prior <= _FEW_PRIOR * np.nansum(deaths) else 0
    return began, max(first_report + float(np.nansum(deaths[began - 1 : start - 1])), 0)


def _add_toll(results: Gauss, wave: Wave, fitted_deaths: Floats, floor: float, earlier: float) -> None:
    """`floor` is the most that the deaths have added up to since the fit's start. No toll and no range lies
    below it. The wave's `earlier` deaths are added to all."""
    results.rho, results.phi = attempt(GAUSS_DEATHS, fitted_deaths, *wave, shape=5)[:2]
    final = float(toll.curve(wave, results.rho, results.phi, np.inf))
    if final < floor:
        results.toll_remark = Text(
            "⚠ Las muertes de esta ola ya han superado el total del modelo, que no sirve para preverlas.",
            "⚠ This wave's deaths have overtaken the model's toll, so it cannot foretell them.",
        )
    elif not np.isnan(final):
        results.toll, results.toll_low, results.toll_high = (
            earlier + deaths for deaths in (final, *toll.toll_range(final, floor))
        )
        results.toll_remark = Text(
            "Es un orden de magnitud y suele quedarse corto. En olas pasadas, el margen contuvo 9 de cada 10 "
            "resultados.",
            "It is an order of magnitude, and tends to fall short. In past waves the range held 9 outcomes "
            "in 10.",
        )


def _add_sir(results: Gauss, given: Given, wave: Wave, wave_days: Floats, floor: float) -> None:
    """The SIR model with the fit's peak; its γ follows from λ = γ(ρ0 − 1)/2 and k = πλ²/2."""
    people, underreporting = given.number("population"), np.nan_to_num(given.number("underreporting"))
    rho0 = attempt_one(SIR_RHO0, wave.height, people, underreporting)
    if not rho0 > 1:
        return
    growth = 2 * math.sqrt(2 * wave.k / math.pi)
    gamma, mu = growth / (rho0 - 1), results.rho / underreporting
    for method in ("exact", "second_order"):
        dead = people * attempt_one(SIR_FINAL_DEATHS, rho0, gamma, mu, method)
        # Both formulas are given the exact ρ0, to show how far the approximation strays.
        for name, value in (
            ("rho0", attempt_one(SIR_RHO0, wave.height, people, underreporting, method)),
            ("peak", attempt_one(SIR_PEAK, rho0, method)),
            ("size", attempt_one(SIR_FINAL_SIZE, rho0, method)),
            # It rests on the same death rate as the toll, so it falls with it.
            ("dead", dead if dead >= floor and not np.isnan(results.toll) else np.nan),
        ):
            setattr(results, f"{name}_{method}", value)
    results.sir_remark = (
        Text(
            "Con un ρ0 tan alto, el segundo orden no es bueno.",
            "With ρ0 this high, the second order is poor.",
        )
        if rho0 > _SECOND_ORDER_LIMIT
        else Text(
            "Supone que la ola se agota por inmunidad, no por medidas de control.",
            "It assumes that immunity ends the wave, not control measures.",
        )
    )

    def simulated(times: Floats) -> Floats:
        rates = gamma + growth, gamma - np.nan_to_num(mu), np.nan_to_num(mu)
        return attempt(SIRD_SIMULATE, times, *rates, results.peak_exact / 10_000, shape=(len(times), 4)).T

    # A first run finds when the simulation peaks, so that the second can peak on t0.
    search = (8 + np.arange(1, _ROWS + 1) / 25) / growth
    peak = search[np.argmax(np.nan_to_num(simulated(search)[1]))]
    # The exact curves fall more slowly than they rose, at no more than γ.
    ends = results.peak_day - 7 / growth, results.peak_day + max(7 / growth, 5 / gamma)
    shown = days.spread_days(math.ceil(ends[0]), math.ceil(ends[1]), _SIR_POINTS)
    since_peak = shown - results.peak_day
    s, i, r, dead_so_far = simulated(np.r_[since_peak, wave_days - wave.t0] + peak)
    results.sird = people / underreporting * i[len(shown) :]
    results.sir_date = days.dates(given, shown)
    results.s_exact, results.i_exact, results.r_exact = np.array([s, i, r + dead_so_far])[:, : len(shown)]
    results.s_second_order, results.i_second_order, results.r_second_order = sir.second_order(
        rho0, gamma, since_peak
    )


def _add_reported(
    results: Gauss, given: Given, start: int, stretch: range, shown: int, earlier: float
) -> None:
    def charted(values: Floats) -> Floats:
        return np.concatenate([values, np.full(shown, np.nan)])[:shown]

    day, deaths = start + np.arange(shown), _since(given.column("deaths"), start)
    results.date, results.active = days.dates(given, day), charted(given.column("active")[start - 1 :])
    results.log_active = np.where(results.active > 0, results.active, np.nan)
    results.log_stretch = np.where(np.isin(day, stretch), results.log_active, np.nan)
    results.cumulative, results.cumulative_title = (
        (earlier + charted(deaths), Text("Muertes acumuladas", "Cumulative deaths"))
        if np.any(deaths > 0)
        else (charted(_since(given.column("cases"), start)), Text("Casos acumulados", "Cumulative cases"))
    )


@model
def gauss(given: Given) -> Gauss:
    results, active, deaths = Gauss(), given.column("active"), given.column("deaths")
    typed = not (given.is_blank("first_day") and given.is_blank("last_day"))
    automatic_last = attempt_one(GAUSS_STRETCH, active, STRETCH, "last")
    asked_first, asked_last = _stretch(given, automatic_last)
    if typed and not (
        1 <= asked_first <= asked_last - 2 <= given.rows - 2 and asked_last - asked_first < _LONGEST
    ):
        results.verdict = Text(
            "El tramo debe tener de 3 a 90 días y acabar, como tarde, el día de análisis.",
            "The stretch must have 3 to 90 days, and end by the analysis day.",
        )
        return results
    first, last = int(asked_first), int(asked_last)
    lead_in = active[max(first - _LEAD_IN, 1) - 1 : first]
    start = first if np.isnan(lead_in).all() else first - len(lead_in) + 1 + int(np.nanargmin(lead_in))
    began, earlier = _earlier_deaths(given, start)
    results.first_date, results.last_date, results.start_date = (
        days.date(given, d) for d in (first, last, began)
    )
    so_far = np.nancumsum(deaths[start - 1 :])
    results.counted = np.nan if np.isnan(deaths[start - 1 :]).all() else earlier + float(so_far[-1])
    fit = _fit(active[first - 1 : last], typed, found=not np.isnan(automatic_last))
    shown = given.rows - start + 1
    if isinstance(fit, Text):
        results.verdict = fit
    else:
        results.k, results.height, results.peak_day = fit.k, fit.height, first - 1 + fit.t0
        results.peak_date = days.date(given, math.floor(results.peak_day + 0.5))
        _judge_peak(results, active, last)
        wave = fit._replace(t0=results.peak_day - start + 1)
        shown = max(shown, round(wave.t0 + 4 / math.sqrt(wave.k)))
        wave_days = np.arange(1.0, min(shown, _ROWS) + 1)
        _add_toll(results, wave, _since(deaths, start)[: last - start + 1], float(so_far.max()), earlier)
        _add_sir(results, given, wave, wave_days, earlier + float(so_far.max()))
        results.curve, results.sech2 = wave.at(wave_days), wave.sech2_at(wave_days)
        results.log_curve = np.where(results.curve >= wave.height / 100, results.curve, np.nan)
        results.toll_curve = earlier + toll.curve(wave, results.rho, results.phi, wave_days)
    _add_reported(results, given, start, range(first, last + 1), min(shown, _ROWS), earlier)
    return results
