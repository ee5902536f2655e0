"""UMBRALES: the series cut into seasons, MEM's thresholds from the earlier ones, and this one's level."""

from dataclasses import dataclass, replace

import numpy as np

from xlcovid.functions.models.declaration import NOTHING, Given, model, series
from xlcovid.functions.models.weekly_inputs import complete_cases, excluded_years, first_week
from xlcovid.methods import baseline, epiweeks, mem
from xlcovid.methods.arrays import Floats, ratio, rolling_sum
from xlcovid.text import Text

_LEAST_WEEKS, _LEAST_SHARE = 20, 0.9  # of a whole season; the share is of the weeks that the fullest has
_QUIET_WEEKS, _USUAL_START = 9, 40
_BAD_START = Text(
    "La primera semana de la temporada debe estar entre 1 y 52, o en blanco.",
    "The season's first week must be from 1 to 52, or blank.",
)
_TOO_FEW = Text(
    "Sin umbrales: hacen falta {least} temporadas anteriores completas, y hay {count}.",
    "No thresholds: it takes {least} whole earlier seasons, and the data give {count}.",
)
_NO_QUIET_WEEKS = Text(
    "Sin umbrales: casi no hay semanas antes de las epidemias. Pruebe otra primera semana.",
    "No thresholds: hardly a week comes before the epidemics. Try another first week.",
)
_USED = Text("Temporadas de referencia: {names}. ", "Baseline seasons: {names}. ")
_LEFT_OUT = Text("Fuera, por incompletas o sin casos: {names}. ", "Left out, as partial or empty: {names}. ")
_EXCLUDED = Text("Excluidas, por el año de su pico: {names}. ", "Excluded, by their peak's year: {names}. ")
_FEW = Text(
    "⚠ Son solo {count} temporadas; se aconsejan {advised}. ",
    "⚠ These are only {count} seasons; {advised} are advised. ",
)
_ILL_SUITED = Text(
    "⚠ El umbral epidémico supera al de intensidad media: el método, pensado para una ola por temporada, se "
    "ajusta mal a estos datos. Guíese por el canal endémico.",
    "⚠ The epidemic threshold is above the medium one: the method, made for one wave a season, suits these "
    "data badly. Go by the endemic channel.",
)


@dataclass(frozen=True)
class Season:
    why: Text = NOTHING
    basis: Text = NOTHING
    doubts: Text = NOTHING
    name: str = ""
    first_week: float = np.nan
    weeks_so_far: float = np.nan
    thresholds: Floats = series(len(mem.Thresholds._fields))
    level: float = np.nan  # a position in `mem.LEVELS`
    highest: float = np.nan


def _joined(parts: list[Text]) -> Text:
    return Text("".join(part.es for part in parts), "".join(part.en for part in parts))


def _quietest_week(years: Floats) -> int:
    """The middle of the weeks with least of their year's cases, so that a wave lies whole in its season.

    Where some weeks are never reported, as in a summer without influenza, it is the first after them.
    """
    shares = ratio(years, np.nansum(years, axis=1, keepdims=True))
    usual = ratio(np.nansum(shares, axis=0), np.count_nonzero(~np.isnan(shares), axis=0))
    if np.isnan(usual).all():
        return _USUAL_START
    if np.isnan(usual).any():
        return int(np.argmax(~np.isnan(usual) & np.isnan(np.roll(usual, 1)))) + 1
    around = rolling_sum(np.tile(usual, 2), _QUIET_WEEKS)[52:]
    return (int(np.argmin(around)) - _QUIET_WEEKS // 2) % 52 + 1


@model
def season(given: Given) -> Season:
    cases, (start, system) = complete_cases(given), first_week(given)
    calendar = baseline.Calendar.of(start, len(cases), system)
    cases[cases < 0] = np.nan
    year, count = int(calendar.years[-1]), mem.MOST_SEASONS + 1
    years = calendar.earlier_years(cases, year, count)
    # A year that is only short, such as the first, may still hold the start of a season.
    empty = baseline.all_but_missing(years) & (np.sum(~np.isnan(years), axis=1) >= baseline.LEAST_WEEKS)
    first = _quietest_week(years[~empty]) if given.is_blank("start") else given.number("start")
    if first not in range(1, 53):
        return Season(why=_BAD_START)
    begun = calendar.years - (calendar.weeks < first)  # the year in which each week's season began
    current = int(begun[-1])

    def name(year: int) -> str:
        return str(year) if first == 1 else f"{year}/{(year + 1) % 100:02}"

    trusted = np.where(np.isin(calendar.years, np.arange(year - count, year)[empty]), np.nan, cases)
    earlier = {
        each: trusted[begun == each] for each in range(max(current - mem.MOST_SEASONS, begun[0]), current)
    }
    lengths = {each: np.count_nonzero(~np.isnan(weeks)) for each, weeks in earlier.items()}
    needed = max(_LEAST_SHARE * max(lengths.values(), default=0), _LEAST_WEEKS)
    partial = [each for each, weeks in earlier.items() if lengths[each] < needed or not np.any(weeks > 0)]
    unwanted = excluded_years(given)
    excluded = [
        each
        for each, weeks in earlier.items()
        if each not in partial and calendar.years[begun == each][np.nanargmax(weeks)] in unwanted
    ]
    used = [each for each in earlier if each not in partial + excluded]
    lists = ((_USED, used), (_EXCLUDED, excluded), (_LEFT_OUT, partial))
    so_far = (start - epiweeks.week_start(current, int(first), system)).days // 7 + len(cases)
    found = Season(
        basis=_joined([words.format(names=", ".join(map(name, which))) for words, which in lists if which]),
        name=name(current),
        first_week=first,
        weeks_so_far=so_far,
    )
    if len(used) < mem.LEAST_SEASONS:
        return replace(found, why=_TOO_FEW.format(least=mem.LEAST_SEASONS, count=len(used)))
    limits = mem.thresholds(earlier[each] for each in used)
    if np.isnan(limits.epidemic):
        return replace(found, why=_NO_QUIET_WEEKS)
    doubts = (
        (_FEW.format(count=len(used), advised=mem.ADVISED_SEASONS), len(used) < mem.ADVISED_SEASONS),
        (_ILL_SUITED, limits.epidemic > limits.medium),
    )
    levels = mem.level(cases[begun == current], limits)
    return replace(
        found,
        doubts=_joined([words for words, holds in doubts if holds]),
        thresholds=np.array(limits),
        level=levels[-1],
        highest=np.fmax.reduce(levels),
    )
