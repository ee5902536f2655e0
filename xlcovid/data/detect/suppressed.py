"""Small counts that a publisher withholds, as <5, * or -99."""

import re

import numpy as np

from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes, Column, label
from xlcovid.data.dataset import Note
from xlcovid.data.detect.table import Table
from xlcovid.data.words.numbers import SUPPRESSED
from xlcovid.errors import Answer, ChoiceNeeded
from xlcovid.methods.arrays import Floats, Ints
from xlcovid.text import Text, message

_MARKS = (-9, -88, -99, -888, -999, -9999, -99999)
_KIND = Text("Valores suprimidos", "Suppressed values")
_REPLACED = Text(
    "{count} valores suprimidos de {header!r}, como {mark!r}, se toman como {number:g}: los totales son "
    "aproximados.",
    "{count} suppressed values of {header!r}, such as {mark!r}, are taken as {number:g}: the totals are "
    "approximate.",
)
_BLANK = Text(
    "{count} totales suprimidos de {header!r}, como {mark!r}, se dejan en blanco.",
    "{count} suppressed totals of {header!r}, such as {mark!r}, are left blank.",
)


class Suppressed(ChoiceNeeded):
    """Counts are withheld, and --suppressed does not say what to take for them."""


def with_marks(values: Floats) -> Floats:
    """The values, with -99 as suppressed where most negative numbers are that; else it is a correction."""
    negative = values[(values < 0) & np.isfinite(values)]
    for mark in _MARKS if len(negative) else ():
        if np.mean(negative == mark) > 1 / 2 and (mark < -9 or np.sum(negative == mark) > 2):
            return np.where(values == mark, SUPPRESSED, values)
    return values


def resolve(
    table: Table, column: Column, values: Floats, totals: tuple[Ints, Codes] | None, number: float | None
) -> Floats:
    """The values, with `number` or a blank for the suppressed; raises if there is neither.

    `totals` are each row's series and day, if the values are cumulative: then a gap loses no case.
    """
    hidden = values == SUPPRESSED
    if not hidden.any():
        return values
    header = table.shown(column.header)
    stars = column.each([str(cell).strip().startswith("*") for cell in column.cells])
    harmless = np.zeros(len(values), bool)
    if totals is not None:
        series, day = totals
        first = np.full(groups.count(series), np.iinfo(np.int32).max)
        np.minimum.at(
            first, series[np.isfinite(values) & (values > 0)], day[np.isfinite(values) & (values > 0)]
        )
        harmless = stars | (day < first[series])
    facts = {
        "count": int(hidden.sum()),
        "header": header,
        "mark": label(column.at(int(np.argmax(hidden)))),
    }
    if number is not None:
        table.notes.append(Note(_KIND, _REPLACED.format(number=number, **facts)))
        return np.where(hidden, number, values)
    for row in np.flatnonzero(hidden & ~harmless)[:1]:
        mark = label(column.at(row))
        bound = re.search(r"\d+$", mark) if not mark.startswith("-") else None
        middle = int(bound[0]) // 2 if bound else 2
        option = f"--suppressed {middle}"
        raise Suppressed(
            message(
                f"{table.at_line(row)}: {mark!r} bajo {header!r} no es un número de casos, sino un "
                f"valor suprimido; hay {hidden.sum()}. Diga qué número tomar por cada uno, por ejemplo "
                f"{option}",
                f"{table.at_line(row)}: {mark!r} under {header!r} is not a number of cases but a "
                f"suppressed value, of which there are {hidden.sum()}. Say what to take for each, for "
                f"example {option}",
            ),
            message(
                f"¿Cuántos casos se toman por cada {mark!r}?", f"How many cases does each {mark!r} stand for?"
            ),
            [Answer(str(each), {"suppressed": each}) for each in dict.fromkeys((middle, 0, 1))],
        )
    table.notes.append(Note(_KIND, _BLANK.format(**facts)))
    return np.where(hidden, np.nan, values)
