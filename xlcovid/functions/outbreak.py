"""Whether a week has more cases than chance explains."""

from collections.abc import Sequence

import numpy as np

from xlcovid.errors import InvalidInput, NoAnswer, TooFewDays
from xlcovid.functions import cells
from xlcovid.functions.arguments import WEEK, asked_weeks, output
from xlcovid.functions.cells import Numbers, Objects
from xlcovid.functions.declaration import worksheet_function
from xlcovid.functions.lambdas import picked
from xlcovid.functions.results import Check, cell_by_cell, pick
from xlcovid.methods import ears, farrington
from xlcovid.methods.arrays import Bools, Floats, at_positions, floats
from xlcovid.text import Text, message

_MOST_YEARS = 10
_LEAST_ALPHA, _MOST_ALPHA = 1e-9, 0.5
_CASES = (
    cells.series,
    Text(
        "Casos nuevos, una semana por celda. Una semana en blanco queda fuera de la comparación.",
        "New cases, one week a cell. A blank week is left out of the baseline.",
    ),
)
_ALPHA = (
    cells.positive,
    Text(
        "Probabilidad de pasar el límite por azar, hasta 0,5.",
        "The probability of passing the limit by chance, up to 0.5.",
    ),
)
_PARTS = ("expected", "limit", "signal")
_OUTPUT = output(*_PARTS)


@worksheet_function(
    Text(
        "Señal de brote frente a la misma época de años anteriores (Farrington, Noufaily). Da la fila "
        "esperados, límite, señal: 1 si la semana pasa el límite y hay 5 casos en las últimas 4.",
        "An outbreak signal, against the same season of earlier years (Farrington, Noufaily). Gives the row "
        "expected, limit, signal: 1 if the week passes the limit, with 5 cases in the last 4.",
    ),
    weekly_cases=_CASES,
    week=WEEK,
    years=(
        cells.whole(farrington.LEAST_YEARS, _MOST_YEARS),
        Text(
            "Años con que se compara, de 3 a 10. Si se omite, los que haya, de 3 a 5.",
            "Years to compare with, from 3 to 10. Left out, as many as there are, from 3 to 5.",
        ),
    ),
    alpha=_ALPHA,
    output=_OUTPUT,
)
def FARRINGTON(
    weekly_cases: Floats,
    week: Numbers | None = None,
    years: int | None = None,
    alpha: float = farrington.ALPHA,
    output: str | None = None,
) -> Objects:
    _check_alpha(alpha)
    weeks = asked_weeks(week, len(weekly_cases))[0].ravel()
    if years is None:
        spans = farrington.years_before(weekly_cases, weeks)
    else:
        spans = np.where(weeks >= farrington.reach(years), years, 0)
    usual = farrington.prediction(weekly_cases, weeks, spans)
    limit = usual.limit(alpha)
    enough = farrington.recent_cases(weekly_cases, weeks) >= farrington.LEAST_CASES
    negatives = np.r_[0, np.cumsum(weekly_cases < 0)]
    first = np.maximum(weeks - farrington.YEAR * spans - farrington.HALF_WINDOW, 0)
    last = np.maximum(weeks - farrington.RECENT_WEEKS, 0)
    least = years or farrington.LEAST_YEARS
    needed = farrington.reach(least)
    checks = [
        (
            spans < farrington.LEAST_YEARS,
            TooFewDays(
                message(
                    f"comparar con {least} años pide {needed} semanas anteriores; EARS pide menos",
                    f"{least} years of baseline need {needed} earlier weeks; EARS needs fewer",
                )
            ),
        ),
        _negative("weekly_cases", negatives[last] > negatives[first]),
        (
            np.isnan(limit),
            TooFewDays(
                message(
                    "los años anteriores tienen muy pocos datos de esta época",
                    "the earlier years have too few counts for this season",
                )
            ),
        ),
    ]
    found = usual.expected, limit, (weekly_cases[weeks] > limit) & enough
    return _row("weekly_cases", weekly_cases, found, week, checks, output)


@worksheet_function(
    Text(
        "Señal de brote frente a 7 semanas recientes (EARS). No necesita años anteriores, pero da más falsas "
        "alarmas que FARRINGTON. Da la fila esperados, límite, señal (1 o 0).",
        "An outbreak signal, against 7 recent weeks (EARS). It needs no earlier years, but gives more false "
        "alarms than FARRINGTON. Gives the row expected, limit, signal (1 or 0).",
    ),
    counts=_CASES,
    week=WEEK,
    method=(
        cells.choice(*ears.GAPS),
        Text(
            '"C1": las 7 semanas anteriores; "C2": las 7 que acaban 3 semanas antes.',
            '"C1": the 7 weeks before; "C2": the 7 that end 3 weeks before.',
        ),
    ),
    alpha=_ALPHA,
    output=_OUTPUT,
    as_lambda=f"""LET(
        gap, IF(method = "C2", {ears.GAPS["C2"]}, 0),
        part, LAMBDA(which, on_days(week, ROWS(counts), ROWS(counts), LAMBDA(nth,
            IF(nth <= {ears.WEEKS} + gap, #N/A, LET(
                before, ending(counts, nth - gap - 1, {ears.WEEKS}),
                known, FILTER(before, before <> ""),
                limit, AVERAGE(known) - NORM.S.INV(alpha) * STDEV.S(known),
                seen, INDEX(counts, nth, 1),
                IF(OR(IF(before = "", 0, before) < 0), #NUM!,
                IF(SUM(1 * (before <> "")) < {ears.LEAST_WEEKS}, #N/A,
                IF(which = "expected", AVERAGE(known),
                IF(which = "limit", limit,
                IF(seen = "", #VALUE!, IF(seen < 0, #NUM!, 1 * (seen > limit)))))))))))),
        IF(OR(alpha < {_LEAST_ALPHA:.0E}, alpha > {_MOST_ALPHA}), #NUM!, {picked(*_PARTS)}))""",
)
def EARS(
    counts: Floats,
    week: Numbers | None = None,
    method: str = "C2",
    alpha: float = ears.ALPHA,
    output: str | None = None,
) -> Objects:
    _check_alpha(alpha)
    weeks = asked_weeks(week, len(counts))[0].ravel()
    recent, needed = ears.recent(counts, weeks, method), ears.WEEKS + ears.GAPS[method]
    limit = recent.limit(alpha)
    checks = [
        (
            weeks < needed,
            TooFewDays(
                message(
                    f"{method} necesita {needed} semanas anteriores", f"{method} needs {needed} earlier weeks"
                )
            ),
        ),
        _negative("counts", np.any(at_positions(counts, ears.baseline_weeks(weeks, method)) < 0, axis=-1)),
        (
            np.isnan(limit),
            TooFewDays(
                message(
                    f"{ears.LEAST_WEEKS} de las {ears.WEEKS} semanas de comparación deben tener dato",
                    f"{ears.LEAST_WEEKS} of the baseline's {ears.WEEKS} weeks must have a count",
                )
            ),
        ),
    ]
    found = recent.expected, limit, counts[weeks] > limit
    return _row("counts", counts, found, week, checks, output)


def _check_alpha(alpha: float) -> None:
    if not _LEAST_ALPHA <= alpha <= _MOST_ALPHA:
        raise NoAnswer(message("alpha debe ir de 1E-9 a 0,5", "alpha must be from 1E-9 to 0.5"))


def _negative(name: str, where: Bools) -> Check:
    return where, NoAnswer(message(f"{name} tiene un valor negativo", f"{name} has a negative value"))


def _row(
    name: str,
    counts: Floats,
    found: tuple[Floats, Floats, Bools],
    week: Numbers | None,
    checks: Sequence[Check],
    output: str | None,
) -> Objects:
    """The results, shaped as `week` is. A week with no count of its own still has its limit."""
    position, week_checks = asked_weeks(week, len(counts))
    common = [*week_checks, *((np.reshape(mask, position.shape), error) for mask, error in checks)]
    blank = InvalidInput(message(f"{name} está en blanco esa semana", f"{name} is blank in that week"))
    own = [(np.isnan(counts[position]), blank), _negative(name, counts[position] < 0)]
    inputs = [] if week is None else [week]
    parts = {
        part: cell_by_cell(floats(values).reshape(position.shape), inputs, *common, *own * (part == "signal"))
        for part, values in zip(_PARTS, found, strict=True)
    }
    return pick(parts, output)
