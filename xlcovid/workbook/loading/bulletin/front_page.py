"""The values that RESUMEN takes from the counts by place and age: outcomes, reports, signals and places."""

from collections.abc import Iterable, Sequence

import numpy as np

from xlcovid.analysis.places import Figures, PlaceFigures
from xlcovid.analysis.signals import Signal, Signals
from xlcovid.methods import outbreak
from xlcovid.methods.coverage import sum_of_reports
from xlcovid.text import Text, fold
from xlcovid.workbook.loading.bulletin.page import Lists
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Value
from xlcovid.workbook.sheets.front_page_constants import OUTCOMES, PLACE_COLUMNS, PLACES, REPORT_PARTS

_SILENT_LETTERS, _SIGNAL_LETTERS = 90, 210  # of names, for which their paragraphs have room
_MORE = Text(" y {count} más", " and {count} more")
_WHOLE, _AGES = Text("el total", "the whole"), Text("edad {band}", "ages {band}")
_IN, _PLACES = Text("En", "In"), Text("lugares", "places")
# By how a word of the places' header begins.
_NOUNS = {
    ("mun", "mpio", "nmun"): Text("municipios", "municipalities"),
    ("distri", "ubigeo"): Text("distritos", "districts"),
    ("provin",): Text("provincias", "provinces"),
    ("depart", "dpto", "depto"): Text("departamentos", "departments"),
    ("comuna",): Text("comunas", "communes"),
    ("canton",): Text("cantones", "cantons"),
    ("county", "condado"): Text("condados", "counties"),
    ("pais", "country"): Text("países", "countries"),
}


def write(lists: Lists, levels: PlaceFigures, signals: Signals) -> None:
    """`signals` are those of the bulletin's week, in every event."""
    book = lists.book
    if not book.find("source_front_found"):
        return
    several = len(lists.bulletin.breakdown.places) > 1
    _store(book, {**_outcomes(lists, levels), **_signals(lists, signals), **_reports(lists, several)})
    places = levels.places()
    rows = _foremost(lists, places) if several else []
    tested = places.tested
    columns = places.names, places.cases.tolist(), tested.expected.tolist(), tested.signal.tolist()
    for name, values in zip(PLACE_COLUMNS, columns, strict=True):
        area = book.area(f"source_front_place_{name}")
        book.sheets[area.sheet].write_block(area, [[values[row]] for row in rows])


def _store(book: Book, values: dict[str, Value]) -> None:
    for name, value in values.items():
        book[f"source_front_{name}"] = value if value == value and value != "" else None


def _foremost(lists: Lists, places: Figures) -> list[int]:
    """By signal and excess, without those of a case or two. The place with most cases is never left out."""
    known = [place.is_known for place in lists.bulletin.breakdown.places]
    fit = known & ((places.cases > outbreak.FEW_CASES) | places.tested.prominent)
    ranked = [row for row in places.ranking() if fit[row]]
    largest = sorted(ranked, key=lambda row: -places.cases[row])[:1]
    return list(dict.fromkeys([*ranked[: PLACES - 1], *largest, *ranked]))[:PLACES]


def _outcomes(lists: Lists, levels: PlaceFigures) -> dict[str, Value]:
    bulletin, whole = lists.bulletin, levels.whole()
    values: dict[str, Value] = {}
    for name in OUTCOMES:
        week = bulletin.breakdown.grid(bulletin.breakdown.main_event, name)[:, bulletin.position]
        values |= {
            f"{name}_year": float(getattr(whole, name)[0]),
            f"{name}_week": float(sum_of_reports(week)),
        }
    return values


def _fitting(names: Iterable[str], letters: int) -> int:
    """How many of the first names fit; one at least, if there is any."""
    lengths = np.cumsum([len(name) + 2 for name in names])
    return max(int(np.sum(lengths <= letters)), min(len(lengths), 1))


def _listed(names: Sequence[str]) -> str:
    return ("; " if any("," in name for name in names) else ", ").join(names)


def _reports(lists: Lists, several: bool) -> dict[str, Value]:
    """Of the bulletin's week, and of the latest week after it in which places are silent."""
    bulletin, coverage = lists.bulletin, lists.bulletin.coverage
    at, whole, breakdown = bulletin.position, coverage.whole, bulletin.breakdown
    pending = np.flatnonzero((whole.reported < whole.expected) & (whole.reported > 0))
    later = int(pending[-1]) if bulletin.day is None and len(pending) and pending[-1] > at else None
    values: dict[str, Value] = {}
    for label, week in (("own", at), ("later", later)):
        parts: list[Value] = [None] * len(REPORT_PARTS)
        if several and week is not None:
            silent = coverage.silent_names(week)
            named = _fitting(silent, _SILENT_LETTERS * (1 + (later is None)))
            more = _MORE.format(count=len(silent) - named).of(lists.lang) * (named < len(silent))
            numbers = (coverage.calendar.weeks[week], whole.reported[week], whole.expected[week])
            parts = [*map(float, numbers), _listed(silent[:named]) + more]
        values |= {f"{label}_{part}": value for part, value in zip(REPORT_PARTS, parts, strict=True)}
    with_cases = float(np.sum(coverage.reported[:, at] & (coverage.cases[:, at] > 0)))
    return values | {"with_cases": with_cases if breakdown.absent_is_zero else None, "noun": _noun(lists)}


def _noun(lists: Lists) -> Value:
    """What the places are called. The kept counts have no header, so with no file the last word stays."""
    header = lists.bulletin.breakdown.place_header
    if not header and lists.book["source_front_noun"]:
        return lists.book["source_front_noun"]
    found = (
        noun for starts, noun in _NOUNS.items() for word in fold(header).split() if word.startswith(starts)
    )
    return next(found, _PLACES).of(lists.lang)


def _signals(lists: Lists, signals: Signals) -> dict[str, Value]:
    """The greatest are named, by event. One of a case or two is only counted."""
    lang, breakdown = lists.lang, lists.bulletin.breakdown
    main = breakdown.events[breakdown.main_event]

    def where(signal: Signal) -> str:
        return signal.region or (_AGES.format(band=signal.age) if signal.age else _WHOLE).of(lang)

    prominent = [signal for signal in signals.found if signal.prominent]
    by_event: dict[str, list[str]] = {}
    named = prominent[: _fitting(_with_new_events(prominent, map(where, prominent)), _SIGNAL_LETTERS)]
    for signal in sorted(named, key=lambda signal: signal.event != main):
        by_event.setdefault(signal.event, []).append(where(signal))
    several = len(breakdown.events) > 1
    listed = (f"{event if several else _IN.of(lang)}: {_listed(names)}." for event, names in by_event.items())
    return {
        "has_parts": float(max(map(len, (breakdown.places, breakdown.ages, breakdown.events))) > 1),
        "found": float(len(signals.found)),
        "tests": float(signals.tests),
        "chance": signals.by_chance,
        "where": " ".join(listed),
        "unnamed": float(len(signals.found) - len(named)),
        "elsewhere": float(sum(signal.event == main and signal.level != "whole" for signal in prominent)),
    }


def _with_new_events(signals: Sequence[Signal], names: Iterable[str]) -> Iterable[str]:
    """Each name, with that of its event the first time, which takes room too."""
    seen: set[str] = set()
    for signal, name in zip(signals, names, strict=True):
        yield name if signal.event in seen else f"{signal.event}: {name}"
        seen.add(signal.event)
