"""New data laid over the rows that a workbook already holds.

A blank never replaces a number, and a number corrected by hand stays until the data's own value changes.
Late cases add to a corrected number.
"""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from xlcovid.data.options import COUNTS
from xlcovid.methods.arrays import Bools, Floats, rolling_sum
from xlcovid.methods.daily_sir import INFECTIOUS_DAYS
from xlcovid.workbook.loading.history.ledger import Span
from xlcovid.workbook.loading.rows import DAY, Rows
from xlcovid.workbook.loading.source_record import Record

# kept: a correction stays. overruled: the data changed too. unsourced: the old number's origin is unknown.
Fate = Literal["revised", "kept", "overruled", "unsourced"]


class Difference(NamedTuple):
    row: int  # from 0
    name: str
    fate: Fate
    held: float
    given: float


@dataclass
class Merged:
    rows: Rows
    source: Rows  # what the data last said of each cell
    active_derived: bool = False
    active_stops: bool = False  # the workbook has reported ones, and the data none
    differences: list[Difference] = field(default_factory=list)


def _same(one: Floats, other: Floats) -> Bools:
    return np.isclose(one, other, rtol=1e-12, atol=0)


def _differ(one: Floats, other: Floats) -> Bools:
    return ~(_same(one, other) | np.isnan(one) | np.isnan(other))


def _steps(values: Floats) -> Floats:
    return np.diff(values, prepend=np.nan)


def merge(
    old: Rows, computed: Rows, new: Rows, record: Record | None, active_given: bool, span: Span
) -> Merged:
    """`computed` has the numbers of `old` that are the results of the user's own formulas."""
    start = min(old.start, new.start)
    count = max((each.date(len(each)) - start).days for each in (old, new)) // old.period.step
    was, now, fixed = (each.within(start, count) for each in (old, new, computed))
    blank = replace(was, series={name: np.full(count, np.nan) for name in was.series})
    source = record.rows.within(start, count) if record else blank
    if old.period is DAY:
        was = replace(was, prior=_priors(was, now))
        _recover_source(source, was, now)
    merged = Merged(replace(was, series=dict(was.series)), source.under(now))
    late = ~span.holds(was.starts()) & span.lists_cases

    def lay(name: str, given: Floats) -> Bools:
        held, last = was.series[name], source.series[name]
        own, corrected = ~np.isnan(fixed.series[name]), _differ(held, last)
        adds = late & (name in COUNTS)
        kept = corrected & (~_differ(given, last) | adds)
        corrections = np.where(kept & adds & _differ(given, last), held + given - last, held)
        merged.rows.series[name] = np.where(own | np.isnan(given), held, np.where(kept, corrections, given))
        told = ~own & ~np.isnan(given) & ~_same(held, given) & (name != old.period.flag)
        told[: was.index(old.start)] = told[was.index(old.start) + len(old) :] = False
        unsourced = np.isnan(last) & ~np.isnan(held) & ~adds & (name != "active" or active_given)
        for row in np.flatnonzero(told).tolist():
            edited: Fate = "kept" if kept[row] else "overruled"
            fate: Fate = edited if corrected[row] else "unsourced" if unsourced[row] else "revised"
            merged.differences.append(Difference(row, name, fate, corrections[row], given[row]))
        return kept

    derives = old.period is DAY and not active_given
    kept = {name: lay(name, now.series[name]) for name in was.series if not (derives and name == "active")}
    flag = old.period.flag  # a user who corrects the cases may also lift the doubt on them
    merged.rows.series[flag][kept["cases"] & np.isnan(was.series[flag])] = np.nan
    if derives and _active_is_derived(was, now, source if record and record.active_derived else None):
        # From the whole history, corrections included: the data alone may hold only its end.
        active = merged.source.series["active"] = merged.rows.derived_active()
        lay("active", active)
        if len(old) < DAY.most:  # else its first days rest on earlier ones that no longer fit
            ours = _same(was.series["active"], source.series["active"]) | (record is None)
            merged.rows.series["active"][np.isnan(active) & ours] = np.nan
        merged.active_derived = True
    elif derives:  # mixed with reported ones, derived ones would jump
        merged.source.series["active"], merged.active_stops = source.series["active"], True
    merged.differences.sort()
    return merged


def _priors(was: Rows, now: Rows) -> dict[str, float]:
    """The data's, where they reach as far back as the workbook."""
    prior = dict(was.prior)
    for name in COUNTS:
        known = np.flatnonzero(~np.isnan(now.series[name]))
        if len(known) and np.isnan(was.series[name][: known[0]]).all():
            # Daily counts know of no earlier total, such as that of days which no longer fit.
            same_start = not np.isnan(was.series[name][known[0]])
            if not (same_start and np.isnan(now.prior[name])):
                prior[name] = now.prior[name]
    return prior


def _recover_source(source: Rows, was: Rows, now: Rows) -> None:
    """With no record, active cases may still show that a count was loaded as the data now have it."""
    steps, loaded = _steps(was.series["active"]), was.under(now)
    for name in ("cases", "deaths", "recovered"):
        unknown = np.isnan(source.series[name]) & _differ(was.series[name], now.series[name])
        # Two revisions a fortnight apart can cancel in the active cases' step.
        unknown[INFECTIOUS_DAYS:] &= ~unknown[:-INFECTIOUS_DAYS].copy()
        if unknown.any():
            as_held = replace(loaded, series=loaded.series | {name: was.series[name]})
            found = unknown & _differ(steps, _steps(as_held.derived_active()))
            found &= _differ(steps, _steps(was.derived_active()))
            found &= _same(steps, _steps(loaded.derived_active()))
            source.series[name][found] = now.series[name][found]


def _active_is_derived(was: Rows, now: Rows, recorded: Rows | None) -> bool:
    active = was.series["active"]
    known = ~np.isnan(active)
    if not known.any():
        return True
    if recorded and _same(active, recorded.series["active"])[known].mean() > 0.5:
        return True
    held = was.within(was.start, int(np.flatnonzero(known | ~np.isnan(was.series["cases"]))[-1]) + 1)
    derived = np.pad(held.derived_active(), (0, len(was) - len(held)), constant_values=np.nan)
    if _same(active, derived)[known].all():
        return True
    # A count corrected since the active cases were written spoils only a step or two of theirs.
    steps, fortnight = _steps(active), _steps(rolling_sum(was.series["cases"], INFECTIOUS_DAYS))
    moving = np.abs(steps) > 0
    if _same(steps, fortnight)[moving].sum() > 0.6 * moving.sum():
        return True
    changed = np.any([_differ(was.series[name], now.series[name]) for name in COUNTS], axis=0)
    first = int(np.argmax(known))
    begins_alike = _same(active, derived)[first] or changed[: first + 1].any()
    return bool(changed.any() and begins_alike and (_same(steps, _steps(derived)) | changed)[known][1:].all())
