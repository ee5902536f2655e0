"""The hidden sheet SERIES, from which FICHA's formulas draw any disease in any place.

Each series is a few texts of fixed-width numbers: as cells, a thousand towns would take half a million.
"""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from xlcovid.analysis.signals import WEEKS, EventTests
from xlcovid.methods import baseline, channel, outbreak
from xlcovid.methods.arrays import Bools, Floats
from xlcovid.text import Text, fold
from xlcovid.workbook.loading.bulletin.page import Lists, Row
from xlcovid.workbook.sheets import bulletin_constants as c

# Each week's limit is a regression of its own, so only the largest series have the whole year's.
_IN_FULL = 6  # of each event
_OTHER_LIMITS = 550  # shared among its other series, which have four weeks' at least
_PARTS = 1000  # of a case, where counts are not whole
_AREA = Text("{name} (área)", "{name} (area)")


def _packed(values: Floats) -> str:
    """Whole numbers of one width; an unknown one is all "x"."""
    digits = ["" if value != value else str(round(value)) for value in values.ravel().tolist()]
    width = max(1, *map(len, digits))
    return "".join(number.zfill(width) if number else "x" * width for number in digits)


def names(lists: Lists) -> list[str]:
    """The whole, the areas and the places, as the series are stacked. No two are alike."""
    coverage = lists.bulletin.coverage
    places = [place.shown for place in coverage.breakdown.places]
    taken = {"total", *(name.lower() for name in places)}
    areas = [_AREA.format(name=a).of(lists.lang) if a.lower() in taken else a for a in coverage.members]
    listed, seen = [], Counter[str]()
    for name in ("Total", *areas, *places):
        seen[name.lower()] += 1
        listed.append(name if seen[name.lower()] == 1 else f"{name} ({seen[name.lower()]})")
    return listed


def order(lists: Lists) -> list[int]:
    """Of the list to pick from: the whole, then by the alphabet. An area that is the whole is left out."""
    coverage, every = lists.bulletin.coverage, names(lists)
    places = len(coverage.breakdown.places)
    sizes = [places, *map(len, coverage.members.values()), *[1] * places]
    return [
        0,
        *sorted((at for at, size in enumerate(sizes) if size < places), key=lambda at: fold(every[at])),
    ]


def rows(lists: Lists, tests: EventTests, listed: list[int]) -> list[Row]:
    """One event's. Where there is no room for all, those with most cases this year."""
    bulletin, coverage = lists.bulletin, tests.coverage
    totals, events = [coverage.whole, *coverage.areas.values()], len(bulletin.breakdown.events)
    cases = np.vstack([*(total.cases for total in totals), coverage.cases])[listed]
    unfinished = np.broadcast_to(coverage.unfinished, coverage.cases.shape)
    incomplete = np.vstack([*(total.incomplete for total in totals), unfinished])[listed]
    kept = np.argsort(-np.nansum(cases[:, bulletin.so_far()], axis=1), kind="stable")[
        : max(c.MOST_SERIES // events, 1)
    ]
    cases, incomplete = cases[kept], incomplete[kept]

    earlier = coverage.calendar.earlier_years(np.where(incomplete, np.nan, cases), bulletin.year)
    earlier[baseline.all_but_missing(earlier)] = np.nan
    weeks = bulletin.position + 1 - bulletin.week + np.arange(c.YEAR_WEEKS)
    shown = (weeks >= 0) & (
        weeks <= (len(coverage.unfinished) - 1 if bulletin.day is None else bulletin.position)
    )
    counts = np.full((len(kept), channel.MOST_YEARS + 1, c.YEAR_WEEKS), np.nan)
    counts[:, :-1, :52] = earlier
    counts[:, -1, shown] = cases[:, weeks[shown]]
    partial = np.zeros((len(kept), c.YEAR_WEEKS), bool)
    partial[:, shown] = incomplete[:, weeks[shown]]
    limits, signals = _tested(lists, cases, incomplete, weeks[shown])
    letters = np.array([c.PLAIN, c.INCOMPLETE, c.SIGNAL, c.INCOMPLETE_SIGNAL])[partial + 2 * signals]
    parts = 1 if np.all(np.nan_to_num(counts) % 1 == 0) else _PARTS
    return [
        [
            float((tests.event + 1) * c.EVENT_STEP + place + 1),
            float(parts),
            *(_packed(counts[at] * parts), _packed(limits[at]), "".join(letters[at])),
        ]
        for at, place in enumerate(kept.tolist())
    ]


def _tested(lists: Lists, cases: Floats, incomplete: Bools, weeks: Iterable[int]) -> tuple[Floats, Bools]:
    """Limits and signals by week of this year: all for the first series, and the latest for the others."""
    latest = max(_OTHER_LIMITS // max(len(cases) - _IN_FULL, 1), WEEKS)
    bulletin, wanted = lists.bulletin, np.array(list(weeks))
    calendar = bulletin.coverage.calendar
    excluded = np.isin(calendar.years, bulletin.exclude_years)
    limits, signals = np.full((len(cases), c.YEAR_WEEKS), np.nan), np.zeros((len(cases), c.YEAR_WEEKS), bool)
    for some, at in (
        (slice(_IN_FULL), wanted),
        (slice(_IN_FULL, None), wanted[wanted > bulletin.position - latest]),
    ):
        if len(cases[some]):
            tested = outbreak.judge(cases[some], at, incomplete[some], excluded)
            columns = calendar.weeks[at] - 1
            limits[some, columns], signals[some, columns] = tested.limit, tested.signal == 1
    return limits, signals


def write(lists: Lists, series: list[Row], listed: list[int]) -> None:
    book, bulletin, every = lists.book, lists.bulletin, names(lists)
    events = [lists.event_name(at) or "–" for at in range(len(bulletin.breakdown.events))]
    places = [every[at] for at in listed]
    blocks: dict[str, list[Row]] = {
        "source_view_events": [[name] for name in events],
        "source_view_places": [[name] for name in places],
        "source_view_series": series,
    }
    for name, block in blocks.items():
        area = book.area(name)
        book.sheets[area.sheet].write_block(area, block[: area.shape[0]])
    for name, choices, usual in (
        ("event", events, events[bulletin.breakdown.main_event]),
        ("place", places, "Total"),
    ):
        if str(book[f"in_view_{name}"]).lower() not in map(str.lower, choices):
            book[f"in_view_{name}"] = usual
