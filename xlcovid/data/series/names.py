"""Joining places to the rows of a population file or a map, by code or by name, and naming coded places."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from xlcovid.data.breakdown import Breakdown, Place
from xlcovid.text import fold

Row = Sequence[object]
Join = list[tuple[int, ...]]  # for each place, the rows that it may be: only a single one is a join

_TOWN_DIGITS = 3  # Colombia, Mexico and Argentina number towns within their state
_NAME_WORDS = re.compile(r"nom|name|nmbr|\bnm\b|municip|distri|label")


def _key(cell: object) -> str:
    """A code without its leading zeros, which spreadsheets drop, or a name without its case and accents."""
    text = "" if cell is None else str(cell).strip()
    digits = re.fullmatch(r"(\d+)(\.0)?", text)
    return digits[1].lstrip("0") or "0" if digits else fold(text)


def own_name(name: str) -> str:
    """Without the larger place, or the level, that tells it from a namesake."""
    return re.split(r", | \(", name)[0]


def _by_code(place: Place) -> list[str]:
    return [_key(place.code)]


def _by_name(place: Place) -> list[str]:
    """The full name first. TabNet writes the code and the name in one cell."""
    own = own_name(place.name)
    coded = re.fullmatch(r"(\d+) (\D.*)", own)
    return [_key(name) for name in (place.name, place.label, own, *(coded.groups() if coded else ()))]


def _by_state_and_town(place: Place) -> list[str]:
    town, state = _key(place.code or own_name(place.name)), _key(place.areas[0]) if place.areas else ""
    numbered = town.isdigit() and state.isdigit() and len(town) <= _TOWN_DIGITS
    return [state + town.zfill(_TOWN_DIGITS)] if numbered else []


def _by_brazilian_code(place: Place) -> list[str]:
    """SINAN leaves out the check digit that ends the code of a municipality in IBGE's files."""
    code = _key(place.code or re.split(r"[ ,]", place.name)[0])
    if not (code.isdigit() and len(code) == 6):
        return []
    total = sum(sum(divmod(int(digit) * (1 + at % 2), 10)) for at, digit in enumerate(code))
    return [f"{code}{-total % 10}"]


_WAYS: tuple[Callable[[Place], list[str]], ...] = (_by_code, _by_state_and_town, _by_brazilian_code, _by_name)


def _joined_by(places: Sequence[Place], keys: list[list[str]], rows: list[list[str]], column: int) -> Join:
    index = defaultdict(list)
    for at, row in enumerate(rows):
        if column < len(row) and row[column]:
            index[row[column]].append(at)
    found = [next((index[key] for key in own if key in index), []) for own in keys]
    claims = Counter(at for own in found for at in own)
    joined: Join = []
    for place, own in zip(places, found, strict=True):
        shared = any(claims[at] > 1 for at in own)
        if len(own) > 1 or shared:  # namesakes are told apart by the larger places that hold them
            areas = {_key(own_name(area)) for area in place.areas}
            beside = [len(areas & {*rows[at][:column], *rows[at][column + 1 :]}) for at in own]
            told = [at for at, count in zip(own, beside, strict=True) if count == max(beside) > 0]
            exact = rows[own[0]][column] == _key(place.name)
            own = told or (own if exact or not shared else [])
        joined.append(tuple(own))
    taken = Counter(joined)
    return [() if len(own) == 1 and taken[own] > 1 else own for own in joined]


def join(places: Sequence[Place], rows: Sequence[Row], skipped: Iterable[int] = ()) -> Join:
    """Each place's rows, by the one column that holds most of the places' codes, or of their names.

    Where two columns do equally well, only the places on which they agree are joined.
    """
    keyed = [[_key(cell) for cell in row] for row in rows]
    columns = sorted(set(range(max(map(len, keyed), default=0))) - set(skipped))
    tried = [
        _joined_by(places, keys, keyed, column)
        for keys in ([way(place) for place in places] for way in _WAYS)
        if any(map(any, keys))
        for column in columns
    ]

    def worth(joined: Join) -> tuple[int, int]:
        return sum(map(bool, joined)), sum(len(own) == 1 for own in joined)

    most = max(map(worth, tried), default=(0, 0))
    best = [joined for joined in tried if worth(joined) == most] or [[()] * len(places)]
    return [own[0] if len(set(own)) == 1 else () for own in zip(*best, strict=True)]


def join_level(
    places: Sequence[Place], rows: Sequence[Row], skipped: Collection[int] = ()
) -> tuple[Sequence[Place], Join]:
    """The level that the rows are about, `places` itself or larger areas, and its join.

    A province often has the name of one of its districts, which must not be given the province's row.
    """
    own, levels = {place.name for place in places}, [places]
    for depth in range(max((len(place.areas) for place in places), default=0)):
        chains = dict.fromkeys(place.areas[depth:] for place in places if len(place.areas) > depth)
        levels.append([Place(name, tuple(larger)) for name, *larger in chains if name not in own])
    joins = [(level, join(level, rows, skipped)) for level in levels if level or level is places]
    return max(joins, key=lambda each: sum(map(bool, each[1])) ** 2 / max(len(each[0]), 1))


def is_code(name: str) -> bool:
    """Whether a place's name says nothing to a reader, as 73001 and ES-AN do not."""
    return bool(re.fullmatch(r"[A-Z]{0,3}[-_]?\d[\d, .()]*|[A-Z]{2}-[A-Z]{1,3}", name))


def labelled(places: Sequence[Place], headers: Row, rows: Sequence[Row], joined: Join) -> tuple[Place, ...]:
    """The places, with a name for each code that joined. A name that they have only gains its accents."""
    own_rows = [rows[own[0]] if len(own) == 1 else () for own in joined]

    def names(column: int) -> list[str]:
        cells = (str(row[column] or "").strip() if column < len(row) else "" for row in own_rows)
        return [cell if re.search(r"[^\W\d_]{2}", cell) and not is_code(cell) else "" for cell in cells]

    def worth(column: int) -> tuple[int, bool, int]:
        header = fold(str(headers[column])) if column < len(headers) else ""
        words = {name for name in names(column) if len(name) > 2}
        return len(words), bool(_NAME_WORDS.search(header)), -column

    width = max(map(len, own_rows), default=0)
    found = names(max(range(width), key=worth)) if width else [""] * len(places)
    if len(places) > 2 and len(set(found) - {""}) <= sum(map(bool, found)) / 2:
        return tuple(places)  # those are the names of larger places
    shared = Counter(map(fold, found))

    def label(place: Place, name: str) -> str:
        if not (name and is_code(own_name(place.name))):
            return place.label
        name = name if shared[fold(name)] == 1 else f"{name} ({place.name})"
        gains_accents = fold(name) == fold(place.label) and place.label.isascii() and not name.isascii()
        return name if gains_accents or not place.label else place.label

    return tuple(replace(place, label=label(place, name)) for place, name in zip(places, found, strict=True))


def shortened(breakdown: Breakdown) -> Breakdown:
    """Its places shown without their areas, but for those that share a name with another place or an area."""
    places = breakdown.places
    short = [
        place.shown.partition(f", {own_name(place.areas[0])}")[0] if place.areas else place.shown
        for place in places
    ]
    taken = Counter(map(fold, (*short, *{own_name(area) for place in places for area in place.areas})))
    own = (
        replace(place, label=name)
        if taken[fold(name)] == 1 and not is_code(name) and name != "(?)"
        else place
        for place, name in zip(places, short, strict=True)
    )
    return replace(breakdown, places=tuple(own))
