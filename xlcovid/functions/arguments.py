"""Arguments that several functions share."""

from xlcovid.functions.cells import Reader, choice, language, numbers, positive, series
from xlcovid.text import Text

DAY = (
    numbers,
    Text(
        "Día de la serie, contado desde 1. Si se omite, el último con valor; un rango da una matriz.",
        "Day of the series, counted from 1. Left out, the latest with a value; a range gives an array.",
    ),
)
LANG = (language, Text('Idioma del resultado: "es" o "en".', 'Language of the result: "es" or "en".'))
CASES = (series, Text("Casos acumulados, un día por celda.", "Cumulative cases, one day a cell."))
NEW_CASES = (series, Text("Casos nuevos, un día por celda.", "New cases, one day a cell."))
POPULATION = (positive, Text("Número de habitantes.", "Number of inhabitants."))


def output(*names: str) -> tuple[Reader, Text]:
    """The argument that picks one part of an array result, for spreadsheets that do not spill."""
    listed = ", ".join(f'"{name}"' for name in names)
    return choice(*names), Text(f"Da un solo resultado: {listed}.", f"Gives one result only: {listed}.")
