"""A file's counts laid over those held, so that no case is lost and none is counted twice.

A case is filed under a day: its own, or that of its report if it is dated by onset. Each held entry has the
keys `since` and `until`, the filing days of the file that brought it. So a later file can take the place of
an earlier one, late cases included, and leave alone what others brought.
"""

from dataclasses import dataclass

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.sparse import Sparse, stacked
from xlcovid.methods.arrays import Bools, Floats, Ints

ACCOUNT = ("since", "until")
_LONGEST_DELAY = 56  # days from onset to report, but for a few cases


@dataclass(frozen=True)
class Span:
    """The filing days of which a file is the full account. Days are ordinals."""

    first: int
    last: int
    step: int  # the days in a period
    lists_cases: bool = False  # else it is a table, whose number is all there is to say of a period
    by_onset: bool = False

    def holds(self, periods: groups.Numbers) -> Bools:
        """The periods that lie wholly within it."""
        return np.asarray((periods >= self.first) & (periods + self.step - 1 <= self.last))

    def meets(self, periods: groups.Numbers) -> Bools:
        return np.asarray((periods + self.step > self.first) & (periods <= self.last))

    def contains(self, held: Sparse) -> Bools:
        """The entries that came in a file which this one spans."""
        return np.asarray((held.keys["since"] >= self.first) & (held.keys["until"] <= self.last))


def cell_keys(entries: Sparse) -> list[str]:
    return [name for name in entries.keys if name not in (*ACCOUNT, "filed")]


def accounted(entries: Sparse, first: int, last: int) -> Sparse:
    """As brought by a file of those days."""
    keys = {name: entries.keys[name] for name in cell_keys(entries)}
    days = {name: np.full(len(entries), day) for name, day in zip(ACCOUNT, (first, last), strict=True)}
    return Sparse(keys | days, entries.values)


def _cells(held: Sparse, new: Sparse) -> tuple[Ints, Ints, int]:
    cell = groups.grouped(*(np.concatenate([held.keys[key], new.keys[key]]) for key in cell_keys(held)))
    return cell[: len(held)], cell[len(held) :], groups.count(cell)


def reported(held: Sparse, new: Sparse) -> Bools:
    """The held entries for whose period, event and place the file has an entry."""
    own, other, count = _cells(held, new)
    return np.asarray(np.bincount(other, minlength=count)[own] > 0)


def lay(held: Sparse, new: Sparse, span: Span, spoken_of: Bools, in_part: Bools | None = None) -> Sparse:
    """Only the held entries that the file has `spoken_of` can change.

    Where it has only part of what an entry counts (part of its week, or `in_part`), the cases that both must
    hold are counted once. A measure that the file leaves blank keeps its number.
    """
    since, until, period = (held.keys[name] for name in (*ACCOUNT, "period"))
    overlaps = spoken_of & (since <= span.last) & (until >= span.first)
    whole = span.holds(period) & (overlaps if span.lists_cases else spoken_of)
    if span.by_onset:  # what was reported after the file's last day cannot be in it
        whole &= (until <= span.last) | (period < span.last - _LONGEST_DELAY)
    replaced = whole | overlaps & span.contains(held)
    if in_part is not None:
        replaced &= ~in_part
    shared = overlaps & ~replaced
    parts = (
        held.where(~replaced & ~shared),
        _trimmed(_less(held.where(shared), new, span), span),
        accounted(_left_blank(held.where(replaced), new, span), span.first, span.last),
        accounted(new, span.first, span.last),
    )
    return stacked(parts).summed(*cell_keys(held), *ACCOUNT)


def _less(held: Sparse, new: Sparse, span: Span) -> Sparse:
    """Without the cases that the file brings again: those filed on the days of the entry's own file."""
    values = {name: each.copy() for name, each in held.values.items()}
    account = groups.grouped(*(held.keys[name] for name in ACCOUNT))
    own, other, count = _cells(held, new)
    filed = new.keys["filed"]
    for row in groups.first_rows(account).tolist():
        since, until = (held.keys[name][row] for name in ACCOUNT)
        again, rows = (filed <= until) & ((filed >= since) | (filed < span.first)), account == account[row]
        for name in values.keys() & new.values.keys():
            repeated = groups.sums(other[again], new.values[name][again], count)[own[rows]]
            before = values[name][rows]
            values[name][rows] = np.where(repeated > 0, np.maximum(before - repeated, 0), before)
    return Sparse(held.keys, values)


def _trimmed(held: Sparse, span: Span) -> Sparse:
    """The span's days are the new file's from now on."""
    since, until, period = (held.keys[name] for name in (*ACCOUNT, "period"))
    before = (since < span.first) & ((until <= span.last) | (period < span.first))
    after = ~before & (until > span.last)
    return held.with_keys(
        since=np.select([before, after], [since, span.last + 1], span.first),
        until=np.select([before, after], [span.first - 1, until], span.last),
    )


def _left_blank(replaced: Sparse, new: Sparse, span: Span) -> Sparse:
    """Of the entries that give way, the measures for which the file has no number."""
    own, other, count = _cells(replaced, new)
    values: dict[str, Floats] = {}
    for name, each in replaced.values.items():
        if name not in new.values:
            values[name] = each
        elif not span.lists_cases:
            values[name] = np.where(np.isnan(groups.sums(other, new.values[name], count))[own], each, np.nan)
    kept = np.zeros(len(replaced), bool)
    for each in values.values():
        kept |= ~np.isnan(each)
    if span.lists_cases:  # an entry with no cases would read as no report
        values.setdefault("cases", np.zeros(len(replaced)))
    return Sparse(replaced.keys, values).where(kept)
