"""One region out of many: by name, or the whole."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from xlcovid.data import advice
from xlcovid.data.dataset import Area, Dataset, Note, Reports
from xlcovid.data.series import repairs
from xlcovid.data.series.subtotals import Standing
from xlcovid.data.words import label_headers
from xlcovid.errors import Answer, ChoiceNeeded, UserError
from xlcovid.methods.arrays import Bools, last_known, shift
from xlcovid.text import Text, fold, message

FEW = 0.1  # of the cases: regions that have no more neither hold back a sum nor mark it as filled in
RECENT_DAYS = 21  # over which that share is taken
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


class RegionNeeded(ChoiceNeeded):
    """One of `regions` must be chosen, or of the places that are `offered`."""

    def __init__(self, text: str, regions: Sequence[str], offered: Sequence[str] = ()) -> None:
        question = message("¿De qué lugar se trata?", "Which place is wanted?")
        super().__init__(text, question, [Answer(name, {"region": name}) for name in offered or regions])
        self.regions = tuple(regions)


class Choice(NamedTuple):
    """The regions of a place."""

    rows: tuple[int, ...]
    name: str | None = None  # of their sum; None for one region under its own name


def _as_one(reports: Reports | None) -> Reports | None:
    return reports and replace(reports, region=np.zeros_like(reports.region))


def some(dataset: Dataset, rows: Sequence[int]) -> Dataset:
    """Those rows, and the notes on them."""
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


def _are_blank(dataset: Dataset) -> Bools:
    return np.asarray(np.isnan(dataset.cases.total).all(axis=1) & np.isnan(dataset.active).all(axis=1))


def _has_no_cases(dataset: Dataset) -> bool:
    return bool(_are_blank(dataset).all())


def inhabited(one: Dataset, population: object) -> Dataset:
    """The series with that population, if it is a number."""
    return replace(one, population=np.array([population])) if isinstance(population, float) else one


def standing(dataset: Dataset) -> Standing:
    """The dataset's regions, side by side."""
    return Standing(
        dataset.regions,
        dataset.cases.total,
        _are_blank(dataset),
        dataset.parts,
        dataset.total_region,
        dataset.source,
        dataset.disjoint,
    )


def whole_region(dataset: Dataset) -> int | None:
    """The row that is the total of the others, if one is."""
    return standing(dataset).whole


def overall(dataset: Dataset, population: object = None) -> Dataset:
    """The file's own total if it has one, else the sum of its regions."""
    if len(dataset.regions) == 1:
        return dataset
    sizes = standing(dataset)
    return inhabited(of_choice(dataset, sizes, the_whole(sizes)), population)


def the_whole(sizes: Standing) -> Choice:
    """The region that is the total of the others, or else all of them."""
    row = 0 if len(sizes.regions) == 1 else sizes.whole
    return Choice(tuple(range(len(sizes.regions))), "Total") if row is None else Choice((row,))


def of_choice(dataset: Dataset, sizes: Standing, choice: Choice) -> Dataset:
    """The one series of those regions."""
    if choice.name is None:
        return some(dataset, choice.rows)
    rows, notes = addends(sizes, choice)
    parts = dataset if len(rows) == len(dataset.regions) else some(dataset, rows)
    if (whole := summed(parts, choice.name, notes)) is not None:
        return whole
    row = int(np.lexsort((np.nansum(parts.cases.new, axis=1), last_known(parts.cases.total)))[-1])
    one = some(parts, [row])
    return replace(one, notes=(replace(_NO_SUM, text=_NO_SUM.text.format(region=one.regions[0])), *one.notes))


def addends(sizes: Standing, choice: Choice) -> tuple[list[int], list[Note]]:
    """The chosen regions that count each case once, and the notes on their sum."""
    rows = [row for row in choice.rows if row not in sizes.parts] or list(choice.rows)
    subtotals = sizes.subtotals(rows)
    rows = [row for row in rows if row not in subtotals]
    lacking = [row for row in rows if sizes.blank[row]]
    rows = [row for row in rows if not sizes.blank[row]] or rows
    notes = [replace(_SUMMED, text=_SUMMED.text.format(count=len(rows)))] * (
        len(rows) > 1 and not sizes.disjoint
    )
    for note, listed in ((_SUBTOTALS, sorted(subtotals)), (_LACKING, lacking)):
        if names := advice.listed((sizes.regions[row] for row in listed), mark="; "):
            notes.append(replace(note, text=note.text.format(regions=names)))
    if choice.name == "Total" and (largest := sizes.may_include_the_rest(rows)) is not None:
        region = sizes.regions[largest]
        text = _MAY_INCLUDE.text.format(region=region, option=advice.option("--region", region))
        notes.append(replace(_MAY_INCLUDE, text=text))
    return rows, notes


def _without_waiting_for_a_few(dataset: Dataset) -> Dataset:
    """The dataset with the last totals held, in a few small regions that never report on its last days."""
    due = dataset.filled & np.isnan(dataset.cases.total)
    if dataset.spans is not None or not due[:, -1].any():
        return dataset
    recent = np.nansum(np.abs(dataset.cases.new[:, -RECENT_DAYS:]), axis=1)
    due &= recent @ due <= FEW * recent.sum()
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
    if not dataset.filled.any():
        return dataset.filled[:1]
    sizes = np.abs(dataset.cases.new)
    shared = np.sum(sizes, axis=0, where=dataset.filled)
    slight = (shared <= FEW * sizes.sum(axis=0)) & (
        dataset.filled.sum(axis=0) < (~dataset.filled).sum(axis=0)
    )
    return np.array([dataset.filled.any(axis=0) & ~slight])


def summed(dataset: Dataset, name: str, notes: Sequence[Note]) -> Dataset | None:
    """The sum of its regions, on the days on which all have a value; None if there is no such day."""
    dataset = _without_waiting_for_a_few(dataset)
    whole = dataset.with_arrays(lambda values: values.sum(axis=0, keepdims=True), regions=(name,))
    if _has_no_cases(whole):
        return None
    log = repairs.Log(dataset.start, whole.regions)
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
    for measure, counts in whole.counts().items():
        log.add(measure, repairs.FALL, counts.total < shift(counts.total, 1))
    repairs.note_stops({measure: counts.total for measure, counts in whole.counts().items()}, log)
    # The regions may define active cases differently, so their sum would mean nothing.
    unlike = any(note.kind == repairs.ESTIMATED_ACTIVE and note.region is not None for note in dataset.notes)
    active = repairs.derive_active(whole.active * np.nan, whole.counts(), log) if unlike else whole.active
    own = {note.text for note in log.notes}
    general = [note for note in dataset.notes if note.region is None and note.text not in own]
    return replace(
        whole,
        active=active,
        filled=filled,
        reports=_as_one(dataset.reports),
        incidence=whole.incidence * np.nan,
        population=dataset.population.sum(keepdims=True),
        notes=(*notes, *general, *log.notes),
        total_region=None,
        areas=(),
        parts=frozenset(),
    )


def as_sum_of_reports(whole: Dataset, name: str) -> Dataset:
    """A sum under its name, without the notes on who is missing from it: a breakdown tells that."""
    told = _SUMMED.kind, _NO_SUM.kind, *(repairs.kind("cases", each) for each in (repairs.GAP, repairs.STOP))
    return replace(whole, regions=(name,), notes=tuple(note for note in whole.notes if note.kind not in told))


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


def choose(sizes: Standing, areas: Sequence[Area], name: str) -> Choice:
    """A place at any level, by name or code, whatever its accents and case. "Total" is the whole."""
    regions = sizes.regions
    found = matching_rows(regions, areas, name)
    if len(found) == 1:
        ((full, rows),) = found.items()
        own = len(rows) == 1 and (_key(regions[rows[0]]).startswith(_key(full)) or full[-1].isdigit())
        return Choice(rows, None if own else full)
    if not found and label_headers.names_the_whole(name):
        return the_whole(sizes)
    raise _no_such_region(regions, areas, name, list(found))


def _no_such_region(regions: Sequence[str], areas: Sequence[Area], name: str, found: list[str]) -> UserError:
    if found:
        options = advice.listed(
            (advice.option("--region", full) for full in found), 12, message(" o ", " or ")
        )
        text = message(
            f"hay varios lugares llamados {name!r}: diga {options}",
            f"several places are called {name!r}: say {options}",
        )
        return RegionNeeded(text, regions, found)
    if tuple(regions) == ("",):
        return UserError(
            message(
                f"--region {name}: los datos no tienen regiones. Si una columna las da, nómbrela con "
                "--column region=ENCABEZADO",
                f"--region {name}: the data have no regions. If a column holds them, name it with --column "
                "region=HEADER",
            )
        )
    known = {_key(each): each for each in (*regions, *(area.names[0] for area in areas))}
    near = difflib.get_close_matches(_key(name), known, 5) + [key for key in known if _key(name) in key]
    listed = advice.listed([known[key] for key in dict.fromkeys(near)] or regions, 25, "; ")
    hint = message("¿Quiso decir", "Did you mean") if near else message("Las regiones son", "The regions are")
    text = message(
        f"no hay ninguna región {name!r}. {hint}: {listed}{'?' * bool(near)}",
        f"there is no region {name!r}. {hint}: {listed}",
    )
    return RegionNeeded(text, regions)


def with_cases(picked: Dataset) -> Dataset:
    """The same series. One that has no cases at all stops the run."""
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
