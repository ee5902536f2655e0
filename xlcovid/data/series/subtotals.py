"""Regions that only add up others: the whole under any name, or a zone listed beside its states."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlcovid.methods.arrays import Bools, Floats
from xlcovid.text import fold

# A subtotal has at least this many cases, and differs from its parts by this share at most. With their
# parts, the subtotals make up at least this share of the regions.
LEAST_CASES, SUBTOTAL_TOLERANCE, LEAST_COVERED = 20, 0.005, 0.8
WHOLE_TOLERANCE, LEAST_PARTS = 0.02, 3  # of a region that equals the sum of the others
# With the cases of unknown place, the whole stays just above that sum, where a capital would drift across it.
MOST_ABOVE, NEARLY_ALWAYS, LEAST_PARTS_ABOVE, LEAST_DAYS_ABOVE = 1.15, 0.95, 4, 10
ABOUT_AS_MANY, USUALLY = 0.9, 0.8  # a region that may include the others has this share of theirs, so often


def _run(totals: Floats, sums: Floats, row: int) -> range | None:
    """The rows just before or after it that it is the sum of. `sums` run down the rows, from 0."""
    size = sums[row + 1] - sums[row]
    slack = SUBTOTAL_TOLERANCE * size
    first = int(np.searchsorted(sums, sums[row] - size - slack))
    stop = int(np.searchsorted(sums, sums[row + 1] + size + slack, "right")) - 1
    for run in (range(first, row), range(row + 1, stop)):
        if (
            len(run) > 1
            and abs(sums[run.stop] - sums[run.start] - size) <= slack
            and np.abs(totals[run.start : run.stop].sum(axis=0) - totals[row]).sum() <= slack
        ):
            return run
    return None


@dataclass(frozen=True)
class Standing:
    """The regions' cases side by side, which show whether some include others."""

    regions: tuple[str, ...]
    totals: Floats  # cumulative, with a column for every `step` days
    blank: Bools  # the regions that have no figure at all
    parts: frozenset[int] = frozenset()  # those that an area's own total is known to include
    named_whole: int | None = None
    source: str = ""
    disjoint: bool = False  # none can be a total, and `totals` is not read
    step: int = 1

    def _of(self, rows: Sequence[int]) -> Floats:
        return np.fmax(self.totals[list(rows)], 0)

    def subtotals(self, rows: Sequence[int]) -> frozenset[int]:
        """Those of the rows that are sums of their neighbours. One alone is taken for chance."""
        if self.disjoint:
            return frozenset()
        totals = self._of(rows)
        sums = np.r_[0, np.cumsum(totals.sum(axis=1))]
        large = np.flatnonzero(totals.max(axis=1, initial=0) >= LEAST_CASES).tolist()
        runs = {at: run for at in large if (run := _run(totals, sums, at))}
        covered = set(runs).union(*runs.values())
        sure = len(runs) > 1 and len(covered) >= LEAST_COVERED * len(totals)
        return frozenset(rows[at] for at in runs if sure)

    def _against_the_rest(self, rows: Sequence[int]) -> tuple[int, Floats, Floats]:
        """The largest of the rows, its totals, and those of all the others."""
        totals = self._of(rows)
        at = int(np.argmax(totals.sum(axis=1)))
        repeated = np.isin(rows, [rows[at], *self.subtotals(rows)])
        repeated |= np.isin(rows, list(self.parts)) & (not self.parts.issuperset(rows))
        return rows[at], totals[at], totals.sum(axis=0, where=~repeated[:, None])

    def may_include_the_rest(self, rows: Sequence[int]) -> int | None:
        """The row that usually has about as many cases as all the others together, or more."""
        if self.disjoint or len(rows) < LEAST_PARTS:
            return None
        row, own, rest = self._against_the_rest(rows)
        begun = (own > 0) & (rest > 0)
        ahead = own[begun] >= ABOUT_AS_MANY * rest[begun]
        return row if begun.any() and np.average(ahead, weights=rest[begun]) >= USUALLY else None

    @cached_property
    def whole(self) -> int | None:
        """The region that is the total of the others: by its name, by its numbers, or as the file's name."""
        rows = range(len(self.regions))
        if self.named_whole is not None or self.disjoint or len(rows) == 1:
            return self.named_whole
        row, own, rest = self._against_the_rest(rows)
        if len(rows) > LEAST_PARTS and np.abs(own - rest).sum() < WHOLE_TOLERANCE * rest.sum():
            return row
        just_above = (own >= rest) & (own <= MOST_ABOVE * rest)
        enough = len(rows) > LEAST_PARTS_ABOVE and np.sum(rest > 0) * self.step >= LEAST_DAYS_ABOVE
        if enough and rest[just_above].sum() > NEARLY_ALWAYS * rest.sum():
            return row
        name = fold(self.regions[row])
        names_the_file = len(name) > 1 and f" {name} " in f" {fold(self.source)} "
        return self.may_include_the_rest(rows) if names_the_file else None
