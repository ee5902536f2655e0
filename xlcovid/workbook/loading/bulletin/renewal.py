"""One pass over the events fills every list of the bulletin."""

import datetime as dt
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from xlcovid.analysis.bulletin import Bulletin
from xlcovid.analysis.coverage import Coverage
from xlcovid.analysis.places import PlaceFigures
from xlcovid.analysis.signals import EventTests, Signals
from xlcovid.choices import DISEASE_NAMES, Choices
from xlcovid.data.breakdown import Breakdown
from xlcovid.data.options import Say
from xlcovid.data.series.names import shortened
from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Floats
from xlcovid.text import Text, fold
from xlcovid.workbook.loading import contents, signal_limits
from xlcovid.workbook.loading.bulletin import (
    events,
    front_page,
    people,
    places,
    profile,
    serial_interval,
    signal_list,
    zones,
)
from xlcovid.workbook.loading.bulletin.page import Lists, Row
from xlcovid.workbook.loading.data_sheet import DataSheet
from xlcovid.workbook.loading.differences import tell
from xlcovid.workbook.loading.rows import Rows
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Value
from xlcovid.workbook.sheets.constants import METHOD_NAMES

_SHEETS = {
    "signals": Text("SEÑALES", "SIGNALS"),
    "events": Text("EVENTOS", "EVENTS"),
    "places": Text("REGIONES", "REGIONS"),
    "people": Text("PERSONAS", "PEOPLE"),
    "view": Text("FICHA", "PROFILE"),
}
_STAMP = Text("Semana {week} de {year}{less}", "Week {week} of {year}{less}")
# A workbook of an earlier format has no banner to say that its list is out of date.
_FIXED = Text(
    " · método del canal: {method} · valores fijos: los renueva xlcovid refresh --data",
    " · channel's method: {method} · fixed values: xlcovid refresh --data renews them",
)
_EXCLUDED = Text(" · años excluidos: {years}", " · excluded years: {years}")
_NO_ROOM = Text(
    "estos datos darían también {sheets}, que este libro no tiene: un libro nuevo, con build, las tendría",
    "these data would also give {sheets}, which this workbook lacks: a new one, from build, would have them",
)


def _aligned(rows: Rows | None, series: str, starts: Collection[int]) -> Floats:
    """A column of DATOS, for the weeks that start on those days."""
    if rows is None:
        return np.full(len(starts), np.nan)
    at = (np.array(starts) - rows.start.toordinal()) // 7
    return np.where((at >= 0) & (at < len(rows)), rows.series[series][np.clip(at, 0, len(rows) - 1)], np.nan)


def _asked_day(book: Book, coverage: Coverage, complete: Floats) -> dt.date | None:
    """In the week that RESUMEN is about, which the inputs or a mark in DATOS may have moved."""
    year, week, years = book["in_year"], book["in_week"], coverage.calendar.years
    known = np.flatnonzero(~np.isnan(complete))
    latest = int(known[-1]) if len(known) else len(years) - 1
    year = int(year) if isinstance(year, float) and year in years else int(years[latest])
    if isinstance(week, float) and 1 <= week <= 53:
        return epiweeks.week_start(year, int(week), contents.week_system(book))
    own = np.flatnonzero(years == year)
    position = min(int(own[-1]), latest) if latest >= own[0] else int(own[-1])
    return None if position == coverage.last_complete else coverage.start(position)


def _bulletin(book: Book, breakdown: Breakdown, late_days: int) -> Bulletin:
    """The whole is that of DATOS, with its corrections by hand, so that the lists agree with RESUMEN."""
    rows, starts = DataSheet(book).read(), breakdown.starts()
    cases, marked = (_aligned(rows, name, starts) for name in ("cases", "incomplete"))
    coverage = Coverage.of(shortened(breakdown), late_days=late_days)
    by_hand = (marked == 1) & ~coverage.whole.incomplete
    coverage = replace(coverage, corrected=cases, unfinished=coverage.unfinished | by_hand)
    typed, people = fold(str(book["in_channel_method"])), book["in_population"]
    return Bulletin(
        coverage,
        _asked_day(book, coverage, np.where(marked == 1, np.nan, cases)),
        late_days,
        contents.read_choices(book).exclude_years or (),
        next((key for key, names in METHOD_NAMES.items() if typed in map(fold, names)), "bortman"),
        people if isinstance(people, float) and people > 0 else None,
    )


def _disease(book: Book, breakdown: Breakdown, choices: Choices) -> str:
    """As the data name it; else as --disease does, or once did."""
    if named := breakdown.events[breakdown.main_event]:
        return named
    if choices.disease:
        return DISEASE_NAMES[choices.disease]
    return str(book["source_disease"] or "") if book.find("source_disease") else ""


def _stamp(lists: Lists) -> None:
    book, bulletin = lists.book, lists.bulletin
    excluded = ", ".join(map(str, bulletin.exclude_years))
    less = excluded and _EXCLUDED.format(years=excluded)
    stamp = _STAMP.format(week=bulletin.week, year=bulletin.year, less=less).of(lists.lang)
    if not book.find("source_lists_total"):
        stamp += _FIXED.format(method=lists.method).of(lists.lang)
    values: dict[str, Value] = {
        "event": lists.disease or None,
        "regions_year": float(bulletin.year),
        "regions_week": float(bulletin.week),
        "regions_stamp": stamp,
        "lists_method": book["in_channel_method"],
        "lists_excluded": book["in_exclude_years"],
        "lists_total": float(np.nansum(bulletin.coverage.whole.counts[bulletin.so_far()])),
    }
    for name, value in values.items():
        if book.find(f"source_{name}"):
            book[f"source_{name}"] = value


def fill(
    book: Book, breakdown: Breakdown | None, allowed: Collection[str], choices: Choices, say: Say
) -> None:
    """`allowed` are the lists for which the counts have something to show."""
    signal_limits.write(book)
    held = [name for name in _SHEETS if book.find(f"out_{name}")]
    for name in held:
        book.show(book.area(f"out_{name}").sheet, name in allowed)
    if breakdown is None:
        return
    on_map = None
    if choices.map or book.find("out_map"):
        from xlcovid.workbook.loading.bulletin import map as map_sheet  # few workbooks have one

        on_map = map_sheet.joined(book, breakdown, choices, say)
        breakdown = on_map.breakdown if on_map else breakdown
    bulletin, lang = _bulletin(book, breakdown, choices.incomplete_days or 0), contents.language(book)
    lists = Lists(book, bulletin, lang, _disease(book, breakdown, choices))
    if held and (
        lacking := [_SHEETS[name].of(lang) for name in _SHEETS if name in allowed and name not in held]
    ):
        tell(say, _NO_ROOM.format(sheets=", ".join(lacking)))
    interval = serial_interval.settle(lists, choices, say)
    _stamp(lists)
    if choices.disease and book.find("source_disease"):
        book["source_disease"] = DISEASE_NAMES[choices.disease]
    levels = PlaceFigures(bulletin, bulletin.main)
    if on_map:
        map_sheet.write(lists, levels, on_map)
    if book.find("out_regions"):
        figures = levels.places()
        order = figures.ranking() if "places" in allowed else []
        zones.write(lists, figures, order, interval)
        if "places" in held:
            places.write(lists, levels, figures, order)
    if "people" in held:
        people.write(lists)
    if "signals" in held:
        front_page.write(lists, levels, _fill_from_every_event(lists, held).in_week(bulletin.position))


def _fill_from_every_event(lists: Lists, held: Collection[str]) -> Signals:
    ranked: list[tuple[tuple[bool, float], Row]] = []
    series: list[Row] = []
    listed = profile.order(lists)

    def noting(tests: EventTests) -> EventTests:
        if "events" in held:
            ranked.append(events.row(lists, tests))
        if "view" in held:
            series.extend(profile.rows(lists, tests, listed))
        return tests

    every: Iterator[EventTests] = map(noting, lists.bulletin.events())
    signals = Signals.of(every)
    signal_list.write(lists, signals)
    if "events" in held:
        events.write(lists, ranked)
    if "view" in held:
        profile.write(lists, series, listed)
    return signals
