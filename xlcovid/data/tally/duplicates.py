"""Two values for one place and day."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlcovid.data import advice
from xlcovid.errors import UserError
from xlcovid.methods.arrays import Bools, Floats, Ints
from xlcovid.text import message


class Settled(NamedTuple):
    values: Floats  # one for each slot; NaN where there is none
    repeated: Bools
    by_policy: bool  # else the repeats were equal


def settle(
    slot: Ints,
    values: Floats,
    slots: int,
    policy: str | None,
    additive: bool,
    describe: Callable[[Ints], tuple[str, str, list[str]]],
) -> Settled:
    """`describe` takes rows that conflict, and gives their day and place, their measure and their lines."""
    rows = np.flatnonzero(~np.isnan(values))
    if len(rows) < len(values):
        slot, values = slot[rows], values[rows]
    settled = np.full(slots, np.nan)
    settled[slot] = values
    repeated = np.bincount(slot, minlength=slots) > 1
    if not repeated.any():
        return Settled(settled, repeated, False)
    conflicts = slot[settled[slot] != values]
    if (values == 1).all():  # rows of one case each, rather than a report given twice
        conflicts = np.flatnonzero(repeated)
    if len(conflicts) and policy is None:
        widespread = repeated.sum() > max(3, 0.2 * np.count_nonzero(~np.isnan(settled)))
        among = slot == conflicts[0]
        raise _refusal(*describe(rows[among]), values[among], additive, bool(widespread))
    if policy == "first":
        settled[slot[::-1]] = values[::-1]
    elif policy == "sum":
        settled[repeated] = np.bincount(slot, values, slots)[repeated]
    return Settled(settled, repeated, len(conflicts) > 0 or policy == "sum")


def _refusal(
    when: str, measure: str, lines: list[str], values: Floats, additive: bool, widespread: bool
) -> UserError:
    found = f"{advice.listed((f'{value:.15g}' for value in values[:5]), 4)} ({advice.listed(lines, 4)})"
    es, en = (
        [f"{when} tiene valores distintos de {measure}: {found}"],
        [f"{when} has conflicting {measure}: {found}"],
    )
    if widespread:
        es.append(
            "Pasa en muchos días, y ninguna columna conocida distingue las filas. Si una da el lugar, "
            "nómbrela con --column region=ENCABEZADO; o elija filas con --where ENCABEZADO=VALOR"
        )
        en.append(
            "So have many days, and no column that we know tells the rows apart. If one gives the place, "
            "name it with --column region=HEADER; or pick rows with --where HEADER=VALUE"
        )
    else:
        es.append("Si una fila corrige a la otra, quédese con una: --duplicates first o --duplicates last")
        en.append("If one row corrects the other, keep one with --duplicates first or --duplicates last")
    if additive:
        es.append("Solo si cada fila tiene casos distintos, súmelas con --duplicates sum")
        en.append("Only if each row holds different cases, add them with --duplicates sum")
    return UserError(message(". ".join(es), ". ".join(en)))
