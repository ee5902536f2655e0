"""The kept counts on their sheets: a row for each entry, and on a hidden sheet, as JSON, what they are of."""

import datetime as dt
import json
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, replace
from typing import Any

import numpy as np

from xlcovid.data.breakdown import SEXES, UNKNOWN, Place
from xlcovid.data.columns import groups
from xlcovid.data.columns.sparse import Sparse
from xlcovid.errors import UserError
from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Floats, Ints, floats
from xlcovid.text import Text, message
from xlcovid.workbook.loading import contents
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.saved import long_lists
from xlcovid.workbook.saved.addresses import column_letters
from xlcovid.workbook.saved.package import Book
from xlcovid.workbook.saved.worksheet import Value, Worksheet
from xlcovid.workbook.sheets.constants import KEPT_COLUMNS

_PLAIN = (
    "first",
    "last",
    "absent_is_zero",
    "zeros_assumed",
    "place_header",
    "main_event",
    "level",
    "late_days",
    "row_days",
    "system",
)
_LABELS = ("year", "week", "date", "event", "area", "place", "age", "sex", "account")
_CHANGED = Text(
    "{book}: la hoja {sheet} guarda los recuentos de las cargas anteriores, y {cell} no es lo que xlcovid "
    "escribió. Deshaga ese cambio, o elimine la hoja para seguir sin ellos. El libro no ha cambiado",
    "{book}: the sheet {sheet} keeps the counts of earlier loads, and {cell} is not what xlcovid wrote. Undo "
    "that change, or delete the sheet to go on without them. The workbook is unchanged",
)


def has_room(book: Book) -> bool:
    """An earlier format has none, nor has a workbook whose user deleted the sheets."""
    return bool(book.find("data_counts") and book.find("source_counts"))


def _sheet(book: Book, name: str) -> Worksheet:
    return book.sheets[book.area(name).sheet]


def _changed(book: Book, name: str, cell: str) -> UserError:
    return UserError(message(*_CHANGED.format(book=book.label, sheet=book.area(name).sheet, cell=cell)))


def _place_names(places: Sequence[Place]) -> list[str]:
    times = Counter(place.shown for place in places)
    return [f"{p.label} ({p.name})" if p.label and times[p.shown] > 1 else p.shown for p in places]


def _names(counts: History) -> dict[str, Sequence[str]]:
    """By key. The unknown, which is -1, has the last."""
    places = _place_names(counts.places)
    return {"event": counts.events, "place": places, "age": (*counts.ages, ""), "sex": (*SEXES, "")}


def write(book: Book, counts: History | None, held: History | None) -> None:
    """A sheet is shown when it gains its first rows, so one that its user hid stays hidden."""
    if counts is None and held is None:
        return
    lines = [json.dumps(each, ensure_ascii=False) for each in _description(counts)] if counts else []
    long_lists.write_columns(book, _sheet(book, "source_counts"), 2, [(np.arange(len(lines)), lines)])
    for name, keys in KEPT_COLUMNS[contents.period(book)].items():
        if book.find(name):
            entries, earlier = (
                each and (each.by_place if name == "data_counts" else each.by_people)
                for each in (counts, held)
            )
            columns = _columns(book, counts, entries) if counts and entries and len(entries) else {}
            blank = np.full(len(entries) if entries else 0, np.nan)
            long_lists.write_columns(book, _sheet(book, name), 2, [columns.get(key, blank) for key in keys])
            if not (earlier and entries):
                book.show(book.area(name).sheet, bool(entries))


def _description(counts: History) -> list[object]:
    head = {name: getattr(counts, name) for name in _PLAIN} | {
        "ages": counts.ages,
        "before": [*counts.before],
    }
    before = np.reshape([*counts.before.values()], (len(counts.before), len(counts.places))).T.tolist()
    places = [
        [*astuple(place), *(None if total != total else total for total in totals)]
        for place, totals in zip(counts.places, before, strict=True)
    ]
    return [head, *counts.events, *places]


def _columns(book: Book, counts: History, entries: Sparse) -> dict[str, long_lists.Column]:
    keys, names = entries.keys, _names(counts)
    columns: dict[str, long_lists.Column] = {name: floats(each) for name, each in entries.values.items()}
    columns |= {name: (keys[name], names[name]) for name in names.keys() & keys.keys()}
    if "filled" in entries.values:
        columns["filled"] = np.where(entries.values["filled"] > 0, 1.0, np.nan)
    if "place" in keys:
        columns["area"] = keys["place"], [next(iter(place.areas), "") for place in counts.places]
    if counts.system:
        starts = counts.starts()
        weeks = floats([epiweeks.week_of(dt.date.fromordinal(day), counts.system) for day in starts.tolist()])
        columns["year"], columns["week"] = weeks[(keys["period"] - starts[0]) // 7].T
    else:
        first = dt.date.fromordinal(counts.first)
        columns["date"] = floats(keys["period"] - counts.first) + contents.serial(book, first)
    account = groups.grouped(keys["since"], keys["until"])
    days = (
        [dt.date.fromordinal(keys[end][row]) for end in ("since", "until")]
        for row in groups.first_rows(account)
    )
    columns["account"] = account, [f"{since} … {until}" for since, until in days]
    return columns


def _described(book: Book) -> list[Value]:
    return long_lists.read_columns(book, _sheet(book, "source_counts"), 2, 1)[0] if has_room(book) else []


def read(book: Book) -> History | None:
    """The rows may have been sorted, and the workbook's week system changed."""
    if not (lines := _described(book)):
        return None
    try:
        head, *rest = (json.loads(str(line)) for line in lines)
        places = [each for each in rest if isinstance(each, list)]
        counts = History(
            **{name: head[name] for name in _PLAIN if name in head},
            by_place=Sparse({}, {}),
            events=tuple(each for each in rest if isinstance(each, str)),
            places=tuple(Place(name, tuple(areas), *others[:3]) for name, areas, *others in places),
            ages=tuple(head["ages"]),
            before={name: floats([each[at] for each in places]) for at, name in enumerate(head["before"], 5)},
        )
    except (ValueError, KeyError, TypeError, IndexError):
        raise _changed(book, "source_counts", "A2") from None
    by_place = _entries(book, "data_counts", counts)
    by_people = _entries(book, "data_ages", counts) if book.find("data_ages") else None
    counts = replace(counts, by_place=by_place, by_people=by_people if by_people and len(by_people) else None)
    return _in_system(counts, contents.week_system(book)) if counts.system else counts


def _in_system(counts: History, system: str) -> History:
    """As DATOS does, whose first week keeps its number."""
    if counts.system is None or counts.system == system:
        return counts
    first = counts.start
    days = (epiweeks.week_start(*epiweeks.week_of(first, counts.system), system) - first).days

    def moved(entries: Sparse) -> Sparse:
        return entries.with_keys(**{key: entries.keys[key] + days for key in ("period", "since", "until")})

    return replace(
        counts,
        system=system,
        first=counts.first + days,
        last=counts.last + days,
        by_place=moved(counts.by_place),
        by_people=counts.by_people and moved(counts.by_people),
    )


def _entries(book: Book, name: str, counts: History) -> Sparse:
    order = KEPT_COLUMNS[contents.period(book)][name]
    *listed, beside = long_lists.read_columns(book, _sheet(book, name), 2, len(order) + 1)
    if book.area(name).shape[1] != len(order) or book.area(name).left != 1:
        raise _changed(book, name, message("el orden de sus columnas", "the order of its columns"))
    if any(beside):  # the next load would write over it
        raise _changed(
            book, name, f"{column_letters(len(order) + 1)}{beside.index(next(filter(None, beside))) + 2}"
        )
    columns = dict(zip(order, listed, strict=True))

    def decoded(key: str, meaning: Callable[[Any], Any], kind: type = int) -> Any:
        cells, meanings = columns[key], {}
        for cell in set(cells):
            try:
                meanings[cell] = meaning(cell)
            except (ValueError, KeyError, TypeError, AttributeError, OverflowError):
                where = f"{column_letters(order.index(key) + 1)}{cells.index(cell) + 2}"
                raise _changed(book, name, where) from None
        return np.fromiter(map(meanings.__getitem__, cells), kind, len(cells))

    periods = _periods(book, counts, decoded)
    keys = {"period": periods}
    for key, names in _names(counts).items():
        if key in columns:
            position = {text or None: at for at, text in enumerate(names)}
            keys[key] = decoded(
                key, (position | ({None: UNKNOWN} if key in ("age", "sex") else {})).__getitem__
            )
    keys["since"] = decoded("account", lambda text: dt.date.fromisoformat(text[:10]).toordinal())
    keys["until"] = decoded("account", lambda text: dt.date.fromisoformat(text[-10:]).toordinal())
    if len(outside := np.flatnonzero((periods < counts.starts()[0]) | (periods > counts.last))):
        raise _changed(book, name, f"A{outside[0] + 2}")
    values: Mapping[str, Floats] = {
        key: decoded(key, _count, float)
        for key in order
        if key not in _LABELS and (key == "cases" or set(columns[key]) - {None})
    }
    return Sparse(keys, values)


def _count(cell: Value) -> float:
    if not isinstance(cell, float | None):
        raise TypeError(cell)
    return np.nan if cell is None else cell


def _periods(book: Book, counts: History, decoded: Callable[..., Ints]) -> Ints:
    if (system := counts.system) is None:
        return decoded("date", lambda serial: contents.date(book, serial).toordinal())
    years = decoded("year", lambda year: epiweeks.week_start(int(year), 1, system).toordinal())
    return years + decoded("week", lambda week: 7 * (int(week) - 1))
