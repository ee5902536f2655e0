"""The reproduction number from weekly counts."""

import numpy as np

from xlcovid.errors import InvalidInput, NoAnswer, TooFewDays
from xlcovid.functions import cells
from xlcovid.functions.arguments import WEEK, asked_weeks, output
from xlcovid.functions.cells import Numbers, Objects
from xlcovid.functions.declaration import worksheet_function
from xlcovid.functions.results import cell_by_cell, pick
from xlcovid.methods import cori, weekly_rt
from xlcovid.methods.arrays import Floats, leading_blanks
from xlcovid.text import Text, message


@worksheet_function(
    Text(
        "Rt al final de una semana, a partir de casos semanales (Nash, EpiEstim). Da la fila media, 2,5%, "
        "97,5%.",
        "Rt at a week's end, from weekly cases (Nash, EpiEstim). Gives the row mean, 2.5%, 97.5%.",
    ),
    weekly_cases=(cells.series, Text("Casos nuevos, una semana por celda.", "New cases, one week a cell.")),
    mean_si=(
        cells.positive,
        Text("Media del intervalo serial, en días: más de 1.", "Mean serial interval, in days: above 1."),
    ),
    sd_si=(cells.positive, Text("Su desviación típica.", "Its standard deviation.")),
    week=WEEK,
    output=output(*cori.Estimate._fields),
)
def RT_WEEKLY(
    weekly_cases: Floats, mean_si: float, sd_si: float, week: Numbers | None = None, output: str | None = None
) -> Objects:
    if not (1 < mean_si <= 365 and 1e-3 <= sd_si <= 365):
        raise NoAnswer(
            message(
                "mean_si debe pasar de 1 y sd_si llegar a 0,001, y ninguno pasar de 365",
                "mean_si must be above 1 and sd_si at least 0.001, and neither above 365",
            )
        )
    weeks = len(weekly_cases)
    position, week_checks = asked_weeks(week, weeks)
    first = int(leading_blanks(weekly_cases)) + max(int(mean_si // 7), 1) + 1
    reach = -(-cori.serial_interval(mean_si, sd_si, 7 * weeks).reach(7) // 7)
    estimate = cori.summary(*weekly_rt.posterior(weekly_cases, mean_si, sd_si))
    checks = (
        *week_checks,
        (
            position + 1 < first,
            TooFewDays(message(f"Rt empieza en la semana {first}", f"Rt begins in week {first}")),
        ),
        (
            cori.tainted(weekly_cases, np.isnan(weekly_cases), reach)[position],
            InvalidInput(message("weekly_cases tiene un blanco reciente", "weekly_cases has a recent blank")),
        ),
        (
            cori.tainted(weekly_cases, weekly_cases < 0, reach)[position],
            NoAnswer(
                message(
                    "weekly_cases tiene un valor negativo reciente",
                    "weekly_cases has a recent negative value",
                )
            ),
        ),
        (
            np.isnan(estimate.mean[position]),
            NoAnswer(
                message(
                    "hay muy pocos casos anteriores para haber contagiado a nadie",
                    "there are too few earlier cases to have infected anyone",
                )
            ),
        ),
    )
    inputs = [] if week is None else [week]
    return pick(
        {name: cell_by_cell(part[position], inputs, *checks) for name, part in estimate._asdict().items()},
        output,
    )
