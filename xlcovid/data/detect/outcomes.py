"""Each row's admissions, severe cases and deaths."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns.distinct_cells import Column
from xlcovid.data.dataset import Note
from xlcovid.data.detect.table import Table, code_key
from xlcovid.data.detect.time_columns import holds_dates
from xlcovid.data.detect.values import Values
from xlcovid.data.options import OUTCOMES
from xlcovid.data.words import categories, dates, headers, label_headers, people
from xlcovid.errors import ChoiceNeeded, UserError
from xlcovid.methods.arrays import Bools, Floats
from xlcovid.text import Text, message

MOST_ABOVE_CASES = 0.1  # of the rows; a count of beds in use passes the new cases more often
_NO_ROW = Note(
    Text("Valor ausente", "Absent value"),
    Text(
        "Ninguna fila tiene el valor de {option}: se cuentan 0.",
        "No row has the value of {option}: 0 are counted.",
    ),
)


class Outcome(NamedTuple):
    named: str  # as --column takes it
    counts: Floats  # NaN where the table does not give it for the row's disease


def _says_yes(table: Table, column: Column, outcome: str) -> Bools | None:
    """The rows with a date, a yes, or a word such as "Fallecido". None if the column holds other things."""
    names, codes = table.decoded(column).labels
    telling = [name for name in names if not categories.is_unknown(name) or people.is_yes(name)]
    if holds_dates(column):
        flags = list(map(dates.is_date, names))
    elif any(people.names_outcome(name, outcome) for name in names):
        flags = [people.names_outcome(name, outcome) for name in names]
    elif all(people.is_yes(name) or people.is_no(name) for name in telling):
        flags = list(map(people.is_yes, names))
    else:
        return None
    return np.asarray(np.array(flags)[codes])


def _which_value(table: Table, column: Column, outcome: str) -> ChoiceNeeded:
    names = [name for name in column.labels.names if name][: advice.MOST_VALUES]
    option = advice.column_option(f"new_{outcome}", f"{column.header}:{message('VALOR', 'VALUE')}")
    question = message(
        f"¿Qué valor de {column.header!r} significa que sí?", f"Which value of {column.header!r} means yes?"
    )
    return ChoiceNeeded(
        f"{table.source}: {question} ({advice.listed(names)}) {message('Diga', 'Say')} {option}",
        question,
        [advice.column_answer(name, f"new_{outcome}", f"{column.header}:{name}") for name in names],
    )


def _counts(table: Table, columns: Sequence[Column]) -> Floats:
    values = np.array([column.numbers(table.options.decimal, table.source) for column in columns])
    values[np.isinf(values)] = np.nan
    return np.where(np.isnan(values).all(axis=0), np.nan, np.nansum(values, axis=0))


def _as_named(table: Table, outcome: str, named: str, cases: Values, line_list: bool) -> Floats:
    columns, values = table.columns_named(named)
    if not values and not line_list and all(column.numeric for column in columns):
        return _counts(table, columns)
    if cases.cumulative:
        raise UserError(
            message(
                f"{table.source}: --column new_{outcome}={named} no sirve con casos acumulados",
                f"{table.source}: --column new_{outcome}={named} does not go with cumulative cases",
            )
        )
    flags, keys = np.zeros(len(table), bool), set(map(code_key, values))
    for column in columns:
        if values:
            for names, codes in (column.labels, table.decoded(column).labels):
                flags |= np.array([code_key(name) in keys for name in names])[codes]
        elif (yes := _says_yes(table, column, outcome)) is not None:
            flags |= yes
        elif table.is_given(f"new_{outcome}") and (
            column.numeric or not people.may_give_a_state(column.header)
        ):
            raise _which_value(table, column, outcome)
    if values and not flags.any() and table.is_given(f"new_{outcome}"):
        table.notes.append(
            Note(_NO_ROW.kind, _NO_ROW.text.format(option=advice.column_option(f"new_{outcome}", named)))
        )
    return np.asarray(flags * cases.values)


def _likely_flag(table: Table, columns: Sequence[Column], outcome: str) -> str:
    """The header of a yes or no, else of a state such as "Fallecido", else of a date."""
    own = [c for c in columns if people.outcome_in(c.header) == outcome and c.probe]
    own = [column for column in own if not people.words_beside_outcome(column.header)]
    states = [
        column
        for column in columns
        if (
            people.may_give_a_state(column.header)
            or label_headers.is_final_class(column.header)
            or (column.role == "event" and categories.are_one_disease(table.decoded(column).labels.names))
        )
        and any(people.names_outcome(name, outcome) for name in table.decoded(column).labels.names)
    ]
    likely = sorted([*own, *states], key=holds_dates)
    return next((c.header for c in likely if _says_yes(table, c, outcome) is not None), "")


def _likely_count(table: Table, outcome: str, cases: Values) -> str:
    """The header of the one column that counts an outcome of these very cases."""
    narrowing = headers.other_words(cases.name)
    found = [
        column
        for column in table.columns
        if not (column.role or column.meaning)
        and people.outcome_in(column.header) == outcome
        and column.whole
        and not headers.words_of(column.header) & (headers.CUMULATIVE | headers.TOTAL)
        and headers.other_words(" ".join(people.words_beside_outcome(column.header))) <= narrowing
        and np.mean(column.rough_numbers > cases.values) <= MOST_ABOVE_CASES
    ]
    return found[0].header if len(found) == 1 else ""


def find_outcomes(
    table: Table, strata: Sequence[Column], measures: dict[str, Values], line_list: bool
) -> dict[str, Outcome]:
    """Those that the options name, or that the headers make plain. Deaths in `measures` stay there."""
    found, cases = {}, measures.get("cases")
    if cases is None:
        return {}
    parts = [column for column in strata if not any(map(categories.is_all, column.labels.names))]
    for outcome in (name for name in OUTCOMES if name not in measures):
        if made := table.with_role(f"values_{outcome}"):  # beside a column for each disease
            found[outcome] = Outcome(made[0].header, _counts(table, made))
            continue
        named = table.options.columns.get(f"new_{outcome}")
        if named is None and outcome not in table.options.columns and not cases.cumulative:
            named = _likely_flag(table, table.columns if line_list else parts, outcome)
            named = named or ("" if line_list or table.wide else _likely_count(table, outcome, cases))
        columns, values = table.columns_named(named or "")
        if named and any(column.probe or not values for column in columns):  # blank codes say nothing
            found[outcome] = Outcome(named, _as_named(table, outcome, named, cases, line_list))
    return found
