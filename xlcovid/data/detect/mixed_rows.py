"""Rows that must be picked, not added: other diseases, animals, and notifications that were no cases."""

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column
from xlcovid.data.detect import places
from xlcovid.data.detect.table import Table
from xlcovid.data.options import ReadOptions
from xlcovid.data.words import categories, headers, label_headers
from xlcovid.errors import UserError
from xlcovid.text import fold, message

_MOST_KINDS = 120
_MOST_COMORBID = 0.25  # of the rows
_DIAGNOSIS = headers.words("diagnostic diagnostico diagnosis")


def by_frequency(column: Column) -> list[str]:
    names, codes = column.labels
    return [names[at] for at in np.argsort(-np.bincount(codes), kind="stable")]


def pick_rows(table: Table, column: Column, why: str, values: list[str], more: str = "") -> UserError:
    cause = f"{table.source}: {column.header!r} {why} ({advice.listed(column.labels.names, 25, '; ')})"
    option = advice.where_option(column.header, *values)
    how = message("Elija las filas, por ejemplo con", "Pick the rows, for example with")
    return UserError(f"{cause}. {how} {option}{more}")


def _spelt_out(column: Column, others: list[Column]) -> Column:
    """The column that gives these codes in words, if there is one."""
    codes = column.labels.codes
    texts = (
        c
        for c in others
        if places.holds_codes(column) and not places.holds_codes(c) and not places.is_place(c)
    )
    kinds = len(column.labels.names)
    twins = (
        c for c in texts if np.count_nonzero(c.uses) == kinds and groups.determines(codes, c.labels.codes)
    )
    return next(twins, column)


def _check(table: Table, given: Column, others: list[Column], day: Codes) -> None:
    event, final = label_headers.is_event(given.header), label_headers.is_final_class(given.header)
    final = final or (fold(given.header) == "diagnostico" and given.numeric and len(given.probe) < 10)
    column = _spelt_out(given, others) if event or final else given
    names = by_frequency(column)
    telling = [name for name in names if not categories.is_unknown(name) and not categories.is_all(name)]
    by_values = sum(bool(headers.words_of(name) & headers.DISEASES) for name in telling) > len(telling) / 2
    if by_values and not event:  # a source or a remark may mention a disease, and change over time
        by_values = not label_headers.is_source(column.header) and not groups.determines(
            groups.grouped(day), column.labels.codes
        )
    if fold(given.header) in _DIAGNOSIS and not categories.are_strata(names):
        by_values = any(headers.words_of(name) & headers.DISEASES for name in telling)
    # A disease that few rows name is one that those people had besides.
    usual = np.mean(np.isin(column.labels.names, telling)[column.labels.codes]) >= _MOST_COMORBID
    if usual and (event or (by_values and not final)) and not categories.are_one_disease(names):
        why = message(
            "tiene varias enfermedades, que no se suman", "holds several diseases, which do not add up"
        )
        alike = [name for name in telling[1:] if categories.are_one_disease([telling[0], name])]
        raise pick_rows(table, column, why, [telling[0], *alike])
    if final and column.numeric and len(telling) > 1:
        why = message("tiene códigos, y alguno puede ser de descarte", "has codes, and some may mean no case")
        more = message(", una vez por cada código que sea de caso", ", once for each code that means a case")
        raise pick_rows(table, column, why, [message("CÓDIGO", "CODE")], more)
    cases = [name for name in names if not categories.is_no_case(name)]
    if 0 < len(cases) < len(names) and label_headers.may_classify(column.header, names):
        why = message("tiene filas que no son casos", "has rows that are not cases")
        confirmed = [name for name in cases if categories.is_confirmed(name)]
        raise pick_rows(table, column, why, confirmed or cases)


def refuse_mixed_rows(table: Table, labels: list[Column], day: Codes, options: ReadOptions) -> None:
    """What --where has picked, by one column or by its twin, is the user's choice."""
    asked = [column for column in labels if fold(column.header) in {fold(name) for name, _ in options.where}]
    for column in labels:
        few = 1 < np.count_nonzero(column.uses) <= _MOST_KINDS
        if few and not any(groups.determines(each.labels.codes, column.labels.codes) for each in asked):
            _check(table, column, labels, day)


def refuse_other_hosts(table: Table, key: list[Column]) -> None:
    """Where some rows count people, the rest count horses, birds or mosquitoes."""
    for column in (each for each in key if not each.role and each.varies):
        for name in filter(categories.is_people, column.labels.names):
            why = message("cuenta personas y otros huéspedes", "counts people and other hosts")
            summed = advice.column_option("stratum", column.header)
            more = message(
                f". Solo si todas las filas cuentan personas, súmelas con {summed}",
                f". Only if every row counts people, add them up with {summed}",
            )
            raise pick_rows(table, column, why, [name], more)
