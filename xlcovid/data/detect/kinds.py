"""Telling cumulative counts from those of each day or week."""

from dataclasses import replace

import numpy as np

from xlcovid.data import advice
from xlcovid.data.columns.trends import LEAST_CHANGES, Series
from xlcovid.data.dataset import Note
from xlcovid.data.detect.contradictions import contradiction
from xlcovid.data.detect.measures import GUESSED, Measure, no_cases
from xlcovid.data.detect.periods import Periods
from xlcovid.data.detect.table import Table
from xlcovid.data.words import headers, time_headers
from xlcovid.errors import ChoiceNeeded
from xlcovid.text import Text, message

_LONGEST_RISE = 26  # weeks for which an outbreak's weekly counts may only rise
DENYING_RISES = 26  # changes with hardly a fall, which deny that the counts are still daily or weekly
_CONVINCING = 200  # changes
_DOUBT = Note(
    Text("¿Acumulados?", "Cumulative?"),
    Text(
        "{header!r} casi nunca baja, y se toma como {taken}. Si no es así, diga {option}.",
        "{header!r} hardly ever falls, and is taken as {taken}. If it is not, say {option}.",
    ),
)
_TAKEN = {
    True: Text("acumulado", "cumulative"),
    False: Text("los casos de cada día o semana", "each day's or week's own cases"),
}


def _doubt(table: Table, measure: Measure, cumulative: bool) -> None:
    option = advice.column_option("new_" * cumulative + measure.meaning.measure, measure.name)
    text = _DOUBT.text.format(header=measure.name, taken=_TAKEN[cumulative], option=option)
    table.notes.append(Note(_DOUBT.kind, text))


def _question(table: Table, measure: Measure) -> str:
    name = table.shown(measure.name)
    return message(f"¿Qué hay en {name!r}?", f"What does {name!r} hold?")


def as_before(table: Table, measure: Measure, series: Series, cumulative: bool) -> bool:
    """What an earlier file showed, unless these values deny it. A few that only rise deny nothing."""
    seen = series.evidence()
    said = headers.loose_meaning(measure.name) or headers.meaning(measure.name)
    if seen is None or seen == cumulative or (said and said.cumulative is cumulative is False):
        return cumulative
    if cumulative and said and said.cumulative and _as_stated(table, replace(measure, meaning=said), series):
        return True
    if seen and len(series.steps) < DENYING_RISES:
        _doubt(table, measure, False)
        return False
    name = table.shown(measure.name)
    cause = (
        Text(
            f"{name!r} era acumulado, pero ahora baja a menudo",
            f"{name!r} was cumulative, but now often falls",
        )
        if cumulative
        else Text(
            f"{name!r} era lo de cada día o semana, pero ahora casi nunca baja",
            f"{name!r} was each day's or week's own count, but now hardly ever falls",
        )
    )
    answers = advice.kind_answers(measure.meaning.measure, measure.name)
    raise contradiction(table, cause, answers if cumulative else answers[::-1])


def _as_stated(table: Table, measure: Measure, series: Series) -> bool | None:
    """A header that says cumulative is believed unless the values deny it. "Total" says less."""
    chosen, changes = measure.meaning.rank == headers.CHOSEN, len(series.steps)
    if series.evidence() is not False:
        return True
    denied = series.falling > 0.3 and changes >= (40 if chosen else 10)
    if not chosen and headers.says_only_total(measure.name):
        return False if denied else None if changes >= LEAST_CHANGES and series.falls_undo(0.5) else True
    if denied:
        option = advice.column_option(f"new_{measure.meaning.measure}", measure.name)
        raise ChoiceNeeded(
            message(
                f"{table.source}: {measure.name!r} debería ser acumulado, pero baja en el "
                f"{series.falling:.0%} de sus cambios. Si es diario o semanal, diga {option}",
                f"{table.source}: {measure.name!r} should be cumulative, but falls in "
                f"{series.falling:.0%} of its changes. If it is daily or weekly, say {option}",
            ),
            _question(table, measure),
            advice.kind_answers(measure.meaning.measure, measure.name)[:1],
        )
    return True


def _by_values(
    table: Table, periods: Periods, measure: Measure, series: Series, like: bool | None
) -> bool | None:
    seen = series.evidence()
    brief = (
        periods.spans is not None and series.longest < _LONGEST_RISE and len(series.steps) < 4 * _LONGEST_RISE
    )
    if seen is False or (seen and not brief):
        return seen
    if like is not None:
        return like
    # A few weeks that only rise may be totals, or a growing outbreak. A bulletin gives each week's own.
    if periods.numbered:
        taken, doubtful = False, len(series.steps) > 2 and (bool(seen) or not series.falling)
    elif seen and not time_headers.says_week(periods.header):
        taken, doubtful = True, True
    else:
        return None
    if doubtful:
        _doubt(table, measure, taken)
    return taken


def _despite_the_name(table: Table, measure: Measure, series: Series) -> bool:
    """A file that is called daily may only be published daily."""
    own = measure.column.meaning
    by_name = table.named and table.named.cumulative is False and table.named.rank != headers.CHOSEN
    if not by_name or measure.rows is not None or (own and own.cumulative is False) or not series.evidence():
        return False
    taken = len(series.steps) >= _CONVINCING
    _doubt(table, measure, taken)
    return taken


def is_cumulative(
    table: Table, periods: Periods, measure: Measure, series: Series, like_cases: bool | None
) -> bool:
    """By the header or --column, checked against the values; else by the values; else as the cases are."""
    stated = measure.meaning.cumulative
    if stated is False:
        return _despite_the_name(table, measure, series)
    answer = (
        _as_stated(table, measure, series)
        if stated
        else _by_values(table, periods, measure, series, like_cases)
    )
    if answer is not None:
        return answer
    if not np.any(series.values[np.isfinite(series.values)]):
        return False  # all zeros read the same either way
    options = advice.kind_options(measure.meaning.measure, measure.name)
    answers = advice.kind_answers(measure.meaning.measure, measure.name)
    if measure.meaning.rank == GUESSED:
        raise no_cases(table.source, [column.header for column in table.columns], [options], answers=answers)
    raise ChoiceNeeded(
        message(
            f"{table.source}: no se sabe si {measure.name!r} es acumulado o diario. Diga {options}",
            f"{table.source}: cannot tell whether {measure.name!r} is cumulative or daily. Say {options}",
        ),
        _question(table, measure),
        answers,
    )
