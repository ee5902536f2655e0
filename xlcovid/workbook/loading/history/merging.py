"""A file's counts join those held: which places and events it speaks for, and what is known of the rest."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcovid.data.columns.sparse import Sparse, stacked
from xlcovid.methods.arrays import Bools, Ints, last_known, leading_blanks
from xlcovid.workbook.loading.history import ledger
from xlcovid.workbook.loading.history.counts import PLACE_KEYS, History
from xlcovid.workbook.loading.history.ledger import Span

_DISCARDED = 2  # a place or an event of so few cases may leave a file's next edition with them
_SAME_COUNT = 0.25  # totals further apart than this do not count from the same day


class Merged(NamedTuple):
    counts: History
    span: Span
    untold: tuple[str, ...] = ()  # places and events that have cases in the span, and are not in the file
    restated: tuple[tuple[str, int, float], ...] = ()  # a measure, a period, and what its total gained


def begun(new: History, span: Span) -> Merged:
    def held(entries: Sparse) -> Sparse:
        entries = ledger.accounted(entries, span.first, span.last)
        return entries.summed(*entries.keys)

    counts = replace(new, by_place=held(new.by_place), by_people=new.by_people and held(new.by_people))
    return Merged(_anchored(replace(counts, totals={}), new), span)


def merged(held: History, new: History, span: Span, named: tuple[Bools, Bools]) -> Merged:
    """Both have the same events, places and ages. `named` are the events and the places of the file."""
    new, span, restated = _continued(held, new, span)
    entries, given = held.by_place, new.by_place
    blank = np.all([np.isnan(each) for each in given.values.values()], axis=0)
    if new.absent_is_zero:
        named = (
            _counted(given.where(~blank), "event", named[0]),
            _counted(given.where(~blank), "place", named[1]),
        )
    events, places = (
        _spoken_for(entries, key, flags, span, new.absent_is_zero)
        for key, flags in zip(("event", "place"), named, strict=True)
    )
    if new.absent_is_zero:
        spoken_of = events[entries.keys["event"]] & places[entries.keys["place"]]
        spoken_of &= ~ledger.reported(entries, given.where(blank))
    else:
        spoken_of = ledger.reported(entries, given.where(~blank)) | span.lists_cases & span.contains(entries)
    if span.lists_cases:  # outside its span, a list says nothing of the cases that it lacks
        blank |= ~span.meets(given.keys["period"]) & ~_has_counts(given)
    stays = entries.where(~spoken_of & span.meets(entries.keys["period"]) & (entries.values["cases"] > 0))
    counts = replace(
        new,
        first=min(held.first, new.first, span.first),
        last=max(held.last, new.last, span.last if span.last < held.first else 0),
        absent_is_zero=held.absent_is_zero,
        by_place=ledger.lay(entries, given.where(~blank), span, spoken_of),
        by_people=_people(held.by_people, new.by_people, span, events, stays),
        before=held.before,
        totals={},
    )
    counts = _completed(counts, held, new, span, named, (events, places))
    untold = [held.events[at] for at in np.unique(stays.keys["event"]) if not named[0][at]]
    stays = stays.where(named[0][stays.keys["event"]])
    untold += [held.places[at].shown for at in np.unique(stays.keys["place"]) if not named[1][at]]
    return Merged(_anchored(counts, new), span, tuple(filter(None, untold)), restated)


def _counted(entries: Sparse, key: str, among: Bools) -> Bools:
    return np.asarray(np.bincount(entries.keys[key], minlength=len(among)) > 0)


def _spoken_for(held: Sparse, key: str, named: Bools, span: Span, absent_is_zero: bool) -> Bools:
    """A list also speaks for what it does not name, unless that has cases on the list's own days."""
    if not absent_is_zero:
        return named
    overlaps = (held.keys["since"] <= span.last) & (held.keys["until"] >= span.first)
    superseded = span.contains(held)
    own = superseded | overlaps & span.holds(held.keys["period"])
    cases = np.nan_to_num(held.values["cases"]) * own
    lost, beyond = (np.bincount(held.keys[key], each, len(named)) for each in (cases, cases * ~superseded))
    routine = lost[~named].max(initial=0) <= _DISCARDED and not beyond[~named].any()
    # One that had not reported yet has not reported now.
    unheard = np.bincount(held.keys[key], own & np.isnan(held.values["cases"]), len(named)) > 0
    return np.asarray(named | ((lost == 0) | routine) & ~unheard)


def _people(
    held: Sparse | None, new: Sparse | None, span: Span, events: Bools, stays: Sparse
) -> Sparse | None:
    """They have no place, so where some place's cases stay, the file has only a part of them."""
    if not new:
        return held
    if not held:
        held = ledger.accounted(new.where(np.zeros(len(new), bool)), span.first, span.last)
    periods = Sparse({name: held.keys[name] for name in ("period", "event")}, {})
    spoken_of = events[held.keys["event"]]
    if not span.lists_cases:
        spoken_of &= ledger.reported(periods, new)
    people = ledger.lay(held, new, span, spoken_of, ledger.reported(periods, stays))
    return people.where(_has_counts(people))


def _has_counts(entries: Sparse) -> Bools:
    return np.asarray(np.any([np.abs(each) > 0 for each in entries.values.values()], axis=0))


def _cells(events: Bools, places: Bools, periods: Ints) -> Sparse:
    keys = np.meshgrid(periods, np.flatnonzero(events), np.flatnonzero(places), indexing="ij")
    return Sparse({name: key.ravel() for name, key in zip(PLACE_KEYS, keys, strict=True)}, {})


def _completed(
    counts: History,
    held: History,
    new: History,
    span: Span,
    named: tuple[Bools, Bools],
    spoken: tuple[Bools, Bools],
) -> History:
    """With an entry wherever the lack of one would mean something else than the file does."""
    starts, entries = counts.starts(), counts.by_place
    unheld = starts[(starts + counts.step <= held.first) | (starts > held.last)]
    own = (
        np.intersect1d(unheld, starts[span.meets(starts)])
        if held.absent_is_zero
        else starts[span.meets(starts)]
    )
    every = np.ones(len(counts.events), bool), np.ones(len(counts.places), bool)
    unreported = new.by_place.where(np.isnan(new.by_place.values["cases"]))
    if held.absent_is_zero:
        entries = entries.where(_has_counts(entries) | np.isnan(entries.values["cases"]))
        gap = unheld[
            (unheld + counts.step <= min(new.first, span.first)) | (unheld > max(new.last, span.last))
        ]
        parts = [_cells(*every, gap), unreported.where(np.isin(unreported.keys["period"], own))]
        if new.absent_is_zero:
            parts += [_cells(~spoken[0], every[1], own), _cells(spoken[0], ~spoken[1], own)]
        else:
            parts.append(_cells(*every, own))
        # A file that has nothing in common with those before it does not tell the past of its own cases.
        known = _counted(held.by_place, "event", named[0]), _counted(held.by_place, "place", named[1])
        earlier = starts[~span.meets(starts)]
        if known[0].any() and not (known[0] & named[0]).any():
            parts.append(_cells(named[0], every[1], earlier))
        elif known[1].any() and not (known[1] & named[1]).any():
            parts.append(_cells(every[0], named[1], earlier))
        lacking, value = (
            stacked([Sparse({key: part.keys[key] for key in PLACE_KEYS}, {}) for part in parts]),
            np.nan,
        )
        lacking = lacking.where(
            ~ledger.reported(lacking, new.by_place.where(~np.isnan(new.by_place.values["cases"])))
        )
    elif new.absent_is_zero:
        lacking, value = _cells(*named, own), 0.0
        lacking = lacking.where(~ledger.reported(lacking, unreported))
    else:
        return counts
    lacking = lacking.where(~ledger.reported(lacking, entries))
    measures = ["cases"] if value else list(new.by_place.values)
    lacking = lacking.with_values(**{name: np.full(len(lacking), value) for name in measures})
    joined = stacked([entries, ledger.accounted(lacking, span.first, span.last)])
    return replace(counts, by_place=joined.summed(*entries.keys) if len(lacking) else entries)


def _continued(
    held: History, new: History, span: Span
) -> tuple[History, Span, tuple[tuple[str, int, float], ...]]:
    """Cumulative totals that start among those held: their first period is the rise over the held total."""
    entries, restated = new.by_place, []
    starts = np.arange(min(held.starts()[0], new.starts()[0]), new.last + 1, new.step)
    for name in sorted(new.totals.keys() & held.by_place.values.keys()):
        totals, grid, places = new.totals[name], held.grid(name, starts), np.arange(len(new.places))
        first = np.minimum(leading_blanks(totals), totals.shape[1] - 1)
        at = first + len(starts) - totals.shape[1]
        earlier = np.nansum(np.where(np.arange(len(starts)) < at[:, None], grid, 0), axis=1)
        earlier += np.nan_to_num(held.before.get(name, 0.0))
        rise = totals[places, first] - earlier
        gained = rise - np.nan_to_num(grid[places, at])
        # A total far above the held one is its sequel only if that is known to be a total too.
        adjoins = np.isnan(grid[places, at]) & (rise >= 0) & ~np.isnan(held.before.get(name, np.nan))
        follows = (at > 0) & ~np.isnan(grid[places, at - 1] + rise)
        follows &= (np.abs(gained) <= _SAME_COUNT * earlier) | adjoins
        if not follows.any():
            continue
        periods = starts[at[follows]]
        keys = {"period": periods, "event": np.full(len(periods), new.main_event), "place": places[follows]}
        firsts = Sparse(keys | {"filed": periods}, {name: rise[follows]})
        if name in entries.values:
            superseded = ledger.reported(entries, firsts)
            entries = entries.with_values(**{name: np.where(superseded, np.nan, entries.values[name])})
        entries, span = stacked([entries, firsts]), replace(span, first=min(span.first, int(periods.min())))
        revised = (
            follows
            & ~np.isnan(grid[places, at])
            & span.holds(starts[at])
            & (starts[at] + new.step - 1 <= held.last)
        )
        if gain := float(gained[revised].sum()):
            restated.append((name, int(periods.min()), gain))
    return replace(new, by_place=entries), span, tuple(restated)


def _anchored(counts: History, new: History) -> History:
    """Each place's entries add up to the last total that the file gives for it."""
    before, starts, places = dict(counts.before), counts.starts(), np.arange(len(counts.places))
    for name, totals in new.totals.items():
        last = last_known(totals) - 1
        counted = np.where(starts <= new.starts()[last, None], counts.grid(name), 0)
        rest = totals[places, last] - np.nansum(counted, axis=1)
        before[name] = np.where(np.isnan(rest), before.get(name, np.nan), rest)
    return replace(counts, before=before)
