"""A breakdown of repaired series."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from xlcovid.data.breakdown import Breakdown, Place, PlaceEntries
from xlcovid.data.dataset import Dataset
from xlcovid.data.series.regions import _matches, whole_region
from xlcovid.data.series.subtotals import subtotal_rows
from xlcovid.data.series.weeks import by_week


def smallest_rows(dataset: Dataset, members: Mapping[str, Sequence[str]], region: str | None) -> list[int]:
    """The rows within `region` that include no other. `members` has the parts of each area's own total."""
    rows = list(range(len(dataset.regions)))
    whole = whole_region(dataset) if len(rows) > 1 else None
    rows = [row for row in rows if row != whole and dataset.regions[row] not in members]
    subtotals = subtotal_rows(dataset.cases.total[rows])
    rows = [row for at, row in enumerate(rows) if at not in subtotals]
    found = next(iter(_matches(dataset, region).values()), ()) if region is not None else ()
    if not found or whole in found:
        return rows
    names = {name for row in found for name in members.get(dataset.regions[row], [dataset.regions[row]])}
    return [row for row in rows if dataset.regions[row] in names] or list(found)


def of_series(dataset: Dataset, rows: Sequence[int], weekly: bool, absent_is_zero: bool) -> Breakdown:
    """The cases of those rows, as one event."""
    first, last = dataset.start, dataset.date(dataset.days)
    if weekly:
        weeks = by_week(dataset)
        system, cases, origin, step = weeks.system, weeks.cases[list(rows)], weeks.start.toordinal(), 7
        if dataset.spans is not None:
            first, last = weeks.start, first.fromordinal(origin + 7 * cases.shape[1] - 1)
    else:
        system, origin, step = None, first.toordinal(), 1
        cases = np.where(dataset.filled, np.nan, dataset.cases.new)[list(rows)]
    place, period = np.nonzero(cases != 0 if absent_is_zero else ~np.isnan(cases))
    people = [None if np.isnan(each) else each for each in dataset.population[list(rows)].tolist()]
    names = [dataset.regions[row] for row in rows]
    return Breakdown(
        first=first,
        last=last,
        week_system=system,
        events=("",),
        main_event=0,
        places=tuple(
            replace(
                dataset.places.get(name, Place(name)), population=each, label=dataset.labels.get(name, "")
            )
            for name, each in zip(names, people, strict=True)
        ),
        by_place=PlaceEntries(
            period=origin + step * period, event=np.zeros_like(place), place=place, cases=cases[place, period]
        ),
        absent_is_zero=absent_is_zero,
    )
