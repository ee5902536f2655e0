"""A header in two rows, whose upper cells are merged over several of the lower."""

import itertools
import re

from xlcovid.data.columns import week_numbers
from xlcovid.data.columns.distinct_cells import label
from xlcovid.data.source.sources import Row
from xlcovid.data.words import headers, time_headers

RUNNING_ON = 0.7  # of the weeks under a year follow the one before
LEAST_STEPS = 3


def _tiers(lower: Row, upper: Row) -> tuple[list[str], list[str]]:
    names, tops = [label(cell) for cell in lower], [label(cell) for cell in upper]
    return names, (tops + [""] * len(names))[: len(names)]


def _spread(tops: list[str]) -> list[str]:
    spread = tops[:1]
    for top in tops[1:]:
        spread.append(top or spread[-1])
    return spread


def is_lower_tier(lower: Row, upper: Row) -> bool:
    """Whether the row only completes the one above: a cell of that is merged down, and another across."""
    names, tops = _tiers(lower, upper)
    down = any(top and not name for name, top in zip(names, tops, strict=True))
    across = any(
        name and not top and over for name, top, over in zip(names, tops, _spread(tops), strict=True)
    )
    return down and across and not any(re.fullmatch(r"[-\d.,]+", name) for name in names)


def with_years_above(lower: Row, upper: Row) -> Row:
    """The header, with its year beside each week that runs on under one, as in a pivot table."""
    names, tops = _tiers(lower, upper)
    weeks = {
        at: (year, week)
        for at, (name, top) in enumerate(zip(names, _spread(tops), strict=True))
        if (year := week_numbers.year(top)) and (week := week_numbers.week(name))
    }
    steps = [b[1] - a[1] for a, b in itertools.pairwise(weeks.values()) if a[0] == b[0]]
    said = any(time_headers.says_week(cell) for cell in (*names, *tops))
    may_be_months = not said and all(week <= 12 for _, week in weeks.values())
    if len(steps) < LEAST_STEPS or steps.count(1) < RUNNING_ON * len(steps) or may_be_months:
        return lower
    return [
        "{} SE {}".format(*weeks[at]) if at in weeks else name or top
        for at, (name, top) in enumerate(zip(names, tops, strict=True))
    ]


def joined(lower: Row, upper: Row) -> Row:
    """The two rows as one header. A name takes the cell over it where it repeats, as Cases does under each
    place, or where that cell says what is counted. A blank takes it too."""
    names, tops = _tiers(lower, upper)
    filled = [name for name in names if name]
    repeats = len(set(filled)) < len(filled) and len(set(filled)) <= len(filled) / 2 + 2
    left_blank = sum(bool(top and not name) for name, top in zip(names, tops, strict=True)) > 1
    merged = is_lower_tier(lower, upper)
    if sum(map(bool, tops)) < 2 or not (repeats or left_blank or merged):
        return lower

    def whole_name(name: str, top: str, over: str) -> str:
        counts = merged and (headers.measures_in(over) or headers.is_other_quantity(over))
        return f"{over} {name}".strip() if name and (counts or filled.count(name) > 1) else name or top

    return list(map(whole_name, names, tops, _spread(tops)))
