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

LONGEST_RISE = 26  # weeks for which an outbreak's weekly counts may only rise
BRIEF_CHANGES = 104  # in all the places, beyond which so many cannot all have only risen
CONVINCING = 200  # changes with hardly a fall, which outweigh a file's name
DENYING_FALLS = 0.3  # of the changes, which deny that a count is cumulative
DENYING_A_HEADER, DENYING_AN_OPTION = 10, 40  # changes, before those falls count
UNDONE = 0.5  # of the rises are undone by falls, where "total" is in doubt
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
    """Whether it is cumulative: as in an earlier file, unless these values deny it."""
    seen = series.evidence()
    said = headers.loose_meaning(measure.name) or headers.meaning(measure.name)
    if seen is None or seen == cumulative or (said and said.cumulative is cumulative is False):
        return cumulative
    if cumulative and said and said.cumulative and _as_stated(table, replace(measure, meaning=said), series):
        return True
    if seen and len(series.steps) < LONGEST_RISE:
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
    """Whether a count that is called cumulative is so; None if in doubt. "Total" is sooner doubted."""
    chosen, changes = measure.meaning.rank == headers.CHOSEN, len(series.steps)
    if series.evidence() is not False:
        return True
    denied = series.falling > DENYING_FALLS and changes >= (DENYING_AN_OPTION if chosen else DENYING_A_HEADER)
    if not chosen and headers.says_only_total(measure.name):
        return False if denied else None if changes >= LEAST_CHANGES and series.falls_undo(UNDONE) else True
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
    brief = periods.spans is not None and series.longest < LONGEST_RISE and len(series.steps) < BRIEF_CHANGES
    if seen is False or (seen and not brief):
        return seen
    if like is not None:
        return like
    # A few weeks that only rise may be totals, or a growing outbreak. A bulletin gives each week's own.
    if periods.numbered or periods.monthly:
        taken, doubtful = False, len(series.steps) > 2 and (bool(seen) or not series.falling)
    elif seen and not time_headers.says_week(periods.header):
        taken, doubtful = True, True
    else:
        return None
    if doubtful:
        _doubt(table, measure, taken)
    return taken


def _despite_the_name(table: Table, measure: Measure, series: Series) -> bool:
    """Whether the counts are cumulative in a file that is called daily, as one published daily may be."""
    own = measure.column.meaning
    by_name = table.named and table.named.cumulative is False and table.named.rank != headers.CHOSEN
    if not by_name or measure.rows is not None or (own and own.cumulative is False) or not series.evidence():
        return False
    taken = len(series.steps) >= CONVINCING
    _doubt(table, measure, taken)
    return taken


def is_cumulative(
    table: Table, periods: Periods, measure: Measure, series: Series, like_cases: bool | None
) -> bool:
    """Whether it is: as stated, unless the values deny it; else by the values; else as the cases are."""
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
