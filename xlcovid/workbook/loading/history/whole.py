"""The data sheet's series as a history of one place, so that every format takes late cases alike."""

import datetime as dt
from dataclasses import replace

import numpy as np

from xlcovid.data.columns.sparse import Sparse, stacked
from xlcovid.methods.arrays import Bools, Floats, Ints, floats
from xlcovid.workbook.loading.history.counts import History
from xlcovid.workbook.loading.history.ledger import ACCOUNT, Span
from xlcovid.workbook.loading.rows import DAY, Rows
from xlcovid.workbook.loading.source_record import Origins, Record


def last_said(old: Rows, record: Record | None) -> Rows:
    """What the data last gave, and elsewhere what the sheet has."""
    return old.under(record.rows.within(old.start, len(old))) if record else old


def _entries(periods: Ints, since: Ints, until: Ints, values: dict[str, Floats]) -> Sparse:
    one = np.zeros(len(periods), int)
    return Sparse({"period": periods, "event": one, "place": one, "since": since, "until": until}, values)


def held(old: Rows, record: Record | None) -> History:
    """Rows that came in no known file, such as pasted ones, are taken as one file for each run of them."""
    said, origins = last_said(old, record), record.origins if record else Origins()
    starts, step, names = said.starts(), old.period.step, old.period.counts
    listed = floats(origins.parts).reshape(-1, 3 + len(names))
    listed = listed[np.isin(listed[:, 0], starts)]
    periods, since, until = listed[:, :3].astype(int).T
    parts = _entries(periods, since, until, dict(zip(names, listed[:, 3:].T, strict=True)))
    at = (parts.keys["period"] - starts[0]) // step
    rest = {
        name: said.series[name] - np.bincount(at, np.nan_to_num(parts.values[name]), len(starts))
        for name in names
    }
    known = np.any([~np.isnan(each) for each in rest.values()], axis=0)
    last = int(starts[known].max(initial=starts[0])) + step - 1
    last = origins.last if origins.last and last - step < origins.last < last else last
    accounts = np.array([(0, 0), *origins.accounts])
    since, until = accounts[np.searchsorted(accounts[:, 0], starts + step - 1, side="right") - 1].T
    unknown = until < starts
    run = np.cumsum(~unknown)
    since = np.where(unknown, starts[np.minimum(np.searchsorted(run, run) + (run > 0), len(run) - 1)], since)
    ends = np.minimum(starts[np.searchsorted(run, run, side="right") - 1] + step - 1, last)
    until = np.where(unknown, ends, until)
    spent = np.isin(np.arange(len(starts)), at) & ~np.any(
        [np.abs(each) > 0 for each in rest.values()], axis=0
    )
    entries = stacked([_entries(starts, since, until, rest).where(known & ~spent), parts])
    given = {
        name: each for name, each in entries.values.items() if name == "cases" or not np.isnan(each).all()
    }
    before = {name: np.nan_to_num(floats([old.prior.get(name, 0)])) for name in names}
    return History(
        first=int(starts[0]) + (old.period is not DAY and said.series["incomplete"][0] == 1),
        last=last,
        system=old.system or None,
        by_place=Sparse(entries.keys, given),
        before=before if old.period is DAY else {"cases": floats([origins.before])},
    )


def bridged(counts: History, first: int, last: int) -> History:
    """Reaching from `first` to `last`, over days that had no case."""
    entries = counts.by_place
    for since, until in ((first, counts.first - 1), (counts.last + 1, last)):
        if since <= until:
            periods = np.arange(counts.period_of(since), until + 1, counts.step)
            zeros = {name: np.zeros(len(periods)) for name in entries.values}
            entries = stacked(
                [
                    entries,
                    _entries(periods, np.full_like(periods, since), np.full_like(periods, until), zeros),
                ]
            )
    return replace(counts, first=min(first, counts.first), last=max(last, counts.last), by_place=entries)


def origins_of(counts: History, span: Span, like: Rows) -> Origins:
    entries = counts.by_place
    period, since, until = (entries.keys[name] for name in ("period", *ACCOUNT))
    apart = (period < since) | (period + counts.step - 1 > until)
    blank = np.full(len(entries), np.nan)
    values = (entries.values.get(name, blank) for name in like.period.counts)
    accounts = {(span.first, span.last), *zip(since.tolist(), until.tolist(), strict=True)}
    before = float(counts.before["cases"][0]) if counts.system and counts.before else np.nan
    return Origins(
        sorted(accounts),
        np.column_stack([period, since, until, *values])[apart].tolist(),
        counts.last,
        before,
    )


def unfinished(counts: History, origins: Origins, starts: Ints, late_days: int) -> Bools:
    """The weeks with a day that no file accounts for, or that is still being reported."""
    days = np.arange(starts[0], starts[-1] + 7)
    accounted = (days >= counts.first) & (days < origins.accounts[0][0])
    for since, until in origins.accounts:
        accounted[max(since - days[0], 0) : max(until + 1 - days[0], 0)] = True
    accounted &= (days >= counts.first) & (days <= counts.last - late_days)
    return np.asarray(~accounted.reshape(-1, 7).all(axis=1))


def rows_of(counts: History, file: Rows, span: Span, said: Rows | None) -> Rows:
    """From the first period of the sheet or the file to the last: the counts, and the file's other series."""
    first = min(counts.period_of(counts.first), *(each.start.toordinal() for each in (file, said) if each))
    last = max(counts.last, *(int(each.starts()[-1]) for each in (file, said) if each))
    rows = file.within(dt.date.fromordinal(first), (last - first) // counts.step + 1)
    starts = rows.starts()
    own = span.meets(starts) | ~np.isin(starts, said.starts() if said else [])
    series = {name: np.where(own, values, np.nan) for name, values in rows.series.items()}
    for name in rows.period.counts:
        laid = counts.grid(name, starts)[0]
        series[name] = np.where(np.isnan(laid), series[name], laid)
    return replace(rows, series=series)
