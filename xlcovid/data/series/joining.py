"""The tallies of all the tables as one: the same regions and diseases, and each report counted once."""

import datetime as dt
import functools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups, repeats
from xlcovid.data.columns.sparse import Sparse, stacked
from xlcovid.data.dataset import Note
from xlcovid.data.options import COUNTS, OUTCOMES, ReadOptions
from xlcovid.data.series import repairs
from xlcovid.data.tally.counts import Tally
from xlcovid.data.words import categories
from xlcovid.errors import Answer, ChoiceNeeded, UserError
from xlcovid.methods.arrays import Bools, Floats, Ints
from xlcovid.text import fold, message

MAX_DAYS = 40_000
_NEVER_CONFLICT = ("population", "filled")


def _key(name: str) -> str:
    return fold(name) or name


class Names:
    """The distinct names of several tables, whatever their case and accents, as each first stands."""

    def __init__(self, names: Iterable[str]) -> None:
        spellings: dict[str, str] = {}
        for name in names:
            spellings.setdefault(_key(name), name)
        self.has_unnamed = "" in spellings and len(spellings) > 1
        self.listed = tuple(name for name in spellings.values() if name) or ("",)
        self._index = {_key(name): at for at, name in enumerate(self.listed)}

    def index(self, name: str) -> int:
        """Its position in `listed`; 0 for no name."""
        return self._index.get(_key(name), 0)


@dataclass(frozen=True)
class Joined:
    """`records` are those of the tallies, in their order, with NaN for a value that does not count."""

    tallies: tuple[Tally, ...]
    regions: Names
    events: tuple[str, ...]
    rows: tuple[Ints, ...]  # for each tally, the position of each of its places
    kinds: tuple[Ints, ...]  # and of each of its diseases
    records: Sparse
    cumulative: Mapping[str, bool]  # for each measure that makes a daily series
    first: int  # as an ordinal
    days: int
    notes: tuple[Note, ...] = ()

    @property
    def start(self) -> dt.date:
        return dt.date.fromordinal(self.first)

    @property
    def chief(self) -> str:
        """The measure that stands for the cases."""
        return "cases" if "cases" in self.cumulative else "active"

    @property
    def options(self) -> ReadOptions:
        return self.having(self.chief)[0].options

    @functools.cached_property
    def offsets(self) -> Ints:
        """Where each tally's records start, and where the last one's end."""
        return np.cumsum([0, *(len(tally.records) for tally in self.tallies)])

    def having(self, measure: str) -> list[Tally]:
        """The tallies that give it."""
        return [tally for tally in self.tallies if measure in tally.records.values]

    def adds_up(self, measure: str) -> bool:
        """Whether its values are each period's own counts."""
        return measure in (*COUNTS, *OUTCOMES) and not self.cumulative.get(measure)


def join(tallies: Sequence[Tally]) -> Joined:
    """The tallies as one. A table that names no place, or no disease, is of the one that the others name."""
    regions = Names(place.name for tally in tallies for place in tally.tree.places)
    if regions.has_unnamed and len(regions.listed) > 1:
        raise UserError(
            message(
                "unos archivos tienen regiones y otros no, así que no se pueden unir",
                "some of the files have regions and others have none, so they cannot be joined",
            )
        )
    events, kinds = _events(tallies)
    rows = tuple(np.array([regions.index(place.name) for place in tally.tree.places]) for tally in tallies)
    cumulative = {name: _is_cumulative(tallies, name) for name in repairs.NAMES if _series_of(tallies, name)}
    tallies = tuple(_without_rival_outcomes(tally, cumulative) for tally in tallies)
    records = stacked(
        [
            tally.records.with_keys(
                place=places.astype(np.int32)[tally.records.keys["place"]],
                event=diseases.astype(np.int16)[tally.records.keys["event"]],
            )
            for tally, places, diseases in zip(tallies, rows, kinds, strict=True)
        ]
    )
    first = min(tally.timing.first for tally in tallies)
    days = max(tally.timing.covered[1] for tally in tallies) - first + 1
    if days > MAX_DAYS:
        start, end = (dt.date.fromordinal(day) for day in (first, first + days - 1))
        raise UserError(
            message(
                f"los datos abarcan {days} días, del {start} al {end}, y el límite es de {MAX_DAYS}: elija "
                "filas con --where",
                f"the data span {days:,} days, {start} to {end}, and the limit is {MAX_DAYS:,}: pick rows "
                "with --where",
            )
        )
    return _counted_once(Joined(tallies, regions, events, rows, kinds, records, cumulative, first, days))


def _events(tallies: Sequence[Tally]) -> tuple[tuple[str, ...], tuple[Ints, ...]]:
    """The diseases, and the position of each tally's. A file for each form of one disease makes one."""
    names = Names(name for tally in tallies for name in tally.events)
    one_each = all(len(tally.events) == 1 for tally in tallies)
    if one_each and (categories.are_one_disease(names.listed) or tallies[0].options.where):
        return (min(names.listed, key=len),), tuple(np.zeros(1, np.int64) for _ in tallies)
    if len(names.listed) > 1 and (names.has_unnamed or not tallies[0].options.every_event):
        raise _several_diseases(tallies)
    return names.listed, tuple(np.array([names.index(name) for name in tally.events]) for tally in tallies)


def _several_diseases(tallies: Sequence[Tally]) -> ChoiceNeeded:
    held = advice.listed((f"{t.source}: {advice.listed(t.events, 3) or '?'}" for t in tallies), mark="; ")
    names = dict.fromkeys(name for tally in tallies for name in tally.events if name)
    return ChoiceNeeded(
        message(
            f"los archivos son de enfermedades distintas, que no se suman ({held}). Dé solo los de una; o, "
            "si son la misma, diga --column event= sin encabezado",
            f"the files are of different diseases, which do not add up ({held}). Give only those of one; or, "
            "if they are the same, say --column event= with no header",
        ),
        message(
            f"¿Son una misma enfermedad {advice.listed(names)}?", f"Are {advice.listed(names)} one disease?"
        ),
        [Answer(message("Sí: sumarlos", "Yes: add them up"), {"column": {"event": ""}})],
    )


def _series_of(tallies: Sequence[Tally], measure: str) -> list[Tally]:
    return [tally for tally in tallies if measure in tally.cumulative]


def _is_cumulative(tallies: Sequence[Tally], name: str) -> bool:
    kinds = {tally.cumulative[name] for tally in _series_of(tallies, name)}
    if len(kinds) > 1:
        raise UserError(
            message(
                f"un archivo da {name} como acumulado y otro como diario: dé solo uno de ellos",
                f"one file gives {name} as cumulative and another as daily: give one of them only",
            )
        )
    return kinds.pop()


def _without_rival_outcomes(tally: Tally, series: Mapping[str, bool]) -> Tally:
    """The tally without the deaths that its cases mark, where another table counts them."""
    values = tally.records.values
    own = {name: each for name, each in values.items() if name in tally.cumulative or name not in series}
    return replace(tally, records=Sparse(tally.records.keys, own))


def _counted_once(joined: Joined) -> Joined:
    """The same, without the values that repeat a report, and with a note on each."""
    keys, values = joined.records.keys, dict(joined.records.values)
    lists = [
        name for name in values if joined.adds_up(name) and all(t.line_list for t in joined.having(name))
    ]
    if len(lists) == len(values):
        return joined
    cell = groups.grouped(keys["place"], keys["event"], keys["day"])
    slot = groups.grouped(cell, keys["moved"]) if "moved" in keys else cell
    log = repairs.Log(joined.start, joined.regions.listed)
    for name in (name for name in values if name not in lists and groups.count(cell) < len(cell)):
        asked, additive = joined.options.duplicates, joined.adds_up(name)
        policy = (
            "last" if name in _NEVER_CONFLICT else asked or (None if name in joined.cumulative else "last")
        )
        describe = functools.partial(_describe, joined, name)
        values[name], rows, by_policy = repeats.settle(slot, values[name], policy, additive, describe)
        if name in joined.cumulative and name not in _NEVER_CONFLICT:
            fault = repairs.CONFLICT if by_policy else repairs.REPEAT
            log.add_at(name, fault, keys["place"][rows], keys["day"][rows] - joined.first)
        if "moved" in keys and not additive:
            values[name] = _outdated_by_week_53(values[name], cell, keys["moved"] > 0)
    return replace(joined, records=Sparse(keys, values), notes=tuple(log.notes))


def _outdated_by_week_53(values: Floats, cell: Ints, moved: Bools) -> Floats:
    """The totals, with that of a week 53 in place of that of the week that it was moved to."""
    return np.where(np.isin(cell, cell[moved & ~np.isnan(values)]) & ~moved, np.nan, values)


def _describe(joined: Joined, measure: str, rows: Ints) -> tuple[str, str, list[str]]:
    place, event, day = (int(joined.records.keys[name][rows[0]]) for name in ("place", "event", "day"))
    tables = np.searchsorted(joined.offsets, rows, side="right") - 1
    lines = [
        f"{joined.tallies[table].source} {message('línea', 'line')} {line}"
        for table, line in zip(tables, joined.records.keys["line"][rows], strict=True)
    ]
    disease = joined.events[event] if len(joined.events) > 1 else ""
    when = " ".join(filter(None, (str(dt.date.fromordinal(day)), joined.regions.listed[place], disease)))
    return when, measure, lines
