"""Two values for one place and day."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.errors import Answer, ChoiceNeeded
from xlcovid.methods.arrays import Floats, Ints
from xlcovid.text import message

# With more repeated slots than both of these, a column is missing; with fewer, some rows were corrected.
FEW_REPEATS, FEW_REPEATS_SHARE = 3, 0.2
_SHOWN = 4

Describe = Callable[[Ints], tuple[str, str, list[str]]]  # rows -> their day and place, measure, and lines


class Settled(NamedTuple):
    values: Floats  # each row's, or NaN if it does not count: those of one slot can be added up
    repeated: Ints  # a row of each slot that has several
    by_policy: bool  # else the repeats were equal


def settle(slot: Ints, values: Floats, policy: str | None, additive: bool, describe: Describe) -> Settled:
    """The values that count under --duplicates. Without it, equal repeats count once, and others stop."""
    known = ~np.isnan(values)
    rows = np.flatnonzero(known & (np.bincount(slot, known) > 1)[slot])
    if not len(rows):
        return Settled(values, rows, False)
    group = groups.grouped(slot[rows])
    first = rows[groups.first_rows(group)]
    if policy == "sum":
        return Settled(values, first, True)
    last = rows[::-1][groups.first_rows(group[::-1])]
    # Where every value is 1, the rows are cases rather than a report given twice.
    conflicts = group if (values[known] == 1).all() else group[values[rows] != values[last][group]]
    if len(conflicts) and policy is None:
        slots = np.count_nonzero(known) - len(rows) + len(first)
        widespread = len(first) > max(FEW_REPEATS, FEW_REPEATS_SHARE * slots)
        among = rows[group == conflicts[0]][: _SHOWN + 1]
        raise _refusal(*describe(among), values[among], additive, widespread)
    kept, settled = first if policy == "first" else last, values.copy()
    settled[rows] = np.nan
    settled[kept] = values[kept]
    return Settled(settled, first, len(conflicts) > 0)


def _refusal(
    when: str, measure: str, lines: list[str], values: Floats, additive: bool, widespread: bool
) -> ChoiceNeeded:
    found = f"{advice.listed((f'{each:.15g}' for each in values), _SHOWN)} ({advice.listed(lines, _SHOWN)})"
    said = [
        message(
            f"{when} tiene valores distintos de {measure}: {found}",
            f"{when} has conflicting {measure}: {found}",
        )
    ]
    answers = {}
    if widespread:
        said.append(
            message(
                "Pasa en muchos días, y ninguna columna conocida distingue las filas. Si una da el lugar, "
                "nómbrela con --column region=ENCABEZADO; o elija filas con --where ENCABEZADO=VALOR",
                "So have many days, and no column that we know tells the rows apart. If one gives the place, "
                "name it with --column region=HEADER; or pick rows with --where HEADER=VALUE",
            )
        )
    else:
        said.append(
            message(
                "Si una fila corrige a la otra, quédese con una: --duplicates first o --duplicates last",
                "If one row corrects the other, keep one with --duplicates first or --duplicates last",
            )
        )
        answers["last"] = message("La última: corrige a las otras", "The last: it corrects the others")
        answers["first"] = message("La primera", "The first")
    if additive:
        said.append(
            message(
                "Solo si cada fila tiene casos distintos, súmelas con --duplicates sum",
                "Only if each row holds different cases, add them with --duplicates sum",
            )
        )
    if additive and answers:
        answers["sum"] = message("Todas: cada una tiene otros casos", "All: each holds different cases")
    question = f"{said[0]}. {message('¿Qué fila cuenta?', 'Which row counts?')}"
    offered = [Answer(words, {"duplicates": policy}) for policy, words in answers.items()]
    return ChoiceNeeded(". ".join(said), question, offered)
