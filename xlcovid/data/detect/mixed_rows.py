"""Rows that must be picked, not added: animals, and notifications that were no cases."""

from collections.abc import Sequence

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Column
from xlcovid.data.detect.events import MOST_KINDS, spelt_out
from xlcovid.data.detect.table import NEGATED, Table, code_key
from xlcovid.data.words import categories, headers, label_headers
from xlcovid.errors import Answer, ChoiceNeeded
from xlcovid.text import fold, message

MOST_CLASSES = 9  # more codes under "diagnostico" are of diseases


class RowsNeeded(ChoiceNeeded):
    """Some rows are not cases. More rows of the table would not change that."""


def by_frequency(column: Column) -> list[str]:
    names, codes = column.labels
    return [names[at] for at in np.argsort(-np.bincount(codes), kind="stable")]


def _cause(table: Table, column: Column, why: str) -> str:
    meanings = table.codes_of(column)
    names = [
        f"{name} = {meanings[code_key(name)]}" if code_key(name) in meanings else name
        for name in column.labels.names
    ]
    return f"{table.source}: {column.header!r} {why} ({advice.listed(names, advice.MOST_VALUES, '; ')})"


def _question(column: Column) -> str:
    return message(
        f"¿Qué filas se cuentan, según {column.header!r}?", f"Which rows count, by {column.header!r}?"
    )


def pick_rows(
    table: Table, column: Column, why: str, likeliest: str, more: str = "", summed: str = ""
) -> ChoiceNeeded:
    """The error that asks for one of a column's values. `summed` are the strata that would add them all."""
    how = message("Elija las filas, por ejemplo con", "Pick the rows, for example with")
    names = [
        name for name in dict.fromkeys([likeliest, *by_frequency(column)]) if name in column.labels.names
    ]
    answers = [advice.where_answer(name or "—", column.header, name) for name in names[:MOST_KINDS]]
    every = message("Todas: cada caso está en una sola", "All of them: each case is under only one")
    return ChoiceNeeded(
        f"{_cause(table, column, why)}. {how} {advice.where_option(column.header, likeliest)}{more}",
        _question(column),
        answers + [advice.column_answer(every, "stratum", summed)] * bool(summed),
    )


def _once_each(codes: Sequence[str]) -> list[str]:
    return list({code_key(code): code for code in codes[::-1]}.values())[::-1]


def _is_confirmed(name: str) -> bool:
    """A final classification that names the disease confirms it."""
    return categories.is_confirmed(name) or (
        headers.names_a_disease(name) and not categories.is_unconfirmed(name)
    )


def _refuse_discarded(table: Table, column: Column) -> None:
    names, codes = column.labels
    meanings, decoded = table.decoded(column).labels
    meant = dict(zip(names, (meanings[at] for at in decoded[groups.first_rows(codes)]), strict=True))
    discarded = [name for name in names if categories.is_no_case(meant[name])]
    classifies = table.codes_of(column) or label_headers.may_classify(column.header, names)
    if not classifies or not 0 < len(discarded) < len(names):
        return
    # Naming what is dropped keeps tomorrow's new kinds of case.
    dropped = [
        *discarded,
        *(code.upper() for code, meaning in table.codes_of(column).items() if categories.is_no_case(meaning)),
    ]
    confirmed = [
        name for name in by_frequency(column) if name not in discarded and _is_confirmed(meant[name])
    ]
    label = message("todas menos las descartadas", "all but the discarded")
    answers = [advice.where_answer(label, column.header + NEGATED, *_once_each(dropped))]
    if confirmed:
        known = [
            code
            for code, meaning in table.codes_of(column).items()
            if _is_confirmed(meaning) and code not in dropped
        ]
        label = message("solo las confirmadas", "only the confirmed")
        kept = _once_each([*confirmed, *known])
        answers.insert(len(kept) > 1, advice.where_answer(label, column.header, *kept))  # the shorter first
    cause = _cause(table, column, message("tiene filas que no son casos", "has rows that are not cases"))
    raise RowsNeeded(str(advice.choice(cause, "", answers)), _question(column), answers)


def _check(table: Table, given: Column) -> None:
    final = label_headers.is_final_class(given.header)
    final = final or (
        fold(given.header) == "diagnostico" and given.numeric and len(given.probe) <= MOST_CLASSES
    )
    column = spelt_out(table, given) if final and not table.codes_of(given) else given
    telling = [
        name
        for name in by_frequency(column)
        if not categories.is_unknown(name) and not categories.is_all(name)
    ]
    _refuse_discarded(table, column)
    if (
        final
        and column.numeric
        and len(telling) > 1
        and not set(map(code_key, telling)) <= set(table.codes_of(column))
    ):
        why = message("tiene códigos, y alguno puede ser de descarte", "has codes, and some may mean no case")
        option = advice.where_option(column.header, message("CÓDIGO", "CODE"))
        more = message(
            f"Elija las filas con {option}, una vez por cada código que sea de caso",
            f"Pick the rows with {option}, once for each code that means a case",
        )
        answers: list[Answer] = [
            advice.where_answer(message("Solo ", "Only ") + code, column.header, code) for code in telling
        ]
        answers += [
            advice.where_answer(message("Todas menos ", "All but ") + code, column.header + NEGATED, code)
            for code in telling
        ]
        raise RowsNeeded(f"{_cause(table, column, why)}. {more}", _question(column), answers)


def refuse_mixed_rows(table: Table, labels: Sequence[Column]) -> None:
    """Raises where some rows are not cases, unless --where has picked by that column or by its twin."""
    asked = [column for column in table.columns if table.is_picked(column)]
    coded = [
        column
        for column in table.columns
        if table.codes_of(column) and column not in labels and not column.role
    ]
    for column in (*labels, *coded):
        few = 1 < np.count_nonzero(column.uses) <= MOST_KINDS
        if few and not any(groups.determines(each.labels.codes, column.labels.codes) for each in asked):
            _check(table, column)


def refuse_other_hosts(table: Table, strata: Sequence[Column]) -> None:
    """Raises where some rows count people, for the rest count horses, birds or mosquitoes."""
    for column in (each for each in strata if not each.role and each.varies):
        for name in filter(categories.is_people, column.labels.names):
            why = message("cuenta personas y otros huéspedes", "counts people and other hosts")
            summed = advice.column_option("stratum", column.header)
            more = message(
                f". Solo si todas las filas cuentan personas, súmelas con {summed}",
                f". Only if every row counts people, add them up with {summed}",
            )
            raise pick_rows(table, column, why, name, more, column.header)
