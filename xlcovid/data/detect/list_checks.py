"""What stops a table's rows from being counted as cases."""

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns import groups
from xlcovid.data.columns.distinct_cells import Codes
from xlcovid.data.detect.measures import no_cases
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.table import Table
from xlcovid.data.detect.time_columns import holds_dates
from xlcovid.data.words import headers, time_headers
from xlcovid.errors import ChoiceNeeded
from xlcovid.text import message

EVEN_DAYS = 0.9  # of the days and places have as many rows each, where the rows are not cases


def _only_if(cause: str, label: str, role: str, header: str) -> ChoiceNeeded:
    question = f"{cause}. {message('¿Se lee así?', 'Is it to be read so?')}"
    return advice.choice(cause, question, [advice.column_answer(label, role, header)])


def check_line_list(table: Table, periods: Periods, region: Codes, certain: bool) -> None:
    """Raises where the rows may be counts, or deaths, or are not dated by their case."""
    rows = np.bincount(groups.grouped(region, periods.day))
    # Cases do not come in equal numbers every day: such rows hold counts that we have not recognised.
    if not certain and np.mean(rows == np.median(rows)) > EVEN_DAYS:
        names = [periods.header, *(column.header for column in table.columns)]
        raise no_cases(table.source, names, [], one_each=True)
    named = headers.measures_in(table.path.stem)
    if not (periods.named or table.is_given("new_cases")) and "deaths" in named and "cases" not in named:
        cause = message(
            f"{table.source}: cada fila es una persona, y el nombre del archivo habla de fallecidos",
            f"{table.source}: each row is a person, and the file's name speaks of deaths",
        )
        raise _only_if(cause, message("para contarlas como casos", "to count them as cases"), "new_cases", "")
    if time_headers.date_rank(periods.header) != time_headers.OTHER_DATE or periods.named:
        return
    for column in table.columns:
        if time_headers.date_rank(column.header) == time_headers.ONSET_DATE and holds_dates(column):
            cause = message(
                f"{table.source}: a la mayoría de las filas les falta {column.header!r}",
                f"{table.source}: most rows have no {column.header!r}",
            )
            label = message("para contar solo las que la tienen", "to count only those that have it")
            raise _only_if(cause, label, "date", column.header)
    cause = message(
        f"{table.source}: cada fila es una persona, pero {periods.header!r} no fecha su caso",
        f"{table.source}: each row is a person, but {periods.header!r} does not date their case",
    )
    label = message("para contarlas por esa fecha de todos modos", "to count them by that date all the same")
    raise _only_if(cause, label, "date", periods.header)
