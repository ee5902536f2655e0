"""Arguments that several functions share."""

import numpy as np

from xlcovid.errors import InvalidInput, NoAnswer, TooFewDays
from xlcovid.functions.cells import Numbers, Reader, choice, language, numbers, positive, series
from xlcovid.functions.results import Check
from xlcovid.methods.arrays import Floats, Ints
from xlcovid.text import Text, message

DAY = (
    numbers,
    Text(
        "Día de la serie, contado desde 1. Si se omite, el último con valor; un rango da una matriz.",
        "Day of the series, counted from 1. Left out, the latest with a value; a range gives an array.",
    ),
)
WEEK = (
    numbers,
    Text(
        "Semana de la serie, contada desde 1. Si se omite, la última con valor; un rango da una matriz.",
        "Week of the series, counted from 1. Left out, the latest with a value; a range gives an array.",
    ),
)
LANG = (language, Text('Idioma del resultado: "es" o "en".', 'Language of the result: "es" or "en".'))
CASES = (series, Text("Casos acumulados, un día por celda.", "Cumulative cases, one day a cell."))
NEW_CASES = (series, Text("Casos nuevos, un día por celda.", "New cases, one day a cell."))
ACTIVE = (series, Text("Casos activos, un día por celda.", "Active cases, one day a cell."))
DEATHS = (series, Text("Muertes acumuladas, un día por celda.", "Cumulative deaths, one day a cell."))
DAYS = (
    series,
    Text("El día de cada valor; 1, 2, 3… si se omite.", "Each value's day; 1, 2, 3… if left out."),
)
_WHOLE = Text("", "")
POPULATION = (positive, Text("Número de habitantes.", "Number of inhabitants."))


def output(*names: str, of: Text = _WHOLE) -> tuple[Reader, Text]:
    """The argument that picks one part of an array result, for spreadsheets that do not spill."""
    listed = ", ".join(f'"{name}"' for name in names)
    return choice(*names), Text(
        f"Da un solo resultado{of.es}: {listed}.", f"Gives one result{of.en} only: {listed}."
    )


def asked_weeks(week: Numbers | None, weeks: int) -> tuple[Ints, list[Check]]:
    """The positions that `WEEK` names in a series of so many weeks, and the checks for those outside it."""
    asked = np.array(weeks) if week is None else np.nan_to_num(week.values, nan=1)
    return np.clip(asked, 1, weeks).astype(int) - 1, [
        (
            asked != np.floor(asked),
            InvalidInput(message("week debe ser un número entero", "week must be a whole number")),
        ),
        (asked < 1, NoAnswer(message("week se cuenta desde 1", "week counts from 1"))),
        (
            asked > weeks,
            TooFewDays(message(f"la serie solo tiene {weeks} semanas", f"the series has only {weeks} weeks")),
        ),
    ]


def logarithm_points(name: str, values: Floats, days: Floats | None) -> tuple[Floats, Floats]:
    """The days and values for a fit to logarithms. A blank value is a day left out."""
    if days is None:
        days = np.arange(1.0, len(values) + 1)
    known = ~np.isnan(values)
    if len(days) < len(values) or np.isnan(days[: len(values)][known]).any():
        raise InvalidInput(
            message(
                f"days debe dar un día para cada valor de {name}", f"days must give a day for each of {name}"
            )
        )
    days, values = days[: len(values)][known], values[known]
    if len(np.unique(days)) < 3:
        raise TooFewDays(
            message(f"{name} necesita al menos 3 días distintos", f"{name} needs at least 3 different days")
        )
    if values.min() <= 0:
        raise NoAnswer(
            message(
                f"{name} debe ser mayor que 0 todos los días, para tener logaritmo",
                f"{name} must be above 0 on every day, to have a logarithm",
            )
        )
    return days, values


def lambda_of_logarithms(name: str, result: str) -> str:
    """As `logarithm_points`, for a LAMBDA: `result` is a formula of `middle`, `offsets` and `logs`."""
    return f"""LET(
        known, {name} <> "",
        all_days, IF(blank(days), SEQUENCE(ROWS({name})), TAKE(days, MIN(ROWS(days), ROWS({name})))),
        times, FILTER(all_days, known),
        logs, LN(FILTER({name}, known)),
        middle, AVERAGE(times),
        offsets, times - middle,
        IF(size(all_days) < ROWS({name}), #VALUE!,
        IF(OR(times = ""), #VALUE!,
        IF(size(UNIQUE(times)) < 3, #N/A,
        IF(MIN({name}) <= 0, #NUM!, {result})))))"""
