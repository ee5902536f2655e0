"""Which rows of one place and day add up: a total does not count beside its parts, nor a repeat twice."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups, repeats
from xlcovid.data.dataset import Note
from xlcovid.data.detect import totals
from xlcovid.data.detect.findings import Findings
from xlcovid.data.detect.place_tree import PlaceTree, find_tree
from xlcovid.data.detect.time_columns import iso
from xlcovid.data.options import COUNTS, OUTCOMES
from xlcovid.data.plan import LeftOut
from xlcovid.data.words import categories
from xlcovid.methods.arrays import Bools, Floats, Ints
from xlcovid.text import Text, message

LEAST_ONES = 0.2  # of the counts, in a tally of cases
# Repeated rows of a tally hold other cases where they differ more often than corrections would, in number
# and as a share of the repeats, and are too few a share of the rows for a column to be missing.
MOST_CORRECTIONS, MOST_DIFFERING, MOST_SCATTERED = 5, 0.4, 0.1
# A number belongs to the place where it takes more values than this, in more than this share of the records.
FEW_VALUES, FEW_RECORDS = 3, 0.25
MOST_SKIPPED = 0.1  # of the steps of cumulative strata; with more, rows stand only where a total changes
_EXAMPLES = 5

_REPEATS = Note(
    Text("Filas repetidas", "Repeated rows"),
    Text(
        "{count} combinaciones de día, lugar y estrato figuran más de una vez. {outcome}",
        "{count} combinations of day, place and stratum stand more than once. {outcome}",
    ),
)
_OUTCOMES = {
    False: Text("Son iguales, y se cuenta una.", "They are equal, and counted once."),
    True: Text("Se resuelve según --duplicates.", "That is settled by --duplicates."),
}
_MORE_CASES = Text(
    "La tabla es un recuento de casos, así que se suman. Si son correcciones, diga --duplicates last.",
    "The table is a tally of cases, so they are added. If they are corrections, say --duplicates last.",
)
_BLANKS = Note(
    Text("Estratos en blanco", "Blank strata"),
    Text(
        "{count} filas sin valor en {header!r} faltan en la suma de su día.",
        "{count} rows with no value under {header!r} are missing from their day's sum.",
    ),
)
_ALIKE = Note(
    Text("Estratos iguales", "Equal strata"),
    Text(
        "Todos los valores de {header!r} tienen los mismos casos, y se suman. Si es un mismo número "
        "repetido, diga {option}.",
        "Every value of {header!r} has the same cases, and they are added. If that is one number repeated, "
        "say {option}.",
    ),
)
_REPEATED_ROWS = Text("repiten otra fila", "repeat another row")
_COVERED_ROWS = Text("ya están en la fila de su total", "are already in the row of their total")


@dataclass(frozen=True)
class Sums:
    """How a table's rows add up to records, each of one region, disease and period.

    The arrays have a value for each row, which is NaN where the row does not count.
    """

    record: Ints | None  # numbered by region, disease and day; None where each row is a record
    counted: Mapping[str, Floats]  # each measure and outcome
    finest: Mapping[str, Floats]  # the same, but with the ages and sexes in place of their totals
    tree: PlaceTree
    # Cumulative strata that keep their last total on days with no row: True to the region's end, and False
    # only until their next row.
    held: Mapping[str, bool] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    reading: tuple[str, ...] = ()
    left_out: tuple[LeftOut, ...] = ()


def find_sums(found: Findings) -> Sums:
    """The rows that count, and the tree of places that their sizes show."""
    given = {name: each.values for name, each in found.measures.items()} | found.traits.outcomes
    if found.one_row_a_case:
        return Sums(None, given, given, find_tree(found.regions, found.key, None))
    if not found.key.strata:
        sizes = _sizes(found, np.arange(len(found.table)), next(iter(given.values())))
        return Sums(None, given, given, find_tree(found.regions, found.key, sizes))
    return _of_strata(found, given)


def _of_strata(found: Findings, given: Mapping[str, Floats]) -> Sums:
    columns, chief = found.key.strata, next(iter(given))
    events = [found.traits.event.codes] if found.traits.event else []
    record = groups.grouped(found.regions.codes, *events, *found.periods.dates)
    settled, notes = _without_repeats(found, groups.grouped(record, found.series), given)
    several = events[0] if events and events[0].any() else None
    covers = totals.find_covers(found.table.source, columns, record, settled[chief], several)
    of_people = [cover for cover in covers if _tells_people_apart(found, cover)]
    counted = {name: _kept(values, record, covers, ()) for name, values in settled.items()}
    finest = (
        {name: _kept(v, record, covers, of_people) for name, v in settled.items()} if of_people else counted
    )
    alike, carried = is_of_the_place(record, counted[chief]), {}
    for name, values in list(counted.items())[1:]:
        if name == "population":
            counted[name] = _populations(record, values, found.omits_zeros and not covers)
        elif not alike and is_of_the_place(record, values):
            counted[name] = _only(values, _first_known(values, record))
            finest = {other: each for other, each in finest.items() if other != name}
    for name, each in found.measures.items():
        if each.cumulative and not covers and name in finest:
            carried[name] = stand_only_at_changes(record, found.series, counted[name])
    blanks = np.isnan(given[chief]) & (np.bincount(record, ~np.isnan(given[chief])) > 0)[record]
    if _is_additive(found, chief) and blanks.any() and not (covers or found.omits_zeros):
        notes.append(_note(_BLANKS, count=int(blanks.sum()), header=found.measures[chief].name))
    if alike:
        option = advice.where_option(columns[0].header, columns[0].labels.names[0])
        notes.append(_note(_ALIKE, header=columns[0].header, option=option))
    dropped = (
        _left_out(found, _REPEATED_ROWS, given, settled),
        _left_out(found, _COVERED_ROWS, settled, counted),
    )
    return Sums(
        record,
        counted,
        finest,
        find_tree(found.regions, found.key, _sizes(found, record, counted[chief])),
        carried,
        tuple(notes),
        (_reading(found, covers),),
        tuple(each for each in dropped if each.count),
    )


def _note(note: Note, **facts: object) -> Note:
    return replace(note, text=note.text.format(**facts))


def _is_additive(found: Findings, name: str) -> bool:
    return name in (*COUNTS, *OUTCOMES) and not (name in found.measures and found.measures[name].cumulative)


def _describe(found: Findings, measure: str, rows: Ints) -> tuple[str, str, list[str]]:
    row = rows[0]
    labels = [iso(found.periods.day[row]), found.regions.names[found.regions.codes[row]]]
    labels += [str(column.at(row)) for column in found.key.strata]
    return " ".join(filter(None, labels)), measure, [found.table.at_line(each) for each in rows]


def _without_repeats(
    found: Findings, slot: Ints, given: Mapping[str, Floats]
) -> tuple[dict[str, Floats], list[Note]]:
    """The values that count among the rows of each `slot`, and a note if any slot has several."""
    if groups.count(slot) == len(slot):
        return dict(given), []
    chief, by_onset, asked = next(iter(given)), found.periods.onset is not None, found.options.duplicates
    tallied = asked is None and found.omits_zeros and _is_additive(found, chief)
    tallied = tallied and are_more_cases(slot, given[chief], _of_unknown_label(found))
    values, notes = {}, []
    for name, each in given.items():
        additive = _is_additive(found, name)
        policy = "last" if name == "population" else "sum" if by_onset or (tallied and additive) else asked
        policy = policy or (None if name in found.measures else "last")
        settled = repeats.settle(slot, each, policy, additive, functools.partial(_describe, found, name))
        values[name] = settled.values
        if name == chief and len(settled.repeated) and not by_onset:
            outcome = _MORE_CASES if tallied else _OUTCOMES[settled.by_policy]
            notes.append(_note(_REPEATS, count=len(settled.repeated), outcome=outcome))
    return values, notes


def _of_unknown_label(found: Findings) -> Bools:
    unknown = np.zeros(len(found.table), bool)
    for names, codes in (column.labels for column in (*found.regions.levels, *found.key.strata)):
        unknown |= np.array([categories.is_unknown(name) for name in names])[codes]
    return unknown


def are_more_cases(slot: Ints, values: Floats, unknown: Bools) -> bool:
    """Whether the rows that share a slot, in a table with no zeros, each hold cases of their own.

    They do where a label such as "unknown" stands for several, or where a column was left out. Rows that were
    sent again would mostly be equal, and corrections few.
    """
    rows = np.flatnonzero(np.bincount(slot)[slot] > 1)
    if not len(rows) or np.mean(values == 1) <= LEAST_ONES:
        return False
    group = groups.grouped(slot[rows])
    differ = np.bincount(group, values[rows] != values[rows][groups.first_rows(group)][group]) > 0
    often = differ.sum() > MOST_CORRECTIONS and differ.mean() > MOST_DIFFERING
    return bool(
        (often and len(rows) < MOST_SCATTERED * len(values)) or (unknown[rows].all() and differ.any())
    )


def _tells_people_apart(found: Findings, cover: totals.Cover) -> bool:
    traits, codes = found.traits, cover.column.labels.codes
    years = None if traits.years is None else np.nan_to_num(traits.years, nan=-1)
    each = (years, traits.bands.codes if traits.bands else None, traits.sex)
    return any(own is not None and (own != own[0]).any() and groups.determines(codes, own) for own in each)


def _kept(
    values: Floats, record: Ints, covers: Sequence[totals.Cover], opened: Sequence[totals.Cover]
) -> Floats:
    """The values without the parts of each cover; but those that are `opened` give way to their parts."""
    kept = ~np.isnan(values)
    for cover in covers:
        kept = cover.without_itself(record, kept) if cover in opened else cover.without_parts(record, kept)
    return np.where(kept, values, np.nan) if covers else values


def _first_known(values: Floats, *keys: Ints) -> Ints:
    """The first row with a value, for each combination of the keys."""
    known = np.flatnonzero(~np.isnan(values))
    return known[groups.first_rows(groups.grouped(*(key[known] for key in keys)))]


def _only(values: Floats, rows: Ints) -> Floats:
    kept = np.full(len(values), np.nan)
    kept[rows] = values[rows]
    return kept


def _populations(record: Ints, values: Floats, lacks_rows: bool) -> Floats:
    """Each population of a record once: one that repeats is the place's, or an age's for both sexes.

    Where strata with no case have no row, their people are missing too, and there is no sum.
    """
    if lacks_rows and not groups.determines(record, np.nan_to_num(values)):
        return values * np.nan
    values = np.where(values > 0, values, np.nan)
    return _only(values, _first_known(values, record, np.unique(values, return_inverse=True)[1]))


def is_of_the_place(record: Ints, values: Floats) -> bool:
    """Whether a number belongs to the place, and only stands again beside each of its strata."""
    record, values = record[~np.isnan(values)], values[~np.isnan(values)]
    rows = np.bincount(record)
    last = np.zeros(len(rows))
    last[record] = values
    telling = (rows > 1) & (last > 1)
    differs = np.bincount(record, values != last[record]) > 0
    return (
        not differs[telling].any()
        and len(np.unique(last[telling])) > FEW_VALUES
        and bool(telling.sum() > FEW_RECORDS * len(rows))
    )


def stand_only_at_changes(record: Ints, series: Ints, totals: Floats) -> bool:
    """Whether cumulative strata skip so many of their region's days that a last row ends none of them."""
    order = groups.in_order(series, record, totals)
    goes_on = np.diff(series[order]) == 0
    return bool(np.sum(goes_on & (np.diff(record[order]) > 1)) > MOST_SKIPPED * goes_on.sum())


def _sizes(found: Findings, record: Ints, values: Floats) -> Floats:
    """Each region's cases: its greatest total, or its sum."""
    region, values = found.regions.codes, np.where(np.isfinite(values), values, 0)
    if not next(iter(found.measures.values())).cumulative:
        return groups.sums(region, values, groups.count(region))
    sizes = np.zeros(groups.count(region))
    np.maximum.at(sizes, region, np.bincount(record, values)[record])
    return sizes


def _left_out(
    found: Findings, cause: Text, before: Mapping[str, Floats], after: Mapping[str, Floats]
) -> LeftOut:
    """The lines that had a count, and no longer have any."""

    def lines(values: Mapping[str, Floats]) -> Bools:
        known = np.any([~np.isnan(each) for name, each in values.items() if name != "population"], axis=0)
        return np.asarray(np.bincount(found.table.line, known) > 0)

    lost = np.flatnonzero(lines(before) & ~lines(after))
    return LeftOut(cause, len(lost), tuple(map(str, lost[:_EXAMPLES].tolist())))


def _reading(found: Findings, covers: Sequence[totals.Cover]) -> str:
    summed = ", ".join(column.header for column in found.key.strata)
    whole = advice.listed(f"{c.column.header}={c.column.labels.names[c.code]}" for c in covers)
    once = message(f"; {whole} ya incluye sus partes", f"; {whole} already includes its parts")
    return message(f"Se suman las filas de {summed}", f"The rows of {summed} are added up") + once * bool(
        whole
    )
