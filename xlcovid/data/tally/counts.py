"""A table's counts, by period, place, disease and kind of person. Nothing is guessed here."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlcovid.data.breakdown import AGE_STARTS, MEASURES, UNKNOWN
from xlcovid.data.columns import groups
from xlcovid.data.columns.groups import Numbers
from xlcovid.data.columns.sparse import Sparse
from xlcovid.data.dataset import Note
from xlcovid.data.detect.findings import Findings
from xlcovid.data.detect.place_tree import PlaceTree
from xlcovid.data.detect.strata import Sums
from xlcovid.data.options import COUNTS, ReadOptions
from xlcovid.data.plan import Plan
from xlcovid.methods.arrays import Floats, Ints, floats


@dataclass(frozen=True)
class Timing:
    """The days that a table's records stand for, as ordinals."""

    first: int
    covered: tuple[int, int]  # the last days of its first and last periods
    spans: Ints | None  # of weekly rows: each week's first and last day
    monthly: bool
    numbered: bool  # it gives year and week, not dates
    system: str | None
    by_onset: bool
    notified: tuple[int, int] | None  # of cases dated by onset: their first and last report


@dataclass(frozen=True)
class Tally:
    """`records` have the keys place, event, day and line; and onset and moved, where the table has those.

    `people` and `filed` split the records further. Their keys are record, and age and sex or filed.
    """

    source: str
    options: ReadOptions
    timing: Timing
    tree: PlaceTree
    events: tuple[str, ...]  # ("",) if it names no disease
    main_event: int | None  # the one that --event names
    records: Sparse  # its values are the measures and the outcomes
    cumulative: Mapping[str, bool]  # for each measure that makes a daily series
    one_row_a_case: bool
    line_list: bool  # each record holds cases of its own, however many share a day
    omits_zeros: bool
    ages: tuple[str, ...]
    people: Sparse | None  # new cases and outcomes, where `every_event` asks and the table gives any
    filed: Sparse | None  # the same, where cases are dated by onset and have a day of report
    notes: tuple[Note, ...]
    reading: tuple[str, ...]
    plan: Plan


def count(found: Findings, sums: Sums) -> Tally:
    """The rows, added up as `sums` says."""
    traits, options = found.traits, found.options
    records, (ages, age) = _records(found, sums), _age_bands(found)
    cumulative = {name: each.cumulative for name, each in found.measures.items()}
    if "deaths" in traits.outcomes and _is_asked_for(found.plan, "new_deaths"):
        cumulative["deaths"] = False
    people = filed = None
    if options.every_event:
        keys: dict[str, Numbers] = {"record": np.arange(len(records)) if sums.record is None else sums.record}
        if found.reported is not None and not any(cumulative.values()):
            keys["filed"] = np.where(found.reported > 0, found.reported, found.periods.day)
            filed = Sparse(keys, _new(found, sums.counted))
        if age is not None or traits.sex is not None:
            unknown = np.full(len(found.table), UNKNOWN, np.int8)
            who = {
                "age": unknown if age is None else age,
                "sex": unknown if traits.sex is None else traits.sex,
            }
            people = Sparse(keys | who, _new(found, sums.finest))
    return Tally(
        found.table.source,
        options,
        _timing(found),
        sums.tree,
        tuple(traits.event.names) if traits.event else ("",),
        traits.main_event,
        records,
        cumulative,
        found.one_row_a_case,
        found.one_row_a_case or found.periods.onset is not None,
        found.omits_zeros,
        ages,
        people,
        filed,
        (*found.table.notes, *sums.notes),
        (*found.reading, *sums.reading),
        _accounted(found.plan, sums),
    )


def _accounted(plan: Plan, sums: Sums) -> Plan:
    account = plan.account
    return replace(
        plan, account=account and replace(account, rows_left_out=(*account.rows_left_out, *sums.left_out))
    )


def _is_asked_for(plan: Plan, role: str) -> bool:
    return role in plan.columns and plan.columns[role].trusted


def _timing(found: Findings) -> Timing:
    """Its days. Weekly counts start with their first week, unless a date that ends it is all we are told."""
    periods, (first, last), spans = found.periods, found.covered, found.periods.spans
    if spans is not None:  # those of the diseases that were left out may begin earlier, or end later
        spans = spans[(spans[:, 1] >= first) & (spans[:, 1] <= last)]
    by_period = any(name in COUNTS and not each.cumulative for name, each in found.measures.items())
    if spans is not None and by_period and (periods.anchor != "end" or periods.numbered):
        first = min(int(spans[0, 0]), first - 6)
    reports = np.empty(0) if found.reported is None else found.reported[found.reported > 0]
    return Timing(
        first,
        found.covered,
        spans,
        periods.monthly,
        periods.numbered,
        periods.system,
        periods.by_onset,
        (int(reports.min()), int(reports.max())) if len(reports) else None,
    )


def _records(found: Findings, sums: Sums) -> Sparse:
    periods, event, record = found.periods, found.traits.event, sums.record
    given = {
        "place": found.regions.codes,
        "event": event.codes if event else np.zeros(len(found.table), np.int8),
        "day": periods.day,
        "line": found.table.line,
        "onset": periods.onset,
        "moved": None if periods.moved is None else periods.moved.astype(np.int8),
    }
    keys = {name: each for name, each in given.items() if each is not None}
    if record is None:
        return Sparse(keys, sums.counted)
    first = groups.first_rows(record)
    values = {name: groups.sums(record, each, len(first)) for name, each in sums.counted.items()}
    for name, to_the_end in sums.held.items():
        owner = groups.grouped(keys["place"], keys["event"]) if to_the_end else None
        values[name] += _held_totals(record, found.series, sums.counted[name], owner)
    return Sparse({name: each[first] for name, each in keys.items()}, values)


def _held_totals(record: Ints, series: Ints, totals: Floats, owner: Ints | None) -> Floats:
    """For each record, the last totals of the strata that have no row in it.

    A stratum's total holds until its next row; after its last, to the end of its `owner` if that is given.
    """
    order, size = groups.in_order(series, record, totals), groups.count(record)
    if not len(order):
        return np.zeros(size)
    at, value, goes_on = record[order], totals[order], np.r_[np.diff(series[order]) == 0, False]
    until = np.where(goes_on, np.roll(at, -1), 0)
    if owner is not None:
        ends = np.zeros(groups.count(owner), np.int64)
        np.maximum.at(ends, owner, record + 1)
        until = np.where(goes_on, until, ends[owner[order]])
    held = until > at + 1
    begun, ended = (np.bincount(days[held], value[held], size + 1) for days in (at + 1, until))
    return floats(np.cumsum(begun - ended)[:-1])


def _new(found: Findings, values: Mapping[str, Floats]) -> dict[str, Floats]:
    """Each row's new cases and outcomes."""
    cumulative = {name for name, each in found.measures.items() if each.cumulative}
    return {
        name: groups.rises(found.series, found.periods.day, each) if name in cumulative else each
        for name, each in values.items()
        if name in MEASURES
    }


def band_names(starts: Sequence[int]) -> tuple[str, ...]:
    """Such as "0-4" and "60+", for bands that start at those ages."""
    return (*(f"{low}-{high - 1}" for low, high in itertools.pairwise(starts)), f"{starts[-1]}+")


def _age_bands(found: Findings) -> tuple[tuple[str, ...], Numbers | None]:
    """The bands, and each row's: the table's own, or else those of --ages."""
    traits = found.traits
    if traits.bands:
        return tuple(traits.bands.names), traits.bands.codes
    if traits.years is None or not found.options.every_event:
        return (), None
    starts = sorted({0, *(found.options.ages or AGE_STARTS)})
    band = np.searchsorted(starts, np.nan_to_num(traits.years, nan=-1), side="right") - 1
    return band_names(starts), band.astype(np.int16)
