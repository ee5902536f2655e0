"""Each region's larger areas and code, and the regions that an area's own total includes."""

from collections import defaultdict

from xlcovid.data.breakdown import Place
from xlcovid.data.columns import groups
from xlcovid.data.detect import places
from xlcovid.data.detect.keys import Key


def _codes(regions: places.Regions, key: Key) -> list[str]:
    """From the first column that has a code of its own for each region."""
    first = groups.first_rows(regions.codes)
    for column in (*filter(None, [key.code]), *key.levels[:1], *key.others):
        if places.holds_codes(column) and places.is_place(column):
            names, codes = column.labels
            if column is key.code or (
                groups.distinct(codes[first]) == len(first) and groups.determines(regions.codes, codes)
            ):
                return [names[at] for at in codes[first].tolist()]
    return [""] * len(first)


def described(regions: places.Regions, key: Key) -> list[Place]:
    """A place for each region, with no population yet."""
    return [
        Place(name, tuple(filter(None, path[1:])), code)
        for name, path, code in zip(regions.names, regions.paths, _codes(regions, key), strict=True)
    ]


def members_of_totals(regions: places.Regions, hierarchy: places.Hierarchy) -> dict[str, list[str]]:
    """For each region that is an area's own total, the other regions of that area."""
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
