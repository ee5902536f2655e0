"""What the tables say of their regions and their calendar, before any series is laid out."""

import datetime as dt
from dataclasses import replace

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.dataset import CELLS_AT_ONCE, Counts, Dataset, Note
from xlcovid.data.options import COUNTS
from xlcovid.data.plan import Decision, Plan
from xlcovid.data.series.grids import Grids
from xlcovid.data.series.joining import Joined
from xlcovid.data.series.subtotals import Standing
from xlcovid.methods import epiweeks
from xlcovid.methods.arrays import Floats
from xlcovid.text import Text, message

_MAIN_EVENT = Note(
    Text("Enfermedad principal", "Main disease"),
    Text(
        "Los datos tienen {count} enfermedades. La principal es {event}, que tiene más casos en {year}; "
        "--event elige otra.",
        "The data hold {count} diseases. The main one is {event}, which has most cases in {year}; --event "
        "picks another.",
    ),
)
_MOST_CASES = Text("tiene más casos en el último año", "it has most cases in the latest year")


def _this_year(joined: Joined) -> int:
    """The epidemiological year of the data's last day."""
    last = joined.start + dt.timedelta(joined.days - 1)
    return (epiweeks.start_of(last, _system(joined)) + dt.timedelta(3)).year


def _system(joined: Joined) -> str:
    return joined.options.weeks or joined.having(joined.chief)[0].timing.system or "mmwr"


def _named_event(joined: Joined) -> int | None:
    pairs = zip(joined.tallies, joined.kinds, strict=True)
    named = (int(kinds[tally.main_event]) for tally, kinds in pairs if tally.main_event is not None)
    return next(named, 0 if len(joined.events) == 1 else None)


def main_event(joined: Joined) -> int:
    """The disease that --event names, or else the one with most cases in the latest year."""
    if (named := _named_event(joined)) is not None:
        return named
    keys, cases = joined.records.keys, joined.records.values[joined.chief]
    if joined.cumulative[joined.chief]:
        cases = groups.rises(groups.grouped(keys["place"], keys["event"]), keys["day"], cases)
    recent = keys["day"] >= epiweeks.week_start(_this_year(joined), 1, _system(joined)).toordinal()
    cases = np.nan_to_num(cases)
    return int(np.lexsort([-np.bincount(keys["event"], cases * kept) for kept in (True, recent)])[0])


def _populations(joined: Joined) -> Floats:
    """Each region's latest population, where a table has a column of them."""
    people, keys = np.full(len(joined.regions.listed), np.nan), joined.records.keys
    if (values := joined.records.values.get("population")) is not None:
        order = groups.in_order(keys["place"], keys["day"], values)
        people[keys["place"][order]] = values[order]
    return np.where((people > 0) & np.isfinite(people), people, np.nan)


def _has_filled_in_zeros(grids: Grids) -> bool:
    return any(
        not zeros.certain and len(grids.known(name)) < zeros.rows.sum() * len(zeros.days)
        for name, zeros in grids.zeros.items()
        if name in COUNTS
    )


def outline(grids: Grids) -> Dataset:
    """A dataset of every region, with no days."""
    joined = grids.joined
    tallies, chief, regions = joined.tallies, joined.having(joined.chief), joined.regions
    timing, spans, none = chief[0].timing, grids.spans[joined.chief], np.empty((len(regions.listed), 0))
    notes = [*(note for tally in tallies for note in tally.notes), *joined.notes]
    plans, reading = [tally.plan for tally in tallies], [line for tally in tallies for line in tally.reading]
    if _named_event(joined) is None:
        event = joined.events[grids.event]
        text = _MAIN_EVENT.text.format(count=len(joined.events), event=event, year=_this_year(joined))
        notes.append(replace(_MAIN_EVENT, text=text))
        plans = [
            replace(p, settings={**p.settings, "event": Decision(event, "guess", _MOST_CASES)}) for p in plans
        ]
    if _has_filled_in_zeros(grids):
        reading.append(
            message(
                "La tabla omite los ceros, así que una fila que falta lo es. Si es falta de informe: "
                "--missing unreported",
                "The table omits zeros, so a missing row is a zero. If it means no report: --missing "
                "unreported",
            )
        )
    counts = Counts(none, none)
    return Dataset(
        joined.start,
        regions.listed,
        cases=counts,
        deaths=counts,
        recovered=counts,
        tests=counts,
        active=none,
        incidence=none,
        filled=none.astype(bool),
        population=_populations(joined),
        notes=tuple(notes),
        active_given="active" in joined.cumulative,
        total_region=next((regions.index(t.tree.whole) for t in tallies if t.tree.whole), None),
        period=1 if spans is None else 7,
        week_system=joined.options.weeks or timing.system,
        numbered_weeks=timing.numbered and spans is not None,
        by_onset=timing.by_onset,
        spans=spans,
        source=", ".join(dict.fromkeys(tally.source for tally in tallies)),
        reading=tuple(dict.fromkeys(reading)),
        areas=tuple(area for tally in tallies for area in tally.tree.areas),
        parts=frozenset(regions.index(name) for tally in chief for name in tally.tree.parts),
        disjoint=all(tally.one_row_a_case for tally in chief),
        places={place.name: place for tally in tallies[::-1] for place in tally.tree.places},
        plans=tuple(plans),
    )


def standing(every: Dataset, grids: Grids) -> Standing:
    """The regions' totals of all the diseases, where cases stand as dated. Long data go in steps of days."""
    joined, size = grids.joined, len(every.regions)
    keys, step = joined.records.keys, -(-size * joined.days // CELLS_AT_ONCE)
    totals, columns = np.empty((size, 0)), (joined.days - 1) // step + 1
    if not every.disjoint:
        slot = keys["place"].astype(np.int64) * columns + (keys["day"] - joined.first) // step
        cases = np.bincount(slot, np.nan_to_num(joined.records.values["cases"]), size * columns)
        totals = cases.reshape(size, columns).cumsum(axis=1, dtype=float)
    blank = ~grids.zeros["cases"].rows if "cases" in grids.zeros else np.ones(size, bool)
    blank[grids.known("cases").keys["place"]] = False
    return Standing(
        every.regions, totals, blank, every.parts, every.total_region, every.source, every.disjoint, step
    )


def with_cases(plans: tuple[Plan, ...], joined: Joined, rows: list[int]) -> tuple[Plan, ...]:
    """The plans, each with the cases that its table gives those regions."""
    keys, cases = joined.records.keys, joined.records.values.get("cases")
    if cases is None:
        return plans
    counted = np.zeros(len(joined.regions.listed), bool)
    counted[rows] = True
    accounted = []
    for at, (plan, tally) in enumerate(zip(plans, joined.tallies, strict=True)):
        own = slice(*joined.offsets[at : at + 2])
        values = np.where(counted[keys["place"][own]], cases[own], np.nan)
        if joined.cumulative["cases"]:  # each series' last total, but for a lapse to zero
            series = groups.grouped(keys["place"][own], keys["event"][own])
            order = groups.in_order(series, keys["day"][own], np.where(values > 0, values, np.nan))
            values = values[order[np.diff(series[order], append=-1) != 0]]
        total = float(np.nansum(values)) if "cases" in tally.cumulative else None
        accounted.append(replace(plan, account=plan.account and replace(plan.account, cases=total)))
    return tuple(accounted)
