"""The diseases of a table: the values of one column, or a column of counts for each."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column, Labels, stacked
from xlcovid.data.detect import line_lists, places
from xlcovid.data.detect.naming import ANY, find_header
from xlcovid.data.detect.table import Table
from xlcovid.data.options import OUTCOMES
from xlcovid.data.words import categories, headers, label_headers, people, time_headers
from xlcovid.data.words.headers import Meaning
from xlcovid.errors import Answer, ChoiceNeeded, UserError
from xlcovid.methods.arrays import Ints
from xlcovid.text import fold, message

MOST_KINDS = 120  # of codes, or of names under a header that does not say "disease"
LEAST_NAMING_ROWS = 0.25  # a disease that fewer rows name is one that those people had besides
_DIAGNOSIS = headers.words("diagnostic diagnostico diagnosis")
_UNNAMED = "(?)"


class EventNeeded(ChoiceNeeded):
    """The table has several diseases. More of its rows would not change that."""


class EventAbsent(ChoiceNeeded):
    """The table lacks the disease that is wanted, which another may have."""


class Events(NamedTuple):
    column: Column
    labels: Labels  # forms of one disease share a name
    named: str  # as --column takes it


def spelt_out(table: Table, column: Column) -> Column:
    """The column that gives these codes in words, if there is one; else the column itself."""
    if not places.holds_codes(column):
        return column
    texts = (c for c in table.columns if not (places.holds_codes(c) or places.is_place(c) or c.meaning))
    kinds, codes = len(column.labels.names), column.labels.codes
    twins = (c for c in texts if np.count_nonzero(c.uses) == kinds > 1)
    return next((c for c in twins if groups.determines(codes, c.labels.codes)), column)


def _telling(names: Sequence[str]) -> list[str]:
    return [name for name in names if not categories.is_unknown(name) and not categories.is_all(name)]


def _holds_diseases(table: Table, column: Column, day: Codes) -> bool:
    header, kinds = column.header, np.count_nonzero(column.uses)
    by_header = label_headers.is_event(header) and not time_headers.has_date_word(header)
    if kinds > MOST_KINDS and (not by_header or places.holds_codes(column) or kinds > len(table) / 2):
        return False
    if label_headers.is_comorbidity(header):
        return False
    names, codes = table.decoded(column).labels
    telling = _telling(names)
    diseases = sum(map(headers.names_a_disease, telling))
    if np.mean(np.isin(names, telling)[codes]) < LEAST_NAMING_ROWS:
        return False
    if by_header:  # but ENFERMEDAD_RENAL is a yes or no
        coded = column.numeric and line_lists.is_answer(column) and not label_headers.is_only_event(header)
        return not coded and not all(people.is_yes(name) or people.is_no(name) for name in telling)
    if fold(header) in _DIAGNOSIS and not categories.are_strata(names):
        return diseases > 0
    # A source or a remark may mention a disease, and change over time.
    other = label_headers.is_final_class(header) or label_headers.is_source(header)
    return diseases > len(telling) / 2 and not other and not groups.determines(groups.grouped(day), codes)


def _merged(column: Column, wanted: str | None) -> Labels:
    """Each row's disease. Where all are forms of one they share its name, unless one form is wanted."""
    names, codes = column.labels
    whole = categories.disease_of(names)
    a_form = wanted and fold(wanted) != fold(whole) and find_header(names, wanted) is not None
    if categories.are_one_disease(names) and not a_form:
        return Labels([whole], codes * 0)
    return Labels([name or _UNNAMED for name in names], codes)


def find_events(table: Table, labels: Sequence[Column], day: Codes) -> Events | None:
    """The column of diseases that the options name, or the finest among `labels`."""
    wanted, named = table.options.event, table.options.columns.get("event")
    likely = table.with_role("event")
    if not likely and named is None:
        likely = [spelt_out(table, column) for column in labels if _holds_diseases(table, column, day)]
        likely.sort(
            key=lambda c: (not label_headers.is_event(c.header), places.holds_codes(c), -len(c.probe))
        )
        several = [c for c in likely if not categories.are_one_disease(table.decoded(c).labels.names)]
        holding = [c for c in labels if wanted and places.holds_label(c, wanted)]
        likely = [c for c in likely if c in holding] or several or holding or likely
    if not likely:
        return None
    column, decoded = likely[0], table.decoded(likely[0])
    found = _merged(decoded, wanted)
    if table.is_picked(column) and len(found.names) > 1 and not table.is_given("event"):
        found = Labels([" + ".join(found.names)], found.codes * 0)  # what --where picks is added up
    return Events(column, found, column.header)


def _which_event(table: Table, events: Events, wanted: str | None) -> ChoiceNeeded:
    names, codes = events.labels
    names = [names[at] for at in np.argsort(-np.bincount(codes), kind="stable")]
    answers = [Answer(name, {"event": name}) for name in names if not categories.is_all(name)]
    held, option = advice.listed(names, advice.MOST_VALUES, "; "), advice.option("--event", answers[0].label)
    question = message("¿De qué enfermedad se trata?", "Which disease is wanted?")
    if wanted is not None:
        es = f"{table.source} no tiene la enfermedad {wanted!r}. Tiene: {held}. Elija una, como en {option}"
        en = f"{table.source} has no disease {wanted!r}. It has: {held}. Pick one, as in {option}"
        return EventAbsent(message(es, en), question, answers)
    if events.named in table.headers:
        forms = [name for name in _telling(names) if categories.are_one_disease([answers[0].label, name])]
        picked = advice.where_option(events.named, *forms)
        if len(forms) > 1:
            option += message(f", o sume sus formas con {picked}", f", or add up its forms with {picked}")
            answers.insert(0, advice.where_answer(" + ".join(forms), events.named, *forms))
        elif forms:
            option += f" ({message('o', 'or')} {picked})"
    start = f"{table.source}: {events.named!r}"
    es = f"{start} tiene varias enfermedades, que no se suman ({held}). Elija una, por ejemplo con {option}"
    en = f"{start} holds several diseases, which do not add up ({held}). Pick one, for example with {option}"
    return EventNeeded(message(es, en), question, answers)


def main_event(table: Table, events: Events | None) -> int | None:
    """The index of the disease that --event names, by name or code, or that the plan had; None if neither."""
    wanted, every = table.options.event, table.options.every_event
    if events is None:
        if wanted is None:
            return None
        raise UserError(
            message(
                f"--event {wanted}: {table.source} no nombra enfermedades. Diga su columna con --column "
                "event=ENCABEZADO",
                f"--event {wanted}: {table.source} names no diseases. Give their column with --column "
                "event=HEADER",
            )
        )
    names, codes = events.labels
    several = sum(not categories.is_all(name) for name in names) > 1
    if wanted is None and every and (before := table.expected("event")):
        wanted = str(before)
    if wanted is None and (every or not several):
        return None
    if wanted is not None and (at := find_header(names, wanted)) is not None:
        return at
    twins = [
        c
        for c in table.columns
        if label_headers.is_event(c.header) and groups.determines(c.labels.codes, codes)
    ]
    for written, rows in (c.labels for c in (events.column, table.decoded(events.column), *twins)):
        if wanted is not None and (at := find_header(written, wanted)) is not None:
            return int(codes[np.argmax(rows == at)])
    # A bulletin has room for a disease that this week's file has no case of.
    kept = every and table.options.period == "week" and table.given.settings["event"].origin != "user"
    if kept or table.may_lack_event:
        return None
    raise _which_event(table, events, wanted)


def _new_diseases(table: Table) -> list[Column]:
    """The columns of diseases that the table has gained since its plan was guessed."""
    known = set(map(fold, table.planned.headers))
    return [
        column
        for column in (
            line_lists.count_columns(table) if table.given.columns["event"].origin == "guess" else ()
        )
        if fold(column.header) not in known and _counts_a_disease(column.header)
    ]


def _counts_a_disease(header: str) -> bool:
    of_cases = set(headers.measures_in(header)) <= {"cases"} and not people.outcome_in(header)
    return headers.names_a_disease(header) and of_cases and not headers.is_other_quantity(header)


def _disease_columns(table: Table) -> list[Column]:
    """Counts that are each headed by a disease, where no column holds the cases of them all."""
    options = table.options
    if "event" in options.columns:
        named = table.with_role("event")
        counts = options.columns["event"].startswith(ANY) or any(
            c.numeric and headers.names_a_disease(c.header) for c in named
        )
        return [*named, *_new_diseases(table)] if len(named) > 1 or counts else []
    if table.wide or {"cases", "new_cases"} & set(options.columns):
        return []
    if any(c.meaning and c.meaning.measure in ("cases", "value") and c.numeric for c in table.columns):
        return []
    named = [column for column in line_lists.count_columns(table) if _counts_a_disease(column.header)]
    found = [column for column in named if not line_lists.is_answer(column)]
    several = len({frozenset(headers.diseases_in(column.header)) for column in found}) > 1
    # A rare disease has only zeros and ones, as an answer has, so it is taken only beside others.
    return named if several and not line_lists.lists_people(table, has_onset=False) else []


def _outcome_of_each(table: Table, diseases: list[Column], outcome: str) -> list[Column | None]:
    """Each disease's column of that outcome: the one whose other words are in its header and no other's."""
    named = table.options.columns.get(f"new_{outcome}")
    if named is not None:
        columns = table.columns_named(named).columns
    else:
        columns = [c for c in table.columns if people.outcome_in(c.header) == outcome and c not in diseases]
        columns = [c for c in columns if c.whole and not headers.words_of(c.header) & headers.CUMULATIVE]
    found: list[Column | None] = [None] * len(diseases)
    for column in columns:
        said = people.words_beside_outcome(column.header)
        whose = [at for at, each in enumerate(diseases) if said and said <= headers.words_of(each.header)]
        if len(whose) == 1:
            found[whose[0]] = column
    if named and sum(column is not None for column in found) < len(columns):
        if len(columns) != len(diseases):
            raise UserError(
                message(
                    f"--column new_{outcome}={named}: nombre una columna por enfermedad, en el mismo orden",
                    f"--column new_{outcome}={named}: name a column for each disease, in the same order",
                )
            )
        return [*columns]
    return found


def _is_an_amount(header: str) -> bool:
    said = headers.words_of(header)
    return bool(
        said & headers.CUMULATIVE or headers.loose_meaning(header) or headers.is_other_quantity(header)
    )


def by_disease(table: Table) -> tuple[Table, Ints] | None:
    """A row for each disease's column, and the row that each came from. None if there are no such columns."""
    diseases = _disease_columns(table)
    if not diseases:
        return None
    named, rows = "+".join(column.header for column in diseases), len(table)
    ending = table.options.columns.get("event", "")
    named, cut = (ending, len(ending) - 1) if ending.startswith(ANY) else (named, 0)
    which = np.arange(len(diseases), dtype=np.int32).repeat(rows)
    cumulative = all(headers.words_of(column.header) & headers.CUMULATIVE for column in diseases)
    counts = stacked(diseases, rows, table.path.name)
    made = [
        Column(named, [c.header[: len(c.header) - cut].strip(" ,") for c in diseases], which, role="event"),
        replace(counts, role="values", meaning=Meaning("cases", cumulative or None, headers.UNNAMED)),
    ]
    for outcome in OUTCOMES:
        if any(each := _outcome_of_each(table, diseases, outcome)):
            header = "+".join(column.header for column in each if column)
            made.append(replace(stacked(each, rows, header), role=f"values_{outcome}"))
    # Any other amount is of all the diseases together, and would count once for each.
    amounts = [
        column
        for column in table.columns
        if column in diseases
        or people.outcome_in(column.header)
        or (column.numeric and not column.role and _is_an_amount(column.header))
        or (column.meaning and column.meaning.measure != "population")
    ]
    repeated = np.tile(np.arange(rows), len(diseases))
    long = table.without(amounts).take(repeated)
    return replace(long, columns=[*long.columns, *made], wide=True), repeated
