"""The epidemic curve by onset, corrected for the cases still to be reported."""

import numpy as np

from xlcovid.errors import InvalidInput, NoAnswer, TooFewDays
from xlcovid.functions import cells
from xlcovid.functions.arguments import output
from xlcovid.functions.cells import Numbers, Objects
from xlcovid.functions.declaration import worksheet_function
from xlcovid.functions.results import as_dates, cell_by_cell, pick
from xlcovid.methods.arrays import Floats, Ints, floats
from xlcovid.methods.nowcast import Nowcast
from xlcovid.text import Text, message

_PARTS = ("date", "reported", "low", "estimate", "high")


def _dated_cases(onset: Numbers, report: Numbers, counts: Numbers | None) -> tuple[Ints, Ints, Floats]:
    """The rows that have both dates."""
    given = [each for each in (onset, report, counts) if each is not None]
    columns = [each.as_series() for each in given]
    cells.require_headed_alike({each.name: each.heading for each in given})
    if len({each.values.size for each in given}) > 1:
        names = ", ".join(each.name for each in given)
        raise InvalidInput(
            message(f"{names} deben tener la misma longitud", f"{names} must be of the same length")
        )
    rows = np.full((3, max(map(len, columns))), [[np.nan], [np.nan], [1 if counts is None else np.nan]])
    for row, column in zip(rows, columns, strict=False):
        row[: len(column)] = column
    onsets, reports, cases = rows[:, ~np.isnan(rows[0] + rows[1])]
    if np.isnan(cases).any():
        raise InvalidInput(
            message("counts está en blanco en una fila con fechas", "counts is blank in a row with dates")
        )
    if (cases < 0).any():
        raise NoAnswer(message("counts tiene un valor negativo", "counts has a negative value"))
    return onsets.astype(np.int64), reports.astype(np.int64), cases


@worksheet_function(
    Text(
        "Casos por fecha de inicio, con los que faltan por notificar. Da, para cada uno de los últimos "
        "periodos: fecha, notificados, 2,5%, estimación, 97,5%.",
        "Cases by onset date, with those still to be reported. Gives, for each of the last periods: date, "
        "reported, 2.5%, estimate, 97.5%.",
    ),
    onset=(
        cells.dates,
        Text(
            "Fechas de inicio. Una fila sin fecha no cuenta.", "Onset dates. A row with no date is left out."
        ),
    ),
    report=(cells.dates, Text("Sus fechas de notificación.", "Their report dates.")),
    counts=(cells.numbers, Text("Casos de cada fila; 1 si se omite.", "Each row's cases; 1 if left out.")),
    as_of=(
        cells.date,
        Text(
            "La fecha de hoy: lo notificado después no cuenta. Si se omite, la última notificación.",
            "Today's date: later reports are ignored. Left out, the latest report.",
        ),
    ),
    max_delay=(
        cells.whole(1, 180),
        Text(
            "Retraso máximo, en periodos: 21 días o 10 semanas si se omite.",
            "The longest delay, in periods: 21 days or 10 weeks if left out.",
        ),
    ),
    period=(
        cells.choice("day", "week"),
        Text(
            '"day", o "week" para semanas que acaban en as_of.',
            '"day", or "week" for weeks that end on as_of.',
        ),
    ),
    output=output(*_PARTS),
)
def NOWCAST(
    onset: Numbers,
    report: Numbers,
    counts: Numbers | None = None,
    as_of: float | None = None,
    max_delay: int | None = None,
    period: str = "day",
    output: str | None = None,
) -> Objects:
    onsets, reports, cases = _dated_cases(onset, report, counts)
    today, days = int(as_of or reports.max(initial=0)), 7 if period == "week" else 1
    if not ((onsets <= reports) & (reports <= today)).any():
        raise TooFewDays(
            message(
                "ningún caso se notificó entre su inicio y as_of",
                "no case was reported from its onset to as_of",
            )
        )
    now = Nowcast.of(onsets, reports, cases, today, max_delay, days)
    ages = np.arange(now.max_delay)[::-1]
    # Where the dates already stand for weeks, a week keeps its date; else it takes its first day's.
    offsets = np.unique((today - np.r_[onsets, reports]) % days)
    dates = today - ages * days - (offsets[0] if len(offsets) == 1 else days - 1)
    reported, *estimates, _ = floats([now.at(age) for age in ages.tolist()]).T
    too_soon = TooFewDays(
        message("aún se ha notificado menos de un cuarto", "under a quarter has been reported yet")
    )
    parts = (
        as_dates(dates),
        reported,
        *(cell_by_cell(each, [], (np.isnan(each), too_soon)) for each in estimates),
    )
    return pick({name: part[:, None] for name, part in zip(_PARTS, parts, strict=True)}, output)
