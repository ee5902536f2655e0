"""The values of the weekly workbook's REGIONES."""

from dataclasses import replace

import numpy as np

from xlcovid.analysis.days import serial_interval
from xlcovid.analysis.weeks import WeeklyAnalysis
from xlcovid.data.dataset import Dataset
from xlcovid.data.series.regions import whole_region
from xlcovid.methods import attention, baseline, channel, direction
from xlcovid.methods.arrays import Floats, ratio
from xlcovid.text import Text, fold
from xlcovid.workbook.loading import contents, listings
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Value
from xlcovid.workbook.sheets.constants import FEW_FOR_A_ZONE, METHOD_NAMES, RECENT_WEEKS

_STAMP = Text(
    "Valores fijos de la semana {week} de {year} · método: {method}{less} · los renueva xlcovid refresh "
    "--data",
    "Fixed values of week {week} of {year} · method: {method}{less} · xlcovid refresh --data renews them",
)
_EXCLUDED = Text(", sin {years}", ", without {years}")
_NO_REPORT = Text("⚠ Sin dato esta semana", "⚠ No report this week")
_INCOMPLETE = Text("Semana incompleta: no se valora", "Incomplete week: not judged")
_NEGATIVE = Text("⚠ Casos negativos", "⚠ Negative cases")
_NO_CHANNEL = Text("Sin canal: faltan años en el archivo", "No channel: too few years in the file")
_MISSING = Text("Fuera del canal, casi sin datos: {years}", "Left out, all but missing: {years}")
_FEW_CASES = Text("Pocos casos: su zona dice poco", "Few cases: its zone means little")


def _analysis_week(book: Book, analysis: WeeklyAnalysis) -> int:
    """The workbook's, if the file has it; else the last that is complete. Counted from 0."""
    years, weeks = analysis.calendar
    complete = ~np.isnan(analysis.complete).all(axis=0)
    year = book["in_year"] or years[complete].max(initial=0)
    wanted = (years == year) & (weeks == book["in_week"] if book["in_week"] else complete)
    return int(np.flatnonzero(next(each for each in (wanted, complete, years > 0) if each.any()))[-1])


def _weeks_above(zones: Floats) -> Floats:
    above = np.logical_and.accumulate(zones[:, ::-1] == len(channel.ZONES) - 1, axis=1)
    return np.where(np.isnan(zones[:, -1]), np.nan, above.sum(axis=1))


def _missing_years(analysis: WeeklyAnalysis, year: int) -> list[str]:
    """For each region, of the years that the file covers."""
    years = np.arange(year - channel.MOST_YEARS, year)
    flags = baseline.all_but_missing(analysis.calendar.earlier_years(analysis.complete, year))
    flags &= (years > analysis.calendar.years[0]) & ~np.isin(years, analysis.exclude_years)
    return [", ".join(map(str, years[row])) for row in flags]


def write(book: Book, dataset: Dataset, late_days: int) -> None:
    """The file's last `late_days` are still being reported."""
    lang, choices = contents.language(book), contents.read_choices(book)
    typed = fold(str(book["in_channel_method"]))
    method = next((key for key, names in METHOD_NAMES.items() if typed in map(fold, names)), "bortman")
    dataset = replace(dataset, week_system=contents.week_system(book))
    analysis = WeeklyAnalysis.of(
        dataset, dataset.days - late_days, serial_interval(choices), choices.exclude_years or (), method
    )
    at = _analysis_week(book, analysis)
    year, week = (int(numbers[at]) for numbers in analysis.calendar)
    zones = analysis.zone()[:, : at + 1]
    cases, zone, code, rt, high = (
        values[:, at]
        for values in (
            analysis.weeks.cases,
            zones,
            analysis.direction(),
            analysis.rt().mean,
            analysis.limits.high,
        )
    )
    above, missing = _weeks_above(zones), _missing_years(analysis, year)
    recent = np.pad(zones + 1, ((0, 0), (RECENT_WEEKS, 0)), constant_values=np.nan)[:, -RECENT_WEEKS:]
    need = attention.need(zone / (len(channel.ZONES) - 1), code, cases, ratio(cases, dataset.population))
    whole = whole_region(dataset)
    rows: list[list[Value]] = []
    for region in np.lexsort((-need, -np.nan_to_num(zone, nan=-1))).tolist():
        remarks = (
            (_NO_REPORT, np.isnan(cases[region])),
            (_INCOMPLETE, analysis.incomplete[region, at]),
            (_NEGATIVE, cases[region] < 0),
            (_NO_CHANNEL, np.isnan(high[region])),
            (_FEW_CASES, zone[region] >= 2 and cases[region] < FEW_FOR_A_ZONE),
            (_MISSING.format(years=missing[region]), missing[region]),
        )
        if region != whole:
            rows.append(
                [
                    len(rows) + 1.0,
                    dataset.regions[region],
                    float(cases[region]),
                    float(high[region]),
                    None if np.isnan(zone[region]) else channel.ZONES[int(zone[region])].of(lang),
                    float(above[region]),
                    None if np.isnan(code[region]) else direction.NAMES[int(code[region])].of(lang),
                    float(rt[region]),
                    *recent[region].tolist(),
                    next((words.of(lang) for words, holds in remarks if holds), None),
                ]
            )
    listings.fill(book, "out_regions", rows)
    numbers = baseline.Calendar.of(analysis.start(at + 1 - RECENT_WEEKS), RECENT_WEEKS, analysis.weeks.system)
    listings.fill(book, "source_regions_weeks", [[float(number) for number in numbers.weeks]])
    book["source_regions_year"], book["source_regions_week"] = float(year), float(week)
    excluded = ", ".join(map(str, analysis.exclude_years))
    book["source_regions_stamp"] = _STAMP.format(
        week=week, year=year, method=METHOD_NAMES[method], less=excluded and _EXCLUDED.format(years=excluded)
    ).of(lang)
