"""The values of the REGIONES and AVISOS sheets."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcovid.analysis.days import Analysis
from xlcovid.choices import INDICATORS
from xlcovid.data.dataset import Note
from xlcovid.methods import alarm, attention, direction, growth
from xlcovid.methods.arrays import Bools, Floats, Ints, floats, ratio, rolling_any, rolling_sum
from xlcovid.text import Lang, Text
from xlcovid.workbook.loading import contents
from xlcovid.workbook.saved import column_hiding
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Value
from xlcovid.workbook.sheets.constants import REGIONS_TITLE, RG_CONTRADICTS

_BARS, _TREND_WEEKS = "▁▂▃▄▅▆▇█", 12
_NAME, _INCIDENCE, _POPULATION = 1, 5, 9  # positions in a row of out_regions
_STALE_DAYS = 14  # a series that stopped so long ago says nothing of today, and goes last
_LEAST_DUMP = 50
_NAMED, _DOUBTS_ROOM = 3, 240  # regions for each doubt, if RESUMEN's letters allow
_LETTERS_A_LINE = 110
_NO_NOTES = Text("No hubo nada que reparar.", "Nothing needed repair.")
_STAMP = Text(
    "Valores fijos al {date}{aside} · {indicator} · día de referencia {reference}{inputs} · Rg y razón 7 "
    "de la última semana cerrada · los renueva {command}",
    "Fixed values at {date}{aside} · {indicator} · reference day {reference}{inputs} · Rg and ratio 7 of "
    "the last finished week · {command} renews them",
)
_IAE_INPUTS = Text(" · ventana {window}, peso {weight:.0%}", " · window {window}, weight {weight:.0%}")
_COMPLETE_DAY = Text(", último día completo", ", the last complete day")
_FORMAT_1_TITLE = Text("Regiones, de mayor a menor alarma", "Regions, from the highest alarm down")
_DOUBTS = Text("En las regiones: {doubts}.", "Among the regions: {doubts}.")
_MORE = Text(" y {count} más", " and {count} more")
_FEW_CASES = Text("Pocos casos: su IAE dice poco", "Few cases: its IAE means little")
_NO_IAE = Text("Sin IAE: faltan días o hay uno negativo", "No IAE: days are missing, or one is negative")
_ENDS_EARLY = Text("⚠ Su serie se detiene antes", "⚠ Its series stops early")
_EARLY_RISE = Text(
    "⚠ Sube en los días incompletos: aquí cuentan", "⚠ Rising in the incomplete days: they count"
)
_NO_RG = Text(
    "Sin Rg: su primer día no tiene casos o informe", "No Rg: its first day has no cases or no report"
)


def in_words(value: float | dt.date, lang: Lang) -> str:
    """A date or a count, as the workbook's sentences write it."""
    if isinstance(value, dt.date):
        return f"{value:%d/%m/%Y}" if lang == "es" else str(value)
    return f"{value:,.0f}".replace(",", "\N{NO-BREAK SPACE}" if lang == "es" else ",")


def fill(book: Book, name: str, rows: Sequence[Sequence[Value]]) -> None:
    """The named block takes as much of the rows as it has room for, and the rest of it is cleared."""
    area = book.area(name)
    book.sheets[area.sheet].write_block(area, rows)


def write_notes(book: Book, notes: Sequence[Note]) -> None:
    lang = contents.language(book)
    rows: list[list[Value]] = [
        [note.kind.of(lang), note.region or None, note.text.of(lang)] for note in notes
    ]
    fill(book, "out_notes", rows or [[_NO_NOTES.of(lang), None, None]])
    area = book.area("out_notes")
    for row, (*_, text) in zip(range(area.top, area.bottom + 1), rows, strict=False):
        book.sheets[area.sheet].set_height(row, 4 + 15 * (len(str(text)) // _LETTERS_A_LINE + 1))


def listed_populations(book: Book) -> dict[str, float]:
    area = book.area("out_regions")
    sheet = book.sheets[area.sheet]
    pairs = (
        (sheet.value((row, area.left + _NAME)), sheet.value((row, area.left + _POPULATION)))
        for row in sheet.rows
    )
    return {str(name): people for name, people in pairs if isinstance(people, float)}


def sparkline(weeks: Floats) -> str:
    """A bar for each week, against the highest of them."""
    heights = np.nan_to_num(ratio(np.maximum(weeks, 0), np.nanmax(weeks, initial=0))) * (len(_BARS) - 1)
    return "".join(
        "·" if np.isnan(week) else _BARS[round(height)] for week, height in zip(weeks, heights, strict=True)
    )


def _doubts(names: Sequence[str], flags: Sequence[tuple[Text, Bools]], lang: Lang) -> str | None:
    """`names` and each doubt's flags are in the ranking's order."""
    held = [(doubt, np.array(names, object)[holds].tolist()) for doubt, holds in flags if holds.any()]

    def naming(most: int) -> str:
        parts = []
        for doubt, found in held:
            more = _MORE.of(lang).format(count=in_words(len(found) - most, lang)) * (len(found) > most)
            parts.append(f"{doubt.of(lang)} {', '.join(found[:most])}{more}")
        return _DOUBTS.of(lang).format(doubts="; ".join(parts))

    return (naming(_NAMED) if len(naming(_NAMED)) <= _DOUBTS_ROOM else naming(1)) if held else None


def _show_population(book: Book, had: bool, has: bool) -> None:
    """Its columns are hidden while they would be empty; otherwise they stay as the user left them."""
    area = book.area("out_regions")
    for position in (_INCIDENCE, _POPULATION) if not (had and has) else ():
        column_hiding.set_hidden(book.sheets[area.sheet], area.left + position, not has)


def _with_iae_inputs(book: Book, analysis: Analysis) -> Analysis:
    """With the IAE sheet's window and weight, where it has them and they can be."""
    window, weight = (book[name] if book.find(name) else None for name in ("in_window", "in_weight"))
    if isinstance(window, float) and window >= 2:
        analysis = replace(analysis, window=int(window))
    return replace(analysis, weight=weight) if isinstance(weight, float) and 0 < weight <= 1 else analysis


class _Figures(NamedTuple):
    """Each array has a value for each region."""

    ends: Ints  # its last day
    lasts: Ints  # its last complete day
    iae: Floats
    early_rise: Bools
    code: Floats  # of its direction
    change: Floats
    week: Floats
    fortnight: Floats
    rg: Floats
    ratio7: Floats
    burden: Floats
    trend: NDArray[Any]
    negative: Bools  # in the last two weeks
    filled: Bools
    dump: Floats


def _figures(analysis: Analysis) -> _Figures:
    """As of each region's last complete day; later days count only where they already show a rise."""
    data, ends = analysis.dataset, analysis.last_days()
    lasts = np.minimum(ends, analysis.complete_days)

    def on(values: Floats, positions: Ints = lasts) -> Floats:
        """Positions count from 1, and 0 has no value."""
        return floats(np.c_[np.full(len(values), np.nan), values][np.arange(len(values)), positions])

    def lately(flags: Bools) -> Bools:
        return on(floats(rolling_any(flags, 14))) > 0

    new, codes, weekly = data.cases.new, analysis.direction(), analysis.weeks()
    early_rise = (on(codes, ends) == direction.RISING) & (on(codes) != direction.RISING)
    counted, week_sums = np.where(early_rise, ends, lasts), rolling_sum(new, 7)
    last, before = (on(cases, counted) for cases in direction.compared_weeks(new))
    week, fortnight = (
        on(np.where(sums >= 0, sums, np.nan), counted) for sums in (week_sums, rolling_sum(new, 14))
    )
    weeks_ended = np.searchsorted(analysis.week_starts() + 7, lasts, side="right")
    trends = (sums[:day][::-7][:_TREND_WEEKS][::-1] for sums, day in zip(week_sums, counted, strict=True))
    return _Figures(
        ends,
        lasts,
        on(analysis.alarm()[0]),
        early_rise,
        on(codes, counted),
        ratio(last, before) - 1,
        week,
        fortnight,
        on(weekly["rg"], weeks_ended),
        on(weekly["ratio7"], weeks_ended),
        # A correction must not hide a region's burden, so here a negative day counts as none.
        on(rolling_sum(np.maximum(new, 0), 14), counted),
        np.array([sparkline(trend) for trend in trends], object),
        lately(new < 0),
        lately(data.filled) & (data.period == 1),
        on(direction.dump(new)),
    )


def write_regions(book: Book, analysis: Analysis, whole: int | None) -> None:
    """Ranks every region but the `whole`."""
    analysis = _with_iae_inputs(book, analysis)
    data, lang = analysis.dataset, contents.language(book)
    regions = np.array([row for row in range(len(data.regions)) if row != whole])
    parts = zip(*map(_figures, analysis.blocks()), strict=True)
    each = _Figures._make(np.concatenate(part)[regions] for part in parts)
    index, lasts, burden, code = each.iae, each.lasts, each.burden, each.code
    latest, people = int(lasts.max()), data.population[regions]
    incidence = ratio(each.fortnight * growth.PER, people)
    need = attention.need(index, code, burden, ratio(burden, people))
    order = np.lexsort((-np.nan_to_num(burden), -np.nan_to_num(need, nan=-1), lasts <= latest - _STALE_DAYS))
    remarks = (
        (_ENDS_EARLY, lasts < latest),
        (_EARLY_RISE, each.early_rise),
        (_NO_IAE, np.isnan(index)),
        (_FEW_CASES, (index >= alarm.HIGH) & (each.fortnight < alarm.FEW_CASES)),
        (RG_CONTRADICTS, (each.rg - 1) * (each.ratio7 - 1) < 0),
        (_NO_RG, np.isnan(each.rg)),
    )
    levels = alarm.level(index)
    rows: list[list[Value]] = [
        [
            float(rank),
            data.regions[regions[at]],
            contents.serial(book, data.date(int(lasts[at]))) if lasts[at] else None,
            float(index[at]),
            None if np.isnan(index[at]) else alarm.LEVELS[int(levels[at])].of(lang),
            *(float(column[at]) for column in (incidence, each.rg, each.ratio7)),
            each.trend[at],
            float(people[at]),
            next((words.of(lang) for words, holds in remarks if holds[at]), None),
            None if np.isnan(code[at]) else direction.NAMES[int(code[at])].of(lang),
            *(float(column[at]) for column in (each.week, each.change, each.fortnight)),
        ]
        for rank, at in enumerate(order.tolist(), 1)
    ]
    _show_population(book, had=bool(listed_populations(book)), has=bool((people > 0).any()))
    fill(book, "out_regions", rows)
    sheet = book.sheets[book.area("out_regions").sheet]
    if sheet.value((1, 1)) in _FORMAT_1_TITLE:
        sheet.write((1, 1), REGIONS_TITLE.of(lang))
    stamp = _STAMP.format(
        command="xlcovid refresh" + " --data" * (not book.find("data_counts")),
        aside=_COMPLETE_DAY if latest < each.ends.max() else "",
        date=in_words(data.date(max(latest, 1)), lang),
        indicator=INDICATORS[analysis.code - 1],
        reference=analysis.reference_day,
        inputs=_IAE_INPUTS.format(window=analysis.window, weight=analysis.weight)
        if (analysis.window, analysis.weight) != (alarm.WINDOW, alarm.WEIGHT)
        else "",
    )
    book["source_regions_stamp"] = stamp.of(lang)
    if book.find("source_regions_doubts"):
        flags = (
            (Text("se detiene antes la serie de", "the series stops early in"), lasts < latest),
            (Text("hay días negativos en", "there are negative days in"), each.negative),
            (Text("hay días sin informe en", "there are days with no report in"), each.filled),
            (
                Text("puede haber un volcado de atrasos en", "there may be a backlog in"),
                each.dump >= _LEAST_DUMP,
            ),
            (Text("no hay IAE en", "there is no IAE in"), np.isnan(index)),
        )
        names = [data.regions[row] for row in regions[order]]
        book["source_regions_doubts"] = _doubts(
            names, [(words, holds[order]) for words, holds in flags], lang
        )
