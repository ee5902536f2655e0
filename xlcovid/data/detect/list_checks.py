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
from xlcovid.errors import UserError
from xlcovid.text import message

EVEN_DAYS = 0.9  # of the days and places have as many rows each, where the rows are not cases


def check_line_list(table: Table, periods: Periods, region: Codes, certain: bool) -> None:
    """Raises where the rows may be counts, or deaths, or are not dated by their case."""
    rows = np.bincount(groups.grouped(region, periods.day))
    # Cases do not come in equal numbers every day: such rows hold counts that we have not recognised.
    if not certain and np.mean(rows == np.median(rows)) > EVEN_DAYS:
        names = [periods.header, *(column.header for column in table.columns)]
        raise no_cases(table.source, names, [], one_each=True)
    insisted = periods.named or table.is_given("new_cases")
    if not insisted and "cases" not in (named := headers.measures_in(table.path.stem)) and "deaths" in named:
        raise UserError(
            message(
                f"{table.source}: cada fila es una persona, y el nombre del archivo habla de fallecidos. "
                "Para contarlas como casos, diga --column new_cases= sin encabezado",
                f"{table.source}: each row is a person, and the file's name speaks of deaths. To count them "
                "as cases, say --column new_cases= with no header",
            )
        )
    if time_headers.date_rank(periods.header) == time_headers.OTHER_DATE and not periods.named:
        option = advice.column_option("date", periods.header)
        onsets = [c for c in table.columns if time_headers.date_rank(c.header) == time_headers.ONSET_DATE]
        if onsets := [column for column in onsets if holds_dates(column)]:
            name, option = onsets[0].header, advice.column_option("date", onsets[0].header)
            raise UserError(
                message(
                    f"{table.source}: a la mayoría de las filas les falta {name!r}. Para contar solo las que "
                    f"tienen esa fecha, diga {option}",
                    f"{table.source}: most rows have no {name!r}. To count only those that have that date, "
                    f"say {option}",
                )
            )
        raise UserError(
            message(
                f"{table.source}: cada fila es una persona, pero {periods.header!r} no fecha su caso. Para "
                f"contarlas por esa fecha de todos modos, diga {option}",
                f"{table.source}: each row is a person, but {periods.header!r} does not date their case. To "
                f"count them by that date all the same, say {option}",
            )
        )
