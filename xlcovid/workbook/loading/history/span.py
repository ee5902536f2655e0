"""Working out the days of which a file is the full account."""

import numpy as np

from xlcovid.data.columns.groups import Numbers
from xlcovid.data.columns.sparse import Sparse, stacked
from xlcovid.data.dataset import Dataset
from xlcovid.methods.arrays import Floats, Ints, floats
from xlcovid.text import fold
from xlcovid.workbook.loading.history.counts import PLACE_KEYS, History
from xlcovid.workbook.loading.history.ledger import Span

_A_FEW = 5  # cases, which need no other sign of being late
_MANY = 20  # held cases, all of which a file does not lack by chance
_THIN = 1 / 3  # late cases come at most at this share of the file's own pace
_STRAYS = 0.1  # and are at most this share of those held, unless they may be a tail of onsets
_TAIL_DAYS, _TAIL = 14, 0.6  # a tail of onsets has under this share of those held in its last days
_PACE_DAYS, _BY_CHANCE = 28, 7  # days in which more cases were due than this are not empty by chance
_REPORT_DELAY = 7


def of(file: History, main: Dataset, whole: History | None, pair: tuple[History, History] | None) -> Span:
    """`file` and `whole` are the data sheet's series, given and held; `pair` is the same by place."""
    breakdown = main.breakdown
    notified = breakdown.notified if breakdown else None
    first, last = (day.toordinal() for day in notified) if notified else (file.first, file.last)
    lists_cases = file.absent_is_zero or notified is not None
    if whole is None or not lists_cases:
        return Span(first, last, file.step, lists_cases, main.by_onset)
    new, held = pair or (file, whole)
    filed = _filed(main, new, first, last)
    # The days on which one file ended and another began, or might begin.
    cuts = np.unique(np.r_[whole.by_place.keys["since"], whole.by_place.keys["until"] + 1])
    due = _comparable(held, new)
    cut = _after_late_cases(filed, first, new, held, due, cuts, tail=main.by_onset and not notified)
    if pair and (later := _after_other_places(new, due, cut)) <= last and filed[later - first :].any():
        cut = later
    start = cut + int(np.argmax(filed[cut - first :] > 0)) if cut > first else first
    return Span(start, last, file.step, True, main.by_onset)


def reach(span: Span, file: History, main: Dataset, whole: History) -> tuple[int, int]:
    """The first and last day held, or those next to a list's span if chance may have left the rest empty."""
    first, last = whole.first, whole.last
    if span.lists_cases:
        filed, slack = _filed(main, file, span.first, span.last), _REPORT_DELAY * main.by_onset
        if (span.first - last - 1 - slack) * filed[:_PACE_DAYS].mean() <= _BY_CHANCE:
            last = max(last, span.first - 1)
        if (first - span.last - 1 - slack) * filed[-_PACE_DAYS:].mean() <= _BY_CHANCE:
            first = min(first, span.last + 1)
    return first, last


def _filed(main: Dataset, counts: History, first: int, last: int) -> Floats:
    """The cases filed on each day, in the whole file: one town's may be too few to show what it covers."""
    in_file = main.breakdown and main.breakdown.filed_days
    days, cases = in_file or (counts.by_place.keys["filed"], _cases(counts))
    return _by_day(days, cases, first, last)


def _cases(counts: History) -> Floats:
    return floats(np.nan_to_num(counts.by_place.values["cases"]))


def _by_day(days: Numbers, cases: Floats, first: int, last: int) -> Floats:
    within = (days >= first) & (days <= last)
    return floats(np.bincount(days[within] - first, cases[within], last - first + 1))


def _comparable(held: History, new: History) -> Sparse:
    """The held cases that the file should repeat if it covers their period, under the file's own keys.

    They are of its events and places, and did not come late. With none in common, they are all the cases.
    """
    entries = held.by_place
    keys, known = dict(entries.keys), entries.keys["since"] < entries.keys["period"] + held.step
    names = {"event": (held.events, new.events)}
    names["place"] = tuple(place.name for place in held.places), tuple(place.name for place in new.places)
    for key, (own, others) in names.items():
        position = {fold(name): at for at, name in enumerate(others)}
        found = np.array([position.get(fold(name), -1) for name in own])
        keys[key] = found[keys[key]]
        known &= (keys[key] >= 0) | (found < 0).all()
    return Sparse(keys, {"cases": _cases(held)}).where(known).summed(*PLACE_KEYS)


def _after_other_places(new: History, held: Sparse, first: int) -> int:
    """The day before which the file has only what others had not reported: a silent place's weeks, say."""
    if (held.keys["place"] < 0).any() or (held.keys["event"] < 0).any():
        return first
    own = Sparse(new.by_place.keys, {"given": _cases(new)})
    cells = stacked([held, own]).summed(*PLACE_KEYS)
    starts = new.starts()[new.starts() >= first]
    if len(starts) < 2:
        return first
    had, given = (np.nan_to_num(cells.values[name]) for name in ("cases", "given"))
    lost, repeated = (
        np.cumsum(_by_day(cells.keys["period"], each, int(starts[0]), int(starts[-1]))[:: new.step])[:-1]
        for each in (had, np.minimum(had, given))
    )
    evidence = np.where((lost >= _MANY) & (repeated <= _STRAYS * lost), lost - repeated / _STRAYS / 2, 0)
    return int(starts[np.argmax(evidence) + 1]) if evidence.any() else first


def _after_late_cases(
    filed: Floats, first: int, new: History, held: History, due: Sparse, cuts: Ints, tail: bool
) -> int:
    """The day that parts the file's stray early cases from its body; `first`, if it has none.

    Before that day the file is thin, and lacks most of what is held. With a `tail`, cases are dated by onset
    and have no report date, so the file sets in gradually.
    """
    last, step = first + len(filed) - 1, held.step
    own = _by_day(new.by_place.keys["filed"], _cases(new), first, last)
    start = held.period_of(first)
    by_period = _by_day(due.keys["period"], due.values["cases"], start, last)
    days_held = np.clip(held.last + 1 - np.arange(start, last + 1), 1, step)
    had = np.convolve(by_period / days_held, np.ones(step))[first - start :][: len(filed)]
    had[max(held.last + 1 - first, 0) :] = 0
    # Each of these has a value for a cut before every day of the file.
    late, own_late, lost = (np.cumsum(each) - each for each in (filed, own, had))
    before = np.arange(len(filed))
    body = filed.sum() - late
    thin = (late * (len(filed) - before) <= _THIN * body * before) & (late <= body)
    few = (late <= np.minimum(_A_FEW, body)) & (late * (len(filed) - before) <= body * before)
    possible = few | thin & (tail | (own_late <= _STRAYS * lost))
    evidence = np.where(possible, lost - 2 * own_late, 0)
    if few.any():  # where a lone case is all the file has, any held case beside it speaks
        evidence = np.where(few, lost - own_late - np.cumsum(np.minimum(own, had)), evidence)
    best = int(np.argmax(evidence)) if evidence.max() >= 0.99 else 0
    for cut in (cuts[(cuts > first) & (cuts <= last)] - first)[::-1].tolist() if tail else ():
        recent = slice(max(cut - _TAIL_DAYS, 0), cut)
        if -step <= cut - best <= _TAIL_DAYS and own[recent].sum() < _TAIL * had[recent].sum():
            return first + int(cut) * bool(best or thin[cut])
    return first + best
