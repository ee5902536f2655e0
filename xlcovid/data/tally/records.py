"""From a table to its records: a region, a day and a value for each measure."""

from dataclasses import dataclass, field

import numpy as np

from xlcovid.data.breakdown import Place
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes
from xlcovid.data.dataset import Note
from xlcovid.data.detect import places
from xlcovid.data.detect.findings import Findings
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.values import Values
from xlcovid.data.tally.place_tree import described, members_of_totals
from xlcovid.data.tally.strata import Strata
from xlcovid.methods.arrays import Floats


@dataclass
class Records:
    source: str
    headers: list[str]
    wide: bool
    named_file: str  # if its name or title said what its values are
    periods: Periods  # with each record's day
    regions: list[str]
    region: Codes
    line: Codes
    measures: dict[str, Values]
    hierarchy: places.Hierarchy
    line_list: bool  # each record holds cases of its own, however many share a day
    omits_zeros: bool
    covered: tuple[int, int]  # the first and last day that the file speaks of
    notes: list[Note] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)  # one for each region
    members: dict[str, list[str]] = field(default_factory=dict)  # the parts of each area's own total
    notified: tuple[int, int] | None = None  # of cases dated by onset: their first and last report


def read_records(found: Findings) -> Records:
    table, periods, key, regions, series = found.table, found.periods, found.key, found.regions, found.series
    chosen, options, parsed = found.measures, found.options, not found.one_row_a_case
    omits_zeros, covered, reading = found.omits_zeros, found.covered, list(found.reading)
    line_list, days = not parsed or periods.onset is not None, found.reported
    region, line = regions.codes, table.line
    if key.strata and parsed:
        strata = Strata(table, periods, regions, key.strata, series, omits_zeros)
        chosen = {name: strata.added(name, each, options.duplicates) for name, each in chosen.items()}
        periods, region, line = periods.take(strata.first), region[strata.first], line[strata.first]
        reading.append(strata.reading())
    hierarchy = places.hierarchy(regions, key.others, _sizes(chosen, region) if parsed else None)
    return Records(
        table.source,
        [column.header for column in table.columns],
        table.wide,
        table.path.name if table.named else "",
        periods,
        regions.names,
        region,
        line,
        chosen,
        hierarchy,
        line_list,
        omits_zeros,
        covered,
        table.notes,
        reading,
        described(regions, key),
        members_of_totals(regions, hierarchy),
        None if days is None else (int(days[days > 0].min()), int(days.max())),
    )


def _sizes(chosen: dict[str, Values], region: Codes) -> Floats:
    """Each region's cases: its greatest total, or its sum."""
    sizes, chief = np.zeros(groups.count(region)), next(iter(chosen.values()))
    if groups.count(region) > 1:
        known = np.isfinite(chief.values)
        (np.maximum if chief.cumulative else np.add).at(sizes, region[known], chief.values[known])
    return sizes
