"""The values of a stratum that include others: "Total", "00+", or a band of ages that holds narrower ones."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column
from xlcovid.data.words import categories, label_headers
from xlcovid.errors import ChoiceNeeded
from xlcovid.methods.arrays import Bools, Floats, Ints, floats
from xlcovid.text import message

MOSTLY = (
    0.9  # of the records, in which a total equals its parts, or a wide band has at least its parts' cases
)
LARGEST_CHANCE_TOTAL = 2  # cases, up to which a value may equal the others by chance
FEW_RECORDS = 4  # too few to show a likeness that is not exact
# A total that also holds the cases of unknown age or sex: how often it has at least its parts', and how much.
NEARLY_ALWAYS, MOST_UNKNOWN = 0.95, 1.15
# Two values count the same cases where they pass this size, and are mostly equal. Or else, among the records
# above the second size, more than this share and this number are equal.
SMALL_COUNT, CHANCE_COUNT, EQUAL_SHARE, EQUAL_RECORDS = 5, 3, 0.7, 10
LARGEST_COMPARED = 4  # values that are compared so; among many small ones, some are alike by chance
_MOST_COMPARED = 60  # pairs


@dataclass(frozen=True, eq=False)
class Cover:
    """A value of a column that includes others."""

    column: Column
    code: int
    included: Bools  # a flag for each of the column's labels

    def without_parts(self, cell: Ints, kept: Bools) -> Bools:
        """The `kept` rows, less its parts in the cells that have it."""
        codes = self.column.labels.codes
        has_cover = np.bincount(cell[kept & (codes == self.code)], minlength=groups.count(cell)) > 0
        return np.asarray(kept & ~(has_cover[cell] & self.included[codes]))

    def without_itself(self, cell: Ints, kept: Bools) -> Bools:
        """The `kept` rows, less its own in the cells that have any of its parts."""
        codes = self.column.labels.codes
        has_parts = np.bincount(cell[kept & self.included[codes]], minlength=groups.count(cell)) > 0
        return np.asarray(kept & ~(has_parts[cell] & (codes == self.code)))

    def sums(self, cell: Ints, values: Floats) -> tuple[Floats, Floats]:
        """Its own and its parts', in the cells that have both and any case."""
        codes, known = self.column.labels.codes, np.isfinite(values)
        sides = known & (codes == self.code), known & self.included[codes]
        own, parts = (np.bincount(cell[rows], values[rows], groups.count(cell)) for rows in sides)
        has_own, has_parts = (np.bincount(cell[rows], minlength=groups.count(cell)) > 0 for rows in sides)
        compared = has_own & has_parts & (own + parts > 0)
        return floats(own[compared]), floats(parts[compared])


def _all_but(column: Column, code: int) -> Cover:
    return Cover(column, code, np.arange(len(column.labels.names)) != code)


def _total(column: Column, cell: Ints, values: Floats) -> Cover | None:
    """The value that is the total of the others, by its name or by its numbers."""
    names, codes = column.labels
    sizes = np.bincount(codes, np.where(np.isfinite(values), values, 0), len(names))
    if named := [at for at, name in enumerate(names) if categories.is_all(name)]:
        return _all_but(column, max(named, key=lambda at: sizes[at]))
    cover = _all_but(column, int(np.argmax(sizes)))
    own, parts = cover.sums(cell, values)
    name = names[cover.code]
    if len(own) < 2 or (len(names) < 3 and name) or categories.excludes_the_others(name, names):
        return None
    if np.mean(own == parts) >= MOSTLY and own.max() > LARGEST_CHANCE_TOTAL:
        return cover
    nearly = len(own) > FEW_RECORDS and np.mean(own >= parts) >= NEARLY_ALWAYS
    nearly = nearly and own.sum() <= MOST_UNKNOWN * parts.sum()
    return cover if nearly and not categories.is_part(name) else None


def has_total(column: Column, cell: Ints, values: Floats) -> bool:
    """Whether one of the column's values is the total of the others."""
    return _total(column, cell, values) is not None


def _wider_bands(column: Column, cell: Ints, values: Floats) -> list[Cover]:
    bands = [categories.age_band(name) for name in column.labels.names]
    found = []
    for code, band in enumerate(bands):
        included = np.array(
            [bool(band and b and b != band and band[0] <= b[0] and b[1] <= band[1]) for b in bands]
        )
        if band and included.any():
            found.append((band[0] - band[1], code, Cover(column, code, included)))
    covers, kept = [], np.isfinite(values)
    for *_, cover in sorted(found, key=lambda each: each[:2], reverse=True):  # the narrowest first
        own, parts = cover.sums(cell, np.where(kept, values, np.nan))
        if len(own) and np.mean(own >= parts) >= MOSTLY:
            covers.append(cover)
            kept = cover.without_parts(cell, kept)
    return covers


def are_the_same_cases(one: Floats, other: Floats) -> bool:
    """Whether two series are equal too often for chance, which seldom makes large counts equal."""
    equal, large = one == other, np.maximum(one, other) > CHANCE_COUNT
    return (
        len(one) > FEW_RECORDS
        and one.max() > SMALL_COUNT
        and bool(equal.mean() > MOSTLY or equal[large].sum() > max(EQUAL_SHARE * large.sum(), EQUAL_RECORDS))
    )


def _refuse_overlap(source: str, column: Column, cell: Ints, values: Floats) -> None:
    """Raises for sexes beside ages, bands that share ages, or two ways of splitting the same cases."""
    names, codes = column.labels
    used = np.flatnonzero(np.bincount(codes[np.isfinite(values)], minlength=len(names))).tolist()
    bands = {at: band for at in used if (band := categories.age_band(names[at]))}
    sexes = [at for at in used if categories.is_sex(names[at])]
    pairs = [(sexes[0], min(bands))] if sexes and bands else []
    pairs += [
        (a, b)
        for a, b in itertools.combinations(bands, 2)
        if min(bands[a][1], bands[b][1]) - max(bands[a][0], bands[b][0]) > 1
    ]
    sizes = np.bincount(codes, np.where(np.isfinite(values), values, 0), len(names))
    largest = sorted(used, key=lambda at: -sizes[at])[:LARGEST_COMPARED]
    apart = {at for at in largest if categories.excludes_the_others(names[at], names)}
    if label_headers.is_indicator(column.header):  # an export repeats a number beside each measure's name
        apart = set()
    twins = [pair for pair in itertools.combinations(largest, 2) if not apart.issuperset(pair)]
    with_cases = groups.distinct(cell[values > 0])
    for one, other in (pairs + twins)[:_MOST_COMPARED]:
        own, parts = Cover(column, one, np.arange(len(names)) == other).sums(cell, values)
        together = len(own) > (groups.count(cell) / 2 if (one, other) in pairs else with_cases / 2)
        if together and ((one, other) in pairs or are_the_same_cases(own, parts)):
            ways = [sexes] if bands and sexes else [[one], [other]]
            # Of three values or more, or of bands that share ages, one alone may lack some cases.
            offered = ways if (bands and sexes) or (len(used) == 2 and not bands) else []
            raise _overlapping(source, column, (one, other), ways[0], offered)


def _overlapping(
    source: str, column: Column, pair: tuple[int, int], advised: list[int], offered: list[list[int]]
) -> ChoiceNeeded:
    names, header = column.labels.names, column.header
    (one, other), option = (
        (names[at] for at in pair),
        advice.where_option(header, *(names[at] for at in advised)),
    )
    picks = ([names[at] for at in way] for way in offered)
    return ChoiceNeeded(
        message(
            f"{source}: {one!r} y {other!r}, bajo {header!r}, cuentan en parte los mismos casos. Elija "
            f"valores que no se solapen, con un --where para cada uno: {option}",
            f"{source}: {one!r} and {other!r}, under {header!r}, count some of the same cases. Pick values "
            f"that do not overlap, with a --where for each: {option}",
        ),
        message(f"¿Qué valores de {header!r} se cuentan?", f"Which values of {header!r} count?"),
        [advice.where_answer(" + ".join(values), header, *values) for values in picks],
    )


def _totals_of_each_disease(
    column: Column, cells: Sequence[Ints], values: Floats, event: Codes
) -> list[Cover]:
    """The totals that only one disease has, as "RSV" is of its subtypes. `cells` are the groupings to try."""
    codes = column.labels.codes
    pairs = groups.first_rows(groups.grouped(codes, event))
    alone = pairs[np.bincount(codes[pairs])[codes[pairs]] == 1]
    covers = []
    for disease in np.unique(event[alone]).tolist():
        rows = np.flatnonzero((event == disease) & np.isfinite(values))
        own = column.take(rows)
        found = (_total(own, groups.grouped(cell[rows]), values[rows]) for cell in cells if len(rows))
        if total := next(filter(None, found), None):
            code = int(codes[rows[np.argmax(own.labels.codes == total.code)]])
            covers += [_all_but(column, code)] * (code in codes[alone])
    return covers


def find_covers(
    source: str, columns: Sequence[Column], cell: Ints, values: Floats, event: Codes | None = None
) -> list[Cover]:
    """The totals among the strata. Each column is judged once those before it are free of theirs.

    `event` is each row's disease, where there are several. No cell has two.
    """
    covers, kept = [], np.isfinite(values)
    for column in columns:
        others = groups.grouped(cell, *(other.labels.codes for other in columns if other is not column))
        total = _total(column, others, np.where(kept, values, np.nan)) or _total(
            column, cell, np.where(kept, values, np.nan)
        )
        if total:
            covers.append(total)
            kept = total.without_parts(cell, kept)
        left = np.where(kept, values, np.nan)
        for cover in () if event is None else _totals_of_each_disease(column, (others, cell), left, event):
            if not (total and total.code == cover.code):
                covers.append(cover)
                kept = cover.without_parts(cell, kept)
        if not column.numeric and (
            label_headers.is_age(column.header) or categories.are_strata(column.labels.names)
        ):
            for cover in _wider_bands(column, cell, np.where(kept, values, np.nan)):
                covers.append(cover)
                kept = cover.without_parts(cell, kept)
    for column in columns:
        if not column.numeric and not column.role:
            _refuse_overlap(source, column, cell, np.where(kept, values, np.nan))
    return covers
