"""The rows that --where keeps."""

import re
from typing import NamedTuple

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns.distinct_cells import Column
from xlcovid.data.detect.naming import find_header
from xlcovid.data.detect.people import years_under
from xlcovid.data.detect.table import NEGATED, Table, code_key
from xlcovid.data.words import label_headers, people
from xlcovid.errors import Answer, ChoiceNeeded, UserError
from xlcovid.methods.arrays import Bools
from xlcovid.text import Text, message

_SUBTOTALS = Text("son subtotales de otras", "are subtotals of others")
_NOT_PICKED = Text("no cumplen --where sobre {header}", "do not meet --where on {header}")


class Filter(NamedTuple):
    column: Column
    kept: Bools


def _having(table: Table, column: Column, value: str) -> Bools:
    """The rows with that cell, with a code that means it, or with an age in that band."""
    for names, codes in (column.labels, table.decoded(column).labels):
        if any(same := [code_key(name) == code_key(value) for name in names]):
            return np.asarray(np.array(same)[codes])
    band = people.band_of_years(value) if re.search(r"\d", value) else None
    if band and (years := years_under(table, column)) is not None:
        return np.asarray((years >= band[0]) & (years <= band[1]))
    return np.zeros(len(table), bool)


def _no_such_value(table: Table, column: Column, value: str) -> ChoiceNeeded:
    names, given = column.labels.names, advice.where_option(column.header, value)
    held = advice.listed(names, advice.MOST_VALUES, "; ")
    return ChoiceNeeded(
        message(
            f"{given}: ninguna fila de {table.source} tiene ese valor. Los hay: {held}",
            f"{given}: no row of {table.source} has that value. There are: {held}",
        ),
        message(f"¿Qué valor de {column.header!r} se busca?", f"Which value of {column.header!r} is wanted?"),
        [Answer(name, {"where": {column.header: [name]}}) for name in names[: advice.MOST_VALUES] if name],
    )


def rows_where(table: Table) -> list[Filter]:
    """For each of the table's columns that --where names, the rows that it keeps."""
    wanted: dict[tuple[Column, bool], list[str]] = {}
    written = [column.header for column in table.columns]
    for name, value in table.options.where:
        if (at := find_header(written, name)) is not None:
            wanted.setdefault((table.columns[at], name.endswith(NEGATED) and name not in written), []).append(
                value
            )
    found = []
    for (column, negated), values in wanted.items():
        each = {value: _having(table, column, value) for value in values}
        having = np.any(list(each.values()), axis=0)
        # A value that a plan or a system knows is no slip of the hand, though this file has none of it.
        known = table.known_values(column) if having.any() else set()
        for value, rows in each.items():
            if not (negated or rows.any() or code_key(value) in known):
                raise _no_such_value(table, column, value)
        found.append(Filter(column, having != negated))
    return found


def _subtotals(table: Table, column: Column) -> Bools:
    """Of a column's labels, those that its codes call "subtotal", or that head others indented with dots."""
    names, meanings = column.labels.names, table.codes_of(column)
    indents = [len(name) - len(name.lstrip(".")) if name.strip(". ") else 0 for name in names]
    heads = (np.diff(indents, append=0) > 1) & ~np.array(list(map(label_headers.names_the_whole, names)))
    return np.asarray(heads | [meanings.get(code_key(name)) == "subtotal" for name in names])


def without_subtotals(table: Table) -> Table:
    """The table less the places that it gives as sums of others, where all its places are to be added up."""
    region = table.options.region
    for column in table.columns if region or table.options.every_event else ():
        meanings = table.codes_of(column)
        if "subtotal" in meanings.values() or any(str(cell).startswith("..") for cell in column.probe):
            if region and not label_headers.names_the_whole(meanings.get(code_key(region), region)):
                return table
            left = _subtotals(table, column)[column.labels.codes]
            if left.any():
                table.leave_out(_SUBTOTALS, left)
                return table.take(~left)
    return table


def filtered(whole: Table, filters: list[Filter]) -> Table:
    """The rows that every filter keeps."""
    for column, kept in filters:
        whole.leave_out(_NOT_PICKED.format(header=column.header), ~kept)
    table = whole.take(np.all([each.kept for each in filters], axis=0)) if filters else whole
    if filters and not len(table):
        given = " ".join(advice.where_option(*pair) for pair in whole.options.where)
        raise UserError(
            message(
                f"ninguna fila de {table.source} cumple {given}",
                f"no row of {table.source} meets all of {given}",
            )
        )
    return table
