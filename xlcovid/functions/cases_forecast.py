"""The new cases of the next weeks."""

import numpy as np

from xlcovid.errors import InvalidInput, NoAnswer, TooFewDays
from xlcovid.functions import cells
from xlcovid.functions.arguments import output
from xlcovid.functions.cells import Objects
from xlcovid.functions.declaration import worksheet_function
from xlcovid.methods import cases_forecast, weekly_forecast
from xlcovid.methods.arrays import Floats, leading_blanks
from xlcovid.text import Text, message

_RANGE = ("low", "median", "high")


def _recent(counts: Floats, least: int, unit: Text) -> Floats:
    """The run without blanks that ends the series."""
    recent = counts[np.flatnonzero(np.isnan(counts)).max(initial=-1) + 1 :]
    if len(recent) >= least:
        return recent
    if len(counts) - leading_blanks(counts) >= least:
        raise InvalidInput(
            message(
                f"counts tiene un blanco en sus {least} {unit.es} más recientes",
                f"counts has a blank in its last {least} {unit.en}",
            )
        )
    raise TooFewDays(
        message(
            f"hacen falta {least} {unit.es} sin blancos, y counts tiene {len(recent)}",
            f"this needs {least} {unit.en} in a row, and counts has {len(recent)}",
        )
    )


@worksheet_function(
    Text(
        "Previsión de los casos nuevos de cada semana próxima. Da una fila por semana: mínimo, mediana y "
        "máximo al 95%.",
        "Forecast of the new cases of each week ahead. Gives a row for each week: 95% low, median, high.",
    ),
    counts=(
        cells.series,
        Text(
            "Casos nuevos, no acumulados: 21 días o 4 semanas al menos. Con 3 años de semanas se usa la "
            "estacionalidad. Deje fuera lo que aún esté incompleto.",
            "New cases, not cumulative: 21 days or 4 weeks at least. With 3 years of weeks the season is "
            "used. Leave out what is still incomplete.",
        ),
    ),
    weeks=(
        cells.whole(1, cases_forecast.MOST_WEEKS),
        Text("Semanas hacia delante, hasta 4.", "Weeks ahead, up to 4."),
    ),
    period=(
        cells.choice("day", "week"),
        Text('Lo que cuenta cada celda: "day" o "week".', 'What each cell counts: "day" or "week".'),
    ),
    output=output(*_RANGE, of=Text(" de la última fila", " of the last row")),
)
def CASES_FORECAST(counts: Floats, weeks: int = 2, period: str = "day", output: str | None = None) -> Objects:
    if period == "day":
        recent = _recent(counts, cases_forecast.LEAST_DAYS, Text("días", "days"))
        corrected = recent[-cases_forecast.LEAST_DAYS :].max() <= 0 and recent[-7:].min() < 0
    else:
        recent = _recent(counts, weekly_forecast.LEAST_WEEKS, Text("semanas", "weeks"))
        corrected = recent[-weekly_forecast.LEAST_WEEKS :].min() < 0
        # An older week that is blank or negative is unknown, and the years before it still show the season.
        recent = np.where(counts < 0, np.nan, counts)[leading_blanks(counts) :]
    if corrected:
        raise NoAnswer(
            message("counts tiene un valor negativo reciente", "counts has a recent negative value")
        )
    rows = (cases_forecast if period == "day" else weekly_forecast).forecast(recent, weeks)
    return rows if output is None else np.array(rows[-1, _RANGE.index(output)])
