"""`out_regions`: each place's endemic channel, direction and Rt, and its zone in the last weeks."""

import numpy as np

from xlcovid.analysis.places import Figures
from xlcovid.analysis.weeks import WeeklyAnalysis
from xlcovid.data.breakdown import Place
from xlcovid.data.series.names import is_code, own_name
from xlcovid.data.series.weeks import Weeks
from xlcovid.methods import baseline, channel, direction, weekly_rt
from xlcovid.methods.arrays import Floats
from xlcovid.methods.weekly_statements import FEW_FOR_A_ZONE
from xlcovid.text import Text
from xlcovid.workbook.loading.bulletin.page import Lists, Row
from xlcovid.workbook.sheets.constants import RECENT_WEEKS

_RT_WEEKS = 104  # earlier ones do not change the last week's
_NO_REPORT = Text("⚠ Sin dato esta semana", "⚠ No report this week")
_INCOMPLETE = Text("Semana incompleta: no se valora", "Incomplete week: not judged")
_NEGATIVE = Text("⚠ Casos negativos", "⚠ Negative cases")
_NO_CHANNEL = Text("Sin canal: faltan años en el archivo", "No channel: too few years in the file")
_MISSING = Text("Fuera del canal, casi sin datos: {years}", "Left out, all but missing: {years}")
_FEW_CASES = Text("Pocos casos: su zona dice poco", "Few cases: its zone means little")


def _full_name(place: Place) -> str:
    """As `table` and --region have it, unless that is only a code."""
    return place.shown if is_code(own_name(place.name)) else place.name


def _weeks_above(zones: Floats) -> Floats:
    above = np.logical_and.accumulate(zones[:, ::-1] == len(channel.ZONES) - 1, axis=1)
    return np.where(np.isnan(zones[:, -1]), np.nan, above.sum(axis=1))


def _missing_years(analysis: WeeklyAnalysis, year: int) -> list[str]:
    """For each place, of the years that the data cover."""
    years = np.arange(year - channel.MOST_YEARS, year)
    flags = baseline.all_but_missing(analysis.calendar.earlier_years(analysis.complete, year))
    flags &= (years > analysis.calendar.years[0]) & ~np.isin(years, analysis.exclude_years)
    return [", ".join(map(str, years[row])) for row in flags]


def _analysis(lists: Lists, places: Figures) -> WeeklyAnalysis:
    bulletin, coverage = lists.bulletin, lists.bulletin.coverage
    unfinished = np.broadcast_to(coverage.unfinished, coverage.cases.shape)
    system = bulletin.breakdown.week_system
    assert system is not None
    weeks = Weeks(
        coverage.start(0), system, tuple(places.names), coverage.cases, unfinished, places.population
    )
    return WeeklyAnalysis(weeks, unfinished, bulletin.exclude_years, bulletin.method)


def write(lists: Lists, places: Figures, order: list[int], interval: tuple[float, float] | None) -> None:
    """With no serial `interval` there is no Rt."""
    book, lang, at = lists.book, lists.lang, lists.bulletin.position
    analysis = _analysis(lists, places)
    cases, zone, zones = places.cases, places.zone, analysis.zone()[:, : at + 1]
    code, high = analysis.direction()[:, at], analysis.limits.high[:, at]
    lately = analysis.complete[:, : at + 1][:, -_RT_WEEKS:]
    rt = weekly_rt.honest(lately, *interval).mean[:, -1] if interval else np.full(len(cases), np.nan)
    above, missing = _weeks_above(zones), _missing_years(analysis, lists.bulletin.year)
    recent = np.pad(zones + 1, ((0, 0), (RECENT_WEEKS, 0)), constant_values=np.nan)[:, -RECENT_WEEKS:]
    rows: list[Row] = []
    for rank, place in enumerate(order, 1):
        remarks = (
            (_NO_REPORT, np.isnan(cases[place])),
            (_INCOMPLETE, places.incomplete[place]),
            (_NEGATIVE, cases[place] < 0),
            (_NO_CHANNEL, np.isnan(high[place])),
            (_FEW_CASES, zone[place] >= 2 and cases[place] < FEW_FOR_A_ZONE),
            (_MISSING.format(years=missing[place]), missing[place]),
        )
        rows.append(
            [
                float(rank),
                _full_name(lists.bulletin.breakdown.places[place]),
                float(cases[place]),
                float(high[place]),
                None if np.isnan(zone[place]) else channel.ZONES[int(zone[place])].of(lang),
                float(above[place]),
                None if np.isnan(code[place]) else direction.NAMES[int(code[place])].of(lang),
                float(rt[place]),
                *recent[place].tolist(),
                next((words.of(lang) for words, holds in remarks if holds), None),
            ]
        )
    numbers = baseline.Calendar.of(analysis.start(at + 1 - RECENT_WEEKS), RECENT_WEEKS, analysis.weeks.system)
    for name, block in (("out_regions", rows), ("source_regions_weeks", [[float(n) for n in numbers.weeks]])):
        book.sheets[book.area(name).sheet].write_block(book.area(name), block)
