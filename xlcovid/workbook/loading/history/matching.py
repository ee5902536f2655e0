"""Telling which of a file's events, places and age bands are those that the workbook holds."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcovid.data.breakdown import UNKNOWN, Place
from xlcovid.data.columns.sparse import Sparse
from xlcovid.data.dataset import Note
from xlcovid.methods.arrays import Bools, Floats, Ints, floats
from xlcovid.text import Text, fold
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.loading.history.ledger import Span

_TELLING, _ALIKE = 20, 0.15  # series of so many cases are the same cases if they differ by less than this
_OTHER_PLACES = Text("Otros lugares", "Other places")
_RENAMED = Text(
    "{new} tiene los casos que tenía {old}, y se toma como el mismo lugar.",
    "{new} has the cases that {old} had, and is taken as the same place.",
)
_REDIVIDED = Text(
    "Estos datos reparten los mismos casos entre otros lugares. Los casos anteriores de {old}, y de los "
    "demás que ya no figuran, quedan sin lugar.",
    "These data divide the same cases among other places. The earlier cases of {old}, and of the others that "
    "no longer appear, now have no place.",
)
_OTHER_BANDS = Note(
    Text("Otras edades", "Other ages"),
    Text(
        "Los grupos de edad no son los de antes. Los casos anteriores de los que ya no existen quedan sin "
        "edad.",
        "The age bands are not those of before. The earlier cases of the bands that are gone now have no "
        "age.",
    ),
)


class Matched(NamedTuple):
    """Both have the same events, places and ages."""

    held: History
    new: History
    named: tuple[Bools, Bools]  # the events and the places that the file speaks of
    remarks: list[Note]


def key(name: str) -> str:
    return "?" * name.startswith("(?)") + (fold(name) or name)


def _positions(held: Sequence[str], new: Sequence[str]) -> list[int | None]:
    """Of each new name among those held, as written or else whatever its case and accents."""
    exact, folded = ({form(name): at for at, name in enumerate(held)} for form in (str, key))
    return [exact.get(name, folded.get(key(name))) for name in new]


def _events(held: History, new: History) -> tuple[tuple[str, ...], Ints]:
    events, found = list(held.events), _positions(held.events, new.events)
    if found[new.main_event] is None and "" in (events[held.main_event], new.events[new.main_event]):
        found[new.main_event] = held.main_event
        events[held.main_event] += new.events[new.main_event]
    for at, name in enumerate(new.events):
        if found[at] is None:
            found[at] = len(events)
            events.append(name)
    return tuple(events), np.array(found)


def _updated(held: Place, new: Place) -> Place:
    return Place(
        new.name or held.name,
        new.areas or held.areas,
        new.code or held.code,
        new.population or held.population,
        new.label or held.label,
    )


def _places(held: History, new: History) -> tuple[list[Place], Ints]:
    """A code outranks a name: namesakes differ in it, and a place that is spelt anew keeps it."""
    places = list(held.places)
    found = _positions([place.name for place in places], [place.name for place in new.places])
    coded = {place.code: at for at, place in enumerate(places) if place.code}
    # A file names a place with its area only while it has a namesake, or several areas.
    short = [key(place.name.partition(",")[0]) for place in places]
    for at, place in enumerate(new.places):
        if place.code in coded:
            found[at] = coded[place.code]
        elif len(places) == len(new.places) == 1 and "" in (place.name, places[0].name):
            found[at] = 0
        elif found[at] is None:
            own = key(place.name.partition(",")[0])
            alike = [row for row, name in enumerate(short) if name == own and _may_be(places[row], place)]
            found[at] = alike[0] if len(alike) == 1 and alike[0] not in found else None
    for at, place in enumerate(new.places):
        if (row := found[at]) is None:
            found[at] = len(places)
            places.append(place)
        else:
            places[row] = replace(_updated(places[row], place), name=places[row].name or place.name)
    return places, np.array(found)


def _may_be(held: Place, new: Place) -> bool:
    areas = [{key(area.partition(",")[0]) for area in place.areas[:1]} for place in (held, new)]
    return not (held.code and new.code) and (areas[0] == areas[1] or not all(areas))


def _rekeyed(entries: Sparse | None, name: str, position: Ints) -> Sparse | None:
    return entries and entries.with_keys(**{name: position[entries.keys[name]]})


def _by_week(counts: History, places: Bools, starts: Ints) -> Floats:
    keys = counts.by_place.keys
    own = places[keys["place"]] & np.isin(keys["period"], starts)
    cases = np.nan_to_num(counts.by_place.values["cases"][own])
    return floats(
        np.bincount((keys["period"][own] - starts[0]) // 7, cases, (starts[-1] - starts[0]) // 7 + 1)
    )


def _same_cases(held: History, new: History, span: Span, gone: Bools, come: Bools) -> bool:
    starts = held.starts()[span.holds(held.starts())]
    if not (len(starts) and gone.any() and come.any()):
        return False
    before, now = _by_week(held, gone, starts), _by_week(new, come, starts)
    return bool(before.sum() >= _TELLING and np.abs(before - now).sum() <= _ALIKE * before.sum())


def _with_cases(counts: History, span: Span, last: int) -> Bools:
    periods, cases = counts.by_place.keys["period"], counts.by_place.values["cases"]
    own = span.holds(periods) & (periods <= last) & (cases > 0)
    return np.asarray(np.bincount(counts.by_place.keys["place"][own], minlength=len(counts.places)) > 0)


def matched(held: History, new: History, span: Span) -> Matched:
    events, event_at = _events(held, new)
    places, place_at = _places(held, new)
    main, remarks = int(event_at[new.main_event]), []
    new = replace(
        new,
        events=events,
        main_event=main,
        by_place=new.by_place.with_keys(event=event_at[new.by_place.keys["event"]]),
        by_people=_rekeyed(new.by_people, "event", event_at),
    ).regrouped(places, place_at)
    count = len(held.places)
    held = replace(
        held, events=events, main_event=main, before=held.before if main == held.main_event else {}
    )
    held = held.regrouped(places, np.arange(count))
    position = np.arange(len(places))
    named = np.isin(position, place_at)
    gone, come = (
        ~named & _with_cases(held, span, held.last),
        (position >= count) & _with_cases(new, span, held.last),
    )
    unplaced = count == 1 and places[0].name == "" and not named[0]
    if unplaced or _same_cases(held, new, span, gone, come):
        old = places[int(np.argmax(gone))]
        if gone.sum() == come.sum() == 1 and not unplaced:
            row = int(np.argmax(come))
            remarks.append(Note(_OTHER_PLACES, _RENAMED.format(old=old.shown, new=places[row].shown)))
            places[row], position[gone] = _updated(old, places[row]), row
        else:
            remarks += [Note(_OTHER_PLACES, _REDIVIDED.format(old=old.shown))] * (not unplaced)
            gone |= ~named & (not named[:count].any())
            row = next((at for at, place in enumerate(places) if not place.name), int(np.argmax(gone)))
            places[row], position[gone] = Place(""), row
            entries = held.by_place
            covered = (position[entries.keys["place"]] == row) & span.meets(entries.keys["period"])
            held = replace(held, by_place=entries.where(~covered))
        rows, position = np.unique(position, return_inverse=True)
        held, new = (each.regrouped([places[row] for row in rows], position) for each in (held, new))
        named = named[rows]
    held, new = _with_same_ages(held, new, remarks)
    return Matched(held, new, (np.isin(np.arange(len(events)), event_at), named), remarks)


def _with_same_ages(held: History, new: History, remarks: list[Note]) -> tuple[History, History]:
    """A file's own bands may lack one that had no cases."""
    ages = held.ages if set(new.ages) <= set(held.ages) else new.ages
    if not set(held.ages) <= set(ages):
        remarks.append(_OTHER_BANDS)

    def banded(counts: History) -> History:
        position = np.array([*(ages.index(age) if age in ages else UNKNOWN for age in counts.ages), UNKNOWN])
        people = _rekeyed(counts.by_people, "age", position)
        joins = people and UNKNOWN in position[:-1]
        return replace(
            counts, ages=ages, by_people=people.summed(*people.keys) if people and joins else people
        )

    return banded(held), banded(new)
