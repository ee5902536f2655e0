"""Each region's larger areas and code, and the regions that another one includes."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlcovid.data.breakdown import Place
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Column
from xlcovid.data.dataset import Area
from xlcovid.data.detect import places
from xlcovid.data.detect.keys import Key
from xlcovid.methods.arrays import Floats, Ints
from xlcovid.text import fold

Path = tuple[str, ...]  # an area's label, then those of the areas that hold it


@dataclass(frozen=True)
class PlaceTree:
    places: tuple[Place, ...]  # one for each region, with no population yet
    header: str  # of the smallest places
    areas: tuple[Area, ...]
    whole: str | None  # the region that the table gives as the sum of the others
    parts: frozenset[str]  # the regions that an area's own total includes
    members: Mapping[str, list[str]]  # for each such total, its parts


def _twin(column: Column, codes: Ints, first: Ints) -> list[str] | None:
    """The column's label for each of the `first` rows, if its labels and `codes` go one to one."""
    names, own = column.labels
    if len(names) != groups.count(codes) or not groups.determines(codes, own):
        return None
    return [names[at] for at in own[first].tolist()]


def _codes(regions: places.Regions, key: Key, first: Ints) -> list[str]:
    """Each region's code, from the first column that has one of its own for each."""
    if key.code and places.holds_codes(key.code) and places.is_place(key.code):
        return [key.code.labels.names[at] for at in key.code.labels.codes[first].tolist()]
    coded = (c for c in (*key.levels[:1], *key.others) if places.holds_codes(c) and places.is_place(c))
    twins = (_twin(column, regions.codes.astype(np.int64), first) for column in coded)
    return next(filter(None, twins), [""] * len(first))


def _names_of_codes(level: Column, key: Key, first: Ints) -> dict[str, str]:
    """The name of each of a level's codes, where another column of places spells them out."""
    if not (places.holds_codes(level) and level.varies):
        return {}
    worded = (c for c in key.others if places.is_place(c) and not places.holds_codes(c))
    labels, codes = level.labels
    names = next(filter(None, (_twin(column, codes.astype(np.int64), first) for column in worded)), [])
    return {labels[code]: name for code, name in zip(codes[first].tolist(), names, strict=False) if name}


def _area_names(regions: places.Regions, key: Key, first: Ints) -> dict[Path, str]:
    """A name for each larger area that no other has. A namesake adds the area that holds it, or its level."""
    named: dict[Path, str] = {}
    for depth, level in list(enumerate(regions.levels))[1:]:
        spelt, smaller = _names_of_codes(level, key, first), set(map(fold, named.values()))
        own = {tuple(p[depth:]): spelt.get(p[depth], p[depth]) for p in regions.paths if p[depth]}
        shared = Counter(map(fold, own.values()))
        for path, name in own.items():
            full = ", ".join(filter(None, (name, *path[1:]))) if shared[fold(name)] > 1 else name
            named[path] = f"{full} ({level.header})" if fold(full) in smaller else full
    return named


def _members(regions: places.Regions, hierarchy: places.Hierarchy) -> dict[str, list[str]]:
    within = defaultdict(list)
    for name, path in zip(regions.names, regions.paths, strict=True):
        for depth in range(1, len(path)) if hierarchy.parts else ():
            within[tuple(path[depth:])].append(name)
    alone = {(area.names[-1], area.regions[0]) for area in hierarchy.areas if len(area.regions) == 1}
    return {
        own: [name for name in names if name != own]
        for above, names in within.items()
        for own in names
        if len(names) > 1 and (above[0], own) in alone
    }


def find_tree(regions: places.Regions, key: Key, sizes: Floats | None) -> PlaceTree:
    """The tree of the regions. `sizes` are each one's cases; None where no row can be a total."""
    hierarchy, first = places.hierarchy(regions, key.others, sizes), groups.first_rows(regions.codes)
    names = _area_names(regions, key, first)
    above = [[tuple(p[depth:]) for depth in range(1, len(p)) if p[depth]] for p in regions.paths]
    return PlaceTree(
        tuple(
            Place(name, tuple(names[path] for path in paths), code)
            for name, paths, code in zip(regions.names, above, _codes(regions, key, first), strict=True)
        ),
        next((level.header for level in regions.levels), ""),
        tuple(hierarchy.areas),
        hierarchy.whole,
        frozenset(hierarchy.parts),
        _members(regions, hierarchy),
    )
