"""The columns that place a row, from the smallest area to the largest, and the regions that they name."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlcovid.data.breakdown import UNNAMED_REGION
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column, label_key
from xlcovid.data.dataset import Area
from xlcovid.data.words import categories, label_headers
from xlcovid.data.words.numbers import is_missing
from xlcovid.methods.arrays import Floats
from xlcovid.text import fold

KINDS_OF_AREA = 4  # codes under a vague header, such as "area", that stand for town and countryside
ABBREVIATION = 3  # letters, at most
STATES_OF_HEALTH = 1 / 3  # of the values under a vague header, such as "estado", before it is no place
ONE_COUNTRY_EACH = 1.1  # countries for each place, at most, where they are not those of travel
NESTED = 1.25  # pairs for each of the finer places, at most, where they lie within the others
FEW_STATES, CROSSING = 6, 1.8  # values of a vague header, and those in each town, where they are no places
OWN_CODES = 0.8  # of the names have a code of their own, where a few are only spelt anew
REMAINDER = 0.5  # of its towns' cases, below which an area's own row holds those of unknown town
LEAST_TOTAL, MOST_TOTAL = 0.9, 1.25  # times the sum of its parts, for an area's own total


def is_place(column: Column) -> bool:
    if label_headers.place_level(column.header) is None or not column.probe:
        return False
    names, vague = column.labels.names, label_headers.is_vague_place(column.header)
    if column.numeric:  # "area" 1, 2 and 3 are town, village and countryside
        coded = label_headers.is_code(column.header) or "entidad" in label_headers.place_words(column.header)
        return column.whole and not (vague and len(names) <= KINDS_OF_AREA and not coded)
    # "M" and "V" are Madrid and Valencia; but under "estado", "Leve" is no state.
    if not vague or any(map(categories.is_sex, names)):
        return True
    states = sum(
        len(name) > ABBREVIATION and categories.is_part(name) for name in names[: categories.JUDGED_NAMES]
    )
    return not (categories.are_strata(names) or states >= STATES_OF_HEALTH * len(names))


def holds_codes(column: Column) -> bool:
    return column.numeric or label_headers.is_code(column.header)


def _overlap(one: Column, other: Column) -> tuple[int, int, int]:
    """The places in each column, and their pairs, over the rows that have both."""
    pairs = groups.first_rows(groups.grouped(one.labels.codes, other.labels.codes))
    codes = [column.labels.codes[pairs] for column in (one, other)]
    named = [
        np.array([not is_missing(name) for name in c.labels.names])[at]
        for c, at in zip((one, other), codes, strict=True)
    ]
    both = named[0] & named[1]
    return groups.distinct(codes[0][both]), groups.distinct(codes[1][both]), int(both.sum())


def _level(column: Column) -> int:
    return label_headers.place_level(column.header) or 0


def _is_strict(column: Column) -> bool:
    return label_headers.region_level(column.header) is not None


def _fits(column: Column, member: Column, line_list: bool) -> bool:
    """Whether one of the two lies within the other. Neither a rival nor a second name for it does."""
    ones, others, pairs = _overlap(column, member)
    if label_headers.place_words(column.header) == label_headers.place_words(member.header):
        return False
    if holds_codes(column) and ones == others == pairs:
        return False
    country = label_headers.COUNTRY in (_level(column), _level(member))
    whose = {label_headers.whose_place(each.header) for each in (column, member)}
    if (
        column.numeric
        and member.numeric
        and len(whose) == 1
        and _level(column) != _level(member)
        and not country
    ):
        return True  # towns are numbered within their state
    doubtful = (
        country or label_headers.is_vague_place(column.header) or label_headers.is_vague_place(member.header)
    )
    if _is_strict(column) and _is_strict(member) and not holds_codes(column) and not (line_list and doubtful):
        return True
    if line_list and _level(column) == label_headers.COUNTRY:  # often that of travel, and blank for the rest
        return groups.distinct(member.labels.codes, column.labels.codes) <= ONE_COUNTRY_EACH * len(
            member.labels.names
        )
    return pairs < 2 * max(ones, others) and label_headers.whose_place(column.header) in (
        0,
        label_headers.whose_place(member.header),
    )


def _is_finer(one: Column, other: Column) -> bool:
    ones, others, pairs = _overlap(one, other)
    sizeless = any(label_headers.is_vague_place(c.header) and not _is_strict(c) for c in (one, other))
    if ones != others and (sizeless or pairs <= NESTED * max(ones, others)):
        return ones > others
    return (_level(one), others) < (_level(other), ones)


def place_levels(places: Sequence[Column], chosen: Sequence[Column], line_list: bool) -> list[Column]:
    """The columns that nest. A name beats a code, and residence the place of report or of travel."""

    def preference(column: Column) -> tuple[object, ...]:
        short = not any(len(fold(name).strip("0123456789 ")) > ABBREVIATION for name in column.labels.names)
        vague = label_headers.is_vague_place(column.header) or _level(column) == label_headers.COUNTRY
        return (
            holds_codes(column) and not (_is_strict(column) and not column.numeric),
            label_headers.whose_place(column.header),
            not _is_strict(column),
            vague,
            short,
            -_level(column),
        )

    def crosses_a_place(column: Column) -> bool:
        """Whether a few values of "estado" turn up in every town, and so are states of something else."""
        if not label_headers.is_vague_place(column.header) or holds_codes(column):
            return False
        plain = (c for c in places if not (label_headers.is_vague_place(c.header) or holds_codes(c)))
        sizes = (_overlap(column, c) for c in plain if not label_headers.whose_place(c.header))
        return any(
            1 < ones <= FEW_STATES and others > 2 and pairs > CROSSING * others
            for ones, others, pairs in sizes
        )

    if line_list:
        places = [column for column in places if not crosses_a_place(column)]
    levels = list(chosen)
    for column in sorted(places, key=preference):
        loose, placed = not _is_strict(column), any(member.varies for member in levels)
        if loose and not column.varies and (levels or holds_codes(column)):
            continue
        # Codes come in where no name does, and then only if they are needed or the rows are cases.
        if (
            loose
            and holds_codes(column)
            and (not line_list or (placed and not all(map(holds_codes, levels))))
        ):
            continue
        if not all(_fits(column, member, line_list) for member in levels):
            continue
        finer = column.varies and all(_is_finer(column, member) for member in levels)
        # A line list has a column for every hamlet and street: its regions stop at the last plain header.
        plain = any(_is_strict(member) and member.varies for member in levels)
        if not (finer and (chosen or (loose and plain))):
            levels.append(column)
    if chosen:
        return levels
    return sorted(levels, key=lambda one: -sum(_is_finer(one, other) for other in levels if other is not one))


def code_and_name(column: Column) -> list[Column]:
    """The two parts of cells such as "355030 SAO PAULO", if most are like that."""
    names, codes = column.labels
    parts = [re.fullmatch(r"(\d{2,}) (?:- )?(\D{3}.*)", name) for name in names]
    if sum(map(bool, parts)) <= len(names) / 2:
        return []
    return [
        Column(f"id {column.header}", [found[1] if found else "" for found in parts], codes),
        Column(column.header, [found[2] if found else "" for found in parts], codes),
    ]


def with_one_spelling(names: Column, others: Sequence[Column], day: Codes) -> Column:
    """The names, with the latest for a place whose name changes while its code stays."""
    labels, codes = names.labels
    first, last = np.full(len(labels), day.max()), np.zeros(len(labels), day.dtype)
    for column in filter(holds_codes, others):
        if OWN_CODES * len(labels) <= len(column.labels.names) < len(labels):
            np.minimum.at(first, codes, day)
            np.maximum.at(last, codes, day)
            code, latest = column.labels.codes[groups.first_rows(codes)], list(labels)
            for same in (np.flatnonzero(code == each) for each in np.flatnonzero(np.bincount(code) > 1)):
                same = same[np.argsort(first[same])]
                if np.all(last[same[:-1]] < first[same[1:]]) and not is_missing(
                    column.labels.names[code[same[0]]]
                ):
                    for at in same:
                        latest[at] = labels[same[-1]]
            if latest != labels:
                return Column(names.header, latest, codes)
    return names


@dataclass
class Regions:
    names: list[str]
    codes: Codes  # each row's
    paths: list[list[str]]  # each region's label at each level
    levels: list[Column]
    whole: str | None = None  # the one that a plan calls the total of the others


def _joined(path: Sequence[str], shown: Sequence[bool]) -> str:
    return ", ".join(part for part in itertools.compress(path, shown) if part)


def name_regions(levels: list[Column], code: Column | None, rows: int) -> Regions:
    """The regions. A name has its larger area where there are several, and its code where it is shared."""
    if not levels:
        return Regions([""], np.zeros(rows, np.int32), [[]], [])
    group = groups.grouped(*(column.labels.codes for column in (*levels, *filter(None, [code]))))
    first = groups.first_rows(group)
    paths = [[c.labels.names[c.labels.codes[row]] for c in levels] for row in first.tolist()]
    strict = [label_headers.region_level(column.header) for column in levels]
    usual = [
        at == 0 or (level is not None and level not in strict[:at] and not levels[0].role)
        for at, level in enumerate(strict)
    ]
    varies = [column.varies for column in levels]
    qualified = sum(usual) > 1 and list(itertools.compress(varies, usual))[-1]
    smallest = [next(filter(None, path), "") for path in paths]
    names = [
        (_joined(path, np.logical_and(usual, varies).tolist()) if qualified else "") or own
        for path, own in zip(paths, smallest, strict=True)
    ]
    shared = Counter(map(fold, names))
    names = [
        name if shared[fold(name)] == 1 else _joined(path, varies) or name
        for name, path in zip(names, paths, strict=True)
    ]
    for suffixes in (
        code and [code.labels.names[at] for at in code.labels.codes[first]],
        range(1, len(names) + 1),
    ):
        shared = Counter(fold(name) or name for name in names)
        if suffixes:
            names = [
                n if shared[fold(n) or n] == 1 or not s else f"{n} ({s})"
                for n, s in zip(names, suffixes, strict=True)
            ]
    return Regions(
        [name or UNNAMED_REGION * (len(names) > 1) for name in names], group.astype(np.int32), paths, levels
    )


def _is_own_row(labels: Sequence[str]) -> bool:
    return all(
        is_missing(name) or categories.is_all(name) or label_headers.names_the_whole(name) for name in labels
    )


@dataclass
class Hierarchy:
    areas: list[Area]
    whole: str | None  # the region that the file gives as the sum of the others
    parts: set[str]  # regions that another region includes


def _members(regions: Regions, depth: int) -> dict[tuple[str, ...], list[int]]:
    """The regions of each area that lies so many levels up."""
    members = defaultdict(list)
    for region, path in enumerate(regions.paths):
        members[tuple(path[depth:])].append(region)
    return members


def _mark_remainders(regions: Regions, sizes: Floats | None) -> None:
    """Renames a province's cases of unknown town, which must not go by the province's name."""
    for region, path in enumerate(regions.paths):
        if not path[0] and any(path):
            depth = next(at for at, part in enumerate(path) if part)
            others = [
                at for at, other in enumerate(regions.paths) if other[depth:] == path[depth:] and other[0]
            ]
            if others and (sizes is None or sizes[region] < REMAINDER * sizes[others].sum()):
                regions.names[region] = f"{UNNAMED_REGION}, {regions.names[region]}"


def hierarchy(regions: Regions, others: Sequence[Column], sizes: Floats | None) -> Hierarchy:
    """The areas and their totals. `sizes` tell a total from cases of unknown place; None if none is one."""
    found = Hierarchy([], regions.whole if len(regions.names) > 1 else None, set())
    names = regions.names
    if len(names) == 1:
        return found
    _mark_remainders(regions, sizes)
    for depth in range(1, len(regions.levels) + 1):
        members = _members(regions, depth)
        for above, within in members.items():
            own = _own_total(regions, within, depth, sizes, found.parts)
            if own is not None and len(members) == 1:
                found.whole = found.whole or names[own]
            elif own is not None:
                found.parts |= {names[region] for region in within if region != own}
            if above and above[0]:
                varies = [True, *(column.varies for column in regions.levels[depth + 1 :])]
                spellings = (_joined(above, varies), f"{above[0]} ({regions.levels[depth].header})", above[0])
                found.areas.append(
                    Area(spellings, tuple(names[at] for at in (within if own is None else [own])))
                )
    found.whole = found.whole or next((name for name in names if label_headers.names_the_whole(name)), None)
    first = groups.first_rows(regions.codes)
    for column in others:  # codes, and groupings under any header
        if column.varies and groups.determines(regions.codes, column.labels.codes):
            grouping = defaultdict(list)
            for name, at in zip(names, column.labels.codes[first].tolist(), strict=True):
                grouping[column.labels.names[at]].append(name)
            found.areas += [Area((name,), tuple(within)) for name, within in grouping.items() if name]
    return found


def _own_total(
    regions: Regions, within: list[int], depth: int, sizes: Floats | None, parts: set[str]
) -> int | None:
    if sizes is None or len(within) == 1:
        return None
    own = [region for region in within if _is_own_row(regions.paths[region][:depth])]
    if not own:
        return None
    region = max(own, key=lambda at: sizes[at])
    rest = sum(sizes[at] for at in within if at != region and regions.names[at] not in parts)
    labels = regions.paths[region][:depth]
    if any(categories.is_all(name) or label_headers.names_the_whole(name) for name in labels):
        return region
    # A mainland with a blank province is far larger than its overseas parts, and does not include them.
    alone = len(within) == len(regions.names) and not any(labels)
    return region if LEAST_TOTAL * rest <= sizes[region] <= (np.inf if alone else MOST_TOTAL * rest) else None


def holds_label(column: Column, name: str) -> bool:
    return label_key(name) in map(label_key, column.labels.names)
