"""Breakdowns written out by hand."""

import datetime as dt

import numpy as np

from xlcovid.data.breakdown import Breakdown, Place, PlaceEntries

SUNDAY = dt.date(2015, 1, 4)  # MMWR week 1


def weekly(*grids, line_list=False, first=SUNDAY, places=None):
    """A grid of places by weeks for each event. NaN is no row; so is 0 in a line list."""
    counts = np.array(grids, float)
    event, place, week = np.nonzero(~np.isnan(counts) & ~(line_list & (counts == 0)))
    return Breakdown(
        first=first,
        last=first + dt.timedelta(7 * counts.shape[2] - 1),
        week_system="mmwr",
        events=tuple(f"E{number}" for number in range(len(counts))),
        main_event=0,
        places=places or tuple(Place(f"P{number}") for number in range(counts.shape[1])),
        by_place=PlaceEntries(
            period=first.toordinal() + 7 * week, event=event, place=place, cases=counts[event, place, week]
        ),
        absent_is_zero=line_list,
    )
