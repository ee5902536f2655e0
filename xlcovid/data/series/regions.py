"""One region out of many: by name, or the whole."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlcovid.data import advice
from xlcovid.data.dataset import Area, Dataset, Note, Reports
from xlcovid.data.series import repairs
from xlcovid.data.series.subtotals import subtotal_rows
from xlcovid.data.words import label_headers
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Bools, Floats, last_known, shift
from xlcovid.text import Text, fold, message

_FEW = 0.1  # of the cases
_SUMMED = Note(
    Text("Suma de regiones", "Sum of regions"),
    Text(
        "Los datos son la suma de las {count} regiones, en los días en que todas tienen valor. Si el archivo "
        "incluye un total con otro nombre, se cuenta dos veces: elíjalo con --region.",
        "The data are the sum of the {count} regions, on the days on which all have a value. If the file "
        "includes a total under another name, it is counted twice: pick it with --region.",
    ),
)
_NO_SUM = Note(
    Text("Sin suma", "No sum"),
    Text(
        "Ningún día tiene casos de todas las regiones, así que no hay suma. Se muestra {region}, la de datos "
        "más recientes; elija otra con --region.",
        "No day has cases for every region, so they have no sum. {region} is shown, which has the latest "
        "data; pick another with --region.",
    ),
)
_LACKING = Note(
    Text("Regiones sin datos", "Regions with no data"),
    Text(
        "En la suma faltan estas regiones, que no tienen ningún dato de casos: {regions}.",
        "The sum lacks these regions, which have no figure for cases: {regions}.",
    ),
)
_SUBTOTALS = Note(
    Text("Subtotales", "Subtotals"),
    Text(
        "Estas regiones son sumas de otras, y no se cuentan de nuevo: {regions}.",
        "These regions are sums of others, and are not counted again: {regions}.",
    ),
)
_MAY_INCLUDE = Note(
    Text("¿Contados dos veces?", "Counted twice?"),
    Text(
        "{region} tiene tantos casos como las demás regiones juntas, o más. Si las incluye, la "
        "suma los cuenta dos veces: use {option}.",
        "{region} has about as many cases as the other regions together, or more. If it includes them, the "
        "sum counts those twice: use {option}.",
    ),
)


class RegionNeeded(UserError):
    """One of `regions` must be chosen."""

    def __init__(self, text: str, regions: Sequence[str]) -> None:
        super().__init__(text)
        self.regions = tuple(regions)


def _as_one(reports: Reports | None) -> Reports | None:
    return reports and replace(reports, region=np.zeros_like(reports.region))


def _some(dataset: Dataset, rows: Sequence[int]) -> Dataset:
    names = tuple(dataset.regions[row] for row in rows)
    noted = {None, *names}
    return dataset.with_arrays(
        lambda values: values[list(rows)],
        regions=names,
        population=dataset.population[list(rows)],
        notes=tuple(note for note in dataset.notes if note.region in noted),
        total_region=None,
        reports=_as_one(dataset.reports and dataset.reports.where(np.isin(dataset.reports.region, rows))),
        areas=(),
        parts=frozenset(),
    )


def _one(dataset: Dataset, row: int) -> Dataset:
    return _some(dataset, [row])


def _are_blank(dataset: Dataset) -> Bools:
    return np.asarray(np.isnan(dataset.cases.total).all(axis=1) & np.isnan(dataset.active).all(axis=1))


def _has_no_cases(dataset: Dataset) -> bool:
    return bool(_are_blank(dataset).all())


def _inhabited(one: Dataset, population: object) -> Dataset:
    return replace(one, population=np.array([population])) if isinstance(population, float) else one


def _against_the_rest(dataset: Dataset) -> tuple[int, Floats, Floats]:
    """The largest region, its totals, and those of all the others."""
    cases = np.nan_to_num(dataset.cases.total)
    row = int(np.argmax(cases.sum(axis=1)))
    repeated = {row} | dataset.parts | subtotal_rows(cases)
    return row, cases[row], cases.sum(axis=0) - cases[list(repeated)].sum(axis=0)


def _may_include_the_rest(dataset: Dataset) -> int | None:
    """A region that nearly always has about as many cases as all the others together, or more."""
    row, own, rest = _against_the_rest(dataset)
    begun = (own > 0) & (rest > 0)
    ahead = begun.any() and np.average(own[begun] >= 0.9 * rest[begun], weights=rest[begun]) >= 0.8
    return row if len(dataset.regions) > 2 and ahead else None


def _hidden_total(dataset: Dataset) -> int | None:
    """A region that equals the sum of the others is their total, whatever its name. So is one that
    exceeds that sum, in a file that is named after it."""
    row, own, rest = _against_the_rest(dataset)
    if len(dataset.regions) > 3 and np.abs(own - rest).sum() < 0.02 * rest.sum():
        return row
    # With the cases of unknown place it stays just above the sum, where a capital would drift across it.
    just_above = (own >= rest) & (own <= 1.15 * rest)
    if len(dataset.regions) > 4 and np.sum(rest > 0) > 9 and rest[just_above].sum() > 0.95 * rest.sum():
        return row
    name = fold(dataset.regions[row])
    return (
        _may_include_the_rest(dataset)
        if len(name) > 1 and f" {name} " in f" {fold(dataset.source)} "
        else None
    )


def whole_region(dataset: Dataset) -> int | None:
    return dataset.total_region if dataset.total_region is not None else _hidden_total(dataset)


def overall(dataset: Dataset, population: object = None) -> Dataset:
    """The file's own total if it has one, else the sum of its regions."""
    if len(dataset.regions) == 1:
        return dataset
    row = whole_region(dataset)
    whole = _summed(dataset, range(len(dataset.regions)), "Total") if row is None else _one(dataset, row)
    return _inhabited(whole, population)


def _without_waiting_for_a_few(dataset: Dataset) -> Dataset:
    """A few small regions that never report on the last weekdays do not hold back the sum of the rest."""
    due = dataset.filled & np.isnan(dataset.cases.total)
    if dataset.spans is not None or not due[:, -1].any():
        return dataset
    recent = np.nansum(np.abs(dataset.cases.new[:, -21:]), axis=1)
    due &= recent @ due <= _FEW * recent.sum()
    held = {}
    for name, each in dataset.counts().items():
        last = each.total[np.arange(len(due)), last_known(each.total) - 1][:, None]
        waiting = (
            due & (last_known(each.total) >= last_known(dataset.cases.total))[:, None] & np.isnan(each.total)
        )
        held[name] = replace(
            each, total=np.where(waiting, last, each.total), new=np.where(waiting, 0, each.new)
        )
    active = dataset.active[np.arange(len(due)), last_known(dataset.active) - 1][:, None]
    changes: dict[str, Any] = held | {
        "active": np.where(due & np.isnan(dataset.active), active, dataset.active)
    }
    return replace(dataset, **changes)


def _mostly_filled(dataset: Dataset) -> Bools:
    """The days on which more than a few of the sum's cases were not reported, but shared out."""
    sizes = np.abs(dataset.cases.new)
    shared = np.sum(sizes, axis=0, where=dataset.filled)
    slight = (shared <= _FEW * sizes.sum(axis=0)) & (dataset.filled.mean(axis=0) < 0.5)
    return np.array([dataset.filled.any(axis=0) & ~slight])


def _summed(every: Dataset, rows: Sequence[int], name: str) -> Dataset:
    rows = [row for row in rows if row not in every.parts] or rows
    subtotals = [rows[at] for at in sorted(subtotal_rows(every.cases.total[list(rows)]))]
    rows = [row for row in rows if row not in subtotals]
    blank = _are_blank(every)
    lacking = [every.regions[row] for row in rows if blank[row]]
    rows = [row for row in rows if not blank[row]] or rows
    dataset = every if len(rows) == len(every.regions) else _some(every, rows)
    dataset = _without_waiting_for_a_few(dataset)
    summed = dataset.with_arrays(lambda values: values.sum(axis=0, keepdims=True), regions=(name,))
    if _has_no_cases(summed):
        row = int(np.lexsort((np.nansum(dataset.cases.new, axis=1), last_known(dataset.cases.total)))[-1])
        one = _one(every, rows[row])
        note = replace(_NO_SUM, text=_NO_SUM.text.format(region=one.regions[0]))
        return replace(one, notes=(note, *one.notes))
    log = repairs.Log(dataset.start, summed.regions)
    filled = _mostly_filled(dataset)
    if dataset.spans is None:
        log.add("cases", repairs.GAP, filled)
    else:
        ends = np.isin(np.arange(dataset.days) + dataset.start.toordinal(), dataset.spans[:, 1])
        log.add(
            "cases",
            repairs.NO_WEEKS_TOTAL if dataset.cases.cumulative else repairs.NO_WEEK,
            filled & ends,
            by_week=True,
        )
    for measure, counts in summed.counts().items():
        log.add(measure, repairs.FALL, counts.total < shift(counts.total, 1))
    repairs.note_stops({measure: counts.total for measure, counts in summed.counts().items()}, log)
    # The regions may define active cases differently, so their sum would mean nothing.
    unlike = any(note.kind == repairs.ESTIMATED_ACTIVE and note.region is not None for note in dataset.notes)
    active = repairs.derive_active(summed.active * np.nan, summed.counts(), log) if unlike else summed.active
    notes = [replace(_SUMMED, text=_SUMMED.text.format(count=len(rows)))] * (len(rows) > 1)
    if subtotals:
        names = advice.listed((every.regions[row] for row in subtotals), mark="; ")
        notes.append(replace(_SUBTOTALS, text=_SUBTOTALS.text.format(regions=names)))
    if lacking:
        notes.append(replace(_LACKING, text=_LACKING.text.format(regions=advice.listed(lacking, mark="; "))))
    if (largest := _may_include_the_rest(dataset) if name == "Total" else None) is not None:
        region = dataset.regions[largest]
        text = _MAY_INCLUDE.text.format(region=region, option=advice.option("--region", region))
        notes.append(replace(_MAY_INCLUDE, text=text))
    own = {note.text for note in log.notes}
    notes += [note for note in dataset.notes if note.region is None and note.text not in own]
    return replace(
        summed,
        active=active,
        filled=filled,
        reports=_as_one(dataset.reports),
        incidence=summed.incidence * np.nan,
        population=dataset.population.sum(keepdims=True),
        notes=(*notes, *log.notes),
        total_region=None,
        areas=(),
        parts=frozenset(),
    )


def _key(name: str) -> str:
    return "?" * name.startswith("(?),") + (fold(name) or name)


def matching_rows(regions: Sequence[str], areas: Sequence[Area], name: str) -> dict[str, tuple[int, ...]]:
    """The rows of each place that goes by this name, under its full name. A full name wins."""
    wanted, row_of = _key(name), {_key(region): row for row, region in enumerate(regions)}
    if wanted in row_of:
        return {regions[row_of[wanted]]: (row_of[wanted],)}
    areas = [area for area in areas if wanted in map(_key, area.names)]
    exact = [area for area in areas if _key(area.names[0]) == wanted]
    found: dict[str, set[int]] = {}
    for area in exact or areas:
        rows = {row_of.get(_key(region), 0) for region in area.regions}
        if rows not in found.values():
            found.setdefault(area.names[0], set()).update(rows)
    for row, region in enumerate(() if exact else regions):
        if _key(re.split(r", | \(", region)[0]) == wanted and {row} not in found.values():
            found[region] = {row}
    return {full: tuple(sorted(rows)) for full, rows in found.items()}


def _matches(dataset: Dataset, name: str) -> dict[str, tuple[int, ...]]:
    return matching_rows(dataset.regions, dataset.areas, name)


def pick_region(dataset: Dataset, name: str, population: object = None) -> Dataset:
    """A place at any level, by name or code, whatever its accents and case. "Total" is the whole."""
    found = _matches(dataset, name)
    if len(found) == 1:
        ((full, rows),) = found.items()
        own = len(rows) == 1 and (_key(dataset.regions[rows[0]]).startswith(_key(full)) or full[-1].isdigit())
        picked = _one(dataset, rows[0]) if own else _summed(dataset, rows, full)
    elif found:
        options = advice.listed(
            (advice.option("--region", full) for full in found), 12, message(" o ", " or ")
        )
        text = message(
            f"hay varios lugares llamados {name!r}: diga {options}",
            f"several places are called {name!r}: say {options}",
        )
        raise RegionNeeded(text, dataset.regions)
    elif label_headers.names_the_whole(name):
        picked = overall(dataset)
    elif dataset.regions == ("",):
        raise UserError(
            message(
                f"--region {name}: los datos no tienen regiones. Si una columna las da, nómbrela con "
                "--column region=ENCABEZADO",
                f"--region {name}: the data have no regions. If a column holds them, name it with --column "
                "region=HEADER",
            )
        )
    else:
        known = {_key(each): each for each in (*dataset.regions, *(area.names[0] for area in dataset.areas))}
        near = difflib.get_close_matches(_key(name), known, 5) + [key for key in known if _key(name) in key]
        listed = advice.listed([known[key] for key in dict.fromkeys(near)] or dataset.regions, 25, "; ")
        hint = (
            message("¿Quiso decir", "Did you mean")
            if near
            else message("Las regiones son", "The regions are")
        )
        text = message(
            f"no hay ninguna región {name!r}. {hint}: {listed}{'?' * bool(near)}",
            f"there is no region {name!r}. {hint}: {listed}",
        )
        raise RegionNeeded(text, dataset.regions)
    return _inhabited(_with_cases(picked), population)


def one_region(dataset: Dataset, row: int) -> Dataset:
    return _with_cases(_one(dataset, row))


def _with_cases(picked: Dataset) -> Dataset:
    if _has_no_cases(picked):
        raise UserError(
            message(
                f"{picked.regions[0]} no tiene casos en la columna leída: elija otra con --column "
                "cases=ENCABEZADO",
                f"{picked.regions[0]} has no cases in the column that was read: choose another with --column "
                "cases=HEADER",
            )
        )
    return picked
